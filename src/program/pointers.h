/* What pointers may point to, and congruences for integers and offsets, anywhere in a run. The
 * contents of an object are not told apart by their places. */
#pragma once

#include "program/program.h"

/* The numbers `residue` plus a multiple of `modulus`. A zeroed one has none. */
typedef struct stride {
    bool is_reached;
    int64_t residue, modulus;
} stride;

typedef struct pointers {
    program *program;
    VEC(bitset) targets;  /* objects, by variable */
    VEC(stride) strides;  /* by variable */
    VEC(bitset) contents; /* by object, the targets of the pointers in it */
    VEC(stride) offsets;  /* and their offsets */
    bitset escaped;       /* the objects that a function without a body can reach */
    bitset written;
    bool calls_out; /* to some function without a body */
    bool has_changed;
} pointers;

void pointers_init(pointers *a, program *p);
void pointers_clear(pointers *a);

/* The objects of the blocks that a term may be. The caller frees them. */
bitset pointers_targets(const pointers *a, term block);
stride pointers_stride(const pointers *a, term t);

/* The same without the blocks that no access may reach. */
bitset pointers_accessed(const pointers *a, term block);

static inline bool stride_has(stride s, int64_t n)
{
    return s.is_reached && (s.modulus ? (n - s.residue) % s.modulus == 0 : n == s.residue);
}

static inline bool stride_is_constant(stride s)
{
    return s.is_reached && !s.modulus;
}

/* Replaces the parts of pointers that can have one value only, and comparisons that cannot hold. */
void program_fold_pointers(program *p);
