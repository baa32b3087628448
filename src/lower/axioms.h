/* Arrays and data types as uninterpreted functions with axioms. */
#pragma once

#include "expr/datatype.h"

/* The names of the EXPR_AUXILIARY functions that a model is built from. */
#define SELECT_NAME "select"
#define STORE_NAME "store"
#define CONSTANT_NAME "const"

/* The tag of a member is a function of it, whose value is a number for its constructor. */
bool axioms_is_tag(const expr_store *s, expr function);
uint32_t axioms_tag(expr_store *s, expr which, uint32_t constructor);

/* Whether it applies an operator of arrays or a tester. */
bool axioms_cover(const expr_store *s, const expr_node *node);

/* Such a term, by uninterpreted functions. */
expr axioms_translate(expr_store *s, const expr_node *node);

/* Appends the axioms of an array or a data type: closed formulas, each EXPR_FORALL of which has its
 * patterns. The last is the one that `separates`. */
void axioms_list(expr_vec *out, expr_store *s, expr which);
