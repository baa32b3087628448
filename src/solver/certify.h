/* Answers a query by steps that can be checked, and writes them down. */
#pragma once

#include "proof/log.h"
#include "proof/preamble.h"
#include "simplify/simplifier.h"
#include "solver/arrange.h"

/* It starts with the first three fields set, and the rest zeroed. */
typedef struct certifier {
    solver *solver;
    const arrangement *arranged;
    uint32_t assertions; /* the formulas after them are assumptions */
    preamble preamble;
    simplifier simplifier;
    proof_log log;
    problem problem;
    team team;
    answer answer;
    index_vec used; /* the positions of the formulas that a refutation needs */
} certifier;

/* The judge gets the model of `problem`, which the simplifier has to extend. After UNSAT a
 * certificate has been sent, and `used` is set. */
answer certifier_answer(certifier *c, model_judge *judge, void *self);
void certifier_clear(certifier *c);

/* For a query that has been refuted in `effort` ticks: refutes these formulas of the solver's
 * store, and sends the certificate. If that fails, it is one trusted step. Frees the preamble. */
void certify_premises(solver *s, const term_vec *formulas, preamble *p, uint64_t effort);

/* Sends a certificate that is one trusted step. */
void certify_by_trust(solver *s, const char *kind);

/* Sets the solver's explanation of an unsatisfiable query. */
void explain_refutation(solver *s, const term_vec *assumptions);
