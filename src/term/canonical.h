/* An order of terms that depends on their structure alone: not on names, nor on the order of
 * declarations, assertions or arguments. */
#pragma once

#include "base/budget.h"
#include "term/copy.h"

/* Returns a key for each node of the store, which the caller frees. Those of nodes under the roots
 * are canonical, but for ties that refinement could not break within its allowance.
 * Unless it is NULL, `unordered` marks the functions whose order of arguments is to play no part.
 */
uint64_t *canonical_keys(const term_store *s, const term_vec *roots, const byte_vec *unordered,
                         budget *b);

/* The key of a formula, with its sign. */
static inline uint64_t canonical_key(const uint64_t *keys, term t)
{
    return keys[term_id(t)] ^ (t & 1);
}
