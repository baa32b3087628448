/* The and, or and exclusive or of the lowest bits of two integers, in two's complement. */
#include "check.h"

/* A constant with up to so many runs of equal bits only cuts the other operand into slices. */
enum { MAX_RUNS = 5 };

int make_low_bits(int a, int bits)
{
    return make_division(MOD, a, make_power_of_two(bits, 0));
}

int make_shift_left(int a, int bits)
{
    return make_product(make_power_of_two(bits, 0), a);
}

int make_shift_right(int a, int bits)
{
    return make_division(DIV, a, make_power_of_two(bits, 0));
}

/* The operation on the lowest bits of `a` and on as many that are all 1, or all 0. */
static int apply_run(role r, int a, bool ones, int bits)
{
    if (r != BIT_XOR && ones == (r == BIT_OR))
        return ones ? make_power_of_two(bits, -1) : make_integer(0);
    int slice = make_low_bits(a, bits);
    return r == BIT_XOR && ones ? make_sum(make_power_of_two(bits, -1), -1, slice) : slice;
}

static int apply_mask(role r, int a, const mpz_t mask, int bits)
{
    int sum = make_integer(0);
    for (int low = 0, high = 1; high <= bits; high++) {
        int bit = mpz_tstbit(mask, (mp_bitcnt_t)low);
        if (high < bits && mpz_tstbit(mask, (mp_bitcnt_t)high) == bit)
            continue;
        sum = make_sum(
            sum, 1, make_shift_left(apply_run(r, make_shift_right(a, low), bit, high - low), low));
        low = high;
    }
    return sum;
}

static bool has_few_runs(const mpz_t mask, int bits)
{
    int runs = 1;
    for (mp_bitcnt_t i = 1; i < (mp_bitcnt_t)bits; i++)
        runs += mpz_tstbit(mask, i) != mpz_tstbit(mask, i - 1);
    return runs <= MAX_RUNS;
}

int make_bitwise_call(role r, int a, int b, int bits)
{
    return make_theory_call(r, sort_of_words(bits), (int[]){a < b ? a : b, a < b ? b : a});
}

int make_bitwise(role r, int a, int b, int bits)
{
    if (!bits || a == b)
        return r == BIT_XOR ? make_integer(0) : make_low_bits(a, bits);
    mpq_t first, second;
    mpq_inits(first, second, NULL);
    bool is_first = is_constant(first, a), is_second = is_constant(second, b);
    mpz_srcptr mask = mpq_numref(is_first ? first : second);
    int result = (is_first && is_second) || ((is_first || is_second) && has_few_runs(mask, bits))
                     ? apply_mask(r, is_first ? b : a, mask, bits)
                     : make_bitwise_call(r, a, b, bits);
    mpq_clears(first, second, NULL);
    return result;
}
