/* Lets an engine that knows only arithmetic work beside the theories.
 *
 * The engine gets the problem with a variable for each foreign term, and with the theories' lemmas
 * so far. That relaxes the problem, so its `unsat` is the problem's. Its model goes to the final
 * checks of the theories, and if they add lemmas it starts anew with those. */
#pragma once

#include "smt/engine.h"

/* The state of `abstraction_engine`, whose `run` and `destroy` work on the engine `inner`. */
void *abstraction_create(problem *p, const engine *inner);

extern const engine abstraction_engine;
