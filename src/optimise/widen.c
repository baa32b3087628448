#include "optimise/widen.h"

#include "poly/point.h"
#include "project/project.h"

void reach_clear(reach *r)
{
    real_clear(&r->value);
    real_vec_clear(&r->point);
    *r = (reach){0};
}

void reach_include(reach *r, const real *value, budget *b)
{
    if (!r->has_value || real_cmp(value, &r->value, b) < 0)
        real_set(&r->value, value);
    r->has_value = true;
}

mpoly region_restrict(region *r, const mpoly *p, const byte_vec *is_fixed)
{
    ring *own = &r->view.pool.ring;
    mpoly result = {0};
    VEC(power) left = {0};
    rat coef = {0};
    VEC_EACH (entry, &p->entries) {
        const monomial_info *info = monomial_at(own, entry->var);
        rat_set(&coef, &entry->coef);
        left.size = 0;
        for (const power *w = info->powers; w < info->powers + info->size; w++) {
            if (!byte_vec_get(is_fixed, w->var)) {
                vec_push(&left, *w);
                continue;
            }
            if (!multiply_by_power(&coef, &r->view.point.data[w->var].rational, w->exponent,
                                   own->budget))
                own->budget->stopped = own->budget->stopped ? own->budget->stopped : STOP_MEMORY;
        }
        linear_push(&result, &coef, monomial_make(own, left.data, left.size));
        budget_spend(own->budget, 20 + 4 * rat_words(&coef));
    }
    linear_normalise(&result);
    rat_clear(&coef);
    vec_clear(&left);
    return result;
}

static bool may_move(region *r, uint32_t var)
{
    return !view_is_integer(&r->view, var) && view_moves(&r->view, r->view.leaves.data[var]);
}

/* One more variable that shares a constraint with a free one, or NONE. Equations come first, as
 * they let nothing move alone. */
static uint32_t choose_neighbour(region *r, env *e, const byte_vec *is_fixed)
{
    uint32_t chosen = NONE, total = 0;
    VEC_EACH (c, &r->constraints) {
        const index_vec *vars = &pool_at(&r->view.pool, c->poly)->vars;
        uint32_t free = 0;
        VEC_EACH (var, vars)
            free += !byte_vec_get(is_fixed, *var);
        uint32_t weight = c->signs == ZERO && free == 1 ? 32 : 1;
        for (uint32_t i = 0; free && i < vars->size; i++) {
            if (!byte_vec_get(is_fixed, vars->data[i]) || !may_move(r, vars->data[i]))
                continue;
            total += weight;
            chosen = env_random(e, total) < weight ? vars->data[i] : chosen;
        }
        budget_spend(r->view.pool.ring.budget, 2 + 2 * (uint64_t)vars->size);
    }
    return chosen;
}

/* An irrational value cannot be put in, so its variable moves too. Returns false if it may not. */
static bool choose_fixed(byte_vec *is_fixed, region *r, env *e, uint32_t count)
{
    view *v = &r->view;
    vec_fill(is_fixed, v->leaves.size, 1);
    ASSUME(is_fixed->data);
    index_vec vars = {0};
    mpoly_variables(&vars, &v->pool.ring, &r->objective);
    for (uint32_t i = 0; i < vars.size; i++) {
        is_fixed->data[vars.data[i]] = !may_move(r, vars.data[i]);
    }
    for (uint32_t i = vars.size; i < count && !budget_out(v->pool.ring.budget); i++) {
        uint32_t var = choose_neighbour(r, e, is_fixed);
        if (var == NONE)
            break;
        is_fixed->data[var] = false;
    }
    bool ok = true;
    VEC_EACH (var, &vars)
        ok = ok && (!v->point.data[*var].root || !byte_vec_get(is_fixed, *var));
    vec_clear(&vars);
    return ok;
}

/* Appends the constraints in which something moves. */
static bool restrict_constraints(constraint_vec *out, region *r, byte_vec *is_fixed)
{
    view *v = &r->view;
    byte_vec is_taken = {0};
    bool ok = true;
    for (uint32_t i = 0; ok && i < r->constraints.size; i++) {
        constraint c = r->constraints.data[i];
        const pool_entry *entry = pool_at(&v->pool, c.poly);
        bool moves = false, grows = false;
        VEC_EACH (var, &entry->vars)
            moves = moves || !byte_vec_get(is_fixed, *var);
        if (!moves || !byte_vec_mark(&is_taken, i, 1))
            continue;
        VEC_EACH (var, &entry->vars) {
            if (!byte_vec_get(is_fixed, *var) || !v->point.data[*var].root)
                continue;
            ok = ok && may_move(r, *var);
            is_fixed->data[*var] = false;
            grows = true;
        }
        mpoly p = region_restrict(r, &entry->p, is_fixed);
        vec_push(out, pool_constraint(&v->pool, &p, c.signs));
        i = grows ? NONE : i;
    }
    vec_clear(&is_taken);
    return ok;
}

/* The conditions are on the value alone. */
static bool take_infimum(reach *out, region *r, const condition_vec *conditions)
{
    pool *s = &r->view.pool;
    VEC(profile) lines = {0};
    vec_fill(&lines, conditions->size, 0);
    feasible all = {0}, own = {0}, met = {0};
    feasible_set_all(&all);
    bool ok = true;
    for (uint32_t i = 0; ok && i < lines.size; i++) {
        condition c = conditions->data[i];
        ok = point_profile(&lines.data[i], &s->ring, &pool_at(s, c.poly)->p, &r->view.point,
                           r->value);
        if (!ok)
            break;
        feasible_of(&own, &lines.data[i], c, true);
        feasible_meet(&met, &all, &own, s->ring.budget);
        SWAP(met, all);
    }
    ok = ok && all.size && !s->ring.budget->stopped;
    if (ok && all.data[0].end[LOWER].at)
        reach_include(out, all.data[0].end[LOWER].at, s->ring.budget);
    else if (ok)
        out->is_unbounded = true;
    VEC_EACH (line, &lines)
        profile_clear(line);
    vec_clear(&lines);
    vec_clear(&all);
    vec_clear(&own);
    vec_clear(&met);
    return ok;
}

bool widen_by_projection(reach *out, region *r, env *e, uint32_t count)
{
    view *v = &r->view;
    byte_vec is_fixed = {0};
    constraint_vec constraints = {0};
    condition_vec conditions = {0};
    bool ok =
        choose_fixed(&is_fixed, r, e, count) && restrict_constraints(&constraints, r, &is_fixed);
    if (ok) {
        mpoly definition = region_restrict(r, &r->objective, &is_fixed);
        linear_push(&definition, RAT(-1), monomial_power(&v->pool.ring, r->value, 1));
        linear_normalise(&definition);
        vec_push(&constraints, pool_constraint(&v->pool, &definition, ZERO));
    }
    ok = ok && project_reals(&constraints, &conditions, v);
    VEC_EACH (c, &constraints)
        vec_push(&conditions, (condition){c->poly, NONE, c->signs});
    ok = ok && take_infimum(out, r, &conditions);
    vec_clear(&is_fixed);
    vec_clear(&constraints);
    vec_clear(&conditions);
    return ok;
}
