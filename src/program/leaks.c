#include "program/shadow.h"

static bool is_watched(const program *p, uint32_t node)
{
    return node && (p->nodes.data[node].head != NONE || p->nodes.data[node].kind == NODE_EXIT) &&
           p->nodes.data[node].kind != NODE_ENTRY && p->nodes.data[node].kind != NODE_RETURN;
}

/* Adds a pointer to the roots of each node where it holds a block: a named one wherever it can be
 * seen, and a hidden one while it is wanted. */
static void add_root(shadow *s, term_vec *roots, const index_vec *watched, uint32_t var)
{
    const variable *v = &s->program->variables.data[var];
    if (v->is_hidden && bitset_has(&s->flow.shared, var))
        return;
    if (v->is_hidden)
        flow_find_live(&s->flow, var);
    for (uint32_t i = 0; i < watched->size; i++) {
        uint32_t node = watched->data[i];
        if (v->is_hidden ? flow_is_live(&s->flow, node)
                         : v->owner == NONE || v->owner == s->flow.owner.data[node])
            vec_push(&roots[i], v->term);
    }
}

static void watch(shadow *s, uint32_t node, const term_vec *roots)
{
    builder *b = &s->builder;
    bool is_exit = s->program->nodes.data[node].kind == NODE_EXIT;
    uint32_t rest = flow_split(b, &s->flow, node);
    if (is_exit)
        SWAP(s->program->nodes.data[node].kind, s->program->nodes.data[rest].kind);
    term_vec args = {0};
    vec_push(&args, build_int(b, is_exit));
    vec_append(&args, roots->data, roots->size);
    term is_lost = build_operation(b, DO_IS_LOST, word_flag, args.data, args.size);
    build_check(b, CHECK_LEAK, build_is(b, is_lost, 0));
    build_jump(b, rest);
    vec_clear(&args);
}

void program_watch_leaks(program *p)
{
    bitset on_heap = {0};
    for (uint32_t which = 0; which < p->objects.size; which++)
        if (p->objects.data[which].storage == STORAGE_HEAP)
            bitset_add(&on_heap, which);
    if (!on_heap.size)
        return;
    shadow s;
    shadow_init(&s, p);
    index_vec watched = {0}, named = {0};
    VEC_EACH (node, &p->order)
        if (is_watched(p, *node))
            vec_push(&watched, *node);
    term_vec *roots = NEW(term_vec, watched.size + 1);
    for (uint32_t var = 0; var < p->variables.size; var++) {
        if (!bitset_count_common(&s.pointers.targets.data[var], &on_heap))
            continue;
        add_root(&s, roots, &watched, var);
        if (!p->variables.data[var].is_hidden)
            vec_push(&named, var);
    }
    for (uint32_t i = 0; i < watched.size; i++) {
        watch(&s, watched.data[i], &roots[i]);
        vec_clear(&roots[i]);
    }
    VEC_EACH (var, &named) {
        uint32_t owner = p->variables.data[*var].owner,
                 rest = flow_split(&s.builder, &s.flow,
                                   owner == NONE ? 0 : p->procedures.data[owner].entry);
        build_quietly(&s.builder, *var, build_int(&s.builder, BLOCK_NULL));
        build_jump(&s.builder, rest);
    }
    memory_free(roots);
    vec_clear(&watched);
    vec_clear(&named);
    vec_clear(&on_heap);
    shadow_clear(&s);
}
