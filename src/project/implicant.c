/* The constraints that make formulas true in a model. */
#include "project/view.h"
#include "term/build.h"

typedef struct collector {
    view *view;
    constraint_vec *out;
    evaluator evaluator;
    term_vec pending; /* true formulas */
    byte_vec seen;    /* by signed formula */
    byte_vec defined; /* by variable */
    bool failed;
} collector;

static bool is_true(collector *c, term formula)
{
    return evaluator_confirms(&c->evaluator, &formula, 1);
}

/* The formula or its negation, whichever is true. */
static term as_it_is(collector *c, term formula)
{
    return is_true(c, formula) ? formula : term_not(formula);
}

/* For a zero divisor it is a function of the dividend, which therefore has to stay. */
static void define_division(collector *c, term leaf)
{
    term_store *store = c->view->store;
    const term_node *node = term_at(store, leaf);
    term is_zero = term_eq_zero(store, node->args[1]);
    vec_push(&c->pending, as_it_is(c, is_zero));
    if (vec_last(&c->pending) != is_zero)
        return;
    c->failed = c->failed || view_moves(c->view, node->args[0]);
    term by_zero = term_rebuild(store, leaf, (term[]){node->args[0], term_int(store, 0)});
    vec_push(&c->pending, term_equal(store, leaf, by_zero));
}

static void define_variables(collector *c, const index_vec *vars)
{
    view *v = c->view;
    VEC_EACH (var, vars) {
        term leaf = v->leaves.data[*var];
        const term_node *node = term_at(v->store, leaf);
        if (node->kind == KIND_VAR || !view_moves(v, leaf) || !byte_vec_mark(&c->defined, *var, 1))
            continue;
        if (kind_is_division(node->kind))
            define_division(c, leaf);
        else if (node->kind != KIND_ITE && node->kind != KIND_FLOOR)
            for (uint32_t i = 0; i < node->arity; i++)
                c->failed = c->failed || view_moves(v, node->args[i]);
        vec_push(&c->pending, term_definition(v->store, leaf));
    }
}

static void add_constraint(collector *c, term formula)
{
    constraint made = {0};
    c->failed = c->failed || !view_constraint(&made, c->view, formula);
    if (c->failed || made.poly == POLY_ONE)
        return;
    vec_push(c->out, made);
    define_variables(c, &pool_at(&c->view->pool, made.poly)->vars);
}

/* A true argument; if possible one that adds nothing, or nothing that moves. */
static term choose_disjunct(collector *c, const term_node *node)
{
    term chosen = NONE;
    for (uint32_t i = 0; i < node->arity; i++) {
        term arg = node->args[i];
        if (!is_true(c, arg))
            continue;
        if (byte_vec_get(&c->seen, arg) || !view_moves(c->view, arg))
            return arg;
        chosen = chosen == NONE ? arg : chosen;
    }
    c->failed = c->failed || chosen == NONE;
    /* The choice is needed only where such an equation holds, and the equation may save a variable.
     */
    for (uint32_t i = 0; i < node->arity; i++)
        if (term_is(c->view->store, node->args[i], KIND_ZERO) && term_is_negated(node->args[i]) &&
            !view_moves(c->view, node->args[i]) &&
            !term_is_int(c->view->store, term_at(c->view->store, node->args[i])->args[0]))
            vec_push(&c->pending, term_not(node->args[i]));
    return chosen;
}

static void take(collector *c, term formula)
{
    const term_node *node = term_at(c->view->store, formula);
    if (kind_is_comparison(node->kind) || !view_moves(c->view, formula)) {
        add_constraint(c, formula);
    } else if (node->kind == KIND_OR && !term_is_negated(formula)) {
        term chosen = choose_disjunct(c, node);
        vec_push(&c->pending, chosen);
    } else if (node->kind == KIND_OR || node->kind == KIND_IFF) {
        for (uint32_t i = 0; i < node->arity; i++)
            vec_push(&c->pending, as_it_is(c, node->args[i]));
    } else if (node->kind == KIND_ITE) {
        vec_push(&c->pending, as_it_is(c, node->args[0]));
        vec_push(&c->pending, as_it_is(c, node->args[is_true(c, node->args[0]) ? 1 : 2]));
    } else if (node->kind != KIND_VAR) {
        c->failed = true;
    }
}

bool view_implicant(constraint_vec *out, view *v, const term_vec *formulas, const mpoly *also,
                    const model *m)
{
    budget *b = v->pool.ring.budget;
    collector c = {.view = v, .out = out};
    evaluator_init(&c.evaluator, v->store, m, b);
    vec_append(&c.pending, formulas->data, formulas->size);
    index_vec vars = {0};
    if (also)
        mpoly_variables(&vars, &v->pool.ring, also);
    define_variables(&c, &vars);
    while (c.pending.size && !c.failed && !term_store_pay(v->store, b)) {
        term formula = vec_pop(&c.pending);
        if (formula != TERM_TRUE && byte_vec_mark(&c.seen, formula, 1))
            take(&c, formula);
    }
    bool ok = !c.failed && !c.evaluator.failed && !b->stopped && view_take_point(v, &c.evaluator);
    evaluator_clear(&c.evaluator);
    vec_clear(&vars);
    vec_clear(&c.pending);
    vec_clear(&c.seen);
    vec_clear(&c.defined);
    return ok;
}
