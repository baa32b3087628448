/* Evidence for a proof: the facts that it rests on, and whether it is empty. */
#include "verify/prover.h"

#include "term/build.h"

enum { PRUNING_TICKS = 30000000, PROBING_TICKS = 20000000 };

/* Marks the facts without which `goal` might fail at the end of a segment. */
static void trace_support(prover *p, term_vec *needed, const segment *s, term goal)
{
    term_vec formulas = {0};
    VEC(struct support {
        uint32_t head;
        term fact;
    }) supports = {0};
    for (uint32_t i = 0; i <= s->calls.size; i++) {
        uint32_t head = i ? p->system.calls.data[s->calls.data[i - 1]].head : s->from;
        VEC_EACH (fact, &p->facts[head])
            vec_push(&supports, (struct support){head, *fact});
    }
    prover_list_context(&formulas, p, s);
    vec_push(&formulas, term_not(goal));
    /* The facts that are needed anyway are tried alone first. */
    term_vec fewer = {0};
    prover_list_given(&fewer, p, s, needed);
    vec_append(&fewer, formulas.data + supports.size, formulas.size - supports.size);
    if (supports.size && oracle_check(p->oracle, &fewer, 0, LINEARISED) != ANSWER_UNSAT) {
        bool has_core = oracle_decide(p->oracle, &formulas, supports.size) == ANSWER_UNSAT;
        for (uint32_t i = 0; i < supports.size; i++)
            if (!has_core || index_vec_has(oracle_core(p->oracle), i))
                index_vec_include(&needed[supports.data[i].head], supports.data[i].fact);
    }
    vec_clear(&fewer);
    vec_clear(&formulas);
    vec_clear(&supports);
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
        if (s->to == NONE && !prover_is_done_with(p, s))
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
    if (s->to == NONE && with_targets && !prover_is_done_with(p, s))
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

static bool may_be_taken(prover *p, const segment *s)
{
    term_vec context = {0};
    prover_list_context(&context, p, s);
    bool may = prover_is_out(p) || oracle_check(p->oracle, &context, 0, LINEARISED) != ANSWER_UNSAT;
    vec_clear(&context);
    return may;
}

/* The nodes that segments may lead to. Once one check is among them, others are not looked at. */
static bitset find_reached(prover *p, bool *has_check)
{
    bitset reached = {0}, tried = {0};
    bitset_add(&reached, 0);
    for (bool grows = true; grows;) {
        grows = false;
        for (uint32_t i = 0; i < p->system.segments.size; i++) {
            const segment *s = &p->system.segments.data[i];
            bool is_check = p->program->nodes.data[s->node].kind == NODE_ERROR;
            if (bitset_has(&tried, i) || bitset_has(&reached, s->node) ||
                (is_check && *has_check) || !bitset_has(&reached, p->program->heads.data[s->from]))
                continue;
            bitset_add(&tried, i);
            if (!may_be_taken(p, s))
                continue;
            bitset_add(&reached, s->node);
            *has_check = *has_check || is_check;
            grows = true;
        }
    }
    vec_clear(&tried);
    return reached;
}

void prover_probe(prover *p)
{
    const program *subject = p->program;
    budget_grant(&p->env->budget, PROBING_TICKS);
    p->plan.probes = true;
    if (!prover_build(p, p->system.kind))
        return;
    bool has_check = false;
    bitset reached = find_reached(p, &has_check);
    p->verdict->reaches_no_check = !has_check;
    /* The two marks of an assumption are neighbours. */
    BITSET_EACH (node, &reached)
        if (subject->nodes.data[node].kind == NODE_ASSUMING && !bitset_has(&reached, node + 1))
            vec_push(&p->verdict->contradictions, node);
    vec_clear(&reached);
}
