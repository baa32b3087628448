/* If 4 * n = u^2 + d * v^2, the curves with complex multiplication by -d have n + 1 - u or
 * n + 1 + u points. Discriminants are tried until one of those is a prime times small factors. */
#include "poly/elliptic.h"

#include "poly/class_polynomial.h"
#include "poly/fmpz.h"

#include <flint/fmpz_mod_poly.h>
#include <flint/fmpz_mod_poly_factor.h>

enum { MAX_DISCRIMINANT = 20000, MAX_CLASS_NUMBER = 16, SMALL_FACTORS = 30000, MAX_POINTS = 64 };

typedef struct point {
    fmpz x, y;
} point;

typedef struct curve {
    fmpz n, order, a, cofactor;
    point point;
} curve;

static void point_clear(point *p)
{
    fmpz_clear(&p->x);
    fmpz_clear(&p->y);
}

/* Cornacchia's algorithm. */
static bool find_trace(fmpz_t u, const fmpz_t n, int64_t d)
{
    fmpz rest = 0, larger = 0, limit = 0;
    fmpz_sub_ui(&rest, n, (ulong)d);
    bool ok = fmpz_jacobi(&rest, n) == 1 && fmpz_sqrtmod(u, &rest, n);
    if (ok && fmpz_is_odd(u) != d % 2)
        fmpz_sub(u, n, u);
    fmpz_mul_ui(&larger, n, 2);
    fmpz_mul_ui(&rest, n, 4);
    fmpz_sqrt(&limit, &rest);
    while (ok && fmpz_cmp(u, &limit) > 0) {
        fmpz_mod(&larger, &larger, u);
        fmpz_swap(&larger, u);
    }
    fmpz_submul(&rest, u, u);
    ok = ok && !fmpz_fdiv_ui(&rest, (ulong)d);
    fmpz_fdiv_q_ui(&rest, &rest, (ulong)d);
    ok = ok && fmpz_is_square(&rest);
    fmpz_clear(&rest);
    fmpz_clear(&larger);
    fmpz_clear(&limit);
    return ok;
}

/* Sets the order and the cofactor. `small` is the product of the small primes. */
static bool split_size(curve *c, const fmpz_t trace, const fmpz_t small)
{
    fmpz common = 0;
    fmpz_add_ui(&c->order, &c->n, 1);
    fmpz_sub(&c->order, &c->order, trace);
    fmpz_one(&c->cofactor);
    for (fmpz_gcd(&common, &c->order, small); !fmpz_is_one(&common);
         fmpz_gcd(&common, &common, &c->order)) {
        fmpz_divexact(&c->order, &c->order, &common);
        fmpz_mul(&c->cofactor, &c->cofactor, &common);
    }
    fmpz_root(&common, &c->n, 4);
    fmpz_add_ui(&common, &common, 2);
    fmpz_mul(&common, &common, &common);
    bool ok = !fmpz_is_one(&c->cofactor) && fmpz_cmp(&c->order, &common) >= 0 &&
              fmpz_is_probabprime(&c->order);
    fmpz_clear(&common);
    return ok;
}

/* p += q. Returns false if the sum is at infinity. */
static bool add_points(point *p, const point *q, const curve *c)
{
    fmpz rise = 0, run = 0, x = 0;
    fmpz_sub(&rise, &q->y, &p->y);
    fmpz_sub(&run, &q->x, &p->x);
    if (p == q) {
        fmpz_mul(&rise, &p->x, &p->x);
        fmpz_mul_ui(&rise, &rise, 3);
        fmpz_add(&rise, &rise, &c->a);
        fmpz_mul_ui(&run, &p->y, 2);
    }
    fmpz_mod(&run, &run, &c->n);
    bool is_finite = !fmpz_is_zero(&run) && fmpz_invmod(&run, &run, &c->n);
    fmpz_mul(&rise, &rise, &run);
    fmpz_mod(&rise, &rise, &c->n);
    fmpz_mul(&x, &rise, &rise);
    fmpz_sub(&x, &x, &p->x);
    fmpz_sub(&x, &x, &q->x);
    fmpz_sub(&run, &p->x, &x);
    fmpz_neg(&p->y, &p->y);
    fmpz_addmul(&p->y, &rise, &run);
    fmpz_mod(&p->y, &p->y, &c->n);
    fmpz_mod(&p->x, &x, &c->n);
    fmpz_clear(&rise);
    fmpz_clear(&run);
    fmpz_clear(&x);
    return is_finite;
}

/* Sets `out` to a positive multiple of the curve's point. False if infinity is on the way. */
static bool multiply_point(point *out, const curve *c, const fmpz_t times)
{
    fmpz_set(&out->x, &c->point.x);
    fmpz_set(&out->y, &c->point.y);
    bool ok = true;
    for (ulong bit = fmpz_bits(times) - 1; ok && bit--;)
        ok = add_points(out, out, c) && (!fmpz_tstbit(times, bit) || add_points(out, &c->point, c));
    return ok;
}

