/* Constructors of the operations on bits. */
#include "term/build.h"

/* A constant with up to so many runs of equal bits only cuts the other operand into slices. */
enum { MAX_RUNS = 5 };

term term_two_to(term_store *s, uint32_t bits, int64_t offset)
{
    rat value = {0};
    rat_two_to(&value, bits, offset);
    term t = term_number(s, &value);
    rat_clear(&value);
    return t;
}

term term_low_bits(term_store *s, term a, uint32_t bits)
{
    return term_mod(s, a, term_two_to(s, bits, 0));
}

term term_shift_left(term_store *s, term a, uint32_t bits)
{
    return term_mul(s, term_two_to(s, bits, 0), a);
}

term term_shift_right(term_store *s, term a, uint32_t bits)
{
    return term_div(s, a, term_two_to(s, bits, 0));
}

static uint32_t count_runs(const rat *mask, uint32_t bits)
{
    uint32_t runs = 1;
    for (uint32_t i = 1; i < bits; i++)
        runs += rat_bit(mask, i) != rat_bit(mask, i - 1);
    return runs;
}

/* The operation on the lowest bits of `a` and on as many that are all 1, or all 0. */
static term apply_run(term_store *s, term_kind kind, term a, bool ones, uint32_t bits)
{
    if (kind == KIND_BIT_AND && !ones)
        return term_int(s, 0);
    if (kind == KIND_BIT_OR && ones)
        return term_two_to(s, bits, -1);
    term slice = term_low_bits(s, a, bits);
    return kind == KIND_BIT_XOR && ones ? term_sub(s, term_two_to(s, bits, -1), slice) : slice;
}

static term apply_mask(term_store *s, term_kind kind, term a, const rat *mask, uint32_t bits)
{
    term sum = term_int(s, 0);
    for (uint32_t low = 0, high = 1; high <= bits; high++) {
        if (high < bits && rat_bit(mask, high) == rat_bit(mask, low))
            continue;
        term run = apply_run(s, kind, term_shift_right(s, a, low), rat_bit(mask, low), high - low);
        sum = term_add(s, sum, term_shift_left(s, run, low));
        low = high;
    }
    return sum;
}

term term_bitwise(term_store *s, term_kind kind, term a, term b, uint32_t bits)
{
    if (term_constant(s, a))
        SWAP(a, b);
    const rat *mask = term_constant(s, b);
    s->work += bits / 8;
    if (!bits || (a == b && kind == KIND_BIT_XOR))
        return term_int(s, 0);
    if (a == b)
        return term_low_bits(s, a, bits);
    if (mask && term_constant(s, a)) {
        rat value = {0};
        rat_bitwise(&value, kind_bit_operation(kind), term_constant(s, a), mask, bits);
        term folded = term_number(s, &value);
        rat_clear(&value);
        return folded;
    }
    if (mask && count_runs(mask, bits) <= MAX_RUNS)
        return apply_mask(s, kind, a, mask, bits);
    term args[] = {MIN(a, b), MAX(a, b), term_int(s, bits)};
    return term_intern(s, kind, SORT_INT, NONE, args, LENGTH(args), NULL);
}

static term of_low_bits(term_store *s, term_kind kind, term a, term b, uint32_t bits)
{
    a = term_low_bits(s, a, bits);
    return term_bitwise(s, kind, a, term_low_bits(s, b, bits), bits);
}

term term_bitwise_and(term_store *s, term a, term b, uint32_t bits)
{
    return of_low_bits(s, KIND_BIT_AND, a, b, bits);
}

term term_bitwise_or(term_store *s, term a, term b, uint32_t bits)
{
    return of_low_bits(s, KIND_BIT_OR, a, b, bits);
}

term term_bitwise_xor(term_store *s, term a, term b, uint32_t bits)
{
    return of_low_bits(s, KIND_BIT_XOR, a, b, bits);
}
