#include "support.h"

#include "number/delta.h"
#include "number/interval.h"

#include <math.h>

enum { TRIALS = 20000 };

static void to_gmp(mpq_t out, const rat *a)
{
    text digits = {0};
    rat_print(&digits, a);
    cr_assert(!mpq_set_str(out, text_string(&digits), 10));
    vec_clear(&digits);
}

/* Also that it is in lowest terms, and small if it can be. */
static bool agrees(const rat *a, const mpq_t expected)
{
    mpq_t got;
    mpq_init(got);
    to_gmp(got, a);
    bool same = mpq_equal(got, expected) && rat_is_big(a) == (rat_bits(a) > 63);
    mpq_clear(got);
    return same;
}

Test(number, any_double_is_rounded)
{
    static const double cases[][2] = {
        {2.5, 3},         {-2.5, -3},         {0.4, 0},      {0x1p63 - 1024, 0x1p63 - 1024},
        {0x1p63, 0x1p63}, {-0x1p63, -0x1p63}, {NAN, 0},      {-1e300, -1e300},
        {7, 7},           {INFINITY, 0},      {-INFINITY, 0}};
    rat got = {0};
    mpq_t expected;
    mpq_init(expected);
    for (size_t i = 0; i < LENGTH(cases); i++) {
        rat_round_double(&got, cases[i][0]);
        mpq_set_d(expected, cases[i][1]);
        cr_assert(agrees(&got, expected), "case %zu", i);
    }
    mpq_clear(expected);
    rat_clear(&got);
}

Test(number, rationals_agree_with_gmp)
{
    static const struct {
        void (*ours)(rat *, const rat *, const rat *);
        void (*theirs)(mpq_ptr, mpq_srcptr, mpq_srcptr);
    } operations[] = {
        {rat_add, mpq_add}, {rat_sub, mpq_sub}, {rat_mul, mpq_mul}, {rat_div, mpq_div}};
    env e;
    env_init(&e);
    mpq_t x, y, z;
    mpq_inits(x, y, z, NULL);
    for (int trial = 0; trial < TRIALS; trial++) {
        rat v[] = {random_rat(&e, trial % 2), random_rat(&e, trial % 2), random_rat(&e, trial % 2)};
        to_gmp(x, &v[0]);
        to_gmp(y, &v[1]);
        int order = mpq_cmp(x, y);
        cr_assert(rat_cmp(&v[0], &v[1]) == (order > 0) - (order < 0) &&
                  rat_equal(&v[0], &v[1]) == !order);
        uint32_t which = env_random(&e, rat_is_zero(&v[1]) ? 3 : 4);
        rat *out = &v[env_random(&e, 3)];
        operations[which].ours(out, &v[0], &v[1]);
        operations[which].theirs(z, x, y);
        cr_assert(agrees(out, z), "operation %u in trial %d", which, trial);

        to_gmp(x, &v[0]);
        to_gmp(y, &v[1]);
        to_gmp(z, out);
        mpq_mul(x, x, y);
        mpq_add(z, z, x);
        rat_addmul(out, &v[0], &v[1]);
        cr_assert(agrees(out, z), "addmul in trial %d", trial);
        for (int i = 0; i < 3; i++)
            rat_clear(&v[i]);
    }
    mpq_clears(x, y, z, NULL);
}

Test(number, division_and_gcd_obey_their_laws)
{
    env e;
    env_init(&e);
    for (int trial = 0; trial < TRIALS; trial++) {
        rat a = random_rat(&e, trial % 2), b = random_rat(&e, trial % 2), q = {0}, r = {0};
        if (rat_is_zero(&b))
            b = RAT_INT(1);
        rat_euclid_div(&q, &a, &b);
        rat_euclid_mod(&r, &a, &b);
        cr_assert(rat_is_int(&q) && rat_sign(&r) >= 0 && rat_cmp_abs(&r, &b) < 0);
        rat_addmul(&r, &q, &b);
        cr_assert(rat_equal(&r, &a) && rat_hash(&r) == rat_hash(&a));

        rat_gcd(&r, &a, &b);
        rat_div(&a, &a, &r);
        rat_div(&b, &b, &r);
        rat_gcd(&r, &a, &b);
        cr_assert(rat_is_int(&a) && rat_is_int(&b) && rat_is_one(&r));
        rat *all[] = {&a, &b, &q, &r};
        for (uint32_t i = 0; i < LENGTH(all); i++)
            rat_clear(all[i]);
    }
}

