/* Symbols and numbers in SMT-LIB syntax. */
#pragma once

#include "expr/operator.h"

/* Adds bars where the name needs them, and writes a bar within it as %7c. */
void print_symbol(text *out, const char *name);

/* A number of sort Real has a decimal point. */
void print_number(text *out, const rat *value, bool is_real);

/* An irrational number is `(root-obj polynomial index)`, with real roots counted from 1. With
 * `decimals`, any real has at most so many after the point, and then `?` if it is cut short.
 * Those are arbitrary if the budget stops. */
value_printer print_real;

value_printer print_truth, print_integer;
