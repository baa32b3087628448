/* Bodies that are made from the asserted ones. Sorting and searching need them. */
#include "verify/sweeps.h"

enum { MAX_VARIANTS = 60 };

static void add_variant(body_vec *out, const sweeps *w, term array, term formula)
{
    VEC_EACH (known, out)
        if (known->formula == formula)
            return;
    if (out->size < MAX_VARIANTS && has_arrays(w->store, formula) &&
        occurs_in(w->store, w->index, formula))
        vec_push(out, (body){.array = array, .index = w->index, .formula = formula});
}

/* The formulas that a flag has not been set yet: a loop gives it only constants, and has a way
 * round that leaves it alone. */
static term_vec list_flags(const sweeps *w)
{
    const transition_system *system = &w->prover->system;
    term_vec unset = {0};
    for (uint32_t head = 1; head < w->last.size; head++) {
        for (uint32_t i = 0; i < system->vars.data[head].size; i++) {
            term var = system->vars.data[head].data[i], set_to = NONE;
            bool is_flag = true, is_kept = false;
            VEC_EACH (s, &system->segments) {
                term value = s->to == head && s->from >= head ? s->path.values.data[i] : NONE;
                is_kept = is_kept || value == var;
                if (value != NONE && value != var) {
                    is_flag = is_flag && term_constant(w->store, value);
                    set_to = value;
                }
            }
            if (is_flag && is_kept && set_to != NONE)
                index_vec_include(&unset, term_not(term_equal(w->store, var, set_to)));
        }
    }
    return unset;
}

/* A relation between neighbours may hold between a whole range and the element next to it, once a
 * loop has moved the bound between them. */
static void add_boundary(body_vec *out, const sweeps *w, const body *b, const term *reads,
                         uint32_t head, term bound)
{
    term_store *s = w->store;
    term first = bound == NONE ? NONE : sweeps_at_first(w, head, bound);
    if (first == bound)
        return;
    term own = array_select(s, b->array, w->index), has_not_moved = term_equal(s, bound, first);
    for (int64_t shift = -1; shift <= 0; shift++) {
        term other = array_select(s, b->array, term_add(s, bound, term_int(s, shift)));
        for (uint32_t turn = 0; turn < 2; turn++)
            add_variant(
                out, w, b->array,
                term_or2(s, has_not_moved,
                         term_substitute(s, b->formula, reads,
                                         (term[]){turn ? own : other, turn ? other : own}, 2)));
    }
}

static void add_boundaries(body_vec *out, const sweeps *w, const body *b)
{
    term_vec reads = {0};
    list_applications(&reads, w->store, b->formula, SYMBOL_SELECT);
    bool is_relation = reads.size == 2 && term_is(w->store, b->formula, KIND_GE) &&
                       term_at(w->store, reads.data[0])->args[0] == b->array &&
                       term_at(w->store, reads.data[1])->args[0] == b->array;
    for (uint32_t i = 0; is_relation && i < w->all.size; i++) {
        const sweep *each = &w->all.data[i];
        if (each->array != b->array)
            continue;
        for (uint32_t outer = 1; outer < each->head; outer++) {
            if (!sweeps_is_within(w, each->head, outer))
                continue;
            add_boundary(out, w, b, reads.data, outer, each->start);
            add_boundary(out, w, b, reads.data, outer, each->end);
            add_boundary(out, w, b, reads.data, each->head, each->is_written ? each->edge : NONE);
        }
        if (w->last.data[each->head] > each->head)
            add_boundary(out, w, b, reads.data, each->head, each->edge);
    }
    vec_clear(&reads);
}

void guess_variants(body_vec *out, const sweeps *w, const body_vec *asserted)
{
    term_vec flags = list_flags(w);
    VEC_EACH (b, asserted) {
        VEC_EACH (flag, &flags)
            add_variant(out, w, b->array, term_or2(w->store, term_not(*flag), b->formula));
        add_boundaries(out, w, b);
    }
    vec_clear(&flags);
}
