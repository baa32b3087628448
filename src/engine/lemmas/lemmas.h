/* Incremental linearisation, after Cimatti et al., "Incremental Linearization for Satisfiability
 * and Verification Modulo Nonlinear Arithmetic and Transcendental Functions": refutes each wrong
 * solution by linear lemmas. On a linear problem it is plain CDCL(T). */
#pragma once

#include "smt/engine.h"

extern const engine lemmas_engine;
