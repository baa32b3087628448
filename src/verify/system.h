/* A program as a transition system: the loop-free segments from one head to the next. */
#pragma once

#include "program/program.h"
#include "verify/oracle.h"
#include "verify/regions.h"

/* Where all of `guard` holds, the variables have these values. */
typedef struct path {
    term_vec guard, values;
} path;

path path_copy(const path *p);
void path_clear(path *p);

/* Adds the conjuncts of a formula. Returns false if that plainly contradicts the guard. */
bool path_assume(path *p, const term_store *s, term formula);

/* Makes `p` stand for both paths, whose guards exclude each other, and clears `other`. */
void path_merge(path *p, path *other, term_store *s);

/* Removes the wrap-arounds that cannot happen, and the choices that are settled, where the guard
 * and the `context` hold. */
void path_resolve(path *p, const term_vec *context, oracle *o);

/* Its terms are over the variables of its first head, and over locals: the inputs on the way. The
 * values are those of the variables of its second head, and then of its arrays. */
typedef struct segment {
    uint32_t from, to; /* heads; `to` is NONE at a target */
    uint32_t node;     /* where it ends */
    path path;
    index_vec calls;     /* that it may pass over */
    uint64_t tried_with; /* for a caller to note what failed to rule it out */
} segment;

/* A call that has returned if `flag` holds, with the callee's variables at its end. */
typedef struct call {
    term flag;
    uint32_t head;
    term_vec values;
} call;

typedef enum system_kind {
    SYSTEM_PLAIN, /* the targets are errors, and signed arithmetic goes on past its range */
    SYSTEM_EXACT, /* a run with undefined behaviour is no run */
    SYSTEM_TOTAL, /* every way to stop is a target, undefined behaviour included */
} system_kind;

typedef struct system_plan {
    system_kind kind;
    bool is_for_termination; /* so a step counts even if it changes nothing */
    bool probes;             /* the targets are the places of checks, failing or not */
    regions *regions;        /* unless NULL, the contents that are followed, as arrays */
    term_vec policy;         /* by edge, unless empty: the value of an input, or NONE for any */
    uint32_t start;          /* unless 0, the head at which the runs start */
    term_vec start_state;    /* and the values of its variables */
} system_plan;

typedef struct transition_system {
    const program *program;
    system_kind kind;
    VEC(term_vec) vars; /* by head, those that are live */
    VEC(term_vec) arrays;
    VEC(segment) segments;
    VEC(call) calls;
    bool is_whole; /* no limit stopped the search for segments */
} transition_system;

/* Returns false if the limits stopped it. It needs clearing either way. */
bool system_init(transition_system *s, const program *p, const system_plan *plan, oracle *o);
void system_clear(transition_system *s);

/* Binds the variables of a head to values. */
substitution system_bind(const transition_system *s, uint32_t head, const term_vec *values);

/* Whether all variables of a term belong to the head. */
bool system_can_say(const transition_system *s, uint32_t head, term t);
