/* From a solution of the linearisation to a model of the problem. Only the part of the solution
 * that makes the formulas true has to agree with multiplication and with the theories. */
#pragma once

#include "smt/linearisation.h"

/* Lists the signed comparisons that make some formulas true under the encoder's assignment, and
 * the leaves under them, oldest first. */
void support_trace(term_vec *atoms, term_vec *leaves, const encoder *e, const term_vec *roots);

/* Sets `wrong`. */
void support_find_wrong_products(linearisation *lin);

/* Starts the problem's model, with the variables. */
void support_complete_model(linearisation *lin);
