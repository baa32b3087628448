/* Propagation and the search loop. */
#include "cdcl/internal.h"

/* Visits the clauses that watch a literal that became false. Returns one in conflict, or NONE. */
static clause_ref propagate_literal(cdcl *c, lit falsified)
{
    const int8_t *values = c->values.data;
    watch_vec *list = &c->watches.data[falsified];
    watch *items = list->data;
    uint32_t size = list->size, kept = 0, i = 0;
    uint64_t ticks = 4 + size / 2;
    clause_ref conflict = NONE;
    while (i < size && conflict == NONE) {
        watch w = items[kept++] = items[i++];
        if (values[w.blocker] > 0)
            continue;
        lit other = w.blocker;
        if (!w.binary) {
            clause *cl = clause_at(c, w.ref);
            other = items[kept - 1].blocker = cl->lits[0] ^ cl->lits[1] ^ falsified;
            ticks += 3;
            if (values[other] > 0)
                continue;
            uint32_t k = 2;
            while (k < cl->size && values[cl->lits[k]] < 0)
                k++;
            ticks += k / 4;
            if (k < cl->size) {
                cl->lits[0] = other;
                cl->lits[1] = cl->lits[k];
                cl->lits[k] = falsified;
                vec_push(&c->watches.data[cl->lits[1]], items[--kept]);
                continue;
            }
        }
        if (values[other] < 0)
            conflict = w.ref;
        else
            cdcl_assign(c, other, w.ref);
    }
    while (i < size)
        items[kept++] = items[i++];
    list->size = kept;
    budget_spend(&c->env->budget, ticks);
    return conflict;
}

static bool propagate_clauses(cdcl *c)
{
    while (c->clause_head < c->trail.size) {
        clause_ref ref = propagate_literal(c, lit_not(c->trail.data[c->clause_head++]));
        if (ref == NONE)
            continue;
        clause *cl = clause_at(c, ref);
        cl->used = MAX(cl->used, 1) & 3;
        for (uint32_t i = 0; i < cl->size; i++)
            vec_push(&c->conflict, lit_not(cl->lits[i]));
        return false;
    }
    return true;
}

static bool tell_theories(cdcl *c, lit l)
{
    const var_info *info = var_of(c, l);
    if (!(info->needed >> lit_is_negated(l) & 1))
        return true;
    for (uint32_t i = 0, mask = info->theories; mask; i++, mask >>= 1) {
        const theory *t = &c->theories.data[i];
        if (mask & 1 && !t->assign(t->self, l, &c->conflict)) {
            analyse_note_conflict(c, t);
            return false;
        }
    }
    return true;
}

/* A literal that became needed while true was not told. It is told on its own level, so that the
 * theories keep it for as long as it stays true. */
static bool tell_newly_needed(cdcl *c)
{
    VEC_EACH (l, &c->newly_needed)
        if (c->values.data[*l] > 0)
            cdcl_backtrack(c, var_of(c, *l)->level);
    while (c->newly_needed.size) {
        lit l = vec_pop(&c->newly_needed);
        if (c->values.data[l] > 0 && !tell_theories(c, l))
            return false;
    }
    return true;
}

/* SAT at a fixed point, UNSAT with `conflict` set, UNKNOWN if out of budget. */
static answer propagate(cdcl *c)
{
    c->conflict.size = 0;
    do {
        if (!clauses_attach_pending(c) || !tell_newly_needed(c) || !propagate_clauses(c))
            return ANSWER_UNSAT;
        answer result = ANSWER_SAT;
        while (result == ANSWER_SAT && c->theory_head < c->clause_head)
            if (!tell_theories(c, c->trail.data[c->theory_head++]))
                result = ANSWER_UNSAT;
        c->is_woken = false;
        for (uint32_t i = 0;
             result == ANSWER_SAT && i < c->theories.size && c->clause_head == c->trail.size; i++) {
            const theory *t = &c->theories.data[i];
            result = t->propagate ? t->propagate(t->self, &c->conflict) : ANSWER_SAT;
            if (result == ANSWER_UNSAT)
                analyse_note_conflict(c, t);
        }
        c->env->stats.theory_conflicts += result == ANSWER_UNSAT;
        if (result != ANSWER_SAT)
            return result;
        if (budget_stopped(&c->env->budget))
            return ANSWER_UNKNOWN;
    } while (c->clause_head < c->trail.size || c->pending.size || c->newly_needed.size ||
             c->is_woken);
    return ANSWER_SAT;
}

/* Restarts when the recent clauses are worse than usual, or when it has been long. */
static bool restart_if_due(cdcl *c)
{
    uint64_t run = c->conflicts - c->last_restart, gap = (uint64_t)c->env->options.restart_interval;
    if (run < gap || (run < 32 * gap && c->fast_glue < 1.1 * c->slow_glue))
        return false;
    c->last_restart = c->conflicts;
    c->env->stats.restarts++;
    cdcl_backtrack(c, c->assumptions.size);
    return true;
}

static void reduce_if_due(cdcl *c)
{
    if (c->conflicts < c->next_reduction)
        return;
    uint64_t gap = (uint64_t)c->env->options.reduce_interval;
    c->next_reduction = c->conflicts + gap + ++c->reductions * gap / 16;
    clauses_reduce(c);
}

answer cdcl_solve(cdcl *c)
{
    c->core.size = 0;
    while (!c->refuted) {
        answer result = propagate(c);
        if (result == ANSWER_UNSAT) {
            analyse_conflict(c);
            continue;
        }
        if (result == ANSWER_UNKNOWN || budget_out(&c->env->budget))
            return ANSWER_UNKNOWN;
        /* What came late to a theory takes effect anew on the level that is left. */
        if (restart_if_due(c))
            continue;
        reduce_if_due(c);
        result = decide(c);
        ASSERT(result != ANSWER_SAT || invariant_is_solution(c));
        if (result != ANSWER_UNKNOWN)
            return result;
    }
    return ANSWER_UNSAT;
}
