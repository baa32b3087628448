/* Quantifiers, their attributes and their instances. */
#include "api/handles.h"

#include "api/walk.h"

static expr make_attribute(conifer_solver *s, const char *keyword, expr_vec *args)
{
    expr_op op = keyword ? expr_op_named(keyword) : EXPR_OPS;
    if (op < EXPR_PATTERN || op > EXPR_QID)
        return api_refuse(s, "expected :pattern, :no-pattern, :weight or :qid");
    if (!args->size || (args->size > 1 && op != EXPR_PATTERN))
        return api_refuse(s, op == EXPR_PATTERN ? "a pattern needs a term"
                                                : "this attribute takes one term");
    const expr_node *first = expr_at(s->store, args->data[0]);
    if (op == EXPR_WEIGHT && !api_is_natural(s->store, args->data[0]))
        return api_refuse(s, "a weight is a natural number");
    if (op == EXPR_QID && first->op != EXPR_CONSTANT)
        return api_refuse(s, ":qid takes a variable, which gives the name");
    if (op == EXPR_QID)
        args->data[0] = expr_name(s->store, expr_name_of(first));
    return expr_make(s->store, op, NONE, args->data, args->size);
}

conifer_term conifer_attribute(conifer_solver *s, const char *keyword, const conifer_term *terms,
                               size_t count)
{
    if (!api_enter(s))
        return CONIFER_NO_TERM;
    expr_vec args = {0};
    expr made =
        api_collect(&args, s, terms, count, NONE) ? make_attribute(s, keyword, &args) : NONE;
    vec_clear(&args);
    return api_finish_with(s, made);
}

expr api_quantified(conifer_solver *s, conifer_quantifier quantifier, const conifer_term *variables,
                    size_t count, conifer_term body, const conifer_term *attributes,
                    size_t attribute_count)
{
    expr_vec bound = {0}, parts = {0};
    bool ok = ((unsigned)quantifier <= CONIFER_FORALL ||
               api_fail(s, "%d is not a quantifier", (int)quantifier)) &&
              api_collect_variables(&bound, s, variables, count) &&
              api_collect(&parts, s, &body, 1, BOOL_SORT) &&
              api_find_all(&parts, s, attributes, attribute_count, AN_ATTRIBUTE);
    expr made = ok ? index_vec_get(&parts, 0) : NONE;
    if (ok && count && attribute_count)
        made = expr_make(s->store, EXPR_ANNOTATED, BOOL_SORT, parts.data, parts.size);
    if (ok)
        made = bind_constants(s->store, quantifier == CONIFER_FORALL ? EXPR_FORALL : EXPR_EXISTS,
                              &bound, made);
    vec_clear(&bound);
    vec_clear(&parts);
    return made;
}

conifer_term conifer_quantify(conifer_solver *s, conifer_quantifier quantifier,
                              const conifer_term *variables, size_t count, conifer_term body,
                              const conifer_term *attributes, size_t attribute_count)
{
    return api_enter(s) ? api_finish_with(s, api_quantified(s, quantifier, variables, count, body,
                                                            attributes, attribute_count))
                        : CONIFER_NO_TERM;
}

static bool collect_values(expr_vec *out, conifer_solver *s, const expr_node *binder,
                           const conifer_term *values, size_t count)
{
    if (!expr_is_quantifier(binder))
        return api_fail(s, "expected a quantifier");
    if (count != binder->arity - 1 || !values)
        return api_fail(s, "expected %u values", binder->arity - 1);
    for (size_t i = 0; i < count; i++)
        if (!api_collect(out, s, &values[i], 1, expr_sort(s->store, binder->args[i])))
            return false;
    return true;
}

conifer_status conifer_instantiate(conifer_solver *s, conifer_term quantified,
                                   const conifer_term *values, size_t count,
                                   const conifer_term **parts, size_t *part_count)
{
    if (!api_enter(s))
        return CONIFER_ERROR;
    expr e = api_find(s, quantified, A_TERM);
    expr_vec given = {0}, list = {0};
    bool ok = e != NONE && collect_values(&given, s, expr_at(s->store, e), values, count);
    if (ok) {
        budget unlimited = {0};
        budget_lift(&unlimited);
        expr body = expr_instantiate(s->store, e, given.data, &unlimited);
        const expr_node *node = expr_at(s->store, body);
        bool is_annotated = node->op == EXPR_ANNOTATED;
        vec_append(&list, is_annotated ? node->args : &body, is_annotated ? node->arity : 1);
    }
    vec_clear(&given);
    return api_finish_with_all(s, ok, &list, parts, part_count);
}
