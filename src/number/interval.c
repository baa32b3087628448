#include "number/interval.h"

static void drop_end(interval *r, side s)
{
    rat_clear(&r->end[s]);
    r->finite[s] = false;
}

static void drop_huge_ends(interval *r)
{
    for (side s = LOWER; s <= UPPER; s++)
        if (rat_is_big(&r->end[s]) && rat_bits(&r->end[s]) > INTERVAL_MAX_BITS)
            drop_end(r, s);
}

void interval_clear(interval *r)
{
    drop_end(r, LOWER);
    drop_end(r, UPPER);
}

void interval_set(interval *r, const interval *a)
{
    for (side s = LOWER; s <= UPPER; s++) {
        rat_set(&r->end[s], &a->end[s]);
        r->finite[s] = a->finite[s];
    }
}

void interval_set_point(interval *r, const rat *value)
{
    interval_set(r, &(interval){{*value, *value}, {true, true}});
}

bool interval_tighten(interval *r, side s, const rat *value)
{
    if (r->finite[s] && !side_tighter(s, rat_cmp(value, &r->end[s])))
        return false;
    rat_set(&r->end[s], value);
    r->finite[s] = true;
    return true;
}

void interval_addmul(interval *r, const rat *factor, const interval *a)
{
    if (rat_is_zero(factor))
        return;
    for (side s = LOWER; s <= UPPER; s++) {
        side from = side_through(s, factor);
        if (r->finite[s] && a->finite[from])
            rat_addmul(&r->end[s], factor, &a->end[from]);
        else
            drop_end(r, s);
    }
    drop_huge_ends(r);
}

void interval_mul(interval *r, const interval *a, const interval *b)
{
    interval result = {0};
    bool infinite[2] = {false, false};
    rat corner = {0};
    for (side i = LOWER; i <= UPPER; i++) {
        for (side j = LOWER; j <= UPPER; j++) {
            int sign = interval_sign(a, i) * interval_sign(b, j);
            if (sign && !(a->finite[i] && b->finite[j])) {
                infinite[sign < 0 ? LOWER : UPPER] = true;
                continue;
            }
            /* An infinite end is stored as 0, and meets only a 0 here. */
            rat_mul(&corner, &a->end[i], &b->end[j]);
            if (result.finite[LOWER])
                interval_join(&result, &(interval){{corner, corner}, {true, true}});
            else
                interval_set_point(&result, &corner);
        }
    }
    for (side s = LOWER; s <= UPPER; s++)
        if (infinite[s])
            drop_end(&result, s);
    rat_clear(&corner);
    interval_clear(r);
    *r = result;
    drop_huge_ends(r);
}

/* The magnitudes of the members of `r`. */
static void take_magnitude(interval *r)
{
    if (interval_sign(r, LOWER) >= 0)
        return;
    interval mirror = {.finite = {true, true}};
    interval_addmul(&mirror, RAT(-1), r);
    if (interval_sign(r, UPPER) <= 0)
        interval_set(r, &mirror);
    else
        interval_join(r, &mirror);
    interval_tighten(r, LOWER, RAT(0));
    interval_clear(&mirror);
}

void interval_pow(interval *r, const interval *a, uint32_t exponent)
{
    interval_set(r, a);
    if (exponent % 2 == 0)
        take_magnitude(r);
    for (side s = LOWER; s <= UPPER; s++) {
        uint64_t bits = rat_bits(&r->end[s]);
        if (bits > 1 && bits * exponent > INTERVAL_MAX_BITS)
            drop_end(r, s);
        else if (r->finite[s])
            rat_pow(&r->end[s], &r->end[s], exponent);
    }
    if (exponent % 2 == 0)
        interval_tighten(r, LOWER, RAT(0));
}

void interval_join(interval *r, const interval *a)
{
    for (side s = LOWER; s <= UPPER; s++) {
        if (!a->finite[s])
            drop_end(r, s);
        else if (r->finite[s] && side_tighter(s, rat_cmp(&r->end[s], &a->end[s])))
            rat_set(&r->end[s], &a->end[s]);
    }
}

bool interval_contains(const interval *a, const rat *value)
{
    for (side s = LOWER; s <= UPPER; s++)
        if (a->finite[s] && side_tighter(s, rat_cmp(&a->end[s], value)))
            return false;
    return true;
}

uint64_t interval_width(const interval *a, uint64_t limit)
{
    if (!interval_is_bounded(a))
        return limit;
    rat width = {0};
    rat_sub(&width, &a->end[UPPER], &a->end[LOWER]);
    rat_ceil(&width, &width);
    uint64_t result = rat_is_big(&width) ? limit : MIN(limit, (uint64_t)MAX(width.num, 0));
    rat_clear(&width);
    return result;
}
