/* Making sorts other than data types, and looking at all. */
#include "api/handles.h"

#include "expr/datatype.h"
#include "expr/word.h"

static conifer_sort finish_with_sort(conifer_solver *s, expr sort)
{
    conifer_sort which = pool_number_sort(s->pool, sort);
    api_leave(s);
    return which;
}

conifer_sort conifer_bit_vector_sort(conifer_solver *s, uint32_t width)
{
    return api_enter(s) ? finish_with_sort(s, api_built(s, word_sort(s->builder, RAT(width))))
                        : CONIFER_NO_SORT;
}

conifer_sort conifer_array_sort(conifer_solver *s, conifer_sort indices, conifer_sort elements)
{
    if (!api_enter(s))
        return CONIFER_NO_SORT;
    expr from = api_find_sort(s, indices), to = from == NONE ? NONE : api_find_sort(s, elements);
    return finish_with_sort(
        s, to == NONE ? NONE : expr_make(s->store, EXPR_ARRAY_SORT, NONE, (expr[]){from, to}, 2));
}

conifer_sort conifer_declared_sort(conifer_solver *s, const char *name)
{
    if (!api_enter(s))
        return CONIFER_NO_SORT;
    return finish_with_sort(s, name ? expr_symbol(s->store, EXPR_CONSTANT, name, NONE)
                                    : api_refuse(s, "expected a name, not NULL"));
}

static conifer_sort_kind kind_of(const expr_store *s, expr sort)
{
    if (sort <= REAL_SORT)
        return CONIFER_SORT_BASIC;
    if (word_sort_width(s, sort))
        return CONIFER_SORT_BIT_VECTOR;
    if (expr_is(s, sort, EXPR_ARRAY_SORT))
        return CONIFER_SORT_ARRAY;
    if (expr_is(s, sort, EXPR_FUNCTION_SORT))
        return CONIFER_SORT_FUNCTION;
    return sort_is_datatype(s, sort) ? CONIFER_SORT_DATATYPE : CONIFER_SORT_DECLARED;
}

conifer_status conifer_inspect_sort(conifer_solver *s, conifer_sort which,
                                    conifer_sort_shape *shape)
{
    if (!api_enter(s))
        return CONIFER_ERROR;
    expr sort = which < s->pool->sorts.size ? s->pool->sorts.data[which] : api_find_sort(s, which);
    if (sort == NONE || !api_expect_places(s, shape, shape))
        return api_finish(s, false);
    const expr_node *node = expr_at(s->store, sort);
    const expr_node *head = expr_at(s->store, sort_head(s->store, sort));
    uint32_t width = word_sort_width(s->store, sort);
    s->sorts.size = s->reply.size = 0;
    for (uint32_t i = node != head || width; i < node->arity; i++)
        vec_push(&s->sorts, pool_number_sort(s->pool, node->args[i]));
    print_sort(&s->reply, s->store, sort);
    *shape = (conifer_sort_shape){
        .kind = kind_of(s->store, sort),
        .size = sort_is_datatype(s->store, sort) ? datatype_of(s->store, sort)->arity : width,
        .name = head->op == EXPR_CONSTANT ? expr_name_of(head) : expr_operators[head->op].name,
        .text = text_string(&s->reply),
        .parts = s->sorts.data,
        .count = s->sorts.size};
    return api_finish(s, true);
}
