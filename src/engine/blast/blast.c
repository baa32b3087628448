#include "engine/blast/blast.h"

#include "engine/blast/blaster.h"

/* Guards tell which variables to widen, but slow the search. They last for so much of it. */
enum { MAX_WIDTH = 600, GUARDED_TICKS = 5000000 };

/* Machine words have no guards, and get to their full widths in a few steps. */
enum { MAX_WORD = 1024 };

typedef struct blast {
    problem *problem;
    circuit_plan plan;
    index_vec widths; /* by node */
    blaster blaster;
    bool is_built;
    uint64_t guarded_ticks; /* left for solving guarded circuits */
} blast;

static uint32_t share(const features *f)
{
    if (f->has_words && !f->reals && f->foreign == f->bitwise)
        return f->products ? 10 : 8;
    /* With no product, the work is the theories', which a circuit does not help with. */
    return f->reals || (f->foreign && !f->products && !f->bitwise) ? 0 : 2;
}

static void *create(problem *p)
{
    blast *b = NEW(blast, 1);
    b->problem = p;
    circuit_plan_init(&b->plan, p);
    while (b->widths.size < p->store->nodes.size)
        vec_push(&b->widths, 1);
    b->guarded_ticks = p->features.has_words ? 0 : GUARDED_TICKS;
    blaster_init(&b->blaster, p, &b->plan, &b->widths, b->guarded_ticks);
    return b;
}

static void start_plain_circuit(blast *b)
{
    blaster_clear(&b->blaster);
    blaster_init(&b->blaster, b->problem, &b->plan, &b->widths, false);
    b->is_built = false;
}

/* Only the narrowest grow, so that none gets wider than a model needs all to be. */
static bool widen(blast *b, const term_vec *blamed)
{
    uint32_t least = NONE;
    VEC_EACH (t, blamed)
        least = MIN(least, b->widths.data[term_id(*t)]);
    bool has_words = b->problem->features.has_words;
    if (least == NONE || !env_fits(b->problem->env, least, has_words ? MAX_WORD : MAX_WIDTH))
        return false;
    VEC_EACH (t, blamed)
        if (b->widths.data[term_id(*t)] == least)
            b->widths.data[term_id(*t)] += has_words ? 3 * least : 1 + least / 3;
    b->is_built = false;
    if (!b->blaster.is_guarded || !b->guarded_ticks)
        start_plain_circuit(b);
    return true;
}

static answer solve(blast *b)
{
    if (!b->blaster.is_guarded)
        return blaster_solve(&b->blaster);
    budget *effort = &b->problem->env->budget;
    uint64_t started = effort->ticks, turn = budget_narrow(effort, b->guarded_ticks);
    answer result = blaster_solve(&b->blaster);
    budget_restore(effort, turn);
    b->guarded_ticks -= MIN(b->guarded_ticks, effort->ticks - started);
    if (result == ANSWER_UNKNOWN && !b->guarded_ticks)
        start_plain_circuit(b);
    return result;
}

static outcome after_unsat(blast *b)
{
    term_vec blamed = {0};
    outcome result = blaster_take_core(&b->blaster, &blamed) ? OUTCOME_UNSAT
                     : widen(b, &blamed)                     ? OUTCOME_PAUSED
                                                             : OUTCOME_GAVE_UP;
    vec_clear(&blamed);
    return result;
}

static outcome run(void *self)
{
    blast *b = self;
    outcome result = OUTCOME_PAUSED;
    while (result == OUTCOME_PAUSED && !budget_out(&b->problem->env->budget)) {
        if (!b->is_built) {
            b->is_built = blaster_build(&b->blaster);
            /* A guarded circuit may be too large only for the gates of its earlier rounds. */
            if (b->blaster.is_broken && b->blaster.is_guarded && b->blaster.round > 1)
                start_plain_circuit(b);
            else if (b->blaster.is_broken)
                result = OUTCOME_GAVE_UP;
            continue;
        }
        answer found = solve(b);
        if (found == ANSWER_SAT) {
            blaster_take_model(&b->blaster);
            result = OUTCOME_SAT;
        } else if (found == ANSWER_UNSAT) {
            result = after_unsat(b);
        }
    }
    return result;
}

static void destroy(void *self)
{
    blast *b = self;
    blaster_clear(&b->blaster);
    circuit_plan_clear(&b->plan);
    vec_clear(&b->widths);
    memory_free(b);
}

const engine blast_engine = {
    .share = share, .create = create, .run = run, .destroy = destroy, .takes_bitwise = true};
