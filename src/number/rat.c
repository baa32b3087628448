#include "number/rat.h"

#include "base/hash.h"

#include <math.h>

_Static_assert(GMP_LIMB_BITS == 64, "a small value must fit one limb");

__extension__ typedef __int128 wide;

enum { STACK_LIMBS = 64 };

/* Room for a read-only GMP view of a small value, which saves an allocation. */
typedef struct view {
    mpq_t value;
    mp_limb_t limbs[2];
} view;

static inline int64_t den_of(const rat *a)
{
    return a->den_less_one + 1;
}

static inline uint64_t magnitude(int64_t n)
{
    return (uint64_t)(n < 0 ? -n : n);
}

static inline bool both_small(const rat *a, const rat *b)
{
    return (a->den_less_one | b->den_less_one) >= 0;
}

static inline bool is_one(mpz_srcptr z)
{
    return z->_mp_size == 1 && z->_mp_d[0] == 1;
}

static inline bool is_whole(mpq_srcptr q)
{
    return is_one(mpq_denref(q));
}

static inline mpq_srcptr view_of(view *v, const rat *a)
{
    if (rat_is_big(a))
        return a->big;
    v->limbs[0] = magnitude(a->num);
    v->limbs[1] = (mp_limb_t)den_of(a);
    *mpq_numref(v->value) = (__mpz_struct){._mp_size = rat_sign(a), ._mp_d = &v->limbs[0]};
    *mpq_denref(v->value) = (__mpz_struct){._mp_size = 1, ._mp_d = &v->limbs[1]};
    return v->value;
}

void rat_free_big(rat *r)
{
    mpq_clear(r->big);
    memory_free(r->big);
}

/* Gives `r` GMP storage to write a result into. A small value is lost, so views come first. */
static mpq_ptr make_big(rat *r)
{
    if (!rat_is_big(r)) {
        r->big = memory_alloc(sizeof(mpq_t));
        mpq_init(r->big);
        r->den_less_one = -1;
    }
    return r->big;
}

static inline void set_small(rat *r, int64_t num, int64_t den)
{
    if (rat_is_big(r))
        rat_free_big(r);
    *r = (rat){.num = num, .den_less_one = den - 1};
}

static inline bool fits(mpz_srcptr z)
{
    return !z->_mp_size || (mpz_size(z) == 1 && z->_mp_d[0] <= INT64_MAX);
}

static inline void shrink(rat *r)
{
    if (fits(mpq_numref(r->big)) && fits(mpq_denref(r->big)))
        set_small(r, mpz_get_si(mpq_numref(r->big)), mpz_get_si(mpq_denref(r->big)));
}

/* Ends an operation that wrote only the numerator. */
static inline void shrink_integer(rat *r)
{
    if (!is_whole(r->big))
        mpz_set_ui(mpq_denref(r->big), 1);
    shrink(r);
}

static inline bool try_wide(rat *r, wide num, wide den)
{
    if (num > INT64_MAX || num < -INT64_MAX || den > INT64_MAX)
        return false;
    set_small(r, (int64_t)num, num ? (int64_t)den : 1);
    return true;
}

static inline int64_t gcd_small(uint64_t a, uint64_t b)
{
    if (a < b)
        SWAP(a, b);
    if (b <= 1)
        return b ? 1 : (int64_t)a;
    /* One division first: the binary method is slow on operands of very different lengths. */
    a %= b;
    if (!a)
        return (int64_t)b;
    int shift = __builtin_ctzll(a | b);
    a >>= __builtin_ctzll(a);
    do {
        b >>= __builtin_ctzll(b);
        uint64_t least = MIN(a, b);
        b = MAX(a, b) - least;
        a = least;
    } while (b);
    return (int64_t)(a << shift);
}

void rat_set_big(rat *r, const rat *a)
{
    if (!rat_is_big(a))
        set_small(r, a->num, den_of(a));
    else if (r != a)
        mpq_set(make_big(r), a->big);
}

