/* What every layer of one solver shares. There is no global state. */
#pragma once

#include "base/budget.h"
#include "base/hash.h"
#include "base/options.h"
#include "base/stats.h"

typedef enum answer { ANSWER_UNKNOWN, ANSWER_SAT, ANSWER_UNSAT } answer;

typedef struct env {
    options options;
    stats stats;
    budget budget;
    uint64_t random;
} env;

/* Default options and no limits. */
static inline void env_init(env *e)
{
    *e = (env){0};
    options_init(&e->options);
    budget_start(&e->budget, 0, 0, 0);
}

/* Whether a job is within the cap that a method has on its size. Counts a cut-off if not. */
static inline bool env_fits(env *e, uint64_t size, uint64_t cap)
{
    e->stats.cut_offs += size > cap;
    return size <= cap;
}

/* A pseudo-random number below `bound`, which is not 0. */
static inline uint32_t env_random(env *e, uint32_t bound)
{
    e->random = e->random * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)((e->random >> 32) * bound >> 32);
}

/* Gives the next query of `inner` what is left of the limits of `outer`, and at most so many ticks.
 */
static inline void env_nest(env *inner, const env *outer, uint64_t ticks)
{
    const budget *b = &outer->budget;
    uint64_t left = b->tick_limit ? b->tick_limit - MIN(b->ticks, b->tick_limit) : INT64_MAX;
    inner->options.tick_limit = (int64_t)MAX(1, MIN(ticks, left));
    inner->options.time_limit =
        b->deadline > 0 ? 1 + (int64_t)(1000 * MAX(0, b->deadline - budget_clock())) : 0;
    inner->options.memory_limit = outer->options.memory_limit;
    inner->budget.interrupt = b->interrupt;
    inner->budget.watcher = b->watcher;
    inner->stats = (stats){0};
}

/* Charges `outer` for that query. */
static inline void env_unnest(env *outer, env *inner)
{
    budget_spend(&outer->budget, inner->stats.ticks);
    inner->stats.ticks = inner->stats.queries = 0;
    stats_add(&outer->stats, &inner->stats);
    if (inner->budget.stopped && inner->budget.stopped != STOP_TICKS)
        outer->budget.stopped = inner->budget.stopped;
    outer->budget.next_poll = 0;
    budget_poll(&outer->budget);
}
