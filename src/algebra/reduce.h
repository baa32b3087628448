/* What Buchberger's algorithm needs of reduction. */
#pragma once

#include "algebra/basis.h"

/* Brings the index of reductors up to date with the members. */
void reductors_rebuild(basis *g);

/* `basis_reduce`, but not by the element `except`. */
bool reduce_without(basis *g, derived *d, uint32_t except);

/* Notes in the origins and cofactors of `d` that coef * m * used was added to it. */
void derived_account(derived *d, ring *r, const rat *coef, monomial m, const derived *used);
