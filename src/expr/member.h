/* The members of arrays and data types, and what their operators mean.
 *
 * The value of such a member is the number of an EXPR_MEMBER node, which is in a normal form, so
 * that equal members have equal numbers. An array's node has what it holds at most indices, and
 * then the other indices, each with its element. A data type's has the position of its constructor,
 * and then its fields. The value 0 has no node: it is the array that is 0 everywhere, or the base
 * constructor with 0 in each field.
 *
 * A *part* of a node is the node of a member, or else a number that has the sort of its place. */
#pragma once

#include "expr/datatype.h"

/* NONE for an irrational number. */
expr member_part(expr_store *s, expr sort, const real *value);
void member_value(real *out, const expr_store *s, expr part);

/* Appends the arguments that the node of a member has, or would have. */
void member_list_parts(expr_vec *out, expr_store *s, expr sort, const real *value);

/* The part for the member with these arguments, which it may change. Those of an array may be in
 * any order, and of two for one index the first counts. NONE if it cannot find the normal form. */
expr member_make(expr_store *s, expr sort, expr_vec *parts);

/* A term for a part, whose sort holds no uninterpreted one. NONE for NONE. */
expr member_term(expr_store *s, expr part);

evaluation evaluate_select, evaluate_store, evaluate_constant_array;

/* A constructor, a selector or a tester. A selector of another constructor is up to the model. */
bool evaluate_datatype_symbol(expr_value *out, expr_evaluator *e, expr symbol, expr_value *args,
                              uint32_t count);
