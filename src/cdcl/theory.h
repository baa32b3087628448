/* What a theory provides: one struct of callbacks, of which it sets those that it needs.
 *
 * The final check alone has to make a theory complete, as it also judges the models of engines that
 * have no search of this kind. The other callbacks make the search fast. What a theory may ask for
 * in return is in "theory/host.h". */
#pragma once

#include "base/env.h"
#include "cdcl/literal.h"
#include "proof/rule.h"
#include "term/model.h"

/* Two classes of the E-graph that are about to become one. */
typedef struct merger {
    term root, absorbed; /* their roots, of which the first stays one */
    term left, right;    /* the members that were found equal, in `absorbed` and in `root` */
    bool is_congruence;  /* or else a literal says so */
} merger;

/* A would-be model. It gives every term a value, but only some of them matter. */
typedef struct valuation {
    /* The variables, applications, divisions, products and `distinct` constraints on which the
     * truth of the formulas rests, oldest first. */
    const term_vec *relevant;
    bool is_integral; /* if not, some integer has a fraction, and the search goes on in any case */
    void *self;
    /* Values are as in "term/model.h". */
    void (*value)(real *out, void *self, term t);
    /* May be NULL. Tries to give each of the `movable` numbers a value that none of `all` has, and
     * keeps every literal true. Returns whether any value has changed. */
    bool (*separate)(void *self, const term_vec *movable, const term_vec *all);
} valuation;

typedef enum final_result {
    FINAL_ACCEPTED,
    FINAL_REFINED, /* there is a new lemma, or values have changed */
    FINAL_GAVE_UP,
} final_result;

/* Conflicts and reasons are lists of true literals. */
typedef struct theory {
    void *self;
    rule rule; /* of its conflicts and reasons */

    /* Hears once of each foreign term, at any point of the search. The term and its arguments are
     * in the E-graph, and stay there for good. */
    void (*new_term)(void *self, term t);
    /* Hears of each merge just before it is made. It may only take notes, for `propagate`. */
    void (*merge)(void *self, const merger *m);
    /* Takes a true needed literal that is attached to it. Returns false after appending a
     * conflict. */
    bool (*assign)(void *self, lit l, lit_vec *conflict);
    /* Works on what it has heard, before each decision. It may call `cdcl_imply`, and add terms and
     * lemmas. UNSAT comes with a conflict, and UNKNOWN means out of budget. */
    answer (*propagate)(void *self, lit_vec *conflict);
    /* Appends the reason of a literal that it implied, from literals assigned before that. */
    void (*explain)(void *self, lit l, lit_vec *reason);
    /* Positive or negative if it favours a value for the variable of `l`, else 0. */
    int (*advise)(void *self, lit l);

    final_result (*final_check)(void *self, const valuation *v);
    /* Adds its part of the valuation that it has just accepted. */
    void (*model)(void *self, model *m);

    /* A level begins; all from `level` on end. */
    void (*push)(void *self);
    void (*backtrack)(void *self, uint32_t level);
    /* Clauses have been forgotten; see `cdcl_is_idle`. */
    void (*tidy)(void *self);
    /* The core is being freed. The terms may be gone. */
    void (*destroy)(void *self);
} theory;

typedef VEC(theory) theory_vec;
