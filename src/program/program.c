#include "program/program.h"

#include "term/build.h"
#include "term/walk.h"

void program_init(program *p, term_store *store)
{
    *p = (program){.store = store, .power_symbol = term_new_symbol(store, "times_power")};
    program_add_node(p, NODE_PLAIN, (site){0});
}

void program_clear(program *p)
{
    VEC_EACH (name, &p->names)
        memory_free(*name);
    VEC_EACH (v, &p->variables)
        interval_clear(&v->range);
    VEC_EACH (node, &p->nodes) {
        vec_clear(&node->out);
        vec_clear(&node->live[0]);
        vec_clear(&node->live[1]);
    }
    VEC_EACH (f, &p->procedures) {
        vec_clear(&f->inputs);
        vec_clear(&f->ghosts);
        vec_clear(&f->outputs);
    }
    vec_clear(&p->names);
    chains_clear(&p->name_index);
    vec_clear(&p->variables);
    vec_clear(&p->nodes);
    vec_clear(&p->edges);
    vec_clear(&p->procedures);
    vec_clear(&p->heads);
    vec_clear(&p->order);
    map_clear(&p->variable_of);
    rat_vec_clear(&p->constants);
}

uint32_t program_name(program *p, const char *name)
{
    uint64_t hash = hash_bytes(name, strlen(name));
    CHAINS_EACH (i, &p->name_index, hash)
        if (!strcmp(p->names.data[i], name))
            return i;
    vec_push(&p->names, memory_string(name, strlen(name)));
    return chains_push(&p->name_index, hash);
}

uint32_t program_add_node(program *p, node_kind kind, site where)
{
    vec_push(&p->nodes, (program_node){.kind = kind, .site = where, .cause = where, .head = NONE});
    return p->nodes.size - 1;
}

void program_add_edge(program *p, edge e)
{
    if (e.kind == EDGE_INPUT)
        e.local = term_new_var(p->store, SORT_INT, NULL);
    index_vec *out = &p->nodes.data[e.from].out;
    vec_push(out, p->edges.size);
    vec_push(&p->edges, e);
}

uint32_t program_add_variable(program *p, variable v)
{
    text name = {0};
    text_format(&name, "%s!%u", v.name == NONE ? "tmp" : p->names.data[v.name], p->variables.size);
    v.term = term_new_var(p->store, SORT_INT, text_string(&name));
    vec_clear(&name);
    map_put(&p->variable_of, v.term, p->variables.size);
    vec_push(&p->variables, v);
    return p->variables.size - 1;
}

term program_is_power(const program *p, term factor, term base, term value)
{
    return term_apply(p->store, p->power_symbol, SORT_BOOL, (term[]){factor, base, value}, 3);
}

term term_within(term_store *s, term t, const interval *range)
{
    term ends[] = {TERM_TRUE, TERM_TRUE};
    for (side which = LOWER; which <= UPPER; which++)
        if (range->finite[which])
            ends[which] = term_bound(s, t, which == UPPER, &range->end[which]);
    return term_and(s, ends, LENGTH(ends));
}

/* A depth-first search. Marks the targets of its back edges, and appends nodes as they finish. */
static void search_from(program *p, uint32_t root, byte_vec *state)
{
    enum { OPEN = 1, DONE = 2, HEAD = 4 };
    VEC(struct visit { uint32_t node, next; }) stack = {0};
    byte_vec_mark(state, root, OPEN | HEAD);
    vec_push(&stack, (struct visit){root, 0});
    while (stack.size) {
        struct visit *top = &vec_last(&stack);
        program_node *node = &p->nodes.data[top->node];
        if (top->next == node->out.size) {
            byte_vec_mark(state, top->node, DONE);
            if (byte_vec_get(state, top->node) & HEAD || node->kind == NODE_RETURN)
                node->head = 0;
            vec_push(&p->order, vec_pop(&stack).node);
            continue;
        }
        /* The last edge first, which leaves a loop, so that its body comes before what follows. */
        uint32_t to = p->edges.data[node->out.data[node->out.size - ++top->next]].to;
        if (byte_vec_mark(state, to, OPEN))
            vec_push(&stack, (struct visit){to, 0});
        else if (!(byte_vec_get(state, to) & DONE))
            byte_vec_mark(state, to, HEAD);
    }
    vec_clear(&stack);
}

