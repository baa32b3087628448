#include "algebra/reduce.h"

void basis_init(basis *g, ring *r, monomial_order *order, update_operator *update,
                bool tracks_cofactors)
{
    *g = (basis){.ring = r,
                 .order = order,
                 .update = update,
                 .tracks_cofactors = tracks_cofactors,
                 .is_reduced = true};
}

static void forget_work(basis *g)
{
    while (g->waiting.size)
        derived_clear(&vec_pop(&g->waiting));
    g->pairs.size = 0;
}

static void truncate_to(basis *g, const basis_snapshot *to)
{
    forget_work(g);
    while (g->elements.size > to->elements)
        derived_clear(&vec_pop(&g->elements).d);
    while (g->generators.size > to->generators) {
        generator_record *last = &vec_pop(&g->generators);
        linear_clear(&last->p);
        derived_clear(&last->source);
    }
}

void basis_restore(basis *g, const basis_snapshot *to)
{
    truncate_to(g, to);
    g->members.size = 0;
    vec_append(&g->members, to->members.data, to->members.size);
    g->is_reduced = true;
    reductors_rebuild(g);
}

basis_snapshot basis_save(const basis *g)
{
    basis_snapshot saved = {.elements = g->elements.size, .generators = g->generators.size};
    vec_append(&saved.members, g->members.data, g->members.size);
    return saved;
}

void basis_clear(basis *g)
{
    truncate_to(g, &(basis_snapshot){0});
    VEC_EACH (list, &g->reductors)
        vec_clear(list);
    vec_clear(&g->reductors);
    vec_clear(&g->elements);
    vec_clear(&g->members);
    vec_clear(&g->generators);
    vec_clear(&g->waiting);
    vec_clear(&g->pairs);
    rat_vec_clear(&g->sums);
    vec_clear(&g->queued);
    vec_clear(&g->heap);
}

static void add_generator(basis *g, const mpoly *p, int rule, const derived *source)
{
    derived d = {.p = linear_copy(p), .origins = bitset_copy(&source->origins)};
    if (g->tracks_cofactors) {
        vec_fill(&d.cofactors, g->generators.size, 0);
        vec_push(&d.cofactors, mpoly_term(RAT(1), MONOMIAL_ONE));
        vec_push(&g->generators, (generator_record){linear_copy(p), rule, derived_copy(source)});
    }
    vec_push(&g->waiting, d);
}

void basis_add(basis *g, const mpoly *p, const bitset *origins)
{
    add_generator(g, p, 0, &(derived){.origins = *origins});
}

void basis_reopen(basis *g)
{
    VEC_EACH (member, &g->members)
        vec_push(&g->waiting, derived_copy(&g->elements.data[*member].d));
    g->members.size = 0;
    reductors_rebuild(g);
}

static const linear_entry *leading_term(const basis *g, const mpoly *p)
{
    const linear_entry *lead = &p->entries.data[0];
    VEC_EACH (entry, &p->entries)
        if (g->order(g->ring, entry->var, lead->var) > 0)
            lead = entry;
    return lead;
}

monomial basis_lead(const basis *g, const mpoly *p)
{
    return p->entries.size ? leading_term(g, p)->var : MONOMIAL_ONE;
}

const derived *basis_contradiction(const basis *g)
{
    return g->members.size == 1 && mpoly_is_constant(&basis_member(g, 0)->p) ? basis_member(g, 0)
                                                                             : NULL;
}

static uint32_t add_element(basis *g, derived d)
{
    const linear_entry *lead = leading_term(g, &d.p);
    rat scale = rat_copy(&lead->coef);
    linear_divide(&d.p, &scale);
    VEC_EACH (cofactor, &d.cofactors)
        linear_divide(cofactor, &scale);
    rat_clear(&scale);
    vec_push(&g->elements, (struct basis_element){d, lead->var});
    return g->elements.size - 1;
}

void basis_adopt(basis *g, const mpoly *p)
{
    if (!p->entries.size)
        return;
    vec_push(&g->members, add_element(g, (derived){.p = linear_copy(p)}));
    reductors_rebuild(g);
}

static monomial lead_of(const basis *g, uint32_t element)
{
    return g->elements.data[element].lead;
}

static bool is_coprime(const basis *g, const struct basis_pair *pair)
{
    return monomial_at(g->ring, pair->lcm)->degree ==
           monomial_at(g->ring, lead_of(g, pair->a))->degree +
               monomial_at(g->ring, lead_of(g, pair->b))->degree;
}

/* The chain criterion, for the old pairs. */
static void drop_old_pairs(basis *g, monomial lead)
{
    uint32_t kept = 0;
    VEC_EACH (pair, &g->pairs)
        if (!monomial_divides(g->ring, lead, pair->lcm) ||
            monomial_lcm(g->ring, lead, lead_of(g, pair->a)) == pair->lcm ||
            monomial_lcm(g->ring, lead, lead_of(g, pair->b)) == pair->lcm)
            g->pairs.data[kept++] = *pair;
    budget_spend(g->ring->budget, 3 * (uint64_t)g->pairs.size);
    g->pairs.size = kept;
}

