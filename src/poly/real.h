/* Real algebraic numbers. A zeroed `real` is 0. It may be moved by assignment, but is copied with
 * `real_set` and released with `real_clear`. Once the budget has stopped, results are arbitrary. */
#pragma once

#include "base/budget.h"
#include "number/interval.h"

/* An irrational root. Copies share it, so that narrowing it serves them all. */
typedef struct algebraic {
    uint32_t references;
    uint32_t index; /* among the real roots, from 0 */
    rat_vec coefs;  /* of the minimal polynomial, from the 0th up: coprime, the last positive */
    rat end[2];     /* it is the only root between them */
    int sign_below; /* of the polynomial at the lower end */
} algebraic;

typedef struct real {
    rat rational; /* unless there is a root */
    algebraic *root;
} real;

typedef VEC(real) real_vec;

/* A rational as a real, by address. It borrows the value, and needs no clearing. */
#define REAL(value) (&(const real){.rational = *(value)})

void real_clear(real *r);
void real_set(real *r, const real *a);
void real_vec_clear(real_vec *v);

static inline real real_copy(const real *a)
{
    real copy = {0};
    real_set(&copy, a);
    return copy;
}

/* A copy that shares nothing, so that another thread may use it. */
real real_clone(const real *a);

/* A rational bound on one side: the number itself if that is rational, else a strict one. */
static inline const rat *real_end(const real *a, side s)
{
    return a->root ? &a->root->end[s] : &a->rational;
}

/* Halves the interval of an irrational number. */
void real_narrow(const real *a, budget *b);

/* These two need no budget, as a number has only one minimal polynomial. */
bool real_same(const real *a, const real *b);
uint64_t real_hash(const real *a);

static inline bool real_is_zero(const real *a)
{
    return !a->root && rat_is_zero(&a->rational);
}

/* Returns -1, 0 or 1. */
int real_cmp(const real *a, const real *c, budget *b);

void real_floor(rat *out, const real *a, budget *b);

/* floor(a * scale), for a positive scale. */
void real_scaled_floor(rat *out, const real *a, const rat *scale, budget *b);

/* A simple rational strictly between two numbers, where NULL is infinite: the integer nearest to
 * 0 if there is one, else one with the least power of two as its denominator. */
void real_between(rat *out, const real *low, const real *high, budget *b);

/* Sets `roots` to the distinct real roots, in increasing order, of a polynomial that is not 0 and
 * has these integer coefficients. Returns false if the turn runs out or the task is too large. */
bool real_roots(real_vec *roots, const rat_vec *coefs, budget *b);

/* The sign at `x` of the polynomial with these coefficients. */
int real_sign_of_polynomial(const rat_vec *coefs, const rat *x, budget *b);
