/* Each variable is treated alone, on the nodes where it is live. */
#include "program/optimise.h"
#include "program/parts.h"

/* The values that a variable has at a node, besides a term. */
static const term not_reached = NONE, several = NONE - 1;

typedef struct propagator {
    flow flow;
    program *program;
    term_vec value; /* by node */
    index_vec pending;
    map list_of; /* by term */
    VEC(index_vec) variable_lists;
    bool has_memory; /* so a size that is a named constant should be seen as one */
    bool has_gained;
    bitset widths; /* the variables in products in the offsets of accesses */
} propagator;

void edge_substitute(edge *e, substitution *u, term_store *s)
{
    e->value = substitution_apply(u, s, e->value);
    VEC_EACH (arg, &e->args)
        *arg = substitution_apply(u, s, *arg);
}

static const index_vec *variables_of(propagator *g, term t)
{
    if (map_get(&g->list_of, t) == NONE) {
        index_vec list = {0};
        program_list_variables(&list, g->program, &t, 1);
        map_put(&g->list_of, t, g->variable_lists.size);
        vec_push(&g->variable_lists, list);
    }
    return &g->variable_lists.data[map_get(&g->list_of, t)];
}

/* Whether the edge may change the value of a term. */
static bool disturbs(propagator *g, const edge *e, term t)
{
    VEC_EACH (var, variables_of(g, t))
        if (*var == edge_result(e) || (e->kind == EDGE_CALL && bitset_has(&g->flow.shared, *var)))
            return true;
    return false;
}

static void meet(propagator *g, uint32_t node, term t)
{
    term *own = &g->value.data[node];
    if (!flow_is_live(&g->flow, node) || *own == t || *own == several)
        return;
    *own = *own == not_reached ? t : several;
    vec_push(&g->pending, node);
}

static bool is_named_variable(const program *p, term t)
{
    return term_is(p->store, t, KIND_VAR) &&
           !p->variables.data[map_get(&p->variable_of, t)].is_hidden;
}

/* A variable that the text names is only replaced by a constant, so it keeps its name. But a copy
 * of the width of a matrix gives way to the original, so that indices in all functions look alike.
 */
static term stands_for(propagator *g, const edge *e)
{
    const term_store *s = g->program->store;
    bool is_known =
        e->kind == EDGE_ASSIGN && !disturbs(g, e, e->value) &&
        (g->program->variables.data[e->subject].is_hidden || term_constant(s, e->value) ||
         (bitset_has(&g->widths, e->subject) && is_named_variable(g->program, e->value)));
    return is_known ? e->value : several;
}

static void find_values(propagator *g, uint32_t var)
{
    const program *p = g->program;
    VEC_EACH (node, &g->flow.live_nodes)
        g->value.data[*node] = not_reached;
    VEC_EACH (node, &g->flow.live_nodes)
        if (!g->flow.in.data[*node].size)
            meet(g, *node, several);
    VEC_EACH (index, &g->flow.sets.data[var])
        if (edge_result(&p->edges.data[*index]) == var)
            meet(g, p->edges.data[*index].to, stands_for(g, &p->edges.data[*index]));
    while (g->pending.size) {
        uint32_t node = vec_pop(&g->pending);
        term t = g->value.data[node];
        VEC_EACH (index, &p->nodes.data[node].out) {
            const edge *e = &p->edges.data[*index];
            if (edge_result(e) != var)
                meet(g, e->to, t == several || disturbs(g, e, t) ? several : t);
        }
    }
}

static void replace_reads(propagator *g, uint32_t var)
{
    program *p = g->program;
    index_vec *reads = &g->flow.reads.data[var];
    uint32_t kept = 0;
    VEC_EACH (index, reads) {
        edge *e = &p->edges.data[*index];
        term t = g->value.data[e->from];
        /* An operation may not be given its own result. */
        if (t >= several || (e->kind == EDGE_OPERATION && disturbs(g, e, t))) {
            reads->data[kept++] = *index;
            continue;
        }
        substitution u = {0};
        substitution_bind(&u, program_term(p, var), t);
        edge_substitute(e, &u, p->store);
        map_clear(&u.image);
        g->has_gained =
            g->has_gained || term_constant(p->store, t) || !p->variables.data[var].is_hidden;
        VEC_EACH (other, variables_of(g, t)) {
            index_vec *list = &g->flow.reads.data[*other];
            vec_push(list, *index);
        }
    }
    reads->size = kept;
}

/* A trace shows an assignment to a named variable, and a harness has to give each call a value. */
static bool is_shown(const program *p, const edge *e)
{
    if (e->kind == EDGE_ASSIGN)
        return !p->variables.data[e->subject].is_hidden && e->site.line;
    return e->kind == EDGE_INPUT && e->origin <= ORIGIN_PARAMETER;
}