static bool add_small(rat *r, int64_t an, int64_t ad, int64_t bn, int64_t bd)
{
    int64_t g = ad == bd ? ad : gcd_small((uint64_t)ad, (uint64_t)bd);
    if (g == 1)
        return try_wide(r, (wide)an * bd + (wide)bn * ad, (wide)ad * bd);
    wide num = (wide)an * (bd / g) + (wide)bn * (ad / g);
    if (num > INT64_MAX || num < -INT64_MAX)
        return false;
    int64_t common = gcd_small(magnitude((int64_t)num), (uint64_t)g);
    return try_wide(r, (int64_t)num / common, (wide)(ad / g) * (bd / common));
}

void rat_add_general(rat *r, const rat *a, const rat *b, bool subtract)
{
    if (both_small(a, b) && add_small(r, a->num, den_of(a), subtract ? -b->num : b->num, den_of(b)))
        return;
    view va, vb;
    mpq_srcptr x = view_of(&va, a), y = view_of(&vb, b);
    if (is_whole(x) && is_whole(y)) {
        (subtract ? mpz_sub : mpz_add)(mpq_numref(make_big(r)), mpq_numref(x), mpq_numref(y));
        shrink_integer(r);
    } else {
        (subtract ? mpq_sub : mpq_add)(make_big(r), x, y);
        shrink(r);
    }
}

static bool mul_small(rat *r, int64_t an, int64_t ad, int64_t bn, int64_t bd)
{
    int64_t g = gcd_small(magnitude(an), (uint64_t)bd), h = gcd_small(magnitude(bn), (uint64_t)ad);
    if (g > 1) {
        an /= g;
        bd /= g;
    }
    if (h > 1) {
        bn /= h;
        ad /= h;
    }
    return try_wide(r, (wide)an * bn, (wide)ad * bd);
}

void rat_mul_general(rat *r, const rat *a, const rat *b)
{
    if (both_small(a, b) && mul_small(r, a->num, den_of(a), b->num, den_of(b)))
        return;
    if (rat_is_one(a) || rat_is_one(b)) {
        rat_set(r, rat_is_one(a) ? b : a);
        return;
    }
    view va, vb;
    mpq_srcptr x = view_of(&va, a), y = view_of(&vb, b);
    if (is_whole(x) && is_whole(y)) {
        mpz_mul(mpq_numref(make_big(r)), mpq_numref(x), mpq_numref(y));
        shrink_integer(r);
    } else {
        mpq_mul(make_big(r), x, y);
        shrink(r);
    }
}

/* Sets `product`, whose limbs are on the stack, unless they might not suffice. */
static bool multiply_on_stack(mpq_ptr product, mp_limb_t (*limbs)[STACK_LIMBS], mpq_srcptr x,
                              mpq_srcptr y)
{
    if (mpz_size(mpq_numref(x)) + mpz_size(mpq_numref(y)) >= STACK_LIMBS ||
        mpz_size(mpq_denref(x)) + mpz_size(mpq_denref(y)) >= STACK_LIMBS)
        return false;
    *mpq_numref(product) = (__mpz_struct){._mp_alloc = STACK_LIMBS, ._mp_d = limbs[0]};
    *mpq_denref(product) = (__mpz_struct){._mp_alloc = STACK_LIMBS, ._mp_d = limbs[1]};
    mpq_mul(product, x, y);
    return true;
}

/* r += a * b, where one of the three is big. Returns false if that takes a temporary. */
static bool addmul_big(rat *r, const rat *a, const rat *b)
{
    view va, vb, vr;
    mpq_srcptr x = view_of(&va, a), y = view_of(&vb, b), old = view_of(&vr, r);
    if (is_whole(x) && is_whole(y) && is_whole(old)) {
        if (!rat_is_big(r))
            mpz_set(mpq_numref(make_big(r)), mpq_numref(old));
        mpz_addmul(mpq_numref(r->big), mpq_numref(x), mpq_numref(y));
    } else {
        mpq_t product;
        mp_limb_t limbs[2][STACK_LIMBS];
        if (!multiply_on_stack(product, limbs, x, y))
            return false;
        mpq_add(make_big(r), old, product);
    }
    shrink(r);
    return true;
}

void rat_addmul_general(rat *r, const rat *a, const rat *b)
{
    if (rat_is_zero(a) || rat_is_zero(b))
        return;
    if (rat_is_zero(r)) {
        rat_mul_general(r, a, b);
    } else if (rat_is_unit(a) || rat_is_unit(b)) {
        const rat *unit = rat_is_unit(a) ? a : b;
        rat_add_general(r, r, unit == a ? b : a, unit->num < 0);
    } else if ((both_small(a, b) && !rat_is_big(r)) || !addmul_big(r, a, b)) {
        rat product = {0};
        rat_mul(&product, a, b);
        rat_add(r, r, &product);
        rat_clear(&product);
    }
}

