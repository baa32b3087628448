/* The polynomials in one variable that an ideal holds. */
#pragma once

#include "algebra/basis.h"

/* Looks for the one of least degree, up to `most`, as the first linear relation among the normal
 * forms of the powers of `var`. Sets `out`, which is zeroed, to it and its origins, with coprime
 * integer coefficients. The basis need not be complete. False if there is none, or the turn ends.
 */
bool eliminant_find(derived *out, basis *g, uint32_t var, uint32_t most);
