#include "engine/lemmas/remainders.h"

enum { MAX_REMAINDERS = 500, MAX_ATOMS = 2000, MAX_SUMMANDS = 32, MAX_DEGREE = 16 };

static const rat *modulus_of(const term_store *s, term t)
{
    const rat *m = term_is(s, t, KIND_MOD) ? term_constant(s, term_at(s, t)->args[1]) : NULL;
    return m && rat_sign(m) > 0 ? m : NULL;
}

/* Returns false if there are too many, or none of a product. */
static bool list_remainders(term_vec *out, const linearisation *lin)
{
    bool has_product = false;
    VEC_EACH (leaf, &lin->leaves) {
        if (modulus_of(lin->store, *leaf)) {
            vec_push(out, *leaf);
            has_product |= term_at(lin->store, term_at(lin->store, *leaf)->args[0])->degree > 1;
        }
    }
    return has_product && out->size <= MAX_REMAINDERS;
}

/* What ties a remainder to its quotient is of no use here. */
static void list_atoms(term_vec *out, const linearisation *lin)
{
    for (uint32_t i = 0; i < lin->atoms.size && out->size < MAX_ATOMS; i++) {
        term p = term_at(lin->store, lin->atoms.data[i])->args[0];
        term_sum sum = term_as_sum(lin->store, &p);
        bool fits = term_is_int(lin->store, p) && sum.size <= MAX_SUMMANDS &&
                    term_at(lin->store, p)->degree <= MAX_DEGREE;
        for (uint32_t k = 0; fits && k < sum.size; k++)
            fits = !term_is(lin->store, sum.monomials[k], KIND_DIV);
        if (fits)
            vec_push(out, lin->atoms.data[i]);
    }
}

static void add_remainder(remainders *x, term t)
{
    signs *s = &x->atoms;
    mpoly own = {0}, dividend = {0};
    if (signs_expand(&own, s, t) && signs_expand(&dividend, s, term_at(s->store, t)->args[0])) {
        uint32_t var = map_get(&s->var_of, t);
        vec_fill(&x->dividends, var + 1, 0);
        vec_fill(&x->moduli, var + 1, 0);
        SWAP(x->dividends.data[var], dividend);
        rat_set(&x->moduli.data[var], modulus_of(s->store, t));
        vec_push(&x->order, var);
    }
    linear_clear(&own);
    linear_clear(&dividend);
}

static void examine(refiner *r, const term_vec *terms, const term_vec *atoms, uint64_t ticks)
{
    remainders x = {.refiner = r};
    signs_init(&x.atoms, r->lin->env, r->lin->store);
    VEC_EACH (t, terms)
        add_remainder(&x, *t);
    VEC_EACH (atom, atoms)
        signs_add(&x.atoms, *atom);
    vec_fill(&x.dividends, x.atoms.leaves.size, 0);
    vec_fill(&x.moduli, x.atoms.leaves.size, 0);
    uint32_t before = r->added;
    budget *b = &r->lin->env->budget;
    uint64_t turn = budget_narrow(b, ticks / 4);
    remainders_find_identities(&x);
    budget_restore(b, turn);
    if (r->added == before)
        remainders_enumerate(&x, ticks);
    r->lin->env->stats.lemmas_modular += r->added - before;
    mpoly_vec_clear(&x.dividends);
    rat_vec_clear(&x.moduli);
    vec_clear(&x.order);
    signs_clear(&x.atoms);
}

void refine_remainders(refiner *r, uint64_t ticks)
{
    term_vec terms = {0}, atoms = {0};
    if (list_remainders(&terms, r->lin)) {
        list_atoms(&atoms, r->lin);
        uint32_t before = r->added;
        /* After new identities, the same atoms may come again, for enumeration. */
        if (refiner_is_untried(r, RULE_MODULAR, &atoms, ticks))
            examine(r, &terms, &atoms, ticks);
        r->epoch += r->added != before;
    }
    vec_clear(&terms);
    vec_clear(&atoms);
}
