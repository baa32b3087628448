/* Hash-consed polynomials, constraints on their signs, and what has been computed from them. */
#pragma once

#include "poly/ring.h"

/* The number of a primitive polynomial. */
typedef uint32_t poly;

enum { POLY_ONE = 0, POLY_VANISHES = INT32_MAX };

/* A set of signs. */
enum { NEGATIVE = 1, ZERO = 2, POSITIVE = 4, ANY_SIGN = 7 };

static inline uint32_t signs_of(int sign)
{
    return 1U << (sign + 1);
}

/* The signs of a product with a number of this sign, which is not 0. */
static inline uint32_t signs_scaled(uint32_t signs, int sign)
{
    return sign > 0 ? signs : (signs & ZERO) | (signs & NEGATIVE) << 2 | (signs & POSITIVE) >> 2;
}

/* The polynomial has one of these signs. On POLY_ONE, they are all or none. */
typedef struct constraint {
    poly poly;
    uint32_t signs;
} constraint;

typedef VEC(constraint) constraint_vec;

typedef struct pool_entry {
    mpoly p;
    index_vec vars;
    index_vec factors; /* empty until known */
    uint32_t degree;
    uint32_t signs; /* those that it can have, as far as its terms show */
} pool_entry;

typedef struct pool {
    ring ring;
    VEC(pool_entry *) entries;
    chains index;
    chains resultant_index;
    VEC(struct pool_resultant {
        poly a, b;
        uint32_t var;
        poly result;
        index_vec chain;
    }) resultants; /* NONE and empty until known */
} pool;

void pool_init(pool *s, budget *b);
void pool_clear(pool *s);

static inline const pool_entry *pool_at(const pool *s, poly p)
{
    return s->entries.data[p];
}

/* Says that `p`, which is freed, has one of these signs. Signs that it cannot have are left out,
 * and if it is then trivial, the constraint is on POLY_ONE. */
constraint pool_constraint(pool *s, mpoly *p, uint32_t signs);

static inline constraint pool_constraint_copy(pool *s, const mpoly *p, uint32_t signs)
{
    mpoly copy = linear_copy(p);
    return pool_constraint(s, &copy, signs);
}

/* The polynomial that is a constant multiple of `p`, which is freed. POLY_ONE for any constant. */
poly pool_intern(pool *s, mpoly *p);

/* The factors from `bridge_factor`, or NULL if the turn runs out or the polynomial is too large. */
const index_vec *pool_factors(pool *s, poly p);

/* The resultant in `var` or, for a == b, the discriminant. NONE like NULL above, and
 * POLY_VANISHES if it is 0. */
poly pool_resultant(pool *s, poly a, poly b, uint32_t var);

/* The principal subresultant coefficients in `var`, from the resultant up, until the next call.
 * They use POLY_VANISHES, and NULL, as above. */
const index_vec *pool_subresultants(pool *s, poly a, poly b, uint32_t var);

static inline uint32_t pool_degree_in(const pool *s, poly p, uint32_t var)
{
    return mpoly_degree_in(&s->ring, &pool_at(s, p)->p, var);
}

static inline bool pool_holds_variable(const pool *s, poly p, uint32_t var)
{
    VEC_EACH (own, &pool_at(s, p)->vars)
        if (*own == var)
            return true;
    return false;
}
