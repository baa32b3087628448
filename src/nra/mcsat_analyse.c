/* Conflict analysis: resolves away the latest literal until it is false by a guess. */
#include "nra/mcsat_internal.h"

/* When a false literal became so: by its own event, or by the value of its last variable. */
static uint32_t time_of(const mcsat *m, lit l)
{
    const mcsat_atom *atom = mcsat_atom_of(m, l);
    ASSERT(atom->time == NONE ? atom->level < m->level_ends.size
                              : m->trail.data[atom->time].lit == lit_not(l));
    return atom->time != NONE ? atom->time : m->level_ends.data[atom->level];
}

static void bump_variables(mcsat *m, mcsat_atom *atom)
{
    atom->activity += m->bump;
    if (atom->level)
        VEC_EACH (var, &pool_at(m->pool, atom->condition.poly)->vars)
            m->activity.data[*var] += m->bump;
}

static void take_literals(mcsat *m, const lit_vec *lits, lit except)
{
    VEC_EACH (l, lits) {
        mcsat_atom *atom = mcsat_atom_of(m, *l);
        if (*l == except || atom->is_in_resolvent)
            continue;
        atom->is_in_resolvent = true;
        bump_variables(m, atom);
        vec_push(&m->resolvent, *l);
    }
}

/* Moves the latest literal to the end, and returns its event. */
static uint32_t bring_latest(mcsat *m)
{
    VEC_EACH (l, &m->resolvent)
        if (time_of(m, *l) > time_of(m, vec_last(&m->resolvent)))
            SWAP(*l, vec_last(&m->resolvent));
    budget_spend(&m->env->budget, 10 + 2 * (uint64_t)m->resolvent.size);
    return time_of(m, vec_last(&m->resolvent));
}

/* The first guess after which the other literals are all false and the last one's level is at
 * work. Undoing from there makes the clause imply that literal. */
static uint32_t backjump_time(const mcsat *m)
{
    uint32_t level = mcsat_atom_of(m, vec_last(&m->resolvent))->level;
    uint32_t time = level ? m->level_ends.data[level - 1] + 1 : 0;
    for (uint32_t i = 0; i + 1 < m->resolvent.size; i++)
        time = MAX(time, time_of(m, m->resolvent.data[i]) + 1);
    while (m->trail.data[time].kind != EVENT_DECISION && m->trail.data[time].kind != EVENT_VALUE)
        time++;
    return time;
}

static void decay_activity(mcsat *m)
{
    m->bump *= 1.05;
    if (m->bump < 1e100)
        return;
    VEC_EACH (activity, &m->activity)
        *activity /= m->bump;
    VEC_EACH (atom, &m->atoms)
        atom->activity /= m->bump;
    m->bump = 1;
}

uint32_t mcsat_analyse(mcsat *m, uint32_t clause)
{
    m->env->stats.mcsat_conflicts++;
    mcsat_clause learnt = {.origins = bitset_copy(&m->clauses.data[clause].origins),
                           .is_learnt = true};
    take_literals(m, &m->clauses.data[clause].lits, NONE);
    uint32_t undo_from = NONE;
    while (m->resolvent.size && undo_from == NONE && !m->failed) {
        uint32_t time = bring_latest(m);
        event e = m->trail.data[time];
        if (e.kind == EVENT_VALUE || e.kind == EVENT_DECISION) {
            undo_from = e.kind == EVENT_VALUE ? time : backjump_time(m);
            continue;
        }
        mcsat_atom_of(m, vec_pop(&m->resolvent))->is_in_resolvent = false;
        if (e.kind == EVENT_CLAUSE) {
            bitset_unite(&learnt.origins, &m->clauses.data[e.clause].origins);
            take_literals(m, &m->clauses.data[e.clause].lits, e.lit);
        } else {
            learnt.lits.size = 0;
            mcsat_explain(&learnt.lits, m, time);
            if (!m->failed) {
                mcsat_log_lemma(m, &learnt.lits, e.lit);
                take_literals(m, &learnt.lits, e.lit);
            }
        }
    }
    decay_activity(m);
    m->refuted = !m->resolvent.size && !m->failed;
    learnt.lits.size = 0;
    while (m->resolvent.size) {
        vec_push(&learnt.lits, vec_pop(&m->resolvent));
        mcsat_atom_of(m, vec_last(&learnt.lits))->is_in_resolvent = false;
    }
    if (!m->failed)
        mcsat_log_clause(m, RULE_LEARNT, &learnt.lits);
    if (undo_from != NONE) {
        mcsat_undo(m, undo_from);
        return mcsat_store_clause(m, learnt);
    }
    SWAP(m->core, learnt.origins);
    vec_clear(&learnt.lits);
    vec_clear(&learnt.origins);
    return NONE;
}
