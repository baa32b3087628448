/* Algebraic numbers against Calcium, and elimination against FLINT's own resultant. */
#include "support.h"

#include "poly/bridge.h"
#include "poly/fmpz.h"
#include "poly/point.h"
#include "poly/pool.h"

#include <calcium/qqbar.h>

TestSuite(poly, .fini = bridge_release_caches);

/* Initialises `roots` to the real roots in increasing order, and returns their number. */
static slong calcium_roots(qqbar_ptr *roots, const rat_vec *coefs)
{
    fmpz_poly_t p;
    fmpz_t coef;
    fmpz_poly_init(p);
    fmpz_init(coef);
    for (uint32_t i = 0; i < coefs->size; i++) {
        fmpz_from_rat(coef, &coefs->data[i]);
        fmpz_poly_set_coeff_fmpz(p, i, coef);
    }
    *roots = _qqbar_vec_init(coefs->size);
    qqbar_roots_fmpz_poly(*roots, p, 0);
    slong count = 0;
    for (slong i = 0; i < fmpz_poly_degree(p); i++)
        if (qqbar_is_real(*roots + i) && (!count || !qqbar_equal(*roots + i, *roots + count - 1)))
            qqbar_swap(*roots + count++, *roots + i);
    for (slong i = 0; i < count / 2; i++)
        qqbar_swap(*roots + i, *roots + count - 1 - i);
    fmpz_poly_clear(p);
    fmpz_clear(coef);
    return count;
}

static void to_calcium(qqbar_t out, const real *x)
{
    rat_vec line = {0};
    vec_fill(&line, 2, 0);
    rat_numerator(&line.data[0], &x->rational);
    rat_neg(&line.data[0], &line.data[0]);
    rat_denominator(&line.data[1], &x->rational);
    const rat_vec *coefs = x->root ? &x->root->coefs : &line;
    qqbar_ptr roots = NULL;
    slong index = x->root ? x->root->index : 0;
    cr_assert(calcium_roots(&roots, coefs) > index);
    qqbar_set(out, roots + index);
    _qqbar_vec_clear(roots, coefs->size);
    rat_vec_clear(&line);
}

static bool is_same(const real *x, const qqbar_t expected)
{
    qqbar_t got;
    qqbar_init(got);
    to_calcium(got, x);
    bool same = qqbar_equal(got, expected);
    qqbar_clear(got);
    return same;
}

static rat_vec random_coefficients(env *e, uint32_t degree, int64_t size)
{
    rat_vec coefs = {0};
    for (uint32_t i = 0; i <= degree; i++)
        vec_push(&coefs, RAT_INT(random_between(e, i == degree ? 1 : -size, size)));
    return coefs;
}

Test(poly, roots_are_those_of_calcium)
{
    env e;
    env_init(&e);
    for (uint32_t trial = 0; trial < 300; trial++) {
        rat_vec coefs = random_coefficients(&e, 1 + trial % 9, trial % 2 ? 2 : 1000);
        /* x^n - 2 (100 x - 1)^2 has two roots very close together. */
        if (trial < 9 && coefs.size > 3) {
            memset(coefs.data, 0, coefs.size * sizeof(rat));
            memcpy(coefs.data, (rat[]){RAT_INT(-2), RAT_INT(400), RAT_INT(-20000)},
                   3 * sizeof(rat));
            vec_last(&coefs) = RAT_INT(1);
        }
        real_vec roots = {0};
        qqbar_ptr expected = NULL;
        cr_assert(real_roots(&roots, &coefs, &e.budget) &&
                  calcium_roots(&expected, &coefs) == roots.size);
        for (uint32_t i = 0; i < roots.size; i++)
            cr_assert(is_same(&roots.data[i], expected + i), "trial %u", trial);
        _qqbar_vec_clear(expected, coefs.size);
        real_vec_clear(&roots);
        rat_vec_clear(&coefs);
    }
}

/* Small coefficients make equal and conjugate numbers common. */
static real random_real(env *e)
{
    real x = {0};
    real_vec roots = {0};
    rat_vec coefs = random_coefficients(e, 1 + env_random(e, 3), 2);
    cr_assert(real_roots(&roots, &coefs, &e->budget));
    if (roots.size)
        real_set(&x, &roots.data[env_random(e, roots.size)]);
    real_vec_clear(&roots);
    rat_vec_clear(&coefs);
    return x;
}

