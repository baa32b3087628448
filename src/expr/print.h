/* Sorts, terms, values and models in SMT-LIB syntax. */
#pragma once

#include "expr/model.h"

/* Past some thousands of bytes, the rest of it is "...". */
void print_sort(text *out, const expr_store *s, expr sort);

/* Reading the text gives the same term again, but that a variable is renamed if its name is taken.
 * What is shared is bound by `let`, once for each binder that it is under. */
void print_expr(text *out, const expr_store *s, expr e);

/* `(declare-fun name (sort ...) sort)` */
void print_declaration(text *out, const expr_store *s, expr symbol);

/* How values are written. */
typedef struct value_style {
    uint32_t decimals; /* as for `print_real` */
    budget *budget;
} value_style;

void print_value(text *out, const expr_store *s, expr sort, const real *value, value_style style);

/* A list with a `define-fun` for each of the constants and functions. */
void print_model(text *out, const expr_model *m, const expr_vec *symbols, value_style style);
