/* Data types. They are defined in a store of their own, from which the pool adopts them, so that a
 * faulty or repeated definition leaves nothing behind. */
#include "api/adopt.h"
#include "api/handles.h"

#include "base/capacity.h"
#include "expr/datatype.h"

typedef struct draft {
    conifer_solver *solver;
    expr_store store;
    mirror mirror;
    expr_vec heads, parts;
    map names; /* within the present data type */
} draft;

static bool expect_array(conifer_solver *s, const void *items, size_t count)
{
    return ((items || !count) && count <= MOST_TERMS) ||
           api_fail(s, "expected an array of %zu items", count);
}

static bool add_name(draft *d, const char *name)
{
    if (!name)
        return api_fail(d->solver, "expected a name, not NULL");
    expr e = expr_name(&d->store, name);
    if (map_get(&d->names, e) != NONE)
        return api_fail(d->solver, "'%.60s' is declared twice in one data type", name);
    map_put(&d->names, e, 1);
    vec_push(&d->parts, e);
    return true;
}

/* Replaces the parts from `first` on by their node. */
static bool close_node(draft *d, uint32_t first)
{
    expr node =
        expr_make(&d->store, EXPR_DATATYPE, NONE, d->parts.data + first, d->parts.size - first);
    d->parts.size = first;
    vec_push(&d->parts, node);
    return true;
}

static bool add_field(draft *d, const conifer_field *field)
{
    expr sort = index_vec_get(&d->heads, field->sort - CONIFER_OWN_SORT(0));
    if (sort == NONE && (sort = api_find_sort(d->solver, field->sort)) != NONE)
        sort = mirror_copy(&d->mirror, sort);
    if (sort == NONE || !add_name(d, field->name))
        return false;
    vec_push(&d->parts, sort);
    return close_node(d, d->parts.size - 2);
}

static bool add_case(draft *d, const conifer_case *given)
{
    uint32_t first = d->parts.size;
    bool ok = add_name(d, given->name) && expect_array(d->solver, given->fields, given->count);
    for (size_t i = 0; ok && i < given->count; i++)
        ok = add_field(d, &given->fields[i]);
    return ok && close_node(d, first);
}

static bool define(draft *d, expr head, const conifer_datatype *given)
{
    map_clear(&d->names);
    d->parts.size = 0;
    bool ok = expect_array(d->solver, given->cases, given->count) &&
              (given->count || api_fail(d->solver, "'%.60s' needs a constructor", given->name));
    for (size_t i = 0; ok && i < given->count; i++)
        ok = add_case(d, &given->cases[i]);
    if (ok && close_node(d, 0))
        datatype_define(&d->store, head, vec_last(&d->parts));
    return ok;
}

static bool define_all(draft *d, const conifer_datatype *types, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (!types[i].name)
            return api_fail(d->solver, "expected a name, not NULL");
        vec_push(&d->heads, datatype_declare(&d->store, types[i].name));
    }
    for (uint32_t i = 0; i < d->heads.size; i++)
        if (!define(d, d->heads.data[i], &types[i]))
            return false;
    uint32_t empty = datatype_find_bases(&d->store, &d->heads);
    return empty >= count ||
           api_fail(d->solver, "'%.60s' has no finite member: each constructor needs another",
                    types[empty].name);
}

conifer_status conifer_datatypes(conifer_solver *s, const conifer_datatype *types, size_t count,
                                 conifer_sort *sorts)
{
    if (!api_enter(s))
        return CONIFER_ERROR;
    draft d = {.solver = s};
    expr_store_init(&d.store);
    d.mirror = (mirror){.pool = s->pool, .store = &d.store, .keeps_names = true};
    bool ok = expect_array(s, types, count) && api_expect_places(s, sorts, sorts) &&
              define_all(&d, types, count);
    adoption a = adoption_start(s->pool, &d.store, NULL);
    for (uint32_t i = 0; ok && i < d.heads.size; i++)
        sorts[i] = pool_number_sort(s->pool, adopt(&a, d.heads.data[i]));
    adoption_clear(&a);
    mirror_clear(&d.mirror);
    expr_store_clear(&d.store);
    vec_clear(&d.heads);
    vec_clear(&d.parts);
    map_clear(&d.names);
    return api_finish(s, ok);
}

/* NONE, after a failure, unless it is a data type with such a constructor. */
static expr find_datatype(conifer_solver *s, conifer_sort datatype, size_t which)
{
    expr sort = api_find_sort(s, datatype);
    if (sort != NONE && !sort_is_datatype(s->store, sort))
        return api_refuse(s, "expected a data type");
    return sort != NONE && which >= datatype_of(s->store, sort)->arity
               ? api_refuse(s, "the data type has no such constructor")
               : sort;
}

static conifer_term give_symbol(conifer_solver *s, conifer_sort datatype, size_t which,
                                expr (*symbol_of)(expr_store *, expr, uint32_t))
{
    if (!api_enter(s))
        return CONIFER_NO_TERM;
    expr sort = find_datatype(s, datatype, which);
    return api_finish_with(s, sort == NONE ? NONE : symbol_of(s->store, sort, (uint32_t)which));
}

conifer_term conifer_constructor(conifer_solver *s, conifer_sort datatype, size_t which)
{
    return give_symbol(s, datatype, which, datatype_constructor);
}

conifer_term conifer_tester(conifer_solver *s, conifer_sort datatype, size_t which)
{
    return give_symbol(s, datatype, which, datatype_tester);
}

conifer_term conifer_selector(conifer_solver *s, conifer_sort datatype, size_t which, size_t field)
{
    if (!api_enter(s))
        return CONIFER_NO_TERM;
    expr sort = find_datatype(s, datatype, which);
    if (sort != NONE && field >= datatype_field_count(s->store, sort, (uint32_t)which))
        sort = api_refuse(s, "the constructor has no such field");
    return api_finish_with(
        s,
        sort == NONE ? NONE : datatype_selector(s->store, sort, (uint32_t)which, (uint32_t)field));
}
