#include "program/floats.h"

#include <math.h>

static uint64_t low_bits(const rat *value)
{
    if (rat_is_small_int(value))
        return (uint64_t)value->num;
    uint64_t bits = 0;
    for (uint32_t i = 0; i < 64; i++)
        bits |= (uint64_t)rat_bit(value, i) << i;
    return bits;
}

double float_from_bits(const rat *bits, uint32_t width)
{
    uint64_t wide = low_bits(bits);
    uint32_t narrow = (uint32_t)wide;
    double as_double = 0;
    float as_float = 0;
    memcpy(&as_double, &wide, sizeof wide);
    memcpy(&as_float, &narrow, sizeof narrow);
    return width == 64 ? as_double : as_float;
}

/* A sum, product or quotient of floats is the same when it is rounded to a double first. */
void float_to_bits(rat *out, double value, uint32_t width)
{
    uint64_t wide = 0;
    uint32_t narrow = 0;
    memcpy(&wide, &value, sizeof wide);
    if (width == 32) {
        memcpy(&narrow, &(float){(float)value}, sizeof narrow);
        wide = narrow;
    }
    rat_set(out, RAT((int64_t)(wide & UINT32_MAX)));
    rat_addmul(out, RAT((int64_t)(wide >> 32)), RAT((int64_t)1 << 32));
}

bool float_from_integer(rat *out, const rat *value, uint32_t width)
{
    rat size = {0};
    rat_abs(&size, value);
    bool fits = rat_bits(&size) <= 64;
    double rounded = width == 64 ? (double)low_bits(&size) : (double)(float)low_bits(&size);
    float_to_bits(out, rat_sign(value) < 0 ? -rounded : rounded, width);
    rat_clear(&size);
    return fits;
}

void float_truncate(rat *out, double value)
{
    enum { MANTISSA = 53, BEYOND = 2000 };
    int exponent = BEYOND;
    double fraction = isfinite(value) ? frexp(trunc(value), &exponent) : 0.5;
    int kept = MIN(exponent, MANTISSA);
    rat_pow(out, RAT(2), (uint32_t)(exponent - kept));
    rat_mul(out, out, RAT((int64_t)ldexp(fraction, kept)));
}
