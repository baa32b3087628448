/* The typing rules of the operators, and what they are made of. */
#pragma once

#include "expr/build.h"

typing_rule type_connective, type_equation, type_ite, type_arithmetic, type_comparison,
    type_over_integers, type_over_reals, type_power, type_int_power, type_to_real, type_to_int,
    type_is_int, type_divisible, type_select, type_store;

/* What is converted to a number of another sort. Each includes those before it. */
typedef enum conversions { FROM_INTEGERS, FROM_NUMBERS, FROM_TRUTH_VALUES } conversions;

/* Converts the builder's argument at `at` to the sort, or fails. */
bool typing_expect(expr_builder *b, uint32_t at, expr sort, conversions allowed);

/* These two set the builder's fault and return NONE. `what` is in the plural. */
expr typing_fail(expr_builder *b, uint32_t culprit, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
expr typing_refuse(expr_builder *b, const char *what);
