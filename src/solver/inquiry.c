#include "solver/inquiry.h"

void inquiry_start(inquiry *q, solver *s)
{
    *q = (inquiry){.solver = s,
                   .budget = s->env.budget,
                   .options = s->env.options,
                   .certificates = s->certificates};
    q->budget.turn_end = UINT64_MAX;
    s->env.options.explain = false;
    s->certificates = (sink){0};
}

void inquiry_finish(inquiry *q)
{
    q->solver->env.budget = q->budget;
    q->solver->env.options = q->options;
    q->solver->certificates = q->certificates;
}

/* The solver starts its limits anew with each query, so it is told what is left of them. */
static void limit(inquiry *q, uint64_t ticks)
{
    const budget *b = &q->budget;
    env *e = &q->solver->env;
    if (b->tick_limit && (!ticks || ticks > b->tick_limit - b->ticks))
        ticks = b->tick_limit - b->ticks;
    e->options.tick_limit = (int64_t)MIN(ticks, INT64_MAX);
    if (b->deadline > 0)
        e->options.time_limit = 1 + (int64_t)(1000 * MAX(0, b->deadline - budget_clock()));
    e->budget.watcher = b->watcher;
}

answer inquiry_assume(inquiry *q, const term_vec *assumptions, uint64_t ticks)
{
    enum { TICKS_TO_START = 1000 };
    solver *s = q->solver;
    budget_spend(&q->budget, TICKS_TO_START);
    if (budget_poll(&q->budget))
        return ANSWER_UNKNOWN;
    limit(q, ticks);
    ASSERT(!q->oracle || !assumptions->size);
    answer result =
        q->oracle ? q->oracle(q->self) : solver_check(s, assumptions->data, assumptions->size);
    budget_spend(&q->budget, s->env.budget.ticks);
    if (result == ANSWER_UNKNOWN && s->env.budget.stopped != STOP_TICKS)
        q->budget.stopped = s->env.budget.stopped;
    q->budget.next_poll = 0;
    if (result == ANSWER_UNKNOWN)
        budget_poll(&q->budget);
    return result;
}

answer inquiry_ask(inquiry *q, term formula, uint64_t ticks)
{
    uint32_t count = q->solver->assertions.size;
    solver_assert_derived(q->solver, formula, false);
    answer result = inquiry_assume(q, &(term_vec){0}, ticks);
    solver_retract(q->solver, count);
    return result;
}
