/* A series of queries, and the work between them, under one set of limits. */
#pragma once

#include "solver/solver.h"

/* It must not move, as rings point at its budget. */
typedef struct inquiry {
    solver *solver;
    budget budget; /* of the whole series */
    options options;
    sink certificates;
    /* If set, it takes the place of `solver_check`. The assumption is then an assertion too. */
    answer (*oracle)(void *self);
    void *self;
} inquiry;

/* Takes over the solver's budget as it stands. The queries make no certificate or explanation. */
void inquiry_start(inquiry *q, solver *s);

/* Gives the budget back, so that the solver knows why it stopped. */
void inquiry_finish(inquiry *q);

/* Whether the assertions are satisfiable together with a formula and an assumption, either of which
 * may be TERM_TRUE. It gives up after so many ticks, unless that is 0. */
answer inquiry_ask(inquiry *q, term formula, term assumption, uint64_t ticks);
