/* Sparse linear polynomials over numbered variables. A zeroed one is 0.
 *
 * In normal form the entries are sorted by variable, with no repeat and no zero coefficient.
 * Only `linear_push` and `linear_append` leave it; the other functions expect it. */
#pragma once

#include "number/rat.h"

typedef struct linear_entry {
    rat coef;
    uint32_t var;
} linear_entry;

typedef struct linear {
    VEC(linear_entry) entries;
    rat constant;
} linear;

void linear_clear(linear *p);

/* Makes `p` 0 and keeps its storage. */
void linear_reset(linear *p);
linear linear_copy(const linear *p);

static inline void linear_push(linear *p, const rat *coef, uint32_t var)
{
    vec_push(&p->entries, (linear_entry){rat_copy(coef), var});
}

/* p += factor * q, by appending. */
void linear_append(linear *p, const rat *factor, const linear *q);
void linear_normalise(linear *p);
bool linear_is_normal(const linear *p);

/* p += factor * q, by merging. `factor` is not 0 and not part of `p`. */
void linear_addmul(linear *p, const rat *factor, const linear *q);

/* `divisor` is not 0 and not part of `p`. */
void linear_divide(linear *p, const rat *divisor);

/* The positive rational that leaves coprime integer coefficients when divided out; the constant
 * does not count. 0 if there is no variable. */
void linear_content(rat *out, const linear *p);

/* 0 for a variable that is absent. */
const rat *linear_coefficient(const linear *p, uint32_t var);

/* These two ignore the constant. */
uint64_t linear_hash(const linear *p);
bool linear_same_entries(const linear *p, const linear *q);
