/* Guesses about an access that moves with two nested loops: that a formula holds in all the rounds
 * that are over, or in all that are to come. The two variables of `forall` stand for the counters
 * of those rounds. */
#include "verify/indices.h"
#include "verify/sweeps.h"

enum { MAX_GUESSES = 700 };

/* The counters of the round in which a nest accesses the element that a formula is about. */
static bool match_round(term values[2], const sweeps *w, const nest *n, const body *round)
{
    return round->array == n->array &&
           index_match(values, w->store, n->index, (term[]){w->index, w->inner_index},
                       round->index);
}

static bool is_counter_of_any(const sweeps *w, term var)
{
    VEC_EACH (each, &w->nests)
        if (each->loops[0].index == var || each->loops[1].index == var)
            return true;
    return false;
}

/* Binds some variable of `value` so that it becomes `wanted`. A counter is the best. */
static bool solve_for(substitution *u, const sweeps *w, term value, term wanted)
{
    term_sum sum = term_as_sum(w->store, &value);
    uint32_t best = NONE;
    for (uint32_t i = 0; i < sum.size; i++)
        if (term_is(w->store, sum.monomials[i], KIND_VAR) && rat_is_unit(&sum.coefs[i]) &&
            map_get(&u->image, sum.monomials[i]) == NONE &&
            (best == NONE || !is_counter_of_any(w, sum.monomials[best])))
            best = i;
    if (best != NONE)
        substitution_bind(u, sum.monomials[best],
                          term_add_scaled(w->store, sum.monomials[best], &sum.coefs[best],
                                          term_sub(w->store, wanted, value)));
    return best != NONE;
}

/* What a round says of its element, said of the one that a nest accesses; or NONE. */
static term generalise(const sweeps *w, const nest *n, const body *round)
{
    term values[2];
    substitution u = {0};
    bool is_solved = match_round(values, w, n, round) && solve_for(&u, w, values[0], w->index) &&
                     solve_for(&u, w, values[1], w->inner_index);
    term result = is_solved ? substitution_apply(&u, w->store, round->formula) : NONE;
    map_clear(&u.image);
    return result == NONE ? NONE : term_make_positive(w->store, result);
}

/* That a formula holds in the rounds of the outer loop in a range, and all of the inner. */
static term for_rows(const sweeps *w, const nest *n, span rows, term formula)
{
    term_store *s = w->store;
    span columns = sweep_span(s, &n->loops[1], n->loops[1].start, n->loops[1].end);
    term inner = array_forall(s, w->inner_index, columns.low, columns.high, formula);
    return array_forall(s, w->index, rows.low, rows.high,
                        term_substitute(s, inner, &n->loops[0].index, &w->index, 1));
}

/* The same for some rounds of the inner loop, in the present one of the outer. */
static term for_columns(const sweeps *w, const nest *n, span columns, term formula)
{
    return array_forall(w->store, w->index, columns.low, columns.high,
                        term_substitute(w->store, formula, (term[]){w->index, w->inner_index},
                                        (term[]){n->loops[0].index, w->index}, 2));
}

static void offer(term_vec *guesses, const sweeps *w, uint32_t head, term guess)
{
    if (guesses[head].size < MAX_GUESSES && has_arrays(w->store, guess) &&
        sweeps_can_say(w, head, guess))
        index_vec_include(&guesses[head], guess);
}

/* The rounds of the outer loop that have not begun. */
static span rows_to_come(const sweeps *w, const nest *n, uint32_t head)
{
    const sweep *outer = &n->loops[0];
    return sweep_span(w->store, outer,
                      head == outer->head ? outer->edge
                                          : term_add(w->store, outer->edge, outer->step),
                      outer->end);
}

static void offer_ranges(term_vec *guesses, const sweeps *w, const nest *n, term formula)
{
    term_store *s = w->store;
    const sweep *outer = &n->loops[0], *inner = &n->loops[1];
    for (uint32_t head = 1; head < w->prover->heads.size; head++) {
        offer(guesses, w, head,
              for_rows(w, n, sweep_span(s, outer, outer->start, outer->end), formula));
        if (!sweeps_is_within(w, head, outer->head))
            continue;
        offer(guesses, w, head,
              for_rows(w, n, sweep_span(s, outer, outer->start, outer->edge), formula));
        offer(guesses, w, head, for_rows(w, n, rows_to_come(w, n, head), formula));
        if (!sweeps_is_within(w, head, inner->head))
            continue;
        offer(guesses, w, head,
              for_columns(w, n, sweep_span(s, inner, inner->start, inner->edge), formula));
        offer(guesses, w, head,
              for_columns(w, n, sweep_span(s, inner, inner->edge, inner->end), formula));
    }
}

void guess_matrices(term_vec *guesses, const sweeps *w, const body_vec *rounds)
{
    VEC_EACH (round, rounds) {
        VEC_EACH (n, &w->nests) {
            term formula = generalise(w, n, round);
            if (formula != NONE)
                offer_ranges(guesses, w, n, formula);
        }
    }
}

term nest_will_access(const sweeps *w, const nest *n, uint32_t head, const body *round)
{
    term_store *s = w->store;
    const sweep *outer = &n->loops[0], *inner = &n->loops[1];
    term values[2];
    if (!sweeps_is_within(w, head, outer->head) || !match_round(values, w, n, round))
        return TERM_FALSE;
    term in_row = term_substitute(
        s, span_has(s, sweep_span(s, inner, inner->start, inner->end), w->inner_index),
        (term[]){outer->index, w->inner_index}, values, 2);
    term later = term_and2(s, span_has(s, rows_to_come(w, n, head), values[0]), in_row);
    if (!sweeps_is_within(w, head, inner->head))
        return later;
    return term_or2(
        s, later,
        term_and2(s, term_equal(s, values[0], outer->index),
                  span_has(s, sweep_span(s, inner, inner->edge, inner->end), values[1])));
}
