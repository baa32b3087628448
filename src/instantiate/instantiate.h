/* A query with quantifiers, arrays or data types.
 *
 * The formulas and the instances so far are the *ground problem*. One linearisation of it lasts for
 * the whole query, and each of its solutions leads to more instances. From time to time all the
 * engines get the ground problem as it stands. */
#pragma once

#include "lower/quantifiers.h"
#include "solver/solver.h"

/* A model of the ground problem that no pattern speaks against. The members of each sort that is
 * not Bool or numeric are numbered in turn: from 1 for arrays and data types, and else from 0. */
typedef struct trial {
    model model;          /* over the symbols of the caller's store */
    map sizes;            /* by such a sort: the number after the last */
    index_vec universals; /* the quantifiers without parameters that it takes to hold */
    bool is_last;         /* unless the judge adds a lemma */
    term_vec lemmas;      /* for the judge to fill, in the caller's store */
    /* For the judge to fill: quantifiers, each with values for which it does not hold. */
    VEC(struct objection {
        uint32_t quantifier;
        real_vec values;
    }) objections;
} trial;

typedef struct instantiation {
    solver *solver; /* has the assertions, and gets the core */
    const term_vec *assumptions;
    const quantifier_vec *quantifiers;
    /* Whether it is a model of what the user asserted. It pays from the solver's budget. */
    bool (*judge)(void *self, trial *t);
    void *self;
    index_vec counts; /* afterwards: the instances of each quantifier */

    /* After UNSAT, if the solver sends certificates: the instances, over the solver's own terms. */
    VEC(struct made_instance {
        uint32_t quantifier;
        bool is_witness; /* of a false atom, with new constants */
        uint32_t values; /* where those of the parameters and the variables start */
    }) made;
    term_vec values;
} instantiation;

/* It goes on with the solver's budget as that is. SAT means that the judge accepted the last trial.
 */
answer instantiate_check(instantiation *query);
