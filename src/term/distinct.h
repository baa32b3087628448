/* `distinct` as its pairs, for those who know no such constraint. */
#pragma once

#include "term/term.h"

/* That no two of the terms are equal, with an equation for each pair. With a budget, that pays, and
 * once it has stopped the result is arbitrary. */
term distinct_pairs(term_store *s, const term *args, uint32_t count, budget *b);

/* Rebuilds the formulas with each `distinct` as its pairs, until the budget stops. */
void distinct_spell_out(term_vec *formulas, term_store *s, budget *b);
