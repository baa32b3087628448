/* Which factors to split on. */
#pragma once

#include "engine/split/domain.h"

/* Chooses few factors with small domains, so that each product has at most one other factor, and
 * gives them a case for every product of the problem and every intermediate one. */
void cover_products(domains *d);