static void find_heads(program *p)
{
    byte_vec state = {0};
    VEC_EACH (f, &p->procedures)
        search_from(p, f->entry, &state);
    search_from(p, 0, &state);
    for (uint32_t i = 0; i < p->order.size / 2; i++)
        SWAP(p->order.data[i], p->order.data[p->order.size - 1 - i]);
    VEC_EACH (node, &p->order) {
        if (p->nodes.data[*node].head == NONE)
            continue;
        p->nodes.data[*node].head = p->heads.size;
        vec_push(&p->heads, *node);
    }
    vec_clear(&state);
}

static void add_all(bitset *set, const index_vec *items)
{
    VEC_EACH (item, items)
        bitset_add(set, *item);
}

/* What is live before an edge. An assignment to a variable that is not live reads nothing. */
static bitset live_before(const program *p, const edge *e, const index_vec *reads, bool exactly)
{
    bitset live = bitset_copy(&p->nodes.data[e->to].live[exactly]);
    bool is_needed = e->kind == EDGE_ASSUME || (e->kind == EDGE_DEFINED && exactly);
    if (e->kind == EDGE_ASSIGN || e->kind == EDGE_INPUT) {
        is_needed = bitset_has(&live, e->subject) ||
                    (p->is_described && p->variables.data[e->subject].name != NONE);
        bitset_remove(&live, e->subject);
    } else if (e->kind == EDGE_CALL) {
        VEC_EACH (output, &p->procedures.data[e->subject].outputs)
            bitset_remove(&live, *output);
        add_all(&live, &p->procedures.data[e->subject].inputs);
    }
    if (is_needed)
        add_all(&live, reads);
    return live;
}

static void find_live(program *p, const index_vec *reads, bool exactly)
{
    VEC_EACH (f, &p->procedures) {
        add_all(&p->nodes.data[f->exit].live[exactly], &f->ghosts);
        add_all(&p->nodes.data[f->exit].live[exactly], &f->outputs);
    }
    for (bool changed = true; changed;) {
        changed = false;
        for (uint32_t i = p->order.size; i--;) {
            program_node *node = &p->nodes.data[p->order.data[i]];
            VEC_EACH (e, &node->out) {
                bitset live = live_before(p, &p->edges.data[*e], &reads[*e], exactly);
                changed = changed || !bitset_includes(&node->live[exactly], &live);
                bitset_unite(&node->live[exactly], &live);
                vec_clear(&live);
            }
        }
    }
}

static void note_constant(program *p, const rat *value)
{
    for (int64_t k = 0; k < 6; k++) {
        rat near = RAT_INT(k / 2 - 1);
        rat_addmul(&near, RAT(k % 2 ? -1 : 1), value);
        vec_push(&p->constants, near);
    }
}

static void survey_edge(program *p, index_vec *reads, const edge *e)
{
    bool is_and = e->kind == EDGE_INPUT && e->origin == ORIGIN_BITWISE_AND;
    if (e->kind == EDGE_CALL || (e->kind == EDGE_INPUT && !is_and))
        return;
    term_vec nodes = {0};
    term_list_nodes(&nodes, p->store, (term[]){e->value, e->other}, is_and ? 2 : 1);
    VEC_EACH (t, &nodes) {
        const term_node *node = term_at(p->store, *t);
        if (node->kind == KIND_VAR)
            vec_push(reads, map_get(&p->variable_of, *t));
        else if (node->kind == KIND_SUM && e->kind != EDGE_DEFINED)
            note_constant(p, &node->numbers[node->arity]);
    }
    vec_clear(&nodes);
}

static int compare_numbers(const void *a, const void *b)
{
    return rat_cmp(a, b);
}

void program_finish(program *p, bool describe)
{
    find_heads(p);
    VEC_EACH (node, &p->order)
        p->has_targets = p->has_targets || p->nodes.data[*node].kind >= NODE_ERROR;
    p->is_described = describe && !p->has_targets;
    index_vec *reads = NEW(index_vec, p->edges.size + 1);
    note_constant(p, RAT(0));
    VEC_EACH (node, &p->order)
        VEC_EACH (e, &p->nodes.data[*node].out)
            survey_edge(p, &reads[*e], &p->edges.data[*e]);
    find_live(p, reads, false);
    find_live(p, reads, true);
    for (uint32_t i = 0; i < p->edges.size; i++)
        vec_clear(&reads[i]);
    memory_free(reads);
    vec_sort(&p->constants, compare_numbers);
    uint32_t kept = 0;
    VEC_EACH (c, &p->constants) {
        if (kept && rat_equal(c, &p->constants.data[kept - 1]))
            rat_clear(c);
        else
            p->constants.data[kept++] = *c;
    }
    p->constants.size = kept;
}
