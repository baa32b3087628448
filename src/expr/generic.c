#include "expr/generic.h"

expr generic_declare_parameter(expr_store *s, const char *name)
{
    expr parameter = expr_constant(s, name, NONE);
    s->nodes.data[parameter]->is_generic = true;
    return parameter;
}

static bool is_parameter(const expr_node *node)
{
    return node->op == EXPR_CONSTANT && node->sort == NONE && node->is_generic;
}

void sorts_match(map *values, expr_vec *pairs, const expr_store *s)
{
    map seen = {0};
    while (pairs->size) {
        expr given = vec_pop(pairs), wanted = vec_pop(pairs);
        const expr_node *a = expr_at(s, wanted), *b = expr_at(s, given);
        if ((a->level == NONE && !a->is_generic) || map_get(&seen, pair_key(wanted, given)) != NONE)
            continue;
        map_put(&seen, pair_key(wanted, given), 1);
        expr known = map_get(values, wanted);
        if (!a->arity && (known == NONE || (known == INT_SORT && given == REAL_SORT)))
            map_put(values, wanted, given);
        for (uint32_t i = 0; a->arity == b->arity && i < a->arity; i++)
            vec_append(pairs, ((expr[]){a->args[i], b->args[i]}), 2);
    }
    map_clear(&seen);
}

void generic_list_parameters(expr_vec *out, const expr_store *s, expr e)
{
    expr_vec pending = {0};
    map seen = {0};
    vec_push(&pending, e);
    while (pending.size) {
        expr next = vec_pop(&pending);
        if (next == NONE || !expr_at(s, next)->is_generic || map_get(&seen, next) != NONE)
            continue;
        map_put(&seen, next, 1);
        const expr_node *node = expr_at(s, next);
        vec_append(&pending, node->args, node->arity);
        vec_push(&pending, node->sort);
        if (is_parameter(node))
            vec_push(out, next);
    }
    vec_clear(&pending);
    map_clear(&seen);
}

void specialiser_forget(specialiser *x, uint32_t count)
{
    while (x->made.size > count) {
        struct special last = vec_pop(&x->made);
        chains_pop(&x->index);
        x->origins.data[last.function] = NONE;
        expr_drop(x->store, last.function);
        expr_drop(x->store, last.origin);
    }
}

void specialiser_clear(specialiser *x)
{
    specialiser_forget(x, 0);
    vec_clear(&x->made);
    chains_clear(&x->index);
    vec_clear(&x->origins);
}

static expr function_at(specialiser *x, expr function, expr which)
{
    expr_store *s = x->store;
    expr origin = index_vec_get(&x->origins, function);
    origin = origin == NONE ? function : origin;
    if (which == expr_sort(s, origin))
        return origin;
    uint64_t hash = hash_mix(1, pair_key(origin, which));
    CHAINS_EACH (at, &x->index, hash)
        if (x->made.data[at].origin == origin && expr_sort(s, x->made.data[at].function) == which)
            return x->made.data[at].function;
    expr made = expr_constant(s, expr_name_of(expr_at(s, origin)), which);
    vec_push(&x->made, (struct special){expr_hold(s, origin), expr_hold(s, made)});
    chains_push(&x->index, hash);
    index_vec_set(&x->origins, made, origin);
    return made;
}

/* `parts` are the new arguments, and then the new sort. */
static expr rebuild(specialiser *x, expr e, const expr_vec *parts)
{
    const expr_node *node = expr_at(x->store, e);
    expr which = vec_last(parts);
    if (node->op == EXPR_CONSTANT)
        return function_at(x, e, which);
    if (node->op == EXPR_VARIABLE)
        return expr_variable(x->store, expr_name_of(node), which, node->level);
    return node->arity ? expr_make(x->store, node->op, which, parts->data, node->arity)
                       : expr_symbol(x->store, node->op, expr_name_of(node), which);
}

expr generic_substitute(specialiser *x, expr e, const map *values)
{
    const expr_store *s = x->store;
    if (!expr_at(s, e)->is_generic)
        return e;
    map images = {0};
    expr_vec pending = {0}, parts = {0};
    vec_push(&pending, e);
    for (bool ok = true; ok && pending.size;) {
        expr next = vec_last(&pending);
        const expr_node *node = expr_at(s, next);
        if (map_get(&images, next) != NONE) {
            pending.size--;
            continue;
        }
        parts.size = 0;
        for (uint32_t i = 0; i <= node->arity; i++) {
            expr part = i < node->arity ? node->args[i] : node->sort;
            bool changes = part != NONE && expr_at(s, part)->is_generic;
            vec_push(&parts, changes ? map_get(&images, part) : part);
            if (changes && vec_last(&parts) == NONE)
                vec_push(&pending, part);
        }
        if (vec_last(&pending) != next)
            continue;
        map_put(&images, next,
                is_parameter(node) ? map_get(values, next) : rebuild(x, next, &parts));
        ok = map_get(&images, next) != NONE;
    }
    expr image = map_get(&images, e);
    map_clear(&images);
    vec_clear(&pending);
    vec_clear(&parts);
    return image;
}

expr generic_specialise(specialiser *x, expr function, const expr *args, uint32_t count,
                        expr result)
{
    const expr_store *s = x->store;
    const expr_node *sorts = expr_signature(s, function);
    expr_vec pairs = {0};
    for (uint32_t i = 0; sorts && i < MIN(count, sorts->arity - 1); i++)
        vec_append(&pairs, ((expr[]){sorts->args[i], expr_sort(s, args[i])}), 2);
    if (result != NONE)
        vec_append(&pairs, ((expr[]){sorts ? expr_last(sorts) : expr_sort(s, function), result}),
                   2);
    map values = {0};
    sorts_match(&values, &pairs, s);
    expr special = generic_substitute(x, function, &values);
    vec_clear(&pairs);
    map_clear(&values);
    return special;
}
