/* Why some literals leave a variable no value: by intervals, by virtual substitution (which for
 * linear constraints is Fourier-Motzkin elimination), or failing those by a cell. */
#include "nra/icp.h"
#include "nra/mcsat_internal.h"
#include "nra/virtual.h"

enum { MAX_ICP_CONSTRAINTS = 200, MAX_ICP_GAP = 200, MAX_VIRTUAL_CORE = 3, MAX_VIRTUAL_TERMS = 60 };

static constraint constraint_of(const mcsat *m, lit l)
{
    condition c = mcsat_atom_of(m, l)->condition;
    return (constraint){c.poly, lit_is_negated(l) ? c.signs ^ ANY_SIGN : c.signs};
}

static bool is_root_literal(const mcsat *m, lit l)
{
    return mcsat_atom_of(m, l)->condition.root != NONE;
}

/* Uses the literals of all levels, so the clause needs no new atom. It backs off on failure. */
static bool explain_by_intervals(lit_vec *out, mcsat *m, uint32_t time)
{
    if (++m->explanations < m->next_icp || !m->env->options.mcsat_intervals)
        return false;
    lit_vec lits = {0};
    constraint_vec constraints = {0};
    VEC_EACH (n, &m->narrowings)
        if (n->time < time && !is_root_literal(m, n->lit))
            vec_push(&lits, n->lit);
    if (!is_root_literal(m, m->trail.data[time].lit))
        vec_push(&lits, lit_not(m->trail.data[time].lit));
    VEC_EACH (l, &lits)
        vec_push(&constraints, constraint_of(m, *l));
    bitset core = {0};
    bool refuted = lits.size <= MAX_ICP_CONSTRAINTS &&
                   icp_refute(&core, m->pool, constraints.data, constraints.size);
    for (uint32_t i = 0; i < lits.size; i++)
        if (bitset_has(&core, i))
            vec_push(out, lit_not(lits.data[i]));
    if (refuted)
        mcsat_note_intervals(m, &constraints);
    m->icp_gap = refuted ? m->icp_gap / 4 : MIN(m->icp_gap + 1 + m->icp_gap / 2, MAX_ICP_GAP);
    m->next_icp = m->explanations + 1 + m->icp_gap;
    m->env->stats.interval_explanations += refuted;
    vec_clear(&lits);
    vec_clear(&constraints);
    vec_clear(&core);
    return refuted;
}

static uint64_t cost_of(const mcsat *m, lit l, uint32_t var)
{
    poly p = mcsat_atom_of(m, l)->condition.poly;
    return pair_key(pool_degree_in(m->pool, p, var) + is_root_literal(m, l),
                    pool_at(m->pool, p)->degree);
}

/* A minimal set of literals that leaves no value, where those of low degree are preferred: they
 * are met in order of cost, and the one that empties the set is certain to be needed. */
static lit_vec find_core(mcsat *m, uint32_t time, uint32_t level)
{
    budget *b = &m->env->budget;
    uint32_t var = m->sample.order.data[level - 1];
    lit_vec others = {0}, core = {0};
    VEC_EACH (n, &m->narrowings) {
        if (n->time >= time || mcsat_atom_of(m, n->lit)->level != level)
            continue;
        vec_push(&others, n->lit);
        for (uint32_t i = others.size - 1;
             i && cost_of(m, others.data[i - 1], var) > cost_of(m, n->lit, var); i--)
            SWAP(others.data[i - 1], others.data[i]);
    }
    feasible by_core = {0}, by_all = {0};
    feasible_set_all(&by_core);
    for (lit needed = lit_not(m->trail.data[time].lit);
         by_core.size && !m->failed && !budget_stopped(b);) {
        vec_push(&core, needed);
        mcsat_feasible_for(m, needed);
        feasible_meet(&m->met, &by_core, &m->own, b);
        SWAP(m->met, by_core);
        by_all.size = 0;
        vec_append(&by_all, by_core.data, by_core.size);
        for (uint32_t i = 0; by_all.size && i < others.size; i++) {
            needed = others.data[i];
            mcsat_feasible_for(m, needed);
            feasible_meet(&m->met, &by_all, &m->own, b);
            SWAP(m->met, by_all);
        }
    }
    vec_clear(&others);
    vec_clear(&by_core);
    vec_clear(&by_all);
    return core;
}

static bool is_false_at_sample(mcsat *m, constraint c)
{
    int sign = 0;
    m->failed = m->failed || !sample_sign(&sign, &m->sample, c.poly);
    return !(c.signs & signs_of(sign));
}

