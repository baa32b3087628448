/* Row operations of the simplex tableau. */
#pragma once

#include "lp/simplex.h"

/* The row of a basic column. A slack's is in `scratch`, until the next call. */
const lp_row *tableau_row(simplex *s, uint32_t basic);

/* Exchanges the basic column of `row`, as `tableau_row` gave it, with that of one of its cells. */
void tableau_pivot(simplex *s, const lp_row *row, uint32_t cell);

/* Drops every row, so that the slacks are the basic columns again. */
void tableau_reset(simplex *s);

void tableau_clear(simplex *s);
