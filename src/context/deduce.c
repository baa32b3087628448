/* What the assertions imply: as a formula, or as the body of a loop. Where a limit leaves some of
 * them unlowered, what follows from the rest still holds. */
#include "context/internal.h"

#include "consequence/transition.h"
#include "expr/build.h"
#include "term/build.h"
#include "term/expand.h"
#include "term/relation.h"
#include "weak/strengthen.h"

static void start(context *c)
{
    context_prepare(c);
    c->solver->env.random = (uint64_t)c->solver->env.options.seed;
}

static const char *finish(context *c, bool is_complete)
{
    env *e = &c->solver->env;
    e->stats.ticks += e->budget.ticks;
    if (!is_complete || c->checkpoints.size <= c->stack.size)
        return budget_reason(&e->budget);
    return context_is_lowered_exactly(c) ? NULL : "unsupported";
}

/* Of no parts it is `empty`, and of one it is that. */
static expr join(expr_builder *b, expr_op op, expr_vec *parts, expr empty)
{
    expr whole = parts->size == 1 ? parts->data[0] : empty;
    if (parts->size > 1)
        whole = expr_apply(b, op, parts->data, parts->size);
    vec_clear(parts);
    return whole;
}

/* It is true if it is past the capacity. */
static expr raise_relation(expr_builder *b, expr_op relation, const ring *r, const mpoly *p,
                           const expr_vec *values)
{
    expr zero = expr_number(b->store, RAT(0), INT_SORT);
    expr_vec summands = {0};
    VEC_EACH (entry, &p->entries) {
        const monomial_info *info = monomial_at(r, entry->var);
        expr_vec factors = {0};
        vec_push(&factors, expr_number(b->store, &entry->coef,
                                       rat_is_int(&entry->coef) ? INT_SORT : REAL_SORT));
        for (uint32_t i = 0; i < info->size; i++)
            for (uint32_t k = 0; k < info->powers[i].exponent; k++)
                vec_push(&factors, index_vec_get(values, info->powers[i].var));
        vec_push(&summands, join(b, EXPR_MULTIPLY, &factors, NONE));
    }
    expr sum = index_vec_has(&summands, NONE) ? NONE : join(b, EXPR_ADD, &summands, zero);
    vec_clear(&summands);
    expr raised = sum == NONE ? NONE : expr_apply(b, relation, (expr[]){sum, zero}, 2);
    return raised == NONE ? expr_bool(b->store, true) : raised;
}

static expr raise_consequences(expr_store *store, const consequences *found, const expr_vec *values)
{
    expr_builder b = {.store = store};
    expr_vec parts = {0};
    VEC_EACH (p, &found->relations.equations)
        vec_push(&parts, raise_relation(&b, EXPR_EQUAL, &found->ring, p, values));
    VEC_EACH (p, &found->relations.inequalities)
        vec_push(&parts, raise_relation(&b, EXPR_AT_LEAST, &found->ring, p, values));
    expr whole = join(&b, EXPR_AND, &parts, expr_bool(store, true));
    expr_builder_clear(&b);
    return whole;
}

/* Sets the terms of the subjects, in order and each once, and an expression for each. */
static void lower_subjects(term_vec *terms, expr_vec *origins, context *c, const expr_vec *subjects)
{
    map origin = {0};
    VEC_EACH (subject, subjects) {
        uint32_t count = terms->size;
        context_lower_all(terms, c, &(expr_vec){subject, 1, 1});
        if (terms->size > count)
            map_put(&origin, vec_last(terms), *subject);
    }
    index_vec_normalise(terms);
    VEC_EACH (t, terms)
        vec_push(origins, map_get(&origin, *t));
    map_clear(&origin);
}

const char *context_consequences(text *printed, expr *formula, context *c, const expr_vec *subjects)
{
    solver *s = c->solver;
    start(c);
    consequence_query q = {0};
    expr_vec values = {0};
    lower_subjects(&q.subjects, &values, c, subjects);
    vec_append(&q.formulas, s->assertions.data, s->assertions.size);
    int64_t wanted = s->env.options.strengthen;
    if (wanted == SWITCH_ON || (wanted == SWITCH_AUTO && !context_is_weak(c)))
        strengthen(&q.formulas, &s->env, &s->store);
    consequences found;
    consequences_find(&found, &s->env, &s->store, &q);
    const char *shortfall = finish(c, found.is_complete);
    if (printed)
        print_conjunction(
            printed, &(notation){&found.ring, &s->store, q.subjects.data, s->env.options.pretty},
            &found.relations.equations, &found.relations.inequalities);
    if (formula)
        *formula = raise_consequences(c->store, &found, &values);
    consequences_clear(&found);
    consequence_query_clear(&q);
    vec_clear(&values);
    return shortfall;
}

static void print_summary(text *out, const recurrences *r, const state_space *space,
                          const transition *body, const char *counter)
{
    term_store *store = space->store;
    term count = term_new_var(store, SORT_INT, counter);
    term_vec parts = {0}, leaves = {0};
    term_list_conjuncts(&parts, store, recurrences_after(r, space, body->post.data, count));
    ring polynomials;
    ring_init(&polynomials, &space->env->budget);
    vec_push(&leaves, count);
    vec_append(&leaves, space->vars.data, space->vars.size);
    vec_append(&leaves, body->post.data, body->post.size);
    polyhedron relations = {0};
    VEC_EACH (part, &parts) {
        mpoly p = {0};
        mpoly_vec *list =
            term_is(store, *part, KIND_ZERO) ? &relations.equations : &relations.inequalities;
        if (term_expand_over(&p, &polynomials, store, term_at(store, *part)->args[0], &leaves))
            vec_push(list, p);
    }
    notation style = {&polynomials, store, leaves.data, space->env->options.pretty};
    text_format(out, style.is_infix ? "after %s iterations:\n" : "(exists ((%s Int))\n", counter);
    print_conjunction(out, &style, &relations.equations, &relations.inequalities);
    text_add(out, style.is_infix ? "" : ")");
    polyhedron_clear(&relations);
    ring_clear(&polynomials);
    vec_clear(&leaves);
    vec_clear(&parts);
}

const char *context_summarise(text *out, context *c, const expr_vec *before, const expr_vec *after,
                              const char *counter)
{
    solver *s = c->solver;
    start(c);
    state_space space = {.env = &s->env, .store = &s->store};
    transition body = {.guard = term_and(&s->store, s->assertions.data, s->assertions.size)};
    context_lower_all(&space.vars, c, before);
    context_lower_all(&body.post, c, after);
    recurrences r;
    recurrences_find(&r, &space, &body);
    const char *shortfall = finish(c, r.found.is_complete);
    budget_lift(&s->env.budget);
    print_summary(out, &r, &space, &body, counter);
    recurrences_clear(&r);
    vec_clear(&space.vars);
    transition_clear(&body);
    return shortfall;
}
