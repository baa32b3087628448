/* The term that each operator makes of the terms of its arguments. */
#pragma once

#include "lower/lower.h"

/* The arguments may be promises of sums, and so may the result. They are used up. NONE if the
 * budget stops. */
term lower_operator(lowering *l, expr_op op, term *args, uint32_t count, budget *b);
