/* The clause form of formulas, with a column of linear arithmetic for each monomial.
 *
 * A connective gets clauses only for the polarities in which it is used. A product is a column
 * like any other, and nothing here ties it to its factors. */
#pragma once

#include "term/term.h"
#include "theory/arith.h"
#include "theory/egraph.h"

typedef struct encoder {
    env *env;
    term_store *store;
    cdcl *core;
    arith *arith;
    egraph *graph;         /* for its owner to set; without one, foreign terms are plain unknowns */
    bool links_equations;  /* the graph hears of the equations between numbers */
    bool has_opaque_atoms; /* comparisons are plain variables, unknown to `arith` */

    byte_vec parents;      /* by node, in the first formulas */
    index_vec handles;     /* by node: the literal of a formula, the column of a monomial */
    index_vec definitions; /* by node: the formula that defines it, if any */
    byte_vec states;       /* by term */
    /* By signed connective, where its clauses start in `clauses`. A clause is a list of formulas
     * that ends in NONE, and an empty one ends them all. */
    index_vec first_clause;
    term_vec clauses;
    /* Clauses that matter whenever a term does: by term its last, and their starts. */
    index_vec last_attached;
    VEC(struct attached_clause { uint32_t start, previous; }) attached;
    term_vec pending;
    uint32_t pending_head;
    bool is_flushing;
    term_vec products; /* all that have a column, oldest first */
    lit_vec lits;
} encoder;

/* `formulas` are those to come first. Others may follow at any point of the search. */
void encoder_init(encoder *e, env *environment, term_store *store, const term_vec *formulas);
void encoder_clear(encoder *e);

/* Makes a formula hold for good. */
void encoder_assert(encoder *e, term formula);

/* A literal that implies the formula. */
lit encoder_literal(encoder *e, term formula);

/* The same for the equality of two terms, of which the E-graph hears too. */
term encoder_equation(encoder *e, term left, term right);

/* Lets the E-graph hear of the equations between numbers if those are most of the comparisons, and
 * all is linear. Its shortcuts then keep chains of choices from taking exponential time. */
void encoder_link_if_equational(encoder *e);

/* Notes that a clause, which the core has, matters whenever `trigger` does. */
void encoder_attach(encoder *e, term trigger, const term *formulas, uint32_t count);

/* Gives columns to the monomials of an arithmetic term. */
void encoder_add_columns(encoder *e, term t);

/* Adds the clauses that the calls above have left pending. It does nothing more once the budget
 * has stopped. */
void encoder_flush(encoder *e);

/* The literal of a formula or the column of a monomial, or NONE. */
static inline uint32_t encoder_handle(const encoder *e, term t)
{
    uint32_t handle = index_vec_get(&e->handles, term_id(t));
    return handle == NONE ? NONE : handle ^ (t & 1);
}

/* 1, -1, or 0 if the formula has no assigned literal. */
static inline int encoder_truth(const encoder *e, term formula)
{
    lit l = encoder_handle(e, formula);
    return l == NONE ? 0 : cdcl_value(e->core, l);
}
