/* Guesses at the bodies of quantified invariants: what the text does or says about one element. */
#include "verify/sweeps.h"

enum { MAX_BODIES = 120, MAX_ASSERTED = 40, MAX_CONDITIONS = 4 };

static void add_body(body_vec *out, const sweeps *w, body made)
{
    made.formula = term_make_positive(w->store, made.formula);
    VEC_EACH (known, out)
        if (known->formula == made.formula && known->index == made.index)
            return;
    if (out->size < MAX_BODIES &&
        occurs_in(w->store, array_select(w->store, made.array, made.index), made.formula))
        vec_push(out, made);
}

static void add_round(body_lists *out, const sweeps *w, const segment *s, term array, term index,
                      term formula)
{
    add_body(
        &out->rounds, w,
        (body){.array = array, .index = index, .formula = formula, .is_asserted = s->to == NONE});
    formula = sweeps_generalise(w, s->from, index, formula);
    if (sweeps_can_say(w, s->from, formula) || (s->to != NONE && sweeps_can_say(w, s->to, formula)))
        add_body(&out->general, w, (body){.array = array, .index = w->index, .formula = formula});
}

static bool reads_flag(const sweeps *w, term test)
{
    term_vec reads = {0};
    list_applications(&reads, w->store, test, SYMBOL_SELECT);
    bool does = false;
    VEC_EACH (read, &reads) {
        const region *own =
            regions_find(w->prover->plan.regions, term_at(w->store, *read)->args[0]);
        does = does || (own && own->is_flag);
    }
    vec_clear(&reads);
    return does;
}

/* Whether a test says more than that a value is set, or is in the range of its type. */
static bool is_telling(const sweeps *w, term test)
{
    const term_node *node = term_at(w->store, test);
    if (reads_flag(w, test))
        return false;
    if (node->kind != KIND_GE)
        return true;
    term_sum sum = term_as_sum(w->store, node->args);
    const rat *bound = &sum.coefs[sum.size];
    if (rat_bits(bound) >= 31)
        return false;
    for (int64_t end = 128; sum.size == 1 && end <= 65536; end *= end == 256 ? 128 : 2)
        if (llabs(bound->num) == end || llabs(bound->num) == end - 1)
            return false;
    return true;
}

/* Whether another way round the loop, or past the check, has the opposite test. */
static bool is_choice(const sweeps *w, const segment *s, term test)
{
    VEC_EACH (other, &w->prover->system.segments)
        if (other->from == s->from && other->to == (s->to == NONE ? s->from : s->to) &&
            index_vec_has(&other->path.guard, term_not(test)))
            return true;
    return false;
}

static void add_assertion(body_lists *out, const sweeps *w, const segment *s)
{
    term_store *store = w->store;
    term_vec reads = list_reads(w->prover, s), about_arrays = {0}, choices = {0}, all = {0};
    bool has_telling = false;
    VEC_EACH (part, &s->path.guard)
        has_telling = has_telling || (is_telling(w, *part) && has_arrays(store, *part));
    VEC_EACH (part, &s->path.guard) {
        if (has_telling && !is_telling(w, *part) &&
            !(part == &vec_last(&s->path.guard) && reads_flag(w, *part)))
            continue;
        if (has_arrays(store, *part))
            vec_push(&about_arrays, *part);
        if (has_arrays(store, *part) || is_choice(w, s, *part))
            vec_push(&choices, *part);
        vec_push(&all, *part);
    }
    const term_vec *lists[] = {&about_arrays, &choices, &all};
    /* The other tests matter if they bound an index that is an input. */
    uint32_t count =
        s->from && w->counters.data[s->from].size &&
                sweeps_can_say(w, s->from, term_and(store, about_arrays.data, about_arrays.size))
            ? 2
            : 3;
    VEC_EACH (read, &reads)
        for (uint32_t i = 0; i < count; i++)
            add_round(out, w, s, term_at(store, *read)->args[0], term_at(store, *read)->args[1],
                      term_not(term_and(store, lists[i]->data, lists[i]->size)));
    vec_clear(&reads);
    vec_clear(&about_arrays);
    vec_clear(&choices);
    vec_clear(&all);
}

