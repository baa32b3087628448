/* The exact value of expressions in a model.
 *
 * A value may be unknown, and a connective has one if its known arguments decide it. A quantifier
 * has one only where its witness shows it, or the model says that it is proved. So whatever is
 * found to be true is true. */
#pragma once

#include "expr/model.h"
#include "expr/value.h"

/* The caller sets the first fields, and the rest start zeroed. It unfolds definitions in the store,
 * which must not be swept while it is in use. */
struct expr_evaluator {
    expr_store *store;
    const expr_model *model; /* with NULL, every constant is unknown */
    budget *budget;
    bool takes_guesses; /* quantifiers are what the search took them to be, which proves nothing */
    bool remembers_all; /* else only what is shared; for a caller that asks about subterms too */

    number_field field;
    VEC(expr_value) stack, memo;
    map memo_index;
    VEC(struct evaluation_frame {
        expr e;
        uint32_t base; /* where the values of its arguments start on the stack */
    }) frames;
    real_vec point; /* borrowed values */
    expr_value result;
};

void expr_evaluator_clear(expr_evaluator *e);

/* The value, until the next call, or NULL if it is unknown or the budget stops. */
const real *expr_evaluate(expr_evaluator *e, expr root);

/* Whether the formula is known to have this value. */
bool expr_evaluates_to(expr_evaluator *e, expr formula, bool truth);

/* For an `evaluation`: the value of a constant, or of a declared function at these arguments. */
bool expr_evaluate_call(expr_value *out, expr_evaluator *e, expr symbol, expr_value *args,
                        uint32_t count);
