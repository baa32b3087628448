/* The searches for a Positivstellensatz witness, with the one that needs a solver. */
#pragma once

#include "algebra/witness.h"
#include "smt/engine.h"

/* Runs the search of one stage, if the option `sos` allows it. `out` is empty. */
bool witness_search_in(witness *out, problem *p, const sign_system *s, const witness_stage *r);
