/* Powers of integers whose exponents are terms. */
#include "script.h"

/* Beyond these, a power with a constant exponent stays as it is. */
enum { MOST_FACTORS = 64, MOST_BITS = 1 << 16 };

int make_natural_power(int base, long exponent)
{
    int product = make_integer(1);
    for (; exponent; exponent--)
        product = make_product(product, base);
    return product;
}

int make_is_even(int a)
{
    return make_equal(make_low_bits(a, 1), make_integer(0));
}

static int negative(int a)
{
    return make_sum(make_integer(0), -1, a);
}

/* ABSENT if it is too large. */
static int expand(int base, const mpq_t exponent)
{
    if (mpq_sgn(exponent) < 0) {
        int size = make_ite(make_comparison(NOT_NEGATIVE, base), base, negative(base));
        return make_ite(make_equal(size, make_integer(1)),
                        mpz_odd_p(mpq_numref(exponent)) ? base : make_integer(1), make_integer(0));
    }
    mpq_t value;
    mpq_init(value);
    bool is_number = is_constant(value, base);
    size_t most = is_number ? MOST_BITS / mpz_sizeinbase(mpq_numref(value), 2) : MOST_FACTORS;
    int power = ABSENT;
    if (mpq_cmp_ui(exponent, most, 1) <= 0 && is_number) {
        mpz_pow_ui(mpq_numref(value), mpq_numref(value), mpz_get_ui(mpq_numref(exponent)));
        power = make_rational(value);
    } else if (mpq_cmp_ui(exponent, most, 1) <= 0) {
        power = make_natural_power(base, mpz_get_si(mpq_numref(exponent)));
    }
    mpq_clear(value);
    return power;
}

int make_exponential(int base, int exponent)
{
    if (base == make_integer(0))
        return make_ite(make_equal(exponent, base), make_integer(1), base);
    mpq_t value;
    mpq_init(value);
    bool is_negative = is_constant(value, base) && mpq_sgn(value) < 0;
    base = is_negative ? negative(base) : base;
    int size = base == make_integer(1) ? base : ABSENT;
    if (size == ABSENT && is_constant(value, exponent))
        size = expand(base, value);
    if (size == ABSENT)
        size = make_theory_call(EXPONENTIAL, INTEGER, (int[]){base, exponent});
    mpq_clear(value);
    return is_negative ? make_ite(make_is_even(exponent), size, negative(size)) : size;
}

typed apply_exponential(bool is_real, int base, int exponent)
{
    int power = make_exponential(base, exponent), zero = make_integer(0),
        is_zero = make_equal(base, zero), is_natural = make_comparison(NOT_NEGATIVE, exponent);
    if (!is_real)
        return (typed){make_ite(make_and((int[]){is_zero, is_natural ^ 1}, 2),
                                make_division(DIV, make_integer(1), zero), power),
                       INTEGER};
    int inverse =
        make_division(QUOTIENT, make_integer(1), make_exponential(base, negative(exponent)));
    return (typed){make_ite(make_or((int[]){is_zero, is_natural}, 2), power, inverse), REAL};
}
