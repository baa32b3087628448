/* The best model for the objectives on the stack. */
#include "context/delegate.h"

#include "expr/build.h"
#include "expr/evaluate.h"
#include "optimise/minimise.h"
#include "poly/point.h"
#include "term/build.h"

enum { SHOWN_DECIMALS = 6 };

typedef struct optimiser {
    context *context;
    term_store *store;
    inquiry inquiry;
    delegate delegate; /* zeroed if the terms say all */
    term_vec costs;    /* by optimum of the verdict: the term that is to be least */
    model model;
    uint32_t current;
    text status;
} optimiser;

objective penalty(expr_store *store, expr formula, expr weight, const char *group)
{
    expr which = expr_sort(store, weight);
    expr choice[] = {formula, expr_number(store, RAT(0), which), weight};
    return (objective){
        .term = expr_make(store, EXPR_ITE, which, choice, 3), .name = group, .is_penalty = true};
}

void context_add_objective(context *c, objective o)
{
    o.name = memory_string(o.name, strlen(o.name));
    expr_hold(c->store, o.term);
    vec_push(&c->objectives, (struct stacked_objective){o, c->stack.size});
    context_declare(c, expr_bool(c->store, true));
    real_vec_clear(&c->front);
}

void context_drop_objectives(context *c, uint32_t size)
{
    while (c->objectives.size && vec_last(&c->objectives).position >= size) {
        objective o = vec_pop(&c->objectives).objective;
        expr_drop(c->store, o.term);
        memory_free((void *)o.name);
    }
    real_vec_clear(&c->front);
}

static bool is_same_group(const objective *a, const objective *b)
{
    return a->is_penalty && b->is_penalty && !strcmp(a->name, b->name);
}

/* Gives the verdict an optimum that says nothing for each objective or group, and lists terms. */
static void list_optima(expr_vec *terms, context *c)
{
    expr_builder b = {.store = c->store};
    byte_vec is_taken = {0};
    expr_vec parts = {0};
    for (uint32_t i = 0; i < c->objectives.size; i++) {
        const objective *first = &c->objectives.data[i].objective;
        if (byte_vec_get(&is_taken, i))
            continue;
        parts.size = 0;
        vec_push(&parts, first->term);
        for (uint32_t k = i + 1; first->is_penalty && k < c->objectives.size; k++)
            if (is_same_group(first, &c->objectives.data[k].objective) &&
                byte_vec_mark(&is_taken, k, 1))
                vec_push(&parts, c->objectives.data[k].objective.term);
        vec_push(terms,
                 parts.size > 1 ? expr_apply(&b, EXPR_ADD, parts.data, parts.size) : first->term);
        vec_push(&c->verdict.optima, (optimum){.term = expr_hold(c->store, vec_last(terms)),
                                               .name = first->name,
                                               .maximises = first->maximises,
                                               .ends = {{.infinity = -1}, {.infinity = 1}}});
    }
    vec_clear(&parts);
    vec_clear(&is_taken);
    expr_builder_clear(&b);
}

static void negate(real *value, budget *b)
{
    ring r;
    ring_init(&r, b);
    mpoly minus = mpoly_term(RAT(-1), monomial_power(&r, 0, 1));
    real negated = {0};
    point_value(&negated, &r, &minus, &(real_vec){value, 1, 1});
    SWAP(*value, negated);
    real_clear(&negated);
    linear_clear(&minus);
    ring_clear(&r);
}

/* `sign` is -1 if the cost is the objective's negative. */
static void set_end(extended *end, int sign, const real *value, int epsilon)
{
    real_set(&end->value, value ? value : REAL(RAT(0)));
    end->infinity = value ? 0 : -sign;
    end->epsilon = sign * epsilon;
    budget unlimited = {0};
    budget_lift(&unlimited);
    if (sign < 0)
        negate(&end->value, &unlimited);
}

static void record(optimum *o, const infimum *found)
{
    int sign = o->maximises ? -1 : 1;
    extended *reached = &o->ends[o->maximises ? LOWER : UPPER];
    extended *limit = &o->ends[o->maximises ? UPPER : LOWER];
    const real *upper = found->is_unbounded ? NULL : &found->upper;
    o->is_exact = found->is_exact || found->is_unbounded;
    if (found->has_upper)
        set_end(reached, sign, upper, upper && !found->is_attained);
    if (o->is_exact)
        set_end(limit, sign, upper, upper && !found->is_attained);
    else if (found->has_lower)
        set_end(limit, sign, REAL(&found->lower), 0);
}

