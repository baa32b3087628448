/* Linear arithmetic over the reals and integers, as a theory of the clause-learning core.
 *
 * During search it decides the rational relaxation, without disequalities. When the core says
 * SAT, the two `arith_settle` functions finish the job, or give the core more to do. They are its
 * final check, and come before those of the other theories, which judge the values that they fix.
 */
#pragma once

#include "cdcl/cdcl.h"
#include "number/interval.h"
#include "poly/linear.h"

typedef struct arith arith;

/* The core owns it. */
arith *arith_new(env *e, cdcl *core);

/* Makes it take only steps that follow by Farkas' lemma from clauses that it notes. */
void arith_justify_steps(arith *a);

/* A `derived` column is one that others determine: it is the last to be branched on. */
uint32_t arith_add_column(arith *a, bool is_int, bool derived);

/* The literals of `p >= 0` and `p = 0`, for `p` over columns. `p` is freed. */
lit arith_ge(arith *a, linear *p);
lit arith_eq(arith *a, linear *p);

/* Sets `p` for the variable of `l`, and returns its literal that means `p >= 0` or `p = 0`. */
lit arith_describe(linear *p, bool *is_equation, const arith *a, lit l);

/* Whether a column has a bound for good on this side. A strict one is given as weak. */
bool arith_settled_bound(rat *out, const arith *a, uint32_t column, side which);

/* Gives a column this value, if it is not basic and its bounds allow. */
void arith_prefer(arith *a, uint32_t column, const rat *value);

/* Adds `amount` to a column, if one move does that and keeps the bounds and what is integral. */
bool arith_shift(arith *a, uint32_t column, const rat *amount);

/* Returns true if all integer columns are integral, perhaps after moving some. Otherwise it has
 * added a clause or a branch. */
bool arith_settle_integers(arith *a);

/* Fixes rational values for `arith_add_value`. Returns true if they satisfy the asserted
 * disequalities; otherwise it has added clauses. */
bool arith_settle_values(arith *a);

/* sum += factor * the value of a column, until the search goes on. */
void arith_add_value(rat *sum, const arith *a, const rat *factor, uint32_t column);
