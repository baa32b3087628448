/* The passes that change the shape of the graph. */
#include "program/optimise.h"

enum { MAX_ROUNDS = 12, LOOK_BACK = 12, MAX_COPIED = 40 };

/* Hidden variables with constant values. */
typedef struct knowledge {
    term_vec variables, values;
} knowledge;

static term evaluate(const program *p, const knowledge *k, term t)
{
    return term_substitute(p->store, t, k->variables.data, k->values.data, k->variables.size);
}

static void learn(knowledge *k, const program *p, const edge *e)
{
    uint32_t var = edge_result(e);
    if (var == NONE)
        return;
    const variable *v = &p->variables.data[var];
    term value = e->kind == EDGE_ASSIGN && (v->is_hidden || v->type.kind >= WORD_BLOCK)
                     ? evaluate(p, k, e->value)
                     : v->term;
    for (uint32_t i = k->variables.size; i--;) {
        if (k->variables.data[i] == v->term) {
            k->variables.data[i] = vec_pop(&k->variables);
            k->values.data[i] = vec_pop(&k->values);
        }
    }
    if (term_constant(p->store, value)) {
        vec_push(&k->variables, v->term);
        vec_push(&k->values, value);
    }
}

static void look_back(knowledge *k, const flow *f, uint32_t index)
{
    const program *p = f->program;
    uint32_t way[LOOK_BACK], length = 0;
    while (length < LOOK_BACK && p->edges.data[index].kind != EDGE_CALL) {
        way[length++] = index;
        const index_vec *in = &f->in.data[p->edges.data[index].from];
        if (in->size != 1)
            break;
        index = in->data[0];
    }
    while (length--)
        learn(k, p, &p->edges.data[way[length]]);
}

static bool may_be_copied(const edge *e)
{
    return e->kind != EDGE_CALL && e->kind != EDGE_INPUT && !edge_is(e, DO_ALLOCATE);
}

/* Lists the edges on the way from a node to past the last branch that is decided. Returns where
 * that is, or NONE. */
static uint32_t look_ahead(index_vec *way, knowledge *k, const program *p, uint32_t at)
{
    uint32_t end = NONE, length = 0;
    while (k->variables.size && way->size < MAX_COPIED && p->nodes.data[at].kind == NODE_PLAIN) {
        const index_vec *out = &p->nodes.data[at].out;
        if (!out->size || !may_be_copied(&p->edges.data[out->data[0]]))
            break;
        const edge *e = &p->edges.data[out->data[0]];
        if (out->size == 1) {
            vec_push(way, out->data[0]);
            learn(k, p, e);
            at = e->to;
            continue;
        }
        term condition = evaluate(p, k, e->value);
        if (term_positive(condition) != TERM_TRUE)
            break;
        vec_push(way, out->data[condition != TERM_TRUE]);
        end = at = p->edges.data[vec_last(way)].to;
        length = way->size;
    }
    way->size = length;
    return end;
}

static void copy_way(flow *f, uint32_t index, const index_vec *way, uint32_t end)
{
    program *p = f->program;
    builder b = {.program = p, .store = p->store};
    p->edges.data[index].to = b.here = build_node(&b);
    VEC_EACH (step, way) {
        edge e = p->edges.data[*step];
        if (e.kind == EDGE_ASSUME)
            continue;
        e.args = (term_vec){0};
        vec_append(&e.args, p->edges.data[*step].args.data, p->edges.data[*step].args.size);
        b.site = e.site;
        build_edge(&b, e);
    }
    build_jump(&b, end);
    /* What is known before that node is now less. */
    index_vec *in = &f->in.data[end];
    vec_push(in, p->edges.size - 1);
    vec_fill(&f->in, p->nodes.size, 0);
}

bool program_thread(program *p)
{
    flow f;
    flow_init(&f, p);
    knowledge k = {0};
    index_vec way = {0};
    uint32_t count = p->edges.size;
    for (uint32_t index = 0; index < count; index++) {
        uint32_t join = p->edges.data[index].to;
        if (f.in.data[join].size < 2)
            continue;
        k.variables.size = k.values.size = way.size = 0;
        look_back(&k, &f, index);
        uint32_t end = look_ahead(&way, &k, p, join);
        if (end != NONE)
            copy_way(&f, index, &way, end);
    }
    vec_clear(&k.variables);
    vec_clear(&k.values);
    vec_clear(&way);
    flow_clear(&f);
    return p->edges.size > count;
}

