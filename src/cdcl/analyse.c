/* Conflict analysis: first unique implication point, minimisation, cores. */
#include "cdcl/internal.h"

enum { MARK_SEEN = 1, MARK_REDUNDANT = 2, MARK_NECESSARY = 4, MINIMISE_DEPTH = 200 };

/* A reason as a clause. It may hold the implied literal, and lasts until the next one is made. */
typedef struct reason {
    const lit *lits;
    uint32_t size;
} reason;

static reason reason_of(cdcl *c, uint32_t var)
{
    var_info *info = &c->vars.data[var];
    if (info->reason < REASON_THEORY) {
        const clause *cl = clause_at(c, info->reason);
        return (reason){cl->lits, cl->size};
    }
    lit_vec *all = &c->explanations;
    if (info->explained == NONE) {
        const theory *t = &c->theories.data[info->reason - REASON_THEORY];
        info->explained = all->size;
        vec_push(&c->explained, var);
        vec_push(all, 0);
        lit implied = 2 * var + (c->values.data[2 * (size_t)var] < 0);
        t->explain(t->self, implied, all);
        all->data[info->explained] = all->size - info->explained - 1;
        ASSERT(invariant_all_true(c, all->data + info->explained + 1, all->data[info->explained],
                                  info->level));
        for (uint32_t i = info->explained + 1; i < all->size; i++)
            all->data[i] = lit_not(all->data[i]);
        if (c->log) {
            vec_push(all, implied);
            cdcl_note(c, t->rule, all->data + info->explained + 1, all->data[info->explained] + 1);
        }
    }
    return (reason){all->data + info->explained + 1, all->data[info->explained]};
}

static void mark(cdcl *c, uint32_t var, uint8_t bits)
{
    if (!c->vars.data[var].mark)
        vec_push(&c->marked, var);
    c->vars.data[var].mark |= bits;
}

static void forget_marks(cdcl *c)
{
    while (c->marked.size)
        c->vars.data[vec_pop(&c->marked)].mark = 0;
    while (c->explained.size)
        c->vars.data[vec_pop(&c->explained)].explained = NONE;
    c->explanations.size = 0;
}

/* Counts the levels of some literals, and leaves those levels stamped. */
static uint32_t count_levels(cdcl *c, const lit *lits, uint32_t size)
{
    uint32_t count = 0;
    c->stamp++;
    for (uint32_t i = 0; i < size; i++) {
        uint32_t level = var_of(c, lits[i])->level;
        vec_fill(&c->level_stamps, level + 1, 0);
        count += c->level_stamps.data[level] != c->stamp && level > c->assumptions.size;
        c->level_stamps.data[level] = c->stamp;
    }
    return count;
}

static void bump_clause(cdcl *c, clause *cl)
{
    if (cl->group != GROUP_OPTIONAL || cl->glue <= CORE_GLUE)
        return;
    uint32_t glue = count_levels(c, cl->lits, cl->size);
    if (glue < cl->glue)
        cl->glue = MAX(glue, CORE_GLUE + 1) & MAX_GLUE;
    cl->used = cl->glue <= MIDDLE_GLUE ? 2 : 1;
}

/* Takes a false literal into the resolvent. Returns 1 if it is new and of the current level. */
static uint32_t resolve_on(cdcl *c, lit l)
{
    const var_info *info = var_of(c, l);
    if (info->mark || !info->level)
        return 0;
    mark(c, lit_var(l), MARK_SEEN);
    heap_raise(&c->order, lit_var(l), c->bump);
    if (info->level == c->levels.size)
        return 1;
    vec_push(&c->learnt, l);
    return 0;
}

static void derive_first_uip(cdcl *c)
{
    c->learnt.size = 0;
    vec_push(&c->learnt, NONE);
    uint32_t open = 0, at = c->trail.size;
    VEC_EACH (l, &c->conflict)
        open += resolve_on(c, lit_not(*l));
    for (;;) {
        lit l = c->trail.data[--at];
        if (!var_of(c, l)->mark)
            continue;
        if (!--open) {
            c->learnt.data[0] = lit_not(l);
            return;
        }
        if (var_of(c, l)->reason < REASON_THEORY)
            bump_clause(c, clause_at(c, var_of(c, l)->reason));
        reason r = reason_of(c, lit_var(l));
        for (uint32_t i = 0; i < r.size; i++)
            open += resolve_on(c, r.lits[i]);
        budget_spend(&c->env->budget, 10 + 4 * (uint64_t)r.size);
    }
}

static bool may_be_redundant(const cdcl *c, const var_info *info)
{
    return info->reason != NONE && !(info->mark & MARK_NECESSARY) &&
           info->level < c->level_stamps.size && c->level_stamps.data[info->level] == c->stamp;
}

/* Whether the other literals of the learnt clause imply this one. The stack holds pairs of a
 * variable and how much of its reason has been looked at. */
