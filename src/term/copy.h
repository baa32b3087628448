/* Copies terms to another store, with new symbols, and models back. */
#pragma once

#include "base/budget.h"
#include "term/model.h"

typedef VEC(struct keyed {
    uint64_t key;
    uint32_t item;
}) keyed_vec;

/* By key, then by item. */
void keyed_sort(keyed_vec *v);

/* It starts with the two stores and the budget set, and all else zeroed. */
typedef struct copier {
    const term_store *from;
    term_store *to;
    budget *budget;
    /* By node of `from`, or NULL. Arguments are copied in the order of their keys, so the numbers
     * of the copies depend on those alone. */
    const uint64_t *keys;
    /* Or NULL. It marks functions that are applied only once, whose arguments get sorted. */
    const byte_vec *unordered;
    index_vec images;  /* by node of `from` */
    index_vec symbols; /* by symbol of `from` */
    index_vec origins; /* by symbol of `to`; NONE for one that is no copy */
} copier;

void copier_clear(copier *c);

/* With the budget stopped, the result is arbitrary. */
term copier_copy(copier *c, term t);

/* Replaces the terms by their copies, in this order of their positions. */
void copier_copy_all(copier *c, term_vec *terms, const keyed_vec *order);

/* To be called when `from` is released to this mark. */
void copier_forget(copier *c, term_mark mark);

/* Sets `out`, which is empty, to what a model over `to` says about the symbols of `from`. */
void copier_model_back(model *out, const copier *c, const model *m);

/* Makes `to`, which is new, hold the nodes and symbols of `from` under the same numbers. */
void term_store_clone(term_store *to, const term_store *from);

/* The arguments of a node; but for an equation, whose sign is arbitrary, its monomials. */
static inline const term *term_parts(uint32_t *count, const term_store *s, const term_node *node)
{
    if (node->kind != KIND_ZERO) {
        *count = node->arity;
        return node->args;
    }
    term_sum sum = term_as_sum(s, node->args);
    *count = sum.size;
    return sum.monomials;
}
