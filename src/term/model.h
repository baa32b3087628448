/* Models.
 *
 * Variables and the tables of functions hold real algebraic numbers. A truth value is 0 or 1, and
 * the members of an uninterpreted sort are numbered. A model is total, as whatever has not been set
 * is 0. It refers to symbols only, so it outlives the terms for which it was made. */
#pragma once

#include "poly/real.h"
#include "term/term.h"

typedef struct model_entry {
    uint32_t function; /* see `model_function_of` */
    uint32_t arity;
    uint32_t values; /* where the arguments, then the result, are in `entry_values` */
} model_entry;

/* A zeroed model is all 0. */
typedef struct model {
    real_vec variables; /* by symbol */
    VEC(model_entry) entries;
    real_vec entry_values;
    chains index;
} model;

void model_clear(model *m);
void model_copy(model *to, const model *from);
void model_set(model *m, uint32_t symbol, const real *value);
const real *model_get(const model *m, uint32_t symbol);

/* Forgets what is set for the symbols from `symbols` on, so that their numbers can be used anew. */
void model_truncate(model *m, uint32_t symbols);

/* The function that says what a kind of division gives for a zero divisor. */
static inline uint32_t model_division_function(term_kind kind)
{
    return NONE - 1 - kind;
}

static inline bool model_is_division_function(uint32_t function)
{
    return function > INT32_MAX;
}

/* The function behind an application or a division, and how many of the arguments it takes. */
static inline uint32_t model_function_of(uint32_t *arity, const term_node *node)
{
    *arity = node->kind == KIND_APPLY ? node->arity : 1;
    return node->kind == KIND_APPLY ? node->symbol : model_division_function(node->kind);
}

/* Returns the number of the entry for these arguments. If there was none, it gets `value`. */
uint32_t model_define(model *m, uint32_t function, const real *args, uint32_t arity,
                      const real *value);

/* Defines all that the tables of `from` define. */
void model_add_tables(model *m, const model *from);

static inline const real *model_entry_result(const model *m, uint32_t entry)
{
    return &m->entry_values.data[m->entries.data[entry].values + m->entries.data[entry].arity];
}

/* The value of a function. */
const real *model_apply(const model *m, uint32_t function, const real *args, uint32_t arity);
