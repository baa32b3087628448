/* A series of queries, and the work between them, under one set of limits. */
#pragma once

#include "solver/solver.h"

/* It must not move, as rings point at its budget. */
typedef struct inquiry {
    solver *solver;
    budget budget; /* of the whole series */
    options options;
    sink certificates;
    /* If set, it takes the place of `solver_check`, and nothing may be assumed. */
    answer (*oracle)(void *self);
    void *self;
} inquiry;

/* Takes over the solver's budget as it stands. The queries make no certificate or explanation. */
void inquiry_start(inquiry *q, solver *s);

/* Gives the budget back, so that the solver knows why it stopped. */
void inquiry_finish(inquiry *q);

/* Whether the assertions are satisfiable under the assumptions. It gives up after so many ticks,
 * unless that is 0. */
answer inquiry_assume(inquiry *q, const term_vec *assumptions, uint64_t ticks);

/* The same, with one more assertion. */
answer inquiry_ask(inquiry *q, term formula, uint64_t ticks);
