/* The arrays and the members of data types that a model of the terms describes.
 *
 * There they are only numbered, and the tables of `select`, `store` and the constructors say what
 * they hold. What no table says is 0, or else a number that the model has nowhere. */
#pragma once

#include "lower/fresh_members.h"
#include "lower/lower.h"

/* Apart from the first two fields, it starts zeroed. */
typedef struct member_table {
    const lowering *lowering;
    model_style style;
    const model *model;
    map index; /* by sort and number */
    VEC(struct member {
        expr sort;
        uint32_t number;
        expr constructor;  /* or NONE */
        uint32_t entry;    /* of that constructor, or of a constant array; or NONE */
        uint32_t partner;  /* leads to the one array that stands for all that `store` links */
        index_vec entries; /* of `select` */
        expr part;         /* see "expr/member.h"; NONE until it is built */
        expr rest;         /* of a leader: what its arrays hold elsewhere, once that is chosen */
        bool is_open;
    }) members;
    fresh_members fresh;
    map owners;           /* by part: the first member that got it */
    index_vec collisions; /* a sort and two numbers, for members that came out equal */
} member_table;

void member_table_fill(member_table *t, const model *m);
void member_table_clear(member_table *t);

/* Sets `out` to the value for the expressions of one that a term of this sort has. */
void member_table_convert(real *out, member_table *t, expr which, const real *value);
