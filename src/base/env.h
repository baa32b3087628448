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
