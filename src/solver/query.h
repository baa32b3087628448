/* One query on the assertion stack, under each of the two meanings that arithmetic may have.
 *
 * Both do what `solver_check` says, within a budget that is running. The solver's core, failed
 * assumptions and explanation are empty before. */
#pragma once

#include "solver/solver.h"

answer query_standard(solver *s, const term_vec *assumptions);

/* For a weak store. */
answer query_weak(solver *s, const term_vec *assumptions);
