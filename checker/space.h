/* Polynomials in a few leaves, through FLINT, and what they do at a point with real algebraic
 * coordinates. All polynomials last until `clear_space`. */
#pragma once

#include "algebraic.h"

#include <flint/fmpq_mpoly.h>

typedef fmpq_mpoly_struct *poly;

typedef struct space {
    list leaves; /* by variable; the context has one more, for this module's own use */
    fmpq_mpoly_ctx_t context;
    algebraic **point; /* by variable; NULL for one that is free */
    poly *made;
    int made_count;
} space;

/* space.c */

/* Takes over the leaves, which have to differ. */
void start_space(space *s, list leaves);
void clear_space(space *s);

poly new_poly(space *s);

/* After terms have been pushed in any order. */
void sort_terms(const space *s, poly p);

/* These two reject a leaf that is not listed. */
int variable_of(const space *s, int leaf);
poly poly_of(space *s, int number);

/* It is -1 for 0. */
long degree_in(const space *s, poly p, int variable);
poly coefficient_of(space *s, poly p, int variable, long exponent);
poly resultant(space *s, poly p, poly q, int variable);

/* The principal subresultant coefficient with this number, up to its sign. */
poly principal_coefficient(space *s, poly p, poly q, int variable, long number);

/* Divides by the divisors, none of them constant, for as long as one divides, and returns what is
 * left of `p`, which is not 0. Appends the places of those that have divided. */
poly divide_out(list *used, space *s, poly p, poly *divisors, int count);

/* points.c */

/* `p` has no free variable. */
int sign_at_point(space *s, poly p);

/* The roots of `p` in its one free variable, in increasing order. Returns false, with none, if it
 * vanishes on the whole line. */
bool roots_on_line(algebraics *roots, space *s, poly p, int variable);
