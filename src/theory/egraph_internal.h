/* The state of the E-graph, shared by the files that implement "theory/egraph.h". */
#pragma once

#include "theory/egraph.h"

typedef struct enode {
    term term;
    uint32_t root, next, size; /* classes are rings; the size counts at the root */
    uint32_t function, arity, args;
    index_vec parents, equations;
    /* An edge of the proof forest: the true literal behind it, or NONE for a congruence. */
    uint32_t towards;
    lit because;
    uint32_t place;              /* on the path that is being explained */
    uint64_t on_path, explained; /* stamps */
} enode;

typedef struct equation {
    lit lit;
    uint32_t left, right;
    uint32_t next; /* of the same Boolean variable */
} equation;

typedef struct edge {
    uint32_t left, right;
    lit because;
    uint32_t absorbed; /* once merged, the root of the class that lost its name */
} edge;

struct egraph {
    env *env;
    cdcl *core;
    uint32_t number; /* as a theory */
    VEC(enode) nodes;
    index_vec node_of; /* by term */
    index_vec args;
    VEC(equation) equations;
    map equation_of;                      /* by pair of nodes */
    index_vec first_equation, implied_by; /* by Boolean variable */
    /* Applications by the classes of their arguments. An entry goes stale rather than away, and
     * is right again once the merge is undone. */
    chains signatures;
    index_vec signed_nodes;
    /* Twice an application, or twice an equation plus one, as they came. What followed from one is
     * undone with the level on which it was admitted, so it is admitted again on an earlier one. */
    index_vec arrivals;
    uint32_t admitted;
    VEC(edge) pending, done;
    VEC(struct egraph_level { uint32_t merges, signatures, admitted; }) levels;

    index_vec pairs, path; /* while explaining */
    uint64_t stamp;
    map detours; /* by pair of nodes: how often an explanation linked them through a third */
    term_vec shortcuts;
};

static inline enode *enode_at(const egraph *g, uint32_t n)
{
    return &g->nodes.data[n];
}

static inline uint64_t enode_pair(uint32_t a, uint32_t b)
{
    return pair_key(MIN(a, b), MAX(a, b));
}

/* As `egraph_explain`, for nodes. Beside the literals of the merges it may use any equation that is
 * true on a level before `level`. */
void egraph_explain_nodes(lit_vec *out, egraph *g, uint32_t left, uint32_t right, uint32_t level);
