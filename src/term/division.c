/* Constructors of divisions and roundings, and the formulas that define them. */
#include "term/build.h"

enum { MAX_UNWRAPPED_DEGREE = 8 };

static const rat *nonzero_constant(const term_store *s, term t)
{
    const rat *value = term_constant(s, t);
    return value && !rat_is_zero(value) ? value : NULL;
}

/* Writes a = divisor * quotient + rest, moving what it can into the quotient. Returns the rest. */
static term split_off_multiples(term *quotient, term_store *s, term a, const rat *divisor)
{
    term_sum parts = term_as_sum(s, &a);
    linear whole = {0}, rest = {0};
    rat ratio = {0};
    for (uint32_t i = 0; i < parts.size; i++) {
        rat_div(&ratio, &parts.coefs[i], divisor);
        if (rat_is_int(&ratio))
            linear_push(&whole, &ratio, parts.monomials[i]);
        else
            linear_push(&rest, &parts.coefs[i], parts.monomials[i]);
    }
    const rat *constant = &parts.coefs[parts.size];
    if (rest.entries.size && rat_cmp_abs(constant, divisor) < 0) {
        rat_set(&rest.constant, constant);
    } else {
        rat_euclid_div(&whole.constant, constant, divisor);
        rat_euclid_mod(&rest.constant, constant, divisor);
    }
    rat_clear(&ratio);
    *quotient = term_from_linear(s, &whole);
    return term_from_linear(s, &rest);
}

static term division_node(term_store *s, term_kind kind, term a, term b)
{
    return term_intern(s, kind, kind == KIND_QUOTIENT ? SORT_REAL : SORT_INT, NONE, (term[]){a, b},
                       2, NULL);
}

term term_div(term_store *s, term a, term b)
{
    const rat *divisor = nonzero_constant(s, b);
    if (!divisor)
        return division_node(s, KIND_DIV, a, b);
    term quotient = NONE, rest = split_off_multiples(&quotient, s, a, divisor);
    if (term_constant(s, rest))
        return quotient;
    const rat *sign = RAT(rat_sign(divisor));
    return term_add_scaled(s, quotient, sign,
                           division_node(s, KIND_DIV, rest, term_scale(s, sign, b)));
}

/* x for (mod x m), where `divisor` divides m; else `t`. */
static term drop_remainder(const term_store *s, term t, const rat *divisor)
{
    const term_node *node = term_at(s, t);
    const rat *inner = node->kind == KIND_MOD ? nonzero_constant(s, node->args[1]) : NULL;
    if (!inner)
        return t;
    rat ratio = {0};
    rat_div(&ratio, inner, divisor);
    bool divides = rat_is_int(&ratio);
    rat_clear(&ratio);
    return divides ? node->args[0] : t;
}

/* Does that to the summands of `a`, and to the factors of those that are of low degree. */
static term drop_inner_remainders(term_store *s, term a, const rat *divisor)
{
    term_sum parts = term_as_sum(s, &a);
    /* Circuits recognise a + b - (a and b) only with `a` and `b` as they are. */
    for (uint32_t i = 0; i < parts.size; i++)
        if (term_is(s, parts.monomials[i], KIND_BIT_AND) && rat_sign(&parts.coefs[i]) < 0)
            return a;
    linear sum = {.constant = rat_copy(&parts.coefs[parts.size])};
    for (uint32_t i = 0; i < parts.size; i++) {
        term part = drop_remainder(s, parts.monomials[i], divisor), factors[MAX_UNWRAPPED_DEGREE];
        const term_node *node = term_at(s, parts.monomials[i]);
        if (node->kind == KIND_PRODUCT && node->degree <= MAX_UNWRAPPED_DEGREE) {
            uint64_t degree = 0;
            for (uint32_t k = 0; k < node->arity; k++) {
                factors[k] = drop_remainder(s, node->args[k], divisor);
                degree += (uint64_t)term_at(s, factors[k])->degree * term_exponent(node, k);
            }
            part = degree <= MAX_UNWRAPPED_DEGREE ? term_rebuild(s, part, factors) : part;
        }
        term_collect(&sum, s, &parts.coefs[i], part);
    }
    return term_from_linear(s, &sum);
}

term term_mod(term_store *s, term a, term b)
{
    const rat *divisor = nonzero_constant(s, b);
    if (!divisor)
        return division_node(s, KIND_MOD, a, b);
    term quotient = NONE;
    term rest = split_off_multiples(&quotient, s, drop_inner_remainders(s, a, divisor), divisor);
    if (term_constant(s, rest))
        return rest;
    return division_node(s, KIND_MOD, rest, term_scale(s, RAT(rat_sign(divisor)), b));
}

term term_quotient(term_store *s, term a, term b)
{
    const rat *divisor = nonzero_constant(s, b);
    if (!divisor)
        return division_node(s, KIND_QUOTIENT, a, b);
    rat inverse = {0};
    rat_div(&inverse, RAT(1), divisor);
    term result = term_mul(s, term_number(s, &inverse), a);
    rat_clear(&inverse);
    return result;
}

term term_floor(term_store *s, term a)
{
    if (term_is_int(s, a))
        return a;
    const rat *value = term_constant(s, a);
    if (!value)
        return term_intern(s, KIND_FLOOR, SORT_INT, NONE, &a, 1, NULL);
    rat floor = {0};
    rat_floor(&floor, value);
    term result = term_number(s, &floor);
    rat_clear(&floor);
    return result;
}

term term_is_integer(term_store *s, term a)
{
    if (!s->is_weak || term_is_int(s, a) || term_constant(s, a))
        return term_equal(s, a, term_floor(s, a));
    return term_intern(s, KIND_INTEGRAL, SORT_BOOL, NONE, &a, 1, NULL);
}

term term_abs(term_store *s, term a)
{
    return term_ite(s, term_ge_zero(s, a), a, term_neg(s, a));
}

term term_remainder_of(term_store *s, term quotient)
{
    const term *args = term_at(s, quotient)->args;
    return division_node(s, KIND_MOD, args[0], args[1]);
}

/* Both `div` and `mod` of the same arguments get this one formula. */
static term euclid_definition(term_store *s, term a, term b)
{
    term q = division_node(s, KIND_DIV, a, b), r = division_node(s, KIND_MOD, a, b);
    term zero = term_eq_zero(s, b);
    term parts[] = {
        term_or2(s, zero, term_equal(s, a, term_add(s, term_mul(s, b, q), r))),
        term_or2(s, zero, term_ge_zero(s, r)),
        term_or2(s, term_bound(s, b, true, RAT(0)), term_gt(s, b, r)),
        term_or2(s, term_ge_zero(s, b), term_gt(s, term_neg(s, b), r)),
    };
    return term_and(s, parts, LENGTH(parts));
}

term term_definition(term_store *s, term t)
{
    const term_node *node = term_at(s, t);
    const term *args = node->args;
    if (node->kind == KIND_ITE && node->sort != SORT_BOOL)
        return term_ite(s, args[0], term_equal(s, t, args[1]), term_equal(s, t, args[2]));
    if (node->kind == KIND_DIV || node->kind == KIND_MOD)
        return euclid_definition(s, args[0], args[1]);
    if (node->kind == KIND_QUOTIENT)
        return term_or2(s, term_eq_zero(s, args[1]),
                        term_equal(s, args[0], term_mul(s, args[1], t)));
    if (node->kind == KIND_FLOOR)
        return term_and2(s, term_ge(s, args[0], t),
                         term_gt(s, term_affine(s, RAT(1), t, RAT(1)), args[0]));
    return TERM_TRUE;
}
