#include "solver/unlogged.h"

#include "simplify/simplifier.h"
#include "solver/schedule.h"

typedef struct unlogged {
    problem *problem;
    simplifier simplifier;
    problem copy;
    schedule schedule;
} unlogged;

static void *create(problem *p)
{
    unlogged *u = NEW(unlogged, 1);
    u->problem = p;
    simplifier_init(&u->simplifier, p->env, p->store);
    VEC_EACH (fact, &p->facts)
        simplifier_assert(&u->simplifier, *fact, 0);
    simplifier_run(&u->simplifier);
    u->copy = (problem){
        .env = p->env, .store = p->store, .engines = 1U << ENGINE_LEMMAS | 1U << ENGINE_SPLIT};
    vec_append(&u->copy.facts, u->simplifier.facts.formulas.data,
               u->simplifier.facts.formulas.size);
    problem_survey(&u->copy);
    return u;
}

static outcome run(void *self)
{
    unlogged *u = self;
    const budget *b = &u->problem->env->budget;
    if (simplifier_is_refuted(&u->simplifier))
        return OUTCOME_UNSAT;
    answer result = schedule_run_for(&u->schedule, &u->copy, NULL, NULL,
                                     b->turn_end - MIN(b->ticks, b->turn_end));
    if (result == ANSWER_UNKNOWN)
        return schedule_has_given_up(&u->schedule) ? OUTCOME_GAVE_UP : OUTCOME_PAUSED;
    if (result == ANSWER_UNSAT)
        return OUTCOME_UNSAT;
    SWAP(u->problem->model, u->copy.model);
    uint64_t turn = budget_grant(&u->problem->env->budget, UINT64_MAX / 2);
    bool is_whole = simplifier_extend_model(&u->simplifier, &u->problem->model);
    budget_restore(&u->problem->env->budget, turn);
    return is_whole ? OUTCOME_SAT : OUTCOME_GAVE_UP;
}

static void destroy(void *self)
{
    unlogged *u = self;
    schedule_clear(&u->schedule);
    problem_clear(&u->copy);
    simplifier_clear(&u->simplifier);
    memory_free(u);
}

const engine unlogged_engine = {
    .create = create, .run = run, .destroy = destroy, .takes_foreign_terms = true};
