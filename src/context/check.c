/* Whether the stack is satisfiable. */
#include "context/internal.h"

#include "solver/certify.h"
#include "term/build.h"

void context_certify(context *c, sink certificates, uint32_t query_number)
{
    c->solver->certificates = certificates;
    c->solver->query_number = query_number;
}

void context_set_gaps(context *c, script_gaps gaps)
{
    c->gaps = gaps;
}

bool context_lower_assumptions(term_vec *out, bool *is_weaker, context *c)
{
    budget *b = &c->solver->env.budget;
    const expr *assumptions = c->assumptions.data;
    c->solver->assumes_derived = false;
    for (uint32_t i = 0; i < c->assumptions.size && !b->stopped; i++) {
        c->solver->assumes_derived |= expr_at(c->store, assumptions[i])->needs_theory;
        term formula = lower_term(&c->lowering, assumptions[i], b);
        *is_weaker = *is_weaker || formula == NONE;
        /* The ranges that it has brought hold in any case. */
        term_vec *parts = &c->lowering.ranges;
        vec_push(parts, formula == NONE ? TERM_TRUE : formula);
        vec_push(out, term_and(&c->solver->store, parts->data, parts->size));
        parts->size = 0;
    }
    return !b->stopped;
}

answer context_solve(context *c, const term_vec *assumptions)
{
    env *e = &c->solver->env;
    /* The solver starts the limits anew, and the time that lowering took has to count. */
    int64_t limit = e->options.time_limit;
    if (limit)
        e->options.time_limit = 1 + (int64_t)(1000 * MAX(0, e->budget.deadline - budget_clock()));
    answer result = solver_check(c->solver, assumptions->data, assumptions->size);
    e->options.time_limit = limit;
    return result;
}

static void take_refutation(verdict *v, const context *c)
{
    const solver *s = c->solver;
    VEC_EACH (at, &s->core)
        vec_push(&v->core, c->tags.data[*at]);
    vec_append(&v->failed_assumptions, s->failed_assumptions.data, s->failed_assumptions.size);
    vec_append(&v->explanation, s->explanation.data, s->explanation.size);
}

/* Whatever the objectives are. */
static const verdict *find_model(context *c)
{
    verdict *v = &c->verdict;
    solver *s = c->solver;
    term_vec assumed = {0};
    bool is_weaker = false;
    bool is_lowered = context_prepare(c) && context_lower_assumptions(&assumed, &is_weaker, c);
    is_weaker = is_weaker || c->first_weakened != NONE;
    if (is_lowered && context_check_by_instances(c, &assumed, TERM_TRUE)) {
        vec_clear(&assumed);
        if (v->answer == ANSWER_UNSAT)
            take_refutation(v, c);
        return v;
    }
    v->answer = is_lowered ? context_solve_certified(c, &assumed, TERM_TRUE) : ANSWER_UNKNOWN;
    vec_clear(&assumed);
    bool is_satisfied = v->answer == ANSWER_SAT;
    if (v->answer == ANSWER_UNSAT) {
        take_refutation(v, c);
    } else if (is_satisfied && context_is_weak(c)) {
        vec_append(&v->cone, s->problem.cone.data, s->problem.cone.size);
        v->answer = is_weaker ? ANSWER_UNKNOWN : ANSWER_SAT;
    } else if (is_satisfied) {
        lower_model_back(&v->model, &c->lowering, &s->model);
        v->has_model = true;
        v->answer = context_confirm_model(c) ? ANSWER_SAT : ANSWER_UNKNOWN;
        s->env.stats.rejected_models +=
            v->answer != ANSWER_SAT && !is_weaker && !s->env.budget.stopped;
    }
    v->reason = is_satisfied && is_weaker && !s->env.budget.stopped ? "unsupported"
                                                                    : solver_reason_unknown(s);
    c->terms_say_all = is_satisfied && !is_weaker && !c->lowering.compound_symbols;
    return v;
}

const verdict *context_check(context *c, const expr *assumptions, uint32_t count)
{
    context_reset_verdict(c);
    for (uint32_t i = 0; i < count; i++)
        vec_push(&c->assumptions, expr_hold(c->store, assumptions[i]));
    c->terms_say_all = false;
    bool is_eliminated = c->objectives.size && context_optimise_by_elimination(c);
    if (!is_eliminated)
        find_model(c);
    if (!is_eliminated && c->objectives.size)
        context_optimise(c);
    if (c->solver->certificates.write && c->objectives.size && c->verdict.answer == ANSWER_SAT &&
        !c->gaps.has_omission)
        context_certify_optima(c, !is_eliminated);
    else if (c->solver->certificates.write && is_eliminated && c->verdict.answer == ANSWER_UNSAT)
        certify_by_trust(c->solver, "query");
    return &c->verdict;
}
