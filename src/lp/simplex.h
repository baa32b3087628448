/* Incremental exact simplex with bounds, after Dutertre and de Moura, "A Fast Linear-Arithmetic
 * Solver for DPLL(T)".
 *
 * A column is structural, or a slack defined as an integer combination of structural ones. Only
 * basic structural columns have a stored row. A basic slack's row is assembled from its
 * definition when the slack has to leave the basis, and its value is kept only while it has a
 * bound. So an atom that is not asserted costs nothing, and a pivot costs the same however many
 * constraints there are. Rows hold integers over a common denominator.
 *
 * When bounds on differences fill the rows, it drops them all and starts anew from shortest paths.
 */
#pragma once

#include "base/env.h"
#include "base/heap.h"
#include "number/delta.h"
#include "number/interval.h"
#include "poly/linear.h"

typedef struct lp_bound {
    delta value;
    uint32_t column;
    uint32_t reason;   /* the caller's name for it */
    uint32_t previous; /* the weaker bound that it replaced, or NONE */
    side side;
} lp_bound;

typedef struct lp_cell {
    rat coef;
    uint32_t column;
    uint32_t link; /* its place in the column's `links` */
} lp_cell;

/* denominator * basic = the sum of the cells, where the denominator is positive. */
typedef struct lp_row {
    VEC(lp_cell) cells;
    rat denominator;
    uint32_t basic;
} lp_row;

typedef struct lp_column {
    delta value;
    uint32_t bound[2]; /* by side, an index into `bounds` or NONE */
    uint32_t row;      /* of a basic structural column */
    bool is_basic, is_slack, is_int;
    VEC(struct lp_link { uint32_t row, cell; }) links;
    /* The bounded slacks whose definitions hold this column. */
    VEC(struct lp_user {
        const rat *coef;
        uint32_t slack;
    }) users;
    linear definition;
} lp_column;

/* One bound of a conflict, with its positive Farkas multiplier. Written as `x >= value` and
 * `-x >= -value`, the weighted bounds add up to `0 >= c` for a positive c. */
typedef struct lp_blame {
    uint32_t bound;
    rat weight;
} lp_blame;

typedef struct simplex {
    env *env;
    VEC(lp_column) columns;
    VEC(lp_row) rows;
    VEC(lp_bound) bounds; /* a stack, oldest first */
    VEC(lp_blame) conflict;
    heap suspects; /* every basic column that breaks a bound, and some that do not */
    index_vec free_rows;
    index_vec position; /* by column, its place in `scratch` or `rates`; else NONE */
    index_vec left_in;  /* by column, the last check in which it left the basis */
    uint32_t checks, repeats;
    bool justifies_steps; /* see `lp_cut` */
    uint64_t cells;       /* in the stored rows */
    uint32_t vain_starts; /* from shortest paths: each doubles the cells that lead to the next */
    lp_row scratch;
    linear rates; /* during a move, how fast each column changes */
} simplex;

void simplex_init(simplex *s, env *e);
void simplex_clear(simplex *s);

uint32_t simplex_add_column(simplex *s, bool is_int);

/* `definition` is over structural columns, with integer coefficients; its constant is ignored. */
uint32_t simplex_add_slack(simplex *s, const linear *definition);

/* Adds a bound, unless one as tight is there. Returns false, with `conflict` set, if it crosses
 * the opposite bound; the caller then has to retract it. */
bool simplex_assert(simplex *s, uint32_t column, side which, const delta *value, uint32_t reason);

/* Retracts all but the first `count` bounds. */
void simplex_retract(simplex *s, uint32_t count);

/* Looks for values within all bounds, ignoring integrality. UNSAT sets `conflict`. UNKNOWN means
 * that the budget is out; another call goes on. */
answer simplex_check(simplex *s);

/* The value of any column, valid until the next change. */
const delta *simplex_value(simplex *s, uint32_t column);

/* Adds `step` to a non-basic column, and to what depends on it. Bounds may break. */
void simplex_move(simplex *s, uint32_t column, const delta *step);

/* Whether all basic columns are within their bounds now. */
bool simplex_is_feasible(simplex *s);

/* A positive number for which the delta-rational values satisfy the bounds as plain rationals. */
void simplex_choose_delta(rat *out, simplex *s);

/* out += factor * column, over structural columns. `out` needs normalising afterwards. */
void simplex_expand(linear *out, const simplex *s, const rat *factor, uint32_t column);

static inline lp_column *simplex_column(const simplex *s, uint32_t column)
{
    return &s->columns.data[column];
}

/* The tightest bound on one side, or NULL. */
static inline const lp_bound *simplex_bound(const simplex *s, uint32_t column, side which)
{
    uint32_t index = s->columns.data[column].bound[which];
    return index == NONE ? NULL : &s->bounds.data[index];
}

/* The tightest among the first `count` bounds, or NULL. */
static inline const lp_bound *simplex_bound_before(const simplex *s, uint32_t column, side which,
                                                   uint32_t count)
{
    uint32_t index = s->columns.data[column].bound[which];
    while (index != NONE && index >= count)
        index = s->bounds.data[index].previous;
    return index == NONE ? NULL : &s->bounds.data[index];
}

static inline bool simplex_is_bounded(const simplex *s, uint32_t column)
{
    return (s->columns.data[column].bound[LOWER] & s->columns.data[column].bound[UPPER]) != NONE;
}

static inline bool simplex_is_fixed(const simplex *s, uint32_t column)
{
    const lp_bound *lower = simplex_bound(s, column, LOWER),
                   *upper = simplex_bound(s, column, UPPER);
    return lower && upper && !delta_cmp(&lower->value, &upper->value);
}

/* Whether there is a bound on this side that `value` is beyond. */
static inline bool simplex_breaks(const simplex *s, uint32_t column, side which, const delta *value)
{
    const lp_bound *bound = simplex_bound(s, column, which);
    return bound && side_tighter(which, delta_cmp(&bound->value, value));
}

static inline bool simplex_at_bound(const simplex *s, uint32_t column, side which)
{
    const lp_bound *bound = simplex_bound(s, column, which);
    return bound && !delta_cmp(&bound->value, &s->columns.data[column].value);
}

/* Appends the reasons of both bounds of a column that has both. */
static inline void simplex_blame_both(index_vec *reasons, const simplex *s, uint32_t column)
{
    vec_push(reasons, simplex_bound(s, column, LOWER)->reason);
    vec_push(reasons, simplex_bound(s, column, UPPER)->reason);
}
