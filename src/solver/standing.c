#include "solver/standing.h"

#include "simplify/simplifier.h"
#include "smt/linearisation.h"
#include "solver/solver.h"

enum { MIN_TICKS = 3000000, USUAL_FACTOR = 4, MAX_HALVINGS = 5, SPARE_NODES = 3000 };

void standing_clear(standing *st)
{
    if (!st->exists)
        return;
    schedule_clear(&st->schedule);
    problem_clear(&st->problem);
    copier_clear(&st->copier);
    term_store_clear(&st->store);
    st->exists = false;
}

void standing_retract(standing *st, uint32_t count)
{
    st->common = MIN(st->common, count);
    if (count < st->base)
        standing_clear(st);
}

static void build(standing *st, solver *s)
{
    st->exists = true;
    st->base = st->common;
    st->surveyed = st->first_size = 0;
    term_store_init(&st->store);
    st->store.expand_limit = s->store.expand_limit;
    st->copier = (copier){.from = &s->store, .to = &st->store, .budget = &s->env.budget};
    st->problem = (problem){
        .env = &s->env, .store = &st->store, .engines = 1U << ENGINE_LEMMAS, .is_lasting = true};
    simplifier simple;
    simplifier_init(&simple, &s->env, &st->store);
    for (uint32_t i = 0; i < st->base && !budget_stopped(&s->env.budget); i++) {
        term formula = copier_copy(&st->copier, s->assertions.data[i]);
        /* Later assertions may speak of any variable. */
        simplifier_freeze(&simple, formula);
        if (!s->tracked.data[i])
            simplifier_assert(&simple, formula, i);
    }
    simplifier_run(&simple);
    SWAP(st->problem.facts, simple.facts.formulas);
    simplifier_clear(&simple);
}

static bool is_assumed(const solver *s, uint32_t i)
{
    return i >= s->standing.base || s->tracked.data[i];
}

/* Returns false if the search has no congruence closure and now needs one. */
static bool pose(standing *st, solver *s, const term_vec *assumptions)
{
    problem *p = &st->problem;
    p->assumptions.size = 0;
    for (uint32_t i = 0; i < s->assertions.size; i++)
        if (is_assumed(s, i))
            vec_push(&p->assumptions, copier_copy(&st->copier, s->assertions.data[i]));
    VEC_EACH (assumption, assumptions)
        vec_push(&p->assumptions, copier_copy(&st->copier, *assumption));
    for (; st->surveyed < st->store.nodes.size; st->surveyed++)
        features_count(&p->features, &st->store, 2 * st->surveyed);
    if (!p->linearisation)
        return true;
    if (p->features.uninterpreted && !p->linearisation->encoder.congruence)
        return false;
    linearisation_pose_again(p->linearisation);
    return true;
}

static void trace_core(solver *s, const term_vec *assumptions)
{
    const problem *p = &s->standing.problem;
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

answer standing_check(solver *s, const term_vec *assumptions, model *found, model_judge *judge,
                      void *self)
{
    standing *st = &s->standing;
    /* What was popped stays in the search, so it starts anew when that is half of it. */
    if (st->exists &&
        (st->store.nodes.size > 2 * st->first_size + SPARE_NODES || !pose(st, s, assumptions)))
        standing_clear(st);
    if (!st->common)
        return ANSWER_UNKNOWN;
    if (!st->exists) {
        build(st, s);
        pose(st, s, assumptions);
    }
    answer result = ANSWER_UNKNOWN;
    if (!budget_poll(&s->env.budget)) {
        schedule_revive(&st->schedule);
        uint64_t ticks = (MIN_TICKS + USUAL_FACTOR * st->usual) >> MIN(st->failures, MAX_HALVINGS);
        result = schedule_run_for(&st->schedule, &st->problem, NULL, NULL, ticks);
    }
    if (result == ANSWER_SAT) {
        copier_model_back(found, &st->copier, &st->problem.model);
        result = judge(self) ? result : ANSWER_UNKNOWN;
    } else if (result == ANSWER_UNSAT) {
        trace_core(s, assumptions);
    }
    st->failures = result == ANSWER_UNKNOWN ? st->failures + 1 : 0;
    st->first_size = st->first_size ? st->first_size : st->store.nodes.size;
    s->env.stats.continued_queries += result != ANSWER_UNKNOWN;
    /* Work that was cut off has left it in no state to go on from. */
    if (s->env.budget.stopped)
        standing_clear(st);
    return result;
}
