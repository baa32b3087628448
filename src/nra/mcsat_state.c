/* The atoms and clauses of the model-constructing search, and the order of its variables. */
#include "nra/mcsat_internal.h"

enum { FIRST_RUN_TICKS = 300000, MAX_KEPT_SIZE = 24 };

mcsat *mcsat_new(env *e, pool *s, uint32_t variables, bool is_logged)
{
    mcsat *m = NEW(mcsat, 1);
    *m = (mcsat){.env = e, .pool = s, .sample.pool = s, .bump = 1, .is_logged = is_logged};
    vec_fill(&m->is_integer, variables, 0);
    vec_fill(&m->activity, variables, 0);
    vec_fill(&m->clauses_at, variables + 1, 0);
    feasible_set_all(&m->whole_line);
    mcsat_add_clause(m, (lit[]){mcsat_new_boolean(m)}, 1, NULL);
    return m;
}

static void clause_clear(mcsat_clause *clause)
{
    vec_clear(&clause->lits);
    vec_clear(&clause->origins);
}

void mcsat_free(mcsat *m)
{
    mcsat_undo(m, 0);
    sample_clear(&m->sample);
    VEC_EACH (clause, &m->clauses)
        clause_clear(clause);
    VEC_EACH (list, &m->clauses_at)
        vec_clear(list);
    feasible *sets[] = {&m->whole_line, &m->own, &m->met};
    for (uint32_t i = 0; i < LENGTH(sets); i++)
        vec_clear(sets[i]);
    chains_clear(&m->atom_index);
    vec_clear(&m->is_integer);
    vec_clear(&m->activity);
    vec_clear(&m->atoms);
    vec_clear(&m->clauses);
    vec_clear(&m->clauses_at);
    vec_clear(&m->booleans);
    vec_clear(&m->trail);
    vec_clear(&m->level_ends);
    vec_clear(&m->narrowings);
    vec_clear(&m->resolvent);
    vec_clear(&m->core);
    record_clear(&m->log);
    real_vec_clear(&m->logged_values);
    vec_clear(&m->details);
    memory_free(m);
}

lit mcsat_new_boolean(mcsat *m)
{
    vec_push(&m->atoms, (mcsat_atom){.condition.poly = NONE, .time = NONE});
    return 2 * chains_push(&m->atom_index, hash_mix(1, m->atoms.size));
}

lit mcsat_condition_literal(mcsat *m, condition c)
{
    if (!c.signs || c.signs == ANY_SIGN || c.poly == POLY_ONE)
        return c.signs & POSITIVE ? LIT_TRUE : LIT_FALSE;
    lit negated = (c.signs & (c.signs - 1)) != 0;
    c.signs ^= negated ? ANY_SIGN : 0;
    uint32_t level = m->runs ? sample_level(&m->sample, c.poly) : 0;
    uint32_t root_var = c.root == NONE ? NONE : m->sample.order.data[level - 1];
    uint64_t hash = hash_mix(hash_mix(c.signs, pair_key(c.poly, c.root)), root_var);
    CHAINS_EACH (i, &m->atom_index, hash)
        if (!memcmp(&m->atoms.data[i].condition, &c, sizeof c) &&
            m->atoms.data[i].root_var == root_var)
            return 2 * i + negated;
    vec_push(&m->atoms,
             (mcsat_atom){.condition = c, .root_var = root_var, .level = level, .time = NONE});
    return 2 * chains_push(&m->atom_index, hash) + negated;
}

lit mcsat_literal(mcsat *m, constraint c)
{
    return mcsat_condition_literal(m, (condition){c.poly, NONE, c.signs});
}

void mcsat_make_integer(mcsat *m, uint32_t var)
{
    m->is_integer.data[var] = true;
}

uint32_t mcsat_store_clause(mcsat *m, mcsat_clause clause)
{
    uint32_t level = 0;
    VEC_EACH (l, &clause.lits)
        level = MAX(level, mcsat_atom_of(m, *l)->level);
    vec_push(&m->clauses_at.data[level], m->clauses.size);
    vec_push(&m->clauses, clause);
    budget_spend(&m->env->budget, 10 + clause.lits.size);
    return m->clauses.size - 1;
}

void mcsat_add_clause(mcsat *m, const lit *lits, uint32_t size, const bitset *origins)
{
    mcsat_clause clause = {.origins = origins ? bitset_copy(origins) : (bitset){0}};
    vec_append(&clause.lits, lits, size);
    index_vec_normalise(&clause.lits);
    mcsat_log_clause(m, RULE_CLAUSE_FORM, &clause.lits);
    mcsat_store_clause(m, clause);
}

typedef struct ranked {
    uint32_t var, degree, term_degree, terms;
    bool is_pinned;    /* by an equation in it alone */
    uint32_t excluded; /* the directions, as signs, in which a bound on it alone stops it */
    double key;
} ranked;

static int by_key(const void *left, const void *right)
{
    const ranked *a = left, *b = right;
    if (a->key != b->key)
        return a->key > b->key ? -1 : 1;
    return (a->var > b->var) - (a->var < b->var);
}

