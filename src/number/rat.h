/* Exact rationals: two machine words while they fit, GMP beyond.
 *
 * A zeroed `rat` is 0. A value is always in lowest terms, and small whenever it can be, so equal
 * values have equal representations. A `rat` may be moved by assignment, but is copied with
 * `rat_set` and released with `rat_clear`. Outputs come first and may alias inputs. */
#pragma once

#include "base/text.h"

#include <gmp.h>

typedef struct rat {
    union {
        int64_t num; /* never INT64_MIN, so that it can be negated */
        mpq_ptr big;
    };
    int64_t den_less_one; /* negative for a big value */
} rat;

typedef VEC(rat) rat_vec;

/* A small integer constant, by value and by address. It needs no clearing. */
#define RAT_INT(n) ((rat){.num = (n)})
#define RAT(n) (&(const rat){.num = (n)})

void rat_free_big(rat *r);
void rat_set_big(rat *r, const rat *a);
void rat_add_general(rat *r, const rat *a, const rat *b, bool subtract);
void rat_mul_general(rat *r, const rat *a, const rat *b);
void rat_addmul_general(rat *r, const rat *a, const rat *b);
int rat_cmp_general(const rat *a, const rat *b);

static inline bool rat_is_big(const rat *a)
{
    return a->den_less_one < 0;
}

/* Whether `a` is an integer that `a->num` holds. */
static inline bool rat_is_small_int(const rat *a)
{
    return !a->den_less_one;
}

/* Leaves `r` a valid 0. */
static inline void rat_clear(rat *r)
{
    if (rat_is_big(r))
        rat_free_big(r);
    *r = RAT_INT(0);
}

static inline void rat_set(rat *r, const rat *a)
{
    if ((r->den_less_one | a->den_less_one) < 0)
        rat_set_big(r, a);
    else
        *r = *a;
}

static inline rat rat_copy(const rat *a)
{
    rat copy = {0};
    rat_set(&copy, a);
    return copy;
}

static inline int rat_sign(const rat *a)
{
    return rat_is_big(a) ? mpq_sgn(a->big) : (a->num > 0) - (a->num < 0);
}

static inline bool rat_equals_int(const rat *a, int64_t n)
{
    return !a->den_less_one && a->num == n;
}

static inline bool rat_is_zero(const rat *a)
{
    return rat_equals_int(a, 0);
}

static inline bool rat_is_one(const rat *a)
{
    return rat_equals_int(a, 1);
}

/* Whether `a` is 1 or -1. */
static inline bool rat_is_unit(const rat *a)
{
    return rat_equals_int(a, 1) || rat_equals_int(a, -1);
}

static inline bool rat_is_int(const rat *a)
{
    return !a->den_less_one || (rat_is_big(a) && !mpz_cmp_ui(mpq_denref(a->big), 1));
}

/* Returns -1, 0 or 1. */
static inline int rat_cmp(const rat *a, const rat *b)
{
    if (a->den_less_one == b->den_less_one && !rat_is_big(a))
        return (a->num > b->num) - (a->num < b->num);
    return rat_cmp_general(a, b);
}

static inline bool rat_equal(const rat *a, const rat *b)
{
    return a->den_less_one == b->den_less_one &&
           (rat_is_big(a) ? mpq_equal(a->big, b->big) : a->num == b->num);
}

static inline bool rat_all_small_ints(const rat *a, const rat *b, const rat *c)
{
    return !(a->den_less_one | b->den_less_one | c->den_less_one);
}

static inline void rat_add(rat *r, const rat *a, const rat *b)
{
    int64_t n = 0;
    if (rat_all_small_ints(r, a, b) && !__builtin_add_overflow(a->num, b->num, &n) &&
        n != INT64_MIN)
        r->num = n;
    else
        rat_add_general(r, a, b, false);
}

static inline void rat_sub(rat *r, const rat *a, const rat *b)
{
    int64_t n = 0;
    if (rat_all_small_ints(r, a, b) && !__builtin_sub_overflow(a->num, b->num, &n) &&
        n != INT64_MIN)
        r->num = n;
    else
        rat_add_general(r, a, b, true);
}

