/* What debug builds assert about the core. Nothing here changes it or spends ticks. */
#include "cdcl/internal.h"

bool invariant_all_true(const cdcl *c, const lit *lits, uint32_t size, uint32_t level)
{
    for (uint32_t i = 0; i < size; i++)
        if (c->values.data[lits[i]] <= 0 || var_of(c, lits[i])->level > level)
            return false;
    return true;
}

bool invariant_is_asserting(const cdcl *c)
{
    for (uint32_t i = 0; i < c->learnt.size; i++)
        if (c->values.data[c->learnt.data[i]] != (i ? -1 : 0))
            return false;
    return true;
}

static bool has_true_literal(const cdcl *c, const clause *cl)
{
    for (uint32_t i = 0; i < cl->size; i++)
        if (c->values.data[cl->lits[i]] > 0)
            return true;
    return false;
}

bool invariant_is_solution(const cdcl *c)
{
    for (clause_ref ref = 0; ref < c->arena.size; ref = clause_after(c, ref)) {
        const clause *cl = clause_at(c, ref);
        if (clause_is_binding(c, cl) && !has_true_literal(c, cl))
            return false;
    }
    return !c->pending.size && c->theory_head == c->trail.size &&
           invariant_all_true(c, c->assumptions.data, MIN(c->first_soft, c->assumptions.size),
                              NONE);
}
