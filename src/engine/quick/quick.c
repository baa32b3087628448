#include "engine/quick/quick.h"

#include "nra/evidence.h"
#include "nra/icp.h"
#include "proof/log.h"

enum { BASE_TICKS = 200000, TICKS_PER_NODE = 1500 };

static uint32_t share(const features *f)
{
    return f->products && f->reals;
}

static void *create(problem *p)
{
    return p;
}

static bool refute_by_intervals(problem *p)
{
    real_form form;
    term_vec formulas = {0}, used = {0};
    constraint_vec constraints = {0};
    real_form_init_atoms(&form, p);
    problem_list_formulas(&formulas, p);
    for (uint32_t i = 0; i < formulas.size; i++) {
        constraint c;
        if (kind_is_comparison(term_at(p->store, formulas.data[i])->kind) &&
            real_form_constraint(&c, &form, formulas.data[i])) {
            vec_push(&constraints, c);
            vec_push(&used, i);
        }
    }
    bitset core = {0};
    bool refuted = icp_refute(&core, &form.pool, constraints.data, constraints.size);
    if (refuted && p->log) {
        VEC_EACH (i, &used)
            evidence_link(&form, formulas.data[*i]);
        evidence_of_intervals(&form, constraints.data, constraints.size);
        p->log->is_complete = true;
    }
    p->core.size = 0;
    for (uint32_t i = 0; i < used.size; i++)
        if (bitset_has(&core, i) && used.data[i] >= p->facts.size)
            vec_push(&p->core, p->assumptions.data[used.data[i] - p->facts.size]);
    real_form_clear(&form);
    vec_clear(&formulas);
    vec_clear(&used);
    vec_clear(&constraints);
    vec_clear(&core);
    return refuted;
}

/* Each try has one turn of its own length, and is not resumed. */
static outcome run(void *self)
{
    problem *p = self;
    budget *b = &p->env->budget;
    uint64_t ticks = BASE_TICKS + TICKS_PER_NODE * (uint64_t)p->features.nodes,
             turn = budget_grant(b, ticks);
    outcome result = refute_by_intervals(p) ? OUTCOME_UNSAT : OUTCOME_GAVE_UP;
    budget_grant(b, ticks);
    if (result == OUTCOME_GAVE_UP && subtropical_search(p))
        result = OUTCOME_SAT;
    budget_restore(b, turn);
    return result;
}

static void destroy(void *self)
{
    (void)self;
}

const engine quick_engine = {
    .share = share, .create = create, .run = run, .destroy = destroy, .logs_steps = true};
