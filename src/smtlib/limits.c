/* The limit on memory while commands are read. */
#include "smtlib/commands.h"

void session_start_reading(session *s)
{
    budget *b = &s->reading;
    memory_hold_reserve();
    uint64_t ticks = b->ticks, next_poll = b->next_poll;
    budget_start(b, 0, (uint64_t)s->solver->env.options.memory_limit, 0);
    b->ticks = ticks;
    b->next_poll = next_poll;
}

void session_make_room(session *s)
{
    if (!s->holds_query || !s->solver->env.options.memory_limit ||
        (s->has_answer && s->answer == ANSWER_SAT && s->solver->store.is_weak))
        return;
    solver_forget_query(s->solver);
    s->holds_query = false;
    session_start_reading(s);
}

void session_restart_clock(session *s)
{
    s->overrun = s->lacks_names ? s->overrun : NULL;
}

answer session_solve(session *s, const term_vec *assumptions)
{
    s->holds_query = true;
    return solver_check(s->solver, assumptions->data, assumptions->size);
}

void session_start_budget(session *s)
{
    solver_start_budget(s->solver);
    session_restart_clock(s);
}
