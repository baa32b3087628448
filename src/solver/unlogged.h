/* An engine for a problem that has a log: `split` and `lemmas` on a copy that has none, after all
 * passes of preprocessing. It finds the models that need those, or the digits of `split`. It also
 * keeps a query from going unanswered where only steps that cannot be checked refute it. */
#pragma once

#include "smt/engine.h"

extern const engine unlogged_engine;
