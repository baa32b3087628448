/* Bit-vectors. The value of one is the natural number that its bits spell, and a literal is an
 * EXPR_NUMBER of its sort. */
#pragma once

#include "expr/build.h"

/* 0 for any other sort. */
static inline uint32_t word_sort_width(const expr_store *s, expr which)
{
    const expr_node *node = expr_at(s, which);
    return node->op == EXPR_WORD_SORT ? (uint32_t)expr_number_of(expr_at(s, node->args[0]))->num
                                      : 0;
}

static inline uint32_t word_width(const expr_store *s, expr e)
{
    return word_sort_width(s, expr_sort(s, e));
}

/* NONE, with the fault in the builder, if no bit-vector has this width. */
expr word_sort(expr_builder *b, const rat *width);

void print_word(text *out, const rat *value, uint32_t width);

typing_rule type_word_sort, type_word, type_word_flag, type_word_test, type_concat, type_extract,
    type_repeat, type_extend, type_rotate, type_word_of_int, type_int_of_word;

evaluation evaluate_word, evaluate_word_test, evaluate_concat, evaluate_reshaping;
