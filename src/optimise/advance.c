/* Between two queries: which widenings are tried, and what is taken from them. */
#include "optimise/search.h"
#include "optimise/widen.h"

enum { MOST_DESCENTS = 6 };

/* What is under a function stays, as the table would not follow it. */
void search_survey(search *s)
{
    term_vec roots = {0}, nodes = {0};
    vec_append(&roots, s->solver->assertions.data, s->solver->assertions.size);
    vec_push(&roots, s->objective);
    term_list_nodes(&nodes, s->store, roots.data, roots.size);
    while (nodes.size) {
        term t = vec_pop(&nodes);
        const term_node *node = term_at(s->store, t);
        bool holds = byte_vec_get(&s->stays, term_id(t)) || node_is_foreign(node);
        for (uint32_t i = 0; holds && i < node->arity; i++)
            byte_vec_mark(&s->stays, term_id(node->args[i]), 1);
        if (node->kind == KIND_APPLY)
            vec_push(&s->calls, t);
        if (!holds && node->kind == KIND_VAR)
            vec_push(&s->vars, t);
        s->has_integers = s->has_integers || (node->kind == KIND_VAR && node->sort == SORT_INT);
    }
    vec_clear(&roots);
    vec_clear(&nodes);
}

/* The entry of a table for an application, with the arguments that it has in the search's model.
 * A new one gets the value. NONE if an argument cannot be computed. */
static uint32_t define_call(model *m, search *s, evaluator *e, term call, const real *value)
{
    const term_node *node = term_at(s->store, call);
    real_vec args = {0};
    for (uint32_t i = 0; i < node->arity; i++) {
        const real *arg = evaluator_value(e, node->args[i]);
        vec_push(&args, arg ? real_copy(arg) : (real){0});
    }
    uint32_t entry = e->failed ? NONE : model_define(m, node->symbol, args.data, args.size, value);
    real_vec_clear(&args);
    return entry;
}

/* An application is as good as a variable if no other has its entry of the table. */
static void let_calls_move(view *v, search *s)
{
    evaluator e;
    evaluator_init(&e, s->store, s->given->model, s->budget);
    model tables = {0};
    index_vec owners = {0}; /* by entry; NONE if it has several */
    VEC_EACH (call, &s->calls) {
        uint32_t entry = define_call(&tables, s, &e, *call, REAL(RAT(0)));
        if (entry != NONE)
            index_vec_set(&owners, entry, entry < owners.size ? NONE : *call);
    }
    VEC_EACH (call, &owners)
        if (!e.failed && *call != NONE && !byte_vec_get(&s->stays, term_id(*call)) &&
            sort_is_arithmetic(term_at(s->store, *call)->sort))
            view_let_move(v, *call);
    vec_clear(&owners);
    model_clear(&tables);
    evaluator_clear(&e);
}

/* Whether the assertions leave no choice of cases. */
static bool is_conjunction(const search *s)
{
    term_vec parts = {0};
    VEC_EACH (formula, &s->solver->assertions)
        term_list_conjuncts(&parts, s->store, *formula);
    bool ok = true;
    VEC_EACH (part, &parts)
        ok = ok && (term_is(s->store, *part, KIND_GE) ||
                    (term_is(s->store, *part, KIND_ZERO) && !term_is_negated(*part)));
    vec_clear(&parts);
    return ok;
}

/* It needs clearing even if this fails. */
static bool region_init(region *r, search *s)
{
    *r = (region){.is_whole = is_conjunction(s)};
    view *v = &r->view;
    view_init(v, s->store, &s->env->budget);
    VEC_EACH (var, &s->vars)
        view_let_move(v, *var);
    let_calls_move(v, s);
    r->value = view_variable(v, s->value);
    if (!view_polynomial(&r->objective, v, s->objective) ||
        !view_implicant(&r->constraints, v, &s->solver->assertions, &r->objective, s->given->model))
        return false;
    real_set(&v->point.data[r->value], &s->in_model);
    return true;
}

static void region_clear(region *r)
{
    linear_clear(&r->objective);
    vec_clear(&r->constraints);
    view_clear(&r->view);
}

