/* Projection guided by a model, after Bjorner and Janota, "Playing with Quantified Satisfaction".
 *
 * Constraints that hold at the view's point are replaced by ones without the variables that move.
 * These hold at the point too, and wherever they do, the old ones have a solution. The same
 * constraints have only finitely many such projections, whatever the point.
 *
 * Each function returns false if the turn runs out, or the constraints are beyond it. */
#pragma once

#include "nra/feasible.h"
#include "project/view.h"

/* Removes the real variables that move: by equations and virtual substitution while the degrees
 * allow, and then by a cell. Their coordinates of the point become arbitrary. If `roots` is not
 * NULL, the cell's conditions go there, and may speak of roots. */
bool project_reals(constraint_vec *constraints, condition_vec *roots, view *v);

/* Removes the integer variables that move, by Cooper's method. They have to occur with constant
 * coefficients, and with no real variable that moves. The result may hold new quotients,
 * remainders and floors. The point is that of the model. */
bool project_integers(constraint_vec *constraints, view *v, const model *m);
