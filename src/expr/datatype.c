#include "expr/datatype.h"

#include "expr/generic.h"

expr datatype_declare(expr_store *s, const char *name)
{
    expr declared = expr_constant(s, name, NONE);
    s->nodes.data[declared]->needs_theory = true;
    return declared;
}

void datatype_define(expr_store *s, expr declared, expr definition)
{
    map_put(&s->datatypes, expr_hold(s, declared), expr_hold(s, definition));
}

uint32_t datatype_base(const expr_store *s, expr which)
{
    return map_get(&s->bases, sort_head(s, which));
}

const expr_node *datatype_of(expr_store *s, expr which)
{
    expr definition = map_get(&s->datatypes, sort_head(s, which));
    if (!expr_is(s, definition, EXPR_LAMBDA))
        return expr_at(s, definition);
    if (!expr_is(s, which, EXPR_CALL))
        return expr_at(s, expr_last(expr_at(s, definition)));
    budget unlimited = {0};
    budget_lift(&unlimited);
    return expr_at(s, expr_instantiate(s, definition, expr_at(s, which)->args + 1, &unlimited));
}

static void list_field_sorts(expr_vec *out, const expr_store *s, expr constructor)
{
    const expr_node *node = expr_at(s, constructor);
    for (uint32_t i = 1; i < node->arity; i++)
        vec_push(out, expr_at(s, node->args[i])->args[1]);
}

/* Whether the bases that are known give each field a value. */
static bool can_be_built(expr_store *s, expr constructor)
{
    expr_vec pending = {0};
    list_field_sorts(&pending, s, constructor);
    map seen = {0};
    bool can = true;
    while (can && pending.size) {
        expr which = vec_pop(&pending);
        if (map_get(&seen, which) != NONE)
            continue;
        map_put(&seen, which, 1);
        if (expr_is(s, which, EXPR_ARRAY_SORT))
            vec_push(&pending, expr_last(expr_at(s, which)));
        else if (sort_is_datatype(s, which) && (can = datatype_base(s, which) != NONE))
            list_field_sorts(&pending, s, datatype_of(s, which)->args[datatype_base(s, which)]);
    }
    vec_clear(&pending);
    map_clear(&seen);
    return can;
}

uint32_t datatype_find_bases(expr_store *s, const expr_vec *declared)
{
    uint32_t empty = NONE;
    for (uint32_t known = NONE; known != s->bases.size;) {
        known = s->bases.size;
        empty = NONE;
        for (uint32_t i = 0; i < declared->size; i++) {
            expr which = declared->data[i];
            const expr_node *definition = datatype_of(s, which);
            for (uint32_t k = 0; datatype_base(s, which) == NONE && k < definition->arity; k++)
                if (can_be_built(s, definition->args[k]))
                    map_put(&s->bases, which, k);
            empty = datatype_base(s, which) == NONE ? i : empty;
        }
    }
    return empty;
}

static const char *name_in(const expr_store *s, expr part)
{
    return expr_name_of(expr_at(s, expr_at(s, part)->args[0]));
}

static expr unary_symbol(expr_store *s, expr_op op, expr part, expr from, expr to)
{
    return expr_symbol(s, op, name_in(s, part),
                       expr_make(s, EXPR_FUNCTION_SORT, NONE, (expr[]){from, to}, 2));
}

expr datatype_constructor(expr_store *s, expr which, uint32_t constructor)
{
    expr part = datatype_of(s, which)->args[constructor];
    expr_vec sorts = {0};
    list_field_sorts(&sorts, s, part);
    vec_push(&sorts, which);
    if (sorts.size > 1)
        which = expr_make(s, EXPR_FUNCTION_SORT, NONE, sorts.data, sorts.size);
    vec_clear(&sorts);
    return expr_symbol(s, EXPR_CONSTRUCTOR, name_in(s, part), which);
}

expr datatype_tester(expr_store *s, expr which, uint32_t constructor)
{
    return unary_symbol(s, EXPR_TESTER, datatype_of(s, which)->args[constructor], which, BOOL_SORT);
}

