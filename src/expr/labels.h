/* The labels by which a verifier finds the path to an assertion that fails. */
#pragma once

#include "expr/evaluate.h"

/* Follows one reason why each formula is true, and appends the name of each :lblpos that has to be
 * true for it, and of each :lblneg that has to be false. Where the model gives no reason, it
 * follows one that the model leaves open. The evaluator should remember all. */
void expr_list_labels(expr_vec *names, expr_evaluator *e, const expr *formulas, uint32_t count);
