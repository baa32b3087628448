/* Sparse polynomials in any number of variables, with rational coefficients.
 *
 * A ring numbers the monomials that it has seen, and a polynomial is a `linear` over those
 * numbers, in normal form. Its constant term is the entry for MONOMIAL_ONE. A function that
 * returns a polynomial gives it to the caller. */
#pragma once

#include "base/budget.h"
#include "base/hash.h"
#include "poly/linear.h"

typedef uint32_t monomial;
typedef linear mpoly;
typedef VEC(mpoly) mpoly_vec;

enum { MONOMIAL_ONE = 0 };
enum { ROLE_ELIMINATED, ROLE_KEPT, ROLE_LINEAR };

typedef struct power {
    uint32_t var, exponent;
} power;

typedef struct monomial_info {
    uint32_t size, degree;
    uint64_t mask;  /* a bit for each variable, modulo 64 */
    power powers[]; /* by increasing variable */
} monomial_info;

typedef struct ring {
    budget *budget; /* is charged for all work on its polynomials */
    VEC(monomial_info *) monomials;
    chains index;
    byte_vec roles; /* by variable, for an elimination order */
    VEC(power) scratch;
} ring;

void ring_init(ring *r, budget *b);
void ring_clear(ring *r);

static inline const monomial_info *monomial_at(const ring *r, monomial m)
{
    return r->monomials.data[m];
}

/* The powers are by increasing variable; those with exponent 0 are left out. */
monomial monomial_make(ring *r, const power *powers, uint32_t count);
monomial monomial_mul(ring *r, monomial a, monomial b);
monomial monomial_lcm(ring *r, monomial a, monomial b);

/* a / b, where b divides a. */
monomial monomial_div(ring *r, monomial a, monomial b);
bool monomial_divides(const ring *r, monomial divisor, monomial m);
uint32_t monomial_exponent(const ring *r, monomial m, uint32_t var);

static inline monomial monomial_power(ring *r, uint32_t var, uint32_t exponent)
{
    return monomial_make(r, &(power){var, exponent}, 1);
}

mpoly mpoly_term(const rat *coef, monomial m);

/* p += coef * m * q, by appending: `p` needs `linear_normalise` afterwards. */
void mpoly_append(mpoly *p, ring *r, const rat *coef, monomial m, const mpoly *q);

/* Before `linear_normalise`: stops the query, and returns false, if that would pass a limit. */
bool mpoly_afford_sorting(ring *r, uint32_t terms);

/* p += coef * a * b. With the budget stopped, the result is arbitrary. */
void mpoly_addmul(mpoly *p, ring *r, const rat *coef, const mpoly *a, const mpoly *b);

/* p *= q, where `q` may be `p`. */
void mpoly_mul(mpoly *p, ring *r, const mpoly *q);

/* The coefficients of the powers of `var`, from the 0th up; none for the zero polynomial. */
mpoly_vec mpoly_coefficients(ring *r, const mpoly *p, uint32_t var);
void mpoly_vec_clear(mpoly_vec *v);
mpoly_vec mpoly_vec_copy(const mpoly_vec *v);

/* For a list of distinct polynomials with its index: the position of `p`, or NONE. */
uint32_t mpoly_vec_find(const mpoly_vec *v, const chains *index, const mpoly *p);

/* The same, but a new `p` is moved to the end of the list, and left 0. */
uint32_t mpoly_vec_intern(mpoly_vec *v, chains *index, mpoly *p);

/* `p` with each variable i replaced by image i. */
mpoly mpoly_compose(ring *r, const mpoly *p, const mpoly_vec *images);

mpoly mpoly_derivative(ring *r, const mpoly *p, uint32_t var);
void mpoly_substitute(mpoly *p, ring *r, uint32_t var, const mpoly *value);

/* Adds the variables of `p` to a sorted set. */
void mpoly_variables(index_vec *vars, const ring *r, const mpoly *p);
uint32_t mpoly_degree_in(const ring *r, const mpoly *p, uint32_t var);
uint32_t mpoly_degree(const ring *r, const mpoly *p);

/* Scales `p` to coprime integer coefficients, the last positive. Returns the sign of the scale,
 * or 0 for the zero polynomial. */
int mpoly_make_primitive(mpoly *p);

static inline bool mpoly_is_constant(const mpoly *p)
{
    return !p->entries.size || vec_last(&p->entries).var == MONOMIAL_ONE;
}

static inline const rat *mpoly_constant(const mpoly *p)
{
    return p->entries.size && p->entries.data[0].var == MONOMIAL_ONE ? &p->entries.data[0].coef
                                                                     : &p->constant;
}

static inline void mpoly_replace(mpoly *p, mpoly value)
{
    linear_clear(p);
    *p = value;
}