static void calcium_value(qqbar_t out, const ring *r, const mpoly *p, const real_vec *point)
{
    qqbar_t product, factor;
    qqbar_init(product);
    qqbar_init(factor);
    qqbar_zero(out);
    VEC_EACH (entry, &p->entries) {
        qqbar_set_si(product, entry->coef.num);
        for (uint32_t var = 0; var < point->size; var++) {
            to_calcium(factor, &point->data[var]);
            qqbar_pow_ui(factor, factor, monomial_exponent(r, entry->var, var));
            qqbar_mul(product, product, factor);
        }
        qqbar_add(out, out, product);
    }
    qqbar_clear(product);
    qqbar_clear(factor);
}

Test(poly, order_and_arithmetic_are_those_of_calcium)
{
    env e;
    env_init(&e);
    ring r;
    ring_init(&r, &e.budget);
    qqbar_t x, y, z;
    qqbar_init(x);
    qqbar_init(y);
    qqbar_init(z);
    for (int trial = 0; trial < 400; trial++) {
        real_vec point = {0};
        for (int i = 0; i < 2; i++)
            vec_push(&point, random_real(&e));
        to_calcium(x, &point.data[0]);
        to_calcium(y, &point.data[1]);
        int order = real_cmp(&point.data[0], &point.data[1], &e.budget), sign = 0;
        cr_assert(order == qqbar_cmp_re(x, y));
        real value = {0};
        if (order) {
            real_between(&value.rational, &point.data[order > 0], &point.data[order < 0],
                         &e.budget);
            to_calcium(z, &value);
            cr_assert(qqbar_cmp_re(x, z) == order && qqbar_cmp_re(z, y) == order);
        }
        if (!qqbar_is_zero(y)) {
            qqbar_div(z, x, y);
            cr_assert(point_quotient(&value, &r, &point.data[0], &point.data[1]) &&
                      is_same(&value, z));
        }
        mpoly p = random_mpoly(&e, &r, 2, 3);
        calcium_value(z, &r, &p, &point);
        cr_assert(point_value(&value, &r, &p, &point) && is_same(&value, z));
        cr_assert(point_sign(&sign, &r, &p, &point) && sign == qqbar_sgn_re(z));

        /* p - z is 0 exactly, which no interval shows. */
        linear_push(&p, RAT(-1), monomial_power(&r, 2, 1));
        linear_normalise(&p);
        vec_push(&point, value);
        cr_assert(point_sign(&sign, &r, &p, &point) && !sign);
        linear_clear(&p);
        real_vec_clear(&point);
    }
    qqbar_clear(x);
    qqbar_clear(y);
    qqbar_clear(z);
    ring_clear(&r);
}

static void check_profile(ring *r, const mpoly *p, real_vec *point)
{
    profile line = {0};
    cr_assert(point_profile(&line, r, p, point, 2) && line.signs.size == line.roots.size + 1);
    int sign = 0;
    VEC_EACH (root, &line.roots) {
        real_set(&point->data[2], root);
        cr_assert(point_sign(&sign, r, p, point) && !sign);
    }
    for (int64_t quarters = -12; quarters <= 12; quarters++) {
        real_clear(&point->data[2]);
        rat_div(&point->data[2].rational, RAT(quarters), RAT(4));
        uint32_t below = 0;
        while (below < line.roots.size &&
               real_cmp(&line.roots.data[below], &point->data[2], r->budget) < 0)
            below++;
        bool is_root = below < line.roots.size &&
                       !real_cmp(&line.roots.data[below], &point->data[2], r->budget);
        cr_assert(point_sign(&sign, r, p, point) && sign == (is_root ? 0 : line.signs.data[below]));
    }
    profile_clear(&line);
}

Test(poly, a_profile_agrees_with_the_signs_along_its_line)
{
    env e;
    env_init(&e);
    ring r;
    ring_init(&r, &e.budget);
    for (int trial = 0; trial < 200; trial++) {
        real_vec point = {0};
        vec_push(&point, random_real(&e));
        vec_push(&point, trial % 2 ? real_copy(&point.data[0]) : random_real(&e));
        vec_fill(&point, 3, 0);
        mpoly p = random_mpoly(&e, &r, 3, 3), factor = mpoly_term(RAT(1), monomial_power(&r, 0, 1));
        /* x + y vanishes at conjugates of (sqrt 2, sqrt 2), and x - y at the point itself. */
        linear_push(&factor, RAT(trial % 4 == 1 ? 1 : -1), monomial_power(&r, 1, 1));
        linear_normalise(&factor);
        if (trial % 3)
            mpoly_mul(&p, &r, trial % 3 == 1 ? &factor : &p);
        check_profile(&r, &p, &point);
        linear_clear(&p);
        linear_clear(&factor);
        real_vec_clear(&point);
    }
    ring_clear(&r);
}

