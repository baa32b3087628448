#include "verify/sweeps.h"

#include "verify/indices.h"

written_vec list_writes(const prover *p, const segment *s)
{
    written_vec found = {0};
    term_vec writes = {0};
    for (uint32_t i = 0; s->to != NONE && i < p->system.arrays.data[s->to].size; i++) {
        writes.size = 0;
        term_vec pending = {0};
        vec_push(&pending, s->path.values.data[p->system.vars.data[s->to].size + i]);
        while (pending.size) {
            term array = vec_pop(&pending);
            const term *args = term_at(p->store, array)->args;
            if (term_is(p->store, array, KIND_VAR) || index_vec_has(&writes, array))
                continue;
            vec_push(&writes, array);
            if (term_is(p->store, array, KIND_ITE))
                vec_append(&pending, args + 1, 2);
            else if (!is_application(p->store, array, SYMBOL_FILLED))
                vec_push(&pending, args[0]);
            if (is_application(p->store, array, SYMBOL_WRITE))
                vec_push(&found, (written){.array = p->system.arrays.data[s->to].data[i],
                                           .index = args[1],
                                           .element = args[2]});
        }
        vec_clear(&pending);
    }
    vec_clear(&writes);
    return found;
}

term_vec list_reads(const prover *p, const segment *s)
{
    term_vec reads = {0};
    VEC_EACH (part, &s->path.guard)
        list_applications(&reads, p->store, *part, SYMBOL_SELECT);
    VEC_EACH (value, &s->path.values)
        list_applications(&reads, p->store, *value, SYMBOL_SELECT);
    return reads;
}

bool sweeps_can_say(const sweeps *w, uint32_t head, term t)
{
    term_vec vars = {0};
    list_variables(&vars, w->store, &t, 1);
    const transition_system *system = &w->prover->system;
    bool can = true;
    VEC_EACH (var, &vars)
        can = can && (*var == w->index || *var == w->inner_index ||
                      index_vec_has(&system->vars.data[head], *var) ||
                      index_vec_has(&system->arrays.data[head], *var));
    vec_clear(&vars);
    return can;
}

term sweeps_after(const sweeps *w, const segment *s, term t)
{
    const term_vec *vars = &w->prover->system.vars.data[s->to];
    substitution u = {0};
    for (uint32_t i = 0; i < vars->size; i++) {
        term value = s->path.values.data[i];
        if (term_is(w->store, value, KIND_VAR) && !index_vec_has(vars, value) &&
            map_get(&u.image, value) == NONE)
            substitution_bind(&u, value, vars->data[i]);
    }
    t = substitution_apply(&u, w->store, t);
    map_clear(&u.image);
    return t;
}

/* What a word is if it does not wrap. */
static term unwrapped(const term_store *s, term t)
{
    return term_is(s, t, KIND_MOD) && is_word_modulus(s, term_at(s, t)->args[1])
               ? term_at(s, t)->args[0]
               : t;
}

static void find_counters(sweeps *w, uint32_t head)
{
    const transition_system *system = &w->prover->system;
    for (uint32_t i = 0; i < system->vars.data[head].size; i++) {
        term var = system->vars.data[head].data[i];
        counter c = {.var = var, .step = NONE, .first = var};
        VEC_EACH (s, &system->segments) {
            if (s->to != head)
                continue;
            term value = s->path.values.data[i],
                 step = term_sub(w->store, unwrapped(w->store, value), var);
            if (s->from >= head && term_constant(w->store, step) && step != term_int(w->store, 0))
                c.step = step;
            value = s->from < head ? sweeps_after(w, s, value) : value;
            if (s->from < head && sweeps_can_say(w, head, value) &&
                !occurs_in(w->store, var, value))
                c.first = value;
        }
        if (c.step != NONE)
            vec_push(&w->counters.data[head], c);
    }
}

/* A term after some rounds, counted from the first, or from now. */
static term after_rounds(const sweeps *w, uint32_t head, term t, term rounds, bool from_first)
{
    substitution u = {0};
    VEC_EACH (c, &w->counters.data[head])
        substitution_bind(&u, c->var,
                          term_add(w->store, from_first ? c->first : c->var,
                                   term_mul(w->store, c->step, rounds)));
    t = substitution_apply(&u, w->store, t);
    map_clear(&u.image);
    return t;
}

term sweeps_at_first(const sweeps *w, uint32_t head, term t)
{
    return after_rounds(w, head, t, term_int(w->store, 0), true);
}

/* NONE unless it is a constant other than 0. */
static term step_of(const sweeps *w, uint32_t head, term t)
{
    term step = term_sub(w->store, after_rounds(w, head, t, term_int(w->store, 1), false), t);
    return term_constant(w->store, step) && step != term_int(w->store, 0) ? step : NONE;
}

/* The innermost loop around a head with which an index moves, or else that head. */
static uint32_t loop_moving(const sweeps *w, uint32_t head, term index)
{
    for (uint32_t loop = head; loop; loop--)
        if (sweeps_is_within(w, head, loop) && step_of(w, loop, index) != NONE)
            return loop;
    return head;
}

