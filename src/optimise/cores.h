/* Lower bounds on a sum of penalties, from unsatisfiable cores, after Narodytska and Bacchus,
 * "Maximum Satisfiability Using Core-Guided MaxSAT Resolution". */
#pragma once

#include "solver/inquiry.h"

/* In each model, the objective is `floor` plus the weights of the formulas that are false. */
typedef struct penalties {
    linear weights; /* over formulas; all are positive */
    rat floor;
    rat threshold; /* lighter formulas are not assumed yet */
} penalties;

/* Returns false, with none, unless the objective is a sum of choices between two numbers. */
bool penalties_init(penalties *p, const term_store *s, term objective);
void penalties_clear(penalties *p);

/* Asks for a model of the heavy formulas. On UNSAT the floor has risen. On SAT the solver has a
 * model, and the threshold has fallen; if it was below all weights, that model is at the floor. */
answer penalties_step(penalties *p, inquiry *q, uint64_t ticks);
