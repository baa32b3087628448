/* The linear part of a region: products are made linear by holding one factor at the point. */
#include "lp/optimum.h"
#include "optimise/widen.h"
#include "poly/point.h"

enum { UNDECIDED, FIXED, FREE };

typedef struct slice {
    region *region;
    ring *ring;
    env *env;
    byte_vec is_fixed;
    bool is_relaxed; /* an integer moves */
    simplex lp;      /* its first columns are the variables */
} slice;

typedef VEC(index_vec) graph;

/* Notes which variables are multiplied together. A square cannot move at all. */
static void link_factors(graph *g, byte_vec *states, const ring *r, const mpoly *p)
{
    VEC_EACH (entry, &p->entries) {
        const monomial_info *info = monomial_at(r, entry->var);
        for (uint32_t i = 0; info->degree > 1 && i < info->size; i++) {
            uint32_t var = info->powers[i].var;
            states->data[var] = info->powers[i].exponent > 1 ? FIXED : states->data[var];
            for (uint32_t k = 0; k < info->size; k++)
                if (k != i)
                    vec_push(&g->data[var], info->powers[k].var);
        }
    }
    budget_spend(r->budget, 6 * (uint64_t)p->entries.size);
}

/* Frees a variable, fixes its partners, frees theirs, and so on. So where multipliers meet
 * coefficients, all of one kind move together. */
static void spread(byte_vec *states, const graph *g, uint32_t seed)
{
    index_vec queue = {0};
    vec_push(&queue, seed);
    for (uint32_t i = 0; i < queue.size; i++) {
        uint32_t var = queue.data[i];
        if (states->data[var] != UNDECIDED)
            continue;
        states->data[var] = FREE;
        VEC_EACH (partner, &g->data[var]) {
            if (states->data[*partner] == UNDECIDED)
                vec_append(&queue, g->data[*partner].data, g->data[*partner].size);
            states->data[*partner] = FIXED;
        }
    }
    vec_clear(&queue);
}

static bool has_irrational(const view *v, poly p)
{
    VEC_EACH (var, &pool_at(&v->pool, p)->vars)
        if (v->point.data[*var].root)
            return true;
    return false;
}

/* Of a non-linear objective, only the `pivot` moves. */
static void choose_fixed(slice *s, const index_vec *subjects, uint32_t pivot, bool relaxes)
{
    view *v = &s->region->view;
    uint32_t count = v->leaves.size;
    byte_vec *states = &s->is_fixed;
    graph g = {0};
    vec_fill(&g, count, 0);
    for (uint32_t var = 0; var < count; var++) {
        bool stays = !view_moves(v, v->leaves.data[var]) || (!relaxes && view_is_integer(v, var));
        vec_push(states, stays ? FIXED : UNDECIDED);
    }
    ASSUME(states->data && g.data);
    VEC_EACH (c, &s->region->constraints) {
        link_factors(&g, states, s->ring, &pool_at(&v->pool, c->poly)->p);
        if (has_irrational(v, c->poly))
            VEC_EACH (var, &pool_at(&v->pool, c->poly)->vars)
                states->data[*var] = FIXED;
    }
    if (mpoly_degree(s->ring, &s->region->objective) > 1)
        VEC_EACH (var, subjects)
            states->data[*var] = *var == pivot ? states->data[*var] : FIXED;
    spread(states, &g, pivot);
    for (uint32_t i = 0; i < 2 * count; i++)
        spread(states, &g, i < count ? env_random(s->env, count) : i - count);
    for (uint32_t var = 0; var < count; var++) {
        states->data[var] = states->data[var] == FIXED;
        s->is_relaxed = s->is_relaxed || (!states->data[var] && view_is_integer(v, var));
        vec_clear(&g.data[var]);
    }
    vec_clear(&g);
}

/* The column for the part of a linear polynomial that is not constant, divided by `scale`. */
static uint32_t add_column(rat *scale, slice *s, const mpoly *p)
{
    linear sum = {0};
    VEC_EACH (entry, &p->entries)
        if (entry->var != MONOMIAL_ONE)
            linear_push(&sum, &entry->coef, monomial_at(s->ring, entry->var)->powers[0].var);
    linear_normalise(&sum);
    linear_content(scale, &sum);
    linear_divide(&sum, scale);
    uint32_t column = sum.entries.data[0].var;
    if (sum.entries.size == 1) {
        rat_mul(scale, scale, &sum.entries.data[0].coef);
    } else {
        column = simplex_add_slack(&s->lp, &sum);
    }
    linear_clear(&sum);
    return column;
}

