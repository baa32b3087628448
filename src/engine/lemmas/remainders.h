/* The comparisons of the last solution that speak of remainders by constants, however nested. */
#pragma once

#include "engine/lemmas/refiner.h"

/* It must not move. */
typedef struct remainders {
    refiner *refiner;
    signs atoms;
    index_vec order;     /* the variables that are remainders, each after those under it */
    mpoly_vec dividends; /* by variable */
    rat_vec moduli;      /* by variable; 0 for one that is no remainder, and is called open */
} remainders;

static inline bool remainders_is_open(const remainders *x, uint32_t var)
{
    return rat_is_zero(&x->moduli.data[var]);
}

/* identities.c: finds the atoms whose polynomials have one residue, by algebra. */
void remainders_find_identities(remainders *x);

/* periods.c: tries all residues of the open variables, where those are few. */
void remainders_enumerate(remainders *x, uint64_t ticks);
