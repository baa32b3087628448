/* Segments as unions of polyhedra, with an axis for each monomial, and Farkas' lemma on them. */
#pragma once

#include "verify/prover.h"

typedef struct cube {
    uint32_t from, to;
    path path;       /* its guard is equations and inequalities, none negated */
    index_vec calls; /* that have returned */
} cube;

typedef VEC(cube) cube_vec;

void cube_clear(cube *c);
void cubes_clear(cube_vec *cubes);

/* Appends cubes that cover a segment between heads, under the facts. Returns false if there are too
 * many, or the turn runs out. */
bool cubes_cover(cube_vec *out, prover *p, const segment *s);

/* Adds squares, and products of two inequalities, that bear on the monomials of `terms` or its own.
 */
void cube_add_products(cube *c, term_store *store, const term_vec *terms);

/* A polynomial with unknown coefficients: each weight times its polynomial. */
typedef VEC(struct weighted { term weight, polynomial; }) template;

/* The condition on the unknowns under which the cube implies `goal >= 0`, or `goal = 0`. With
 * `is_integral`, the goal takes only integer values. */
term farkas_condition(term_store *store, const cube *c, const template *goal, bool is_equation,
                      bool is_integral);

/* Adds `scale` times the template, with the substitution applied to its polynomials. */
void template_add(template *sum, term_store *store, term scale, const template *t, substitution *u);

/* After SAT: the polynomial with the values of the weights, times `scale`. */
term template_solution(oracle *o, const template *t, const rat *scale);
