#include "verify/prover.h"

#include "algebra/farkas.h"
#include "term/build.h"

enum { MAX_SAMPLES = 1500 };

void prover_init(prover *p, const program *subject, oracle *o, verdict *v, system_plan plan)
{
    *p = (prover){.env = o->env,
                  .store = o->store,
                  .program = subject,
                  .oracle = o,
                  .verdict = v,
                  .plan = plan};
    vec_fill(&p->heads, subject->heads.size, 0);
    p->facts = NEW(term_vec, subject->heads.size);
}

void term_lists_free(term_vec *lists, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        vec_clear(&lists[i]);
    memory_free(lists);
}

void prover_clear(prover *p)
{
    VEC_EACH (k, &p->heads) {
        VEC_EACH (s, &k->samples)
            rat_vec_clear(&s->values);
        vec_clear(&k->samples);
        map_clear(&k->seen);
    }
    term_lists_free(p->facts, p->heads.size);
    vec_clear(&p->heads);
    vec_clear(&p->failed);
    vec_clear(&p->proved);
    vec_clear(&p->plan.policy);
    vec_clear(&p->plan.start_state);
    system_clear(&p->system);
}

bool prover_build(prover *p, system_kind kind)
{
    system_clear(&p->system);
    p->plan.kind = kind;
    return system_init(&p->system, p->program, &p->plan, p->oracle);
}

void prover_sample(prover *p, const machine *m, uint32_t head)
{
    if (p->watcher.see)
        p->watcher.see(p->watcher.self, m, head);
    sample_set *k = &p->heads.data[head];
    const bitset *live = &program_head(p->program, head)->live[LIVE_RUN];
    uint64_t hash = 0;
    BITSET_EACH (v, live)
        hash = hash_mix(hash, rat_hash(machine_value(m, v)));
    budget_spend(&p->env->budget, 40);
    if (map_get(&k->seen, hash) != NONE)
        return;
    /* Once it is full, a new state takes a random place, ever more rarely. */
    uint32_t place =
        k->samples.size < MAX_SAMPLES ? k->samples.size : env_random(p->env, k->seen.size + 1);
    if (k->seen.size < 16 * MAX_SAMPLES)
        map_put(&k->seen, hash, 1);
    if (place >= MAX_SAMPLES)
        return;
    vec_fill(&k->samples, place + 1, 0);
    struct sample *s = &k->samples.data[place];
    rat_vec_clear(&s->values);
    s->has_wrapped = m->code.has_wrapped;
    BITSET_EACH (v, live)
        vec_push(&s->values, rat_copy(machine_value(m, v)));
}

void prover_load(code *c, const prover *p, uint32_t head, const struct sample *s)
{
    uint32_t at = 0;
    BITSET_EACH (v, &program_head(p->program, head)->live[LIVE_RUN])
        rat_set(&c->registers.data[v], &s->values.data[at++]);
}

static void add_form(farkas *f, const term_store *store, term polynomial, int sign)
{
    linear form = {0};
    term_collect(&form, store, RAT(sign), polynomial);
    linear_push(&form, &form.constant, TERM_TRUE);
    rat_clear(&form.constant);
    linear_normalise(&form);
    farkas_add(f, &form);
    linear_clear(&form);
}

/* Drops the inequalities that are sums of others and of equations. The last go first. */
static void drop_sums(prover *p, term_vec *facts)
{
    farkas f;
    farkas_init(&f, p->env);
    index_vec positions = {0};
    for (uint32_t i = facts->size; i--;) {
        if (!term_is(p->store, facts->data[i], KIND_GE) || term_is_negated(facts->data[i]))
            continue;
        add_form(&f, p->store, term_at(p->store, facts->data[i])->args[0], 1);
        vec_push(&positions, i);
    }
    VEC_EACH (fact, facts)
        for (int sign = -1;
             sign <= 1 && term_is(p->store, *fact, KIND_ZERO) && !term_is_negated(*fact); sign += 2)
            add_form(&f, p->store, term_at(p->store, *fact)->args[0], sign);
    add_form(&f, p->store, term_int(p->store, 1), 1);
    byte_vec redundant = {0};
    farkas_find_redundant(&redundant, &f);
    for (uint32_t i = 0; i < positions.size; i++)
        if (byte_vec_get(&redundant, i))
            facts->data[positions.data[i]] = TERM_TRUE;
    uint32_t kept = 0;
    VEC_EACH (fact, facts)
        if (*fact != TERM_TRUE)
            facts->data[kept++] = *fact;
    facts->size = kept;
    vec_clear(&redundant);
    vec_clear(&positions);
    farkas_clear(&f);
}

