/* Moves numbers apart that are equal only by chance, which spares the search a lemma for each pair.
 * The simplex leaves every variable at 0 that nothing pushes away, so there are many. */
#pragma once

#include "smt/linearisation.h"

/* What `separate` of a `valuation` is, for the last solution. */
bool separate_values(linearisation *lin, const term_vec *movable, const term_vec *all);
