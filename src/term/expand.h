/* Arithmetic terms as polynomials of a ring. */
#pragma once

#include "poly/ring.h"
#include "term/term.h"

/* The polynomial that stands for a term that is neither a sum nor a product. */
typedef mpoly leaf_polynomial(void *self, term leaf);

/* The term for a polynomial, with value i in place of its variable i. */
term term_from_polynomial(term_store *s, const ring *r, const mpoly *p, const term *values);

/* Multiplies everything out. Returns false if that is too large, or the budget stops. */
bool term_expand(mpoly *out, ring *r, const term_store *s, term t, leaf_polynomial *leaf,
                 void *self);

/* The same, where variable i stands for leaf i of a short list, to which new ones are added. */
bool term_expand_over(mpoly *out, ring *r, const term_store *s, term t, term_vec *leaves);
