/* One cell of a cylindrical algebraic decomposition, built level by level after Nalbach et al.,
 * "Levelwise Construction of a Single Cylindrical Algebraic Cell".
 *
 * It projects as McCallum does. That is wrong where a polynomial vanishes on a whole line below
 * the top, or two share a factor, and the cell is then built again with Collins's subresultants,
 * which always hold. */
#pragma once

#include "nra/sample.h"

/* How a cell was built, for a certificate. */
typedef struct projection {
    index_vec polys; /* all that are invariant on it or over it */
    bool is_collins, follows_equation;
} projection;

/* The polynomials have their last variable at `level`. Appends conditions on earlier variables
 * that hold at the sample, and under which the polynomials' roots keep their number and order.
 * If `equation` is one of them and not NONE, that is promised only along its own roots.
 * Returns false if the turn runs out or a step is too large. `made` may be NULL. */
bool cell_around(condition_vec *out, projection *made, sample *s, const index_vec *polys,
                 uint32_t level, poly equation);

/* Appends conditions on the first `kept` variables that hold at the sample. Wherever they do, the
 * other variables have values that give the polynomials the same signs as at the sample.
 * With `by_signs`, no condition speaks of a root. It fails like `cell_around`. */
bool cell_below(condition_vec *out, sample *s, const index_vec *polys, uint32_t kept,
                bool by_signs);
