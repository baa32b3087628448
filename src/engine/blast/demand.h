/* How much of each value the formulas can tell. */
#pragma once

#include "engine/blast/plan.h"

/* Sets the plan's `demand`. A variable of which only low bits matter gets bounds to match. */
void demand_find(circuit_plan *plan, const term_store *s);

/* Sets `guesses_zero`, which is whether the truth of the formulas may rest on what a division by 0
 * gives. It does not if each division is used only in a branch of an `ite` that tests its divisor,
 * or a fact rules out 0. */
void demand_find_zero_divisors(circuit_plan *plan, const problem *p);
