#include "engine/blast/divider.h"

static wire sign_of(const word *w)
{
    return word_bit(w, w->bits.size);
}

/* So many bits of w, or of -w - 1 where `flips`; plus `carry`. */
static word flip(circuit *c, const word *w, uint32_t width, wire flips, wire carry)
{
    word result = {0};
    for (uint32_t i = 0; i < width; i++) {
        wire bit = circuit_xor(c, word_bit(w, i), flips);
        vec_push(&result.bits, circuit_xor(c, bit, carry));
        carry = circuit_and(c, bit, carry);
    }
    return result;
}

/* Takes `b` from `rest` if it fits, and returns whether it does. */
static wire subtract_if_fits(circuit *c, word *rest, const word *b)
{
    wire_vec difference = {0};
    wire fits = WIRE_TRUE;
    for (uint32_t i = 0; i < MAX(rest->bits.size, b->bits.size); i++) {
        if (i < MIN(rest->bits.size, b->bits.size))
            vec_push(&difference, circuit_parity(c, word_bit(rest, i), -word_bit(b, i), fits));
        fits = circuit_majority(c, word_bit(rest, i), -word_bit(b, i), fits);
    }
    rest->bits.size = difference.size;
    for (uint32_t i = 0; i < difference.size; i++)
        rest->bits.data[i] = circuit_ite(c, fits, difference.data[i], rest->bits.data[i]);
    vec_clear(&difference);
    return fits;
}

/* Of words without signs. */
static void divide(word *quotient, word *rest, circuit *c, const word *a, const word *b)
{
    vec_fill(&quotient->bits, a->bits.size, 0xff);
    for (uint32_t i = a->bits.size; i-- && !circuit_is_full(c);) {
        vec_insert(&rest->bits, 0, a->bits.data[i]);
        quotient->bits.data[i] = subtract_if_fits(c, rest, b);
    }
}

/* For a negative dividend, the remainder is the divisor less 1 less that of -a - 1. */
static word mirror_remainder(circuit *c, const word *rest, const word *b, wire is_negative,
                             const interval *range)
{
    tally sum = {0};
    word flipped = flip(c, rest, rest->bits.size, is_negative, WIRE_FALSE), added = {0};
    vec_push(&flipped.bits, is_negative);
    flipped.is_signed = true;
    VEC_EACH (bit, &b->bits)
        vec_push(&added.bits, circuit_and(c, *bit, is_negative));
    tally_add(&sum, RAT(1), &flipped);
    tally_add(&sum, RAT(1), &added);
    vec_clear(&flipped.bits);
    vec_clear(&added.bits);
    return tally_word(c, &sum, range);
}

word word_divide(circuit *c, bool is_quotient, const word *a, const word *b, const interval *range)
{
    word dividend = flip(c, a, a->bits.size, sign_of(a), WIRE_FALSE);
    word divisor = flip(c, b, b->bits.size, sign_of(b), sign_of(b));
    word quotient = {0}, rest = {0}, result = {0};
    divide(&quotient, &rest, c, &dividend, &divisor);
    if (is_quotient) {
        word exact = flip(c, &quotient, quotient.bits.size + 2,
                          circuit_xor(c, sign_of(a), sign_of(b)), sign_of(b));
        exact.is_signed = true;
        result = word_slice(&exact, 0, range);
        vec_clear(&exact.bits);
    } else {
        result = mirror_remainder(c, &rest, &divisor, sign_of(a), range);
    }
    wire is_defined = WIRE_FALSE;
    VEC_EACH (bit, &b->bits)
        is_defined = circuit_or(c, is_defined, *bit);
    VEC_EACH (bit, &result.bits)
        *bit = circuit_and(c, *bit, is_defined);
    word *spent[] = {&dividend, &divisor, &quotient, &rest};
    for (uint32_t i = 0; i < LENGTH(spent); i++)
        vec_clear(&spent[i]->bits);
    return result;
}
