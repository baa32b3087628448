/* The searches for a Positivstellensatz witness, with the one that needs a solver. */
#pragma once

#include "algebra/witness.h"
#include "smt/engine.h"

/* Runs the search of one rung, if the option `sos` allows it. `out` is empty. */
bool ladder_search(witness *out, problem *p, const sign_system *s, const rung *r);