void rat_div(rat *r, const rat *a, const rat *b)
{
    ASSERT(!rat_is_zero(b));
    if (both_small(a, b) && mul_small(r, a->num, den_of(a), b->num < 0 ? -den_of(b) : den_of(b),
                                      (int64_t)magnitude(b->num)))
        return;
    view va, vb;
    mpq_srcptr x = view_of(&va, a), y = view_of(&vb, b);
    mpq_div(make_big(r), x, y);
    shrink(r);
}

typedef void integer_operation(mpz_ptr, mpz_srcptr, mpz_srcptr);

static void on_numerators(rat *r, integer_operation *operation, const rat *a, const rat *b)
{
    view va, vb;
    mpq_srcptr x = view_of(&va, a), y = view_of(&vb, b);
    operation(mpq_numref(make_big(r)), mpq_numref(x), mpq_numref(y));
    shrink_integer(r);
}

void rat_div_exact(rat *r, const rat *a, const rat *b)
{
    ASSERT(rat_is_int(a) && rat_is_int(b) && !rat_is_zero(b));
    ASSERT(!both_small(a, b) || a->num % b->num == 0);
    if (rat_is_one(b))
        rat_set(r, a);
    else if (both_small(a, b))
        set_small(r, a->num / b->num, 1);
    else
        on_numerators(r, mpz_divexact, a, b);
}

void rat_euclid_div(rat *r, const rat *a, const rat *b)
{
    bool up = rat_sign(b) < 0;
    rat_div(r, a, b);
    (up ? rat_ceil : rat_floor)(r, r);
}

void rat_euclid_mod(rat *r, const rat *a, const rat *b)
{
    rat multiple = {0};
    rat_euclid_div(&multiple, a, b);
    rat_mul(&multiple, &multiple, b);
    rat_sub(r, a, &multiple);
    rat_clear(&multiple);
}

void rat_pow(rat *r, const rat *a, uint32_t exponent)
{
    if (rat_bits(a) * exponent > GMP_LIMB_BITS) {
        view v;
        mpq_srcptr x = view_of(&v, a);
        mpz_pow_ui(mpq_numref(make_big(r)), mpq_numref(x), exponent);
        mpz_pow_ui(mpq_denref(r->big), mpq_denref(x), exponent);
        shrink(r);
        return;
    }
    rat base = rat_copy(a);
    set_small(r, 1, 1);
    for (; exponent; exponent >>= 1) {
        if (exponent & 1)
            rat_mul(r, r, &base);
        if (exponent > 1)
            rat_mul(&base, &base, &base);
    }
    rat_clear(&base);
}

void rat_floor(rat *r, const rat *a)
{
    if (rat_is_big(a)) {
        mpq_srcptr x = a->big;
        mpz_fdiv_q(mpq_numref(make_big(r)), mpq_numref(x), mpq_denref(x));
        shrink_integer(r);
    } else if (a->den_less_one) {
        set_small(r, a->num / den_of(a) - (a->num < 0), 1);
    } else {
        rat_set(r, a);
    }
}

void rat_ceil(rat *r, const rat *a)
{
    bool whole = rat_is_int(a);
    rat_floor(r, a);
    rat_add(r, r, RAT(!whole));
}

void rat_round(rat *r, const rat *a)
{
    rat_add(r, a, &(rat){.num = 1, .den_less_one = 1});
    rat_floor(r, r);
}

void rat_fraction(rat *r, const rat *a)
{
    rat_euclid_mod(r, a, RAT(1));
}

void rat_round_double(rat *r, double x)
{
    if (fabs(x) < 0x1p63)
        set_small(r, llround(x), 1);
    else if (isfinite(x))
        mpq_set_d(make_big(r), x);
    else
        rat_clear(r);
}

void rat_set_integer(rat *r, mpz_srcptr z)
{
    if (fits(z)) {
        set_small(r, mpz_get_si(z), 1);
    } else {
        mpz_set(mpq_numref(make_big(r)), z);
        shrink_integer(r);
    }
}

