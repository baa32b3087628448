/* The clause arena: adding clauses during search, and forgetting learnt ones. */
#include "cdcl/internal.h"

static void note_occurrences(cdcl *c, clause_ref ref)
{
    const clause *cl = clause_at(c, ref);
    for (uint32_t i = 0; clause_is_binding(c, cl) && i < cl->size; i++)
        vec_push(&c->occurrences.data[lit_var(cl->lits[i])],
                 (watch){cl->lits[i == 0], ref & INT32_MAX, cl->size == 2});
}

static void watch_clause(cdcl *c, clause_ref ref)
{
    const clause *cl = clause_at(c, ref);
    for (int i = 0; i < 2; i++)
        vec_push(&c->watches.data[cl->lits[i]],
                 (watch){cl->lits[1 - i], ref & INT32_MAX, cl->size == 2});
    note_occurrences(c, ref);
}

clause_ref clauses_store(cdcl *c, const lit *lits, uint32_t size, clause_group group, uint32_t glue)
{
    clause_ref ref = c->arena.size;
    if (ref > INT32_MAX)
        abort();
    vec_fill(&c->arena, ref + CLAUSE_HEADER, 0);
    vec_append(&c->arena, lits, size);
    clause *cl = clause_at(c, ref);
    cl->size = size;
    cl->glue = MIN(glue, MAX_GLUE) & MAX_GLUE;
    cl->group = group;
    cl->used = 1;
    watch_clause(c, ref);
    return ref;
}

void cdcl_add_clause(cdcl *c, rule why, const lit *lits, uint32_t size, clause_group group)
{
    cdcl_note(c, why, lits, size);
    vec_push(&c->pending, size);
    vec_push(&c->pending, group);
    vec_append(&c->pending, lits, size);
    budget_spend(&c->env->budget, 20 + 10 * (uint64_t)size);
}

/* Drops repeats and literals false for good. Returns false if the clause is true for good. */
static bool simplify_clause(cdcl *c, lit_vec *lits)
{
    index_vec_normalise(lits);
    uint32_t kept = 0;
    VEC_EACH (l, lits) {
        int settled = cdcl_settled(c, *l);
        if (settled > 0)
            return false;
        if (kept && lits->data[kept - 1] == lit_not(*l)) {
            /* A solution has to show a true literal even in a tautology. */
            cdcl_require(c, *l);
            return false;
        }
        if (!settled)
            lits->data[kept++] = *l;
    }
    lits->size = kept;
    return true;
}

/* True literals make the best watches, then unassigned ones, then those false since last. */
static uint32_t watch_rank(const cdcl *c, lit l)
{
    int value = cdcl_value(c, l);
    return value < 0 ? var_of(c, l)->level : UINT32_MAX - (value == 0);
}

static void choose_watches(const cdcl *c, lit_vec *lits)
{
    for (uint32_t i = 0; i < 2; i++)
        for (uint32_t j = i + 1; j < lits->size; j++)
            if (watch_rank(c, lits->data[j]) > watch_rank(c, lits->data[i]))
                SWAP(lits->data[i], lits->data[j]);
}

static bool attach(cdcl *c, lit_vec *lits, clause_group group)
{
    VEC_EACH (l, lits)
        cdcl_need(c, *l);
    if (!simplify_clause(c, lits))
        return true;
    if (!lits->size)
        return false;
    if (lits->size == 1) {
        cdcl_backtrack(c, 0);
        cdcl_assign(c, lits->data[0], NONE);
        return true;
    }
    VEC_EACH (l, lits)
        heap_insert(&c->order, lit_var(*l));
    choose_watches(c, lits);
    lit first = lits->data[0], second = lits->data[1];
    clause_ref ref = clauses_store(c, lits->data, lits->size, group, lits->size);
    if (c->values.data[first] < 0) {
        VEC_EACH (l, lits)
            vec_push(&c->conflict, lit_not(*l));
        return false;
    }
    /* The literal may belong to an earlier level. Jumping there would cost more than missing
     * this implication later, when the clause still serves to find conflicts. */
    if (!c->values.data[first] && c->values.data[second] < 0)
        cdcl_assign(c, first, ref);
    return true;
}

bool clauses_attach_pending(cdcl *c)
{
    while (c->pending_head < c->pending.size && !budget_stopped(&c->env->budget)) {
        const uint32_t *next = c->pending.data + c->pending_head;
        c->pending_head += 2 + next[0];
        c->learnt.size = 0;
        vec_append(&c->learnt, next + 2, next[0]);
        budget_spend(&c->env->budget, 20 + 10 * (uint64_t)next[0]);
        if (!attach(c, &c->learnt, (clause_group)next[1]))
            return false;
    }
    c->pending.size = c->pending_head = 0;
    return true;
}

