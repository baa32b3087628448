/* Irrational numbers as terms. Only the C library makes these, and it replaces each by a symbol
 * with an axiom before a solver sees it.
 *
 * ((_ root n) x) is the real n-th root of x, which is not negative if n is even. Nothing is known
 * of an even root of a negative number.
 *
 * ((_ root-obj k) c0 c1 ...) is the k-th real root from the left, counted from 1, of the polynomial
 * with these integer coefficients. */
#pragma once

#include "expr/build.h"

typing_rule type_root, type_algebraic;
evaluation evaluate_root, evaluate_algebraic;

/* A number of sort Real, or for an irrational one its root-obj. */
expr expr_real(expr_store *s, const real *value);
