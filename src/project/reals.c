#include "nra/cell.h"
#include "nra/virtual.h"
#include "project/project.h"

typedef struct projector {
    view *view;
    pool *pool;
    constraint_vec constraints;
    bool failed;
} projector;

/* How a variable occurs. */
typedef struct occurrence {
    uint32_t var, degree, terms;
    constraint equation; /* of the least degree in it; on POLY_ONE if there is none */
    uint32_t equation_degree;
    bool has_odd_power;
} occurrence;

typedef VEC(occurrence) occurrence_vec;

static bool is_eliminated(const projector *p, uint32_t var)
{
    term leaf = p->view->leaves.data[var];
    return term_at(p->view->store, leaf)->sort == SORT_REAL && view_moves(p->view, leaf);
}

static uint32_t signs_at_point(projector *p, poly q)
{
    uint32_t signs = 0;
    p->failed = p->failed || !view_signs(&signs, p->view, q);
    return signs;
}

static bool holds(projector *p, constraint c)
{
    return signs_at_point(p, c.poly) & c.signs;
}

static void add_as_it_is(projector *p, constraint c)
{
    budget_spend(p->pool->ring.budget, p->constraints.size);
    VEC_EACH (old, &p->constraints) {
        if (old->poly == c.poly) {
            old->signs &= c.signs;
            return;
        }
    }
    if (c.poly != POLY_ONE)
        vec_push(&p->constraints, c);
}

static bool has_eliminated(const projector *p, poly q)
{
    VEC_EACH (var, &pool_at(p->pool, q)->vars)
        if (is_eliminated(p, *var))
            return true;
    return false;
}

/* A product is replaced by a factor that vanishes, or else by the signs of all. */
static void add(projector *p, constraint c)
{
    const index_vec *factors = has_eliminated(p, c.poly) ? pool_factors(p->pool, c.poly) : NULL;
    if (!factors || (factors->size == 1 && factors->data[0] == c.poly)) {
        add_as_it_is(p, c);
        return;
    }
    VEC_EACH (factor, factors) {
        if (signs_at_point(p, *factor) == ZERO) {
            add_as_it_is(p, (constraint){*factor, ZERO});
            return;
        }
    }
    VEC_EACH (factor, factors)
        add_as_it_is(p, (constraint){*factor, c.signs == (NEGATIVE | POSITIVE)
                                                  ? c.signs
                                                  : signs_at_point(p, *factor)});
}

static void note_equation(occurrence *o, const pool *s, constraint c)
{
    uint32_t degree = pool_degree_in(s, c.poly, o->var);
    if (o->equation.poly == POLY_ONE ||
        pair_key(degree, pool_at(s, c.poly)->degree) <
            pair_key(o->equation_degree, pool_at(s, o->equation.poly)->degree)) {
        o->equation = c;
        o->equation_degree = degree;
    }
}

/* Of the variables that are still to go. */
static occurrence_vec survey(projector *p)
{
    occurrence_vec all = {0};
    vec_fill(&all, p->view->leaves.size, 0);
    for (uint32_t i = 0; all.data && i < p->constraints.size; i++) {
        const pool_entry *entry = pool_at(p->pool, p->constraints.data[i].poly);
        VEC_EACH (part, &entry->p.entries) {
            const monomial_info *info = monomial_at(&p->pool->ring, part->var);
            for (const power *w = info->powers; w < info->powers + info->size; w++) {
                occurrence *o = &all.data[w->var];
                o->var = w->var;
                o->degree = MAX(o->degree, w->exponent);
                o->terms += info->degree;
                o->has_odd_power = o->has_odd_power || w->exponent % 2;
            }
        }
        for (uint32_t k = 0; p->constraints.data[i].signs == ZERO && k < entry->vars.size; k++)
            note_equation(&all.data[entry->vars.data[k]], p->pool, p->constraints.data[i]);
        budget_spend(p->pool->ring.budget, 8 * (uint64_t)entry->p.entries.size);
    }
    uint32_t count = 0;
    VEC_EACH (o, &all)
        if (o->degree && is_eliminated(p, o->var))
            all.data[count++] = *o;
    budget_spend(p->pool->ring.budget, all.size);
    all.size = count;
    return all;
}

