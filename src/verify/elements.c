/* Guesses about single elements. */
#include "verify/sweeps.h"

/* Whether the loop at a head has still to write the element that a formula is about. */
static term will_be_written(const sweeps *w, uint32_t head, const body *about)
{
    term will = TERM_FALSE;
    VEC_EACH (n, &w->nests)
        if (n->is_written)
            will = term_or2(w->store, will, nest_will_access(w, n, head, about));
    for (uint32_t i = 0; !w->nests.size && i < w->all.size; i++) {
        const sweep *each = &w->all.data[i];
        if (each->head == head && each->array == about->array && each->is_written &&
            each->end != NONE)
            will = term_or2(w->store, will,
                            span_has(w->store, sweep_span(w->store, each, each->edge, each->end),
                                     about->index));
    }
    return will;
}

/* An element is as it was until its round comes, and from then on as is asserted. */
static void offer_timed(term_vec *guesses, const sweeps *w, const body *about, bool is_asserted)
{
    for (uint32_t head = 1; head < w->prover->heads.size; head++) {
        term will = will_be_written(w, head, about),
             guess = term_or2(w->store, is_asserted ? will : term_not(will), about->formula);
        if (will != TERM_FALSE && sweeps_can_say(w, head, guess))
            index_vec_include(&guesses[head], guess);
    }
}

/* An element may keep the value that it has before a loop. */
static void offer_kept(term_vec *guesses, const sweeps *w, const segment *s, term element,
                       term value)
{
    element = sweeps_after(w, s, element);
    const body about = {.array = term_at(w->store, element)->args[0],
                        .index = term_at(w->store, element)->args[1],
                        .formula = term_equal(w->store, element, sweeps_after(w, s, value))};
    for (uint32_t head = s->to; head < w->prover->heads.size; head++)
        if (sweeps_can_say(w, head, about.formula))
            index_vec_include(&guesses[head], about.formula);
    if (sweeps_can_say(w, s->to, about.formula))
        offer_timed(guesses, w, &about, false);
}

static void enter_loop(term_vec *guesses, const sweeps *w, const segment *s)
{
    term_store *store = w->store;
    written_vec writes = list_writes(w->prover, s);
    VEC_EACH (own, &writes)
        offer_kept(guesses, w, s, array_select(store, own->array, own->index), own->element);
    vec_clear(&writes);
    const term_vec *vars = &w->prover->system.vars.data[s->to];
    for (uint32_t i = 0; i < vars->size; i++) {
        term value = s->path.values.data[i];
        if (is_application(store, value, SYMBOL_SELECT))
            offer_kept(guesses, w, s, value, vars->data[i]);
    }
}

void guess_elements(term_vec *guesses, const sweeps *w, const body_vec *rounds)
{
    VEC_EACH (s, &w->prover->system.segments)
        if (s->to != NONE && s->from < s->to)
            enter_loop(guesses, w, s);
    VEC_EACH (round, rounds)
        if (round->is_asserted)
            offer_timed(guesses, w, round, true);
}
