#include "optimise/cores.h"

#include "term/build.h"

static bool add_choice(penalties *p, const term_store *s, const rat *coef, term choice)
{
    const term_node *node = term_at(s, choice);
    if (node->kind != KIND_ITE || !term_constant(s, node->args[1]) ||
        !term_constant(s, node->args[2]))
        return false;
    rat extra = {0};
    rat_sub(&extra, term_constant(s, node->args[2]), term_constant(s, node->args[1]));
    rat_mul(&extra, &extra, coef);
    bool prefers_false = rat_sign(&extra) < 0;
    rat_addmul(&p->floor, coef, term_constant(s, node->args[1 + prefers_false]));
    rat_abs(&extra, &extra);
    linear_push(&p->weights, &extra, node->args[0] ^ prefers_false);
    if (rat_cmp(&extra, &p->threshold) > 0)
        rat_set(&p->threshold, &extra);
    rat_clear(&extra);
    return true;
}

bool penalties_init(penalties *p, const term_store *s, term objective)
{
    term_sum sum = term_as_sum(s, &objective);
    *p = (penalties){.floor = rat_copy(&sum.coefs[sum.size])};
    bool ok = sum.size;
    for (uint32_t i = 0; ok && i < sum.size; i++)
        ok = add_choice(p, s, &sum.coefs[i], sum.monomials[i]);
    linear_normalise(&p->weights);
    if (!ok)
        penalties_clear(p);
    return ok;
}

void penalties_clear(penalties *p)
{
    linear_clear(&p->weights);
    rat_clear(&p->floor);
    rat_clear(&p->threshold);
}

/* One formula of the core is false in any case. Each further one is false together with one before
 * it, and the new formulas count just that. */
static void resolve(penalties *p, term_store *s, const term_vec *core)
{
    rat least = {0}, less = {0};
    VEC_EACH (formula, core) {
        const rat *weight = linear_coefficient(&p->weights, *formula);
        if (formula == core->data || rat_cmp(weight, &least) < 0)
            rat_set(&least, weight);
    }
    rat_add(&p->floor, &p->floor, &least);
    rat_neg(&less, &least);
    term earlier = TERM_TRUE;
    VEC_EACH (formula, core) {
        linear_push(&p->weights, &less, *formula);
        if (formula != core->data)
            linear_push(&p->weights, &least, term_or2(s, *formula, earlier));
        earlier = term_and2(s, earlier, *formula);
    }
    linear_normalise(&p->weights);
    rat_clear(&least);
    rat_clear(&less);
}

/* Keeps the assumptions that the last query needed. */
static void keep_core(term_vec *assumed, const solver *s)
{
    term_vec core = {0};
    VEC_EACH (at, &s->failed_assumptions)
        vec_push(&core, index_vec_get(assumed, *at));
    index_vec_normalise(&core);
    SWAP(core, *assumed);
    vec_clear(&core);
}

/* Small cores keep the new formulas simple. */
static void shrink(term_vec *core, inquiry *q)
{
    enum { TICKS = 300000, MOST_TRIES = 40 };
    term_vec rest = {0};
    for (uint32_t i = core->size, tries = 0; i-- && core->size > 1 && tries < MOST_TRIES; tries++) {
        rest.size = 0;
        for (uint32_t k = 0; k < core->size; k++)
            if (k != i)
                vec_push(&rest, core->data[k]);
        if (inquiry_assume(q, &rest, TICKS) != ANSWER_UNSAT)
            continue;
        keep_core(&rest, q->solver);
        SWAP(rest, *core);
        i = MIN(i, core->size);
    }
    vec_clear(&rest);
}

answer penalties_step(penalties *p, inquiry *q, uint64_t ticks)
{
    term_vec assumed = {0};
    const rat *next = RAT(0);
    VEC_EACH (entry, &p->weights.entries) {
        if (rat_cmp(&entry->coef, &p->threshold) >= 0)
            vec_push(&assumed, entry->var);
        else if (rat_cmp(&entry->coef, next) > 0)
            next = &entry->coef;
    }
    answer result = inquiry_assume(q, &assumed, ticks);
    if (result == ANSWER_SAT)
        rat_div(&p->threshold, next, RAT(2));
    if (result == ANSWER_UNSAT) {
        keep_core(&assumed, q->solver);
        shrink(&assumed, q);
        resolve(p, &q->solver->store, &assumed);
    }
    vec_clear(&assumed);
    return result;
}