static void drop_decided(program *p, program_node *node)
{
    for (uint32_t i = 0; node->out.size == 2 && i < 2; i++) {
        edge *taken = &p->edges.data[node->out.data[i]];
        if (taken->value == TERM_TRUE || p->edges.data[node->out.data[!i]].value == TERM_FALSE) {
            edge_erase(taken);
            node->out.data[0] = node->out.data[i];
            node->out.size = 1;
        }
    }
    edge *e = node->out.size == 1 ? &p->edges.data[node->out.data[0]] : NULL;
    if (!e || e->value != TERM_TRUE)
        return;
    /* Checks that hold stay, to be counted; but there is one of this kind for each read. */
    const program_node *end = e->kind == EDGE_CHECK ? &p->nodes.data[e->subject] : NULL;
    if (e->kind == EDGE_DEFINED ||
        (end && (end->kind == NODE_UNSUPPORTED || end->check == CHECK_UNINITIALISED)))
        edge_erase(e);
}

/* Each cycle has a node that is not plain, so this ends. */
static uint32_t skip_jumps(const program *p, uint32_t at)
{
    for (;;) {
        const program_node *node = &p->nodes.data[at];
        if (node->kind != NODE_PLAIN || node->out.size != 1 ||
            !edge_is_jump(&p->edges.data[node->out.data[0]]))
            return at;
        at = p->edges.data[node->out.data[0]].to;
    }
}

static void drop_edges(program *p)
{
    VEC_EACH (node, &p->nodes)
        drop_decided(p, node);
    for (uint32_t i = p->edges.size; i--;)
        p->edges.data[i].to = skip_jumps(p, p->edges.data[i].to);
    program_find_order(p);
    __typeof__(p->edges) kept = {0};
    bitset reached = {0};
    VEC_EACH (node, &p->order) {
        bitset_add(&reached, *node);
        VEC_EACH (index, &p->nodes.data[*node].out) {
            vec_push(&kept, p->edges.data[*index]);
            p->edges.data[*index].args = (term_vec){0};
            *index = kept.size - 1;
        }
    }
    for (uint32_t node = 0; node < p->nodes.size; node++)
        if (!bitset_has(&reached, node))
            vec_clear(&p->nodes.data[node].out);
    VEC_EACH (e, &p->edges)
        vec_clear(&e->args);
    vec_clear(&p->edges);
    vec_clear(&reached);
    p->edges = kept;
}

static void renumber(index_vec *variables, const index_vec *number)
{
    VEC_EACH (var, variables)
        *var = index_vec_get(number, *var);
}

static void drop_variables(program *p)
{
    flow f;
    flow_init(&f, p);
    index_vec number = {0};
    uint32_t kept = 0;
    map_clear(&p->variable_of);
    for (uint32_t var = 0; var < p->variables.size; var++) {
        vec_push(&number, kept);
        if (f.reads.data[var].size || f.sets.data[var].size || bitset_has(&f.shared, var)) {
            map_put(&p->variable_of, program_term(p, var), kept);
            p->variables.data[kept++] = p->variables.data[var];
        } else {
            interval_clear(&p->variables.data[var].range);
        }
    }
    p->variables.size = kept;
    VEC_EACH (e, &p->edges)
        if (edge_result(e) != NONE)
            e->subject = index_vec_get(&number, e->subject);
    VEC_EACH (callee, &p->procedures) {
        renumber(&callee->inputs, &number);
        renumber(&callee->outputs, &number);
    }
    vec_clear(&number);
    flow_clear(&f);
}

void program_compact(program *p)
{
    drop_edges(p);
    drop_variables(p);
}

void program_optimise(program *p, budget *b)
{
    bool gains = true;
    program_compact(p);
    for (uint32_t round = 0; gains && round < MAX_ROUNDS && !budget_poll(b); round++) {
        gains = program_propagate(p, b);
        program_compact(p);
        if (program_thread(p)) {
            gains = true;
            program_compact(p);
        }
    }
}