/* Moves out the constraints that hold the variable. */
static constraint_vec take_constraints(projector *p, uint32_t var)
{
    constraint_vec taken = {0};
    uint32_t count = 0;
    VEC_EACH (c, &p->constraints) {
        if (pool_holds_variable(p->pool, c->poly, var))
            vec_push(&taken, *c);
        else
            p->constraints.data[count++] = *c;
    }
    p->constraints.size = count;
    return taken;
}

/* Lets a variable that has only even powers stand for its square. */
static void halve_powers(projector *p, uint32_t var)
{
    ring *r = &p->pool->ring;
    constraint_vec taken = take_constraints(p, var);
    mpoly square = mpoly_term(RAT(1), monomial_power(r, var, 2));
    real value = {0};
    p->failed = p->failed || !point_value(&value, r, &square, &p->view->point);
    real_set(&p->view->point.data[var], &value);
    VEC_EACH (c, &taken) {
        mpoly_vec coefs = mpoly_coefficients(r, &pool_at(p->pool, c->poly)->p, var);
        mpoly halved = {0};
        for (uint32_t i = 0; i < coefs.size; i += 2)
            mpoly_append(&halved, r, RAT(1), monomial_power(r, var, i / 2), &coefs.data[i]);
        linear_normalise(&halved);
        add(p, pool_constraint(p->pool, &halved, c->signs));
        mpoly_vec_clear(&coefs);
    }
    mpoly_replace(&square, mpoly_term(RAT(1), monomial_power(r, var, 1)));
    add(p, pool_constraint(p->pool, &square, ZERO | POSITIVE));
    real_clear(&value);
    vec_clear(&taken);
}

/* Appends the first case that holds at the point, if there is one. */
static bool choose_case(constraint_vec *out, projector *p, const cases *all)
{
    uint32_t start = out->size;
    bool is_true = true;
    VEC_EACH (c, all) {
        if (c->poly == NONE && is_true)
            return true;
        out->size = c->poly == NONE ? start : out->size;
        is_true = c->poly == NONE || (is_true && holds(p, *c));
        if (c->poly != NONE)
            vec_push(out, *c);
    }
    return false;
}

static bool try_test_point(projector *p, const constraint_vec *taken, uint32_t var,
                           const test_point *at)
{
    constraint_vec found = {0};
    bool ok = true;
    VEC_EACH (guard, &at->guards) {
        ok = ok && holds(p, *guard);
        vec_push(&found, *guard);
    }
    for (uint32_t i = 0; ok && i < taken->size; i++) {
        cases when = virtual_substitute(p->pool, taken->data[i], var, at);
        p->failed = p->failed || budget_out(p->pool->ring.budget);
        ok = !p->failed && choose_case(&found, p, &when);
        vec_clear(&when);
    }
    for (uint32_t i = 0; ok && i < found.size; i++)
        add(p, found.data[i]);
    vec_clear(&found);
    return ok;
}

/* An equation that vanishes on the whole line is replaced by its coefficients. */
static void split_equation(projector *p, const constraint_vec *taken, const occurrence *o)
{
    mpoly_vec coefs =
        mpoly_coefficients(&p->pool->ring, &pool_at(p->pool, o->equation.poly)->p, o->var);
    VEC_EACH (coef, &coefs) {
        constraint vanishes = pool_constraint_copy(p->pool, coef, ZERO);
        p->failed = p->failed || !holds(p, vanishes);
        add(p, vanishes);
    }
    VEC_EACH (c, taken)
        if (c->poly != o->equation.poly)
            add_as_it_is(p, *c);
    mpoly_vec_clear(&coefs);
}

static void substitute(projector *p, const occurrence *o)
{
    constraint_vec taken = take_constraints(p, o->var);
    test_point_vec points = {0};
    if (o->equation_degree) {
        virtual_test_points(&points, p->pool, o->equation, o->var);
    } else {
        vec_fill(&points, 1, 0);
        VEC_EACH (c, &taken)
            virtual_test_points(&points, p->pool, *c, o->var);
    }
    bool found = false;
    VEC_EACH (at, &points)
        found = found || (!p->failed && try_test_point(p, &taken, o->var, at));
    if (!found && o->equation_degree)
        split_equation(p, &taken, o);
    p->failed = p->failed || (!found && !o->equation_degree);
    test_point_vec_clear(&points);
    vec_clear(&taken);
}

