#include "term/copy.h"

#include "term/build.h"

static int compare_keyed(const void *left, const void *right)
{
    const struct keyed *a = left, *b = right;
    if (a->key != b->key)
        return a->key < b->key ? -1 : 1;
    return (a->item > b->item) - (a->item < b->item);
}

void keyed_sort(keyed_vec *v)
{
    vec_sort(v, compare_keyed);
}

void copier_clear(copier *c)
{
    vec_clear(&c->images);
    vec_clear(&c->symbols);
    vec_clear(&c->origins);
}

void copier_forget(copier *c, term_mark mark)
{
    c->images.size = MIN(c->images.size, mark.nodes);
    while (c->symbols.size > mark.symbols)
        if (vec_pop(&c->symbols) != NONE)
            c->origins.data[c->symbols.data[c->symbols.size]] = NONE;
}

static uint32_t copy_symbol(copier *c, uint32_t symbol)
{
    if (index_vec_get(&c->symbols, symbol) == NONE) {
        uint32_t copied = term_new_symbol(c->to, NULL);
        index_vec_set(&c->symbols, symbol, copied);
        index_vec_set(&c->origins, copied, symbol);
    }
    return c->symbols.data[symbol];
}

static term build(copier *c, const term_node *node, term_vec *args)
{
    if (node->kind == KIND_APPLY && c->unordered && byte_vec_get(c->unordered, node->symbol))
        index_vec_normalise(args);
    if (node->kind == KIND_VAR || node->kind == KIND_APPLY)
        return term_intern(c->to, node->kind, node->sort, copy_symbol(c, node->symbol), args->data,
                           node->arity, NULL);
    if (node->kind != KIND_ZERO && node->kind != KIND_PRODUCT)
        return term_build_like(c->to, node, args->data);
    const rat *numbers =
        node->kind == KIND_ZERO ? term_as_sum(c->from, node->args).coefs : node->numbers;
    /* Either is built in one go, as what is made on the way would depend on the old order. */
    linear parts = {0};
    bool are_monomials = true;
    for (uint32_t i = 0; i < args->size; i++) {
        if (node->kind == KIND_ZERO)
            term_collect(&parts, c->to, &numbers[i], args->data[i]);
        else
            linear_push(&parts, &numbers[i], args->data[i]);
        are_monomials = are_monomials && !term_constant(c->to, args->data[i]);
    }
    if (node->kind == KIND_PRODUCT && are_monomials)
        return term_from_factors(c->to, &parts);
    if (node->kind == KIND_PRODUCT) {
        linear_clear(&parts);
        return term_build_like(c->to, node, args->data);
    }
    rat_add(&parts.constant, &parts.constant, &numbers[args->size]);
    linear_normalise(&parts);
    if (parts.entries.size && rat_sign(&parts.entries.data[0].coef) < 0)
        linear_divide(&parts, RAT(-1));
    return term_eq_zero(c->to, term_from_linear(c->to, &parts));
}

term copier_copy(copier *c, term t)
{
    term_vec pending = {0}, args = {0};
    keyed_vec missing = {0};
    if (index_vec_get(&c->images, term_id(t)) == NONE)
        vec_push(&pending, t);
    while (pending.size && !budget_stopped(c->budget)) {
        budget_spend(c->budget, 10 + term_store_take_work(c->to));
        term next = vec_last(&pending);
        if (index_vec_get(&c->images, term_id(next)) != NONE) {
            pending.size--;
            continue;
        }
        uint32_t count = 0;
        const term *parts = term_parts(&count, c->from, term_at(c->from, next));
        args.size = missing.size = 0;
        for (uint32_t i = 0; i < count; i++) {
            term image = index_vec_get(&c->images, term_id(parts[i]));
            if (image == NONE)
                vec_push(&missing,
                         (struct keyed){c->keys ? c->keys[term_id(parts[i])] : 0, parts[i]});
            vec_push(&args, image ^ (parts[i] & 1));
        }
        if (!missing.size)
            index_vec_set(&c->images, term_id(next), build(c, term_at(c->from, next), &args));
        keyed_sort(&missing);
        while (missing.size)
            vec_push(&pending, vec_pop(&missing).item);
    }
    bool is_done = !pending.size;
    vec_clear(&pending);
    vec_clear(&args);
    vec_clear(&missing);
    return is_done ? index_vec_get(&c->images, term_id(t)) ^ (t & 1) : TERM_TRUE;
}

void copier_copy_all(copier *c, term_vec *terms, const keyed_vec *order)
{
    VEC_EACH (next, order)
        terms->data[next->item] = copier_copy(c, terms->data[next->item]);
}

void copier_model_back(model *out, const copier *c, const model *m)
{
    for (uint32_t symbol = 0; symbol < MIN(m->variables.size, c->origins.size); symbol++)
        if (c->origins.data[symbol] != NONE)
            model_set(out, c->origins.data[symbol], &m->variables.data[symbol]);
    VEC_EACH (entry, &m->entries) {
        const real *values = &m->entry_values.data[entry->values];
        uint32_t function = model_is_division_function(entry->function)
                                ? entry->function
                                : index_vec_get(&c->origins, entry->function);
        if (function != NONE)
            model_define(out, function, values, entry->arity, &values[entry->arity]);
    }
}

void term_store_clone(term_store *to, const term_store *from)
{
    to->expand_limit = from->expand_limit;
    vec_fill(&to->names, from->names.size, 0);
    for (uint32_t id = 1; id < from->nodes.size; id++) {
        const term_node *node = from->nodes.data[id];
        term_intern(to, node->kind, node->sort, node->symbol, node->args, node->arity,
                    node->kind == KIND_SUM || node->kind == KIND_PRODUCT ? node->numbers : NULL);
    }
}
