/* Pictures of where a formula holds. */
#pragma once

#include "base/text.h"
#include "term/term.h"

/* Appends an SVG document. The formula has no other symbols than the one or two named variables in
 * `axes`. Returns false if the budget stops or a number is too large. */
bool plot_region(text *svg, term_store *store, term formula, const term_vec *axes, budget *b);
