/* A candidate model for a search that gave up without one.
 *
 * A verifier reads the path to an error out of the model, after `unknown` too, and Boogie never
 * stops if that path does not end. So the candidate satisfies the assertions with their hard atoms
 * left open. */
#include "context/internal.h"

/* The effort of one attempt: a fraction of a second, and more for a long problem. */
enum { BASE_TICKS = 1 << 27, TICKS_PER_TERM = 1 << 12 };

/* Whether an atom that holds this term is left open. */
typedef bool hardness(const expr_store *s, const expr_node *node);

static bool is_non_linear(const expr_store *s, const expr_node *node)
{
    bool divides = node->op == EXPR_DIVIDE || node->op == EXPR_DIV || node->op == EXPR_MOD ||
                   node->op == EXPR_REM;
    for (uint32_t i = 1; divides && i < node->arity; i++)
        if (expr_at(s, node->args[i])->degree)
            return true;
    return node->degree > 1 || expr_is_quantifier(node) || expr_is_redex(s, node);
}

/* What is left are truth values, and functions at given points. */
static bool is_variable_or_non_linear(const expr_store *s, const expr_node *node)
{
    return node->op == EXPR_CONSTANT
               ? node->sort != BOOL_SORT && !expr_is(s, node->sort, EXPR_FUNCTION_SORT)
               : is_non_linear(s, node);
}

enum { OPEN = MANY }; /* the image of a term that is hard, or holds one that is */

static expr leave_open(expr_store *s, const expr_node *node)
{
    return node->sort == BOOL_SORT ? expr_constant(s, NULL, BOOL_SORT) : OPEN;
}

/* The formula with a new constant for each hard atom. */
static expr relax(map *images, expr_store *s, expr formula, hardness *is_hard)
{
    expr_vec pending = {0}, args = {0};
    vec_push(&pending, formula);
    while (pending.size) {
        expr e = vec_last(&pending);
        const expr_node *node = expr_at(s, e);
        if (map_get(images, e) != NONE) {
            pending.size--;
        } else if (is_hard(s, node) || !node->arity) {
            map_put(images, e, is_hard(s, node) ? leave_open(s, node) : e);
        } else {
            bool is_open = false;
            args.size = 0;
            for (uint32_t i = 0; i < node->arity; i++) {
                bool is_attribute = node->op == EXPR_ANNOTATED && i;
                vec_push(&args, is_attribute ? node->args[i] : map_get(images, node->args[i]));
                is_open = is_open || vec_last(&args) == OPEN;
                if (vec_last(&args) == NONE)
                    vec_push(&pending, node->args[i]);
            }
            if (vec_last(&pending) == e)
                map_put(images, e,
                        is_open ? leave_open(s, node)
                                : expr_make(s, node->op, node->sort, args.data, args.size));
        }
    }
    vec_clear(&pending);
    vec_clear(&args);
    return map_get(images, formula);
}

static void satisfy_relaxation(context *c, const expr_vec *formulas, hardness *is_hard)
{
    const env *outer = &c->solver->env;
    options o;
    options_init(&o);
    o.time_limit = outer->options.time_limit;
    o.memory_limit = outer->options.memory_limit;
    context *easier = context_new(c->store, &o);
    map images = {0};
    VEC_EACH (formula, formulas)
        context_assert(easier, (assertion){.formula = relax(&images, c->store, *formula, is_hard),
                                           .tag = NONE});
    context_env(easier)->options.tick_limit = BASE_TICKS + (int64_t)TICKS_PER_TERM * images.size;
    context_env(easier)->budget.interrupt = outer->budget.interrupt;
    map_clear(&images);
    if (context_check(easier, NULL, 0)->has_model) {
        SWAP(c->verdict.model, easier->verdict.model);
        c->verdict.has_model = true;
    }
    context_free(easier);
}

void context_find_candidate(context *c)
{
    static hardness *const attempts[] = {is_non_linear, is_variable_or_non_linear};
    if (c->verdict.has_model || c->has_sought_candidate || context_is_weak(c))
        return;
    c->has_sought_candidate = true;
    context_make_room(c);
    expr_vec formulas = {0};
    context_list_assertions(&formulas, c);
    vec_append(&formulas, c->assumptions.data, c->assumptions.size);
    for (uint32_t i = 0; !c->verdict.has_model && i < LENGTH(attempts); i++)
        satisfy_relaxation(c, &formulas, attempts[i]);
    vec_clear(&formulas);
}
