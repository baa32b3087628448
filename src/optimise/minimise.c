#include "optimise/minimise.h"

#include "optimise/search.h"
#include "term/build.h"
#include "term/evaluate.h"

void infimum_clear(infimum *found)
{
    real_clear(&found->upper);
    rat_clear(&found->lower);
}

/* Its own ends have been narrowed by comparisons. */
void isolate_simply(rat ends[2], const real *number)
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

void search_reach(search *s, const real *value)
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

bool search_adopt(search *s, const model *m, bool checks)
{
    real value = {0};
    bool ok = evaluate(&value, s, m, checks) && real_cmp(&value, &s->in_model, s->budget) <= 0 &&
              !s->budget->stopped;
    if (ok) {
        SWAP(s->earlier, *s->given->model);
        model_copy(s->given->model, m);
        SWAP(s->in_model, value);
        search_reach(s, &s->in_model);
        s->is_widened = false;
    }
    real_clear(&value);
    return ok;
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
    return result == ANSWER_SAT && !search_adopt(s, &s->solver->model, false) ? ANSWER_UNKNOWN
                                                                              : result;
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
         result != ANSWER_UNKNOWN && s->budget->ticks < end && !search_is_over(s);) {
        result = penalties_step(&s->penalties, s->inquiry, 4 * s->effort);
        if (result == ANSWER_SAT)
            search_adopt(s, &s->solver->model, false);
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
    search_survey(&s);
    bool has_penalties = penalties_init(&s.penalties, s.store, objective);
    while (has_penalties && goes_on && !search_is_over(&s)) {
        follow_cores(&s);
        goes_on = search_is_over(&s) || step(&s);
    }
    for (bool leaps = false; goes_on && !search_is_over(&s); leaps = !leaps) {
        if (m->may_widen && (!leaps || !s.is_widened))
            search_widen(&s);
        bool is_closed = out->has_lower && real_same(REAL(&out->lower), &out->upper);
        if (!search_is_over(&s) && leaps && !is_closed)
            leap(&s);
        else if (!search_is_over(&s))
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
