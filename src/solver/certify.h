/* Answers a query by steps that can be checked, and writes them down. */
#pragma once

#include "proof/log.h"
#include "simplify/simplifier.h"
#include "solver/arrange.h"

/* It starts with `solver` and `arranged` set, and all else zeroed. */
typedef struct certifier {
    solver *solver;
    const arrangement *arranged;
    simplifier simplifier;
    proof_log log;
    problem problem;
    team team;
    answer answer;
    /* A certificate can state all of the query. Otherwise the certifier has only the rest, so that
     * it can refute the query but not satisfy it. */
    bool is_whole;
    index_vec used; /* the assertions, and after them the assumptions, that a refutation needs */
} certifier;

/* Preprocesses the query, and sets `is_whole`. */
void certifier_pose(certifier *c);

/* For a whole query. The judge gets the model of `problem`, which the simplifier has to extend. */
answer certifier_search(certifier *c, model_judge *judge, void *self);

/* Looks on for a refutation, for so many ticks. Returns whether it has one. */
bool certifier_try(certifier *c, uint64_t ticks);

/* For a query that is unsatisfiable: tries on if it has to, sends a certificate, and sets `used`.
 * `effort` is the ticks that the answer took. */
void certifier_write(certifier *c, uint64_t effort);

void certifier_clear(certifier *c);

/* Sends a certificate that is one trusted step. */
void certify_by_trust(solver *s, const char *kind);

/* Sets the solver's explanation of an unsatisfiable query. */
void explain_refutation(solver *s, const term_vec *assumptions);
