/* Interval constraint propagation. Beside its interval each variable has a set of signs, which
 * is how strict bounds at 0 are kept. */
#pragma once

#include "base/bitset.h"
#include "poly/pool.h"

/* Returns true if it refutes the constraints, and adds the places of those used to `core`. */
bool icp_refute(bitset *core, pool *s, const constraint *constraints, uint32_t count);

/* Hears that the first constraint cannot hold within the others, which bound one variable each. */
typedef void icp_observer(void *self, const constraint_vec *conflict);

/* Takes the same steps as `icp_refute`, and tells each. */
void icp_replay(pool *s, const constraint *constraints, uint32_t count, icp_observer *observer,
                void *self);