void cdcl_focus(cdcl *c, clause_group group)
{
    if (group == c->focus)
        return;
    c->focus = group;
    cdcl_backtrack(c, 0);
    c->skipped.size = 0;
    VEC_EACH (list, &c->occurrences)
        list->size = 0;
    for (clause_ref ref = 0; ref < c->arena.size; ref = clause_after(c, ref))
        note_occurrences(c, ref);
    for (uint32_t var = 0; var < c->vars.size; var++)
        if (!cdcl_value(c, 2 * var))
            cdcl_enqueue(c, var);
    budget_spend(&c->env->budget, c->arena.size);
}

void cdcl_dismiss(cdcl *c, clause_group group)
{
    for (clause_ref ref = 0; ref < c->arena.size; ref = clause_after(c, ref)) {
        clause *cl = clause_at(c, ref);
        if (cl->group == group) {
            cl->group = GROUP_OPTIONAL;
            cl->glue = MIDDLE_GLUE;
        }
    }
}

static bool is_satisfied_for_good(const cdcl *c, const clause *cl)
{
    for (uint32_t i = 0; i < cl->size; i++)
        if (c->values.data[cl->lits[i]] > 0 && !var_of(c, cl->lits[i])->level)
            return true;
    return false;
}

typedef struct candidate {
    uint64_t badness;
    clause_ref ref;
} candidate;

static int worst_first(const void *left, const void *right)
{
    const candidate *a = left, *b = right;
    if (a->badness != b->badness)
        return a->badness > b->badness ? -1 : 1;
    return (a->ref > b->ref) - (a->ref < b->ref);
}

/* Clauses of core glue stay. Others stay while used, for longer in the middle tier. */
static void mark_garbage(cdcl *c)
{
    VEC_EACH (l, &c->trail) {
        var_info *var = var_of(c, *l);
        if (!var->level)
            var->reason = NONE;
        else if (var->reason < REASON_THEORY)
            clause_at(c, var->reason)->locked = true;
    }
    VEC(candidate) candidates = {0};
    for (clause_ref ref = 0; ref < c->arena.size; ref = clause_after(c, ref)) {
        clause *cl = clause_at(c, ref);
        if (cl->locked)
            continue;
        cl->garbage = is_satisfied_for_good(c, cl);
        if (cl->garbage || cl->group != GROUP_OPTIONAL || cl->glue <= CORE_GLUE)
            continue;
        if (cl->used)
            cl->used--;
        else
            vec_push(&candidates, (candidate){pair_key(cl->glue, cl->size), ref});
    }
    vec_sort(&candidates, worst_first);
    for (uint32_t i = 0; i < candidates.size - candidates.size / 4; i++)
        clause_at(c, candidates.data[i].ref)->garbage = true;
    vec_clear(&candidates);
}

static void find_idle_variables(cdcl *c)
{
    VEC_EACH (var, &c->vars)
        var->is_idle = !var->required;
    for (clause_ref ref = 0; ref < c->arena.size; ref = clause_after(c, ref))
        for (uint32_t i = 0; i < clause_at(c, ref)->size; i++)
            var_of(c, clause_at(c, ref)->lits[i])->is_idle = false;
    VEC_EACH (t, &c->theories)
        if (t->tidy)
            t->tidy(t->self);
}

void clauses_reduce(cdcl *c)
{
    analyse_note_units(c);
    mark_garbage(c);
    VEC_EACH (list, &c->watches)
        list->size = 0;
    VEC_EACH (list, &c->occurrences)
        list->size = 0;
    clause_ref kept = 0;
    for (clause_ref ref = 0, next = 0; ref < c->arena.size; ref = next) {
        next = clause_after(c, ref);
        clause *cl = clause_at(c, ref);
        if (cl->garbage)
            continue;
        for (int i = 0; cl->locked && i < 2; i++)
            if (c->values.data[cl->lits[i]] > 0 && var_of(c, cl->lits[i])->reason == ref)
                var_of(c, cl->lits[i])->reason = kept;
        cl->locked = false;
        memmove(c->arena.data + kept, cl, (next - ref) * sizeof(uint32_t));
        watch_clause(c, kept);
        kept += next - ref;
    }
    budget_spend(&c->env->budget, c->arena.size);
    c->arena.size = kept;
    c->env->stats.reductions++;
    find_idle_variables(c);
}
