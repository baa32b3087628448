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

void print_value(text *out, expr_store *s, expr sort, const real *value, value_style style);

/* A list with a `define-fun` for each of the constants and functions. */
void print_model(text *out, const expr_model *m, const expr_vec *symbols, value_style style);

/* The first is SMT-LIB on one line. The others, in SMT-LIB and in infix, give a line to each part
 * of an outermost `and` or `or`. */
typedef enum plain_style { PLAIN_LINE, PLAIN_LIST, PLAIN_INFIX } plain_style;

/* As `print_expr`, but for people: what is shared is written out, unless that is very long. */
void print_plainly(text *out, const expr_store *s, expr e, plain_style style);

/* A number that may be infinite, or off by an infinitesimal. Each of the two is -1, 0 or 1. */
typedef struct extended {
    int infinity, epsilon;
    real value;
} extended;

/* With Z3's `oo` and `epsilon`. */
void print_extended(text *out, const extended *number, value_style style);
