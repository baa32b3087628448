/* A chain of theory modules under clause learning, after Junges et al., "On Groebner Bases in the
 * Context of Satisfiability-Modulo-Theories Solving over the Real Numbers". The engines `vs` and
 * `groebner` are two such chains. */
#pragma once

#include "smt/engine.h"

extern const engine strategy_engine;
