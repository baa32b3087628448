/* Preprocessing: turns assertions into simpler facts.
 *
 * Every fact has a step in the derivation that says how it follows. Every model of the facts
 * extends to one of the assertions, with the same values for the frozen variables. */
#pragma once

#include "base/env.h"
#include "proof/derivation.h"
#include "term/evaluate.h"

typedef struct fact_list {
    term_vec formulas;
    index_vec steps;
} fact_list;

typedef struct simplifier {
    env *env;
    term_store *store;
    derivation proof;
    choice_notes notes; /* of a checkable run */
    fact_list facts;    /* no conjunctions, no repeats; TERM_FALSE comes alone */
    byte_vec is_fact;   /* by term */
    byte_vec frozen;    /* by node */
    /* Each value holds only variables that stay or are eliminated later. */
    VEC(struct elimination { term var, value; }) eliminated;
} simplifier;

void simplifier_init(simplifier *s, env *e, term_store *store);
void simplifier_clear(simplifier *s);

/* `number` is the caller's name for the assertion, as `derivation_origins` reports it. */
void simplifier_assert(simplifier *s, term formula, uint32_t number);

/* Keeps the meaning of every variable in `t`. */
void simplifier_freeze(simplifier *s, term t);

/* Runs the passes. If the budget stops, the facts are incomplete and must not be used. */
void simplifier_run(simplifier *s);

/* The same, by those steps alone that a certificate can justify. */
void simplifier_run_checkably(simplifier *s);

/* With only those that replace equals by equals. */
void simplifier_run_rewriting(simplifier *s);

static inline bool simplifier_is_refuted(const simplifier *s)
{
    return byte_vec_get(&s->is_fact, TERM_FALSE);
}

/* Sets the eliminated variables in a model of the facts. False if evaluation fails. */
bool simplifier_extend_model(simplifier *s, model *m);