static bool add_constraint(slice *s, constraint c)
{
    view *v = &s->region->view;
    if (has_irrational(v, c.poly))
        return true;
    mpoly p = region_restrict(s->region, &pool_at(&v->pool, c.poly)->p, &s->is_fixed);
    bool ok = c.signs != (NEGATIVE | POSITIVE) || view_signs(&c.signs, v, c.poly);
    if (ok && !mpoly_is_constant(&p)) {
        rat scale = {0};
        delta bound = {0};
        uint32_t column = add_column(&scale, s, &p),
                 signs = signs_scaled(c.signs, rat_sign(&scale));
        rat_div(&bound.real, mpoly_constant(&p), &scale);
        rat_neg(&bound.real, &bound.real);
        bound.tiny = RAT_INT(signs & ZERO ? 0 : (signs == POSITIVE ? 1 : -1));
        ok = (signs & NEGATIVE || simplex_assert(&s->lp, column, LOWER, &bound, 0)) &&
             (signs & POSITIVE || simplex_assert(&s->lp, column, UPPER, &bound, 0));
        delta_clear(&bound);
        rat_clear(&scale);
    }
    linear_clear(&p);
    return ok;
}

static bool build(slice *s)
{
    view *v = &s->region->view;
    for (uint32_t var = 0; var < v->leaves.size; var++) {
        simplex_add_column(&s->lp, false);
        if (!s->is_fixed.data[var])
            simplex_move(&s->lp, var, &(delta){.real = v->point.data[var].rational});
    }
    VEC_EACH (c, &s->region->constraints)
        if (!add_constraint(s, *c))
            return false;
    return true;
}

/* Keeps the simplex's solution, if it is the best so far. */
static void take_point(reach *out, slice *s)
{
    enum { CLOSER = 16 };
    view *v = &s->region->view;
    real_vec point = {0};
    rat tiny = {0};
    simplex_choose_delta(&tiny, &s->lp);
    rat_div(&tiny, &tiny, RAT(CLOSER));
    bool ok = true;
    for (uint32_t var = 0; var < v->leaves.size; var++) {
        const delta *value = simplex_value(&s->lp, var);
        vec_push(&point,
                 real_copy(s->is_fixed.data[var] ? &v->point.data[var] : REAL(&value->real)));
        if (!s->is_fixed.data[var])
            rat_addmul(&vec_last(&point).rational, &tiny, &value->tiny);
        ok = ok && (!view_is_integer(v, var) || rat_is_int(&vec_last(&point).rational));
    }
    real value = {0}, old = {0};
    const mpoly *objective = &s->region->objective;
    if (ok && point_value(&value, s->ring, objective, &point) &&
        point_value(&old, s->ring, objective, out->point.size ? &out->point : &v->point) &&
        real_cmp(&value, &old, s->ring->budget) <= 0)
        SWAP(out->point, point);
    real_clear(&value);
    real_clear(&old);
    real_vec_clear(&point);
    rat_clear(&tiny);
}

/* The objective as a polynomial in one column, and the range of that. */
typedef struct course {
    uint32_t column;
    mpoly curve; /* in the variable for the region's value */
    rat end[2];
    bool is_finite[2];
} course;

static void include_value(reach *out, slice *s, const course *c, const real *at)
{
    real_vec point = {0};
    vec_fill(&point, s->region->value + 1, 0);
    real_set(&vec_last(&point), at);
    real value = {0};
    if (!s->is_relaxed && point_value(&value, s->ring, &c->curve, &point))
        reach_include(out, &value, s->ring->budget);
    real_clear(&value);
    real_vec_clear(&point);
}

/* Whether the linear program is the whole problem. */
static bool is_whole(const slice *s)
{
    const region *r = s->region;
    bool ok = r->is_whole && !s->is_relaxed && mpoly_degree(s->ring, &r->objective) == 1;
    for (uint32_t var = 0; ok && var < s->is_fixed.size; var++)
        ok = var == r->value ||
             (!s->is_fixed.data[var] && term_is(r->view.store, r->view.leaves.data[var], KIND_VAR));
    return ok;
}

