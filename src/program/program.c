#include "program/program.h"

#include "program/parts.h"
#include "term/build.h"

void program_init(program *p, term_store *store)
{
    static const char *const symbols[SYMBOLS] = {"times_power", "element", "sum_of"};
    *p = (program){.store = store};
    ASSERT(!store->names.size);
    for (uint32_t i = 0; i < SYMBOLS; i++)
        term_new_symbol(store, symbols[i]);
    program_add_node(p, NODE_PLAIN, (site){0});
    while (p->objects.size < FIRST_OBJECT)
        program_add_object(
            p, (object){.name = NONE, .function = NONE, .declaration = NONE, .layout = NONE});
}

void program_clear(program *p)
{
    VEC_EACH (v, &p->variables)
        interval_clear(&v->range);
    VEC_EACH (o, &p->objects)
        vec_clear(&o->image);
    VEC_EACH (node, &p->nodes) {
        vec_clear(&node->out);
        for (liveness kind = 0; kind < LIVENESSES; kind++)
            vec_clear(&node->live[kind]);
    }
    VEC_EACH (e, &p->edges)
        vec_clear(&e->args);
    VEC_EACH (f, &p->procedures) {
        vec_clear(&f->inputs);
        vec_clear(&f->ghosts);
        vec_clear(&f->outputs);
    }
    source_clear(&p->source);
    vec_clear(&p->variables);
    vec_clear(&p->objects);
    vec_clear(&p->nodes);
    vec_clear(&p->edges);
    vec_clear(&p->procedures);
    vec_clear(&p->arguments);
    vec_clear(&p->heads);
    vec_clear(&p->order);
    map_clear(&p->variable_of);
    map_clear(&p->node_of);
    ranges_clear(&p->ranges);
    rat_vec_clear(&p->constants);
}

uint32_t program_add_node(program *p, node_kind kind, site where)
{
    vec_push(&p->nodes, (program_node){.kind = kind,
                                       .site = where,
                                       .cause = where,
                                       .name = NONE,
                                       .scope = NONE,
                                       .head = NONE});
    return p->nodes.size - 1;
}

void program_add_edge(program *p, edge e)
{
    if (e.kind == EDGE_INPUT || e.kind == EDGE_OPERATION)
        e.local = term_new_var(p->store, SORT_INT, NULL);
    index_vec *out = &p->nodes.data[e.from].out;
    vec_push(out, p->edges.size);
    vec_push(&p->edges, e);
}

interval word_range(word type)
{
    interval range = {.finite = {type.bits || type.kind == WORD_BLOCK, type.bits}};
    if (!type.bits)
        return range;
    rat_pow(&range.end[UPPER], RAT(2), type.bits - type.is_signed);
    rat_mul(&range.end[LOWER], &range.end[UPPER], RAT(type.is_signed ? -1 : 0));
    rat_sub(&range.end[UPPER], &range.end[UPPER], RAT(1));
    return range;
}

uint32_t program_add_variable(program *p, variable v)
{
    text name = {0};
    text_format(&name, "%s!%u", v.name == NONE ? "tmp" : program_text(p, v.name),
                p->store->names.size);
    v.term = term_new_var(p->store, SORT_INT, text_string(&name));
    vec_clear(&name);
    v.range = word_range(v.type);
    /* Arithmetic on what is narrower than an `int` is done in a wider type. */
    v.may_overflow = v.type.is_signed && v.type.bits >= MIN(32, p->pointer_bits);
    interval_set(ranges_at(&p->ranges, p->store, v.term), &v.range);
    map_put(&p->variable_of, v.term, p->variables.size);
    vec_push(&p->variables, v);
    return p->variables.size - 1;
}

void program_bound_variable(program *p, uint32_t var, int64_t least, const rat *most)
{
    variable *v = &p->variables.data[var];
    interval_tighten(&v->range, LOWER, RAT(least));
    if (most)
        interval_tighten(&v->range, UPPER, most);
    v->may_overflow = false;
    interval_set(ranges_at(&p->ranges, p->store, v->term), &v->range);
}

uint32_t program_add_object(program *p, object o)
{
    o.is_single = o.has_size = o.storage < STORAGE_STACK;
    vec_push(&p->objects, o);
    return p->objects.size - 1;
}

/* Unlike `term_list_variables`, this takes no time for the rest of the store. */
void program_list_variables(index_vec *out, const program *p, const term *terms, uint32_t count)
{
    term_vec vars = {0};
    list_variables(&vars, p->store, terms, count);
    VEC_EACH (var, &vars)
        index_vec_include(out, map_get(&p->variable_of, *var));
    vec_clear(&vars);
}

void program_list_reads(index_vec *out, const program *p, const edge *e)
{
    out->size = 0;
    /* The formula of an operation speaks of the new value of its result. */
    bool skips_result = e->kind == EDGE_OPERATION && e->subject != NONE;
    if (skips_result)
        vec_push(out, e->subject);
    program_list_variables(out, p, &e->value, 1);
    program_list_variables(out, p, e->args.data, e->args.size);
    if (skips_result)
        out->data[0] = vec_pop(out);
}

uint32_t program_write_part(text *out, const program *p, uint32_t which, uint64_t offset,
                            uint64_t bits)
{
    const object *o = &p->objects.data[which];
    text part = {0};
    uint32_t found = source_write_part(&part, &p->source, o->layout, offset, bits);
    const char *name = program_text(p, o->name), *rest = text_string(&part);
    /* What a pointer is given by an allocation is named after it, and is an array. */
    bool is_pointed_to = name[0] == '*';
    if (is_pointed_to && !strncmp(rest, "[0].", 4))
        text_format(out, "%s->%s", name + 1, rest + 4);
    else if (is_pointed_to && !strcmp(rest, "[0]"))
        text_add(out, name);
    else
        text_format(out, "%s%s", name + (is_pointed_to && rest[0] == '['), rest);
    vec_clear(&part);
    return found;
}

term program_is_power(const program *p, term factor, term base, term value)
{
    return term_apply(p->store, SYMBOL_POWER, SORT_BOOL, (term[]){factor, base, value}, 3);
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

void program_find_order(program *p)
{
    byte_vec state = {0};
    p->order.size = p->heads.size = 0;
    VEC_EACH (node, &p->nodes)
        node->head = NONE;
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
