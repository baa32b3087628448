/* Local search for integers and reals. It finds models, and never refutes. */
#pragma once

#include "smt/engine.h"

extern const engine local_engine;
