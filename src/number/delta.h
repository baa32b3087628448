/* Delta-rationals: a + b*delta for a positive infinitesimal delta, which turn strict bounds
 * into weak ones. They follow the conventions of `rat`. */
#pragma once

#include "number/rat.h"

typedef struct delta {
    rat real, tiny;
} delta;

static inline void delta_clear(delta *r)
{
    rat_clear(&r->real);
    rat_clear(&r->tiny);
}

static inline void delta_set(delta *r, const delta *a)
{
    rat_set(&r->real, &a->real);
    rat_set(&r->tiny, &a->tiny);
}

static inline delta delta_copy(const delta *a)
{
    return (delta){rat_copy(&a->real), rat_copy(&a->tiny)};
}

static inline int delta_cmp(const delta *a, const delta *b)
{
    int order = rat_cmp(&a->real, &b->real);
    return order ? order : rat_cmp(&a->tiny, &b->tiny);
}

static inline bool delta_is_int(const delta *a)
{
    return rat_is_int(&a->real) && rat_is_zero(&a->tiny);
}

static inline void delta_add(delta *r, const delta *a, const delta *b)
{
    rat_add(&r->real, &a->real, &b->real);
    rat_add(&r->tiny, &a->tiny, &b->tiny);
}

static inline void delta_sub(delta *r, const delta *a, const delta *b)
{
    rat_sub(&r->real, &a->real, &b->real);
    rat_sub(&r->tiny, &a->tiny, &b->tiny);
}

/* r += factor * a */
static inline void delta_addmul(delta *r, const rat *factor, const delta *a)
{
    rat_addmul(&r->real, factor, &a->real);
    if (!rat_is_zero(&a->tiny))
        rat_addmul(&r->tiny, factor, &a->tiny);
}

static inline void delta_div(delta *r, const delta *a, const rat *divisor)
{
    if (rat_is_one(divisor)) {
        delta_set(r, a);
        return;
    }
    rat_div(&r->real, &a->real, divisor);
    rat_div(&r->tiny, &a->tiny, divisor);
}

/* The greatest integer not above `a`, or with `up` the least not below it. */
static inline void delta_round(delta *r, const delta *a, bool up)
{
    int step = up ? 1 : -1;
    if (!rat_is_int(&a->real))
        (up ? rat_ceil : rat_floor)(&r->real, &a->real);
    else
        rat_add(&r->real, &a->real, RAT(rat_sign(&a->tiny) == step ? step : 0));
    rat_clear(&r->tiny);
}