/* Appends one false constraint of each case, if each has one. */
static bool refute_cases(lit_vec *out, mcsat *m, const cases *all)
{
    uint32_t start = out->size;
    bool is_open = true;
    VEC_EACH (c, all) {
        if (c->poly == NONE && is_open) {
            out->size = start;
            return false;
        }
        if (c->poly == NONE) {
            is_open = true;
        } else if (is_open && is_false_at_sample(m, *c)) {
            vec_push(out, mcsat_literal(m, *c));
            is_open = false;
        }
    }
    return true;
}

static bool refute_test_point(lit_vec *out, mcsat *m, const lit_vec *core, uint32_t var,
                              const test_point *t)
{
    VEC_EACH (guard, &t->guards) {
        if (is_false_at_sample(m, *guard)) {
            vec_push(out, mcsat_literal(m, *guard));
            return true;
        }
    }
    bool refuted = false;
    for (uint32_t i = 0; !refuted && i < core->size; i++) {
        cases when = virtual_substitute(m->pool, constraint_of(m, core->data[i]), var, t);
        refuted = refute_cases(out, m, &when);
        vec_clear(&when);
    }
    return refuted;
}

static bool explain_virtually(lit_vec *out, mcsat *m, const lit_vec *core, uint32_t var)
{
    bool applies = core->size <= MAX_VIRTUAL_CORE, low = true;
    lit decisive = NONE;
    VEC_EACH (l, core) {
        constraint c = constraint_of(m, *l);
        bool is_low = pool_degree_in(m->pool, c.poly, var) <= m->env->options.mcsat_virtual_degree;
        applies = applies && !is_root_literal(m, *l) &&
                  pool_at(m->pool, c.poly)->p.entries.size <= MAX_VIRTUAL_TERMS;
        low = low && is_low;
        if (applies && is_low && virtual_is_decisive(m->pool, c, var))
            decisive = *l;
    }
    if (!applies || (!low && decisive == NONE))
        return false;
    test_point_vec points = {0};
    if (decisive == NONE)
        vec_fill(&points, 1, 0);
    VEC_EACH (l, core)
        if (decisive == NONE || decisive == *l)
            virtual_test_points(&points, m->pool, constraint_of(m, *l), var);
    uint32_t start = out->size;
    VEC_EACH (t, &points)
        applies = applies && refute_test_point(out, m, core, var, t);
    if (applies)
        mcsat_note_core(m, RULE_VIRTUAL, core, decisive);
    else
        out->size = start;
    test_point_vec_clear(&points);
    m->env->stats.virtual_explanations += applies;
    return applies;
}

static void explain_by_cell(lit_vec *out, mcsat *m, const lit_vec *core, uint32_t level)
{
    index_vec polys = {0};
    poly equation = NONE;
    lit stated = NONE;
    VEC_EACH (l, core) {
        constraint c = constraint_of(m, *l);
        vec_push(&polys, c.poly);
        if (c.signs == ZERO && (equation == NONE || pool_at(m->pool, c.poly)->degree <
                                                        pool_at(m->pool, equation)->degree)) {
            equation = c.poly;
            stated = *l;
        }
    }
    /* Roots are counted along the whole line, so their polynomials need the full projection. */
    VEC_EACH (l, core)
        if (is_root_literal(m, *l) && constraint_of(m, *l).poly != equation)
            equation = NONE;
    condition_vec cell = {0};
    projection made = {0};
    m->failed = m->failed || !cell_around(&cell, &made, &m->sample, &polys, level, equation);
    mcsat_note_core(m, RULE_CELL, core, made.follows_equation ? stated : NONE);
    mcsat_note_cell(m, &made);
    vec_clear(&made.polys);
    for (uint32_t i = 0; !m->failed && i < cell.size; i++)
        vec_push(out, lit_not(mcsat_condition_literal(m, cell.data[i])));
    m->env->stats.cells++;
    vec_clear(&polys);
    vec_clear(&cell);
}

void mcsat_explain(lit_vec *out, mcsat *m, uint32_t time)
{
    uint32_t level = mcsat_atom_of(m, m->trail.data[time].lit)->level;
    lit_vec core = find_core(m, time, level);
    bool univariate = true;
    VEC_EACH (l, &core)
        univariate =
            univariate && pool_at(m->pool, mcsat_atom_of(m, *l)->condition.poly)->vars.size == 1;
    if (univariate && core.size) {
        mcsat_note_core(m, RULE_CELL, &core, NONE);
        mcsat_note_cell(m, &(projection){0});
    }
    if (univariate || !explain_by_intervals(out, m, time)) {
        VEC_EACH (l, &core)
            vec_push(out, lit_not(*l));
        if (!univariate && !m->failed &&
            !explain_virtually(out, m, &core, m->sample.order.data[level - 1]))
            explain_by_cell(out, m, &core, level);
    }
    m->failed = m->failed || m->env->budget.stopped;
    vec_clear(&core);
}
