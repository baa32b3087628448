/* What the operators mean. */
#pragma once

#include "expr/operator.h"

skip_rule skips_attributes, skips_after_false, skips_after_true, skips_other_branch;

evaluation evaluate_first, evaluate_not, evaluate_and, evaluate_or, evaluate_implies, evaluate_xor,
    evaluate_equal, evaluate_distinct, evaluate_ite;

evaluation evaluate_add, evaluate_subtract, evaluate_multiply, evaluate_divide, evaluate_div,
    evaluate_mod, evaluate_rem, evaluate_power, evaluate_int_power, evaluate_abs, evaluate_at_most,
    evaluate_less, evaluate_at_least, evaluate_greater, evaluate_to_int, evaluate_is_int,
    evaluate_divisible;
