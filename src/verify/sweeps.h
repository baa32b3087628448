/* How the loops of a program sweep over its arrays. It is the ground for guesses, so nothing here
 * has to be right. */
#pragma once

#include "verify/prover.h"

typedef struct counter {
    term var, step, first; /* `first` is the variable itself if its first value is not known */
} counter;

/* An access that moves on with each round of a loop. */
typedef struct sweep {
    uint32_t head;
    term array, index;
    term step; /* a constant */
    /* Where the elements that it has passed start, where they end now, and where they end when the
     * loop is over, or NONE. Going down, the start is the higher. */
    term start, edge, end;
    bool is_written;
} sweep;

typedef struct sweeps {
    prover *prover;
    term_store *store;
    term index;                 /* the variable of every `forall` */
    VEC(VEC(counter)) counters; /* by head */
    VEC(sweep) all;
} sweeps;

/* A write that a segment makes. */
typedef struct written {
    term array, index, element;
} written;

typedef VEC(written) written_vec;

void sweeps_init(sweeps *w, prover *p);
void sweeps_clear(sweeps *w);

written_vec list_writes(const prover *p, const segment *s);

/* The elements that a segment reads. */
term_vec list_reads(const prover *p, const segment *s);

/* What a formula about one round of a loop says of the round in which `index` was the variable of
 * `forall`. If the index is an input, it is that input that goes. */
term sweeps_generalise(const sweeps *w, uint32_t head, term index, term formula);

/* Whether all variables of a term belong to a head, or are that of `forall`. */
bool sweeps_can_say(const sweeps *w, uint32_t head, term t);

/* A formula about an element of an array, and others, in the variable of `forall`. */
typedef struct body {
    term array, formula;
} body;

typedef VEC(body) body_vec;

/* The guesses. Those that are by head are added to. */

void guess_assertions(body_vec *out, const sweeps *w);
void guess_bodies(body_vec *out, const sweeps *w);
void guess_ranges(term_vec *guesses, const sweeps *w, const body_vec *bodies);
void guess_elements(term_vec *guesses, const sweeps *w);
void guess_sums(term_vec *guesses, const sweeps *w);

/* These two run the program. The second drops the guesses that a run refutes. */
void guess_bodies_from_runs(body_vec *out, const sweeps *w);
void refute_by_runs(term_vec *guesses, const sweeps *w);
