/* Guesses about what loops add up: mostly that a variable is the sum of a range of an array, plus
 * what it was before. */
#include "verify/sweeps.h"

enum { MAX_FORMS = 4 };

/* By variable of the program, the terms that it may be equal to between loops. */
typedef VEC(term_vec) forms;

static term_vec *forms_of(forms *all, const sweeps *w, term var)
{
    return &all->data[map_get(&w->prover->program->variable_of, var)];
}

static void add_form(term_vec *list, term form)
{
    if (list->size == MAX_FORMS && !index_vec_has(list, form))
        memmove(list->data, list->data + 1, --list->size * sizeof form);
    index_vec_include(list, form);
}

static term passed_sum(const sweeps *w, const sweep *over, term reached)
{
    span passed = sweep_span(w->store, over, over->start, reached);
    return array_sum(w->store, over->array, passed.low, passed.high);
}

/* What a loop has added so far, or in all, if it adds `change` in each round. NONE unless that is
 * made of elements that it sweeps over one by one. */
static term total_change(const sweeps *w, uint32_t head, term change, bool in_all)
{
    term_sum sum = term_as_sum(w->store, &change);
    term total = sum.size && rat_is_zero(&sum.coefs[sum.size]) ? term_int(w->store, 0) : NONE;
    for (uint32_t i = 0; total != NONE && i < sum.size; i++) {
        term part = NONE;
        VEC_EACH (each, &w->all)
            if (each->head == head && rat_is_unit(term_constant(w->store, each->step)) &&
                (!in_all || each->end != NONE) &&
                array_select(w->store, each->array, each->index) == sum.monomials[i] &&
                part == NONE)
                part = passed_sum(w, each, in_all ? each->end : each->edge);
        total = part == NONE ? NONE : term_add_scaled(w->store, total, &sum.coefs[i], part);
    }
    return total;
}

/* A variable may get its value from another that has forms, or start at a constant. */
static void enter(forms *all, const sweeps *w, const segment *s)
{
    const term_vec *vars = &w->prover->system.vars.data[s->to];
    for (uint32_t i = 0; i < vars->size; i++) {
        term value = s->path.values.data[i];
        if (term_constant(w->store, value))
            add_form(forms_of(all, w, vars->data[i]), value);
        VEC_EACH (other, &w->prover->system.vars.data[s->from]) {
            const term_vec *known = forms_of(all, w, *other);
            if (*other != vars->data[i] && known->size && occurs_in(w->store, *other, value) &&
                has_arrays(w->store, vec_last(known)))
                add_form(forms_of(all, w, vars->data[i]),
                         term_substitute(w->store, value, other, &vec_last(known), 1));
        }
    }
}

static void offer(term_vec *guesses, const sweeps *w, uint32_t head, term var, term value)
{
    if (has_arrays(w->store, value) && sweeps_can_say(w, head, value))
        index_vec_include(&guesses[head], term_equal(w->store, var, value));
}

static void go_round(term_vec *guesses, forms *all, const sweeps *w, uint32_t head,
                     uint32_t position)
{
    term var = w->prover->system.vars.data[head].data[position];
    term_vec *known = forms_of(all, w, var);
    VEC_EACH (s, &w->prover->system.segments) {
        term change = s->from == head && s->to == head
                          ? term_sub(w->store, s->path.values.data[position], var)
                          : NONE,
             so_far = change == NONE ? NONE : total_change(w, head, change, false);
        if (so_far == NONE)
            continue;
        term in_all = total_change(w, head, change, true);
        VEC_EACH (form, known) {
            offer(guesses, w, head, var, term_add(w->store, *form, so_far));
            *form = in_all == NONE ? *form : term_add(w->store, *form, in_all);
        }
        return;
    }
    VEC_EACH (form, known)
        offer(guesses, w, head, var, *form);
}

/* What is asserted after a loop may hold all along, with its counter in the place of its bound. */
static void guess_partial(term_vec *guesses, const sweeps *w, const segment *s)
{
    term_store *store = w->store;
    VEC_EACH (each, &w->all) {
        if (each->head != s->from || each->end == NONE || !term_is(store, each->end, KIND_VAR))
            continue;
        VEC_EACH (part, &s->path.guard) {
            term so_far = term_substitute(store, term_not(*part), &each->end, &each->edge, 1);
            if (so_far != term_not(*part) && term_positive(so_far) != TERM_TRUE &&
                sweeps_can_say(w, s->from, so_far))
                index_vec_include(
                    &guesses[s->from],
                    term_or2(store, term_equal(store, each->edge, each->start), so_far));
        }
    }
}

void guess_sums(term_vec *guesses, const sweeps *w)
{
    const prover *p = w->prover;
    forms all = {0};
    vec_fill(&all, p->program->variables.size + 1, 0);
    for (uint32_t head = 1; head < p->heads.size; head++) {
        VEC_EACH (s, &p->system.segments)
            if (s->to == head && s->from < head)
                enter(&all, w, s);
        for (uint32_t i = 0; i < p->system.vars.data[head].size; i++)
            go_round(guesses, &all, w, head, i);
    }
    VEC_EACH (s, &p->system.segments)
        if (s->to == NONE)
            guess_partial(guesses, w, s);
    VEC_EACH (list, &all)
        vec_clear(list);
    vec_clear(&all);
}
