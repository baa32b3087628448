/* Guesses at quantified invariants with one index: a body, for a range that some loop sweeps over.
 */
#include "verify/sweeps.h"

enum { MAX_GUESSES = 600 };

/* Beyond the index of any element. */
static const int64_t endless = (int64_t)1 << 62;

/* The bounds of the ranges of an array at a head. */
typedef struct bounds {
    term_vec fixed[2]; /* by side */
    term_vec moving;
} bounds;

static void add_bound(term_vec *list, const sweeps *w, uint32_t head, term bound)
{
    if (bound != NONE && sweeps_can_say(w, head, bound))
        index_vec_include(list, bound);
}

static bool moves_at(const sweeps *w, uint32_t head, term t)
{
    VEC_EACH (c, &w->counters.data[head])
        if (t != NONE && occurs_in(w->store, c->var, t))
            return true;
    return false;
}

/* A bound that an outer loop moves has a range on either side. */
static void add_fixed(bounds *b, const sweeps *w, uint32_t head, side which, term bound)
{
    add_bound(&b->fixed[which], w, head, bound);
    for (uint32_t outer = 1; outer < head; outer++)
        if (sweeps_is_within(w, head, outer) && moves_at(w, outer, bound))
            add_bound(&b->fixed[side_flip(which)], w, head, bound);
}

/* The counter of a loop that has ended may still say where it stopped. */
static bounds find_bounds(const sweeps *w, uint32_t head, term array)
{
    bounds b = {0};
    vec_push(&b.fixed[LOWER], term_int(w->store, 0));
    VEC_EACH (each, &w->all) {
        if (each->array != array)
            continue;
        side start = rat_sign(term_constant(w->store, each->step)) < 0 ? UPPER : LOWER;
        if (each->head == head)
            add_bound(&b.moving, w, head, each->edge);
        else if (!moves_at(w, head, each->edge))
            add_fixed(&b, w, head, side_flip(start), each->edge);
        term ends[] = {each->start, each->end};
        for (uint32_t i = 0; i < LENGTH(ends); i++) {
            if (!moves_at(w, head, ends[i]))
                add_fixed(&b, w, head, i ? side_flip(start) : start, ends[i]);
            else if (each->head != head && sweeps_is_within(w, each->head, head))
                add_bound(&b.moving, w, head, ends[i]);
        }
    }
    add_bound(&b.fixed[UPPER], w, head, term_int(w->store, endless));
    return b;
}

static void offer(term_vec *guesses, const sweeps *w, const term_vec *lows, const term_vec *highs,
                  term formula)
{
    VEC_EACH (low, lows)
        VEC_EACH (high, highs)
            if (guesses->size < MAX_GUESSES && term_ge(w->store, *low, *high) != TERM_TRUE)
                index_vec_include(guesses, array_forall(w->store, w->index, *low, *high, formula));
}

void guess_ranges(term_vec *guesses, const sweeps *w, const body_vec *bodies)
{
    for (uint32_t head = 1; head < w->prover->heads.size; head++) {
        VEC_EACH (each, bodies) {
            if (!sweeps_can_say(w, head, each->formula))
                continue;
            bounds b = find_bounds(w, head, each->array);
            offer(&guesses[head], w, &b.fixed[LOWER], &b.moving, each->formula);
            offer(&guesses[head], w, &b.moving, &b.fixed[UPPER], each->formula);
            offer(&guesses[head], w, &b.fixed[LOWER], &b.fixed[UPPER], each->formula);
            offer(&guesses[head], w, &b.moving, &b.moving, each->formula);
            vec_clear(&b.fixed[LOWER]);
            vec_clear(&b.fixed[UPPER]);
            vec_clear(&b.moving);
        }
    }
}
