/* Closed intervals with rational or infinite ends. A zeroed interval is the whole line.
 * Results enclose the exact ones; an end of more than INTERVAL_MAX_BITS becomes infinite. */
#pragma once

#include "number/rat.h"

enum { INTERVAL_MAX_BITS = 4096 };

typedef enum side { LOWER, UPPER } side;

static inline side side_flip(side s)
{
    return s == LOWER ? UPPER : LOWER;
}

/* The side of x that bounds side `s` of coefficient * x. */
static inline side side_through(side s, const rat *coefficient)
{
    return rat_sign(coefficient) > 0 ? s : side_flip(s);
}

/* Whether a comparison of a with b says that a is the strictly tighter bound on side `s`. */
static inline bool side_tighter(side s, int order)
{
    return s == LOWER ? order > 0 : order < 0;
}

typedef struct interval {
    rat end[2];
    bool finite[2];
} interval;

void interval_clear(interval *r);
void interval_set(interval *r, const interval *a);
void interval_set_point(interval *r, const rat *value);

/* Moves an end inwards to `value`. Returns false, changing nothing, if that is no tighter. */
bool interval_tighten(interval *r, side s, const rat *value);

/* r += factor * a */
void interval_addmul(interval *r, const rat *factor, const interval *a);
void interval_mul(interval *r, const interval *a, const interval *b);
void interval_pow(interval *r, const interval *a, uint32_t exponent);

/* Grows `r` to enclose `a` too. */
void interval_join(interval *r, const interval *a);

bool interval_contains(const interval *a, const rat *value);

static inline bool interval_is_bounded(const interval *a)
{
    return a->finite[LOWER] && a->finite[UPPER];
}

static inline bool interval_is_point(const interval *a)
{
    return interval_is_bounded(a) && rat_equal(&a->end[LOWER], &a->end[UPPER]);
}

static inline bool interval_is_empty(const interval *a)
{
    return interval_is_bounded(a) && rat_cmp(&a->end[LOWER], &a->end[UPPER]) > 0;
}

/* The sign of an end, which may be infinite. */
static inline int interval_sign(const interval *a, side s)
{
    if (a->finite[s])
        return rat_sign(&a->end[s]);
    return s == LOWER ? -1 : 1;
}

/* Upper end less lower end, rounded up, and no more than `limit`. */
uint64_t interval_width(const interval *a, uint64_t limit);
