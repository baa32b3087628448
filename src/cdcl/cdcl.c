/* Variables, the trail, and what callers ask of them. */
#include "cdcl/internal.h"

cdcl *cdcl_new(env *e)
{
    cdcl *c = NEW(cdcl, 1);
    c->env = e;
    c->bump = 1;
    c->focus = GROUP_ALWAYS;
    c->next_decision = NONE;
    c->next_reduction = (uint64_t)e->options.reduce_interval;
    cdcl_assign(c, cdcl_new_var(c), NONE);
    return c;
}

void cdcl_free(cdcl *c)
{
    VEC_EACH (t, &c->theories)
        if (t->destroy)
            t->destroy(t->self);
    VEC_EACH (list, &c->watches)
        vec_clear(list);
    VEC_EACH (list, &c->occurrences)
        vec_clear(list);
    index_vec *lists[] = {&c->arena,   &c->pending,      &c->newly_needed, &c->trail,
                          &c->skipped, &c->assumptions,  &c->core,         &c->conflict,
                          &c->learnt,  &c->explanations, &c->marked,       &c->explained,
                          &c->stack};
    for (uint32_t i = 0; i < LENGTH(lists); i++)
        vec_clear(lists[i]);
    vec_clear(&c->vars);
    vec_clear(&c->values);
    vec_clear(&c->watches);
    vec_clear(&c->occurrences);
    vec_clear(&c->levels);
    vec_clear(&c->theories);
    vec_clear(&c->level_stamps);
    heap_clear(&c->order);
    memory_free(c);
}

uint32_t cdcl_add_theory(cdcl *c, const theory *t)
{
    ASSERT(c->theories.size < MAX_THEORIES && !c->levels.size);
    vec_push(&c->theories, *t);
    return c->theories.size - 1;
}

const theory_vec *cdcl_theories(const cdcl *c)
{
    return &c->theories;
}

void cdcl_wake(cdcl *c)
{
    c->is_woken = true;
}

void cdcl_observe(cdcl *c, clause_observer *observer, void *self)
{
    c->observer = observer;
    c->observer_self = self;
}

void cdcl_log(cdcl *c, record *log)
{
    c->log = log;
}

void cdcl_note(cdcl *c, rule why, const lit *lits, uint32_t size)
{
    if (c->log)
        record_add(c->log, why, lits, size, NULL);
    if (c->observer)
        c->observer(c->observer_self, why, lits, size);
}

lit cdcl_new_var(cdcl *c)
{
    uint32_t var = c->vars.size;
    vec_push(&c->vars, (var_info){.reason = NONE, .explained = NONE});
    vec_fill(&c->values, 2 * var + 2, 0);
    vec_fill(&c->watches, 2 * var + 2, 0);
    vec_fill(&c->occurrences, var + 1, 0);
    heap_insert(&c->order, var);
    return 2 * var;
}

void cdcl_attach(cdcl *c, lit l, uint32_t theory_number)
{
    var_of(c, l)->theories |= (uint16_t)(1U << theory_number);
}

void cdcl_need(cdcl *c, lit l)
{
    var_info *var = var_of(c, l);
    unsigned bit = 1U << lit_is_negated(l);
    if (!(var->needed & bit) && var->theories && c->values.data[l] > 0)
        vec_push(&c->newly_needed, l);
    var->needed = (var->needed | bit) & 3;
    var->is_idle = false;
}

void cdcl_require(cdcl *c, lit l)
{
    cdcl_need(c, l);
    cdcl_need(c, lit_not(l));
    var_of(c, l)->required = true;
    heap_insert(&c->order, lit_var(l));
}

void cdcl_decide_next(cdcl *c, lit l)
{
    cdcl_need(c, l);
    cdcl_need(c, lit_not(l));
    c->next_decision = l;
}

void cdcl_assume(cdcl *c, const lit *lits, uint32_t count, uint32_t first_soft)
{
    /* Level i + 1 belongs to assumption i, so the levels of a common prefix can stay. */
    uint32_t same = 0;
    while (same < count && same < c->assumptions.size && lits[same] == c->assumptions.data[same] &&
           (same < first_soft) == (same < c->first_soft))
        same++;
    if (same < count || count < c->assumptions.size)
        cdcl_backtrack(c, same);
    c->assumptions.size = 0;
    vec_append(&c->assumptions, lits, count);
    c->first_soft = first_soft;
    for (uint32_t i = 0; i < count; i++)
        cdcl_need(c, lits[i]);
}

const lit_vec *cdcl_core(const cdcl *c)
{
    return &c->core;
}

int cdcl_value(const cdcl *c, lit l)
{
    return c->values.data[l];
}

uint32_t cdcl_level(const cdcl *c, lit l)
{
    ASSERT(c->values.data[l]);
    return var_of(c, l)->level;
}

int cdcl_settled(const cdcl *c, lit l)
{
    return var_of(c, l)->level ? 0 : c->values.data[l];
}

bool cdcl_is_idle(const cdcl *c, lit l)
{
    return var_of(c, l)->is_idle;
}

void cdcl_restart(cdcl *c)
{
    cdcl_backtrack(c, 0);
}

void cdcl_prefer(cdcl *c, lit l)
{
    var_of(c, l)->phase = !lit_is_negated(l);
}

void cdcl_imply(cdcl *c, lit l, uint32_t theory_number)
{
    c->env->stats.theory_propagations++;
    cdcl_assign(c, l, REASON_THEORY + theory_number);
}

bool cdcl_implied_by(const cdcl *c, lit l, uint32_t theory_number)
{
    return var_of(c, l)->reason == REASON_THEORY + theory_number;
}

void cdcl_backtrack(cdcl *c, uint32_t level)
{
    if (level >= c->levels.size)
        return;
    level_info kept = c->levels.data[level];
    budget_spend(&c->env->budget,
                 4 * (uint64_t)(c->trail.size - kept.trail + c->skipped.size - kept.skipped));
    while (c->trail.size > kept.trail) {
        lit l = vec_pop(&c->trail);
        c->values.data[l] = c->values.data[lit_not(l)] = 0;
        var_of(c, l)->phase = !lit_is_negated(l);
        cdcl_enqueue(c, lit_var(l));
    }
    while (c->skipped.size > kept.skipped)
        cdcl_enqueue(c, vec_pop(&c->skipped));
    c->levels.size = level;
    c->clause_head = MIN(c->clause_head, kept.trail);
    c->theory_head = MIN(c->theory_head, kept.trail);
    VEC_EACH (t, &c->theories)
        if (t->backtrack)
            t->backtrack(t->self, level);
}
