/* Bit-vectors as the integers from 0 up to 2^width, as in Zohar and others' "Bit-Precise Reasoning
 * via Int-Blasting". The engine `blast` finds the circuits in these terms again. */
#pragma once

#include "expr/word.h"
#include "term/term.h"

static inline bool expr_op_is_of_words(expr_op op)
{
    return op >= EXPR_BV_NOT && op <= EXPR_BV_TO_SIGNED;
}

/* The term for an operator of bit-vectors, of those of its indices and arguments. NONE if the
 * budget stops. */
term lower_word(term_store *s, const expr_store *exprs, const expr_node *node, const term *args,
                budget *b);

/* That `t` stands for a member of the sort. TERM_TRUE unless that is one of bit-vectors. */
term lower_word_range(term_store *s, const expr_store *exprs, expr which, term t);
