#include "program/parts.h"

/* Calls `visit` for each node under some terms, until it returns true. */
static bool search(const term_store *s, const term *roots, uint32_t count,
                   bool (*visit)(void *self, term t, const term_node *node), void *self)
{
    term_vec pending = {0};
    map seen = {0};
    bool is_found = false;
    vec_append(&pending, roots, count);
    while (pending.size && !is_found) {
        term next = term_positive(vec_pop(&pending));
        const term_node *node = term_at(s, next);
        if (node->arity && map_get(&seen, next) != NONE)
            continue;
        if (node->arity)
            map_put(&seen, next, 1);
        is_found = visit(self, next, node);
        vec_append(&pending, node->args, node->arity);
    }
    vec_clear(&pending);
    map_clear(&seen);
    return is_found;
}

struct listing {
    term_vec *out;
    uint32_t symbol;
};

static bool note_application(void *self, term t, const term_node *node)
{
    struct listing *l = self;
    if (node->kind == KIND_APPLY && node->symbol == l->symbol)
        index_vec_include(l->out, t);
    return false;
}

void list_applications(term_vec *out, const term_store *s, term t, uint32_t symbol)
{
    search(s, &t, 1, note_application, &(struct listing){.out = out, .symbol = symbol});
}

static bool note_variable(void *out, term t, const term_node *node)
{
    if (node->kind == KIND_VAR)
        vec_push((term_vec *)out, t);
    return false;
}

static bool note_node(void *out, term t, const term_node *node)
{
    (void)node;
    vec_push((term_vec *)out, t);
    return false;
}

void list_variables(term_vec *out, const term_store *s, const term *roots, uint32_t count)
{
    search(s, roots, count, note_variable, out);
    index_vec_normalise(out);
}

void list_nodes(term_vec *out, const term_store *s, const term *roots, uint32_t count)
{
    search(s, roots, count, note_node, out);
    index_vec_normalise(out);
}

static bool is_part(void *self, term t, const term_node *node)
{
    const term *part = self;
    return *part == NONE ? node->sort >= SORT_USER : t == *part;
}

bool occurs_in(const term_store *s, term part, term t)
{
    return search(s, &t, 1, is_part, &part);
}
