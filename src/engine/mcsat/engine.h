/* The model-constructing search on a whole problem. */
#pragma once

#include "smt/engine.h"

extern const engine mcsat_engine;
