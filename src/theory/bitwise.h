/* Bitwise and, or and exclusive or, as lemmas of linear arithmetic.
 *
 * Each operation starts with its bounds. One whose value is wrong is cut in halves, down to single
 * bits, for which the bounds are exact. */
#pragma once

#include "theory/host.h"

void bitwise_join(const theory_host *host);
