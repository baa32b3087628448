/* Symbolic execution, a step at a time: bounded model checking, and k-induction.
 *
 * Paths stay apart while they are few. Then those with the same constants merge, which keeps
 * counters and powers concrete, and so keeps products with them linear. */
#include "verify/prover.h"

#include "term/build.h"

enum { FEW_STATES = 24, MANY_STATES = 300, MAX_INDUCTION = 12 };

typedef struct state {
    uint32_t head;
    path path;
} state;

typedef VEC(state) state_vec;

struct unroller {
    prover *prover;
    bool is_induction;
    state_vec frontier, next;
    uint32_t position; /* in the frontier */
    uint64_t depth;
    map locals;   /* by depth and variable */
    bool is_open; /* a target may be reached: at any depth, or in an induction, at this one */
    VEC(obligation) obligations;
};

static void states_clear(state_vec *states)
{
    VEC_EACH (s, states)
        path_clear(&s->path);
    vec_clear(states);
}

unroller *unroller_new(prover *p, bool induction)
{
    unroller *u = NEW(unroller, 1);
    *u = (unroller){.prover = p, .is_induction = induction};
    term selector = term_new_var(p->store, SORT_INT, NULL);
    for (uint32_t head = induction; head < (induction ? p->heads.size : 1); head++) {
        state s = {head, path_copy(&(path){.values = p->system.vars.data[head]})};
        vec_append(&s.path.values, p->system.arrays.data[head].data,
                   p->system.arrays.data[head].size);
        if (induction && p->heads.size > 2)
            vec_push(&s.path.guard, term_equal(p->store, selector, term_int(p->store, head)));
        prover_list_types(&s.path.guard, p, head);
        vec_push(&u->frontier, s);
    }
    return u;
}

void unroller_free(unroller *u)
{
    if (!u)
        return;
    states_clear(&u->frontier);
    states_clear(&u->next);
    map_clear(&u->locals);
    VEC_EACH (o, &u->obligations)
        vec_clear(&o->formulas);
    vec_clear(&u->obligations);
    memory_free(u);
}

static void oblige(unroller *u, const segment *s, const term_vec *formulas)
{
    const prover *p = u->prover;
    obligation o = {.purpose = s->to == NONE ? "this is not reached at one depth"
                                             : "this step is not taken at one depth",
                    .from = p->program->heads.data[s->from],
                    .to = s->node};
    if (!p->verdict->wants_obligations)
        return;
    vec_append(&o.formulas, formulas->data, formulas->size);
    vec_push(&u->obligations, o);
}

static void give_input(void *self, const machine *m, rat *out, const edge *e)
{
    const unroller *u = self;
    term local = map_get(&u->locals, pair_key((uint32_t)m->steps - 1, e->local));
    rat_set(out, local == NONE ? RAT(0) : oracle_value(u->prover->oracle, local));
}

/* Returns true if the target is reached, and was the last. */
static bool check_target(unroller *u, const segment *s, const term_vec *guard)
{
    prover *p = u->prover;
    if (prover_is_done_with(p, s))
        return false;
    answer result =
        u->is_induction && u->is_open ? ANSWER_UNKNOWN : oracle_decide(p->oracle, guard, 0);
    /* With no products, more effort is sure to settle it, as it does with long sums of bits. */
    if (result == ANSWER_UNKNOWN && !u->is_open && !u->is_induction && !p->oracle->has_products) {
        uint64_t effort = p->oracle->effort;
        p->oracle->effort = UINT64_MAX;
        result = oracle_check(p->oracle, guard, 0, PRECISE);
        p->oracle->effort = effort;
    }
    if (result == ANSWER_UNSAT) {
        oblige(u, s, guard);
        return false;
    }
    bool is_last = false;
    if (result == ANSWER_SAT && !u->is_induction && !p->plan.is_for_termination) {
        p->needs_exact_system = true;
        is_last = prover_confirm_error(p, "bounded model checking", give_input, u, u->depth + 1);
    }
    u->is_open = u->is_open || !(prover_is_out(p) || bitset_has(&p->failed, s->node));
    return is_last;
}

static substitution bind_step(unroller *u, const state *from, const segment *s)
{
    const prover *p = u->prover;
    substitution bound = system_bind(&p->system, from->head, &from->path.values);
    term_vec vars = {0};
    list_variables(&vars, p->store, s->path.guard.data, s->path.guard.size);
    list_variables(&vars, p->store, s->path.values.data, s->path.values.size);
    VEC_EACH (var, &vars) {
        uint64_t key = pair_key((uint32_t)u->depth, *var);
        if (map_get(&bound.image, *var) != NONE)
            continue;
        if (map_get(&u->locals, key) == NONE)
            map_put(&u->locals, key, term_new_var(p->store, term_at(p->store, *var)->sort, NULL));
        substitution_bind(&bound, *var, map_get(&u->locals, key));
    }
    vec_clear(&vars);
    return bound;
}

static bool have_same(const term_vec *a, const term_vec *b)
{
    return a->size == b->size && (!a->size || !memcmp(a->data, b->data, a->size * sizeof(term)));
}