/* A segment that goes on with a loop, or NULL. */
static const segment *staying_in(const sweeps *w, uint32_t head)
{
    VEC_EACH (s, &w->prover->system.segments)
        if (s->from == head && s->to != NONE && sweeps_is_within(w, s->to, head))
            return s;
    return NULL;
}

static bool ends_loop(const sweeps *w, const segment *s, term test)
{
    VEC_EACH (other, &w->prover->system.segments)
        if (other->from == s->from && index_vec_has(&other->path.guard, term_not(test)))
            return true;
    return false;
}

/* How many more rounds the first test of a segment lets pass, or NONE. A strict one has a segment
 * for its failure, which a last loop may lack. */
static term rounds_left(const sweeps *w, const segment *s, bool is_strict)
{
    term_store *store = w->store;
    VEC_EACH (part, &s->path.guard) {
        term test = term_make_positive(store, *part);
        const term_node *node = term_at(store, test);
        term step = kind_is_comparison(node->kind) && !has_arrays(store, test)
                        ? step_of(w, s->from, node->args[0])
                        : NONE;
        if (step == NONE || !sweeps_can_say(w, s->from, test) ||
            (is_strict && !ends_loop(w, s, *part)))
            continue;
        if (node->kind == KIND_ZERO && term_is_negated(test))
            return term_div(store, node->args[0], term_neg(store, step));
        if (node->kind == KIND_GE && rat_sign(term_constant(store, step)) < 0)
            return term_add(store, term_div(store, node->args[0], term_neg(store, step)),
                            term_int(store, 1));
    }
    return NONE;
}

static void add_sweep(sweeps *w, sweep made)
{
    VEC_EACH (known, &w->all) {
        if (known->head == made.head && known->array == made.array && known->edge == made.edge &&
            known->end == made.end) {
            known->is_written = known->is_written || made.is_written;
            return;
        }
    }
    vec_push(&w->all, made);
}

/* Returns false unless the index moves by a constant with each round of the segment's loop. */
static bool find_sweep(sweep *out, const sweeps *w, const segment *s, term index)
{
    term_store *store = w->store;
    sweep made = {.head = s->from, .index = index, .step = step_of(w, s->from, index)};
    if (made.step == NONE || !sweeps_can_say(w, s->from, index))
        return false;
    made.edge =
        term_add(store, index, term_int(store, rat_sign(term_constant(store, made.step)) < 0));
    made.start = sweeps_at_first(w, s->from, made.edge);
    /* The rounds are counted from the first, so that the end does not seem to move. */
    term left = rounds_left(w, s, true);
    left = left == NONE ? rounds_left(w, s, false) : left;
    made.end = left == NONE
                   ? NONE
                   : term_add(store, made.start,
                              term_mul(store, made.step, sweeps_at_first(w, s->from, left)));
    *out = made;
    return true;
}

static void note_access(sweeps *w, const segment *s, term array, term index, bool is_written)
{
    uint32_t head = loop_moving(w, s->from, index);
    s = head == s->from ? s : staying_in(w, head);
    sweep made;
    if (!s || !find_sweep(&made, w, s, index) || !sweeps_can_say(w, s->from, array))
        return;
    made.array = array;
    made.is_written = is_written;
    add_sweep(w, made);
}

/* The sweep of a counter of a loop that is in an index, goes by 1, and has a known end. */
static bool find_counter_in(sweep *out, const sweeps *w, uint32_t head, term index)
{
    const segment *s = staying_in(w, head);
    VEC_EACH (c, &w->counters.data[head])
        if (s && occurs_in(w->store, c->var, index) &&
            rat_is_unit(term_constant(w->store, c->step)) && find_sweep(out, w, s, c->var) &&
            out->end != NONE)
            return true;
    return false;
}

static void note_nest(sweeps *w, const segment *s, term array, term index, bool is_written)
{
    nest made = {.array = array, .is_written = is_written};
    uint32_t missing = 2;
    for (uint32_t head = s->from; head && missing; head--)
        missing -= sweeps_is_within(w, s->from, head) &&
                   find_counter_in(&made.loops[missing - 1], w, head, index);
    if (missing || made.loops[0].index == made.loops[1].index)
        return;
    term vars[] = {w->index, w->inner_index};
    made.index = term_substitute(w->store, index,
                                 (term[]){made.loops[0].index, made.loops[1].index}, vars, 2);
    VEC_EACH (known, &w->nests) {
        if (known->array == array && known->index == made.index &&
            known->loops[1].head == made.loops[1].head) {
            known->is_written = known->is_written || is_written;
            return;
        }
    }
    if (index_width(w->store, made.index, vars) != NONE)
        vec_push(&w->nests, made);
}