static void mirror(constraint_vec *constraints, pool *s, uint32_t var)
{
    mpoly opposite = mpoly_term(RAT(-1), monomial_power(&s->ring, var, 1));
    VEC_EACH (c, constraints) {
        mpoly image = linear_copy(&pool_at(s, c->poly)->p);
        mpoly_substitute(&image, &s->ring, var, &opposite);
        *c = pool_constraint(s, &image, c->signs);
    }
    linear_clear(&opposite);
}

/* An equation of odd degree has a root. */
static bool drop_odd_equation(projector *p, const occurrence *o)
{
    mpoly_vec coefs =
        mpoly_coefficients(&p->pool->ring, &pool_at(p->pool, o->equation.poly)->p, o->var);
    constraint leads = pool_constraint_copy(p->pool, &vec_last(&coefs), NEGATIVE | POSITIVE);
    bool ok = o->equation_degree % 2 && holds(p, leads);
    if (ok)
        add(p, leads);
    mpoly_vec_clear(&coefs);
    return ok;
}

/* For a variable of high degree. It tries both infinities and the roots of low degree, which need
 * not have a solution among them. If it returns false, the constraints are spoilt. */
static bool substitute_if_lucky(projector *p, const occurrence *o)
{
    constraint_vec taken = take_constraints(p, o->var);
    test_point_vec points = {0};
    bool found = o->equation_degree && taken.size == 1 && drop_odd_equation(p, o);
    for (int pass = 0; pass < 2 && !found && !o->equation_degree; pass++) {
        mirror(&taken, p->pool, o->var);
        found = try_test_point(p, &taken, o->var, &(test_point){0});
    }
    VEC_EACH (c, &taken)
        if (!o->equation_degree && pool_degree_in(p->pool, c->poly, o->var) <= 2)
            virtual_test_points(&points, p->pool, *c, o->var);
    VEC_EACH (at, &points)
        found = found || (!p->failed && try_test_point(p, &taken, o->var, at));
    test_point_vec_clear(&points);
    vec_clear(&taken);
    return found;
}

/* One step of Euclid's algorithm on two equations. Returns false if there is only one. */
static bool reduce_equation(projector *p, const occurrence *o)
{
    constraint other = {0};
    VEC_EACH (c, &p->constraints) {
        if (c->signs == ZERO && c->poly != o->equation.poly &&
            pool_holds_variable(p->pool, c->poly, o->var))
            other = *c;
    }
    if (other.poly == POLY_ONE)
        return false;
    ring *r = &p->pool->ring;
    const mpoly *low = &pool_at(p->pool, o->equation.poly)->p,
                *high = &pool_at(p->pool, other.poly)->p;
    mpoly_vec lows = mpoly_coefficients(r, low, o->var),
              highs = mpoly_coefficients(r, high, o->var);
    constraint leads = pool_constraint_copy(p->pool, &vec_last(&lows), NEGATIVE | POSITIVE);
    mpoly rest = {0}, multiple = {0};
    poly replaced = other.poly;
    if (holds(p, leads)) {
        mpoly_append(&multiple, r, RAT(-1), monomial_power(r, o->var, highs.size - lows.size), low);
        linear_normalise(&multiple);
        mpoly_addmul(&rest, r, RAT(1), &vec_last(&lows), high);
        mpoly_addmul(&rest, r, RAT(1), &vec_last(&highs), &multiple);
    } else {
        leads = pool_constraint_copy(p->pool, &vec_last(&lows), ZERO);
        rest = linear_copy(low);
        mpoly_append(&rest, r, RAT(-1), monomial_power(r, o->var, lows.size - 1), &vec_last(&lows));
        linear_normalise(&rest);
        replaced = o->equation.poly;
    }
    uint32_t at = 0;
    while (p->constraints.data[at].poly != replaced)
        at++;
    p->constraints.data[at] = vec_last(&p->constraints);
    p->constraints.size--;
    add(p, leads);
    add(p, pool_constraint(p->pool, &rest, ZERO));
    linear_clear(&multiple);
    mpoly_vec_clear(&lows);
    mpoly_vec_clear(&highs);
    return true;
}

/* The degree of what would be substituted; 0 if the powers can be halved. */
static uint32_t degree_of(const occurrence *o)
{
    if (!o->has_odd_power)
        return 0;
    return o->equation_degree ? o->equation_degree : o->degree;
}

