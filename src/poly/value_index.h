/* Numbers real algebraic values from 0, in the order in which they first come. */
#pragma once

#include "base/hash.h"
#include "poly/real.h"

/* A zeroed one is empty. */
typedef struct value_index {
    real_vec values;
    chains chains;
} value_index;

/* A value that is new is copied. */
static inline uint32_t value_index_number(value_index *index, const real *value)
{
    uint64_t hash = hash_mix(1, real_hash(value));
    CHAINS_EACH (number, &index->chains, hash)
        if (real_same(&index->values.data[number], value))
            return number;
    vec_push(&index->values, real_copy(value));
    return chains_push(&index->chains, hash);
}

static inline void value_index_clear(value_index *index)
{
    real_vec_clear(&index->values);
    chains_clear(&index->chains);
}
