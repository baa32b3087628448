/* The polynomials that are not negative on finitely many points, by the algorithm of Buchberger and
 * Moeller. */
#pragma once

#include "algebra/cone.h"

/* Each point has its coordinates by variable. */
typedef VEC(rat_vec) point_vec;

/* Sets `out`, which is new, to the intersection of the cones of distinct points in the variables
 * `vars`. Returns false if the turn runs out. */
bool points_cone(cone *out, const point_vec *points, const bitset *vars);

/* The monomials that the algorithm has tried. One is standard if its values are independent of
 * those of the lesser ones, and else the lead of an equation. */
typedef struct staircase {
    index_vec standard, leads;
    uint32_t extended; /* the standard monomials whose multiples have been listed */
} staircase;

/* Sets `next` to the monomials of the next degree that no lead divides, in increasing order. */
void staircase_list_next(index_vec *next, staircase *s, ring *r, const bitset *vars);
void staircase_clear(staircase *s);
