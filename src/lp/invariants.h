/* What debug builds assert about the simplex. Nothing here changes it or spends ticks. */
#pragma once

#include "lp/simplex.h"

/* Whether the values satisfy the rows, the bounds, and the definitions of the bounded slacks. */
bool invariant_is_feasible(const simplex *s);

/* Whether the weighted bounds of the conflict add up to `0 >= c` for a positive c. */
bool invariant_is_farkas_conflict(const simplex *s);