static uint64_t cost_of(const projector *p, const occurrence *o)
{
    uint32_t by = o->equation_degree ? MIN(pool_at(p->pool, o->equation.poly)->degree, 14) : 15;
    return pair_key(16 * degree_of(o) + by, o->terms);
}

/* Returns whether no variable is left. If `is_trial` it takes all degrees, and may spoil the
 * constraints when it fails; else it stops before a quadratic. */
static bool substitute_all(projector *p, bool is_trial)
{
    while (!p->failed) {
        occurrence_vec left = survey(p);
        occurrence best = {.var = NONE};
        VEC_EACH (o, &left)
            if (best.var == NONE || cost_of(p, o) < cost_of(p, &best))
                best = *o;
        vec_clear(&left);
        if (best.var == NONE || (degree_of(&best) > 1 && !is_trial))
            return best.var == NONE;
        if (degree_of(&best) > 2)
            p->failed = !(reduce_equation(p, &best) || substitute_if_lucky(p, &best)) || p->failed;
        else if (degree_of(&best))
            substitute(p, &best);
        else
            halve_powers(p, best.var);
        p->failed = p->failed || budget_out(p->pool->ring.budget);
    }
    return false;
}

/* Square roots double the degrees, which pays only if no cell is needed after them. */
static bool try_higher_degrees(projector *p)
{
    projector trial = {.view = p->view, .pool = p->pool};
    vec_append(&trial.constraints, p->constraints.data, p->constraints.size);
    real_vec point = {0};
    VEC_EACH (value, &p->view->point)
        vec_push(&point, real_copy(value));
    bool ok = substitute_all(&trial, true);
    if (ok)
        SWAP(p->constraints, trial.constraints);
    SWAP(point, p->view->point);
    real_vec_clear(&point);
    vec_clear(&trial.constraints);
    return ok;
}

/* Brown's order: the variable of the least degree is projected first, and so comes last. */
static int hardest_first(const void *left, const void *right)
{
    const occurrence *a = left, *b = right;
    uint64_t x = pair_key(degree_of(a), a->terms), y = pair_key(degree_of(b), b->terms);
    return x != y ? (x < y) - (x > y) : (a->var > b->var) - (a->var < b->var);
}

/* Returns how many variables come before those that are eliminated. */
static uint32_t place_sample(sample *s, projector *p)
{
    occurrence_vec left = survey(p);
    vec_sort(&left, hardest_first);
    byte_vec is_left = {0};
    VEC_EACH (o, &left)
        byte_vec_mark(&is_left, o->var, 1);
    index_vec order = {0};
    for (uint32_t var = 0; var < p->view->leaves.size; var++)
        if (!byte_vec_get(&is_left, var))
            vec_push(&order, var);
    uint32_t kept = order.size;
    VEC_EACH (o, &left)
        vec_push(&order, o->var);
    sample_reorder(s, &order);
    VEC_EACH (var, &order)
        sample_set(s, *var, &p->view->point.data[*var]);
    vec_clear(&order);
    vec_clear(&is_left);
    vec_clear(&left);
    return kept;
}

static void project_by_cell(projector *p, condition_vec *roots)
{
    sample s = {.pool = p->pool};
    uint32_t kept = place_sample(&s, p), count = 0;
    index_vec polys = {0};
    VEC_EACH (c, &p->constraints) {
        if (has_eliminated(p, c->poly))
            vec_push(&polys, c->poly);
        else
            p->constraints.data[count++] = *c;
    }
    p->constraints.size = count;
    condition_vec signs = {0};
    p->failed = !cell_below(roots ? roots : &signs, &s, &polys, kept, !roots);
    VEC_EACH (c, &signs)
        add_as_it_is(p, (constraint){c->poly, c->signs});
    vec_clear(&signs);
    vec_clear(&polys);
    sample_clear(&s);
}

bool project_reals(constraint_vec *constraints, condition_vec *roots, view *v)
{
    projector p = {.view = v, .pool = &v->pool};
    for (uint32_t i = 0; i < constraints->size && !p.failed; i++) {
        add(&p, constraints->data[i]);
        p.failed = p.failed || budget_out(v->pool.ring.budget);
    }
    if (!substitute_all(&p, false) && !p.failed && (roots || !try_higher_degrees(&p)))
        project_by_cell(&p, roots);
    SWAP(*constraints, p.constraints);
    vec_clear(&p.constraints);
    return !p.failed && !v->pool.ring.budget->stopped;
}