void prover_add_facts(prover *p, uint32_t head, const term_vec *facts)
{
    term_vec *own = &p->facts[head], before = {0};
    vec_append(&before, own->data, own->size);
    VEC_EACH (fact, facts) {
        term positive = term_make_positive(p->store, *fact);
        const term_node *node = term_at(p->store, positive);
        if (node->kind == KIND_GE &&
            index_vec_has(own, term_bound(p->store, node->args[0], true, RAT(0))))
            positive = term_eq_zero(p->store, node->args[0]);
        index_vec_include(own, positive);
    }
    if (index_vec_has(own, TERM_FALSE)) {
        own->size = 0;
        vec_push(own, TERM_FALSE);
    } else if (own->size > before.size) {
        drop_sums(p, own);
    }
    VEC_EACH (fact, own)
        p->facts_added += !index_vec_has(&before, *fact);
    vec_clear(&before);
}

void prover_list_types(term_vec *out, const prover *p, uint32_t head)
{
    VEC_EACH (var, &p->system.vars.data[head]) {
        const variable *v = &p->program->variables.data[map_get(&p->program->variable_of, *var)];
        if (!v->may_overflow || p->system.kind != SYSTEM_PLAIN)
            term_list_conjuncts(out, p->store, term_within(p->store, *var, &v->range));
    }
}

static void list_instances(term_vec *out, const prover *p, const call *c, const term_vec *facts)
{
    substitution u = system_bind(&p->system, c->head, &c->values);
    VEC_EACH (fact, facts)
        vec_push(out,
                 term_or2(p->store, term_not(c->flag), substitution_apply(&u, p->store, *fact)));
    map_clear(&u.image);
}

void prover_list_given(term_vec *out, const prover *p, const segment *s, const term_vec *given)
{
    vec_append(out, given[s->from].data, given[s->from].size);
    VEC_EACH (i, &s->calls)
        list_instances(out, p, &p->system.calls.data[*i], &given[p->system.calls.data[*i].head]);
}

void prover_list_context(term_vec *out, const prover *p, const segment *s)
{
    prover_list_given(out, p, s, p->facts);
    prover_list_types(out, p, s->from);
    vec_append(out, s->path.guard.data, s->path.guard.size);
}

static void drop_segments(prover *p, bool (*is_dead)(prover *p, segment *s))
{
    uint32_t kept = 0;
    VEC_EACH (s, &p->system.segments) {
        if (!is_dead(p, s)) {
            p->system.segments.data[kept++] = *s;
            continue;
        }
        path_clear(&s->path);
        vec_clear(&s->calls);
    }
    p->system.segments.size = kept;
}

static bool is_closed_target(prover *p, segment *s)
{
    if (prover_is_done_with(p, s))
        return true;
    if (s->to != NONE || s->tried_with == p->facts_added + p->oracle->effort)
        return false;
    term_vec context = {0};
    prover_list_context(&context, p, s);
    bool is_closed = oracle_decide(p->oracle, &context, 0) == ANSWER_UNSAT;
    s->tried_with = prover_is_out(p) ? 0 : p->facts_added + p->oracle->effort;
    vec_clear(&context);
    return is_closed;
}

bool prover_close_targets(prover *p)
{
    drop_segments(p, is_closed_target);
    VEC_EACH (s, &p->system.segments)
        if (s->to == NONE)
            return false;
    return true;
}

bool prover_note_open(prover *p, const bitset *open)
{
    bool is_news = false;
    VEC_EACH (s, &p->system.segments) {
        if (s->to != NONE || bitset_has(open, s->node) || prover_is_done_with(p, s))
            continue;
        bitset_add(&p->proved, s->node);
        is_news = true;
    }
    return is_news;
}

static bool resolve_or_refute(prover *p, segment *s)
{
    term_vec context = {0};
    prover_list_context(&context, p, s);
    bool is_dead = oracle_check(p->oracle, &context, 0, LINEARISED) == ANSWER_UNSAT;
    if (!is_dead)
        path_resolve(&s->path, &context, p->oracle);
    vec_clear(&context);
    return is_dead;
}

void prover_simplify(prover *p)
{
    uint64_t effort = p->oracle->effort;
    p->oracle->effort /= 4;
    drop_segments(p, resolve_or_refute);
    p->oracle->effort = effort;
}
