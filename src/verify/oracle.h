/* Satisfiability queries for the analyses. Each is copied to a solver of its own, so that its cost
 * does not depend on how many terms an analysis has made. */
#pragma once

#include "solver/solver.h"
#include "verify/arrays.h"

typedef struct oracle {
    env *env; /* pays for the queries, and its turn and limits end them */
    term_store *store;
    solver *solver;
    uint64_t unanswered; /* queries so far */
    uint64_t effort;     /* the most ticks for one query */
    bool has_arrays;     /* so queries are as `arrays_ground` wants them */
    grounder grounder;

    /* Of the last query. */
    map image;
    term_vec applications, lemmas;
    bool is_linearised; /* products are variables */
    bool has_products;
    evaluator evaluator;
    term_mark start;
} oracle;

typedef enum precision {
    LINEARISED, /* each product is a variable of its own, so SAT is certain only with none */
    PRECISE,
    BY_SPLITTING, /* precise, with the engine `split` alone */
} precision;

void oracle_init(oracle *o, env *e, term_store *store);
void oracle_clear(oracle *o);

/* Whether the formulas can hold together. A core accounts for the first `tracked`. */
answer oracle_check(oracle *o, const term_vec *formulas, uint32_t tracked, precision how);

/* The same, precisely, but linearised first, which refutes most things sooner. */
answer oracle_decide(oracle *o, const term_vec *formulas, uint32_t tracked);

/* After SAT: the value of any term, until the next call. A formula is 0 or 1. */
const rat *oracle_value(oracle *o, term t);

static inline bool oracle_holds(oracle *o, term formula)
{
    return !rat_is_zero(oracle_value(o, formula));
}

/* After UNSAT: the positions of tracked formulas that suffice with the others. */
static inline const index_vec *oracle_core(const oracle *o)
{
    return &o->solver->core;
}

/* Appends what queries may assume about one application of `program_is_power`. */
void power_axioms(term_vec *out, term_store *s, term application);
