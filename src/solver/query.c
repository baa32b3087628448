/* A query over the integers and the reals. */
#include "solver/query.h"

#include "simplify/simplifier.h"
#include "solver/certify.h"
#include "term/canonical.h"

/* What the engines that can prove get before the others. */
enum { FIRST_PROOF_TICKS = 20000000 };

/* Beyond so many nodes, a copy in canonical order would take much of the time and memory. */
enum { MAX_ORDERED_NODES = 1 << 20 };

typedef struct query {
    solver *solver;
    term_vec assumptions; /* the caller's */
    model candidate;      /* over the solver's own symbols */

    /* Of a fresh search. */
    term_store *store;
    copier copier;
    term_vec formulas; /* the assertions and then the assumptions, in that store */
    keyed_vec order;   /* of their positions */
    simplifier simplifier;
    map step_of; /* by tracked fact */
} query;

/* Checks the assumptions, and the assertions from `first` on. */
static bool satisfies_input(const query *q, const model *m, uint32_t first)
{
    solver *s = q->solver;
    evaluator e;
    evaluator_init(&e, &s->store, m, &s->env.budget);
    bool satisfied =
        evaluator_confirms(&e, q->assumptions.data, q->assumptions.size) &&
        (first == s->assertions.size ||
         evaluator_confirms(&e, s->assertions.data + first, s->assertions.size - first));
    evaluator_clear(&e);
    return satisfied;
}

static bool accept_candidate(void *self)
{
    query *q = self;
    solver *s = q->solver;
    bool accepted = satisfies_input(q, &q->candidate, 0);
    if (accepted)
        SWAP(s->model, q->candidate);
    else if (!s->env.budget.stopped)
        s->env.stats.rejected_models++;
    model_clear(&q->candidate);
    return accepted;
}

static bool accept_model(void *self)
{
    query *q = self;
    solver *s = q->solver;
    if (!simplifier_extend_model(&q->simplifier, &s->problem.model))
        return false;
    if (q->store == &s->store)
        SWAP(q->candidate, s->problem.model);
    else
        copier_model_back(&q->candidate, &q->copier, &s->problem.model);
    return accept_candidate(q);
}

/* Sets the store, the formulas and their order. */
static void arrange(query *q)
{
    solver *s = q->solver;
    vec_append(&q->formulas, s->assertions.data, s->assertions.size);
    vec_append(&q->formulas, q->assumptions.data, q->assumptions.size);
    bool copies =
        s->env.options.canonical && env_fits(&s->env, s->store.nodes.size, MAX_ORDERED_NODES);
    uint64_t *keys = copies ? canonical_keys(&s->store, &q->formulas, &s->env.budget) : NULL;
    for (uint32_t i = 0; i < q->formulas.size; i++)
        vec_push(&q->order, (struct keyed){keys ? canonical_key(keys, q->formulas.data[i]) : 0, i});
    q->store = keys ? &s->copies : &s->store;
    if (!keys)
        return;
    keyed_sort(&q->order);
    term_store_init(&s->copies);
    s->copies.expand_limit = s->store.expand_limit;
    q->copier =
        (copier){.from = &s->store, .to = &s->copies, .keys = keys, .budget = &s->env.budget};
    copier_copy_all(&q->copier, &q->formulas, &q->order);
    memory_free(keys);
}

static void preprocess(query *q)
{
    solver *s = q->solver;
    uint64_t started = s->env.budget.ticks;
    arrange(q);
    simplifier_init(&q->simplifier, &s->env, q->store);
    for (uint32_t i = 0; i < q->order.size && !budget_stopped(&s->env.budget); i++) {
        uint32_t at = q->order.data[i].item;
        if (at < s->assertions.size)
            simplifier_assert(&q->simplifier, q->formulas.data[at], at);
        else
            simplifier_freeze(&q->simplifier, q->formulas.data[at]);
        budget_spend(&s->env.budget, 20);
    }
    simplifier_run(&q->simplifier);
    s->env.stats.simplify_ticks += s->env.budget.ticks - started;
}

