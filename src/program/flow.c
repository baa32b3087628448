#include "program/flow.h"

static void note_edge(flow *f, uint32_t index, index_vec *reads)
{
    const program *p = f->program;
    const edge *e = &p->edges.data[index];
    uint32_t owner = f->owner.data[e->from], result = edge_result(e);
    index_vec *in = &f->in.data[e->to];
    vec_push(in, index);
    f->owner.data[e->to] = owner;
    program_list_reads(reads, p, e);
    VEC_EACH (var, reads) {
        index_vec *list = &f->reads.data[*var];
        vec_push(list, index);
    }
    if (result != NONE) {
        index_vec *list = &f->sets.data[result];
        vec_push(list, index);
        vec_push(reads, result);
    }
    VEC_EACH (var, reads)
        if (p->variables.data[*var].owner != owner)
            bitset_add(&f->shared, *var);
}

void flow_init(flow *f, program *p)
{
    *f = (flow){.program = p};
    program_find_order(p);
    vec_fill(&f->in, p->nodes.size, 0);
    vec_fill(&f->stamp, p->nodes.size, 0);
    vec_fill(&f->owner, p->nodes.size, 0xff);
    vec_fill(&f->reads, p->variables.size + 1, 0);
    vec_fill(&f->sets, p->variables.size + 1, 0);
    ASSUME(f->owner.data);
    for (uint32_t i = 0; i < p->procedures.size; i++) {
        const procedure *callee = &p->procedures.data[i];
        f->owner.data[callee->entry] = i;
        VEC_EACH (var, &callee->inputs)
            bitset_add(&f->shared, *var);
        VEC_EACH (var, &callee->outputs)
            bitset_add(&f->shared, *var);
    }
    index_vec reads = {0};
    VEC_EACH (node, &p->order)
        VEC_EACH (index, &p->nodes.data[*node].out)
            note_edge(f, *index, &reads);
    vec_clear(&reads);
}

void flow_clear(flow *f)
{
    VEC_EACH (list, &f->in)
        vec_clear(list);
    VEC_EACH (list, &f->reads)
        vec_clear(list);
    VEC_EACH (list, &f->sets)
        vec_clear(list);
    vec_clear(&f->in);
    vec_clear(&f->reads);
    vec_clear(&f->sets);
    vec_clear(&f->owner);
    vec_clear(&f->shared);
    vec_clear(&f->stamp);
    vec_clear(&f->live_nodes);
}

static void mark_live(flow *f, uint32_t node)
{
    if (flow_is_live(f, node))
        return;
    f->stamp.data[node] = f->now;
    vec_push(&f->live_nodes, node);
}

void flow_find_live(flow *f, uint32_t var)
{
    const edge *edges = f->program->edges.data;
    f->now++;
    f->live_nodes.size = 0;
    VEC_EACH (index, &f->reads.data[var])
        mark_live(f, edges[*index].from);
    for (uint32_t i = 0; i < f->live_nodes.size; i++)
        VEC_EACH (index, &f->in.data[f->live_nodes.data[i]])
            if (edge_result(&edges[*index]) != var)
                mark_live(f, edges[*index].from);
}

/* The second half of Kosaraju's algorithm for strongly connected components. */
bitset flow_find_repeated(const flow *f)
{
    const program *p = f->program;
    bitset repeated = {0}, seen = {0};
    index_vec component = {0};
    VEC_EACH (root, &p->order) {
        if (bitset_has(&seen, *root))
            continue;
        bool repeats = f->owner.data[*root] != NONE;
        component.size = 0;
        vec_push(&component, *root);
        bitset_add(&seen, *root);
        for (uint32_t i = 0; i < component.size; i++) {
            VEC_EACH (index, &f->in.data[component.data[i]]) {
                uint32_t from = p->edges.data[*index].from;
                repeats = repeats || from == *root;
                if (!bitset_has(&seen, from))
                    vec_push(&component, from);
                bitset_add(&seen, from);
            }
        }
        for (uint32_t i = 0; repeats && i < component.size; i++)
            bitset_add(&repeated, component.data[i]);
    }
    vec_clear(&seen);
    vec_clear(&component);
    return repeated;
}

static void start_building(builder *b, const flow *f, uint32_t node)
{
    *b = (builder){.program = f->program, .store = f->program->store, .owner = f->owner.data[node]};
}

edge flow_cut(builder *b, const flow *f, uint32_t index)
{
    edge whole = f->program->edges.data[index];
    start_building(b, f, whole.from);
    b->here = build_node(b);
    b->site = whole.site;
    f->program->edges.data[index] =
        (edge){.kind = EDGE_ASSUME, .from = whole.from, .to = b->here, .value = TERM_TRUE};
    return whole;
}

uint32_t flow_split(builder *b, flow *f, uint32_t node)
{
    program *p = f->program;
    start_building(b, f, node);
    uint32_t rest = build_node(b);
    SWAP(p->nodes.data[node].out, p->nodes.data[rest].out);
    VEC_EACH (index, &p->nodes.data[rest].out)
        p->edges.data[*index].from = rest;
    index_vec_set(&f->owner, rest, b->owner);
    b->here = node;
    b->site = p->nodes.data[node].site;
    return rest;
}