static void to_univariate(fmpz_poly_t out, const ring *r, const mpoly *p)
{
    fmpz_poly_init(out);
    VEC_EACH (entry, &p->entries)
        fmpz_poly_set_coeff_si(out, monomial_at(r, entry->var)->degree, entry->coef.num);
}

Test(poly, subresultants_give_the_resultant_and_the_degree_of_the_gcd)
{
    env e;
    env_init(&e);
    ring r;
    ring_init(&r, &e.budget);
    for (int trial = 0; trial < 500; trial++) {
        mpoly a = random_mpoly(&e, &r, 1, 6), b = random_mpoly(&e, &r, 1, 4),
              common = random_mpoly(&e, &r, 1, 2);
        if (trial % 2) {
            mpoly_mul(&a, &r, &common);
            mpoly_mul(&b, &r, &common);
        }
        mpoly_vec chain = {0}, factors = {0};
        if (!mpoly_is_constant(&a) && !mpoly_is_constant(&b)) {
            cr_assert(bridge_subresultants(&chain, &r, &a, &b, 0) &&
                      bridge_gcd(&common, &r, &a, &b));
            for (uint32_t i = 0; i < chain.size && i <= mpoly_degree(&r, &common); i++)
                cr_assert(!chain.data[i].entries.size == (i < mpoly_degree(&r, &common)));
            fmpz_poly_t x, y;
            fmpz_t resultant;
            rat expected = {0};
            fmpz_init(resultant);
            to_univariate(x, &r, &a);
            to_univariate(y, &r, &b);
            fmpz_poly_resultant(resultant, x, y);
            rat_from_fmpz(&expected, resultant);
            cr_assert(!rat_cmp_abs(&expected, mpoly_constant(&chain.data[0])));
            cr_assert(bridge_factor(&factors, &r, &a) && factors.size);
            VEC_EACH (factor, &factors)
                cr_assert(bridge_divide(&a, &r, factor));
            fmpz_poly_clear(x);
            fmpz_poly_clear(y);
            fmpz_clear(resultant);
            rat_clear(&expected);
        }
        mpoly_vec_clear(&chain);
        mpoly_vec_clear(&factors);
        linear_clear(&a);
        linear_clear(&b);
        linear_clear(&common);
    }
    ring_clear(&r);
}

Test(poly, a_long_sum_is_sorted_and_collected)
{
    enum { VARIABLES = 400 };
    env e;
    env_init(&e);
    uint32_t vars[VARIABLES];
    int64_t sums[VARIABLES] = {0};
    for (uint32_t i = 0; i < VARIABLES; i++)
        vars[i] = env_random(&e, 1 << 22) * 1000 + i;
    linear p = {0};
    for (uint32_t k = 0; k < 5 * VARIABLES; k++) {
        uint32_t i = env_random(&e, VARIABLES);
        int64_t coef = random_between(&e, -2, 2);
        sums[i] += coef;
        linear_push(&p, RAT(coef), vars[i]);
    }
    linear_normalise(&p);
    for (uint32_t i = 1; i < p.entries.size; i++)
        cr_assert(p.entries.data[i - 1].var < p.entries.data[i].var);
    for (uint32_t i = 0; i < VARIABLES; i++)
        cr_assert(rat_equal(linear_coefficient(&p, vars[i]), RAT(sums[i])));
    linear_clear(&p);
}

Test(poly, a_power_of_one_term_is_composed)
{
    env e;
    env_init(&e);
    ring r;
    ring_init(&r, &e.budget);
    mpoly_vec images = {0};
    vec_push(&images, mpoly_term(RAT(-2), monomial_power(&r, 1, 3)));
    for (uint32_t exponent = 0; exponent < 60; exponent++) {
        mpoly p = mpoly_term(RAT(1), monomial_power(&r, 0, exponent));
        mpoly_replace(&p, mpoly_compose(&r, &p, &images));
        cr_assert(p.entries.size == 1);
        cr_assert(rat_equal(linear_coefficient(&p, monomial_power(&r, 1, 3 * exponent)),
                            RAT((exponent % 2 ? -1 : 1) * (INT64_C(1) << exponent))));
        linear_clear(&p);
    }
    mpoly_vec_clear(&images);
    ring_clear(&r);
}
