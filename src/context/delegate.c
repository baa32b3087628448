#include "context/delegate.h"

#include "expr/evaluate.h"
#include "lower/raise.h"
#include "term/build.h"

/* With the same options, interrupt and watcher, and what is left of the time. */
static context *new_inner(context *c)
{
    const env *outer = &c->solver->env;
    context *inner = context_new(c->store, &outer->options);
    env *e = context_env(inner);
    e->budget.interrupt = outer->budget.interrupt;
    e->budget.watcher = outer->budget.watcher;
    e->options.explain = false;
    if (e->options.time_limit)
        e->options.time_limit =
            1 + (int64_t)(1000 * MAX(0, outer->budget.deadline - budget_clock()));
    return inner;
}

static uint32_t symbol_of(const delegate *d, term variable)
{
    return term_at(&d->outer->solver->store, variable)->symbol;
}

/* Takes the verdict's model, and sets the solver's to the values of `subjects` in it. */
static bool keep_model(delegate *d, context *from, const expr_vec *subjects)
{
    solver *s = d->outer->solver;
    model_clear(&s->model);
    s->satisfied = 0;
    model_set(&s->model, symbol_of(d, d->ticket), REAL(RAT(d->models.size)));
    vec_push(&d->models, from->verdict.model);
    from->verdict.model = (expr_model){.store = from->store};
    from->confirmed = 0;
    expr_evaluator e = {
        .store = from->store, .model = &vec_last(&d->models), .budget = &s->env.budget};
    bool ok = true;
    for (uint32_t i = 0; ok && i < subjects->size; i++) {
        const real *value = expr_evaluate(&e, subjects->data[i]);
        ok = value;
        if (ok)
            model_set(&s->model, symbol_of(d, d->variables.data[i]), value);
    }
    expr_evaluator_clear(&e);
    return ok;
}

static void pass_on(context *inner, expr formula)
{
    context_assert(inner, (assertion){.formula = formula, .tag = NONE});
}

bool delegate_init(delegate *d, context *c, const expr_vec *objectives)
{
    expr_store *store = c->store;
    *d = (delegate){.outer = c,
                    .inner = new_inner(c),
                    .hidden = c->solver->assertions.size,
                    .ticket = term_new_var(&c->solver->store, SORT_INT, NULL)};
    expr_vec formulas = {0};
    context_list_assertions(&formulas, c);
    vec_append(&formulas, c->assumptions.data, c->assumptions.size);
    VEC_EACH (goal, objectives) {
        expr sides[] = {expr_constant(store, NULL, expr_sort(store, *goal)), *goal};
        vec_push(&d->constants, sides[0]);
        vec_push(&formulas, expr_make(store, EXPR_EQUAL, BOOL_SORT, sides, 2));
    }
    VEC_EACH (formula, &formulas)
        pass_on(d->inner, *formula);
    vec_clear(&formulas);
    context_lower_all(&d->variables, c, &d->constants);
    return keep_model(d, c, objectives);
}

void delegate_clear(delegate *d)
{
    if (d->inner)
        context_free(d->inner);
    VEC_EACH (m, &d->models)
        expr_model_clear(m);
    vec_clear(&d->models);
    vec_clear(&d->constants);
    vec_clear(&d->variables);
}

answer delegate_ask(void *self)
{
    delegate *d = self;
    solver *s = d->outer->solver;
    term bounds =
        term_and(&s->store, s->assertions.data + d->hidden, s->assertions.size - d->hidden);
    uint32_t size = context_size(d->inner);
    env *e = context_env(d->inner);
    e->options = s->env.options;
    e->budget.watcher = s->env.budget.watcher;
    pass_on(d->inner, raise_term(&d->outer->lowering, bounds));
    answer result = context_check(d->inner, NULL, 0)->answer;
    s->env.budget = e->budget;
    s->env.stats.ticks += e->budget.ticks;
    s->env.stats.queries++;
    if (result == ANSWER_SAT && !keep_model(d, d->inner, &d->constants))
        result = ANSWER_UNKNOWN;
    context_retract(d->inner, size);
    return result;
}

void delegate_take_model(delegate *d, const model *m)
{
    int64_t number = model_get(m, symbol_of(d, d->ticket))->rational.num;
    SWAP(d->outer->verdict.model, d->models.data[number]);
}

/* The inner context borrows the objectives, and gives its verdict away. */
static void check_equivalent(context *c, expr formula)
{
    context *inner = new_inner(c);
    context_env(inner)->stats = c->solver->env.stats;
    pass_on(inner, formula);
    SWAP(inner->objectives, c->objectives);
    SWAP(inner->front, c->front);
    context_check(inner, c->assumptions.data, c->assumptions.size);
    SWAP(inner->objectives, c->objectives);
    SWAP(inner->front, c->front);
    SWAP(inner->verdict, c->verdict);
    c->solver->env.stats = context_env(inner)->stats;
    VEC_EACH (tag, &c->tags)
        if (c->verdict.answer == ANSWER_UNSAT && *tag != NONE)
            vec_push(&c->verdict.core, *tag);
    context_free(inner);
}

bool context_optimise_by_elimination(context *c)
{
    if (!context_prepare(c) || c->first_weakened == NONE ||
        !expr_at(c->store, c->stack.data[c->first_weakened].assertion.formula)->has_quantifier)
        return false;
    expr_vec formulas = {0};
    expr equivalent = NONE;
    context_list_assertions(&formulas, c);
    const char *shortfall = context_eliminate(&equivalent, c, &formulas);
    vec_clear(&formulas);
    if (shortfall && !c->solver->env.budget.stopped)
        return false;
    c->verdict.reason = shortfall;
    if (shortfall)
        context_optimise(c);
    else
        check_equivalent(c, equivalent);
    return true;
}
