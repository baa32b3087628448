#include "engine/blast/blast.h"

#include "engine/blast/blaster.h"

enum { MAX_WIDTH = 600 };

typedef struct blast {
    problem *problem;
    blaster blaster;
    uint32_t width;
    bool is_built;
} blast;

static uint32_t share(const features *f)
{
    if (f->reals || f->uninterpreted)
        return 0;
    return 2;
}

static void *create(problem *p)
{
    blast *b = NEW(blast, 1);
    b->problem = p;
    return b;
}

static outcome take_core(blast *b)
{
    problem *p = b->problem;
    p->core.size = 0;
    interval bounds = {0};
    /* Bounds are built into the circuit, so any of them may have mattered. */
    for (uint32_t i = 0; i < p->assumptions.size; i++)
        if (ranges_read_bound(&bounds, p->store, p->assumptions.data[i]) != NONE ||
            circuit_failed(&b->blaster.circuit, b->blaster.assumptions.data[i]))
            vec_push(&p->core, p->assumptions.data[i]);
    interval_clear(&bounds);
    return OUTCOME_UNSAT;
}

static outcome run(void *self)
{
    blast *b = self;
    if (!share(&b->problem->features))
        return OUTCOME_GAVE_UP;
    while (!budget_out(&b->problem->env->budget)) {
        if (!b->is_built) {
            b->width += 1 + b->width / 3;
            blaster_clear(&b->blaster);
            blaster_build(&b->blaster, b->problem, b->width);
            b->is_built = true;
        }
        if (b->blaster.is_broken)
            return OUTCOME_GAVE_UP;
        answer result = circuit_solve(&b->blaster.circuit, b->blaster.assumptions.data,
                                      b->blaster.assumptions.size);
        if (result == ANSWER_SAT) {
            blaster_take_model(&b->blaster);
            return OUTCOME_SAT;
        }
        if (result == ANSWER_UNKNOWN)
            continue;
        if (b->blaster.is_exact)
            return take_core(b);
        if (b->width > MAX_WIDTH)
            return OUTCOME_GAVE_UP;
        b->is_built = false;
    }
    return OUTCOME_PAUSED;
}

static void destroy(void *self)
{
    blast *b = self;
    blaster_clear(&b->blaster);
    memory_free(b);
}

const engine blast_engine = {share, create, run, destroy};