/* Returns true if the last error is found. */
static bool take_step(unroller *u, const state *from, const segment *s)
{
    prover *p = u->prover;
    substitution bound = bind_step(u, from, s);
    state to = {s->to, path_copy(&(path){.guard = from->path.guard})};
    bool possible = true, found = false;
    /* Segments were simplified under the facts, which a run from the start satisfies anyway. */
    for (uint32_t i = 0; u->is_induction && possible && i < p->facts[from->head].size; i++)
        possible = is_application(p->store, p->facts[from->head].data[i], SYMBOL_FORALL) ||
                   path_assume(&to.path, p->store,
                               substitution_apply(&bound, p->store, p->facts[from->head].data[i]));
    VEC_EACH (part, &s->path.guard)
        possible = possible &&
                   path_assume(&to.path, p->store, substitution_apply(&bound, p->store, *part));
    for (uint32_t i = 0; possible && i < s->path.values.size; i++)
        vec_push(&to.path.values, substitution_apply(&bound, p->store, s->path.values.data[i]));
    budget_spend(&p->env->budget, 200 + 30 * (uint64_t)bound.image.size + to.path.guard.size +
                                      term_store_take_work(p->store));
    /* A step that changes nothing leads to no new state, though the run goes on. */
    possible = possible && (p->plan.is_for_termination || s->to != from->head ||
                            !have_same(&to.path.values, &from->path.values));
    if (possible && s->to == NONE) {
        found = check_target(u, s, &to.path.guard);
    } else if (possible && to.path.guard.size > from->path.guard.size &&
               oracle_check(p->oracle, &to.path.guard, 0, LINEARISED) == ANSWER_UNSAT) {
        oblige(u, s, &to.path.guard);
    } else if (possible) {
        if (to.path.guard.size <= 2 * FEW_STATES)
            path_resolve(&to.path, &(term_vec){0}, p->oracle);
        vec_push(&u->next, to);
        to.path = (path){0};
    }
    path_clear(&to.path);
    map_clear(&bound.image);
    return found;
}

static uint64_t constants_hash(const term_store *store, const state *s)
{
    uint64_t hash = s->head;
    VEC_EACH (value, &s->path.values)
        hash = hash_mix(hash, term_constant(store, *value) ? *value : 0);
    return hash;
}

static void merge_states(unroller *u, bool by_constants)
{
    term_store *store = u->prover->store;
    map first = {0};
    uint32_t kept = 0;
    VEC_EACH (s, &u->next) {
        uint64_t key = by_constants ? constants_hash(store, s) : s->head;
        uint32_t partner = map_get(&first, key);
        if (partner != NONE && u->next.data[partner].head == s->head) {
            path_merge(&u->next.data[partner].path, &s->path, store);
            continue;
        }
        map_put(&first, key, kept);
        u->next.data[kept++] = *s;
    }
    u->next.size = kept;
    map_clear(&first);
}

/* Finishes the present depth. UNSAT if the last error is found, UNKNOWN if the turn runs out. */
static answer advance(unroller *u)
{
    prover *p = u->prover;
    for (; u->position < u->frontier.size; u->position++) {
        uint32_t before = u->next.size;
        VEC_EACH (s, &p->system.segments)
            if (s->from == u->frontier.data[u->position].head &&
                take_step(u, &u->frontier.data[u->position], s))
                return ANSWER_UNSAT;
        if (!prover_is_out(p))
            continue;
        while (u->next.size > before)
            path_clear(&vec_pop(&u->next).path);
        return ANSWER_UNKNOWN;
    }
    if (u->next.size > FEW_STATES)
        merge_states(u, true);
    if (u->next.size > (u->is_induction ? FEW_STATES : MANY_STATES))
        merge_states(u, false);
    states_clear(&u->frontier);
    SWAP(u->frontier, u->next);
    u->position = 0;
    u->depth++;
    return ANSWER_SAT;
}

static void conclude(unroller *u, const char *method, uint64_t steps)
{
    verdict *v = u->prover->verdict;
    v->answer = ANSWER_SAT;
    v->method = method;
    v->steps = steps;
    VEC_EACH (o, &u->obligations)
        verdict_oblige(v, o->purpose, o->from, o->to, &o->formulas);
}

bool try_unrolling(unroller *u)
{
    answer result = ANSWER_SAT;
    while (result == ANSWER_SAT && u->frontier.size)
        result = advance(u);
    if (result == ANSWER_SAT && !u->is_open)
        conclude(u, "unrolling", u->depth);
    return result == ANSWER_UNSAT || u->prover->verdict->answer != ANSWER_UNKNOWN;
}

bool try_induction(unroller *base, unroller *step_case)
{
    while (step_case->depth <= MAX_INDUCTION && !base->is_open) {
        /* The first step of a run from the start only leads to a head. */
        answer result = ANSWER_SAT;
        while (result == ANSWER_SAT && base->depth <= step_case->depth)
            result = advance(base);
        if (result != ANSWER_SAT || base->is_open || advance(step_case) != ANSWER_SAT)
            return result == ANSWER_UNSAT;
        if (!step_case->is_open) {
            conclude(base, "k-induction", step_case->depth - 1);
            conclude(step_case, "k-induction", step_case->depth - 1);
            return true;
        }
        step_case->is_open = false;
    }
    return false;
}
