/* The queries. Each lets go of the pool while the solver works. */
#include "api/adopt.h"
#include "api/handles.h"

static const double poll_seconds = 0.02;

static stop_reason poll_caller(void *self, const budget *b)
{
    (void)b;
    conifer_solver *s = self;
    if (budget_clock() < s->next_poll)
        return STOP_NONE;
    bool stops = s->should_stop(s->poll_data);
    s->next_poll = budget_clock() + poll_seconds;
    if (stops)
        atomic_store(&s->interrupt, true);
    return stops ? STOP_INTERRUPT : STOP_NONE;
}

conifer_status conifer_set_poll(conifer_solver *s, bool (*should_stop)(void *data), void *data)
{
    if (!api_enter(s))
        return CONIFER_ERROR;
    s->should_stop = should_stop;
    s->poll_data = data;
    return api_finish(s, true);
}

static void keep_certificate(void *self, const char *bytes, size_t count)
{
    conifer_solver *s = self;
    vec_append(&s->certificate, bytes, (uint32_t)count);
}

static void end_certificate(void *self)
{
    conifer_solver *s = self;
    s->has_certificate = true;
}

conifer_status conifer_want_certificates(conifer_solver *s, bool wanted)
{
    if (!api_enter(s))
        return CONIFER_ERROR;
    context_certify(s->context, wanted ? (sink){keep_certificate, end_certificate, s} : (sink){0},
                    1);
    return api_finish(s, true);
}

typedef struct query {
    conifer_solver *solver;
    uint32_t copies; /* to which the mirror returns, or NONE if the stack needs the new ones */
    ptrdiff_t borrowed;
} query;

/* Puts the solver's copies in the place of the terms. A solver that shares its pool with no other
 * is charged for that too. */
static bool start_query(query *q, conifer_solver *s, expr *terms, uint32_t count)
{
    *q = (query){.solver = s, .copies = s->mirror.copies.size};
    if (!api_mirror(s, terms, count))
        return false;
    api_forget_answer(s);
    q->copies = api_commit(s) ? NONE : q->copies;
    q->borrowed = s->pool->users == 1 ? (ptrdiff_t)memory_in_use() : 0;
    s->is_querying = true;
    pool_leave(s->pool, s->account + q->borrowed);
    s->next_poll = budget_clock() + poll_seconds;
    context_env(s->context)->budget.watcher =
        (watcher){.look = s->should_stop ? poll_caller : NULL, .self = s};
    memory_hold_reserve();
    return true;
}

/* `result`, unless that is NULL, is a term of the solver's and becomes one of the pool's. */
static void end_query(query *q, expr *result)
{
    conifer_solver *s = q->solver;
    memory_drop_reserve();
    context_env(s->context)->budget.watcher = (watcher){0};
    atomic_store(&s->interrupt, false);
    s->account = pool_enter(s->pool) - q->borrowed;
    s->is_querying = false;
    if (result) {
        adoption a = adoption_start(s->pool, &s->own_store, &s->mirror);
        *result = adopt(&a, *result);
        adoption_clear(&a);
    }
    mirror_truncate(&s->mirror, q->copies);
}

static bool expect_no_quantifier(conifer_solver *s, const expr_vec *terms, const char *what)
{
    VEC_EACH (e, terms)
        if (expr_at(s->store, *e)->has_quantifier)
            return api_fail(s, "quantifiers in %s are not supported", what);
    return true;
}

conifer_status conifer_check(conifer_solver *s, const conifer_term *assumptions, size_t count)
{
    static const conifer_status statuses[] = {[ANSWER_UNKNOWN] = CONIFER_UNKNOWN,
                                              [ANSWER_SAT] = CONIFER_SAT,
                                              [ANSWER_UNSAT] = CONIFER_UNSAT};
    if (!api_enter(s))
        return CONIFER_ERROR;
    expr_vec found = {0};
    conifer_status status = CONIFER_ERROR;
    query q;
    if (api_collect(&found, s, assumptions, count, BOOL_SORT) &&
        expect_no_quantifier(s, &found, "assumptions") &&
        start_query(&q, s, found.data, found.size)) {
        vec_clear(&s->certificate);
        s->has_certificate = false;
        s->verdict = context_check(s->context, found.data, found.size);
        end_query(&q, NULL);
        s->assumed.size = 0;
        vec_append(&s->assumed, assumptions, found.size);
        SWAP(s->assumptions, found);
        s->reason = s->verdict->reason;
        status = s->last = statuses[s->verdict->answer];
    }
    vec_clear(&found);
    api_leave(s);
    return status;
}

/* Leaves the call. The formula is NONE if there is none. */
static conifer_status finish_deduction(conifer_term *result, conifer_solver *s, expr formula,
                                       const char *shortfall)
{
    s->reason = formula == NONE && !shortfall ? "unsupported" : shortfall;
    s->last = s->reason ? CONIFER_UNKNOWN : CONIFER_OK;
    *result = api_new_handle(s, formula);
    conifer_status status = formula == NONE || *result != CONIFER_NO_TERM ? s->last : CONIFER_ERROR;
    api_leave(s);
    return status;
}

static bool expect_numbers(conifer_solver *s, const expr_vec *terms)
{
    VEC_EACH (e, terms)
        if (api_built(s, expr_convert(s->builder, *e, REAL_SORT)) == NONE)
            return false;
    return true;
}

conifer_status conifer_consequences(conifer_solver *s, const conifer_term *subjects, size_t count,
                                    conifer_term *result)
{
    if (!api_enter(s))
        return CONIFER_ERROR;
    expr_vec found = {0};
    query q;
    bool ok = api_expect_places(s, result, result) &&
              api_collect(&found, s, subjects, count, NONE) && expect_numbers(s, &found) &&
              expect_no_quantifier(s, &found, "subjects") &&
              start_query(&q, s, found.data, found.size);
    expr formula = NONE;
    const char *shortfall = ok ? context_consequences(NULL, &formula, s->context, &found) : NULL;
    if (ok)
        end_query(&q, &formula);
    vec_clear(&found);
    return ok ? finish_deduction(result, s, formula, shortfall) : api_finish(s, false);
}

conifer_status conifer_eliminate(conifer_solver *s, conifer_quantifier quantifier,
                                 const conifer_term *variables, size_t count, conifer_term formula,
                                 conifer_term *result)
{
    if (!api_enter(s))
        return CONIFER_ERROR;
    expr whole = api_expect_places(s, result, result)
                     ? api_quantified(s, quantifier, variables, count, formula, NULL, 0)
                     : NONE;
    query q;
    if (whole == NONE || !start_query(&q, s, &whole, 1))
        return api_finish(s, false);
    expr found = NONE;
    const char *shortfall = context_eliminate(&found, s->context, &(expr_vec){&whole, 1, 1});
    end_query(&q, shortfall ? NULL : &found);
    return finish_deduction(result, s, shortfall ? NONE : found, shortfall);
}

const char *conifer_plot(conifer_solver *s, conifer_term formula)
{
    if (!api_enter(s))
        return NULL;
    expr e = api_find_as(s, formula, BOOL_SORT);
    query q;
    if (e == NONE || !start_query(&q, s, &e, 1))
        return api_finish_reply(s, false);
    s->reply.size = 0;
    const char *obstacle = context_plot(&s->reply, s->context, e);
    end_query(&q, NULL);
    return api_finish_reply(s, !obstacle || api_fail(s, "there is no picture: %s", obstacle));
}
