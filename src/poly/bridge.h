/* Elimination and factoring of polynomials with integer coefficients, through FLINT.
 *
 * A call into FLINT cannot be interrupted, so its cost is estimated and paid first. Each function
 * returns false, with no result, if the turn runs out or one call would take too long. */
#pragma once

#include "poly/ring.h"

/* Routes FLINT's memory through the account. This is global, so it is the program's call. */
void bridge_hook_memory(void);

/* Frees what FLINT keeps for the calling thread. */
void bridge_release_caches(void);

/* The same, but only when the thread ends: a host that uses FLINT too may be holding them. */
void bridge_release_caches_with_thread(void);

/* Pays for a call of this many ticks, if it is allowed. */
bool bridge_afford(budget *b, double ticks);

/* The principal subresultant coefficients in `var`, each up to sign, from the resultant up to the
 * one below the smaller degree. Both polynomials hold `var`. */
bool bridge_subresultants(mpoly_vec *out, ring *r, const mpoly *a, const mpoly *b, uint32_t var);

/* Replaces `a` by its resultant with `b`, up to sign. */
bool bridge_eliminate(mpoly *a, ring *r, const mpoly *b, uint32_t var);

/* Square-free, coprime factors, none of them constant, with the same zeros as `p`. They are
 * irreducible, but for large ones in many variables. */
bool bridge_factor(mpoly_vec *out, ring *r, const mpoly *p);

/* a /= b, where that is exact. */
bool bridge_divide(mpoly *a, ring *r, const mpoly *b);

bool bridge_gcd(mpoly *out, ring *r, const mpoly *a, const mpoly *b);