static void survey_literal(ranked *vars, const mcsat *m, lit l, bool is_unit)
{
    condition c = mcsat_atom_of(m, l)->condition;
    if (c.poly == NONE)
        return;
    const pool_entry *entry = pool_at(m->pool, c.poly);
    if (is_unit && c.signs == ZERO && !lit_is_negated(l) && entry->vars.size == 1)
        vars[entry->vars.data[0]].is_pinned = true;
    if (is_unit && entry->degree == 1 && entry->vars.size == 1)
        vars[entry->vars.data[0]].excluded |=
            (lit_is_negated(l) ? c.signs : ~c.signs) & (NEGATIVE | POSITIVE);
    VEC_EACH (part, &entry->p.entries) {
        const monomial_info *info = monomial_at(&m->pool->ring, part->var);
        for (const power *p = info->powers; p < info->powers + info->size; p++) {
            vars[p->var].degree = MAX(vars[p->var].degree, p->exponent);
            vars[p->var].term_degree = MAX(vars[p->var].term_degree, info->degree);
            vars[p->var].terms++;
        }
    }
    budget_spend(&m->env->budget, 6 * (uint64_t)entry->p.entries.size);
}

/* No one order is best, so the runs take turns with these. The greatest key is decided first,
 * and so is projected last. */
static double key_for(mcsat *m, const ranked *v)
{
    double brown = 1e12 * v->degree + 1e7 * v->term_degree + v->terms;
    switch ((m->runs - 1) % 6) {
    case 0:
        return brown;
    case 1:
        return m->activity.data[v->var] / m->bump;
    case 4:
        /* Narrow feasible sets first. */
        return m->activity.data[v->var] / m->bump +
               (v->excluded == (NEGATIVE | POSITIVE) ? 1e6 : 0);
    case 2:
        return m->runs == 3 ? -(double)v->var : v->terms * (1.0 + env_random(m->env, 100));
    case 3:
        return m->runs == 4 ? -brown : v->degree * (20.0 + env_random(m->env, 100));
    default:
        return m->runs == 6 ? v->var : env_random(m->env, NONE);
    }
}

static void choose_order(mcsat *m)
{
    VEC(ranked) vars = {0};
    for (uint32_t var = 0; var < m->activity.size; var++)
        vec_push(&vars, (ranked){.var = var});
    VEC_EACH (clause, &m->clauses)
        for (uint32_t i = 0; vars.data && !clause->is_learnt && i < clause->lits.size; i++)
            survey_literal(vars.data, m, clause->lits.data[i], clause->lits.size == 1);
    VEC_EACH (v, &vars)
        v->key = v->is_pinned && m->runs % 4 ? 1e300 : key_for(m, v);
    vec_sort(&vars, by_key);
    index_vec order = {0};
    VEC_EACH (v, &vars)
        vec_push(&order, v->var);
    sample_reorder(&m->sample, &order);
    vec_clear(&order);
    vec_clear(&vars);
}

static int most_active_first(const void *left, const void *right)
{
    const struct queued_boolean *a = left, *b = right;
    if (a->activity != b->activity)
        return a->activity > b->activity ? -1 : 1;
    return (a->atom > b->atom) - (a->atom < b->atom);
}

/* In a run by activity, a Boolean variable comes before the arithmetic ones that are less active.
 * Otherwise it is decided when a clause needs it. */
static void queue_booleans(mcsat *m)
{
    m->booleans.size = 0;
    for (uint32_t i = 1; m->runs % 6 == 2 && i < m->atoms.size; i++)
        if (m->atoms.data[i].condition.poly == NONE && m->atoms.data[i].activity > 0)
            vec_push(&m->booleans, (struct queued_boolean){i, 0, m->atoms.data[i].activity});
    vec_sort(&m->booleans, most_active_first);
    uint32_t passed = 0;
    VEC_EACH (queued, &m->booleans) {
        while (passed < m->sample.order.size &&
               m->activity.data[m->sample.order.data[passed]] > queued->activity)
            passed++;
        queued->level = passed + 1;
    }
}

/* A root condition can only be used while its variable is the last of its polynomial. */
static bool is_worth_keeping(const mcsat *m, const mcsat_clause *clause)
{
    VEC_EACH (l, &clause->lits) {
        const mcsat_atom *atom = mcsat_atom_of(m, *l);
        if (atom->level && atom->root_var != NONE &&
            m->sample.level.data[atom->root_var] != atom->level)
            return false;
        if (atom->level && clause->is_learnt &&
            pool_at(m->pool, atom->condition.poly)->p.entries.size > MAX_KEPT_SIZE)
            return false;
    }
    return !clause->is_learnt || clause->lits.size <= MAX_KEPT_SIZE;
}

void mcsat_reorder(mcsat *m)
{
    m->runs += !m->repeats;
    m->env->stats.mcsat_orders++;
    /* A good order is often very good, so a long random run is cut into short ones. */
    uint32_t doublings = MIN((m->runs - 1) / 3, 30);
    uint32_t halvings = m->runs > 6 && m->runs % 3 == 0 ? (2 * doublings + 2) / 3 : 0;
    m->repeats = (m->repeats ? m->repeats : 1U << halvings) - 1;
    m->run_left = (FIRST_RUN_TICKS + 20000 * (uint64_t)m->activity.size) << (doublings - halvings);
    choose_order(m);
    queue_booleans(m);
    VEC_EACH (atom, &m->atoms)
        if (atom->condition.poly != NONE)
            atom->level = sample_level(&m->sample, atom->condition.poly);
    VEC_EACH (list, &m->clauses_at)
        list->size = 0;
    uint32_t count = m->clauses.size;
    m->clauses.size = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (is_worth_keeping(m, &m->clauses.data[i]))
            mcsat_store_clause(m, m->clauses.data[i]);
        else
            clause_clear(&m->clauses.data[i]);
    }
}

const real_vec *mcsat_point(const mcsat *m)
{
    return &m->sample.point;
}

bool mcsat_is_true(const mcsat *m, lit boolean)
{
    uint32_t time = mcsat_atom_of(m, boolean)->time;
    return time != NONE && m->trail.data[time].lit == boolean;
}

const bitset *mcsat_core(const mcsat *m)
{
    return &m->core;
}
