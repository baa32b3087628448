/* For optima of a problem whose terms do not say all: one with quantifiers, arrays or data types.
 * A variable stands for each objective, and another context answers the queries about those. */
#pragma once

#include "context/internal.h"

typedef struct delegate {
    context *outer, *inner;
    uint32_t hidden;    /* the solver's first so many assertions are not passed on */
    expr_vec constants; /* by objective */
    term_vec variables; /* their terms */
    term ticket;        /* in a model of the variables: the number of the whole model */
    VEC(expr_model) models;
} delegate;

/* The verdict is SAT. Its model becomes the first, and the solver's gives the variables their
 * values in it. Returns false if one has none. */
bool delegate_init(delegate *d, context *c, const expr_vec *objectives);
void delegate_clear(delegate *d);

/* The `oracle` of an inquiry. */
answer delegate_ask(void *self);

/* Gives the verdict the whole model that belongs to one of the variables. */
void delegate_take_model(delegate *d, const model *m);
