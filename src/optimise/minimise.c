#include "optimise/minimise.h"

#include "optimise/cores.h"
#include "optimise/widen.h"
#include "poly/point.h"
#include "term/build.h"

enum { FIRST_EFFORT = 20000000, FIRST_PROJECTION_EFFORT = 4000000, MOST_DESCENTS = 6 };

typedef struct search {
    const minimiser *given;
    inquiry *inquiry;
    solver *solver;
    term_store *store;
    budget *budget;
    env *env; /* for the work between queries */
    infimum *found;
    term objective;
    term value;     /* a variable that stands for it where a bound is irrational */
    term_vec vars;  /* those that may move */
    term_vec calls; /* all applications */
    byte_vec stays; /* by node: it is under a function */
    real in_model;  /* the objective's value there */
    model earlier;  /* the model before this one */
    bool has_integers, is_widened;

    uint64_t effort; /* for a query */
    rat stride;      /* of a leap, while there is no lower bound */
    uint32_t leaps;
    penalties penalties; /* if the objective is a sum of them */

    /* Projection gets as many ticks as the rest. */
    uint64_t projection_effort, projection_ticks, started;
    uint32_t width; /* how many variables it lets move when all are too many */
    uint32_t failures;
} search;

void infimum_clear(infimum *found)
{
    real_clear(&found->upper);
    rat_clear(&found->lower);
}

/* Short rationals between which it is the only root. Its own have been narrowed by comparisons. */
static void isolate_simply(rat ends[2], const real *number)
{
    const algebraic *root = number->root;
    budget unlimited = {0};
    budget_lift(&unlimited);
    real_vec roots = {0};
    bool ok = real_roots(&roots, &root->coefs, &unlimited);
    for (side which = LOWER; which <= UPPER; which++)
        rat_set(&ends[which], &(ok ? roots.data[root->index].root : root)->end[which]);
    real_vec_clear(&roots);
}

term term_below(term_store *s, term t, const real *bound, bool or_equal)
{
    const algebraic *root = bound->root;
    if (!root)
        return or_equal ? term_bound(s, t, true, &bound->rational)
                        : term_not(term_bound(s, t, false, &bound->rational));
    term p = term_int(s, 0);
    for (uint32_t i = root->coefs.size; i--;)
        p = term_affine(s, RAT(1), term_mul(s, p, t), &root->coefs.data[i]);
    p = term_scale(s, RAT(root->sign_below), p);
    term has_sign = or_equal ? term_ge_zero(s, p) : term_not(term_ge_zero(s, term_neg(s, p)));
    rat ends[2] = {{.num = 0}, {.num = 0}};
    isolate_simply(ends, bound);
    term below = term_and2(s, term_bound(s, t, true, &ends[UPPER]),
                           term_or2(s, term_bound(s, t, true, &ends[LOWER]), has_sign));
    rat_clear(&ends[LOWER]);
    rat_clear(&ends[UPPER]);
    return below;
}

static void report(const search *s)
{
    if (s->given->report)
        s->given->report(s->given->self, s->found);
}

static void reach_value(search *s, const real *value)
{
    infimum *found = s->found;
    if (real_cmp(value, &found->upper, s->budget) < 0 && !s->budget->stopped)
        real_set(&found->upper, value);
    found->is_attained = real_same(&found->upper, &s->in_model);
    report(s);
}

static bool evaluate(real *out, search *s, const model *m, bool checks)
{
    evaluator e;
    evaluator_init(&e, s->store, m, s->budget);
    const term_vec *assertions = &s->solver->assertions;
    const real *value = !checks || evaluator_confirms(&e, assertions->data, assertions->size)
                            ? evaluator_value(&e, s->objective)
                            : NULL;
    if (value)
        real_set(out, value);
    evaluator_clear(&e);
    return value;
}

/* Takes a model if it is no worse. */
static bool adopt(search *s, const model *m, bool checks)
{
    real value = {0};
    bool ok = evaluate(&value, s, m, checks) && real_cmp(&value, &s->in_model, s->budget) <= 0 &&
              !s->budget->stopped;
    if (ok) {
        SWAP(s->earlier, *s->given->model);
        model_copy(s->given->model, m);
        SWAP(s->in_model, value);
        reach_value(s, &s->in_model);
        s->is_widened = false;
    }
    real_clear(&value);
    return ok;
}