static bool is_redundant(cdcl *c, uint32_t root)
{
    if (c->vars.data[root].reason == NONE)
        return false;
    c->stack.size = 0;
    vec_append(&c->stack, ((uint32_t[]){root, 0}), 2);
    while (c->stack.size) {
        uint32_t *top = c->stack.data + c->stack.size - 2;
        reason r = reason_of(c, top[0]);
        budget_spend(&c->env->budget, 2);
        if (top[1] == r.size) {
            mark(c, top[0], MARK_REDUNDANT);
            c->stack.size -= 2;
            continue;
        }
        uint32_t var = lit_var(r.lits[top[1]++]);
        const var_info *info = &c->vars.data[var];
        if (var == top[0] || !info->level || info->mark & (MARK_SEEN | MARK_REDUNDANT))
            continue;
        if (!may_be_redundant(c, info) || c->stack.size > 2 * MINIMISE_DEPTH) {
            for (uint32_t i = 2; i < c->stack.size; i += 2)
                mark(c, c->stack.data[i], MARK_NECESSARY);
            return false;
        }
        vec_append(&c->stack, ((uint32_t[]){var, 0}), 2);
    }
    return true;
}

/* Also moves the literal of the highest level after the first into second place. */
static void minimise(cdcl *c)
{
    lit *lits = c->learnt.data;
    count_levels(c, lits, c->learnt.size);
    uint32_t kept = 1;
    for (uint32_t i = 1; i < c->learnt.size; i++) {
        if (is_redundant(c, lit_var(lits[i])))
            continue;
        lits[kept] = lits[i];
        if (var_of(c, lits[kept])->level > var_of(c, lits[1])->level)
            SWAP(lits[1], lits[kept]);
        kept++;
    }
    c->learnt.size = kept;
}

static void decay_activity(cdcl *c)
{
    c->bump /= 0.95;
    if (c->bump > 1e100) {
        heap_scale(&c->order, 1e-100);
        c->bump *= 1e-100;
    }
}

void analyse_note_conflict(cdcl *c, const theory *t)
{
    if (!c->log)
        return;
    c->learnt.size = 0;
    VEC_EACH (l, &c->conflict)
        vec_push(&c->learnt, lit_not(*l));
    cdcl_note(c, t->rule, c->learnt.data, c->learnt.size);
}

void analyse_note_units(cdcl *c)
{
    uint32_t end = c->levels.size ? c->levels.data[0].trail : c->trail.size;
    for (; c->log && c->noted_units < end; c->noted_units++) {
        lit l = c->trail.data[c->noted_units];
        if (var_of(c, l)->reason != NONE)
            reason_of(c, lit_var(l));
    }
    forget_marks(c);
}

/* A long jump would undo many decisions that are then made again. So it goes back one level only,
 * and the learnt clause implies its literal late. A conflict on such a level jumps all the way, as
 * it may have nothing to do with that level's decision. */
static void jump_back(cdcl *c, uint32_t level)
{
    bool is_late = level && c->levels.size - level > c->env->options.long_jump &&
                   !vec_last(&c->levels).has_late_literal;
    cdcl_backtrack(c, is_late ? c->levels.size - 1 : level);
    if (is_late)
        vec_last(&c->levels).has_late_literal = true;
}

void analyse_conflict(cdcl *c)
{
    ASSERT(invariant_all_true(c, c->conflict.data, c->conflict.size, NONE));
    analyse_note_units(c);
    c->conflicts++;
    c->env->stats.conflicts++;
    uint32_t level = 0;
    VEC_EACH (l, &c->conflict)
        level = MAX(level, var_of(c, *l)->level);
    if (!level) {
        c->refuted = true;
        return;
    }
    cdcl_backtrack(c, level);
    derive_first_uip(c);
    minimise(c);
    forget_marks(c);
    decay_activity(c);

    const lit *lits = c->learnt.data;
    uint32_t size = c->learnt.size, glue = count_levels(c, lits, size);
    c->fast_glue += (glue - c->fast_glue) / (double)MIN(c->conflicts, 32);
    c->slow_glue += (glue - c->slow_glue) / (double)MIN(c->conflicts, 8192);
    cdcl_note(c, RULE_LEARNT, lits, size);
    jump_back(c, size == 1 ? 0 : var_of(c, lits[1])->level);
    ASSERT(invariant_is_asserting(c));
    /* Under many assumptions low glue says little, so only short clauses are kept for good. */
    if (size > 8)
        glue = MAX(glue, CORE_GLUE + 1);
    cdcl_assign(c, lits[0], size == 1 ? NONE : clauses_store(c, lits, size, GROUP_OPTIONAL, glue));
}

void analyse_failed_assumption(cdcl *c, lit assumption)
{
    vec_push(&c->core, assumption);
    mark(c, lit_var(assumption), MARK_SEEN);
    for (uint32_t at = c->trail.size; at-- && var_of(c, c->trail.data[at])->level;) {
        lit l = c->trail.data[at];
        if (!var_of(c, l)->mark)
            continue;
        if (var_of(c, l)->reason == NONE) {
            vec_push(&c->core, l);
            continue;
        }
        reason r = reason_of(c, lit_var(l));
        for (uint32_t i = 0; i < r.size; i++)
            mark(c, lit_var(r.lits[i]), MARK_SEEN);
    }
    budget_spend(&c->env->budget, c->trail.size);
    forget_marks(c);
}