/* An input that is written to an element is known by that element from then on. */
static substitution name_inputs(const sweeps *w, const segment *s, const written_vec *writes)
{
    substitution u = {0};
    VEC_EACH (each, writes)
        if (term_is(w->store, each->element, KIND_VAR) &&
            !sweeps_can_say(w, s->from, each->element) && map_get(&u.image, each->element) == NONE)
            substitution_bind(&u, each->element, array_select(w->store, each->array, each->index));
    return u;
}

/* What a segment leaves true of an element that it writes, under the choices that it has made. */
static term after_write(term *choices, const sweeps *w, const segment *s, const written *own,
                        substitution *named)
{
    term_store *store = w->store;
    term element = array_select(store, own->array, own->index),
         known = term_equal(store, element, substitution_apply(named, store, own->element));
    *choices = TERM_TRUE;
    VEC_EACH (part, &s->path.guard) {
        term test = substitution_apply(named, store, *part);
        if (test != *part && is_telling(w, test) && sweeps_can_say(w, s->to, test))
            known = term_and2(store, known, test);
        else if (is_choice(w, s, *part) && sweeps_can_say(w, s->from, test))
            *choices = term_and2(store, *choices, test);
    }
    return known;
}

/* If a body says what an element is, that term; else NONE. */
static term defined_as(const sweeps *w, const body *b)
{
    term element = array_select(w->store, b->array, w->index);
    if (!term_is(w->store, b->formula, KIND_ZERO) || term_is_negated(b->formula))
        return NONE;
    term difference = term_at(w->store, b->formula)->args[0];
    for (int sign = -1; sign <= 1; sign += 2) {
        term value = term_add_scaled(w->store, element, RAT(sign), difference);
        if (!occurs_in(w->store, b->array, value))
            return value;
    }
    return NONE;
}

/* What is written, with each element that it reads replaced by the latest guess at its value. */
static term by_earlier_bodies(const body_vec *earlier, uint32_t count, const sweeps *w, term t)
{
    term_vec reads = {0};
    substitution u = {0};
    list_applications(&reads, w->store, t, SYMBOL_SELECT);
    VEC_EACH (read, &reads) {
        const term *args = term_at(w->store, *read)->args;
        term value = NONE;
        for (uint32_t i = count; value == NONE && i--;)
            value = earlier->data[i].array == args[0] ? defined_as(w, &earlier->data[i]) : NONE;
        if (value != NONE)
            substitution_bind(&u, *read, term_substitute(w->store, value, &w->index, &args[1], 1));
    }
    t = substitution_apply(&u, w->store, t);
    vec_clear(&reads);
    map_clear(&u.image);
    return t;
}

/* Each way round a loop may write another value, and one of them is there afterwards. */
typedef VEC(struct alternatives {
    term array, index, any;
    const segment *segment;
}) alternatives_vec;

static void add_alternative(alternatives_vec *all, term_store *store, const segment *s,
                            const written *own, term known)
{
    VEC_EACH (each, all) {
        if (each->array == own->array && each->index == own->index &&
            each->segment->from == s->from) {
            each->any = term_or2(store, each->any, known);
            return;
        }
    }
    vec_push(all, (struct alternatives){
                      .array = own->array, .index = own->index, .any = known, .segment = s});
}

