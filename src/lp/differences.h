/* Bounds on differences `x - y`, solved as shortest paths.
 *
 * A chain of n of them gives the simplex n rows of up to n cells each, where a graph needs only its
 * n edges. */
#pragma once

#include "lp/simplex.h"

/* Whether a column is the difference of two integers or of two reals. */
bool differences_include(const simplex *s, uint32_t column);

/* `values` has one for each structural column, within its bounds and integral where it must be. SAT
 * keeps them so, and changes them to satisfy the bounds on differences. UNSAT appends bounds that
 * add up to a conflict, and leaves the values alone, as does UNKNOWN after so many ticks. */
answer differences_solve(delta *values, index_vec *cycle, simplex *s, uint64_t ticks);
