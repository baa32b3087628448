/* Small directed graphs, as a set of successors for each node. */
#pragma once

#include "base/bitset.h"

typedef VEC(bitset) graph;

static inline void graph_link(graph *g, uint32_t from, uint32_t to)
{
    vec_fill(g, MAX(from, to) + 1, 0);
    ASSUME(g->data);
    bitset_add(&g->data[from], to);
}

/* Makes the successors all that one or more steps reach. */
static inline void graph_close(graph *g)
{
    for (uint32_t via = 0; via < g->size; via++)
        for (uint32_t from = 0; from < g->size; from++)
            if (from != via && bitset_has(&g->data[from], via))
                bitset_unite(&g->data[from], &g->data[via]);
}

static inline bool graph_has(const graph *g, uint32_t from, uint32_t to)
{
    return from < g->size && bitset_has(&g->data[from], to);
}

static inline void graph_clear(graph *g)
{
    VEC_EACH (successors, g)
        vec_clear(successors);
    vec_clear(g);
}
