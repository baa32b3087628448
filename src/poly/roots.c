/* Real root isolation: factoring, then bisection by Descartes' rule of signs. */
#include "poly/bridge.h"
#include "poly/fmpz.h"
#include "poly/real.h"

#include <flint/fmpz_poly.h>
#include <flint/fmpz_poly_factor.h>
#include <math.h>

/* The roots of `poly` in (0, 1) stand for those of the factor in (start, start + width). */
typedef struct piece {
    fmpz_poly_struct poly;
    rat start, width;
} piece;

static double words_of(const fmpz_poly_t p)
{
    return 1 + fabs((double)fmpz_poly_max_bits(p)) / 64;
}

static void shift_by(fmpz_poly_t p, slong amount)
{
    fmpz_t by;
    fmpz_init_set_si(by, amount);
    fmpz_poly_taylor_shift(p, p, by);
    fmpz_clear(by);
}

/* Multiplies coefficient i by 2^(base + i * slope). */
static void scale_powers(fmpz_poly_t p, slong base, slong slope)
{
    for (slong i = 0; i < p->length; i++)
        fmpz_mul_2exp(p->coeffs + i, p->coeffs + i, (ulong)(base + i * slope));
}

/* At least the number of roots in (0, 1), and exact if 0 or 1. */
static int descartes_bound(const fmpz_poly_t p)
{
    fmpz_poly_t moved;
    fmpz_poly_init(moved);
    fmpz_poly_reverse(moved, p, p->length);
    shift_by(moved, 1);
    int changes = 0, last = 0;
    for (slong i = 0; i < moved->length; i++) {
        int sign = fmpz_sgn(moved->coeffs + i);
        changes += sign * last < 0;
        last = sign ? sign : last;
    }
    fmpz_poly_clear(moved);
    return changes;
}

/* All roots are of magnitude below 2 to this power (Fujiwara's bound). */
static slong root_bits(const fmpz_poly_t p)
{
    slong degree = p->length - 1, top = (slong)fmpz_bits(p->coeffs + degree), bits = 0;
    for (slong i = 0; i < degree; i++)
        bits = MAX(bits, ((slong)fmpz_bits(p->coeffs + i) - top + degree - i) / (degree - i));
    return bits + 1;
}

static void add_root(real_vec *roots, const fmpz_poly_t factor, const piece *at, uint32_t index,
                     budget *b)
{
    algebraic *root = NEW(algebraic, 1);
    *root = (algebraic){.references = 1, .index = index};
    vec_fill(&root->coefs, (uint32_t)factor->length, 0);
    for (uint32_t i = 0; i < root->coefs.size; i++)
        rat_from_fmpz(&root->coefs.data[i], factor->coeffs + i);
    rat_set(&root->end[LOWER], &at->start);
    rat_add(&root->end[UPPER], &at->start, &at->width);
    root->sign_below = real_sign_of_polynomial(&root->coefs, &at->start, b);
    vec_push(roots, (real){.root = root});
}

static piece whole_line(const fmpz_poly_t factor)
{
    piece all = {0};
    slong bits = root_bits(factor);
    fmpz_poly_init(&all.poly);
    fmpz_poly_set(&all.poly, factor);
    scale_powers(&all.poly, 0, bits);
    shift_by(&all.poly, -1);
    scale_powers(&all.poly, 0, 1);
    rat_pow(&all.start, RAT(2), (uint32_t)bits);
    rat_mul(&all.width, &all.start, RAT(2));
    rat_neg(&all.start, &all.start);
    return all;
}

/* The factor is irreducible and not linear, so no end of a piece is a root. */
static bool isolate(real_vec *roots, const fmpz_poly_t factor, budget *b)
{
    VEC(piece) stack = {0};
    vec_push(&stack, whole_line(factor));
    bool ok = true;
    for (uint32_t found = 0; stack.size;) {
        piece left = vec_pop(&stack);
        double length = (double)factor->length;
        ok = ok && bridge_afford(b, 150 + length * length * (2 + words_of(&left.poly) / 4));
        int bound = ok ? descartes_bound(&left.poly) : 0;
        if (bound > 1) {
            scale_powers(&left.poly, factor->length - 1, -1);
            fmpz_poly_primitive_part(&left.poly, &left.poly);
            rat_div(&left.width, &left.width, RAT(2));
            piece right = {.width = rat_copy(&left.width)};
            rat_add(&right.start, &left.start, &left.width);
            fmpz_poly_init(&right.poly);
            fmpz_poly_set(&right.poly, &left.poly);
            shift_by(&right.poly, 1);
            vec_push(&stack, right);
            vec_push(&stack, left);
            continue;
        }
        if (bound)
            add_root(roots, factor, &left, found++, b);
        fmpz_poly_clear(&left.poly);
        rat_clear(&left.start);
        rat_clear(&left.width);
    }
    vec_clear(&stack);
    return ok;
}

static bool add_roots_of_factor(real_vec *roots, fmpz_poly_t factor, budget *b)
{
    fmpz_poly_primitive_part(factor, factor);
    if (factor->length > 2)
        return isolate(roots, factor, b);
    real root = {0};
    rat slope = {0};
    rat_from_fmpz(&root.rational, factor->coeffs);
    rat_from_fmpz(&slope, factor->coeffs + 1);
    rat_div(&root.rational, &root.rational, &slope);
    rat_neg(&root.rational, &root.rational);
    rat_clear(&slope);
    vec_push(roots, root);
    return true;
}

bool real_roots(real_vec *roots, const rat_vec *coefs, budget *b)
{
    real_vec_clear(roots);
    fmpz_poly_t p;
    fmpz_poly_init2(p, coefs->size);
    for (uint32_t i = 0; i < coefs->size; i++)
        fmpz_from_rat(p->coeffs + i, &coefs->data[i]);
    _fmpz_poly_set_length(p, coefs->size);
    _fmpz_poly_normalise(p);
    fmpz_poly_factor_t factors;
    fmpz_poly_factor_init(factors);
    double length = (double)p->length;
    bool ok =
        p->length <= 2 ||
        bridge_afford(b, length * length * (100 + length + words_of(p) * (4 + words_of(p) / 16)));
    if (p->length == 2)
        add_roots_of_factor(roots, p, b);
    else if (ok && p->length > 2)
        fmpz_poly_factor(factors, p);
    for (slong i = 0; ok && i < factors->num; i++)
        ok = add_roots_of_factor(roots, factors->p + i, b);
    for (uint32_t i = 1; i < roots->size; i++)
        for (uint32_t j = i; j && real_cmp(&roots->data[j - 1], &roots->data[j], b) > 0; j--)
            SWAP(roots->data[j - 1], roots->data[j]);
    budget_spend(b, 100);
    fmpz_poly_factor_clear(factors);
    fmpz_poly_clear(p);
    return ok;
}
