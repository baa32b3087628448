/* Assertions, and the two kinds of query. */
#include "api/handles.h"

#include "consequence/consequence.h"
#include "weak/strengthen.h"

static conifer_status add_assertion(conifer_solver *s, conifer_term formula, bool tracked)
{
    if (!api_enter(s))
        return CONIFER_ERROR;
    term_vec found = {0};
    bool ok = api_collect(&found, s, &formula, 1, SORT_BOOL);
    VEC_EACH (t, &found) {
        solver_assert(s->solver, *t, tracked);
        vec_push(&s->asserted, formula);
        s->last = CONIFER_OK;
    }
    vec_clear(&found);
    return api_finish(s, ok);
}

conifer_status conifer_assert(conifer_solver *s, conifer_term formula)
{
    return add_assertion(s, formula, false);
}

conifer_status conifer_assert_tracked(conifer_solver *s, conifer_term formula)
{
    return add_assertion(s, formula, true);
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
    if (!s)
        return CONIFER_ERROR;
    s->solver->certificates = wanted ? (sink){keep_certificate, end_certificate, s} : (sink){0};
    s->solver->query_number = 1;
    return CONIFER_OK;
}

static conifer_status end_query(conifer_solver *s, conifer_status result)
{
    memory_drop_reserve();
    atomic_store(&s->interrupt, false);
    s->reason = solver_reason_unknown(s->solver);
    return s->last = result;
}

static conifer_status check(conifer_solver *s, const term_vec *assumptions)
{
    static const conifer_status statuses[] = {[ANSWER_UNKNOWN] = CONIFER_UNKNOWN,
                                              [ANSWER_SAT] = CONIFER_SAT,
                                              [ANSWER_UNSAT] = CONIFER_UNSAT};
    vec_clear(&s->certificate);
    s->has_certificate = false;
    memory_hold_reserve();
    return end_query(s, statuses[solver_check(s->solver, assumptions->data, assumptions->size)]);
}

conifer_status conifer_check(conifer_solver *s, const conifer_term *assumptions, size_t count)
{
    if (!api_enter(s))
        return CONIFER_ERROR;
    term_vec found = {0};
    conifer_status result = CONIFER_ERROR;
    if (api_collect(&found, s, assumptions, count, SORT_BOOL)) {
        s->assumed.size = 0;
        vec_append(&s->assumed, assumptions, found.size);
        result = check(s, &found);
    }
    vec_clear(&found);
    api_leave(s);
    return result;
}

static conifer_status deduce(conifer_term *result, conifer_solver *s, consequence_query *q)
{
    solver *v = s->solver;
    memory_hold_reserve();
    solver_start_budget(v);
    v->env.random = (uint64_t)v->env.options.seed;
    index_vec_normalise(&q->subjects);
    vec_append(&q->formulas, v->assertions.data, v->assertions.size);
    if (v->env.options.strengthen)
        strengthen(&q->formulas, &v->env, &v->store);
    consequences c;
    consequences_find(&c, &v->env, &v->store, q);
    conifer_status status = end_query(s, c.is_complete ? CONIFER_OK : CONIFER_UNKNOWN);
    *result =
        api_new_handle(s, (handle){.term = consequences_formula(&c, &v->store, q->subjects.data)});
    consequences_clear(&c);
    return *result == CONIFER_NO_TERM ? CONIFER_ERROR : status;
}

conifer_status conifer_consequences(conifer_solver *s, const conifer_term *subjects, size_t count,
                                    conifer_term *result)
{
    if (!api_enter(s))
        return CONIFER_ERROR;
    consequence_query q = {0};
    conifer_status status = CONIFER_ERROR;
    if (!result)
        api_fail(s, "expected a place for the result, not NULL");
    else if (api_collect(&q.subjects, s, subjects, count, SORT_REAL))
        status = deduce(result, s, &q);
    consequence_query_clear(&q);
    api_leave(s);
    return status;
}
