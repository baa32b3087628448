/* Hilbert class polynomials, whose roots are the j-invariants of the elliptic curves with complex
 * multiplication by a discriminant. They come from floating point, so a caller has to check what it
 * makes of them. */
#pragma once

#include "poly/fmpz.h"

#include <flint/fmpz_poly.h>

/* The number of reduced forms of discriminant -d, which is the polynomial's degree. */
uint32_t class_number(int64_t d);

void class_polynomial(fmpz_poly_t out, int64_t d);