/* The chain criterion among the new pairs, then the product criterion. */
static void add_new_pairs(basis *g, uint32_t element)
{
    VEC(struct basis_pair) fresh = {0};
    VEC_EACH (member, &g->members)
        vec_push(&fresh, (struct basis_pair){
                             *member, element,
                             monomial_lcm(g->ring, lead_of(g, *member), lead_of(g, element))});
    VEC_EACH (pair, &fresh) {
        if (is_coprime(g, pair))
            continue;
        for (uint32_t i = 0; i < fresh.size && pair->lcm != NONE; i++)
            if (&fresh.data[i] != pair && fresh.data[i].lcm != NONE &&
                monomial_divides(g->ring, fresh.data[i].lcm, pair->lcm))
                pair->lcm = NONE;
        budget_spend(g->ring->budget, 2 * (uint64_t)fresh.size);
        if (pair->lcm != NONE)
            vec_push(&g->pairs, *pair);
    }
    vec_clear(&fresh);
}

static void join(basis *g, derived d)
{
    uint32_t element = add_element(g, d), kept = 0;
    monomial lead = lead_of(g, element);
    if (lead == MONOMIAL_ONE) {
        forget_work(g);
    } else {
        drop_old_pairs(g, lead);
        add_new_pairs(g, element);
    }
    VEC_EACH (member, &g->members)
        if (!monomial_divides(g->ring, lead, lead_of(g, *member)))
            g->members.data[kept++] = *member;
    g->members.size = kept;
    vec_push(&g->members, element);
    g->is_reduced = false;
    reductors_rebuild(g);
}

static bool is_sooner(const basis *g, monomial a, monomial b)
{
    uint32_t x = monomial_at(g->ring, a)->degree, y = monomial_at(g->ring, b)->degree;
    return g->goes_by_degree && x != y ? x < y : g->order(g->ring, a, b) < 0;
}

/* The latest; by degree, the latest linear one, or else that with the soonest lead. */
static derived next_waiting(basis *g)
{
    uint32_t best = g->waiting.size - 1;
    monomial best_lead = NONE;
    for (uint32_t i = g->waiting.size; g->goes_by_degree && i--;) {
        const mpoly *p = &g->waiting.data[i].p;
        monomial lead = basis_lead(g, p);
        budget_spend(g->ring->budget, 3 * (uint64_t)p->entries.size);
        if (best_lead == NONE || is_sooner(g, lead, best_lead)) {
            best = i;
            best_lead = lead;
        }
        if (monomial_at(g->ring, lead)->degree <= 1)
            break;
    }
    SWAP(g->waiting.data[best], vec_last(&g->waiting));
    return vec_pop(&g->waiting);
}

/* The normal strategy: the pair with the least lcm. It stays, and 0 results, if the budget stops.
 */
static derived next_s_polynomial(basis *g)
{
    /* A term with a new monomial costs as much as sorting so many. */
    enum { TERMS_FOR_A_NEW_ONE = 6 };
    struct basis_pair *best = g->pairs.data;
    VEC_EACH (other, &g->pairs)
        if (is_sooner(g, other->lcm, best->lcm))
            best = other;
    budget_spend(g->ring->budget, 2 * (uint64_t)g->pairs.size);
    struct basis_pair pair = *best;
    derived s = {0};
    if (!mpoly_afford_sorting(g->ring,
                              TERMS_FOR_A_NEW_ONE * (g->elements.data[pair.a].d.p.entries.size +
                                                     g->elements.data[pair.b].d.p.entries.size)))
        return s;
    *best = vec_pop(&g->pairs);
    for (int sign = -1; sign <= 1; sign += 2) {
        const struct basis_element *element = &g->elements.data[sign < 0 ? pair.a : pair.b];
        monomial multiplier = monomial_div(g->ring, pair.lcm, element->lead);
        mpoly_append(&s.p, g->ring, RAT(sign), multiplier, &element->d.p);
        derived_account(&s, g->ring, RAT(sign), multiplier, &element->d);
    }
    linear_normalise(&s.p);
    return s;
}

static void admit(basis *g, derived d)
{
    mpoly_vec replacements = {0};
    int rule = g->update && !mpoly_is_constant(&d.p) ? g->update(&replacements, g->ring, &d.p) : 0;
    VEC_EACH (replacement, &replacements)
        add_generator(g, replacement, rule, &d);
    mpoly_vec_clear(&replacements);
    if (rule || !d.p.entries.size)
        derived_clear(&d);
    else
        join(g, d);
}

static bool reduce_tails(basis *g)
{
    bool in_time = true;
    for (uint32_t i = 0; in_time && i < g->members.size; i++) {
        derived d = derived_copy(basis_member(g, i));
        in_time = reduce_without(g, &d, g->members.data[i]);
        if (linear_same_entries(&d.p, &basis_member(g, i)->p)) {
            derived_clear(&d);
            continue;
        }
        g->members.data[i] = add_element(g, d);
        reductors_rebuild(g);
    }
    return in_time;
}

bool basis_complete(basis *g)
{
    while (g->waiting.size || g->pairs.size) {
        if (g->goes_by_degree && !g->waiting.size && !g->is_reduced &&
            !(g->is_reduced = reduce_tails(g)))
            return false;
        derived d = g->waiting.size ? next_waiting(g) : next_s_polynomial(g);
        if (g->ring->budget->stopped || !basis_reduce(g, &d)) {
            vec_push(&g->waiting, d);
            return false;
        }
        admit(g, d);
    }
    g->is_reduced = g->is_reduced || reduce_tails(g);
    return g->is_reduced;
}
