#include "api/models.h"

#include "api/adopt.h"
#include "api/simplify.h"
#include "expr/evaluate.h"
#include "expr/member.h"

/* A value of the solver's, for the pool. */
static real adopt_value(adoption *a, expr sort, const real *value)
{
    if (!sort_is_compound(a->from, sort) && !sort_is_uninterpreted(a->from, sort))
        return real_clone(value);
    real own = {0};
    member_value(&own, &a->pool->store, adopt(a, member_part(a->from, sort, value)));
    return own;
}

/* Copies what the symbol is at these arguments. The target is NONE if the pool does not know the
 * symbol, which may still name members of a sort. */
static void copy_entry(conifer_model *m, adoption *a, expr target, const expr_model *from,
                       expr symbol, const real *args, uint32_t arity)
{
    const expr_node *signature = expr_signature(a->from, symbol);
    real_vec point = {0};
    for (uint32_t i = 0; signature && i < arity; i++)
        vec_push(&point, adopt_value(a, signature->args[i], &args[i]));
    real result = adopt_value(a, signature ? expr_last(signature) : expr_sort(a->from, symbol),
                              expr_model_get(from, symbol, args, arity));
    if (target != NONE && !expr_model_has(&m->values, target, point.data, arity))
        expr_model_set(&m->values, target, point.data, arity, &result);
    real_clear(&result);
    real_vec_clear(&point);
}

/* The pool's symbol for one of the solver's, or NONE. */
static expr adopt_symbol(adoption *a, expr symbol)
{
    for (uint32_t i = 0; i < BY_ZERO_KINDS; i++)
        if (symbol == a->from->by_zero[i])
            return a->pool->store.by_zero[i];
    expr own = adopt(a, symbol);
    return own != NONE && (expr_is(&a->pool->store, own, EXPR_CONSTANT) ||
                           expr_is(&a->pool->store, own, EXPR_SELECTOR))
               ? own
               : NONE;
}

static void copy_quantifier(conifer_model *m, const mirror *way, expr_evaluator *e, expr image)
{
    expr origin = mirror_origin(way, image);
    const real *value = origin == NONE ? NULL : expr_evaluate(e, image);
    if (!value || expr_model_quantifier(&m->values, origin))
        return;
    expr_model_set_quantifier(&m->values, origin, !real_is_zero(value), NONE);
    expr_model_prove_quantifier(&m->values, origin);
}

static conifer_model *copy_model(conifer_solver *s)
{
    const expr_model *from = &s->verdict->model;
    conifer_model *m = NEW(conifer_model, 1);
    *m = (conifer_model){.pool = s->pool, .values.store = s->store};
    adoption a = adoption_start(s->pool, &s->own_store, &s->mirror);
    a.most_nodes = NONE;
    VEC_EACH (symbol, &s->mirror.symbols) {
        expr own = adopt_symbol(&a, *symbol);
        copy_entry(m, &a, own, from, *symbol, NULL, 0);
        if (own != NONE)
            vec_push(&m->symbols, own);
    }
    budget b = api_local_budget(s);
    expr_evaluator e = {.store = a.from, .model = from, .budget = &b};
    VEC_EACH (entry, &from->entries) {
        if (expr_is_quantifier(expr_at(a.from, entry->subject)))
            copy_quantifier(m, &s->mirror, &e, entry->subject);
        else
            copy_entry(m, &a, adopt_symbol(&a, entry->subject), from, entry->subject,
                       &from->values.data[entry->values], entry->arity);
    }
    expr_evaluator_clear(&e);
    VEC_EACH (rule, &from->rules)
        if (adopt_symbol(&a, rule->function) != NONE)
            expr_model_set_rule(&m->values, adopt(&a, rule->function), adopt(&a, rule->lambda));
    SWAP(m->members, a.members);
    VEC_EACH (member, &m->members)
        expr_hold(s->store, *member);
    adoption_clear(&a);
    return m;
}

bool api_need_model(conifer_solver *s)
{
    bool has_best = s->last == CONIFER_UNKNOWN && s->verdict && s->verdict->is_feasible;
    if (!has_best && !api_expect_answer(s, CONIFER_SAT))
        return false;
    if (s->model)
        return true;
    s->model = copy_model(s);
    /* What that has added to the solver's store goes while the pool is still charged for it. */
    expr_store_sweep(&s->own_store);
    return true;
}

void model_discard(conifer_model *m)
{
    VEC_EACH (member, &m->members)
        expr_drop(&m->pool->store, *member);
    expr_model_clear(&m->values);
    vec_clear(&m->symbols);
    vec_clear(&m->members);
    memory_free(m);
}

