/* Refutes a query again by steps that can be checked, and writes them down. */
#pragma once

#include "simplify/simplifier.h"
#include "smt/linearisation.h"
#include "solver/solver.h"

/* It starts with `solver` and `assumptions` set, and all else zeroed. */
typedef struct certifier {
    solver *solver;
    const term_vec *assumptions;
    simplifier simplifier;
    proof_log log;
    problem problem;
    schedule schedule;
    answer answer;
} certifier;

/* Goes on for so many ticks. Returns whether the query is refuted. */
bool certifier_try(certifier *c, uint64_t ticks);

/* For a query that is unsatisfiable: tries on, and sends a certificate. Unless the certifier then
 * has refuted the query, that is one trusted step. `effort` is the ticks that the answer took. */
void certifier_write(certifier *c, uint64_t effort);

void certifier_clear(certifier *c);

/* Sends a certificate that is one trusted step. */
void certify_by_trust(solver *s, const char *kind);

/* Sets the solver's explanation of an unsatisfiable query. */
void explain_refutation(solver *s, const term_vec *assumptions);
