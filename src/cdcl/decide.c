/* The choice of the next decision. */
#include "cdcl/internal.h"

static bool is_satisfied(cdcl *c, watch *occurrence, uint32_t var)
{
    if (c->values.data[occurrence->blocker] > 0)
        return true;
    if (occurrence->binary)
        return false;
    const clause *cl = clause_at(c, occurrence->ref);
    budget_spend(&c->env->budget, 2 + cl->size / 4);
    for (uint32_t i = 0; i < cl->size; i++) {
        if (c->values.data[cl->lits[i]] > 0 && lit_var(cl->lits[i]) != var) {
            occurrence->blocker = cl->lits[i];
            return true;
        }
    }
    return false;
}

/* Whether a binding clause with this unassigned variable is still open. */
static bool matters(cdcl *c, uint32_t var)
{
    if (c->vars.data[var].required)
        return true;
    watch_vec *list = &c->occurrences.data[var];
    for (uint32_t i = 0; i < list->size; i++) {
        if (!is_satisfied(c, &list->data[i], var)) {
            SWAP(list->data[0], list->data[i]);
            budget_spend(&c->env->budget, i);
            return true;
        }
    }
    budget_spend(&c->env->budget, list->size);
    return false;
}

static lit choose_phase(cdcl *c, uint32_t var)
{
    const var_info *info = &c->vars.data[var];
    for (uint32_t i = 0; i < c->theories.size; i++) {
        const theory *t = &c->theories.data[i];
        int advice = info->theories >> i & 1 && t->advise ? t->advise(t->self, 2 * var) : 0;
        if (advice)
            return 2 * var + (advice < 0);
    }
    return 2 * var + !info->phase;
}

static lit choose_literal(cdcl *c)
{
    lit forced = c->next_decision;
    c->next_decision = NONE;
    if (forced != NONE && !c->values.data[forced])
        return forced;
    while (!heap_is_empty(&c->order)) {
        uint32_t var = heap_pop(&c->order);
        budget_spend(&c->env->budget, 12);
        if (cdcl_value(c, 2 * var))
            continue;
        if (matters(c, var))
            return choose_phase(c, var);
        vec_push(&c->skipped, var);
    }
    return NONE;
}

static void open_level(cdcl *c)
{
    vec_push(&c->levels, (level_info){.trail = c->trail.size, .skipped = c->skipped.size});
    VEC_EACH (t, &c->theories)
        if (t->push)
            t->push(t->self);
    budget_spend(&c->env->budget, 4);
}

answer decide(cdcl *c)
{
    lit l = NONE;
    while (l == NONE && c->levels.size < c->assumptions.size) {
        lit assumption = c->assumptions.data[c->levels.size];
        if (c->values.data[assumption] < 0 && c->levels.size < c->first_soft) {
            analyse_failed_assumption(c, assumption);
            return ANSWER_UNSAT;
        }
        if (c->values.data[assumption])
            open_level(c);
        else
            l = assumption;
    }
    if (l == NONE)
        l = choose_literal(c);
    if (l == NONE)
        return ANSWER_SAT;
    c->env->stats.decisions++;
    open_level(c);
    cdcl_assign(c, l, NONE);
    return ANSWER_UNKNOWN;
}
