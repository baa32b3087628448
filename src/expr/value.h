/* Values while they are computed.
 *
 * A value is a real algebraic number, and its sort says how to read that: a truth value is 0 or 1,
 * and the members of any sort that is not numeric are numbered, each once. So equality, `ite` and
 * the tables of functions are the same for all sorts.
 *
 * Sums and products of irrational numbers stay polynomials in those, as the sign of a polynomial is
 * far cheaper to find than its value. */
#pragma once

#include "expr/operator.h"
#include "poly/ring.h"

typedef enum value_state {
    VALUE_KNOWN,
    VALUE_UNKNOWN, /* it rests on a quantifier, or is too large to compute */
    VALUE_SKIPPED  /* it was not needed */
} value_state;

/* A zeroed one is 0. It may be moved by assignment. */
struct expr_value {
    value_state state;
    real number;
    mpoly polynomial; /* if it has entries, it stands in place of the number */
};

/* The irrational numbers that have been met, which are the variables of those polynomials. Apart
 * from `budget`, it starts zeroed. */
typedef struct number_field {
    budget *budget;
    ring ring;
    real_vec generators;
} number_field;

void number_field_clear(number_field *f);

void value_clear(expr_value *v);
expr_value value_copy(const expr_value *v);

static inline bool value_is_rational(const expr_value *v)
{
    return !v->number.root && !v->polynomial.entries.size;
}

/* Whether it is known to be this truth value. */
static inline bool value_is(const expr_value *v, bool truth)
{
    return v->state == VALUE_KNOWN && rat_is_one(&v->number.rational) == truth;
}

/* The rest take known values. Each returns false if a number gets too large or the budget stops. */

/* Turns a polynomial into its number. */
bool value_settle(expr_value *v, number_field *f);

/* v += factor * a, where the factor is 1 or -1. */
bool value_add(expr_value *v, number_field *f, int factor, const expr_value *a);

/* v *= a^exponent */
bool value_multiply(expr_value *v, number_field *f, const expr_value *a, uint32_t exponent);

/* Sets `sign` to that of a - c. */
bool value_compare(int *sign, number_field *f, const expr_value *a, const expr_value *c);

/* v /= a, where `a` is settled and not 0. */
bool value_divide(expr_value *v, number_field *f, const expr_value *a);