static void adopt_point(search *s, const region *r, const real_vec *point)
{
    model candidate = {0};
    evaluator e;
    evaluator_init(&e, s->store, s->given->model, s->budget);
    for (uint32_t var = 0; var < point->size; var++)
        if (term_is(s->store, r->view.leaves.data[var], KIND_APPLY))
            define_call(&candidate, s, &e, r->view.leaves.data[var], &point->data[var]);
    evaluator_clear(&e);
    model_add_tables(&candidate, s->given->model);
    for (uint32_t i = 0; i < s->given->model->variables.size; i++)
        model_set(&candidate, i, model_get(s->given->model, i));
    for (uint32_t var = 0; var < point->size; var++) {
        const term_node *node = term_at(s->store, r->view.leaves.data[var]);
        if (node->kind == KIND_VAR && var != r->value)
            model_set(&candidate, node->symbol, &point->data[var]);
    }
    search_adopt(s, &candidate, true);
    model_clear(&candidate);
}

typedef enum widening { LINEARLY, RELAXED, ALONG_CURVES, BY_PROJECTION } widening;

static void follow_curves(reach *out, search *s, region *r)
{
    real_vec earlier = {0};
    evaluator e;
    evaluator_init(&e, s->store, &s->earlier, s->budget);
    for (uint32_t var = 0; var < r->view.leaves.size && !e.failed; var++) {
        const real *value = evaluator_value(&e, r->view.leaves.data[var]);
        vec_push(&earlier, value ? real_copy(value) : (real){0});
    }
    widen_along_curves(out, r, &earlier);
    evaluator_clear(&e);
    real_vec_clear(&earlier);
}

/* `count` is for a projection. Returns false if it did not finish in so many ticks. */
static bool widen_by(search *s, widening how, uint32_t count, uint64_t ticks)
{
    s->env->budget = *s->budget;
    budget_grant(&s->env->budget, ticks);
    region r;
    reach got = {0};
    bool ok = region_init(&r, s);
    if (ok && how == BY_PROJECTION)
        ok = widen_by_projection(&got, &r, s->env, count);
    else if (ok && how == ALONG_CURVES)
        follow_curves(&got, s, &r);
    else if (ok)
        widen_linearly(&got, &r, s->env, how == RELAXED);
    s->solver->env.stats.ticks += s->env->budget.ticks - s->budget->ticks;
    budget_restore(&s->env->budget, s->budget->turn_end);
    *s->budget = s->env->budget;
    if (!s->budget->stopped) {
        s->found->is_unbounded = got.is_unbounded;
        if (got.point.size)
            adopt_point(s, &r, &got.point);
        if (got.has_value)
            search_reach(s, &got.value);
        s->found->is_exact = got.is_least && got.has_value && !s->budget->stopped &&
                             got.is_open != s->found->is_attained &&
                             real_same(&got.value, &s->found->upper);
    }
    reach_clear(&got);
    region_clear(&r);
    return ok;
}

/* Each linear program holds other variables, so it may gain where the last one could not. */
static void descend(search *s)
{
    if (s->has_integers) {
        widen_by(s, RELAXED, 0, s->effort);
        if (!search_is_over(s))
            widen_by(s, ALONG_CURVES, 0, FIRST_PROJECTION_EFFORT / 16);
    }
    bool has_reals = !term_is_int(s->store, s->objective);
    for (uint32_t i = 0, idle = 0; has_reals && i < MOST_DESCENTS && idle < 2 && !search_is_over(s);
         i++) {
        real before = real_copy(&s->found->upper);
        widen_by(s, LINEARLY, 0, s->effort);
        idle += real_same(&before, &s->found->upper);
        real_clear(&before);
    }
}

static bool has_credit(const search *s)
{
    return !search_is_over(s) &&
           2 * s->projection_ticks <=
               s->budget->ticks - s->started + 2 * (uint64_t)FIRST_PROJECTION_EFFORT;
}

static bool project(search *s, uint32_t count, uint64_t ticks)
{
    uint64_t before = s->budget->ticks;
    bool ok = widen_by(s, BY_PROJECTION, count, ticks);
    s->projection_ticks += s->budget->ticks - before;
    return ok;
}

/* Projection of all variables ends the search in finitely many steps. That of a few is cheap. */
void search_widen(search *s)
{
    if (!s->is_widened)
        descend(s);
    s->is_widened = true;
    if (term_is_int(s->store, s->objective) || !has_credit(s))
        return;
    bool tries_all = !s->failures || env_random(s->env, 2);
    if (tries_all && project(s, NONE, s->projection_effort)) {
        s->failures = 0;
        return;
    }
    s->failures += tries_all;
    s->projection_effort += tries_all ? s->projection_effort / 2 : 0;
    for (uint32_t i = 0; i < 2 && !search_is_over(s); i++) {
        bool ok = project(s, 1 + env_random(s->env, s->width), FIRST_PROJECTION_EFFORT);
        s->width = ok ? s->width + 1 : MAX(2, s->width - 1);
    }
}
