/* Proofs for the conclusions of methods that keep none, in the log of the problem. */
#pragma once

#include "smt/engine.h"

/* Proves a clause of comparisons by intervals, a witness or cells. The last may branch on integers
 * if `with_integers`. Returns false if the turn runs out, or the clause does not hold. */
bool justify_clause(problem *p, const term_vec *clause, bool with_integers);