/* `falls` says that the objective has no bound towards that side if the column has none. */
static bool explore(reach *out, slice *s, course *c, side towards, bool falls)
{
    lp_outcome outcome = simplex_push(&s->lp, c->column, towards);
    out->is_unbounded = out->is_unbounded || (outcome == LP_UNBOUNDED && falls);
    if (outcome == LP_UNFINISHED)
        take_point(out, s);
    if (outcome != LP_OPTIMAL)
        return outcome == LP_UNBOUNDED;
    rat_set(&c->end[towards], &simplex_value(&s->lp, c->column)->real);
    c->is_finite[towards] = true;
    out->is_least = is_whole(s);
    out->is_open = !rat_is_zero(&simplex_value(&s->lp, c->column)->tiny);
    include_value(out, s, c, REAL(&c->end[towards]));
    take_point(out, s);
    return true;
}

static void visit_turning_point(reach *out, slice *s, const course *c, const real *at)
{
    for (side which = LOWER; which <= UPPER; which++)
        if (c->is_finite[which] &&
            !side_tighter(which, real_cmp(at, REAL(&c->end[which]), s->ring->budget)))
            return;
    include_value(out, s, c, at);
    uint32_t bounds = s->lp.bounds.size;
    delta value = {.real = *real_end(at, LOWER)};
    if (simplex_assert(&s->lp, c->column, LOWER, &value, 0) &&
        simplex_assert(&s->lp, c->column, UPPER, &value, 0) && simplex_check(&s->lp) == ANSWER_SAT)
        take_point(out, s);
    simplex_retract(&s->lp, bounds);
}

/* The least value is at an end of the range, or where the slope is 0. */
static void follow(reach *out, slice *s, course *c)
{
    mpoly slope = mpoly_derivative(s->ring, &c->curve, s->region->value);
    profile line = {0};
    bool ok = point_profile(&line, s->ring, &slope, &s->region->view.point, s->region->value);
    for (side towards = LOWER; ok && towards <= UPPER && !out->is_unbounded; towards++) {
        bool falls = towards == LOWER ? line.signs.data[0] > 0 : vec_last(&line.signs) < 0;
        ok = (!falls && !line.roots.size) || explore(out, s, c, towards, falls);
    }
    for (uint32_t i = 0; ok && i < line.roots.size && !out->is_unbounded; i++)
        visit_turning_point(out, s, c, &line.roots.data[i]);
    profile_clear(&line);
    linear_clear(&slope);
}

static void optimise(reach *out, slice *s, uint32_t pivot)
{
    mpoly along = mpoly_term(RAT(1), monomial_power(s->ring, s->region->value, 1));
    course c = {.column = pivot,
                .curve = region_restrict(s->region, &s->region->objective, &s->is_fixed)};
    if (mpoly_degree(s->ring, &c.curve) == 1) {
        c.column = add_column(&along.entries.data[0].coef, s, &c.curve);
        linear_push(&along, mpoly_constant(&c.curve), MONOMIAL_ONE);
        linear_normalise(&along);
        SWAP(along, c.curve);
    } else {
        mpoly_substitute(&c.curve, s->ring, pivot, &along);
    }
    if (!mpoly_is_constant(&c.curve) && simplex_check(&s->lp) == ANSWER_SAT)
        follow(out, s, &c);
    linear_clear(&along);
    linear_clear(&c.curve);
    rat_clear(&c.end[LOWER]);
    rat_clear(&c.end[UPPER]);
}

void widen_linearly(reach *out, region *r, env *e, bool relaxes)
{
    slice s = {.region = r, .ring = &r->view.pool.ring, .env = e};
    index_vec subjects = {0};
    mpoly_variables(&subjects, s.ring, &r->objective);
    bool ok = subjects.size;
    VEC_EACH (var, &subjects)
        ok = ok && !r->view.point.data[*var].root;
    if (ok) {
        uint32_t pivot = subjects.data[env_random(e, subjects.size)];
        simplex_init(&s.lp, e);
        choose_fixed(&s, &subjects, pivot, relaxes);
        if (build(&s))
            optimise(out, &s, pivot);
        simplex_clear(&s.lp);
    }
    vec_clear(&s.is_fixed);
    vec_clear(&subjects);
}
