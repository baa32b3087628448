/* The term that each operator makes of the terms of its arguments. */
#pragma once

#include "lower/lower.h"

/* The arguments may be promises of sums, and so may the result. They are used up. NONE if the
 * budget stops. */
term lower_operator(lowering *l, const expr_node *node, term *args, budget *b);
