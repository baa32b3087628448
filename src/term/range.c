#include "term/range.h"

void ranges_clear(ranges *r)
{
    VEC_EACH (range, &r->of)
        interval_clear(range);
    vec_clear(&r->of);
    term_walk_clear(&r->walk);
}

interval *ranges_at(ranges *r, const term_store *s, term t)
{
    vec_fill(&r->of, s->nodes.size, 0);
    return &r->of.data[term_id(t)];
}

static bool is_positive(const interval *a)
{
    /* Contradictory bounds give empty intervals, whose upper end can be anything. */
    return interval_sign(a, LOWER) > 0 && interval_sign(a, UPPER) > 0;
}

static void div_range(interval *out, const interval *a, const interval *b)
{
    if (!is_positive(b))
        return;
    for (side s = LOWER; s <= UPPER; s++) {
        if (!a->finite[s])
            continue;
        /* The least divisor gives the value furthest from 0. */
        side by = (rat_sign(&a->end[s]) < 0) == (s == LOWER) ? LOWER : UPPER;
        out->finite[s] = true;
        if (b->finite[by])
            rat_euclid_div(&out->end[s], &a->end[s], &b->end[by]);
    }
}

static void mod_range(interval *out, const interval *a, const interval *b)
{
    if (!is_positive(b))
        return;
    interval_set(out, b);
    rat_clear(&out->end[LOWER]);
    if (out->finite[UPPER])
        rat_sub(&out->end[UPPER], &out->end[UPPER], RAT(1));
    if (interval_sign(a, LOWER) >= 0 && a->finite[UPPER])
        interval_tighten(out, UPPER, &a->end[UPPER]);
}

static void bitwise_range(interval *out, ranges *r, const term_store *s, const term_node *node)
{
    uint32_t bits = term_bitwise_width(s, node), longest = 0;
    interval_set_point(out, RAT(0));
    rat_two_to(&out->end[UPPER], bits, -1);
    for (uint32_t i = 0; i < 2; i++) {
        const interval *a = ranges_at(r, s, node->args[i]);
        bool is_short = interval_sign(a, LOWER) >= 0 && a->finite[UPPER];
        longest = MAX(longest, is_short ? (uint32_t)MIN(rat_bits(&a->end[UPPER]), bits) : bits);
        if (is_short && node->kind == KIND_BIT_AND)
            interval_tighten(out, UPPER, &a->end[UPPER]);
    }
    if (node->kind != KIND_BIT_AND)
        rat_two_to(&out->end[UPPER], longest, -1);
}

void ranges_compute(interval *out, ranges *r, const term_store *s, term t)
{
    const term_node *node = term_at(s, t);
    const term *args = node->args;
    interval_clear(out);
    if (node->kind == KIND_SUM) {
        interval_set_point(out, &node->numbers[node->arity]);
        for (uint32_t i = 0; i < node->arity && (out->finite[LOWER] || out->finite[UPPER]); i++)
            interval_addmul(out, &node->numbers[i], ranges_at(r, s, args[i]));
    } else if (node->kind == KIND_PRODUCT) {
        interval power = {0};
        interval_set_point(out, RAT(1));
        for (uint32_t i = 0; i < node->arity; i++) {
            interval_pow(&power, ranges_at(r, s, args[i]), term_exponent(node, i));
            interval_mul(out, out, &power);
        }
        interval_clear(&power);
    } else if (node->kind == KIND_ITE) {
        interval_set(out, ranges_at(r, s, args[1]));
        interval_join(out, ranges_at(r, s, args[2]));
    } else if (node->kind == KIND_DIV) {
        div_range(out, ranges_at(r, s, args[0]), ranges_at(r, s, args[1]));
    } else if (node->kind == KIND_MOD) {
        mod_range(out, ranges_at(r, s, args[0]), ranges_at(r, s, args[1]));
    } else if (kind_is_bitwise(node->kind)) {
        bitwise_range(out, r, s, node);
    } else if (node->kind == KIND_POWER) {
        out->finite[LOWER] = interval_sign(ranges_at(r, s, args[0]), LOWER) >= 0;
        out->end[LOWER] = RAT_INT(is_positive(ranges_at(r, s, args[0])) &&
                                  interval_sign(ranges_at(r, s, args[1]), LOWER) >= 0);
    } else if (node->kind == KIND_FLOOR) {
        interval_set(out, ranges_at(r, s, args[0]));
        for (side end = LOWER; end <= UPPER; end++)
            rat_floor(&out->end[end], &out->end[end]);
    }
}

static void meet(interval *r, const interval *a)
{
    for (side s = LOWER; s <= UPPER; s++)
        if (a->finite[s])
            interval_tighten(r, s, &a->end[s]);
}

const interval *ranges_get(ranges *r, const term_store *s, term t)
{
    interval computed = {0};
    TERM_WALK (next, &r->walk, s, t) {
        if (!sort_is_arithmetic(term_at(s, next)->sort))
            continue;
        ranges_compute(&computed, r, s, next);
        meet(ranges_at(r, s, next), &computed);
    }
    interval_clear(&computed);
    return ranges_at(r, s, t);
}

term ranges_read_bound(interval *bounds, const term_store *s, term formula)
{
    const term_node *atom = term_at(s, formula);
    bool negated = term_is_negated(formula);
    if (atom->kind != KIND_GE && (atom->kind != KIND_ZERO || negated))
        return NONE;
    const rat *coef = NULL, *constant = NULL;
    term monomial = term_single_monomial(&coef, &constant, s, atom->args[0]);
    if (monomial == NONE)
        return NONE;
    /* The coefficient of a lone monomial in an atom is 1 or -1. */
    side which = side_through(negated ? UPPER : LOWER, coef);
    interval_clear(bounds);
    rat *end = &bounds->end[which];
    rat_add(end, constant, RAT(negated && term_is_int(s, monomial)));
    rat_mul(end, end, RAT(-rat_sign(coef)));
    bounds->finite[which] = true;
    if (atom->kind == KIND_ZERO)
        interval_tighten(bounds, side_flip(which), end);
    return monomial;
}

void ranges_assume(ranges *r, const term_store *s, const term *formulas, uint32_t count)
{
    interval bounds = {0};
    for (uint32_t i = 0; i < count; i++) {
        term monomial = ranges_read_bound(&bounds, s, formulas[i]);
        if (monomial != NONE)
            meet(ranges_at(r, s, monomial), &bounds);
    }
    interval_clear(&bounds);
}
