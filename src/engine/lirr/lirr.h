/* The weak theory as an engine. Its `unsat` holds for the reals and integers too, but its models
 * count only if the store is weak. It gets no turns unless it is asked for. */
#pragma once

#include "smt/engine.h"

extern const engine lirr_engine;
