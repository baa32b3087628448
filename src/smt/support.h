/* From a solution of the linearisation to a model of the problem. Only the part of the solution
 * that makes the formulas true has to agree with multiplication and with functions. The steps
 * come in this order. */
#pragma once

#include "smt/linearisation.h"

/* Lists the signed comparisons that make some formulas true under the encoder's assignment, and
 * the variables, applications, divisions and products under them, oldest first. */
void support_trace(term_vec *atoms, term_vec *leaves, const encoder *e, const term_vec *roots);

/* Starts the problem's model with the tables of the functions. Where equal arguments have
 * different results, adds lemmas and returns false. */
bool support_settle_functions(linearisation *lin);

/* Adds the lemma that two applications or divisions are equal if their arguments are. Returns false
 * if it is known. */
bool support_add_congruence(linearisation *lin, term left, term right);

/* Sets `wrong`. */
void support_find_wrong_products(linearisation *lin);

/* Sets the variables in the problem's model. */
void support_complete_model(linearisation *lin);
