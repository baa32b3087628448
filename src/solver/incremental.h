/* A search that lasts from one query to the next, with all that it has learnt.
 *
 * Its facts are the assertions that the queries have in common, and it assumes the rest. It has its
 * own terms, as those of the solver go with each `pop`. */
#pragma once

#include "solver/schedule.h"
#include "term/copy.h"

typedef struct solver solver;

/* Zeroed, it has no search. It must not move. */
typedef struct incremental_search {
    uint32_t common;   /* assertions that have stayed since the last query */
    uint64_t usual;    /* ticks that a query took without it, of late */
    uint32_t failures; /* in a row */

    bool exists;
    uint32_t base; /* the assertions behind its facts */
    uint32_t surveyed,
        first_size; /* nodes: those in its features, and those after its first query */
    term_store store;
    copier copier;
    problem problem;
    schedule schedule;
} incremental_search;

/* Tries the query for a while, if it has assertions in common with the last. UNSAT sets the
 * solver's core. For SAT, the judge has accepted `found`, which is empty before. */
answer incremental_check(solver *s, const term_vec *assumptions, model *found, model_judge *judge,
                         void *self);

/* To be called whenever all but the first `count` assertions go. */
void incremental_retract(incremental_search *inc, uint32_t count);

/* Drops the search. */
void incremental_clear(incremental_search *inc);
