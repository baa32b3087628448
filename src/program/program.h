/* Programs over the integers, as control-flow graphs whose edges hold terms. */
#pragma once

#include "base/bitset.h"
#include "base/hash.h"
#include "number/interval.h"
#include "term/term.h"

/* A place in the source. The file and the function are numbers of names. */
typedef struct site {
    uint32_t file, function, line, column;
} site;

typedef struct variable {
    term term;
    uint32_t name;     /* NONE for a temporary */
    uint32_t function; /* the name of its function; NONE for a global */
    uint32_t owner;    /* the procedure of which each call has its own, or NONE */
    interval range;    /* of its type */
    bool is_ghost;
    bool may_overflow; /* it stays in that range only as overflow is taken not to happen */
} variable;

typedef enum edge_kind {
    EDGE_ASSUME,  /* of those from one node, exactly one holds */
    EDGE_DEFINED, /* behaviour is undefined unless it holds, which is taken not to happen */
    EDGE_ASSIGN,
    EDGE_INPUT,
    EDGE_CALL,
} edge_kind;

/* Where the value of an input comes from. */
typedef enum origin {
    ORIGIN_CALL,
    ORIGIN_UNINITIALISED,
    ORIGIN_BITWISE_AND, /* of `value` and `other`: exact in a run, and bounded in a proof */
    ORIGIN_INEXACT,     /* stands for what is not modelled, so a run that uses it shows nothing */
} origin;

typedef struct edge {
    edge_kind kind;
    uint32_t from, to;
    uint32_t subject; /* the variable that is set, or the procedure that is called */
    term value, other;
    origin origin;
    uint32_t name; /* of an input: its function or variable, or what is not modelled */
    term local;    /* of an input: a variable for its value */
    site site;
} edge;

typedef enum node_kind {
    NODE_PLAIN,
    NODE_LOOP,
    NODE_LABEL,
    NODE_ENTRY, /* of a procedure */
    NODE_RETURN,
    NODE_EXIT,
    NODE_ERROR,
    NODE_UNSUPPORTED, /* anything may happen from here on */
} node_kind;

typedef struct program_node {
    node_kind kind;
    site site;
    site cause;    /* of an error: the call that is the error, where `site` is the assertion */
    uint32_t name; /* of what is unsupported */
    index_vec out;
    uint32_t head; /* its number among the heads, or NONE */
    /* The variables whose values matter: without, and with, the edges of kind EDGE_DEFINED. */
    bitset live[2];
} program_node;

/* A recursive function; the others are inlined. Arguments and results pass through variables that
 * no procedure owns. A ghost keeps the value that such a variable had at the entry. */
typedef struct procedure {
    uint32_t entry, exit;
    index_vec inputs, ghosts, outputs;
} procedure;

typedef struct program {
    term_store *store;
    VEC(char *) names;
    chains name_index;
    VEC(variable) variables;
    map variable_of; /* by term */
    VEC(program_node) nodes;
    VEC(edge) edges;
    VEC(procedure) procedures;
    uint32_t power_symbol; /* see `program_is_power` */

    /* Node 0, where it starts; a node on each cycle; and both ends of each procedure. */
    index_vec heads;
    index_vec order; /* the nodes that can be reached; only edges to heads lead backwards */
    bool has_targets, is_described; /* errors, or what is unsupported */
    rat_vec constants; /* those in its text, and their neighbours, in increasing order */
} program;

void program_init(program *p, term_store *store);
void program_clear(program *p);

uint32_t program_name(program *p, const char *name);
uint32_t program_add_node(program *p, node_kind kind, site where);
void program_add_edge(program *p, edge e);

/* Makes its term, with a name that no other has. */
uint32_t program_add_variable(program *p, variable v);

/* Finds the heads, the order, the live variables and the constants. With `describe`, and no
 * assertion to say what matters, all that the program computes does. */
void program_finish(program *p, bool describe);

/* The formula "`value` is `base` times a power of `factor`". */
term program_is_power(const program *p, term factor, term base, term value);

/* The formula that a term is in an interval. */
term term_within(term_store *s, term t, const interval *range);

static inline const program_node *program_head(const program *p, uint32_t head)
{
    return &p->nodes.data[p->heads.data[head]];
}

static inline term program_term(const program *p, uint32_t var)
{
    return p->variables.data[var].term;
}
