/* Quantifiers that say what a function is, such as `forall x. G => f(x) = t` or `... f(x) >= t`.
 *
 * In a model, t is a guess at what f is outside its table. Nothing rests on the guess being right.
 */
#pragma once

#include "expr/model.h"

/* Gives the model a rule for each function of which one of the closed formulas says so, unless the
 * rule would come back to the function. */
void macros_add_rules(expr_model *m, const expr_vec *formulas, budget *b);
