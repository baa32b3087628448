/* A priority queue of small integers: the highest score first, then the lowest number. */
#pragma once

#include "base/vec.h"

/* A zeroed heap is empty. An item keeps its score, at first 0, while it is outside. */
typedef struct heap {
    index_vec items;
    index_vec position;
    VEC(double) score;
} heap;

/* Does nothing if `item` is inside already. */
void heap_insert(heap *h, uint32_t item);
uint32_t heap_pop(heap *h);

/* Adds a non-negative `amount` to the score of an item that has been inserted at some time. */
void heap_raise(heap *h, uint32_t item, double amount);
void heap_scale(heap *h, double factor);
void heap_clear(heap *h);

static inline bool heap_is_empty(const heap *h)
{
    return !h->items.size;
}

static inline uint32_t heap_top(const heap *h)
{
    return h->items.data[0];
}

/* Inserts an item that is outside, with a new score. */
static inline void heap_insert_with(heap *h, uint32_t item, double score)
{
    vec_fill(&h->score, item + 1, 0);
    h->score.data[item] = score;
    heap_insert(h, item);
}
