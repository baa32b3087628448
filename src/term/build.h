/* Term constructors. Each returns a normal form equal to what was asked for, by rules that look
 * only at the top of the arguments. The arguments have the right sorts. */
#pragma once

#include "poly/linear.h"
#include "term/term.h"

/* Formulas and other terms. */

/* A new variable. `name` may be NULL. */
term term_new_var(term_store *s, sort which, const char *name);
term term_apply(term_store *s, uint32_t symbol, sort result, const term *args, uint32_t arity);
term term_or(term_store *s, const term *args, uint32_t count);
term term_and(term_store *s, const term *args, uint32_t count);
term term_ite(term_store *s, term condition, term then, term otherwise);

/* For two terms of any one sort. */
term term_equal(term_store *s, term a, term b);

/* That no two of the terms, which are of one sort, are equal. It has an equation for each pair,
 * unless those would pass the store's `expand_limit`. */
term term_distinct(term_store *s, const term *args, uint32_t count);

/* The node of `t`, without its negation, over other arguments. */
term term_rebuild(term_store *s, term t, const term *args);

/* The same for a node that has arguments, and may be of another store. */
term term_build_like(term_store *s, const term_node *node, const term *args);

static inline term term_or2(term_store *s, term a, term b)
{
    return term_or(s, (term[]){a, b}, 2);
}

static inline term term_and2(term_store *s, term a, term b)
{
    return term_and(s, (term[]){a, b}, 2);
}

/* Polynomials. A `linear` over monomials, as its variables, serves to collect a sum. */

term term_number(term_store *s, const rat *value);

/* sum += factor * t. `sum` is not normalised. */
void term_collect(linear *sum, const term_store *s, const rat *factor, term t);

/* Normalises `sum` and frees it. */
term term_from_linear(term_store *s, linear *sum);

/* a + factor * b */
term term_add_scaled(term_store *s, term a, const rat *factor, term b);

/* factor * t + constant */
term term_affine(term_store *s, const rat *factor, term t, const rat *constant);

/* Multiplies out, unless the result would pass the store's `expand_limit`. */
term term_mul(term_store *s, term a, term b);
term term_power(term_store *s, term base, uint32_t exponent);

/* Of two integers, as KIND_POWER says. */
term term_exponential(term_store *s, term base, term exponent);

/* The product of factors to positive powers, given as the coefficients of `factors`, which is
 * freed. Nothing is multiplied out. */
term term_from_factors(term_store *s, linear *factors);

/* Appends the factors of a product with their exponents, or else `t` itself with 1. */
void term_collect_factors(linear *factors, const term_store *s, term t);

/* a * b as one monomial, where a sum stays a factor. Neither is a constant. */
term term_mul_monomials(term_store *s, term a, term b);

static inline term term_int(term_store *s, int64_t value)
{
    return term_number(s, RAT(value));
}

static inline term term_add(term_store *s, term a, term b)
{
    return term_add_scaled(s, a, RAT(1), b);
}

static inline term term_sub(term_store *s, term a, term b)
{
    return term_add_scaled(s, a, RAT(-1), b);
}

static inline term term_scale(term_store *s, const rat *factor, term t)
{
    return term_affine(s, factor, t, RAT(0));
}

static inline term term_neg(term_store *s, term t)
{
    return term_scale(s, RAT(-1), t);
}

/* Comparisons. The polynomial of an atom has coprime integer coefficients. A negated atom is
 * never turned into another atom, so `p >= 0` and `-p >= 0` stay apart. */

term term_ge_zero(term_store *s, term p);
term term_eq_zero(term_store *s, term p);

/* t >= value, or with `upper`, t <= value */
term term_bound(term_store *s, term t, bool upper, const rat *value);

/* `a - b` against 0, by KIND_GE or KIND_ZERO. */
term term_compare(term_store *s, term_kind kind, term a, term b);

static inline term term_ge(term_store *s, term a, term b)
{
    return term_compare(s, KIND_GE, a, b);
}

static inline term term_gt(term_store *s, term a, term b)
{
    return s->is_weak ? term_and2(s, term_ge(s, a, b), term_not(term_equal(s, a, b)))
                      : term_not(term_ge(s, b, a));
}

/* For `not (p >= 0)` over the integers, `-p - 1 >= 0`. Any other formula stays as it is. */
term term_make_positive(term_store *s, term formula);

/* Division and rounding. */

term term_div(term_store *s, term a, term b);
term term_mod(term_store *s, term a, term b);
term term_quotient(term_store *s, term a, term b);
term term_floor(term_store *s, term a);
term term_is_integer(term_store *s, term a);
term term_abs(term_store *s, term a);

/* The remainder that the definition of a KIND_DIV speaks of. */
term term_remainder_of(term_store *s, term quotient);

/* The formula that pins down an ite of another sort than Bool, a division or a floor, in terms
 * of its arguments. TERM_TRUE for other terms. It says nothing where a divisor is 0. */
term term_definition(term_store *s, term t);

/* Bits of integers, in two's complement. */

/* 2^bits + offset */
term term_two_to(term_store *s, uint32_t bits, int64_t offset);

/* `a` modulo, times, and divided by 2^bits. */
term term_low_bits(term_store *s, term a, uint32_t bits);
term term_shift_left(term_store *s, term a, uint32_t bits);
term term_shift_right(term_store *s, term a, uint32_t bits);

/* Of a mod 2^bits and b mod 2^bits. */
term term_bitwise_and(term_store *s, term a, term b, uint32_t bits);
term term_bitwise_or(term_store *s, term a, term b, uint32_t bits);
term term_bitwise_xor(term_store *s, term a, term b, uint32_t bits);

/* The same, by kind. It suits operands that are known to have no more bits. */
term term_bitwise(term_store *s, term_kind kind, term a, term b, uint32_t bits);
