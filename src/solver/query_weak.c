/* A query in a weak theory. A false comparison does not make its opposite true there, so nothing is
 * preprocessed, and one engine alone applies. */
#include "solver/query.h"

#include "engine/lirr/lirr.h"
#include "solver/certify.h"

static void pose_problem(solver *s, const term_vec *assumptions)
{
    problem *p = &s->problem;
    *p = (problem){.env = &s->env, .store = &s->store};
    for (uint32_t i = 0; i < s->assertions.size; i++)
        vec_push(s->tracked.data[i] ? &p->assumptions : &p->facts, s->assertions.data[i]);
    vec_append(&p->assumptions, assumptions->data, assumptions->size);
}

static answer search(problem *p)
{
    uint64_t started = p->env->budget.ticks;
    void *state = lirr_engine.create(p);
    outcome result = budget_poll(&p->env->budget) ? OUTCOME_PAUSED : lirr_engine.run(state);
    lirr_engine.destroy(state);
    p->env->stats.lirr_ticks += p->env->budget.ticks - started;
    if (p->env->budget.stopped || (result != OUTCOME_SAT && result != OUTCOME_UNSAT))
        return ANSWER_UNKNOWN;
    return result == OUTCOME_SAT ? ANSWER_SAT : ANSWER_UNSAT;
}

static void trace_core(solver *s, const term_vec *assumptions)
{
    byte_vec in_core = {0};
    VEC_EACH (formula, &s->problem.core)
        byte_vec_mark(&in_core, *formula, 1);
    for (uint32_t i = 0; i < s->assertions.size; i++)
        if (s->tracked.data[i] && byte_vec_get(&in_core, s->assertions.data[i]))
            vec_push(&s->core, i);
    for (uint32_t i = 0; i < assumptions->size; i++)
        if (byte_vec_get(&in_core, assumptions->data[i]))
            vec_push(&s->failed_assumptions, i);
    vec_clear(&in_core);
}

answer query_weak(solver *s, const term_vec *assumptions)
{
    pose_problem(s, assumptions);
    answer result = search(&s->problem);
    if (result != ANSWER_UNSAT)
        return result;
    trace_core(s, assumptions);
    if (s->certificates.write)
        certify_by_trust(s, "query");
    if (s->env.options.explain)
        explain_refutation(s, assumptions);
    return result;
}
