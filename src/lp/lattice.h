/* Reasoning on the lattice of integer points that satisfy the fixed columns of a simplex.
 * The simplex is feasible and is not changed. Each function gives up when the budget is out. */
#pragma once

#include "lp/diophantine.h"
#include "lp/integral.h"

typedef struct lattice {
    simplex *lp;
    diophantine system; /* labelled by column */
} lattice;

/* Solves the equations. Returns false, and fills `conflict`, if they have no integer solution.
 * The lattice needs clearing either way. */
bool lattice_init(lattice *l, lp_cut *conflict, simplex *s);
void lattice_clear(lattice *l);

/* Appends the bounds that move past the current values when rounded to the lattice. */
void lattice_tighten(lp_cut_vec *cuts, lattice *l);

/* The unit cube test of Bromberger and Weidenbach, "Fast Cube Tests for LIA Constraint Solving",
 * in the coordinates of the lattice. On success, `values` gets by column a solution for the
 * structural columns. */
bool lattice_cube_test(rat_vec *values, lattice *l);

/* Finds an integer form that is fractional at the current point, and has few values between the
 * bounds of the columns that have two. It comes from a reduced basis, as in Lenstra, "Integer
 * Programming with a Fixed Number of Variables". */
bool lattice_find_thin_branch(linear *form, lattice *l);

/* Finds an integer form that is fractional at the current point, and that the tight bounds hold in
 * place once the real columns are eliminated from them. It uses up the lattice. */
bool lattice_find_mixed_branch(linear *form, lattice *l);

/* Whether a form over structural columns has a fractional value. */
bool lattice_is_fractional(const lattice *l, const linear *form);

/* Finds an integer form that is fractional at the current point: from a parameter of the lattice
 * or, with `on_face`, from the proof that the tight bounds meet in no integer point (Dillig et
 * al., "Cuts from Proofs"). The latter uses up the lattice. */
bool lattice_find_branch(linear *form, lattice *l, bool on_face);
