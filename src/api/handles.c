#include "api/handles.h"

#include "base/capacity.h"

bool api_enter(conifer_solver *s)
{
    if (s)
        s->outer_account = memory_exchange_account(s->account);
    return s;
}

void api_leave(conifer_solver *s)
{
    expr_store_sweep(&s->store);
    s->account = memory_exchange_account(s->outer_account);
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

expr api_built(conifer_solver *s, expr e)
{
    if (e == NONE)
        api_fail(s, "%s", text_string(&s->builder.error));
    return e;
}

conifer_term api_new_handle(conifer_solver *s, expr e)
{
    if (e == NONE)
        return CONIFER_NO_TERM;
    if (s->handles.size >= MOST_TERMS) {
        api_fail(s, "there are more than 2^29 terms");
        return CONIFER_NO_TERM;
    }
    vec_push(&s->handles, (handle){expr_hold(&s->store, e), s->next_stamp++});
    return api_term_at(s, s->handles.size - 1);
}

conifer_term api_term_at(const conifer_solver *s, uint32_t place)
{
    return pair_key(s->handles.data[place].stamp, place + 1);
}

expr api_find(conifer_solver *s, conifer_term t, bool is_function)
{
    uint32_t place = api_place_of(t);
    bool is_live = place < s->handles.size && api_term_at(s, place) == t;
    if (is_live && is_function == (expr_signature(&s->store, s->handles.data[place].e) != NULL))
        return s->handles.data[place].e;
    if (is_live)
        api_fail(s, is_function ? "expected a function, not a term"
                                : "expected a term, not a function");
    else if (t != CONIFER_NO_TERM)
        api_fail(s, "the term is of another solver, or of a level that has been popped");
    else if (!s->error.size)
        api_fail(s, "expected a term, not CONIFER_NO_TERM");
    return NONE;
}

bool api_collect(expr_vec *out, conifer_solver *s, const conifer_term *terms, size_t count,
                 expr sort)
{
    if ((count && !terms) || count > MOST_TERMS)
        return api_fail(s, "expected an array of %zu terms", count);
    for (size_t i = 0; i < count; i++) {
        expr e = api_find(s, terms[i], false);
        if (e != NONE && sort != NONE)
            e = api_built(s, expr_convert(&s->builder, e, sort));
        if (e == NONE)
            return false;
        vec_push(out, e);
    }
    return true;
}

bool api_expect_answer(conifer_solver *s, conifer_status wanted)
{
    return s->last == wanted ||
           api_fail(s, "this needs the answer %s, with no change to the assertions since",
                    wanted == CONIFER_SAT ? "sat"
                                          : (wanted == CONIFER_UNSAT ? "unsat" : "unknown"));
}
