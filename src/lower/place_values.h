/* Verifiers write the number of a bit-vector as a sum of choices, each between 0 and the place
 * value of one bit. As a difference of two quotients, each cancels against its neighbours, so that
 * the sum lowers to the bit-vector itself. */
#pragma once

#include "expr/expr.h"

/* Whether it is (ite (= ((_ extract i i) a) #b0) 0 2^i), or the same with #b1. */
bool is_place_value(const expr_store *s, const expr_node *node);

/* Such a term, as 2^i * (a div 2^i) - 2^(i+1) * (a div 2^(i+1)). */
expr place_value_by_quotients(expr_store *s, const expr_node *node);
