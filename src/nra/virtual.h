/* Virtual substitution, after Weispfenning, "Quantifier Elimination for Real Algebra: the
 * Quadratic Case and Beyond". If constraints of degree at most 2 in a variable can be satisfied,
 * then they are at one of their test points, or towards minus infinity. */
#pragma once

#include "poly/pool.h"

/* A disjunction of conjunctions, each ended by a constraint on the polynomial NONE. */
typedef constraint_vec cases;

/* (a + b * sqrt(d)) / c, where the guards hold. A zeroed one is minus infinity. */
typedef struct test_point {
    mpoly a, b, c, d;
    constraint_vec guards;
    bool is_finite;
    bool is_just_above; /* by an infinitesimal */
} test_point;

typedef VEC(test_point) test_point_vec;

/* Appends the test points of a constraint of degree 1 or 2 in `var`. */
void virtual_test_points(test_point_vec *out, pool *s, constraint c, uint32_t var);
void test_point_vec_clear(test_point_vec *points);

/* Whether it is an equation of degree 1 or 2 in `var` that can never vanish on the whole line.
 * Its test points then suffice, whatever the degrees of the other constraints. */
bool virtual_is_decisive(pool *s, constraint c, uint32_t var);

/* When a constraint of any degree holds at a test point. The result is free of `var`. */
cases virtual_substitute(pool *s, constraint c, uint32_t var, const test_point *at);