/* The variables that are not under a function, whose table would not follow them. */
static void list_moving(search *s)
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
    adopt(s, &candidate, true);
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
            reach_value(s, &got.value);
        s->found->is_exact = got.is_least && got.has_value && !s->budget->stopped &&
                             got.is_open != s->found->is_attained &&
                             real_same(&got.value, &s->found->upper);
    }
    reach_clear(&got);
    region_clear(&r);
    return ok;
}

static bool is_over(const search *s)
{
    return s->found->is_unbounded || s->found->is_exact || s->budget->stopped;
}

/* Each linear program holds other variables, so it may gain where the last one could not. */
static void descend(search *s)
{
    if (s->has_integers) {
        widen_by(s, RELAXED, 0, s->effort);
        if (!is_over(s))
            widen_by(s, ALONG_CURVES, 0, FIRST_PROJECTION_EFFORT / 16);
    }
    bool has_reals = !term_is_int(s->store, s->objective);
    for (uint32_t i = 0, idle = 0; has_reals && i < MOST_DESCENTS && idle < 2 && !is_over(s); i++) {
        real before = real_copy(&s->found->upper);
        widen_by(s, LINEARLY, 0, s->effort);
        idle += real_same(&before, &s->found->upper);
        real_clear(&before);
    }
}

static bool has_credit(const search *s)
{
    return !is_over(s) && 2 * s->projection_ticks <=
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
static void widen(search *s)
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
    for (uint32_t i = 0; i < 2 && !is_over(s); i++) {
        bool ok = project(s, 1 + env_random(s->env, s->width), FIRST_PROJECTION_EFFORT);
        s->width = ok ? s->width + 1 : MAX(2, s->width - 1);
    }
}

static answer ask_below(search *s, const real *bound, bool or_equal, uint64_t ticks)
{
    term_store *store = s->store;
    bool is_named = bound->root && term_at(store, s->objective)->degree > 1;
    term below = term_below(store, is_named ? s->value : s->objective, bound, or_equal);
    uint32_t count = s->solver->assertions.size;
    /* An assumption keeps its variable from being replaced, and so the degree from multiplying. */
    solver_assert_derived(s->solver, is_named ? term_equal(store, s->value, s->objective) : below,
                          false);
    answer result = inquiry_assume(s->inquiry, &(term_vec){&below, is_named, 1}, ticks);
    solver_retract(s->solver, count);
    return result == ANSWER_SAT && !adopt(s, &s->solver->model, false) ? ANSWER_UNKNOWN : result;
}

/* The fraction with the least denominator in [low, high], by continued fractions. */
static void simplest_between(rat *out, const rat *low, const rat *high)
{
    if (rat_sign(low) <= 0 && rat_sign(high) >= 0) {
        rat_clear(out);
        return;
    }
    rat a = rat_copy(low), b = rat_copy(high);
    rat_vec parts = {0};
    for (rat_ceil(out, &a); rat_cmp(out, &b) > 0; rat_ceil(out, &a)) {
        rat_floor(out, &a);
        vec_push(&parts, rat_copy(out));
        rat_sub(&a, &a, out);
        rat_sub(&b, &b, out);
        rat_div(&a, RAT(1), &a);
        rat_div(&b, RAT(1), &b);
        SWAP(a, b);
    }
    for (uint32_t i = parts.size; i--;) {
        rat_div(out, RAT(1), out);
        rat_add(out, out, &parts.data[i]);
    }
    rat_vec_clear(&parts);
    rat_clear(&a);
    rat_clear(&b);
}

/* A simple number well below what has been reached, as optima are often simple. */
static void choose_target(rat *out, search *s)
{
    const infimum *found = s->found;
    while (found->upper.root && found->has_lower && !budget_stopped(s->budget) &&
           rat_cmp(real_end(&found->upper, LOWER), &found->lower) <= 0)
        real_narrow(&found->upper, s->budget);
    rat high = rat_copy(real_end(&found->upper, LOWER)), low = {0};
    if (found->has_lower) {
        rat_sub(&low, &high, &found->lower);
        rat_div(&low, &low, RAT(term_is_int(s->store, s->objective) ? 2 : (s->leaps % 2 ? 3 : 64)));
        rat_sub(&high, &high, &low);
        rat_add(&low, &found->lower, &low);
    } else {
        rat_sub(&high, &high, &s->stride);
        rat_sub(&low, &high, &s->stride);
        if (rat_sign(real_end(&found->upper, LOWER)) > 0 && s->leaps % 2) {
            rat_clear(&low);
            rat_clear(&high);
        }
    }
    simplest_between(out, &low, &high);
    if (term_is_int(s->store, s->objective))
        rat_floor(out, out);
    rat_clear(&low);
    rat_clear(&high);
}

