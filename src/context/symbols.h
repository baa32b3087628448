/* How a certificate introduces the symbols of the solver's terms. */
#pragma once

#include "context/internal.h"
#include "lower/quantifiers.h"
#include "proof/preamble.h"
#include "term/walk.h"

/* It starts with the first three fields set, and the rest zeroed. */
typedef struct introducer {
    context *context;
    const quantifier_vec *quantifiers;
    preamble *preamble;
    index_vec quantifier_of; /* by the symbol of its atom */
    byte_vec terms, exprs;   /* by node: whether it has been seen, and whether it can be stated */
    index_vec words;
} introducer;

void introducer_start(introducer *n);
void introducer_clear(introducer *n);

/* Whether the checker reads the expression. It does not know the constants that stand for what
 * the solver could not read. */
bool introducer_can_read(introducer *n, expr e);

/* Declares the symbols under the term. Returns false if a certificate cannot state it. */
bool introducer_can_state(introducer *n, term t);

/* Declares a new constant as the value of the variable at `place` for which the atom is false. */
void introducer_add_choice(introducer *n, term constant, term atom, uint32_t place);
