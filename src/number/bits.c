#include "number/bits.h"

static void init_from(mpz_t z, const rat *a)
{
    if (rat_is_big(a))
        mpz_init_set(z, mpq_numref(a->big));
    else
        mpz_init_set_si(z, a->num);
}

static void move_to(rat *r, mpz_t z)
{
    rat_set_integer(r, z);
    mpz_clear(z);
}

void rat_two_to(rat *r, uint32_t bits, int64_t offset)
{
    rat_shift(r, RAT(1), bits);
    rat_add(r, r, RAT(offset));
}

uint32_t rat_log_two(const rat *a)
{
    bool is_power = rat_is_int(a) && rat_sign(a) > 0 && rat_count_ones(a) == 1;
    return is_power ? (uint32_t)rat_bits(a) - 1 : NONE;
}

uint64_t rat_count_ones(const rat *a)
{
    if (!rat_is_big(a))
        return (uint64_t)__builtin_popcountll((uint64_t)llabs(a->num));
    mpz_srcptr z = mpq_numref(a->big);
    return mpn_popcount(mpz_limbs_read(z), (mp_size_t)mpz_size(z));
}

void rat_wrap(rat *r, const rat *a, uint32_t bits)
{
    mpz_t z;
    init_from(z, a);
    mpz_fdiv_r_2exp(z, z, bits);
    move_to(r, z);
}

void rat_wrap_signed(rat *r, const rat *a, uint32_t bits)
{
    mpz_t z;
    init_from(z, a);
    (mpz_tstbit(z, bits - 1) ? mpz_cdiv_r_2exp : mpz_fdiv_r_2exp)(z, z, bits);
    move_to(r, z);
}

void rat_shift(rat *r, const rat *a, int64_t shift)
{
    mpz_t z;
    init_from(z, a);
    if (shift < 0)
        mpz_fdiv_q_2exp(z, z, (mp_bitcnt_t)-shift);
    else
        mpz_mul_2exp(z, z, (mp_bitcnt_t)shift);
    move_to(r, z);
}

void rat_bitwise(rat *r, bit_operation op, const rat *a, const rat *b, uint32_t bits)
{
    mpz_t x, y;
    init_from(x, a);
    init_from(y, b);
    if (op == BITS_XOR)
        mpz_xor(x, x, y);
    else
        (op == BITS_AND ? mpz_and : mpz_ior)(x, x, y);
    mpz_fdiv_r_2exp(x, x, bits);
    move_to(r, x);
    mpz_clear(y);
}
