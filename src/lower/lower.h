/* From expressions to the solver's terms, and from its models back.
 *
 * Definitions are unfolded as they are met. A quantifier becomes a flag, which implies an instance
 * of its body where that is all that it says. */
#pragma once

#include "expr/model.h"
#include "lower/long_sums.h"
#include "term/model.h"

/* Apart from the two stores, it starts zeroed. */
typedef struct lowering {
    expr_store *exprs;
    term_store *terms;

    /* By expression: its term, or for a function its symbol. Only symbols, quantifiers and what is
     * shared are kept, as the rest is not met again. */
    index_vec images;
    expr_vec kept;      /* those, oldest first; they are held */
    expr_vec origins;   /* by symbol of the terms; NONE for one that the solver made up */
    expr_vec witnesses; /* by symbol of a flag: the instance that it implies, which is held */
    uint32_t compound_symbols; /* those of `kept` whose values are arrays or of data types */
    map bound; /* the constants that stand for variables, during `lower_quantifiers` */

    /* That the bit-vectors among the new symbols and applications are within their widths. The
     * caller takes these facts. Without them, a formula is weaker. */
    term_vec ranges;

    long_sums sums; /* during a call, `images` and `values` may hold its promises */
    term_vec values;
    VEC(struct lowering_frame {
        expr e;
        uint32_t base; /* where the terms of its arguments start in `values` */
    }) frames;
} lowering;

/* How much has been lowered at some time. */
typedef struct lowering_mark {
    term_mark terms;
    uint32_t kept;
} lowering_mark;

lowering_mark lowering_now(const lowering *l);

/* Forgets all since the mark. The caller releases the terms. */
void lowering_forget(lowering *l, lowering_mark mark);
void lowering_clear(lowering *l);

/* The term for a closed expression, or for a function its symbol. NONE if the budget stops, or if
 * the term is past the capacity of the store. */
term lower_term(lowering *l, expr e, budget *b);

/* The variable for a new constant that stands for a bound one. */
term lower_bound_variable(lowering *l, expr constant);

/* As `lower_term`, with what the quantifiers imply. The result is satisfiable if the formula is.
 * Unless `*is_weaker` gets set, each of its models gives one of the formula. */
term lower_formula(bool *is_weaker, lowering *l, expr formula, budget *b);

/* Sets `out`, which is empty, to what a model of the terms says about the expressions. What that
 * leaves open is 0. */
void lower_model_back(expr_model *out, const lowering *l, const model *m);

/* Other ways to fill what is open. */
typedef struct model_style {
    /* A function is elsewhere what it is at its first entry, which suits a quantifier better. */
    bool extends;
    bool separates; /* arrays and members of data types hold new numbers, so that they differ */
} model_style;

/* The same in a style, and `out` may have rules. `collisions` gets those of "lower/members.h". */
void lower_trial_back(expr_model *out, index_vec *collisions, const lowering *l, const model *m,
                      model_style style);
