/* Linear programs, on the simplex. */
#pragma once

#include "lp/simplex.h"

/* Moves the column as far as it goes towards one side, ignoring integrality. The values are
 * feasible, and the column is known to be bounded on that side. On SAT its value is the optimum,
 * which has an infinitesimal part if it is not attained, and a bound holds it there. */
answer simplex_push(simplex *s, uint32_t column, side towards);

/* Whether the column, whose values are feasible, can go towards that side without end. The columns
 * of `cone` are those of `s`, with no bounds; it is left so. */
answer simplex_recedes(simplex *cone, const simplex *s, uint32_t column, side towards);
