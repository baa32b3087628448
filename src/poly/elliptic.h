/* Certificates of primality, after Atkin and Morain, "Elliptic Curves and Primality Proving". */
#pragma once

#include "base/budget.h"
#include "number/rat.h"

/* Modulo the prime, the point (x, y) has this order on a curve y^2 = x^3 + a * x + b. The order is
 * a smaller prime, but is more than the curve could have modulo a proper factor. */
enum { CURVE_PRIME, CURVE_ORDER, CURVE_A, CURVE_X, CURVE_Y, CURVE_NUMBERS };

/* Appends those numbers for the prime, then for its order, and so on down to one below 2^32.
 * Returns false, with `chain` as it was, if it finds no curve or the budget stops. */
bool elliptic_certify(rat_vec *chain, const rat *prime, budget *b);
