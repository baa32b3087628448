/* The decision procedure for the weak theories LRR and LIRR of Kincaid, Koh and Zhu, "When Less Is
 * More: Consequence-Finding in a Weak Theory of Arithmetic", with uninterpreted functions.
 *
 * The search runs on the skeleton. Each true guard asserts its atom in linear arithmetic, with a
 * column for each monomial, which prunes and propagates at every decision. The cone is built only
 * for the atoms that make a full assignment a solution. What its ideal says about their monomials
 * is learnt as linear equations, so that the search finds most conflicts itself. */
#pragma once

#include "algebra/cone.h"
#include "smt/encoder.h"
#include "weak/weak_form.h"

typedef struct weak {
    env *env;
    weak_form form;
    encoder encoder;
    term_vec roots; /* skeletons: first those that hold outright, then the assumptions */
    uint32_t asserted;
    lit_vec assumed;
    index_vec columns; /* by monomial */
    bool is_prepared;
    uint64_t hull_ticks; /* unless 0, what cutting planes may cost before they are left out */
    bool is_approximate; /* some were */

    /* The last solution, and its least model. */
    index_vec held, denied; /* atoms */
    term_vec flags;         /* the other variables of the skeleton that matter, signed */
    cone cone;
    /* Bases of growing sets of linear equations, from which later cones start. */
    VEC(struct weak_frame {
        index_vec atoms;
        basis_snapshot zeros;
    }) frames;
} weak;

/* `formulas` hold outright. The first `reserved` variables of the ring are left to the caller, who
 * may still make polynomials with the form before the first check. `w` must not move. */
void weak_init(weak *w, env *e, term_store *store, ring *r, uint32_t reserved,
               const term_vec *formulas, const term_vec *assumptions);
void weak_clear(weak *w);

/* Looks for a model in which `excluded`, unless it is NULL, is not a member of the cone. UNKNOWN
 * means that the turn ran out, or that a step was too large. */
answer weak_check(weak *w, const mpoly *excluded);

/* After SAT: rules out all solutions that hold the same atoms, and perhaps more. */
void weak_block(weak *w);

/* After SAT: whether the cone makes the formulas and the assumptions true, by membership. */
bool weak_confirm(weak *w);

/* For the files that implement this one. */

/* The literal of `p >= 0` or `p = 0` in linear arithmetic. */
lit weak_linear_literal(weak *w, const mpoly *p, int sign, bool is_equation);

/* Adds the clause "the atoms in `origins` imply `conclusion`". */
void weak_learn(weak *w, const bitset *origins, lit conclusion);

/* Builds the cone of the solution. UNSAT means that it has added clauses against the solution. */
answer weak_build_model(weak *w);

/* SAT if the cone makes the atom true, as for `cone_contains`. */
answer weak_holds(bitset *origins, weak *w, uint32_t atom);