expr datatype_selector(expr_store *s, expr which, uint32_t constructor, uint32_t field)
{
    expr part = expr_at(s, datatype_of(s, which)->args[constructor])->args[1 + field];
    return unary_symbol(s, EXPR_SELECTOR, part, which, expr_at(s, part)->args[1]);
}

static expr owner_of(const expr_store *s, expr symbol)
{
    const expr_node *signature = expr_signature(s, symbol);
    if (!signature)
        return expr_sort(s, symbol);
    return expr_is(s, symbol, EXPR_CONSTRUCTOR) ? expr_last(signature) : signature->args[0];
}

datatype_place datatype_locate(expr_store *s, expr symbol)
{
    expr which = owner_of(s, symbol), name = expr_name(s, expr_name_of(expr_at(s, symbol)));
    const expr_node *definition = datatype_of(s, sort_head(s, which));
    bool is_field = expr_is(s, symbol, EXPR_SELECTOR);
    for (uint32_t i = 0;; i++) {
        const expr_node *constructor = expr_at(s, definition->args[i]);
        if (!is_field && constructor->args[0] == name)
            return (datatype_place){.sort = which, .constructor = i};
        for (uint32_t k = 1; is_field && k < constructor->arity; k++)
            if (expr_at(s, constructor->args[k])->args[0] == name)
                return (datatype_place){.sort = which, .constructor = i, .field = k - 1};
    }
}

expr datatype_specialise(expr_store *s, expr symbol, const expr *args, uint32_t count, expr result)
{
    if (expr_at(s, expr_sort(s, symbol))->level == NONE)
        return symbol;
    const expr_node *signature = expr_signature(s, symbol);
    datatype_place place = datatype_locate(s, symbol);
    expr_vec work = {0};
    for (uint32_t i = 0; signature && i < MIN(count, signature->arity - 1); i++)
        vec_append(&work, ((expr[]){signature->args[i], expr_sort(s, args[i])}), 2);
    if (result != NONE)
        vec_append(&work, ((expr[]){signature ? expr_last(signature) : place.sort, result}), 2);
    map values = {0};
    sorts_match(&values, &work, s);
    const expr_node *generic = expr_at(s, place.sort);
    for (uint32_t i = 0; i < generic->arity; i++)
        vec_push(&work, i ? map_get(&values, generic->args[i]) : generic->args[0]);
    expr which =
        index_vec_has(&work, NONE) ? NONE : expr_make(s, EXPR_CALL, NONE, work.data, work.size);
    vec_clear(&work);
    map_clear(&values);
    if (which == NONE)
        return NONE;
    if (expr_is(s, symbol, EXPR_SELECTOR))
        return datatype_selector(s, which, place.constructor, place.field);
    return (expr_is(s, symbol, EXPR_TESTER) ? datatype_tester
                                            : datatype_constructor)(s, which, place.constructor);
}

void sort_list_parts(expr_vec *out, expr_store *s, expr which)
{
    if (expr_is(s, which, EXPR_ARRAY_SORT))
        vec_append(out, expr_at(s, which)->args, 2);
    const expr_node *definition = sort_is_datatype(s, which) ? datatype_of(s, which) : NULL;
    for (uint32_t i = 0; definition && i < definition->arity; i++)
        list_field_sorts(out, s, definition->args[i]);
}

bool datatype_is_recursive(expr_store *s, expr which)
{
    expr_vec pending = {0};
    map seen = {0};
    sort_list_parts(&pending, s, which);
    while (pending.size && map_get(&seen, which) == NONE) {
        expr part = vec_pop(&pending);
        if (sort_is_datatype(s, part) && map_get(&seen, part) == NONE) {
            map_put(&seen, part, 1);
            sort_list_parts(&pending, s, part);
        }
    }
    bool is_recursive = map_get(&seen, which) != NONE;
    vec_clear(&pending);
    map_clear(&seen);
    return is_recursive;
}
