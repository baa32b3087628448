/* Long division as a circuit. Its results follow from its inputs by propagation alone. */
#pragma once

#include "engine/blast/word.h"

/* SMT-LIB's `div` or `mod`, and 0 for the divisor 0. The two share their gates. */
word word_divide(circuit *c, bool is_quotient, const word *a, const word *b, const interval *range);
