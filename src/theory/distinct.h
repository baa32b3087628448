/* The constraint that many terms all differ, in space that is linear in their number.
 *
 * While it is true, no two of its members may come into one class of the E-graph. Numbers that are
 * equal only in value are moved apart by the final check, or get a lemma for their pair. While it
 * is false, two members have to equal a new variable. */
#pragma once

#include "theory/host.h"

void distinct_join(const theory_host *host);
