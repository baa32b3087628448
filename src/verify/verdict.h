/* Whether a program is safe, or stops, and the evidence for that. */
#pragma once

#include "base/env.h"
#include "verify/regions.h"

typedef enum property { PROPERTY_SAFETY, PROPERTY_TERMINATION } property;

typedef enum claim_kind {
    CLAIM_INVARIANT,  /* the conjunction of the terms holds at the head */
    CLAIM_SUMMARISED, /* the same, as the summaries of the loops imply it */
    CLAIM_RANKING,    /* the terms are the phases of one component, where `condition` holds */
    CLAIM_RECURRENT,  /* a run that is in this conjunction stays in such sets for ever */
} claim_kind;

typedef struct claim {
    claim_kind kind;
    uint32_t head;
    term_vec terms;
    term condition;
    uint32_t rank;   /* the place of a component in the lexicographic order, from 1 */
    uint32_t stride; /* the steps that it takes as one */
} claim;

/* An edge that a run took, with the value that it set. */
typedef struct event {
    const edge *edge; /* NULL for a gap */
    rat value;
    term term; /* what a test found, or what an input of an endless run always gives; or NONE */
    uint32_t target; /* the object of a pointer, whose offset is the value; or NONE */
    /* Where a store wrote. */
    uint32_t object;
    uint64_t offset;
} event;

typedef VEC(event) event_vec;

/* A run that fails a check. */
typedef struct failure {
    uint32_t node;
    const char *method;
    uint64_t steps;
    event_vec inputs, trace;
} failure;

/* Formulas that cannot hold together. */
typedef struct obligation {
    const char *purpose;
    uint32_t from, to; /* nodes */
    term_vec formulas;
} obligation;

typedef struct verdict {
    answer answer;      /* SAT if the property holds, UNSAT if it fails */
    const char *method; /* what settled it, or why nothing did */
    uint64_t steps; /* the depth of an unrolling or induction, or the length of a run or cycle */
    VEC(claim) claims;
    VEC(region) regions;   /* of the arrays that they speak of */
    term inner_index;      /* and the variable of a `forall` inside another */
    VEC(failure) failures; /* each of another check */
    event_vec policies;    /* the inputs of an endless run */
    index_vec nodes;       /* what stayed open */
    const edge *inexact;   /* what a run to an error rested on, which is not modelled */
    uint32_t inexact_node; /* and that error */

    /* What makes a proof empty. */
    bool reaches_no_check;
    index_vec contradictions; /* nodes of assumptions that may be reached, and never hold */

    bool wants_obligations;
    VEC(obligation) obligations;
} verdict;

/* `out` is zeroed, apart from `wants_obligations`. The budget of `e` has been started. */
void verify(verdict *out, const program *subject, property wanted, env *e);

void verdict_clear(verdict *v);
void verdict_name_arrays(verdict *v, const regions *r);
void events_clear(event_vec *events);

/* Copies the formulas, if obligations are wanted. */
void verdict_oblige(verdict *v, const char *purpose, uint32_t from, uint32_t to,
                    const term_vec *formulas);

/* Drops the obligations of an attempt that failed. */
void verdict_retract(verdict *v, uint32_t obligations, uint32_t claims);
