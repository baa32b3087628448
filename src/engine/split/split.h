/* Borralleras et al., "SAT Modulo Linear Arithmetic for Solving Polynomial Constraints": makes
 * each product linear by cases on one factor, within artificial bounds that widen on demand. */
#pragma once

#include "smt/engine.h"

extern const engine split_engine;
