/* Boolean literals. */
#pragma once

#include "base/vec.h"

/* Twice a variable, plus one if negated. */
typedef uint32_t lit;
typedef index_vec lit_vec;

enum { LIT_TRUE = 0, LIT_FALSE = 1 };

static inline lit lit_not(lit l)
{
    return l ^ 1;
}

static inline uint32_t lit_var(lit l)
{
    return l >> 1;
}

static inline bool lit_is_negated(lit l)
{
    return l & 1;
}
