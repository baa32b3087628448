/* Symbolic execution with a real heap, one path at a time. The numbers of blocks are constants on
 * each path. It finds failures, and proves a program whose paths all end, or all come back to a
 * state that has been seen once its lists are folded. */
#pragma once

#include "verify/prover.h"
#include "verify/recall.h"

typedef struct symbolic_block {
    uint32_t object;
    storage storage; /* STORAGE_NONE once it is released */
    term size;
    uint32_t last;    /* its latest record */
    uint32_t chained; /* a block that is released with it */
    /* Unless 0, it is the first of at least so many, each of which is known only to the one before.
     * They have the same contents, but for the pointer at `link`, which is that of the last. */
    uint32_t least;
    term link;
} symbolic_block;

/* An item of a list that paths share. */
typedef struct shared_item {
    uint32_t earlier; /* or NONE */
    term term;
    uint32_t edge; /* that gave an input */
} shared_item;

typedef struct symbolic_state {
    uint32_t node;
    uint64_t steps;
    term_vec values;        /* by variable; then those of the calls in progress */
    index_vec calls;        /* edges */
    uint32_t guard, inputs; /* their latest items, or NONE */
    VEC(symbolic_block) blocks;
} symbolic_state;

struct executor {
    prover *prover;
    program *program;
    term_store *store;
    bool folds; /* lists, at heads; a failure is then no real one */
    /* Unless 0, a constant of the program that is taken as small, to find failures sooner. */
    int64_t length;
    map shrunk;
    uint32_t stretches; /* that have been tried */
    recall memory;
    VEC(shared_item) items;
    VEC(symbolic_state) waiting; /* from `next` on */
    uint32_t next;
    VEC(index_vec) reads; /* by edge, the variables */
    map seen;             /* the folded states */
    bitset escaped;       /* the objects that a function without a body can reach */
    bitset open;          /* the targets that may be reached */
    bool has_doubts;      /* some query had no answer */
    bool is_incomplete;   /* some path was given up */
    VEC(obligation) obligations;

    /* By term: its variables, for a part of a guard. */
    map list_of;
    VEC(term_vec) variable_lists;
};

symbolic_state state_copy(const symbolic_state *s);
void state_clear(symbolic_state *s);

/* Takes over a state, to go on with it later. */
void executor_defer(executor *x, symbolic_state s);
void state_assume(executor *x, symbolic_state *s, term formula);

/* A new variable with the range of a type. */
term state_any(executor *x, symbolic_state *s, const interval *range);

/* Whether a formula may hold in a state. */
bool state_allows(executor *x, const symbolic_state *s, term formula);

/* Settles a formula for this state. If it could go either way, a copy for the other way is
 * deferred, which does the same edge again. */
bool state_decide(executor *x, symbolic_state *s, term formula);

/* symbolic_memory.c: does an operation with these arguments. Returns false if the path has to be
 * given up. Sets `out` to the result, or leaves it NONE for any value. */
bool state_operate(term *out, executor *x, symbolic_state *s, uint32_t index, term *args);

/* shapes.c */

/* Makes the first block of a list one of its own. A copy in which the list has no more is deferred.
 */
void state_unfold(executor *x, symbolic_state *s, uint32_t number);

/* Makes a state at a head one of finitely many. Returns false if it is no new one. */
bool state_fold(executor *x, symbolic_state *s);

/* shrink.c */

/* A term with small numbers for those that are multiples of the length, or near one. */
term shrink_term(executor *x, term t);

/* The values that a short run took at each edge. */
typedef VEC(rat_vec) input_table;

/* Tries to stretch a short failing run to the real length. Returns what `prover_confirm_error`
 * does. */
bool confirm_stretched(executor *x, const input_table *inputs, uint64_t steps);