static void show_progress(void *self, const infimum *so_far)
{
    optimiser *o = self;
    optimum *current = &o->context->verdict.optima.data[o->current];
    record(current, so_far);
    o->status.size = 0;
    text_format(&o->status, "objective %u is in [", o->current + 1);
    for (side which = LOWER; which <= UPPER; which++) {
        const extended *end = &current->ends[which];
        if (end->infinity)
            text_add(&o->status, end->infinity < 0 ? "-oo" : "oo");
        else
            text_format(&o->status, "%.*g", SHOWN_DECIMALS,
                        rat_approximate(real_end(&end->value, which)));
        text_add(&o->status, which == LOWER ? ", " : "]");
    }
    o->inquiry.budget.watcher.status = text_string(&o->status);
}

/* Returns whether the optimum has been found. If it is reached, appends that it is held. */
static bool optimise_one(optimiser *o, model *m, term_vec *no_worse)
{
    infimum found = {0};
    term cost = o->costs.data[o->current];
    bool ok =
        minimise(&found, &(minimiser){&o->inquiry, m, !o->inquiry.oracle, show_progress, o}, cost);
    record(&o->context->verdict.optima.data[o->current], &found);
    if (ok && !found.is_unbounded && found.is_attained)
        vec_push(no_worse, term_below(o->store, cost, &found.upper, true));
    infimum_clear(&found);
    return ok;
}

/* An objective that has no best value does not constrain the later ones. */
static bool optimise_in_order(optimiser *o)
{
    term_vec no_worse = {0};
    bool ok = true;
    for (o->current = 0; ok && o->current < o->costs.size; o->current++) {
        uint32_t held = no_worse.size;
        ok = optimise_one(o, &o->model, &no_worse);
        if (no_worse.size > held)
            solver_assert_derived(o->inquiry.solver, vec_last(&no_worse), false);
    }
    vec_clear(&no_worse);
    return ok;
}

/* The model that stays is the best for the first. */
static bool optimise_apart(optimiser *o)
{
    bool ok = true;
    for (o->current = 0; o->current < o->costs.size; o->current++) {
        model own = {0};
        term_vec no_worse = {0};
        model_copy(&own, &o->model);
        ok = optimise_one(o, o->current ? &own : &o->model, &no_worse) && ok;
        vec_clear(&no_worse);
        model_clear(&own);
    }
    return ok;
}

/* Appends the costs in the model. Returns false if one cannot be computed. */
static bool list_costs(real_vec *out, optimiser *o)
{
    evaluator e;
    evaluator_init(&e, o->store, &o->model, &o->inquiry.budget);
    VEC_EACH (cost, &o->costs) {
        const real *value = evaluator_value(&e, *cost);
        vec_push(out, value ? real_copy(value) : (real){0});
    }
    bool ok = !e.failed;
    evaluator_clear(&e);
    return ok;
}

/* That some cost is below its value at the point; or with `all`, that none is above it. */
static term compare_costs(optimiser *o, const real *point, bool all)
{
    term_vec parts = {0};
    for (uint32_t i = 0; i < o->costs.size; i++)
        vec_push(&parts, term_below(o->store, o->costs.data[i], &point[i], all));
    term formula = (all ? term_and : term_or)(o->store, parts.data, parts.size);
    vec_clear(&parts);
    return formula;
}

/* Finds a model that no earlier point of the front matches in all objectives. The first in order
 * among those that are no worse than it is a new point. */
static answer extend_front(optimiser *o)
{
    context *c = o->context;
    term_vec fresh = {0};
    for (uint32_t i = 0; i < c->front.size; i += o->costs.size)
        vec_push(&fresh, compare_costs(o, &c->front.data[i], false));
    answer result = inquiry_ask(&o->inquiry, term_and(o->store, fresh.data, fresh.size), 0);
    vec_clear(&fresh);
    if (result != ANSWER_SAT)
        return result;
    model_copy(&o->model, &c->solver->model);
    real_vec point = {0};
    bool ok = list_costs(&point, o);
    if (ok)
        solver_assert_derived(c->solver, compare_costs(o, point.data, true), false);
    ok = ok && optimise_in_order(o);
    VEC_EACH (each, &c->verdict.optima)
        ok = ok && !each->ends[LOWER].infinity && !each->ends[LOWER].epsilon;
    real_vec_clear(&point);
    ok = ok && list_costs(&point, o);
    for (uint32_t i = 0; ok && i < point.size; i++)
        vec_push(&c->front, real_copy(&point.data[i]));
    real_vec_clear(&point);
    return ok ? ANSWER_SAT : ANSWER_UNKNOWN;
}

static void forget_optima(verdict *v)
{
    VEC_EACH (each, &v->optima) {
        for (side which = LOWER; which <= UPPER; which++) {
            real_clear(&each->ends[which].value);
            each->ends[which] = (extended){.infinity = which == LOWER ? -1 : 1};
        }
        each->is_exact = false;
    }
}

