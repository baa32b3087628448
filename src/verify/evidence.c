/* Evidence for a verdict: the facts that a proof rests on, and the replay of a failing run. */
#include "verify/prover.h"

#include "term/build.h"

enum { PRUNING_TICKS = 30000000, SHOWN_EVENTS = 20, SHOWN_STEPS = 2 * SHOWN_EVENTS };

/* Marks the facts without which `goal` might fail at the end of a segment. */
static void trace_support(prover *p, term_vec *needed, const segment *s, term goal)
{
    term_vec formulas = {0};
    VEC(struct source {
        uint32_t head;
        term fact;
    }) sources = {0};
    for (uint32_t i = 0; i <= s->calls.size; i++) {
        uint32_t head = i ? p->system.calls.data[s->calls.data[i - 1]].head : s->from;
        VEC_EACH (fact, &p->facts[head])
            vec_push(&sources, (struct source){head, *fact});
    }
    prover_list_context(&formulas, p, s);
    vec_push(&formulas, term_not(goal));
    /* The facts that are needed anyway are tried alone first. */
    term_vec fewer = {0};
    prover_list_given(&fewer, p, s, needed);
    vec_append(&fewer, formulas.data + sources.size, formulas.size - sources.size);
    if (sources.size && oracle_check(p->oracle, &fewer, 0, LINEARISED) != ANSWER_UNSAT) {
        bool has_core = oracle_decide(p->oracle, &formulas, sources.size) == ANSWER_UNSAT;
        for (uint32_t i = 0; i < sources.size; i++)
            if (!has_core || index_vec_has(oracle_core(p->oracle), i))
                index_vec_include(&needed[sources.data[i].head], sources.data[i].fact);
    }
    vec_clear(&fewer);
    vec_clear(&formulas);
    vec_clear(&sources);
}

static term after(prover *p, const segment *s, term fact)
{
    substitution u = system_bind(&p->system, s->to, &s->path.values);
    term result = substitution_apply(&u, p->store, fact);
    map_clear(&u.image);
    return result;
}

static void keep_needed_facts(prover *p)
{
    term_vec *needed = NEW(term_vec, p->heads.size);
    index_vec traced = {0}; /* by head, how many of its needed facts */
    vec_fill(&traced, p->heads.size, 0);
    VEC_EACH (s, &p->system.segments)
        if (s->to == NONE)
            trace_support(p, needed, s, TERM_FALSE);
    for (uint32_t head = 0; head < traced.size; head++) {
        if (traced.data[head] == needed[head].size)
            continue;
        term fact = needed[head].data[traced.data[head]++];
        VEC_EACH (s, &p->system.segments)
            if (s->to == head)
                trace_support(p, needed, s, after(p, s, fact));
        head = 0;
    }
    SWAP(needed, p->facts);
    term_lists_free(needed, p->heads.size);
    vec_clear(&traced);
}

/* Leaves each conjunction as strong as it is. Facts with cases go first. */
static void drop_implied_facts(prover *p, uint32_t head)
{
    term_vec *facts = &p->facts[head], others = {0};
    for (uint32_t cases = 2; cases--;) {
        for (uint32_t i = facts->size; i--;) {
            if (term_is(p->store, facts->data[i], KIND_OR) != cases)
                continue;
            others.size = 0;
            vec_append(&others, facts->data, facts->size);
            others.data[i] = term_not(others.data[i]);
            prover_list_types(&others, p, head);
            if (oracle_check(p->oracle, &others, 0, LINEARISED) == ANSWER_UNSAT)
                memmove(facts->data + i, facts->data + i + 1, (--facts->size - i) * sizeof(term));
        }
    }
    vec_clear(&others);
}

static void oblige_segment(prover *p, const segment *s, bool with_targets)
{
    term_vec formulas = {0};
    prover_list_context(&formulas, p, s);
    uint32_t from = p->program->heads.data[s->from];
    if (s->to == NONE && with_targets)
        verdict_oblige(p->verdict, "this is not reached", from, s->node, &formulas);
    for (uint32_t i = 0; s->to != NONE && i < p->facts[s->to].size; i++) {
        vec_push(&formulas, term_not(after(p, s, p->facts[s->to].data[i])));
        verdict_oblige(p->verdict, "an invariant holds", from, s->node, &formulas);
        formulas.size--;
    }
    vec_clear(&formulas);
}

