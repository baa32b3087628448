/* What the passes over memory share, and the small ones among them. */
#include "program/shadow.h"

void shadow_init(shadow *s, program *p)
{
    *s = (shadow){.program = p,
                  .store = p->store,
                  .builder = {.program = p, .store = p->store},
                  .edges = p->edges.size};
    pointers_init(&s->pointers, p);
    flow_init(&s->flow, p);
}

void shadow_clear(shadow *s)
{
    pointers_clear(&s->pointers);
    flow_clear(&s->flow);
}

uint32_t shadow_variable(shadow *s, uint32_t which, const char *what, word type)
{
    program *p = s->program;
    const object *o = &p->objects.data[which];
    text name = {0};
    text_format(&name, "%s(%s)", what, program_text(p, o->name));
    uint32_t var = program_add_variable(p, (variable){.type = type,
                                                      .name = program_name(p, text_string(&name)),
                                                      .function = o->function,
                                                      .declaration = NONE,
                                                      .owner = NONE,
                                                      .is_hidden = true});
    vec_clear(&name);
    return var;
}

term shadow_is(const shadow *s, term number, const bitset *targets, uint32_t which)
{
    return bitset_count_common(targets, targets) == 1 ? TERM_TRUE
                                                      : build_is(&s->builder, number, which);
}

uint32_t shadow_after(shadow *s, uint32_t index)
{
    builder *b = &s->builder;
    b->here = build_node(b);
    edge *e = &s->program->edges.data[index];
    uint32_t to = e->to;
    e->to = b->here;
    b->owner = s->flow.owner.data[e->from];
    b->site = e->site;
    return to;
}

term shadow_written_bytes(const shadow *s, const edge *e)
{
    return e->operation == DO_STORE ? term_int(s->store, (e->first_bit + e->part.bits + 7) / 8)
                                    : vec_last(&e->args);
}

/* A check that follows takes the formula in, where the search for invariants can see it. */
void shadow_settle(shadow *s, uint32_t index, term known, int64_t value)
{
    program *p = s->program;
    edge *e = &p->edges.data[index];
    term has_value = build_is(&s->builder, program_term(p, e->subject), value);
    const index_vec *out = &p->nodes.data[e->to].out;
    edge *next = out->size == 1 ? &p->edges.data[out->data[0]] : NULL;
    if (next && next->kind == EDGE_CHECK && next->value == has_value &&
        s->flow.in.data[e->to].size == 1)
        next->value = term_or2(s->store, known, has_value);
    else
        e->value = term_and2(s->store, e->value, term_or2(s->store, term_not(known), has_value));
}

void program_settle_escapes(program *p)
{
    pointers a;
    pointers_init(&a, p);
    VEC_EACH (e, &p->edges) {
        if (!edge_is(e, DO_HAS_ESCAPED))
            continue;
        bitset targets = pointers_targets(&a, e->args.data[0]);
        e->kind = EDGE_ASSIGN;
        e->value = term_int(p->store, bitset_count_common(&targets, &a.escaped) > 0);
        vec_clear(&e->args);
        vec_clear(&targets);
    }
    pointers_clear(&a);
}

/* The objects to which a pointer that is still wanted may point while they are allocated anew. */
static bitset find_overlapping(shadow *s)
{
    const program *p = s->program;
    bitset found = {0};
    VEC_EACH (inside, &s->pointers.contents)
        bitset_unite(&found, inside);
    for (uint32_t var = 0; var < p->variables.size; var++) {
        const bitset *targets = &s->pointers.targets.data[var];
        if (bitset_has(&s->flow.shared, var))
            bitset_unite(&found, targets);
        if (bitset_includes(&found, targets))
            continue;
        flow_find_live(&s->flow, var);
        VEC_EACH (node, &s->flow.live_nodes) {
            const edge *e = &p->edges.data[p->nodes.data[*node].out.data[0]];
            if (edge_is(e, DO_ALLOCATE) && bitset_has(targets, e->name))
                bitset_add(&found, e->name);
        }
    }
    return found;
}

void program_find_singles(program *p)
{
    shadow s;
    shadow_init(&s, p);
    bitset repeated = flow_find_repeated(&s.flow), overlapping = find_overlapping(&s);
    for (uint32_t index = 0; index < s.edges; index++) {
        edge *e = &p->edges.data[index];
        if (!edge_is(e, DO_ALLOCATE))
            continue;
        object *o = &p->objects.data[e->name];
        const rat *size = term_constant(p->store, e->args.data[0]);
        o->has_size = size && rat_is_small_int(size) && size->num >= 0;
        o->size = o->has_size ? (uint64_t)size->num : 0;
        o->is_single = !bitset_has(&repeated, e->from) ||
                       (s.flow.owner.data[e->from] == NONE && !bitset_has(&overlapping, e->name));
        if (!o->is_single)
            continue;
        uint32_t var = e->subject, which = e->name;
        e->subject = NONE;
        uint32_t to = shadow_after(&s, index);
        build_quietly(&s.builder, var, build_int(&s.builder, which));
        build_jump(&s.builder, to);
    }
    vec_clear(&repeated);
    vec_clear(&overlapping);
    shadow_clear(&s);
}

static void note_read(bitset *read, const pointers *a, term block)
{
    bitset targets = pointers_accessed(a, block);
    bitset_unite(read, &targets);
    vec_clear(&targets);
}

static bool touches(const bitset *objects, const pointers *a, term block)
{
    bitset targets = pointers_targets(a, block);
    bool does = bitset_count_common(&targets, objects);
    vec_clear(&targets);
    return does;
}

/* The objects that an operation reads, directly or through a copy. */
static bitset find_read(const pointers *a)
{
    const program *p = a->program;
    bitset read = {0};
    bool follows_pointers = false;
    VEC_EACH (e, &p->edges) {
        follows_pointers = follows_pointers || edge_is(e, DO_IS_LOST) || edge_is(e, DO_ESCAPE);
        if (e->kind == EDGE_OPERATION && e->operation >= DO_IS_SET && e->operation < DO_ESCAPE)
            note_read(&read, a, e->args.data[0]);
        if (e->kind == EDGE_OPERATION && e->operation >= DO_FIND_TEXT && e->operation < DO_ESCAPE)
            note_read(&read, a, e->args.data[3]);
    }
    for (uint32_t which = FIRST_OBJECT; follows_pointers && which < p->objects.size; which++)
        if (bitset_next(&a->contents.data[which], FIRST_OBJECT) != NONE)
            bitset_add(&read, which);
    for (uint32_t known = NONE; known != bitset_count_common(&read, &read);) {
        known = bitset_count_common(&read, &read);
        VEC_EACH (e, &p->edges)
            if (edge_is(e, DO_COPY) && touches(&read, a, e->args.data[0]))
                note_read(&read, a, e->args.data[2]);
    }
    return read;
}

void program_drop_writes(program *p)
{
    pointers a;
    pointers_init(&a, p);
    bitset read = find_read(&a);
    VEC_EACH (e, &p->edges)
        if (edge_writes(e) && !e->site.line && !touches(&read, &a, e->args.data[0]))
            edge_erase(e);
    vec_clear(&read);
    pointers_clear(&a);
}
