/* How the limits of a query apply to reading the commands that lead up to it. */
#include "smtlib/commands.h"

/* The milliseconds that the next query has left, or 0 for no limit. */
static uint64_t time_left(const session *s)
{
    const options *o = &s->solver->env.options;
    if (!o->time_limit || !o->time_reading)
        return (uint64_t)o->time_limit;
    return (uint64_t)MAX(1, o->time_limit - (int64_t)(1000 * s->seconds_spent));
}

/* The answer has to wait until the rest of its query is skipped. That may be the rest of the input,
 * but the next command may be the query too, so a quarter of the limit is left to reading. */
static double kept_for_skipping(const session *s)
{
    const feed *f = &s->parser.reader.input;
    double seconds = f->seconds_to_skip ? f->seconds_to_skip(f->self) : 0;
    return MIN(seconds, 0.75e-3 * (double)s->solver->env.options.time_limit);
}

void session_start_reading(session *s)
{
    const options *o = &s->solver->env.options;
    budget *b = &s->reading;
    memory_hold_reserve();
    uint64_t ticks = b->ticks, next_poll = b->next_poll;
    budget_start(b, 0, (uint64_t)o->memory_limit, 0);
    b->ticks = ticks;
    b->next_poll = next_poll;
    b->memory_before = s->memory_at_query;
    if (o->time_limit && o->time_reading) {
        s->step_started = budget_clock();
        b->most_spared = budget_most_spared((uint64_t)o->time_limit);
        b->deadline = s->step_started + 1e-3 * (double)o->time_limit - s->seconds_spent -
                      kept_for_skipping(s);
    }
}

void session_note_wait(session *s, double seconds)
{
    s->step_started += seconds;
    s->reading.deadline += s->reading.deadline > 0 ? seconds : 0;
}

/* That counts against the next query, which keeps most of its limit even if that is much shorter.
 */
static void forget_query(session *s)
{
    double started = budget_clock();
    solver_forget_query(s->solver);
    s->holds_query = false;
    s->seconds_spent += MIN(budget_clock() - started,
                            budget_most_spared((uint64_t)s->solver->env.options.time_limit));
}

void session_make_room(session *s)
{
    if (!s->holds_query || !s->solver->env.options.memory_limit ||
        (s->has_answer && s->answer == ANSWER_SAT && s->solver->store.is_weak))
        return;
    forget_query(s);
    session_start_reading(s);
}

void session_count_reading(session *s)
{
    if (s->reading.deadline > 0)
        s->seconds_spent += budget_clock() - s->step_started;
}

void session_restart_clock(session *s)
{
    s->seconds_spent = 0;
    s->reading.deadline = 0;
    s->memory_at_query = memory_in_use();
    s->overrun = s->lacks_names ? s->overrun : NULL;
}

answer session_solve(session *s, const term_vec *assumptions)
{
    options *o = &s->solver->env.options;
    int64_t limit = o->time_limit;
    forget_query(s);
    o->time_limit = (int64_t)time_left(s);
    answer result = solver_check(s->solver, assumptions->data, assumptions->size);
    o->time_limit = limit;
    s->holds_query = true;
    return result;
}

void session_start_budget(session *s)
{
    enum { MILLISECONDS_TO_REPORT = 200 };
    options *o = &s->solver->env.options;
    int64_t limit = o->time_limit;
    /* What has been found by the end still has to be tidied and written. */
    int64_t left = (int64_t)time_left(s);
    o->time_limit = left - MIN(left / 4, MILLISECONDS_TO_REPORT);
    solver_start_budget(s->solver);
    o->time_limit = limit;
    session_restart_clock(s);
}