conifer_model *conifer_get_model(conifer_solver *s)
{
    if (!api_enter(s))
        return NULL;
    conifer_model *m = NULL;
    if (api_need_model(s)) {
        SWAP(m, s->model);
        s->pool->users++;
    }
    api_leave(s);
    return m;
}

void conifer_model_free(conifer_model *m)
{
    if (!m)
        return;
    pool *p = m->pool;
    ptrdiff_t outer = pool_enter(p);
    model_discard(m);
    p->users--;
    pool_leave(p, outer);
}

static bool expect_model(conifer_solver *s, const conifer_model *m)
{
    return (m && m->pool == s->pool) ||
           api_fail(s, m ? "the model is of another solver" : "expected a model, not NULL");
}

conifer_term conifer_evaluate(conifer_solver *s, const conifer_model *m, conifer_term t,
                              bool complete)
{
    if (!api_enter(s))
        return CONIFER_NO_TERM;
    expr e = expect_model(s, m) ? api_find(s, t, A_TERM) : NONE;
    if (e == NONE)
        return api_finish_with(s, NONE);
    budget b = api_local_budget(s);
    e = simplify_in(s->pool, e, &m->values, complete, &b);
    return api_finish_with(
        s, e == NONE ? api_refuse(s, "the value is too large to compute within the limits") : e);
}

static conifer_status give_list(conifer_solver *s, const conifer_model *m, bool of_members,
                                const conifer_term **terms, size_t *count)
{
    if (!api_enter(s))
        return CONIFER_ERROR;
    expr_vec list = {0};
    bool ok = expect_model(s, m);
    if (ok) {
        const expr_vec *own = of_members ? &m->members : &m->symbols;
        vec_append(&list, own->data, own->size);
    }
    return api_finish_with_all(s, ok, &list, terms, count);
}

conifer_status conifer_model_symbols(conifer_solver *s, const conifer_model *m,
                                     const conifer_term **symbols, size_t *count)
{
    return give_list(s, m, false, symbols, count);
}

conifer_status conifer_model_members(conifer_solver *s, const conifer_model *m,
                                     const conifer_term **members, size_t *count)
{
    return give_list(s, m, true, members, count);
}

static void list_table(expr_vec *out, const expr_model *m, expr function, const expr_vec *variables)
{
    const expr_node *sorts = expr_signature(m->store, function);
    for (uint32_t at = expr_model_table(m, function); at != NONE; at = m->entries.data[at].next)
        for (uint32_t i = 0; i < sorts->arity; i++)
            vec_push(out, value_term(m->store, sorts->args[i],
                                     &m->values.data[m->entries.data[at].values + i]));
    budget unlimited = {0};
    budget_lift(&unlimited);
    expr rule = expr_model_rule(m, function);
    vec_push(out, rule == NONE
                      ? value_term(m->store, expr_last(sorts), expr_model_get(m, function, NULL, 0))
                      : expr_instantiate(m->store, rule, variables->data, &unlimited));
}

static bool collect_parameters(expr_vec *out, conifer_solver *s, expr function,
                               const conifer_term *variables)
{
    const expr_node *sorts = expr_signature(s->store, function);
    bool ok = expr_is(s->store, function, EXPR_CONSTANT) ||
              api_fail(s, "only a declared function has a table");
    for (uint32_t i = 0; ok && i + 1 < sorts->arity; i++)
        ok = api_collect(out, s, variables ? &variables[i] : NULL, 1, sorts->args[i]);
    return ok;
}

conifer_status conifer_model_table(conifer_solver *s, const conifer_model *m, conifer_term function,
                                   const conifer_term *variables, const conifer_term **values,
                                   size_t *count)
{
    if (!api_enter(s))
        return CONIFER_ERROR;
    expr f = expect_model(s, m) ? api_find(s, function, A_FUNCTION) : NONE;
    expr_vec given = {0}, list = {0};
    bool ok = f != NONE && collect_parameters(&given, s, f, variables);
    if (ok)
        list_table(&list, &m->values, f, &given);
    vec_clear(&given);
    return api_finish_with_all(s, ok, &list, values, count);
}

const char *conifer_model_text(conifer_solver *s, const conifer_model *m)
{
    if (!api_enter(s))
        return NULL;
    if (!expect_model(s, m))
        return api_finish_reply(s, false);
    budget b = api_local_budget(s);
    s->reply.size = 0;
    print_model(&s->reply, &m->values, &m->symbols, (value_style){.budget = &b});
    return api_finish_reply(s, true);
}