Test(number, a_power_is_a_repeated_product)
{
    env e;
    env_init(&e);
    for (uint32_t trial = 0; trial < 2000; trial++) {
        rat base = random_rat(&e, trial % 2), product = RAT_INT(1), apart = {0};
        uint32_t exponent = env_random(&e, 70);
        for (uint32_t i = 0; i < exponent; i++)
            rat_mul(&product, &product, &base);
        rat_pow(&apart, &base, exponent);
        rat_pow(&base, &base, exponent);
        cr_assert(rat_equal(&apart, &product) && rat_equal(&base, &product));
        rat_clear(&base);
        rat_clear(&product);
        rat_clear(&apart);
    }
}

Test(number, decimals_are_read_exactly)
{
    static const char *const cases[][2] = {{"0", "0"},
                                           {"0.250", "1/4"},
                                           {"12.0", "12"},
                                           {"9223372036854775808", "9223372036854775808"},
                                           {"0.00000000000000000001", "1/100000000000000000000"}};
    for (uint32_t i = 0; i < LENGTH(cases); i++) {
        rat value = {0};
        text printed = {0};
        rat_parse(&value, cases[i][0]);
        rat_print(&printed, &value);
        cr_expect(!strcmp(text_string(&printed), cases[i][1]), "%s", cases[i][0]);
        rat_clear(&value);
        vec_clear(&printed);
    }
}

Test(number, rounding_a_delta_gives_the_nearest_integer_on_its_side)
{
    env e;
    env_init(&e);
    for (int trial = 0; trial < TRIALS; trial++) {
        delta a = {random_rat(&e, trial % 2), RAT_INT(random_between(&e, -1, 1))}, rounded = {0};
        int step = env_random(&e, 2) ? 1 : -1;
        delta_round(&rounded, &a, step > 0);
        cr_assert(delta_is_int(&rounded) && step * delta_cmp(&rounded, &a) >= 0);
        rat_sub(&rounded.real, &rounded.real, RAT(step));
        cr_assert(step * delta_cmp(&rounded, &a) < 0);
        delta_clear(&a);
        delta_clear(&rounded);
    }
}

static interval random_interval_around(env *e, const rat *point)
{
    interval around = {0};
    for (side s = LOWER; s <= UPPER; s++)
        if (env_random(e, 4))
            interval_tighten(&around, s,
                             RAT(point->num + (s == UPPER ? 1 : -1) * random_between(e, 0, 4)));
    return around;
}

Test(number, intervals_enclose_their_points)
{
    env e;
    env_init(&e);
    int bounded = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        rat x = RAT_INT(random_between(&e, -4, 4)), y = RAT_INT(random_between(&e, -4, 4)), z = {0};
        interval a = random_interval_around(&e, &x), b = random_interval_around(&e, &y), c = {0};
        interval_mul(&c, &a, &b);
        rat_mul(&z, &x, &y);
        cr_assert(interval_contains(&c, &z));
        bounded += interval_is_bounded(&c);
        uint32_t exponent = 1 + env_random(&e, 5);
        interval_pow(&c, &a, exponent);
        rat_pow(&z, &x, exponent);
        cr_assert(interval_contains(&c, &z) && (exponent % 2 || interval_sign(&c, LOWER) >= 0));
        interval_addmul(&c, &x, &b);
        rat_addmul(&z, &x, &y);
        cr_assert(interval_contains(&c, &z));
    }
    cr_assert(bounded > TRIALS / 4);
}
