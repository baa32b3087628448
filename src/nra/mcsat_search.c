/* The search loop: satisfy the clauses of a level, then give its variable a value. */
#include "nra/mcsat_internal.h"

enum { MAX_OVERSIZED_RUNS = 24, MAX_CACHED_BITS = 48 };

static uint32_t level_of(const mcsat *m)
{
    return m->level_ends.size;
}

static const feasible *feasible_now(const mcsat *m)
{
    bool narrowed =
        m->narrowings.size && mcsat_atom_of(m, vec_last(&m->narrowings).lit)->level == level_of(m);
    return narrowed ? &vec_last(&m->narrowings).set : &m->whole_line;
}

void mcsat_undo(mcsat *m, uint32_t time)
{
    while (m->trail.size > time) {
        event e = vec_pop(&m->trail);
        if (e.kind == EVENT_VALUE)
            m->level_ends.size--;
        else
            mcsat_atom_of(m, e.lit)->time = NONE;
    }
    while (m->narrowings.size && vec_last(&m->narrowings).time >= time) {
        narrowing *last = &vec_pop(&m->narrowings);
        vec_clear(&last->set);
    }
}

static bool evaluate(mcsat *m, const mcsat_atom *atom)
{
    condition c = atom->condition;
    int sign = 0;
    if (c.root == NONE) {
        m->failed = m->failed || !sample_sign(&sign, &m->sample, c.poly);
        return c.signs & signs_of(sign);
    }
    const profile *line = sample_profile(&m->sample, c.poly);
    m->failed = m->failed || !line;
    return line && c.root < line->roots.size &&
           c.signs & signs_of(real_cmp(&m->sample.point.data[atom->root_var],
                                       &line->roots.data[c.root], &m->env->budget));
}

static int value_of(mcsat *m, lit l)
{
    const mcsat_atom *atom = mcsat_atom_of(m, l);
    budget_spend(&m->env->budget, 3);
    if (atom->time != NONE)
        return m->trail.data[atom->time].lit == l ? 1 : -1;
    if (!atom->level || atom->level >= level_of(m))
        return 0;
    return evaluate(m, atom) != lit_is_negated(l) ? 1 : -1;
}

void mcsat_feasible_for(mcsat *m, lit l)
{
    condition c = mcsat_atom_of(m, l)->condition;
    const profile *line = m->failed ? NULL : sample_profile(&m->sample, c.poly);
    m->failed = !line;
    if (line)
        feasible_of(&m->own, line, c, !lit_is_negated(l));
    else
        feasible_set_all(&m->own);
}

/* Sets `met` to what a literal would leave feasible. Returns whether that is all there is. */
static bool try_literal(mcsat *m, lit l)
{
    mcsat_feasible_for(m, l);
    return feasible_meet(&m->met, feasible_now(m), &m->own, &m->env->budget);
}

static void assign(mcsat *m, event e)
{
    ASSERT(mcsat_atom_of(m, e.lit)->time == NONE);
    if (e.kind != EVENT_THEORY && mcsat_atom_of(m, e.lit)->level) {
        try_literal(m, e.lit);
        vec_push(&m->narrowings, (narrowing){e.lit, m->trail.size, m->met});
        m->met = (feasible){0};
    }
    mcsat_atom_of(m, e.lit)->time = m->trail.size;
    mcsat_atom_of(m, e.lit)->was_true = !lit_is_negated(e.lit);
    vec_push(&m->trail, e);
}

/* Makes a clause true if it has to be or `may_decide`. Returns false if it is false. */
static bool satisfy(mcsat *m, uint32_t index, bool may_decide)
{
    lit_vec *lits = &m->clauses.data[index].lits;
    VEC_EACH (l, lits) {
        if (value_of(m, *l) > 0) {
            SWAP(*l, lits->data[0]);
            return true;
        }
    }
    uint32_t open = 0;
    lit chosen = NONE;
    bool keeps_value = false;
    VEC_EACH (l, lits) {
        int value = value_of(m, *l);
        bool is_arithmetic = mcsat_atom_of(m, *l)->level;
        if (value > 0 || (!value && is_arithmetic && try_literal(m, *l)))
            return true;
        if (value)
            continue;
        if (is_arithmetic && !m->met.size) {
            assign(m, (event){EVENT_THEORY, lit_not(*l), NONE});
            continue;
        }
        /* The best literal to decide lets the variable keep the value that it last had. */
        bool keeps =
            may_decide && is_arithmetic && !keeps_value &&
            feasible_contains(&m->met, &m->sample.point.data[m->sample.order.data[level_of(m) - 1]],
                              &m->env->budget);
        if (!open++ || keeps)
            chosen = *l;
        keeps_value |= keeps;
    }
    if (open == 1 || (open && may_decide))
        assign(m, (event){open == 1 ? EVENT_CLAUSE : EVENT_DECISION, chosen, index});
    return open;
}

