/* From the solver's terms back to expressions, as people write them: negations are pushed down to
 * the comparisons, and in those only a bound on one monomial can be negative. */
#pragma once

#include "lower/lower.h"

/* The term is over truth values and numbers. NONE if it holds a symbol that the solver made up. */
expr raise_term(const lowering *l, term t);