/* The curve y^2 = x^3 + 3k * x + 2k has the invariant 1728 * k / (k + 1). Its twist by the value t
 * of the right side at x has the point (t * x, t^2), and about every other twist is the right one.
 */
static bool try_twist(curve *c, const fmpz_t k, ulong x)
{
    fmpz t = 0;
    point multiple = {0};
    fmpz_mul_ui(&t, k, 3 * x + 2);
    fmpz_add_ui(&t, &t, x * x * x);
    fmpz_mul_ui(&c->point.x, &t, x);
    fmpz_mod(&c->point.x, &c->point.x, &c->n);
    fmpz_mul(&c->point.y, &t, &t);
    fmpz_mod(&c->point.y, &c->point.y, &c->n);
    fmpz_mul(&c->a, k, &c->point.y);
    fmpz_mul_ui(&c->a, &c->a, 3);
    fmpz_mod(&c->a, &c->a, &c->n);
    bool ok = multiply_point(&multiple, c, &c->cofactor);
    SWAP(multiple, c->point);
    fmpz_sub_ui(&t, &c->order, 1);
    ok = ok && multiply_point(&multiple, c, &t) && fmpz_equal(&multiple.x, &c->point.x) &&
         !fmpz_equal(&multiple.y, &c->point.y);
    fmpz_clear(&t);
    point_clear(&multiple);
    return ok;
}

static bool find_curve(curve *c, int64_t d)
{
    fmpz_poly_t invariants;
    fmpz_mod_ctx_t field;
    fmpz_mod_poly_t reduced;
    fmpz_mod_poly_factor_t roots;
    fmpz_poly_init(invariants);
    fmpz_mod_ctx_init(field, &c->n);
    fmpz_mod_poly_init(reduced, field);
    fmpz_mod_poly_factor_init(roots, field);
    class_polynomial(invariants, d);
    fmpz_mod_poly_set_fmpz_poly(reduced, invariants, field);
    fmpz_mod_poly_roots(roots, reduced, 0, field);
    fmpz j = 0, k = 0;
    if (roots->num)
        fmpz_mod_neg(&j, roots->poly->coeffs, field);
    fmpz_mod_ui_sub(&k, 1728, &j, field);
    bool is_usable = !fmpz_is_zero(&j) && !fmpz_is_zero(&k) && fmpz_invmod(&k, &k, &c->n),
         found = false;
    fmpz_mod_mul(&k, &k, &j, field);
    for (ulong x = 1; is_usable && !found && x <= MAX_POINTS; x++)
        found = try_twist(c, &k, x);
    fmpz_clear(&j);
    fmpz_clear(&k);
    fmpz_mod_poly_factor_clear(roots, field);
    fmpz_mod_poly_clear(reduced, field);
    fmpz_mod_ctx_clear(field);
    fmpz_poly_clear(invariants);
    return found;
}

static bool try_discriminant(curve *c, int64_t d, const fmpz_t small, budget *b)
{
    uint64_t bits = fmpz_bits(&c->n);
    fmpz trace = 0;
    bool has_trace = (d % 4 == 0 || d % 4 == 3) && find_trace(&trace, &c->n, d) &&
                     class_number(d) <= MAX_CLASS_NUMBER,
         found = false;
    budget_spend(b, bits * bits / 20);
    for (int i = 0; has_trace && !found && i < 2; i++) {
        fmpz_neg(&trace, &trace);
        bool is_suitable = split_size(c, &trace, small);
        budget_spend(b, bits * bits * (is_suitable ? 30 : 1));
        found = is_suitable && find_curve(c, d);
    }
    fmpz_clear(&trace);
    return found;
}

bool elliptic_certify(rat_vec *chain, const rat *prime, budget *b)
{
    curve c = {0};
    fmpz small = 0;
    fmpz *numbers[CURVE_NUMBERS] = {[CURVE_PRIME] = &c.n,
                                    [CURVE_ORDER] = &c.order,
                                    [CURVE_A] = &c.a,
                                    [CURVE_X] = &c.point.x,
                                    [CURVE_Y] = &c.point.y};
    fmpz_primorial(&small, SMALL_FACTORS);
    fmpz_from_rat(&c.n, prime);
    uint32_t start = chain->size;
    bool ok = true;
    for (; ok && fmpz_bits(&c.n) > 32; fmpz_set(&c.n, &c.order)) {
        ok = false;
        for (int64_t d = 7; !ok && d <= MAX_DISCRIMINANT && !budget_stopped(b); d++)
            ok = try_discriminant(&c, d, &small, b);
        for (uint32_t i = 0; i < CURVE_NUMBERS; i++) {
            vec_push(chain, (rat){0});
            rat_from_fmpz(&vec_last(chain), numbers[i]);
        }
    }
    while (!ok && chain->size > start)
        rat_clear(&vec_pop(chain));
    for (uint32_t i = 0; i < CURVE_NUMBERS; i++)
        fmpz_clear(numbers[i]);
    fmpz_clear(&c.cofactor);
    fmpz_clear(&small);
    return ok;
}
