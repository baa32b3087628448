/* Refutes the conjunctions that the linearisation proposes by Positivstellensatz witnesses. */
#pragma once

#include "smt/engine.h"

extern const engine sos_engine;
