#include "expr/value.h"

#include "poly/point.h"

enum { MOST_BITS = 1 << 21, MOST_POLYNOMIAL_DEGREE = 2000, MOST_PRODUCT_WORK = 1 << 20 };

void number_field_clear(number_field *f)
{
    ring_clear(&f->ring);
    real_vec_clear(&f->generators);
}

void value_clear(expr_value *v)
{
    real_clear(&v->number);
    if (v->polynomial.entries.data)
        linear_clear(&v->polynomial);
}

expr_value value_copy(const expr_value *v)
{
    expr_value copy = {.state = v->state, .number = real_copy(&v->number)};
    if (v->polynomial.entries.size)
        copy.polynomial = linear_copy(&v->polynomial);
    return copy;
}

static ring *ring_of(number_field *f)
{
    if (!f->ring.budget)
        ring_init(&f->ring, f->budget);
    return &f->ring;
}

static mpoly as_polynomial(number_field *f, const expr_value *v)
{
    if (v->polynomial.entries.size)
        return linear_copy(&v->polynomial);
    if (!v->number.root)
        return mpoly_term(&v->number.rational, MONOMIAL_ONE);
    uint32_t var = 0;
    while (var < f->generators.size && !real_same(&f->generators.data[var], &v->number))
        var++;
    if (var == f->generators.size)
        vec_push(&f->generators, real_copy(&v->number));
    budget_spend(f->budget, var);
    return mpoly_term(RAT(1), monomial_power(ring_of(f), var, 1));
}

/* Takes `p`. */
static bool set_polynomial(expr_value *v, number_field *f, mpoly p)
{
    value_clear(v);
    budget_spend(f->budget, 20 + 10 * (uint64_t)p.entries.size);
    if (mpoly_is_constant(&p)) {
        rat_set(&v->number.rational, mpoly_constant(&p));
        linear_clear(&p);
    } else {
        v->polynomial = p;
    }
    return !budget_stopped(f->budget);
}

/* A step on long numbers takes more time than its ticks say. */
static bool pay_for(number_field *f, const rat *r)
{
    enum { LONG_WORDS = 64 };
    budget_spend(f->budget, 4 + 30 * rat_words(r));
    return rat_words(r) < LONG_WORDS || !budget_poll(f->budget);
}

bool value_settle(expr_value *v, number_field *f)
{
    if (!v->polynomial.entries.size)
        return true;
    bool ok = point_value(&v->number, &f->ring, &v->polynomial, &f->generators);
    linear_clear(&v->polynomial);
    return ok;
}

bool value_add(expr_value *v, number_field *f, int factor, const expr_value *a)
{
    if (value_is_rational(v) && value_is_rational(a)) {
        rat_addmul(&v->number.rational, RAT(factor), &a->number.rational);
        return pay_for(f, &v->number.rational);
    }
    mpoly sum = as_polynomial(f, v), added = as_polynomial(f, a);
    linear_append(&sum, RAT(factor), &added);
    linear_normalise(&sum);
    linear_clear(&added);
    return set_polynomial(v, f, sum);
}

static bool multiply_rationals(rat *r, number_field *f, const rat *base, uint32_t exponent)
{
    if (rat_bits(r) + (rat_bits(base) > 1 ? rat_bits(base) * exponent : 0) > MOST_BITS)
        return false;
    rat factor = {0};
    rat_pow(&factor, base, exponent);
    rat_mul(r, r, &factor);
    rat_clear(&factor);
    return pay_for(f, r);
}

bool value_multiply(expr_value *v, number_field *f, const expr_value *a, uint32_t exponent)
{
    if (value_is_rational(v) && value_is_rational(a))
        return multiply_rationals(&v->number.rational, f, &a->number.rational, exponent);
    mpoly product = as_polynomial(f, v), factor = as_polynomial(f, a);
    ring *r = ring_of(f);
    bool ok = mpoly_degree(r, &product) + (uint64_t)exponent * mpoly_degree(r, &factor) <=
              MOST_POLYNOMIAL_DEGREE;
    for (uint32_t i = 0; ok && i < exponent; i++) {
        ok = (uint64_t)product.entries.size * factor.entries.size <= MOST_PRODUCT_WORK &&
             !budget_stopped(f->budget);
        if (ok)
            mpoly_mul(&product, r, &factor);
    }
    linear_clear(&factor);
    return set_polynomial(v, f, product) && ok;
}

bool value_compare(int *sign, number_field *f, const expr_value *a, const expr_value *c)
{
    if (!a->polynomial.entries.size && !c->polynomial.entries.size) {
        *sign = real_cmp(&a->number, &c->number, f->budget);
        return !f->budget->stopped;
    }
    expr_value difference = value_copy(a);
    bool ok = value_add(&difference, f, -1, c);
    if (value_is_rational(&difference))
        *sign = rat_sign(&difference.number.rational);
    else
        ok = ok && point_sign(sign, &f->ring, &difference.polynomial, &f->generators);
    value_clear(&difference);
    return ok;
}

bool value_divide(expr_value *v, number_field *f, const expr_value *a)
{
    if (value_is_rational(a)) {
        expr_value inverse = {0};
        rat_div(&inverse.number.rational, RAT(1), &a->number.rational);
        bool ok = value_multiply(v, f, &inverse, 1);
        value_clear(&inverse);
        return ok;
    }
    real quotient = {0};
    bool ok = value_settle(v, f) && point_quotient(&quotient, ring_of(f), &v->number, &a->number);
    value_clear(v);
    v->number = quotient;
    return ok;
}
