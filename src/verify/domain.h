/* The strongest formula of a fixed shape that holds in all states shown to it. It starts as false
 * and only gets weaker, in finitely many steps.
 *
 * It has candidates, which hold or are gone, and views: under a condition, or under none, affine
 * equations and the bounds and congruences of some forms. A state is given by the values of the
 * features. */
#pragma once

#include "poly/ring.h"
#include "program/program.h"

typedef struct form {
    uint32_t feature;
    uint32_t parts[2]; /* if it is a sum or a difference, the forms of its variables; else NONE */
    int sign;          /* of the second */
    bool has_congruence, lists_values;
} form;

typedef struct extent {
    interval range;
    uint8_t widened[2];
    rat first, modulus; /* all values differ from the first by multiples of the modulus */
    rat_vec values;     /* all, or none */
} extent;

typedef struct view {
    uint32_t condition; /* a feature, or NONE */
    bool is_empty;
    VEC(extent) extents; /* by form */
    mpoly_vec equations; /* over 1 and the variables */
} view;

typedef struct domain {
    term_store *store;
    const rat_vec *thresholds; /* where a bound that has to move may stop */
    uint32_t variables;        /* the first features */
    bool has_equations;
    term_vec features;
    map feature_of;
    index_vec candidates; /* features, or NONE */
    VEC(form) forms;
    VEC(view) views;
} domain;

typedef enum item_kind {
    ITEM_CANDIDATE,
    ITEM_EMPTY,
    ITEM_EQUATION,
    ITEM_LOWER,
    ITEM_UPPER,
    ITEM_CONGRUENCE,
    ITEM_VALUES
} item_kind;

/* One conjunct. */
typedef struct item {
    item_kind kind;
    uint32_t view, index;
    term formula;
} item;

typedef VEC(item) item_vec;

void domain_init(domain *d, term_store *store, const term_vec *vars, const rat_vec *thresholds);
void domain_clear(domain *d);

/* These come before the first state. The first view has the condition TERM_TRUE. */
void domain_add_candidate(domain *d, term formula);
void domain_add_form(domain *d, term t, form shape);
void domain_add_view(domain *d, term condition);

/* Takes in a state of a run. Bounds move no further than they have to. */
void domain_absorb(domain *d, const rat *values);

/* Moves each bound of the views from `first` on that is not an only value out to a threshold. */
void domain_round_bounds(domain *d, uint32_t first);

/* Weakens one conjunct so that it holds in a state, or for NULL, gives it up. */
void domain_weaken(domain *d, const item *it, const rat *values);

void domain_list(item_vec *out, const domain *d);
