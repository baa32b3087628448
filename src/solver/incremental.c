#include "solver/incremental.h"

#include "simplify/simplifier.h"
#include "smt/linearisation.h"
#include "solver/solver.h"

enum { MIN_TICKS = 3000000, USUAL_FACTOR = 4, MAX_HALVINGS = 5, SPARE_NODES = 3000 };

void incremental_clear(incremental_search *inc)
{
    if (!inc->exists)
        return;
    schedule_clear(&inc->schedule);
    problem_clear(&inc->problem);
    copier_clear(&inc->copier);
    term_store_clear(&inc->store);
    inc->exists = false;
}

void incremental_retract(incremental_search *inc, uint32_t count)
{
    inc->common = MIN(inc->common, count);
    if (count < inc->base)
        incremental_clear(inc);
}

static void build(incremental_search *inc, solver *s)
{
    inc->exists = true;
    inc->base = inc->common;
    inc->surveyed = inc->first_size = 0;
    term_store_init(&inc->store);
    inc->store.expand_limit = s->store.expand_limit;
    inc->copier = (copier){.from = &s->store, .to = &inc->store, .budget = &s->env.budget};
    inc->problem = (problem){
        .env = &s->env, .store = &inc->store, .engines = 1U << ENGINE_LEMMAS, .is_lasting = true};
    simplifier simple;
    simplifier_init(&simple, &s->env, &inc->store);
    for (uint32_t i = 0; i < inc->base && !budget_stopped(&s->env.budget); i++) {
        term formula = copier_copy(&inc->copier, s->assertions.data[i]);
        /* Later assertions may speak of any variable. */
        simplifier_freeze(&simple, formula);
        if (!s->tracked.data[i])
            simplifier_assert(&simple, formula, i);
    }
    simplifier_run(&simple);
    SWAP(inc->problem.facts, simple.facts.formulas);
    simplifier_clear(&simple);
}

static bool is_assumed(const solver *s, uint32_t i)
{
    return i >= s->incremental.base || s->tracked.data[i];
}

static void pose(incremental_search *inc, solver *s, const term_vec *assumptions)
{
    problem *p = &inc->problem;
    p->assumptions.size = 0;
    for (uint32_t i = 0; i < s->assertions.size; i++)
        if (is_assumed(s, i))
            vec_push(&p->assumptions, copier_copy(&inc->copier, s->assertions.data[i]));
    VEC_EACH (assumption, assumptions)
        vec_push(&p->assumptions, copier_copy(&inc->copier, *assumption));
    for (; inc->surveyed < inc->store.nodes.size; inc->surveyed++)
        features_count(&p->features, &inc->store, 2 * inc->surveyed);
    if (p->linearisation)
        linearisation_pose_again(p->linearisation);
}

static void trace_core(solver *s, const term_vec *assumptions)
{
    const problem *p = &s->incremental.problem;
    map in_core = {0};
    VEC_EACH (formula, &p->core)
        map_put(&in_core, *formula, 1);
    const term *assumed = p->assumptions.data;
    for (uint32_t i = 0; i < s->assertions.size; i++)
        if (is_assumed(s, i) && map_get(&in_core, *assumed++) != NONE && s->tracked.data[i])
            vec_push(&s->core, i);
    for (uint32_t i = 0; i < assumptions->size; i++)
        if (map_get(&in_core, *assumed++) != NONE)
            vec_push(&s->failed_assumptions, i);
    map_clear(&in_core);
}

answer incremental_check(solver *s, const term_vec *assumptions, model *found, model_judge *judge,
                         void *self)
{
    incremental_search *inc = &s->incremental;
    /* What was popped stays in the search, so it starts anew when that is half of it. */
    if (inc->exists && inc->store.nodes.size > 2 * inc->first_size + SPARE_NODES)
        incremental_clear(inc);
    if (!inc->common)
        return ANSWER_UNKNOWN;
    if (!inc->exists)
        build(inc, s);
    pose(inc, s, assumptions);
    answer result = ANSWER_UNKNOWN;
    if (!budget_poll(&s->env.budget)) {
        schedule_revive(&inc->schedule);
        uint64_t ticks =
            (MIN_TICKS + USUAL_FACTOR * inc->usual) >> MIN(inc->failures, MAX_HALVINGS);
        result = schedule_run_for(&inc->schedule, &inc->problem, NULL, NULL, ticks);
    }
    if (result == ANSWER_SAT) {
        copier_model_back(found, &inc->copier, &inc->problem.model);
        result = judge(self) ? result : ANSWER_UNKNOWN;
    } else if (result == ANSWER_UNSAT) {
        trace_core(s, assumptions);
    }
    inc->failures = result == ANSWER_UNKNOWN ? inc->failures + 1 : 0;
    inc->first_size = inc->first_size ? inc->first_size : inc->store.nodes.size;
    s->env.stats.continued_queries += result != ANSWER_UNKNOWN;
    /* Work that was cut off has left it in no state to go on from. */
    if (s->env.budget.stopped)
        incremental_clear(inc);
    return result;
}