static inline void rat_mul(rat *r, const rat *a, const rat *b)
{
    int64_t n = 0;
    if (rat_all_small_ints(r, a, b) && !__builtin_mul_overflow(a->num, b->num, &n) &&
        n != INT64_MIN)
        r->num = n;
    else
        rat_mul_general(r, a, b);
}

/* r += a * b */
static inline void rat_addmul(rat *r, const rat *a, const rat *b)
{
    int64_t n = 0;
    if (rat_all_small_ints(r, a, b) && !__builtin_mul_overflow(a->num, b->num, &n) &&
        !__builtin_add_overflow(r->num, n, &n) && n != INT64_MIN)
        r->num = n;
    else
        rat_addmul_general(r, a, b);
}

static inline void rat_neg(rat *r, const rat *a)
{
    rat_set(r, a);
    if (rat_is_big(r))
        mpq_neg(r->big, r->big);
    else
        r->num = -r->num;
}

static inline void rat_abs(rat *r, const rat *a)
{
    if (rat_sign(a) < 0)
        rat_neg(r, a);
    else
        rat_set(r, a);
}

/* The machine words of a big value, and 0 for a small one: a measure of what using it costs. */
static inline uint64_t rat_words(const rat *a)
{
    return rat_is_big(a) ? mpz_size(mpq_numref(a->big)) + mpz_size(mpq_denref(a->big)) : 0;
}

static inline double rat_approximate(const rat *a)
{
    return rat_is_big(a) ? mpq_get_d(a->big) : (double)a->num / (double)(a->den_less_one + 1);
}

/* `b` is not 0. */
void rat_div(rat *r, const rat *a, const rat *b);

/* Both are integers, and `b` divides `a`. */
void rat_div_exact(rat *r, const rat *a, const rat *b);

/* SMT-LIB's `div` and `mod`: the remainder is in [0, |b|). `b` is not 0. */
void rat_euclid_div(rat *r, const rat *a, const rat *b);
void rat_euclid_mod(rat *r, const rat *a, const rat *b);

void rat_pow(rat *r, const rat *a, uint32_t exponent);
void rat_floor(rat *r, const rat *a);
void rat_ceil(rat *r, const rat *a);

/* The nearest integer; a half goes up. */
void rat_round(rat *r, const rat *a);

/* The nearest integer, of any size; a half goes away from 0. 0 for what is not finite. */
void rat_round_double(rat *r, double x);

/* a - floor(a) */
void rat_fraction(rat *r, const rat *a);
void rat_set_integer(rat *r, mpz_srcptr z);
void rat_numerator(rat *r, const rat *a);
void rat_denominator(rat *r, const rat *a);

/* The greatest rational of which both are whole multiples. Never negative. */
void rat_gcd(rat *r, const rat *a, const rat *b);

/* r = lcm(r, a), for positive integers. */
static inline void rat_lcm(rat *r, const rat *a)
{
    if (rat_is_one(a) || rat_equal(r, a))
        return;
    rat part = {0};
    rat_gcd(&part, r, a);
    rat_div_exact(&part, a, &part);
    rat_mul(r, r, &part);
    rat_clear(&part);
}

/* The inverse of the integer `a` modulo the integer `m` > 1, to which it is coprime. */
void rat_invert_mod(rat *r, const rat *a, const rat *m);

/* Compares magnitudes. */
int rat_cmp_abs(const rat *a, const rat *b);

/* The bits of the longer of numerator and denominator; 0 for 0. */
uint64_t rat_bits(const rat *a);

/* A bit of the integer `a` in two's complement. */
bool rat_bit(const rat *a, uint32_t position);

uint64_t rat_hash(const rat *a);

/* Reads what the caller has checked to be decimal digits, with at most one point among them. */
void rat_parse(rat *r, const char *digits);

/* Appends "-7" or "-7/2". */
void rat_print(text *out, const rat *a);

/* Clears the items and the vector. */
void rat_vec_clear(rat_vec *v);
