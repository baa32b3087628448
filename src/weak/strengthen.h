/* Facts about multiplication and order that hold for the reals and integers, but not in the weak
 * theory. */
#pragma once

#include "base/env.h"
#include "term/term.h"

/* Appends those for the products in the formulas. They may rest on bounds that `formulas` state. */
void strengthen(term_vec *formulas, env *e, term_store *store);
