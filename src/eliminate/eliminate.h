/* Formulas without quantifiers. The solver of the inquiry has no assertions of its own. */
#pragma once

#include "solver/inquiry.h"

/* A formula that holds exactly where some values of the variables satisfy the body. NONE if a limit
 * is reached, or the variables are neither real nor linear integers and few values do not do. */
term eliminate_exists(inquiry *q, const term_vec *variables, term body);

/* An equivalent formula over the signs of the same polynomials and of their factors, which is as
 * short as so many ticks can make it. */
term eliminate_redundancy(inquiry *q, term formula, uint64_t ticks);

/* Adds to a sorted set the parts of a formula that are no connectives. */
void list_atoms(term_vec *atoms, const term_store *s, term formula);
