/* What a term is made of. */
#include "api/handles.h"

#include "api/walk.h"

static conifer_kind kind_of(const expr_node *node)
{
    switch (node->op) {
    case EXPR_NUMBER:
        return CONIFER_KIND_NUMBER;
    case EXPR_CONSTANT:
        return CONIFER_KIND_SYMBOL;
    case EXPR_CONSTRUCTOR:
        return CONIFER_KIND_CONSTRUCTOR;
    case EXPR_SELECTOR:
        return CONIFER_KIND_SELECTOR;
    case EXPR_TESTER:
        return CONIFER_KIND_TESTER;
    case EXPR_CALL:
        return CONIFER_KIND_CALL;
    case EXPR_EXISTS:
        return CONIFER_KIND_EXISTS;
    case EXPR_FORALL:
        return CONIFER_KIND_FORALL;
    default:
        return node->sort == NONE ? CONIFER_KIND_ATTRIBUTE : CONIFER_KIND_OPERATION;
    }
}

static uint32_t count_parts(const expr_node *node)
{
    return node->arity - expr_is_quantifier(node);
}

static void describe(conifer_shape *out, conifer_solver *s, expr e)
{
    const expr_node *node = expr_at(s->store, e);
    *out = (conifer_shape){.kind = kind_of(node),
                           .sort = pool_number_sort(s->pool, node->sort),
                           .id = e,
                           .has_quantifier = node->has_quantifier,
                           .parts = count_parts(node),
                           .indices = expr_operators[node->op].indices};
    s->reply.size = 0;
    if (out->kind == CONIFER_KIND_OPERATION)
        out->op = api_operator_of(node);
    else if (out->kind == CONIFER_KIND_NUMBER)
        rat_print(&s->reply, expr_number_of(node));
    else if (out->kind == CONIFER_KIND_ATTRIBUTE)
        text_add(&s->reply, expr_operators[node->op].name);
    else if (!node->arity)
        text_add(&s->reply, expr_name_of(node));
    if (expr_is_quantifier(node) && expr_is(s->store, expr_last(node), EXPR_ANNOTATED))
        out->attributes = expr_at(s->store, expr_last(node))->arity - 1;
    out->text = text_string(&s->reply);
}

conifer_status conifer_inspect(conifer_solver *s, conifer_term t, conifer_shape *shape)
{
    if (!api_enter(s))
        return CONIFER_ERROR;
    expr e = api_expect_places(s, shape, shape) ? api_find(s, t, ANYTHING) : NONE;
    if (e != NONE && shape)
        describe(shape, s, e);
    return api_finish(s, e != NONE);
}

conifer_term conifer_part(conifer_solver *s, conifer_term t, size_t index)
{
    if (!api_enter(s))
        return CONIFER_NO_TERM;
    expr e = api_find(s, t, ANYTHING);
    if (e == NONE)
        return api_finish_with(s, NONE);
    if (index >= count_parts(expr_at(s->store, e)))
        return api_finish_with(s, api_refuse(s, "the term has no such part"));
    e = expr_at(s->store, e)->args[index];
    const expr_node *part = expr_at(s->store, e);
    if (part->op == EXPR_VARIABLE || part->op == EXPR_NAME)
        e = expr_symbol(s->store, EXPR_CONSTANT, expr_name_of(part),
                        part->op == EXPR_NAME ? BOOL_SORT : part->sort);
    return api_finish_with(s, e);
}

conifer_sort conifer_sort_of(conifer_solver *s, conifer_term t)
{
    if (!api_enter(s))
        return CONIFER_NO_SORT;
    expr e = api_find(s, t, A_TERM | A_FUNCTION);
    conifer_sort which = pool_number_sort(s->pool, e == NONE ? NONE : expr_sort(s->store, e));
    api_leave(s);
    return which;
}

conifer_status conifer_symbols(conifer_solver *s, conifer_term t, const conifer_term **symbols,
                               size_t *count)
{
    if (!api_enter(s))
        return CONIFER_ERROR;
    expr e = api_find(s, t, ANYTHING);
    expr_vec list = {0};
    if (e != NONE)
        list_symbols(&list, s->store, e);
    return api_finish_with_all(s, e != NONE, &list, symbols, count);
}
