/* Lemmas about one product: the sign of (left - x)(right - y), which is linear in the product
 * and its factors, at well-chosen points (x, y). */
#include "engine/lemmas/refiner.h"

#include "term/build.h"

enum { NARROW_WIDTH = 16, SIMPLE_BITS = 10, MAX_PRECISION = 64 };

static bool is_broken_at(const relation *rel, const rat *x, const rat *y)
{
    rat plane = {0}, part = {0};
    rat_sub(&part, y, &rel->b);
    rat_mul(&plane, x, &part);
    rat_neg(&part, y);
    rat_addmul(&plane, &part, &rel->a);
    rat_add(&plane, &plane, &rel->m);
    bool broken = rat_sign(&plane) != rat_cmp(&rel->a, x) * rat_cmp(&rel->b, y);
    rat_clear(&plane);
    rat_clear(&part);
    return broken;
}

static bool check_plane(refiner *r, rule why, const relation *rel, const rat *x, const rat *y)
{
    budget_spend(&r->lin->env->budget, 20 + 20 * rat_words(&rel->m));
    if (!is_broken_at(rel, x, y))
        return false;
    term_store *store = r->lin->store;
    rat minus_x = {0}, minus_y = {0};
    rat_neg(&minus_x, x);
    rat_neg(&minus_y, y);
    linear plane = {0};
    term_collect(&plane, store, RAT(1), rel->product);
    term_collect(&plane, store, &minus_y, rel->left);
    term_collect(&plane, store, &minus_x, rel->right);
    rat_addmul(&plane.constant, x, y);
    term p = term_affine(store, RAT(1), rel->left, &minus_x),
         q = term_affine(store, RAT(1), rel->right, &minus_y);
    rat_clear(&minus_x);
    rat_clear(&minus_y);
    return refiner_check_signs(r, why, p, q, term_from_linear(store, &plane));
}

void refine_signs(refiner *r, const relation *rel)
{
    check_plane(r, RULE_SIGN, rel, RAT(0), RAT(0));
}

/* The product's own interval, and McCormick's envelope over the intervals of the factors. */
void refine_intervals(refiner *r, const relation *rel)
{
    if (!interval_contains(ranges_get(&r->lin->ranges, r->lin->store, rel->product), &rel->m)) {
        uint32_t known = r->lin->lemmas.size;
        linearisation_range(r->lin, rel->product);
        r->added += r->lin->lemmas.size - known;
    }
    interval left = {0}, right = {0};
    interval_set(&left, linearisation_range(r->lin, rel->left));
    interval_set(&right, linearisation_range(r->lin, rel->right));
    for (side i = LOWER; i <= UPPER; i++)
        for (side j = LOWER; j <= UPPER; j++)
            if (left.finite[i] && right.finite[j])
                check_plane(r, RULE_TANGENT, rel, &left.end[i], &right.end[j]);
    interval_clear(&left);
    interval_clear(&right);
}

/* A factor of magnitude above, at or below 1 stretches, keeps or shrinks the other. */
void refine_magnitudes(refiner *r, const relation *rel)
{
    check_plane(r, RULE_MAGNITUDE, rel, RAT(rat_sign(&rel->a)), RAT(0));
    check_plane(r, RULE_MAGNITUDE, rel, RAT(0), RAT(rat_sign(&rel->b)));
}

/* The multiples of 1 / scale next to `value`, below and above. */
static void bracket(rat *ends, const rat *value, const rat *scale)
{
    rat_mul(&ends[UPPER], value, scale);
    rat_floor(&ends[LOWER], &ends[UPPER]);
    rat_ceil(&ends[UPPER], &ends[UPPER]);
    for (side s = LOWER; s <= UPPER; s++)
        rat_div(&ends[s], &ends[s], scale);
}

/* Tries ever closer simple points, as the solution's own would breed ever longer numbers. */
static bool check_rounded_planes(refiner *r, const relation *rel)
{
    rat x[2] = {0}, y[2] = {0}, scale = {0};
    bool found = false;
    for (uint32_t precision = 0; !found && precision <= MAX_PRECISION;
         precision += 1 + precision / 4) {
        rat_pow(&scale, RAT(2), precision);
        bracket(x, &rel->a, &scale);
        bracket(y, &rel->b, &scale);
        for (uint32_t corner = 0; corner < 4; corner++)
            found |=
                check_plane(r, rel->left == rel->right && corner % 3 ? RULE_SECANT : RULE_TANGENT,
                            rel, &x[corner / 2], &y[corner % 2]);
    }
    for (side s = LOWER; s <= UPPER; s++) {
        rat_clear(&x[s]);
        rat_clear(&y[s]);
    }
    rat_clear(&scale);
    return found;
}

static bool is_simple(const rat *value)
{
    return rat_is_int(value) || rat_bits(value) <= SIMPLE_BITS;
}

static bool is_narrow(refiner *r, term factor, const rat *value)
{
    return rat_is_int(value) && term_is_int(r->lin->store, factor) &&
           interval_width(linearisation_range(r->lin, factor), NARROW_WIDTH) < NARROW_WIDTH;
}

/* The chords to the points 1 away. Those through integers lie above the parabola between their
 * ends, and below it at every other integer. */
static void refine_by_chords(refiner *r, const relation *rel)
{
    rat next = {0};
    for (int step = -1; step <= 1; step += 2) {
        rat_add(&next, &rel->a, RAT(step));
        check_plane(r, RULE_SECANT, rel, &rel->a, &next);
    }
    rat_clear(&next);
}

void refine_tangents(refiner *r, const relation *rel)
{
    if (rel->left == rel->right && rat_is_int(&rel->a) && term_is_int(r->lin->store, rel->left)) {
        refine_by_chords(r, rel);
    } else if (is_narrow(r, rel->left, &rel->a)) {
        check_plane(r, RULE_CASE, rel, &rel->a, RAT(0));
    } else if (is_narrow(r, rel->right, &rel->b)) {
        check_plane(r, RULE_CASE, rel, RAT(0), &rel->b);
    } else if ((is_simple(&rel->a) && is_simple(&rel->b)) || !check_rounded_planes(r, rel)) {
        check_plane(r, RULE_TANGENT, rel, &rel->a, &rel->b);
        if (rel->left == rel->right) {
            check_plane(r, RULE_SECANT, rel, &rel->a, RAT(0));
            refine_by_chords(r, rel);
        }
    }
}
