/* Polynomials that are sums of squares of polynomials. */
#pragma once

#include "poly/ring.h"

/* If `p` or its negation is found to be a sum of positive multiples of squares, appends what is
 * squared and returns true. Every such quadratic in up to 63 variables is found. */
bool gram_find_squares(mpoly_vec *roots, ring *r, const mpoly *p);
