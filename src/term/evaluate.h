/* The exact value of terms in a model. */
#pragma once

#include "poly/ring.h"
#include "term/model.h"
#include "term/walk.h"

/* It remembers every value. A variable may be set in the model until it is first used. */
typedef struct evaluator {
    const term_store *store;
    const model *model;
    budget *budget;
    term_walk walk;
    real_vec values; /* by node */
    /* By node: a polynomial in irrational values, whose own value has not been needed. Its sign
     * is far cheaper to find. */
    byte_vec deferred;
    ring ring;      /* for those, over the numbers of nodes; set up on first use */
    rat_vec args;   /* borrowed values */
    real_vec point; /* the same, for a table */
    bool failed;
} evaluator;

void evaluator_init(evaluator *e, const term_store *s, const model *m, budget *b);
void evaluator_clear(evaluator *e);

/* The value, until the next call. NULL from when the budget stops or a number gets too large. */
const real *evaluator_value(evaluator *e, term t);

/* Whether all formulas evaluate to true. */
bool evaluator_confirms(evaluator *e, const term *formulas, uint32_t count);

/* r *= base^exponent. Returns false instead if that would be too large to hold, or if the
 * budget stops. */
bool multiply_by_power(rat *r, const rat *base, uint32_t exponent, budget *b);

/* r += factor * value. Returns false instead if the budget stops. */
bool add_to_long_sum(rat *r, const rat *factor, const rat *value, budget *b);

/* The value of a KIND_POWER. Returns false if it is too large, or the budget stops. */
bool integer_power(rat *out, const rat *base, const rat *exponent, budget *b);