void prover_give_evidence(prover *p, claim_kind kind, bool all)
{
    /* The evidence speaks of the segments as the program has them, so they are built anew. */
    budget *b = &p->env->budget, spent = *b;
    budget_lift(b);
    if (!all || p->verdict->wants_obligations)
        prover_build(p, p->system.kind);
    *b = spent;
    uint64_t turn = budget_grant(b, PRUNING_TICKS);
    if (!all)
        keep_needed_facts(p);
    budget_grant(b, PRUNING_TICKS / 2);
    for (uint32_t head = 1; head < p->heads.size; head++)
        drop_implied_facts(p, head);
    budget_restore(b, turn);
    for (uint32_t head = 1; head < p->heads.size; head++) {
        if (kind == CLAIM_RECURRENT && index_vec_has(&p->facts[head], TERM_FALSE))
            continue;
        claim c = {.kind = kind, .head = head, .condition = TERM_TRUE};
        vec_append(&c.terms, p->facts[head].data, p->facts[head].size);
        vec_push(&p->verdict->claims, c);
    }
    for (uint32_t i = 0; p->verdict->wants_obligations && i < p->system.segments.size; i++)
        oblige_segment(p, &p->system.segments.data[i], !all);
}

typedef struct replay {
    machine machine;
    void (*input)(void *self, const machine *m, rat *out, const edge *e);
    void *self;
    uint64_t steps; /* the most that it should take */
    event_vec inputs, trace;
} replay;

static void record_input(void *self, rat *out, const edge *e)
{
    replay *r = self;
    r->input(r->self, &r->machine, out, e);
    if (e->origin == ORIGIN_CALL ||
        bitset_has(&r->machine.program->nodes.data[e->to].live[true], e->subject))
        vec_push(&r->inputs, (event){e, rat_copy(out), NONE});
}

static uint64_t limit_steps(void *self, uint32_t head)
{
    const replay *r = self;
    (void)head;
    return r->machine.steps > r->steps ? 0 : r->steps + 1 - r->machine.steps;
}

/* Keeps the first events and the last ones. */
static void record_event(void *self, const edge *e)
{
    replay *r = self;
    const program *p = r->machine.program;
    bool sets = e->kind == EDGE_ASSIGN || e->kind == EDGE_INPUT;
    if (sets &&
        (p->variables.data[e->subject].name == NONE || p->variables.data[e->subject].is_ghost ||
         (e->kind == EDGE_INPUT && !bitset_has(&p->nodes.data[e->to].live[true], e->subject))))
        return;
    if (r->trace.size == 2 * SHOWN_EVENTS + 1) {
        event *gap = &r->trace.data[SHOWN_EVENTS];
        rat_clear(&gap[1].value);
        gap->edge = NULL;
        memmove(gap + 1, gap + 2, (SHOWN_EVENTS - 1) * sizeof *gap);
        r->trace.size--;
    }
    vec_push(
        &r->trace,
        (event){e, sets ? rat_copy(machine_value(&r->machine, e->subject)) : RAT_INT(0), NONE});
}

bool prover_confirm_error(prover *p,
                          void (*input)(void *self, const machine *m, rat *out, const edge *e),
                          void *self, uint64_t steps)
{
    budget *b = &p->env->budget;
    replay r = {.input = input, .self = self, .steps = steps};
    machine_init(&r.machine, p->program, b, true);
    r.machine.quiet_from = SHOWN_STEPS;
    r.machine.quiet_until = steps > SHOWN_STEPS ? steps - SHOWN_STEPS : 0;
    uint64_t turn = budget_grant(b, UINT64_MAX / 2);
    bool fails = machine_run(&r.machine, &(run_hooks){&r, record_input, limit_steps,
                                                      record_event}) == ENDED_AT_NODE &&
                 p->program->nodes.data[r.machine.node].kind == NODE_ERROR;
    budget_restore(b, turn);
    verdict *v = p->verdict;
    if (fails && r.machine.inexact) {
        v->inexact = r.machine.inexact;
    } else if (fails) {
        v->answer = ANSWER_UNSAT;
        v->steps = r.machine.steps - 1;
        vec_push(&v->nodes, r.machine.node);
        SWAP(v->inputs, r.inputs);
        SWAP(v->trace, r.trace);
    }
    events_clear(&r.inputs);
    events_clear(&r.trace);
    machine_clear(&r.machine);
    return v->answer == ANSWER_UNSAT;
}
