/* The least value of a term under the solver's assertions.
 *
 * Each model is widened to a set of values that the term certainly takes, and the solver is asked
 * for a value below all of them. When there is none, their infimum is the optimum. */
#pragma once

#include "solver/inquiry.h"

/* What is known of the infimum. A zeroed one knows nothing. */
typedef struct infimum {
    bool has_upper;
    real upper;        /* the term comes arbitrarily near to this, or takes it */
    bool is_attained;  /* in the model */
    bool is_unbounded; /* then the rest means nothing */
    bool is_exact;     /* `upper` is the infimum */
    bool has_lower;
    rat lower; /* no value is below it */
} infimum;

void infimum_clear(infimum *found);

/* It starts with the first fields set, and the rest zeroed. */
typedef struct minimiser {
    inquiry *inquiry;
    model *model; /* satisfies the assertions; it is replaced by each better one */
    /* The assertions are all that a model has to satisfy. Without this, only the solver's own
     * answers are used, so an infimum that is irrational or not attained is not found. */
    bool may_widen;
    /* If set, is told of each better bound. */
    void (*report)(void *self, const infimum *so_far);
    void *self;
} minimiser;

/* Returns whether the result is exact or unbounded; if not, a limit or the solver stopped it. */
bool minimise(infimum *out, const minimiser *m, term objective);

/* That the term is below the number, or with `or_equal` not above it. */
term term_below(term_store *s, term t, const real *bound, bool or_equal);

/* Sets short rationals between which an irrational number is the only root of its polynomial. */
void isolate_simply(rat ends[2], const real *number);
