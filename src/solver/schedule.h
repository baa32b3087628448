/* Gives the engines turns on one problem, until one has an answer. */
#pragma once

#include "smt/engine.h"

enum { ENGINE_COUNT = 9 };

/* A zeroed schedule has no engine running. */
typedef struct schedule {
    struct schedule_slot {
        const engine *engine; /* that has the state */
        void *state;
        uint32_t share; /* 0 once it has given up */
        uint64_t spent;
    } slots[ENGINE_COUNT];
    uint64_t level; /* of the present round; 0 before the first */
} schedule;

/* Says whether the problem's model is one of the user's assertions. */
typedef bool model_judge(void *self);

/* An engine whose model the judge rejects has no further turn. */
answer schedule_run(schedule *s, problem *p, model_judge *judge, void *self);

/* The same, but it pauses with UNKNOWN after so many ticks. With no judge, any model will do. */
answer schedule_run_for(schedule *s, problem *p, model_judge *judge, void *self, uint64_t ticks);

/* Whether it has started, and no engine is left. */
bool schedule_has_given_up(const schedule *s);

/* Gives the engines that gave up another chance. */
static inline void schedule_revive(schedule *s)
{
    s->level = 0;
}

/* What `problem.subquery` is. */
answer schedule_subquery(problem *other, int64_t which, uint64_t ticks);

void schedule_clear(schedule *s);
