#include "smtlib/signature.h"

void signature_clear(signature *s)
{
    signature_unbind(s, 0);
    vec_clear(&s->bindings);
    vec_clear(&s->latest[0]);
    vec_clear(&s->latest[1]);
}

void signature_bind(signature *s, binding b)
{
    if (b.kind >= BOUND_DECLARED)
        expr_hold(s->store, b.value);
    b.shadowed = index_vec_get(&s->latest[b.is_sort], b.name);
    b.overloads = b.overloads && b.shadowed != NONE;
    index_vec_set(&s->latest[b.is_sort], b.name, s->bindings.size);
    vec_push(&s->bindings, b);
}

void signature_unbind(signature *s, uint32_t count)
{
    while (s->bindings.size > count) {
        const binding *b = &vec_pop(&s->bindings);
        s->latest[b->is_sort].data[b->name] = b->shadowed;
        if (b->kind >= BOUND_DECLARED)
            expr_drop(s->store, b->value);
    }
}

const binding *signature_find(const signature *s, uint32_t name, bool is_sort)
{
    uint32_t index = index_vec_get(&s->latest[is_sort], name);
    return index == NONE ? NULL : &s->bindings.data[index];
}