void rat_numerator(rat *r, const rat *a)
{
    view va;
    rat_set_integer(r, mpq_numref(view_of(&va, a)));
}

void rat_denominator(rat *r, const rat *a)
{
    view va;
    rat_set_integer(r, mpq_denref(view_of(&va, a)));
}

void rat_gcd(rat *r, const rat *a, const rat *b)
{
    if (both_small(a, b)) {
        int64_t common = gcd_small((uint64_t)den_of(a), (uint64_t)den_of(b));
        wide den = (wide)(common == 1 ? den_of(a) : den_of(a) / common) * den_of(b);
        if (try_wide(r, gcd_small(magnitude(a->num), magnitude(b->num)), den))
            return;
    }
    view va, vb;
    mpq_srcptr x = view_of(&va, a), y = view_of(&vb, b);
    mpq_ptr result = make_big(r);
    mpz_gcd(mpq_numref(result), mpq_numref(x), mpq_numref(y));
    mpz_lcm(mpq_denref(result), mpq_denref(x), mpq_denref(y));
    shrink(r);
}

static void invert(mpz_ptr r, mpz_srcptr a, mpz_srcptr m)
{
    mpz_invert(r, a, m);
}

void rat_invert_mod(rat *r, const rat *a, const rat *m)
{
    on_numerators(r, invert, a, m);
}

int rat_cmp_general(const rat *a, const rat *b)
{
    if (both_small(a, b)) {
        wide x = (wide)a->num * den_of(b), y = (wide)b->num * den_of(a);
        return (x > y) - (x < y);
    }
    view va, vb;
    int order = mpq_cmp(view_of(&va, a), view_of(&vb, b));
    return (order > 0) - (order < 0);
}

int rat_cmp_abs(const rat *a, const rat *b)
{
    rat x = {0}, y = {0};
    rat_abs(&x, a);
    rat_abs(&y, b);
    int order = rat_cmp(&x, &y);
    rat_clear(&x);
    rat_clear(&y);
    return order;
}

uint64_t rat_bits(const rat *a)
{
    if (rat_is_big(a))
        return MAX(mpz_sizeinbase(mpq_numref(a->big), 2), mpz_sizeinbase(mpq_denref(a->big), 2));
    return a->num ? (uint64_t)(64 - __builtin_clzll(magnitude(a->num) | (uint64_t)den_of(a))) : 0;
}

bool rat_bit(const rat *a, uint32_t position)
{
    if (rat_is_big(a))
        return mpz_tstbit(mpq_numref(a->big), position);
    return (uint64_t)a->num >> MIN(position, 63) & 1;
}

uint64_t rat_hash(const rat *a)
{
    if (!rat_is_big(a))
        return hash_mix((uint64_t)a->num, (uint64_t)a->den_less_one << 32);
    const unsigned long prime = 2305843009213693951U;
    return hash_mix(mpz_fdiv_ui(mpq_numref(a->big), prime), mpz_fdiv_ui(mpq_denref(a->big), prime)
                                                                << 1);
}

void rat_parse(rat *r, const char *digits)
{
    size_t length = strlen(digits), whole = strcspn(digits, ".");
    if (whole == length && length <= 18) {
        set_small(r, strtoll(digits, NULL, 10), 1);
        return;
    }
    size_t decimals = whole == length ? 0 : length - whole - 1;
    char *joined = memory_string(digits, length);
    if (whole < length)
        memmove(joined + whole, joined + whole + 1, decimals + 1);
    mpq_ptr q = make_big(r);
    mpz_set_str(mpq_numref(q), joined, 10);
    mpz_ui_pow_ui(mpq_denref(q), 10, decimals);
    mpq_canonicalize(q);
    shrink(r);
    memory_free(joined);
}

void rat_print(text *out, const rat *a)
{
    view va;
    vec_reserve(out, out->size + 2 * (rat_bits(a) / 3 + 4));
    mpq_get_str(out->data + out->size, 10, view_of(&va, a));
    out->size += (uint32_t)strlen(out->data + out->size);
}

void rat_vec_clear(rat_vec *v)
{
    VEC_EACH (item, v)
        rat_clear(item);
    vec_clear(v);
}
