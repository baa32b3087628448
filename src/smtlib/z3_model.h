/* Z3's second format for models, which the option `model.v2` asks for. Boogie 2.4 reads no other.
 */
#pragma once

#include "expr/print.h"

/* One string, with a line `name -> value` for each constant and a table for each function. */
void print_z3_model(text *out, const expr_model *m, const expr_vec *symbols, value_style style);
