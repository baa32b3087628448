/* Taking products apart so that few intermediate ones are needed: the greedy closed set of
 * Borralleras et al., "SAT Modulo Linear Arithmetic for Solving Polynomial Constraints". */
#pragma once

#include "smt/linearisation.h"

/* How useful it is to have what is left of `product` without `count` copies of its i-th factor:
 * most if that has a column, else by how many products it is one step from. */
uint32_t closed_set_merit(linearisation *lin, term product, uint32_t i, uint32_t count);

/* Whether what is left without one copy of the i-th factor has a column. */
bool closed_set_has_remainder(linearisation *lin, term product, uint32_t i);

/* The remainder, which is the constant 1 if nothing is left. It gets a column. */
term closed_set_remainder(linearisation *lin, term product, uint32_t i, uint32_t count);

/* The product of two monomials if it has a column, else NONE. */
term closed_set_find(linearisation *lin, term a, term b);
