/* Integers as bit vectors of growing width, solved by CaDiCaL. It refutes a problem only when
 * the formula's own bounds fit the width. */
#pragma once

#include "smt/engine.h"

extern const engine blast_engine;
