/* Reduction by a basis. The terms still to be looked at are a heap of distinct monomials, with
 * their coefficients summed beside it. */
#include "algebra/reduce.h"

void derived_clear(derived *d)
{
    linear_clear(&d->p);
    vec_clear(&d->origins);
    mpoly_vec_clear(&d->cofactors);
}

void derived_account(derived *d, ring *r, const rat *coef, monomial m, const derived *used)
{
    bitset_unite(&d->origins, &used->origins);
    vec_fill(&d->cofactors, used->cofactors.size, 0);
    for (uint32_t i = 0; i < used->cofactors.size; i++) {
        mpoly_append(&d->cofactors.data[i], r, coef, m, &used->cofactors.data[i]);
        linear_normalise(&d->cofactors.data[i]);
    }
}

derived derived_copy(const derived *d)
{
    derived copy = {.p = linear_copy(&d->p), .origins = bitset_copy(&d->origins)};
    VEC_EACH (cofactor, &d->cofactors)
        vec_push(&copy.cofactors, linear_copy(cofactor));
    return copy;
}

/* The lead 1 is listed under variable 0, and is looked for first. */
static uint32_t list_for(const basis *g, monomial lead)
{
    return lead == MONOMIAL_ONE ? 0 : monomial_at(g->ring, lead)->powers[0].var + 1;
}

void reductors_rebuild(basis *g)
{
    VEC_EACH (list, &g->reductors)
        list->size = 0;
    VEC_EACH (member, &g->members) {
        uint32_t index = list_for(g, g->elements.data[*member].lead), at = 0;
        vec_fill(&g->reductors, index + 1, 0);
        index_vec *list = &g->reductors.data[index];
        while (at < list->size && g->elements.data[list->data[at]].d.p.entries.size <=
                                      g->elements.data[*member].d.p.entries.size)
            at++;
        vec_insert(list, at, *member);
    }
    budget_spend(g->ring->budget, 4 * (uint64_t)g->members.size + g->reductors.size);
}

/* The shortest member whose lead divides `m`, other than `except`; or NULL. */
static const struct basis_element *find_reductor(const basis *g, monomial m, uint32_t except)
{
    const monomial_info *info = monomial_at(g->ring, m);
    const struct basis_element *best = NULL;
    for (uint32_t i = 0; i <= info->size; i++) {
        uint32_t index = i ? info->powers[i - 1].var + 1 : 0;
        for (uint32_t k = 0; index < g->reductors.size && k < g->reductors.data[index].size; k++) {
            uint32_t member = g->reductors.data[index].data[k];
            const struct basis_element *candidate = &g->elements.data[member];
            budget_spend(g->ring->budget, 2);
            if (best && best->d.p.entries.size <= candidate->d.p.entries.size)
                break;
            if (member != except && monomial_divides(g->ring, candidate->lead, m))
                best = candidate;
        }
    }
    return best;
}

static void enqueue(basis *g, monomial m, const rat *a, const rat *b)
{
    vec_fill(&g->sums, m + 1, 0);
    rat_addmul(&g->sums.data[m], a, b);
    budget_spend(g->ring->budget, 12 + 40 * rat_words(&g->sums.data[m]));
    if (!byte_vec_mark(&g->queued, m, 1))
        return;
    vec_push(&g->heap, m);
    monomial *heap = g->heap.data;
    for (uint32_t at = g->heap.size - 1; at && g->order(g->ring, heap[at], heap[(at - 1) / 2]) > 0;
         at = (at - 1) / 2)
        SWAP(heap[at], heap[(at - 1) / 2]);
}

/* Returns false, with only a part added, if the budget stops. */
static bool enqueue_multiple(basis *g, const rat *coef, monomial m, const mpoly *p, monomial except)
{
    VEC_EACH (entry, &p->entries) {
        if (budget_stopped(g->ring->budget))
            return false;
        if (entry->var != except)
            enqueue(g, monomial_mul(g->ring, m, entry->var), coef, &entry->coef);
    }
    return true;
}

static linear_entry take_sum(basis *g, monomial m)
{
    linear_entry entry = {g->sums.data[m], m};
    g->sums.data[m] = RAT_INT(0);
    g->queued.data[m] = 0;
    budget_spend(g->ring->budget, 20);
    return entry;
}

static linear_entry dequeue(basis *g)
{
    monomial *heap = g->heap.data, top = heap[0];
    heap[0] = vec_pop(&g->heap);
    for (uint32_t at = 0, child = 1; child < g->heap.size; at = child, child = 2 * at + 1) {
        child += child + 1 < g->heap.size && g->order(g->ring, heap[child + 1], heap[child]) > 0;
        if (g->order(g->ring, heap[child], heap[at]) <= 0)
            break;
        SWAP(heap[at], heap[child]);
    }
    return take_sum(g, top);
}

/* Moves terms from the heap to `done`, which also accounts for the members used. */
static bool reduce_heap(basis *g, derived *done, uint32_t except)
{
    bool in_time = true;
    while (in_time && g->heap.size) {
        linear_entry top = dequeue(g);
        in_time = !budget_out(g->ring->budget);
        const struct basis_element *by =
            in_time && !rat_is_zero(&top.coef) ? find_reductor(g, top.var, except) : NULL;
        if (!by) {
            vec_push(&done->p.entries, top);
            continue;
        }
        monomial multiplier = monomial_div(g->ring, top.var, by->lead);
        rat_neg(&top.coef, &top.coef);
        in_time = enqueue_multiple(g, &top.coef, multiplier, &by->d.p, by->lead);
        if (in_time)
            derived_account(done, g->ring, &top.coef, multiplier, &by->d);
        rat_clear(&top.coef);
    }
    return in_time;
}

bool reduce_without(basis *g, derived *d, uint32_t except)
{
    derived done = {0};
    bool in_time =
        enqueue_multiple(g, RAT(1), MONOMIAL_ONE, &d->p, NONE) && reduce_heap(g, &done, except);
    in_time = mpoly_afford_sorting(g->ring, done.p.entries.size + 2 * g->heap.size) && in_time;
    /* A stop may have come in the middle of a step, so `d` then stays as it was. */
    bool is_dropped = !in_time && g->ring->budget->stopped;
    while (g->heap.size) {
        linear_entry rest = take_sum(g, vec_pop(&g->heap));
        if (is_dropped)
            rat_clear(&rest.coef);
        else
            vec_push(&done.p.entries, rest);
    }
    if (!is_dropped) {
        linear_normalise(&done.p);
        SWAP(d->p, done.p);
        bitset_unite(&d->origins, &done.origins);
        vec_fill(&d->cofactors, done.cofactors.size, 0);
        for (uint32_t i = 0; i < done.cofactors.size; i++)
            linear_addmul(&d->cofactors.data[i], RAT(1), &done.cofactors.data[i]);
    }
    derived_clear(&done);
    return in_time;
}

bool basis_reduce(basis *g, derived *d)
{
    return reduce_without(g, d, NONE);
}