/* A fact that rests on a tracked assertion becomes an assumption, and so shows in cores. */
static void pose_problem(query *q)
{
    solver *s = q->solver;
    problem *p = &s->problem;
    *p = (problem){.env = &s->env, .store = q->store};
    const fact_list *facts = &q->simplifier.facts;
    byte_vec tracked = {0};
    derivation_spread(&tracked, &q->simplifier.proof, &s->tracked);
    for (uint32_t i = 0; i < facts->formulas.size; i++) {
        if (byte_vec_get(&tracked, facts->steps.data[i])) {
            vec_push(&p->assumptions, facts->formulas.data[i]);
            map_put(&q->step_of, facts->formulas.data[i], facts->steps.data[i]);
        } else {
            vec_push(&p->facts, facts->formulas.data[i]);
        }
    }
    VEC_EACH (next, &q->order)
        if (next->item >= s->assertions.size)
            vec_push(&p->assumptions, q->formulas.data[next->item]);
    vec_clear(&tracked);
    problem_survey(p);
}

static void trace_core(query *q)
{
    solver *s = q->solver;
    index_vec steps = {0}, origins = {0};
    byte_vec is_assumed = {0};
    VEC_EACH (formula, &s->problem.core) {
        vec_push(&steps, map_get(&q->step_of, *formula));
        if (vec_last(&steps) == NONE)
            byte_vec_mark(&is_assumed, *formula, 1);
    }
    derivation_origins(&origins, &q->simplifier.proof, steps.data, steps.size);
    VEC_EACH (origin, &origins)
        if (s->tracked.data[*origin])
            vec_push(&s->core, *origin);
    for (uint32_t i = 0; i < q->assumptions.size; i++)
        if (byte_vec_get(&is_assumed, index_vec_get(&q->formulas, s->assertions.size + i)))
            vec_push(&s->failed_assumptions, i);
    vec_clear(&steps);
    vec_clear(&origins);
    vec_clear(&is_assumed);
}

static answer search_afresh(query *q)
{
    solver *s = q->solver;
    preprocess(q);
    if (budget_poll(&s->env.budget))
        return ANSWER_UNKNOWN;
    pose_problem(q);
    answer result = ANSWER_UNSAT;
    if (simplifier_is_refuted(&q->simplifier))
        vec_push(&s->problem.core, TERM_FALSE);
    else
        result = team_run(&s->team, &s->problem, accept_model, q);
    if (result == ANSWER_UNSAT)
        trace_core(q);
    return result;
}

static bool has_default_schedule(const solver *s)
{
    return s->env.options.engine == ENGINE_AUTO && !*s->env.options.strategy;
}

static answer answer_query(query *q)
{
    solver *s = q->solver;
    if (s->env.options.engine != ENGINE_LIRR && satisfies_input(q, &s->model, s->satisfied)) {
        s->env.stats.reused_models++;
        return ANSWER_SAT;
    }
    answer result = s->env.options.incremental && has_default_schedule(s)
                        ? incremental_check(s, &q->assumptions, &q->candidate, accept_candidate, q)
                        : ANSWER_UNKNOWN;
    if (result != ANSWER_UNKNOWN)
        return result;
    uint64_t started = s->env.budget.ticks;
    result = search_afresh(q);
    s->incremental.usual = (s->incremental.usual + s->env.budget.ticks - started) / 2;
    return result;
}

/* Cores come from the ordinary search, so that has to run where one may be asked for. */
static bool may_prove_first(const query *q)
{
    const solver *s = q->solver;
    return has_default_schedule(s) && !q->assumptions.size &&
           !(s->tracked.size && memchr(s->tracked.data, 1, s->tracked.size));
}

static answer answer_with_evidence(query *q)
{
    solver *s = q->solver;
    certifier c = {.solver = s, .assumptions = &q->assumptions};
    bool certifies = s->certificates.write;
    answer result = certifies && may_prove_first(q) && certifier_try(&c, FIRST_PROOF_TICKS)
                        ? ANSWER_UNSAT
                        : answer_query(q);
    if (result == ANSWER_UNSAT && certifies)
        certifier_write(&c, s->env.budget.ticks);
    if (result == ANSWER_UNSAT && s->env.options.explain)
        explain_refutation(s, &q->assumptions);
    certifier_clear(&c);
    return result;
}

answer query_standard(solver *s, const term_vec *assumptions)
{
    query q = {.solver = s, .assumptions = *assumptions};
    answer result = answer_with_evidence(&q);
    simplifier_clear(&q.simplifier);
    copier_clear(&q.copier);
    map_clear(&q.step_of);
    vec_clear(&q.formulas);
    vec_clear(&q.order);
    return result;
}
