/* Indices of arrays as polynomials. That of a matrix is `row * width + column`, for a width that
 * need not be a constant. */
#pragma once

#include "program/parts.h"
#include "term/build.h"

/* Returns a row and sets a column, such that the index is `row * width + column`. It is the split
 * that a programmer is likely to have meant. */
term index_split(term *column, term_store *s, term index, term width);

/* The width of a pattern in which one of two variables is the row, or else NONE. Either variable
 * may be missing from it. */
term index_width(term_store *s, term pattern, const term vars[2]);

/* Sets values for two variables that are likely to make a pattern equal to `ground`. One that the
 * pattern lacks is its own value. Returns false if there are none. */
bool index_match(term values[2], term_store *s, term pattern, const term vars[2], term ground);

/* Appends true formulas, which are linear in products, from which it follows that indices in
 * different rows differ. */
void index_add_row_lemmas(term_vec *out, term_store *s, const term_vec *indices);
