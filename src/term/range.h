/* Intervals that enclose the values of arithmetic terms, given bounds on some monomials. */
#pragma once

#include "number/interval.h"
#include "term/walk.h"

/* A zeroed table knows no bounds. */
typedef struct ranges {
    VEC(interval) of; /* by node */
    term_walk walk;
} ranges;

void ranges_clear(ranges *r);

/* The interval stored for a node, to read or to tighten. It lasts until the store grows. */
interval *ranges_at(ranges *r, const term_store *s, term t);

/* Sets `out` to what the intervals of a node's arguments say about it. */
void ranges_compute(interval *out, ranges *r, const term_store *s, term t);

/* The interval of `t`, after tightening every node under it that has not had its turn. */
const interval *ranges_get(ranges *r, const term_store *s, term t);

/* If `formula` bounds a single monomial, sets `bounds` and returns the monomial; else NONE.
 * A strict bound on a real is taken as weak. */
term ranges_read_bound(interval *bounds, const term_store *s, term formula);

/* Notes every bound among the formulas. This comes before `ranges_get`. */
void ranges_assume(ranges *r, const term_store *s, const term *formulas, uint32_t count);
