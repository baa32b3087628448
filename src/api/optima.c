/* Objectives, and their optima. */
#include "api/handles.h"

#include "expr/literal.h"

#include <float.h>
#include <math.h>

static bool expect_number(conifer_solver *s, expr e)
{
    return e != NONE && (expr_sort_is_numeric(expr_sort(&s->store, e)) ||
                         api_fail(s, "expected a term of sort Int or Real"));
}

static conifer_status add_objective(conifer_solver *s, objective o, bool ok)
{
    if (ok) {
        context_add_objective(s->context, o);
        s->last = CONIFER_OK;
    }
    return api_finish(s, ok);
}

static conifer_status optimise(conifer_solver *s, conifer_term t, bool maximises)
{
    if (!api_enter(s))
        return CONIFER_ERROR;
    expr e = api_find(s, t, false);
    return add_objective(s, (objective){.term = e, .name = "", .maximises = maximises},
                         expect_number(s, e));
}

conifer_status conifer_minimize(conifer_solver *s, conifer_term t)
{
    return optimise(s, t, false);
}

conifer_status conifer_maximize(conifer_solver *s, conifer_term t)
{
    return optimise(s, t, true);
}

conifer_status conifer_assert_soft(conifer_solver *s, conifer_term formula, conifer_term weight,
                                   const char *group)
{
    if (!api_enter(s))
        return CONIFER_ERROR;
    expr_vec found = {0};
    expr cost = api_collect(&found, s, &formula, 1, BOOL_SORT) ? api_find(s, weight, false) : NONE;
    bool ok = expect_number(s, cost);
    objective o = ok ? penalty(&s->store, found.data[0], cost, group ? group : "") : (objective){0};
    vec_clear(&found);
    return add_objective(s, o, ok);
}

/* Returns where its value starts in the reply. */
static uint32_t describe(conifer_bound *out, conifer_solver *s, const extended *end)
{
    uint32_t start = s->reply.size;
    budget unlimited = {0};
    budget_lift(&unlimited);
    if (end->value.root)
        print_real(&s->reply, &end->value, 0, &unlimited);
    else
        rat_print(&s->reply, &end->value.rational);
    vec_push(&s->reply, '\0');
    real copy = real_copy(&end->value);
    while (copy.root &&
           rat_approximate(real_end(&copy, UPPER)) - rat_approximate(real_end(&copy, LOWER)) >
               DBL_EPSILON * fabs(rat_approximate(real_end(&copy, LOWER))))
        real_narrow(&copy, &unlimited);
    *out =
        (conifer_bound){.infinity = end->infinity,
                        .epsilon = end->epsilon,
                        .approximation = end->infinity ? end->infinity * HUGE_VAL
                                                       : rat_approximate(real_end(&copy, LOWER))};
    real_clear(&copy);
    return start;
}

conifer_status conifer_optimum(conifer_solver *s, size_t index, conifer_bound *low,
                               conifer_bound *high)
{
    if (!api_enter(s))
        return CONIFER_ERROR;
    if (!low || !high)
        return api_finish(s, api_fail(s, "expected a place for the result, not NULL"));
    if (!s->verdict || (s->last != CONIFER_UNKNOWN && !api_expect_answer(s, CONIFER_SAT)))
        return api_finish(s, api_fail(s, "the last query has no optima"));
    if (index >= s->verdict->optima.size)
        return api_finish(s, api_fail(s, "there are only %u objectives", s->verdict->optima.size));
    s->reply.size = 0;
    describe(low, s, &s->verdict->optima.data[index].ends[LOWER]);
    uint32_t second = describe(high, s, &s->verdict->optima.data[index].ends[UPPER]);
    low->value = s->reply.data;
    high->value = s->reply.data + second;
    return api_finish(s, true);
}
