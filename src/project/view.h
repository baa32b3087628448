/* Terms as polynomials, and the part of a formula that makes it true in a model.
 *
 * Some variables *move*: they are the ones to be eliminated or optimised. A term that holds none of
 * them and is no sum or product is one variable of the polynomials, whatever is inside it. So is a
 * formula that holds none, with the values 0 and 1. */
#pragma once

#include "poly/pool.h"
#include "term/evaluate.h"

/* It must not move in memory. */
typedef struct view {
    term_store *store;
    pool pool;
    term_vec leaves; /* by variable of the pool */
    map var_of;
    map constraint_of; /* by comparison: its place in `constraints` */
    constraint_vec constraints;
    byte_vec moves; /* by node */
    term_walk walk; /* has seen the nodes for which that is known */
    real_vec point; /* by variable */
} view;

void view_init(view *v, term_store *store, budget *b);
void view_clear(view *v);

/* All come before the first other call. An application whose arguments stay may move too. */
static inline void view_let_move(view *v, term variable)
{
    byte_vec_mark(&v->moves, term_id(variable), 1);
}

/* Whether it holds a variable that moves. */
bool view_moves(view *v, term t);

/* The variable for a leaf, which is new if need be. */
uint32_t view_variable(view *v, term leaf);

static inline bool view_is_integer(const view *v, uint32_t var)
{
    return term_is_int(v->store, v->leaves.data[var]);
}

/* These two return false if it is too large to multiply out. */
bool view_polynomial(mpoly *out, view *v, term t);

/* For a signed comparison, or any other formula, which is then a leaf. */
bool view_constraint(constraint *out, view *v, term formula);

/* The formula that is a leaf, if the constraint is on one; else NONE. */
term view_truth_leaf(const view *v, poly p);

term view_formula(view *v, constraint c);

/* The conjunction. */
term view_cube(view *v, const constraint_vec *constraints);

/* Sets the point to the values of all leaves. Returns false if one cannot be computed. */
bool view_take_point(view *v, evaluator *e);

/* Sets `signs` to the one that the polynomial has at the point. Returns false if that fails. */
bool view_signs(uint32_t *signs, view *v, poly p);

/* Sets the point from the model, and appends constraints that hold there and imply the formulas,
 * given the model's values for the truth variables that move. They also define each choice and
 * division in the polynomial `also`, which may be NULL. Returns false if a variable moves under
 * something that is not arithmetic, or the budget stops. */
bool view_implicant(constraint_vec *out, view *v, const term_vec *formulas, const mpoly *also,
                    const model *m);