static void decide_booleans(mcsat *m)
{
    VEC_EACH (queued, &m->booleans) {
        const mcsat_atom *atom = &m->atoms.data[queued->atom];
        if (queued->level == level_of(m) && atom->time == NONE)
            assign(m, (event){EVENT_DECISION, 2 * queued->atom + !atom->was_true, NONE});
    }
    budget_spend(&m->env->budget, m->booleans.size);
}

/* Returns a false clause of the level, or NONE. Units come first, as they need no guess. */
static uint32_t satisfy_level(mcsat *m)
{
    const index_vec *list = &m->clauses_at.data[level_of(m)];
    for (int pass = 0; pass < 2; pass++) {
        if (pass)
            decide_booleans(m);
        for (uint32_t i = 0; i < list->size && !m->failed; i++)
            if (!satisfy(m, list->data[i], pass))
                return list->data[i];
    }
    return NONE;
}

static void branch(mcsat *m, uint32_t var, const real *value)
{
    mcsat_clause clause = {.is_learnt = true};
    rat bound = {0};
    real_floor(&bound, value, &m->env->budget);
    for (side s = LOWER; s <= UPPER; s++) {
        mpoly p = mpoly_term(&bound, MONOMIAL_ONE);
        linear_push(&p, RAT(-1), monomial_power(&m->pool->ring, var, 1));
        vec_push(&clause.lits,
                 mcsat_literal(
                     m, pool_constraint(m->pool, &p, ZERO | (s == LOWER ? POSITIVE : NEGATIVE))));
        rat_add(&bound, &bound, RAT(1));
    }
    rat_clear(&bound);
    mcsat_log_clause(m, RULE_FARKAS, &clause.lits);
    mcsat_store_clause(m, clause);
    m->env->stats.branches++;
}

/* Returns false if it had to add a clause instead. */
static bool choose_value(mcsat *m, uint32_t var)
{
    const real *old = &m->sample.point.data[var];
    budget *b = &m->env->budget;
    if (!old->root && rat_bits(&old->rational) <= MAX_CACHED_BITS &&
        feasible_contains(feasible_now(m), old, b))
        return true;
    real value = {0};
    feasible_pick(&value, feasible_now(m), m->is_integer.data[var], b);
    bool allowed = !m->is_integer.data[var] || (!value.root && rat_is_int(&value.rational));
    if (allowed)
        sample_set(&m->sample, var, &value);
    else
        branch(m, var, &value);
    real_clear(&value);
    return allowed;
}

static answer search(mcsat *m)
{
    while (!m->failed && !m->refuted && !budget_out(&m->env->budget)) {
        uint32_t conflict = satisfy_level(m), level = level_of(m);
        if (conflict != NONE) {
            while (!m->failed && (conflict = mcsat_analyse(m, conflict)) != NONE &&
                   !satisfy(m, conflict, true))
                m->failed = m->failed || budget_out(&m->env->budget);
        } else if (!m->failed && (!level || choose_value(m, m->sample.order.data[level - 1]))) {
            if (level == m->sample.order.size)
                return ANSWER_SAT;
            vec_push(&m->level_ends, m->trail.size);
            vec_push(&m->trail, (event){EVENT_VALUE, NONE, NONE});
        }
    }
    return m->refuted ? ANSWER_UNSAT : ANSWER_UNKNOWN;
}

void mcsat_add_unit(mcsat *m, lit l)
{
    mcsat_undo(m, 0);
    mcsat_add_clause(m, &l, 1, NULL);
}

void mcsat_prefer(mcsat *m, uint32_t var, const real *value)
{
    mcsat_undo(m, 0);
    if (var < m->sample.order.size && !value->root &&
        (!m->is_integer.data[var] || rat_is_int(&value->rational)))
        sample_set(&m->sample, var, value);
}

answer mcsat_solve(mcsat *m)
{
    budget *b = &m->env->budget;
    answer result = ANSWER_UNKNOWN;
    while (result == ANSWER_UNKNOWN && !budget_out(b) && !mcsat_has_given_up(m)) {
        mcsat_undo(m, 0);
        if (!m->run_left)
            mcsat_reorder(m);
        uint64_t started = b->ticks, left = b->turn_end > started ? b->turn_end - started : 0;
        uint64_t turn = budget_grant(b, MIN(left, m->run_left));
        m->failed = false;
        result = search(m);
        bool oversized = m->failed && !budget_out(b);
        budget_restore(b, turn);
        m->oversized_runs += oversized;
        m->env->stats.cut_offs += oversized;
        m->run_left -= oversized ? m->run_left : MIN(m->run_left, b->ticks - started);
    }
    return b->stopped ? ANSWER_UNKNOWN : result;
}

bool mcsat_has_given_up(const mcsat *m)
{
    return m->oversized_runs >= MAX_OVERSIZED_RUNS;
}
