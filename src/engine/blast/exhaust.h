/* Tries all inputs of a circuit that has few, many at a time. Its cost does not depend on how hard
 * the gates are to reason about. */
#pragma once

#include "engine/blast/circuit.h"

/* It starts zeroed, and serves one circuit. */
typedef struct exhaustion {
    wire_vec inputs;
    VEC(uint64_t) values; /* a few words for each wire, with one bit for each trial */
    uint64_t next;        /* batch of trials */
} exhaustion;

/* Whether the circuit is recorded, and small enough for this. */
bool exhaustion_suits(const circuit *c);

/* Goes on until the turn is over. After SAT, it has added the inputs' values to `assumed`. */
answer exhaustion_run(exhaustion *e, circuit *c, wire_vec *assumed);

void exhaustion_clear(exhaustion *e);
