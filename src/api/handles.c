#include "api/handles.h"

#include "base/capacity.h"

/* Some seconds. */
enum { LOCAL_TICKS = 1 << 30 };

bool api_enter(conifer_solver *s)
{
    if (!s)
        return false;
    ptrdiff_t outer = pool_enter(s->pool);
    if (s->is_querying) {
        api_fail(s, "the solver is in the middle of a query");
        pool_leave(s->pool, outer);
        return false;
    }
    s->outer_account = outer;
    return true;
}

void api_leave(conifer_solver *s)
{
    api_switch_account(s);
    expr_store_sweep(&s->own_store);
    api_switch_account(s);
    pool_leave(s->pool, s->outer_account);
}

void api_switch_account(conifer_solver *s)
{
    s->account = memory_exchange_account(s->account);
}

bool api_fail(conifer_solver *s, const char *format, ...)
{
    /* The arguments may point into the last message. */
    text message = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vformat(&message, format, arguments);
    va_end(arguments);
    text_string(&message);
    vec_clear(&s->error);
    s->error = message;
    return false;
}

expr api_refuse(conifer_solver *s, const char *message)
{
    api_fail(s, "%s", message);
    return NONE;
}

expr api_built(conifer_solver *s, expr e)
{
    return e == NONE ? api_refuse(s, text_string(&s->builder->error)) : e;
}

conifer_term api_new_handle(conifer_solver *s, expr e)
{
    if (e == NONE)
        return CONIFER_NO_TERM;
    conifer_term made = pool_new_handle(s->pool, e);
    if (made == CONIFER_NO_TERM)
        api_fail(s, "there are more than 2^29 terms");
    else if (s->levels.size)
        vec_push(&s->scoped, made);
    return made;
}

static const char *name_kind(unsigned kinds)
{
    if (kinds & A_TERM)
        return "a term";
    return kinds & A_FUNCTION ? "a function" : "an attribute";
}

expr api_find(conifer_solver *s, conifer_term t, unsigned kinds)
{
    expr e = pool_find(s->pool, t);
    if (e == NONE && t != CONIFER_NO_TERM)
        return api_refuse(s, "the term is of another solver, or has been released or popped");
    if (e == NONE)
        return s->error.size ? NONE : api_refuse(s, "expected a term, not CONIFER_NO_TERM");
    unsigned kind = AN_ATTRIBUTE;
    if (expr_sort(s->store, e) != NONE)
        kind = expr_signature(s->store, e) ? A_FUNCTION : A_TERM;
    return kind & kinds || api_fail(s, "expected %s, not %s", name_kind(kinds), name_kind(kind))
               ? e
               : NONE;
}

expr api_find_sort(conifer_solver *s, conifer_sort which)
{
    expr sort = index_vec_get(&s->pool->sorts, which);
    if (sort == NONE && (which != CONIFER_NO_SORT || !s->error.size))
        api_fail(s, "%u is not a sort", which);
    return sort != NONE && expr_is(s->store, sort, EXPR_FUNCTION_SORT)
               ? api_refuse(s, "expected the sort of a term, not that of a function")
               : sort;
}

bool api_find_all(expr_vec *out, conifer_solver *s, const conifer_term *handles, size_t count,
                  unsigned kinds)
{
    if ((count && !handles) || count > MOST_TERMS)
        return api_fail(s, "expected an array of %zu terms", count);
    for (size_t i = 0; i < count; i++) {
        vec_push(out, api_find(s, handles[i], kinds));
        if (vec_last(out) == NONE)
            return false;
    }
    return true;
}

bool api_collect(expr_vec *out, conifer_solver *s, const conifer_term *terms, size_t count,
                 expr sort)
{
    uint32_t first = out->size;
    bool ok = api_find_all(out, s, terms, count, A_TERM);
    for (uint32_t i = first; ok && sort != NONE && i < out->size; i++) {
        out->data[i] = api_built(s, expr_convert(s->builder, out->data[i], sort));
        ok = out->data[i] != NONE;
    }
    return ok;
}

expr api_find_as(conifer_solver *s, conifer_term t, expr sort)
{
    expr e = api_find(s, t, A_TERM);
    return e == NONE ? NONE : api_built(s, expr_convert(s->builder, e, sort));
}

bool api_collect_variables(expr_vec *out, conifer_solver *s, const conifer_term *terms,
                           size_t count)
{
    if (!api_collect(out, s, terms, count, NONE))
        return false;
    VEC_EACH (e, out)
        if (!expr_is(s->store, *e, EXPR_CONSTANT))
            return api_fail(s, "only a variable can be bound or eliminated");
    return true;
}

bool api_expect_places(conifer_solver *s, const void *first, const void *second)
{
    return (first && second) || api_fail(s, "expected a place for the result, not NULL");
}

bool api_expect_answer(conifer_solver *s, conifer_status wanted)
{
    return s->last == wanted ||
           api_fail(s, "this needs the answer %s, with no change to the assertions since",
                    wanted == CONIFER_SAT ? "sat"
                                          : (wanted == CONIFER_UNSAT ? "unsat" : "unknown"));
}

budget api_local_budget(const conifer_solver *s)
{
    const options *o = &context_env(s->context)->options;
    budget b = {0};
    budget_start(&b, (uint64_t)o->time_limit, (uint64_t)o->memory_limit,
                 o->tick_limit ? (uint64_t)o->tick_limit : LOCAL_TICKS);
    return b;
}

conifer_status api_finish_with_all(conifer_solver *s, bool ok, expr_vec *list,
                                   const conifer_term **terms, size_t *count)
{
    ok = ok && api_expect_places(s, terms, count);
    s->terms.size = 0;
    for (uint32_t i = 0; ok && i < list->size; i++) {
        vec_push(&s->terms, api_new_handle(s, list->data[i]));
        ok = vec_last(&s->terms) != CONIFER_NO_TERM;
    }
    if (ok && terms && count) {
        *terms = s->terms.data;
        *count = s->terms.size;
    }
    vec_clear(list);
    return api_finish(s, ok);
}

conifer_term conifer_keep(conifer_solver *s, conifer_term t)
{
    if (!api_enter(s))
        return CONIFER_NO_TERM;
    uint32_t scoped = s->scoped.size;
    conifer_term kept = api_new_handle(s, api_find(s, t, ANYTHING));
    s->scoped.size = scoped;
    api_leave(s);
    return kept;
}

conifer_status conifer_release(conifer_solver *s, conifer_term t)
{
    if (!api_enter(s))
        return CONIFER_ERROR;
    bool ok = api_find(s, t, ANYTHING) != NONE;
    pool_release(s->pool, t);
    s->scoped.size -= s->scoped.size > (s->levels.size ? vec_last(&s->levels).scoped : 0) &&
                      vec_last(&s->scoped) == t;
    return api_finish(s, ok);
}