/* The start of an inner loop's sweep may move on with an outer loop. */
static void lift_sweeps(sweeps *w, const segment *s)
{
    substitution u = system_bind(&w->prover->system, s->to, &s->path.values);
    for (uint32_t i = 0, count = w->all.size; i < count; i++) {
        const sweep inner = w->all.data[i];
        if (inner.head == s->to)
            note_access(w, s, inner.array, substitution_apply(&u, w->store, inner.index),
                        inner.is_written);
    }
    map_clear(&u.image);
}

/* The heads of a loop are taken to be numbered in a row. */
static void find_loops(sweeps *w)
{
    vec_fill(&w->last, w->prover->heads.size, 0);
    for (uint32_t head = w->last.size; --head;) {
        w->last.data[head] = head;
        VEC_EACH (s, &w->prover->system.segments)
            if (s->to == head && s->from > head)
                w->last.data[head] = MAX(w->last.data[head], w->last.data[s->from]);
    }
}

void sweeps_init(sweeps *w, prover *p)
{
    *w = (sweeps){.prover = p,
                  .store = p->store,
                  .index = p->plan.regions->index,
                  .inner_index = p->plan.regions->inner_index};
    vec_fill(&w->counters, p->heads.size, 0);
    for (uint32_t head = 1; head < p->heads.size; head++)
        find_counters(w, head);
    find_loops(w);
    VEC_EACH (s, &p->system.segments) {
        written_vec writes = list_writes(p, s);
        term_vec reads = list_reads(p, s);
        VEC_EACH (each, &writes) {
            note_access(w, s, each->array, each->index, true);
            note_nest(w, s, each->array, each->index, true);
        }
        VEC_EACH (read, &reads) {
            const term *args = term_at(p->store, *read)->args;
            note_access(w, s, args[0], args[1], false);
            note_nest(w, s, args[0], args[1], false);
        }
        vec_clear(&writes);
        vec_clear(&reads);
    }
    for (uint32_t i = p->system.segments.size; i--;) {
        const segment *s = &p->system.segments.data[i];
        if (s->to != NONE && s->from && s->from < s->to)
            lift_sweeps(w, s);
    }
}

void sweeps_clear(sweeps *w)
{
    VEC_EACH (list, &w->counters)
        vec_clear(list);
    vec_clear(&w->counters);
    vec_clear(&w->last);
    vec_clear(&w->all);
    vec_clear(&w->nests);
}

static bool is_counter(const sweeps *w, term var)
{
    VEC_EACH (list, &w->counters)
        VEC_EACH (c, list)
            if (c->var == var)
                return true;
    return false;
}

/* Binds the counters of outer loops in an index to the digits that they are of the variable. */
static void bind_digits(substitution *u, const sweeps *w, term start)
{
    term_sum sum = term_as_sum(w->store, &start);
    term rest = w->index;
    for (const rat *above = NULL;;) {
        uint32_t best = NONE;
        for (uint32_t i = 0; i < sum.size; i++)
            if (is_counter(w, sum.monomials[i]) && rat_cmp(&sum.coefs[i], RAT(1)) > 0 &&
                (!above || rat_cmp(&sum.coefs[i], above) < 0) &&
                (best == NONE || rat_cmp(&sum.coefs[i], &sum.coefs[best]) > 0))
                best = i;
        if (best == NONE)
            return;
        above = &sum.coefs[best];
        substitution_bind(u, sum.monomials[best],
                          term_div(w->store, rest, term_number(w->store, above)));
        rest = term_mod(w->store, rest, term_number(w->store, above));
    }
}

/* For an index that is an input, or its negation, plus something. */
static term generalise_input(const sweeps *w, uint32_t head, term index, term formula)
{
    term_sum sum = term_as_sum(w->store, &index);
    for (uint32_t i = 0; i < sum.size; i++) {
        term var = sum.monomials[i];
        if (!term_is(w->store, var, KIND_VAR) || !rat_is_unit(&sum.coefs[i]) ||
            (sweeps_can_say(w, head, var) && sum.size > 1))
            continue;
        term value =
            term_add_scaled(w->store, var, &sum.coefs[i], term_sub(w->store, w->index, index));
        return term_substitute(w->store, formula, &var, &value, 1);
    }
    return formula;
}

term sweeps_generalise(const sweeps *w, uint32_t head, term index, term formula)
{
    term_store *s = w->store;
    head = loop_moving(w, head, index);
    term step = step_of(w, head, index);
    if (step == NONE)
        return generalise_input(w, head, index, formula);
    term start = sweeps_at_first(w, head, index), distance = term_sub(s, w->index, start),
         rounds = term_div(s, distance, step);
    substitution u = {0}, outer = {0};
    VEC_EACH (c, &w->counters.data[head])
        if (c->var != index)
            substitution_bind(&u, c->var, term_add(s, c->first, term_mul(s, c->step, rounds)));
    substitution_bind(&u, index, w->index);
    bind_digits(&outer, w, start);
    formula = term_or2(s, term_not(term_eq_zero(s, term_mod(s, distance, step))),
                       substitution_apply(&u, s, formula));
    formula = substitution_apply(&outer, s, formula);
    map_clear(&u.image);
    map_clear(&outer.image);
    return formula;
}
