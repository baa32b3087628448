/* Interval constraint propagation. Beside its interval each variable has a set of signs, which
 * is how strict bounds at 0 are kept. */
#pragma once

#include "base/bitset.h"
#include "poly/pool.h"

/* Returns true if it refutes the constraints, and adds the places of those used to `core`. */
bool icp_refute(bitset *core, pool *s, const constraint *constraints, uint32_t count);
