/* Powers whose exponents are terms. */
#include "term/build.h"

/* Beyond these, a power with a constant exponent stays as it is. */
enum { MAX_EXPANDED_EXPONENT = 64, MAX_CONSTANT_BITS = 1 << 16 };

static term of_constant_exponent(term_store *s, term base, const rat *exponent)
{
    const rat *value = term_constant(s, base);
    if (rat_sign(exponent) < 0) {
        term odd = rat_bit(exponent, 0) ? base : term_int(s, 1);
        term is_unit = term_equal(s, term_abs(s, base), term_int(s, 1));
        return term_ite(s, is_unit, odd, term_int(s, 0));
    }
    int64_t most = value ? MAX_CONSTANT_BITS / (int64_t)rat_bits(value) : MAX_EXPANDED_EXPONENT;
    return rat_cmp(exponent, RAT(most)) <= 0 ? term_power(s, base, (uint32_t)exponent->num) : NONE;
}

term term_exponential(term_store *s, term base, term exponent)
{
    const rat *value = term_constant(s, base);
    if (value && rat_is_one(value))
        return base;
    if (value && rat_is_zero(value))
        return term_ite(s, term_eq_zero(s, exponent), term_int(s, 1), base);
    bool is_negative = value && rat_sign(value) < 0;
    base = is_negative ? term_neg(s, base) : base;
    term size = is_negative && rat_is_unit(value) ? base : NONE;
    if (size == NONE && term_constant(s, exponent))
        size = of_constant_exponent(s, base, term_constant(s, exponent));
    if (size == NONE)
        size = term_intern(s, KIND_POWER, SORT_INT, NONE, (term[]){base, exponent}, 2, NULL);
    if (!is_negative)
        return size;
    term is_even = term_eq_zero(s, term_low_bits(s, exponent, 1));
    return term_ite(s, is_even, size, term_neg(s, size));
}
