/* Assertions, and the queries. */
#include "api/handles.h"

static conifer_status add_assertion(conifer_solver *s, conifer_term formula, bool tracked)
{
    if (!api_enter(s))
        return CONIFER_ERROR;
    expr_vec found = {0};
    bool ok = api_collect(&found, s, &formula, 1, BOOL_SORT);
    VEC_EACH (e, &found) {
        context_assert(s->context,
                       (assertion){.formula = *e, .tag = tracked ? api_place_of(formula) : NONE});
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
    context_certify(s->context, wanted ? (sink){keep_certificate, end_certificate, s} : (sink){0},
                    1);
    return CONIFER_OK;
}

static conifer_status end_query(conifer_solver *s, conifer_status result, const char *reason)
{
    memory_drop_reserve();
    atomic_store(&s->interrupt, false);
    s->reason = reason;
    return s->last = result;
}

static conifer_status check(conifer_solver *s, const expr_vec *assumptions)
{
    static const conifer_status statuses[] = {[ANSWER_UNKNOWN] = CONIFER_UNKNOWN,
                                              [ANSWER_SAT] = CONIFER_SAT,
                                              [ANSWER_UNSAT] = CONIFER_UNSAT};
    vec_clear(&s->certificate);
    s->has_certificate = false;
    memory_hold_reserve();
    s->verdict = context_check(s->context, assumptions->data, assumptions->size);
    return end_query(s, statuses[s->verdict->answer], s->verdict->reason);
}

conifer_status conifer_check(conifer_solver *s, const conifer_term *assumptions, size_t count)
{
    if (!api_enter(s))
        return CONIFER_ERROR;
    expr_vec found = {0};
    conifer_status result = CONIFER_ERROR;
    if (api_collect(&found, s, assumptions, count, BOOL_SORT)) {
        s->assumed.size = 0;
        vec_append(&s->assumed, assumptions, found.size);
        result = check(s, &found);
    }
    vec_clear(&found);
    api_leave(s);
    return result;
}

static conifer_status deduce(conifer_term *result, conifer_solver *s, const expr_vec *subjects)
{
    memory_hold_reserve();
    expr formula = NONE;
    s->verdict = NULL;
    const char *shortfall = context_consequences(NULL, &formula, s->context, subjects);
    conifer_status status = end_query(s, shortfall ? CONIFER_UNKNOWN : CONIFER_OK, shortfall);
    *result = api_new_handle(s, formula);
    return *result == CONIFER_NO_TERM ? CONIFER_ERROR : status;
}

conifer_status conifer_consequences(conifer_solver *s, const conifer_term *subjects, size_t count,
                                    conifer_term *result)
{
    if (!api_enter(s))
        return CONIFER_ERROR;
    expr_vec found = {0};
    conifer_status status = CONIFER_ERROR;
    if (!result)
        api_fail(s, "expected a place for the result, not NULL");
    else if (api_collect(&found, s, subjects, count, REAL_SORT))
        status = deduce(result, s, &found);
    vec_clear(&found);
    api_leave(s);
    return status;
}

static bool expect_variables(conifer_solver *s, const expr_vec *terms)
{
    VEC_EACH (e, terms)
        if (!expr_is(&s->store, *e, EXPR_CONSTANT))
            return api_fail(s, "only a variable can be eliminated");
    return true;
}

static conifer_status eliminate(conifer_term *result, conifer_solver *s, expr quantified)
{
    memory_hold_reserve();
    expr formula = NONE;
    s->verdict = NULL;
    const char *shortfall = context_eliminate(&formula, s->context, &(expr_vec){&quantified, 1, 1});
    conifer_status status = end_query(s, shortfall ? CONIFER_UNKNOWN : CONIFER_OK, shortfall);
    *result = shortfall ? CONIFER_NO_TERM : api_new_handle(s, formula);
    return shortfall || *result != CONIFER_NO_TERM ? status : CONIFER_ERROR;
}

conifer_status conifer_eliminate(conifer_solver *s, conifer_quantifier quantifier,
                                 const conifer_term *variables, size_t count, conifer_term formula,
                                 conifer_term *result)
{
    if (!api_enter(s))
        return CONIFER_ERROR;
    expr_vec bound = {0}, body = {0};
    conifer_status status = CONIFER_ERROR;
    if (!result)
        api_fail(s, "expected a place for the result, not NULL");
    else if ((unsigned)quantifier > CONIFER_FORALL)
        api_fail(s, "%d is not a quantifier", (int)quantifier);
    else if (api_collect(&bound, s, variables, count, NONE) && expect_variables(s, &bound) &&
             api_collect(&body, s, &formula, 1, BOOL_SORT))
        status = eliminate(result, s,
                           expr_abstract(&s->store,
                                         quantifier == CONIFER_FORALL ? EXPR_FORALL : EXPR_EXISTS,
                                         &bound, body.data[0]));
    vec_clear(&bound);
    vec_clear(&body);
    api_leave(s);
    return status;
}
