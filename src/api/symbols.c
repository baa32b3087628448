/* Variables and functions. */
#include "api/handles.h"

#include "api/walk.h"
#include "base/capacity.h"

static const char *name_of(const conifer_solver *s, expr symbol)
{
    return expr_name_of(expr_at(s->store, symbol));
}

static bool expect_new_name(conifer_solver *s, const char *name)
{
    if (!name || strpbrk(name, "|\\\r"))
        return api_fail(s, "expected a name without '|', '\\' or a carriage return");
    if (expr_is_operator_name(name))
        return api_fail(s, "'%s' is the name of an operator", name);
    uint64_t hash = hash_bytes(name, strlen(name));
    CHAINS_EACH (i, &s->name_index, hash)
        if (!strcmp(name, name_of(s, s->declared.data[i])))
            return api_fail(s, "'%.60s' is already declared", name);
    return true;
}

/* The sort of a symbol that is to have this name; NONE after a failure. */
static expr symbol_sort(conifer_solver *s, const char *name, const conifer_sort *parameters,
                        size_t count, conifer_sort result)
{
    if (!name)
        return api_refuse(s, "expected a name, not NULL");
    if ((count && !parameters) || count > MOST_TERMS)
        return api_refuse(s, "expected an array of sorts");
    expr_vec sorts = {0};
    expr sort = BOOL_SORT;
    for (size_t i = 0; sort != NONE && i <= count; i++) {
        sort = api_find_sort(s, i < count ? parameters[i] : result);
        vec_push(&sorts, sort);
    }
    if (sort != NONE && count)
        sort = expr_make(s->store, EXPR_FUNCTION_SORT, NONE, sorts.data, sorts.size);
    vec_clear(&sorts);
    return sort;
}

conifer_term conifer_symbol(conifer_solver *s, const char *name, const conifer_sort *parameters,
                            size_t count, conifer_sort result)
{
    if (!api_enter(s))
        return CONIFER_NO_TERM;
    expr sort = symbol_sort(s, name, parameters, count, result);
    return api_finish_with(s,
                           sort == NONE ? NONE : expr_symbol(s->store, EXPR_CONSTANT, name, sort));
}

conifer_term conifer_fresh_symbol(conifer_solver *s, const char *name,
                                  const conifer_sort *parameters, size_t count, conifer_sort result)
{
    if (!api_enter(s))
        return CONIFER_NO_TERM;
    expr sort = symbol_sort(s, name, parameters, count, result);
    return api_finish_with(s, sort == NONE ? NONE : expr_constant(s->store, name, sort));
}

conifer_term conifer_function(conifer_solver *s, const char *name, const conifer_sort *parameters,
                              size_t count, conifer_sort result)
{
    if (!api_enter(s))
        return CONIFER_NO_TERM;
    expr sort = expect_new_name(s, name) ? symbol_sort(s, name, parameters, count, result) : NONE;
    if (sort == NONE)
        return api_finish_with(s, NONE);
    expr symbol = expr_symbol(s->store, EXPR_CONSTANT, name, sort);
    api_mirror(s, (expr[]){symbol}, 1);
    api_commit(s);
    vec_push(&s->declared, symbol);
    chains_push(&s->name_index, hash_bytes(name_of(s, symbol), strlen(name_of(s, symbol))));
    return api_finish_with(s, symbol);
}

conifer_term conifer_variable(conifer_solver *s, const char *name, conifer_sort which)
{
    return conifer_function(s, name, NULL, 0, which);
}

conifer_term conifer_call(conifer_solver *s, conifer_term function, const conifer_term *arguments,
                          size_t count)
{
    if (!api_enter(s))
        return CONIFER_NO_TERM;
    expr f = api_find(s, function, A_FUNCTION), made = NONE;
    expr_vec args = {0};
    if (f != NONE && api_collect(&args, s, arguments, count, NONE))
        made = api_built(s, expr_call(s->builder, f, name_of(s, f), args.data, args.size));
    vec_clear(&args);
    return api_finish_with(s, made);
}

conifer_term conifer_recursive_function(conifer_solver *s, const char *name,
                                        const conifer_sort *parameters, size_t count,
                                        conifer_sort result)
{
    if (!api_enter(s))
        return CONIFER_NO_TERM;
    expr sort = count ? symbol_sort(s, name, parameters, count, result)
                      : api_refuse(s, "a recursive function needs a parameter");
    expr function = sort == NONE ? NONE : expr_constant(s->store, name, sort);
    if (function != NONE)
        map_put(&s->pool->axioms, function, expr_hold(s->store, function));
    return api_finish_with(s, function);
}

static bool expect_parameters(conifer_solver *s, expr function, const expr_vec *variables)
{
    const expr_node *sorts = expr_signature(s->store, function);
    bool ok = variables->size == sorts->arity - 1;
    for (uint32_t i = 0; ok && i < variables->size; i++)
        ok = expr_sort(s->store, variables->data[i]) == sorts->args[i] &&
             !index_vec_has(&(expr_vec){variables->data, i, i}, variables->data[i]);
    return ok || api_fail(s, "expected a variable of its own for each parameter, and of its sort");
}

/* It equates the call to the body, and has the call as its pattern. */
static expr defining_axiom(conifer_solver *s, expr function, const expr_vec *variables, expr body)
{
    const char *name = name_of(s, function);
    expr call = expr_call(s->builder, function, name, variables->data, variables->size);
    expr parts[] = {expr_make(s->store, EXPR_EQUAL, BOOL_SORT, (expr[]){call, body}, 2),
                    expr_make(s->store, EXPR_PATTERN, NONE, &call, 1),
                    expr_make(s->store, EXPR_QID, NONE, (expr[]){expr_name(s->store, name)}, 1)};
    return bind_constants(s->store, EXPR_FORALL, variables,
                          expr_make(s->store, EXPR_ANNOTATED, BOOL_SORT, parts, LENGTH(parts)));
}

conifer_status conifer_define(conifer_solver *s, conifer_term function,
                              const conifer_term *variables, size_t count, conifer_term body)
{
    if (!api_enter(s))
        return CONIFER_ERROR;
    expr f = api_find(s, function, A_FUNCTION);
    if (f != NONE && !pool_is_recursive(s->pool, f))
        f = api_refuse(s, "only a recursive function can be defined");
    if (f != NONE && pool_axiom(s->pool, f) != NONE)
        f = api_refuse(s, "the function is already defined");
    expr_vec bound = {0};
    bool ok = f != NONE && api_collect_variables(&bound, s, variables, count) &&
              expect_parameters(s, f, &bound);
    expr e = ok ? api_find_as(s, body, expr_last(expr_signature(s->store, f))) : NONE;
    if (e != NONE)
        map_put(&s->pool->axioms, f, expr_hold(s->store, defining_axiom(s, f, &bound, e)));
    vec_clear(&bound);
    return api_finish(s, e != NONE);
}
