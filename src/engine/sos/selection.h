/* Which comparisons to look for a witness among. */
#pragma once

#include "smt/linearisation.h"

/* Sets `out` to the comparisons of the last solution that are linked to a wrong product through
 * shared variables, in increasing order. */
void select_linked(term_vec *out, linearisation *lin);

/* Appends the signs, in the last solution, of the variables under the comparisons, if they are few.
 * A witness that uses them refutes one orthant. */
void select_signs(term_vec *out, linearisation *lin, const term_vec *atoms);

/* Sets `core` to those of the comparisons that a search for a solution by this engine ran into.
 * UNSAT means that they have none, and SAT that all of the comparisons have one. */
answer select_core(term_vec *core, problem *p, const term_vec *atoms, int64_t which,
                   uint64_t ticks);
