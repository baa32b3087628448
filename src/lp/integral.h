/* Steps from a rational solution of a simplex towards an integral one. Each expects a feasible
 * simplex whose integer columns have integer bounds. Reasons are those given with the bounds. */
#pragma once

#include "lp/simplex.h"

/* An inequality `form >= 0` over structural columns that follows, for integers, from some
 * bounds. With no variable and a negative constant it is a conflict. */
typedef struct lp_cut {
    linear form;
    index_vec reasons;
    /* If the simplex `justifies_steps`, an integer form: the cut follows over the rationals both
     * where that is negative and where it is not. */
    linear split;
} lp_cut;

typedef VEC(lp_cut) lp_cut_vec;

static inline void lp_cut_clear(lp_cut *cut)
{
    linear_clear(&cut->form);
    linear_clear(&cut->split);
    vec_clear(&cut->reasons);
}

static inline bool integral_is_fractional(const simplex *s, uint32_t column)
{
    return simplex_column(s, column)->is_int && !delta_is_int(&simplex_column(s, column)->value);
}

/* Returns false, and fills `conflict`, if divisibility rules out the row of a basic column. */
bool integral_gcd_test(lp_cut *conflict, simplex *s, uint32_t basic);

/* Tries to make a fractional basic column integral by moving one non-basic column, breaking no
 * bound and making no other column fractional. */
bool integral_patch(simplex *s, uint32_t basic);

/* Tries to add `amount` to a structural column by moving one non-basic column, likewise. */
bool integral_shift(simplex *s, uint32_t column, const rat *amount);

/* The mixed-integer Gomory cut of a fractional basic column, if its row gives one. */
bool integral_gomory_cut(lp_cut *cut, simplex *s, uint32_t basic);
