/* Two cheap first tries: interval propagation on the asserted comparisons, which may refute, and
 * subtropical search, which may find a model. */
#pragma once

#include "smt/engine.h"

extern const engine quick_engine;

/* Fontaine et al., "Subtropical Satisfiability": looks for a curve x_i = +-base^(n_i) far along
 * which the dominant monomials make the formulas true. Sets the problem's model on success. */
bool subtropical_search(problem *p);
