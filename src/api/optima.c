/* Objectives, and their optima. */
#include "api/handles.h"

#include "expr/literal.h"
#include "expr/roots.h"
#include "expr/word.h"

#include <float.h>
#include <math.h>

static bool expect_number(conifer_solver *s, expr e)
{
    return e != NONE && (expr_sort_is_numeric(expr_sort(s->store, e)) ||
                         api_fail(s, "expected a term of sort Int or Real"));
}

/* Leaves the call. */
static conifer_status add_objective(conifer_solver *s, objective o)
{
    if (expr_at(s->store, o.term)->has_quantifier)
        return api_finish(s, api_fail(s, "quantifiers in objectives are not supported"));
    if (!api_mirror(s, &o.term, 1))
        return api_finish(s, false);
    api_forget_answer(s);
    api_commit(s);
    api_switch_account(s);
    context_add_objective(s->context, o);
    api_switch_account(s);
    return api_finish(s, true);
}

static conifer_status optimise(conifer_solver *s, conifer_term t, bool maximises)
{
    if (!api_enter(s))
        return CONIFER_ERROR;
    expr e = api_find(s, t, A_TERM);
    if (e != NONE && word_width(s->store, e))
        e = api_built(s, expr_apply(s->builder, EXPR_BV_TO_UNSIGNED, &e, 1));
    return expect_number(s, e)
               ? add_objective(s, (objective){.term = e, .name = "", .maximises = maximises})
               : api_finish(s, false);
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
    expr e = api_find_as(s, formula, BOOL_SORT);
    expr cost = e == NONE ? NONE : api_find(s, weight, A_TERM);
    return expect_number(s, cost) ? add_objective(s, penalty(s->store, e, cost, group ? group : ""))
                                  : api_finish(s, false);
}

/* NULL after a failure. */
static const optimum *find_optimum(conifer_solver *s, size_t index)
{
    if (!s->verdict || s->last == CONIFER_UNSAT)
        api_fail(s, "the last query has no optima");
    else if (index >= s->verdict->optima.size)
        api_fail(s, "there are only %u objectives", s->verdict->optima.size);
    else
        return &s->verdict->optima.data[index];
    return NULL;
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
    real copy = real_clone(&end->value);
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
    const optimum *found = api_expect_places(s, low, high) ? find_optimum(s, index) : NULL;
    if (!found || !low || !high)
        return api_finish(s, false);
    s->reply.size = 0;
    describe(low, s, &found->ends[LOWER]);
    uint32_t second = describe(high, s, &found->ends[UPPER]);
    low->value = s->reply.data;
    high->value = s->reply.data + second;
    return api_finish(s, true);
}

conifer_term conifer_optimum_term(conifer_solver *s, size_t index, bool is_high)
{
    if (!api_enter(s))
        return CONIFER_NO_TERM;
    const optimum *found = find_optimum(s, index);
    if (!found)
        return api_finish_with(s, NONE);
    const real *value = &found->ends[is_high ? UPPER : LOWER].value;
    bool is_integer = expr_sort(&s->own_store, found->term) == INT_SORT && !value->root &&
                      rat_is_int(&value->rational);
    return api_finish_with(s, is_integer ? expr_number(s->store, &value->rational, INT_SORT)
                                         : expr_real(s->store, value));
}
