/* Uninterpreted functions, and division by zero, which is one.
 *
 * The E-graph gives congruence during the search. Arithmetic does not report the equalities that it
 * implies, so the final check compares values, after de Moura and Bjorner, "Model-based Theory
 * Combination". Where equal arguments have different results, it first tries to move the arguments
 * apart, and adds lemmas only if that does not help. */
#pragma once

#include "theory/host.h"

void functions_join(const theory_host *host);

/* Adds the lemma that two applications or divisions are equal if their arguments are. Returns false
 * if it is known. */
bool functions_add_congruence(const theory_host *host, term left, term right);
