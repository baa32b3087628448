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

/* An access that moves with the counters of two nested loops. */
typedef struct nest {
    sweep loops[2];    /* of those counters as indices; the outer comes first */
    term array, index; /* with the two variables of `forall` for them */
    bool is_written;
} nest;

typedef struct sweeps {
    prover *prover;
    term_store *store;
    term index, inner_index;    /* the variables of `forall` */
    VEC(VEC(counter)) counters; /* by head */
    index_vec last;             /* by head, the last head of its loop */
    VEC(sweep) all;
    VEC(nest) nests;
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

/* Whether all variables of a term belong to a head, or are those of `forall`. */
bool sweeps_can_say(const sweeps *w, uint32_t head, term t);

/* A term as it is in the first round of a loop. */
term sweeps_at_first(const sweeps *w, uint32_t head, term t);

/* A term of a segment, in which a variable that takes on an input stands for that input. */
term sweeps_after(const sweeps *w, const segment *s, term t);

static inline bool sweeps_is_within(const sweeps *w, uint32_t head, uint32_t loop)
{
    return loop <= head && head <= w->last.data[loop];
}

/* What lies between two places that a sweep passes in this order. */
static inline span sweep_span(const term_store *s, const sweep *over, term earlier, term later)
{
    return rat_sign(term_constant(s, over->step)) > 0 ? (span){earlier, later}
                                                      : (span){later, earlier};
}

/* A formula about an element of an array, and others. */
typedef struct body {
    term array, index, formula;
    bool is_asserted;
} body;

typedef VEC(body) body_vec;

typedef struct body_lists {
    body_vec rounds;  /* as the text has them */
    body_vec general; /* with the variable of `forall` as the index */
    body_vec variants;
} body_lists;

/* The formula that a nest has still to access an element when it is at a head. */
term nest_will_access(const sweeps *w, const nest *n, uint32_t head, const body *round);

/* The guesses. Those that are by head are added to. */

void guess_assertions(body_lists *out, const sweeps *w);
void guess_bodies(body_lists *out, const sweeps *w);
void guess_variants(body_vec *out, const sweeps *w, const body_vec *asserted);
void guess_ranges(term_vec *guesses, const sweeps *w, const body_vec *bodies);
void guess_matrices(term_vec *guesses, const sweeps *w, const body_vec *rounds);
void guess_elements(term_vec *guesses, const sweeps *w, const body_vec *rounds);
void guess_sums(term_vec *guesses, const sweeps *w);

/* These two run the program. The second drops the guesses that a run refutes. */
void guess_bodies_from_runs(body_vec *out, const sweeps *w);
void refute_by_runs(term_vec *guesses, const sweeps *w);
