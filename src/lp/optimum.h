/* Linear programs, by the primal simplex method. */
#pragma once

#include "lp/simplex.h"

typedef enum lp_outcome { LP_OPTIMAL, LP_UNBOUNDED, LP_UNFINISHED } lp_outcome;

/* Moves the column as far as it goes towards one side, ignoring integrality. The values are
 * feasible, and stay so. An optimum that is not attained has an infinitesimal part. */
lp_outcome simplex_push(simplex *s, uint32_t column, side towards);