/* Whether the objectives, as the user wrote them, have the values that their terms have. */
static bool confirm_costs(optimiser *o)
{
    context *c = o->context;
    budget *b = &c->solver->env.budget;
    expr_evaluator written = {.store = c->store, .model = &c->verdict.model, .budget = b};
    evaluator lowered;
    evaluator_init(&lowered, o->store, &o->model, b);
    bool ok = true;
    for (uint32_t i = 0; ok && i < o->costs.size; i++) {
        const optimum *each = &c->verdict.optima.data[i];
        term cost = o->costs.data[i];
        const real *value = expr_evaluate(&written, each->term);
        const real *own =
            evaluator_value(&lowered, each->maximises ? term_neg(o->store, cost) : cost);
        ok = value && own && real_same(value, own);
    }
    evaluator_clear(&lowered);
    expr_evaluator_clear(&written);
    return ok;
}

/* The model is checked whatever the limits, as it is wanted most when they have been reached. */
static bool take_model(optimiser *o)
{
    context *c = o->context;
    const model *m = &o->model;
    if (!c->terms_say_all) {
        delegate_take_model(&o->delegate, m);
        return true;
    }
    budget *b = &c->solver->env.budget;
    budget stopped = *b;
    budget_lift(b);
    expr_model_clear(&c->verdict.model);
    c->confirmed = 0;
    lower_model_back(&c->verdict.model, &c->lowering, m);
    bool ok = context_confirm_model(c) && confirm_costs(o);
    *b = stopped;
    return ok;
}

static answer optimise(optimiser *o)
{
    context *c = o->context;
    solver *s = c->solver;
    term_vec assumed = {0};
    if (c->terms_say_all)
        context_lower_all(&assumed, c, &c->assumptions);
    uint32_t assertions = s->assertions.size;
    VEC_EACH (formula, &assumed)
        solver_assert_derived(s, *formula, false);
    vec_clear(&assumed);
    model_copy(&o->model, &s->model);
    inquiry_start(&o->inquiry, s);
    o->inquiry.oracle = c->terms_say_all ? NULL : delegate_ask;
    o->inquiry.self = &o->delegate;
    answer result = ANSWER_UNKNOWN;
    if (s->env.options.priority == PRIORITY_PARETO)
        result = extend_front(o);
    else if ((s->env.options.priority == PRIORITY_BOX ? optimise_apart : optimise_in_order)(o))
        result = ANSWER_SAT;
    o->inquiry.budget.watcher.status = NULL;
    inquiry_finish(&o->inquiry);
    solver_retract(s, assertions);
    return result;
}

static void improve_verdict(optimiser *o)
{
    context *c = o->context;
    verdict *v = &c->verdict;
    v->answer = optimise(o);
    v->reason = budget_reason(&c->solver->env.budget);
    if (v->answer != ANSWER_SAT && c->solver->env.options.priority == PRIORITY_PARETO)
        forget_optima(v);
    if (v->answer == ANSWER_UNSAT) {
        v->has_model = false;
        real_vec_clear(&c->front);
    } else if (!(v->is_feasible = take_model(o))) {
        v->answer = ANSWER_UNKNOWN;
        forget_optima(v);
    }
}

static bool lower_costs(optimiser *o, const expr_vec *terms)
{
    context *c = o->context;
    if (c->terms_say_all)
        context_lower_all(&o->costs, c, terms);
    /* The solver has not heard of the widths of these bit-vectors. */
    if (c->lowering.ranges.size || c->solver->assumes_derived) {
        c->terms_say_all = false;
        o->costs.size = 0;
    }
    if (!c->terms_say_all && delegate_init(&o->delegate, c, terms))
        vec_append(&o->costs, o->delegate.variables.data, o->delegate.variables.size);
    for (uint32_t i = 0; i < o->costs.size; i++)
        if (c->verdict.optima.data[i].maximises)
            o->costs.data[i] = term_neg(o->store, o->costs.data[i]);
    return o->costs.size == terms->size && !(c->terms_say_all && c->lowering.compound_symbols);
}

void context_optimise(context *c)
{
    verdict *v = &c->verdict;
    expr_vec terms = {0};
    list_optima(&terms, c);
    optimiser o = {.context = c, .store = &c->solver->store};
    if (v->answer == ANSWER_SAT && lower_costs(&o, &terms)) {
        improve_verdict(&o);
    } else if (v->answer == ANSWER_SAT) {
        v->answer = ANSWER_UNKNOWN;
        v->reason = "unsupported";
    }
    delegate_clear(&o.delegate);
    model_clear(&o.model);
    vec_clear(&o.costs);
    vec_clear(&o.status);
    vec_clear(&terms);
}