static void drop(propagator *g, edge *e)
{
    if (is_shown(g->program, e) || edge_has_effect(e) || edge_is(e, DO_ADDRESS))
        return;
    edge_erase(e);
    g->has_gained = true;
}

static bool is_set_once(const propagator *g, uint32_t var)
{
    uint32_t count = 0;
    VEC_EACH (index, &g->flow.sets.data[var])
        count += g->program->edges.data[*index].kind == EDGE_ASSIGN;
    return count == 1;
}

static void treat(propagator *g, uint32_t var)
{
    program *p = g->program;
    const variable *v = &p->variables.data[var];
    flow_find_live(&g->flow, var);
    if (v->is_hidden || v->type.kind >= WORD_BLOCK ||
        ((g->has_memory || bitset_has(&g->widths, var)) && is_set_once(g, var))) {
        find_values(g, var);
        replace_reads(g, var);
        flow_find_live(&g->flow, var);
    }
    VEC_EACH (index, &g->flow.sets.data[var]) {
        edge *e = &p->edges.data[*index];
        if (!flow_is_live(&g->flow, e->to) || (e->kind == EDGE_ASSIGN && e->value == v->term))
            drop(g, e);
    }
}

static void need_reads(propagator *g, bitset *needed, const edge *e, index_vec *reads)
{
    program_list_reads(reads, g->program, e);
    VEC_EACH (var, reads) {
        if (!bitset_has(needed, *var))
            vec_push(&g->pending, *var);
        bitset_add(needed, *var);
    }
}

/* Drops the variables that feed nothing but themselves and hints. */
static void drop_needless(propagator *g)
{
    program *p = g->program;
    bitset needed = {0};
    index_vec reads = {0};
    VEC_EACH (f, &p->procedures)
        vec_append(&g->pending, f->outputs.data, f->outputs.size);
    VEC_EACH (var, &g->pending)
        bitset_add(&needed, *var);
    VEC_EACH (node, &p->order) {
        VEC_EACH (index, &p->nodes.data[*node].out) {
            const edge *e = &p->edges.data[*index];
            if (e->kind < EDGE_HINT || edge_has_effect(e) || edge_is(e, DO_ADDRESS) ||
                is_shown(p, e))
                need_reads(g, &needed, e, &reads);
        }
    }
    while (g->pending.size) {
        const index_vec *sets = &g->flow.sets.data[vec_pop(&g->pending)];
        VEC_EACH (index, sets)
            need_reads(g, &needed, &p->edges.data[*index], &reads);
    }
    VEC_EACH (e, &p->edges) {
        bool is_needed = edge_result(e) == NONE || bitset_has(&needed, e->subject);
        if (e->kind == EDGE_HINT) {
            program_list_reads(&reads, p, e);
            is_needed = reads.size;
            VEC_EACH (var, &reads)
                is_needed = is_needed && bitset_has(&needed, *var);
        }
        if (!is_needed)
            drop(g, e);
    }
    vec_clear(&needed);
    vec_clear(&reads);
}

static void note_widths(propagator *g, const edge *e)
{
    const term_store *s = g->program->store;
    term_vec parts = {0};
    if (edge_is(e, DO_LOAD) || edge_is(e, DO_STORE))
        list_nodes(&parts, s, &e->args.data[1], 1);
    VEC_EACH (part, &parts)
        if (term_is(s, *part, KIND_PRODUCT))
            VEC_EACH (var, variables_of(g, *part))
                bitset_add(&g->widths, *var);
    vec_clear(&parts);
}

bool program_propagate(program *p, budget *b)
{
    propagator g = {.program = p};
    flow_init(&g.flow, p);
    VEC_EACH (e, &p->edges) {
        g.has_memory = g.has_memory || edge_is(e, DO_ALLOCATE);
        note_widths(&g, e);
    }
    vec_fill(&g.value, p->nodes.size, 0);
    /* In the order in which they are first set, so that one pass follows a chain of them. */
    bitset done = bitset_copy(&g.flow.shared);
    VEC_EACH (node, &p->order) {
        VEC_EACH (index, &p->nodes.data[*node].out) {
            uint32_t var = edge_result(&p->edges.data[*index]);
            if (var == NONE || bitset_has(&done, var) || term_store_pay(p->store, b))
                continue;
            bitset_add(&done, var);
            treat(&g, var);
            budget_spend(b, g.flow.live_nodes.size);
        }
    }
    drop_needless(&g);
    VEC_EACH (list, &g.variable_lists)
        vec_clear(list);
    vec_clear(&g.variable_lists);
    vec_clear(&g.value);
    vec_clear(&g.pending);
    vec_clear(&done);
    vec_clear(&g.widths);
    map_clear(&g.list_of);
    flow_clear(&g.flow);
    return g.has_gained;
}
