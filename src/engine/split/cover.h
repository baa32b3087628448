/* Which factors to split on. */
#pragma once

#include "engine/split/domain.h"

/* Chooses few factors with small domains, so that each product has at most one other factor, and
 * gives them a case for every product in `terms` or in a definition, and for every intermediate
 * one. Products that have a case already are left alone. */
void cover_products(domains *d, const term_vec *terms);
