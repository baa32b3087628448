/* The model-constructing search on a whole problem. */
#pragma once

#include "method/engine.h"

extern const engine mcsat_engine;