static void add_writes(body_lists *out, alternatives_vec *all, const sweeps *w, const segment *s,
                       uint32_t earlier)
{
    term_store *store = w->store;
    written_vec writes = list_writes(w->prover, s);
    substitution named = name_inputs(w, s, &writes);
    VEC_EACH (own, &writes) {
        term choices = TERM_TRUE, known = after_write(&choices, w, s, own, &named),
             element = array_select(store, own->array, own->index);
        term_vec parts = {0};
        term_list_conjuncts(&parts, store, known);
        VEC_EACH (part, &parts)
            add_round(out, w, s, own->array, own->index, *part);
        add_round(out, w, s, own->array, own->index, term_or2(store, term_not(choices), known));
        add_round(out, w, s, own->array, own->index,
                  term_or2(store, term_not(choices),
                           term_equal(store, element,
                                      by_earlier_bodies(&out->general, earlier, w, own->element))));
        add_alternative(all, store, s, own, known);
        vec_clear(&parts);
    }
    map_clear(&named.image);
    vec_clear(&writes);
}

/* A test that lets a loop go on held for all that it has passed. */
static void add_tests(body_lists *out, const sweeps *w, const segment *s)
{
    term_vec reads = {0};
    VEC_EACH (part, &s->path.guard) {
        reads.size = 0;
        if (is_telling(w, *part))
            list_applications(&reads, w->store, *part, SYMBOL_SELECT);
        for (uint32_t i = 0; i < MIN(reads.size, MAX_CONDITIONS); i++)
            add_round(out, w, s, term_at(w->store, reads.data[i])->args[0],
                      term_at(w->store, reads.data[i])->args[1], *part);
    }
    vec_clear(&reads);
}

/* An array may keep the value that it is filled with. What a loop adds up may have a sign. */
static void add_values(body_lists *out, const sweeps *w, const segment *s)
{
    term_store *store = w->store;
    const transition_system *system = &w->prover->system;
    const term_vec *vars = &system->vars.data[s->to];
    term_vec reads = {0};
    for (uint32_t i = 0; i < s->path.values.size; i++) {
        term value = s->path.values.data[i];
        if (i >= vars->size && is_application(store, value, SYMBOL_FILLED)) {
            term array = system->arrays.data[s->to].data[i - vars->size];
            add_body(&out->general, w,
                     (body){.array = array,
                            .index = w->index,
                            .formula = term_equal(store, array_select(store, array, w->index),
                                                  term_at(store, value)->args[0])});
        }
        if (i >= vars->size || s->from != s->to || !occurs_in(store, vars->data[i], value))
            continue;
        term change = term_sub(store, value, vars->data[i]);
        reads.size = 0;
        list_applications(&reads, store, change, SYMBOL_SELECT);
        if (!reads.size || occurs_in(store, vars->data[i], change))
            continue;
        const term *args = term_at(store, reads.data[0])->args;
        for (int sign = -1; sign <= 1; sign += 2)
            add_round(out, w, s, args[0], args[1],
                      term_ge_zero(store, term_scale(store, RAT(sign), change)));
    }
    vec_clear(&reads);
}

void guess_assertions(body_lists *out, const sweeps *w)
{
    VEC_EACH (s, &w->prover->system.segments)
        if (s->to == NONE)
            add_assertion(out, w, s);
    out->general.size = MIN(out->general.size, MAX_ASSERTED);
    out->rounds.size = MIN(out->rounds.size, MAX_ASSERTED);
}

void guess_bodies(body_lists *out, const sweeps *w)
{
    const transition_system *system = &w->prover->system;
    alternatives_vec all = {0};
    for (uint32_t head = 1; head < w->prover->heads.size; head++) {
        uint32_t earlier = out->general.size;
        VEC_EACH (s, &system->segments)
            if (s->from == head && s->to != NONE)
                add_writes(out, &all, w, s, earlier);
    }
    VEC_EACH (each, &all)
        add_round(out, w, each->segment, each->array, each->index, each->any);
    VEC_EACH (s, &system->segments)
        if (s->to != NONE && s->from >= s->to)
            add_tests(out, w, s);
    VEC_EACH (s, &system->segments)
        if (s->to != NONE)
            add_values(out, w, s);
    vec_clear(&all);
}
