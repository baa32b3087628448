/* Gives literals to equalities that the E-graph has found and that no formula speaks of: those
 * between congruent numbers, so that arithmetic hears of them, and its shortcuts. */
#pragma once

#include "theory/host.h"

void equations_join(const theory_host *host);