/* Asks for much more than a step, and so either gains much or proves a lower bound. */
static void leap(search *s)
{
    infimum *found = s->found;
    rat target = {0};
    s->leaps++;
    choose_target(&target, s);
    answer result = ask_below(s, REAL(&target), true, s->effort / 4);
    if (result == ANSWER_UNSAT) {
        rat_add(&found->lower, &target, RAT(term_is_int(s->store, s->objective)));
        found->has_lower = true;
        found->is_exact = real_same(REAL(&found->lower), &found->upper);
        report(s);
    } else if (result == ANSWER_SAT) {
        rat_mul(&s->stride, &s->stride, RAT(4));
    } else {
        rat_set(&s->stride, RAT(1));
    }
    rat_clear(&target);
}

static void raise_to_floor(search *s)
{
    infimum *found = s->found;
    rat_set(&found->lower, &s->penalties.floor);
    found->has_lower = true;
    found->is_exact = real_same(REAL(&found->lower), &found->upper);
    report(s);
}

/* For as long as a few queries may take. */
static void follow_cores(search *s)
{
    answer result = ANSWER_SAT;
    raise_to_floor(s);
    for (uint64_t end = s->budget->ticks + 4 * s->effort;
         result != ANSWER_UNKNOWN && s->budget->ticks < end && !is_over(s);) {
        result = penalties_step(&s->penalties, s->inquiry, 4 * s->effort);
        if (result == ANSWER_SAT)
            adopt(s, &s->solver->model, false);
        raise_to_floor(s);
    }
}

/* Returns false if the solver has given up. */
static bool step(search *s)
{
    infimum *found = s->found;
    if (found->has_lower && real_same(REAL(&found->lower), &found->upper)) {
        found->is_exact = true;
        return true;
    }
    answer result = ask_below(s, &found->upper, !found->is_attained, s->effort);
    found->is_exact = result == ANSWER_UNSAT;
    if (result != ANSWER_UNKNOWN)
        return true;
    s->effort *= 2;
    s->is_widened = false;
    return s->solver->env.budget.stopped;
}

bool minimise(infimum *out, const minimiser *m, term objective)
{
    solver *own = m->inquiry->solver;
    env between = own->env;
    search s = {.given = m,
                .inquiry = m->inquiry,
                .solver = own,
                .store = &own->store,
                .budget = &m->inquiry->budget,
                .env = &between,
                .found = out,
                .objective = objective,
                .value = term_new_var(&own->store, SORT_REAL, NULL),
                .effort = FIRST_EFFORT,
                .stride = RAT_INT(1),
                .projection_effort = FIRST_PROJECTION_EFFORT,
                .started = m->inquiry->budget.ticks,
                .width = 3};
    bool goes_on = evaluate(&s.in_model, &s, m->model, false);
    real_set(&out->upper, &s.in_model);
    out->is_attained = out->has_upper = goes_on;
    list_moving(&s);
    bool has_penalties = penalties_init(&s.penalties, s.store, objective);
    while (has_penalties && goes_on && !is_over(&s)) {
        follow_cores(&s);
        goes_on = is_over(&s) || step(&s);
    }
    for (bool leaps = false; goes_on && !is_over(&s); leaps = !leaps) {
        if (m->may_widen && (!leaps || !s.is_widened))
            widen(&s);
        bool is_closed = out->has_lower && real_same(REAL(&out->lower), &out->upper);
        if (!is_over(&s) && leaps && !is_closed)
            leap(&s);
        else if (!is_over(&s))
            goes_on = step(&s);
    }
    real_clear(&s.in_model);
    rat_clear(&s.stride);
    penalties_clear(&s.penalties);
    model_clear(&s.earlier);
    vec_clear(&s.vars);
    vec_clear(&s.calls);
    vec_clear(&s.stays);
    return out->is_exact || out->is_unbounded;
}
