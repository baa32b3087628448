/* A program's graph seen backwards, and where each of its variables is read and set. It describes
 * the graph as it was when it was made. */
#pragma once

#include "program/builder.h"

typedef struct flow {
    program *program;
    VEC(index_vec) in;           /* edges, by node */
    VEC(index_vec) reads, sets;  /* edges, by variable */
    index_vec owner;             /* by node: its procedure, or NONE */
    bitset shared;               /* variables that a procedure uses and does not own */
    index_vec stamp, live_nodes; /* see `flow_find_live` */
    uint32_t now;
} flow;

/* Finds the program's order first. Edges that cannot be reached are left out. */
void flow_init(flow *f, program *p);
void flow_clear(flow *f);

/* Sets `live_nodes` to those from which a way leads to a read of the variable before it is set.
 * The variable is not shared. It takes time for those nodes only. */
void flow_find_live(flow *f, uint32_t var);

static inline bool flow_is_live(const flow *f, uint32_t node)
{
    return f->stamp.data[node] == f->now;
}

/* The nodes that a run can visit twice. */
bitset flow_find_repeated(const flow *f);

/* Takes an edge out, and returns it with its arguments. The builder stands where it started, and
 * the caller goes on to where it led. */
edge flow_cut(builder *b, const flow *f, uint32_t index);

/* Makes the builder stand at a node that has no edges for now. Returns the node that has them. */
uint32_t flow_split(builder *b, flow *f, uint32_t node);
