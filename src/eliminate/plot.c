/* Along each line of pixels the roots of the polynomials are found exactly, so curves and single
 * points show too. With integers, or terms that are no polynomials, a grid is sampled instead. */
#include "eliminate/plot.h"

#include "eliminate/eliminate.h"
#include "eliminate/picture.h"
#include "poly/point.h"
#include "project/view.h"

#include <math.h>

enum { LINES = 480, GRID = 160, MOST_INTEGERS = 60, LEAST_INTEGERS = 12, PRECISION = 1 << 24 };

typedef struct plotter {
    view view; /* its first variables are the axes */
    term formula;
    budget *budget;
    index_vec polys;
    picture picture;
    bool failed;
} plotter;

static double approximate(plotter *p, const real *value)
{
    rat scaled = {0};
    real_scaled_floor(&scaled, value, RAT(PRECISION), p->budget);
    double result = rat_approximate(&scaled) / PRECISION;
    rat_clear(&scaled);
    return value->root ? result : rat_approximate(&value->rational);
}

static void set_coordinate(plotter *p, uint32_t var, double value)
{
    real exact = {0};
    int exponent = 0;
    rat_round_double(&exact.rational, ldexp(frexp(value, &exponent), 30));
    rat scale = {0};
    rat_pow(&scale, RAT(2), (uint32_t)abs(exponent - 30));
    (exponent < 30 ? rat_div : rat_mul)(&exact.rational, &exact.rational, &scale);
    real_set(&p->view.point.data[var], &exact);
    real_clear(&exact);
    rat_clear(&scale);
}

static bool holds(plotter *p)
{
    model m = {0};
    for (uint32_t var = 0; var < p->picture.dimensions; var++)
        model_set(&m, term_at(p->view.store, p->view.leaves.data[var])->symbol,
                  &p->view.point.data[var]);
    evaluator e;
    evaluator_init(&e, p->view.store, &m, p->budget);
    bool result = evaluator_confirms(&e, &p->formula, 1);
    p->failed = p->failed || e.failed;
    evaluator_clear(&e);
    model_clear(&m);
    return result;
}

/* Adds to a sorted set the roots along the line through the point. */
static void add_roots(real_vec *roots, plotter *p, poly q, uint32_t var)
{
    profile line = {0};
    if (q != NONE && q != POLY_VANISHES && pool_holds_variable(&p->view.pool, q, var))
        point_profile(&line, &p->view.pool.ring, &pool_at(&p->view.pool, q)->p, &p->view.point,
                      var);
    VEC_EACH (root, &line.roots) {
        uint32_t at = 0;
        while (at < roots->size && real_cmp(&roots->data[at], root, p->budget) < 0)
            at++;
        if (at == roots->size || !real_same(&roots->data[at], root))
            vec_insert(roots, at, real_copy(root));
    }
    profile_clear(&line);
}

/* The values of a variable at which curves cross, turn back, or meet its axis. */
static real_vec critical_values(plotter *p, uint32_t var)
{
    pool *s = &p->view.pool;
    real_vec roots = {0};
    VEC_EACH (value, &p->view.point)
        real_clear(value);
    VEC_EACH (a, &p->polys) {
        add_roots(&roots, p, *a, var);
        for (const poly *b = p->polys.data; p->picture.dimensions == 2 && b <= a; b++)
            if (pool_holds_variable(s, *a, !var) && pool_holds_variable(s, *b, !var))
                add_roots(&roots, p, pool_resultant(s, *a, *b, !var), var);
    }
    return roots;
}

static void choose_range(plotter *p, uint32_t var, const real_vec *critical)
{
    axis *a = &p->picture.axes[var];
    double low = critical->size ? approximate(p, &critical->data[0]) : 0;
    double high = critical->size ? approximate(p, &vec_last(critical)) : 0;
    double margin = high > low ? (high - low) / 4 : fmax(4, fabs(low));
    if (a->is_integer)
        margin = fmax(margin, (LEAST_INTEGERS - (high - low)) / 2);
    a->low = a->is_integer ? floor(low - margin) - 0.5 : low - margin;
    a->high = a->is_integer ? ceil(high + margin) + 0.5 : high + margin;
    p->failed = p->failed || !isfinite(a->high - a->low) || a->high <= a->low;
}

static double middle_of_step(const axis *a, uint32_t i, uint32_t count)
{
    return a->low + (a->high - a->low) * (i + 0.5) / count;
}

/* `across` is the other coordinate, and `width` how far an area reaches to each side of it. */
static void add_mark(plotter *p, mark_kind kind, uint32_t var, const double along[2], double across,
                     double width)
{
    mark m = {.kind = kind};
    m.at[var] = along[0];
    m.to[var] = along[1];
    m.at[!var] = across - width;
    m.to[!var] = across + width;
    const axis *a = &p->picture.axes[var];
    if (along[1] >= a->low && along[0] <= a->high)
        vec_push(&p->picture.marks, m);
}

static bool holds_between(plotter *p, uint32_t var, const real_vec *roots, uint32_t i)
{
    real inner = {0};
    real_between(&inner.rational, i ? &roots->data[i - 1] : NULL,
                 i < roots->size ? &roots->data[i] : NULL, p->budget);
    real_set(&p->view.point.data[var], &inner);
    real_clear(&inner);
    return holds(p);
}

typedef enum scan_kind { SCAN_AREAS, SCAN_BORDERS, SCAN_POINTS } scan_kind;

/* Whether the marks show that the formula has this value near the point. */
static bool is_shown(const plotter *p, double x, double y, bool truth)
{
    const axis *axes = p->picture.axes;
    double dx = 3 * (axes[0].high - axes[0].low) / LINES,
           dy = 3 * (axes[1].high - axes[1].low) / LINES;
    VEC_EACH (m, &p->picture.marks)
        if (m->kind == (truth ? MARK_BORDER : MARK_OPEN_BORDER) && fabs(m->at[0] - x) < dx &&
            fabs(m->at[1] - y) < dy)
            return true;
    return false;
}

/* Draws the line through the point on which `var` is free. */
static void scan(plotter *p, scan_kind kind, uint32_t var, double across, double width)
{
    real_vec roots = {0};
    VEC_EACH (q, &p->polys)
        add_roots(&roots, p, *q, var);
    double stretch[2] = {0, -INFINITY};
    bool before = holds_between(p, var, &roots, 0);
    for (uint32_t i = 0; i <= roots.size; i++) {
        stretch[0] = stretch[1];
        stretch[1] = i < roots.size ? approximate(p, &roots.data[i]) : INFINITY;
        if (before && kind == SCAN_AREAS)
            add_mark(p, MARK_AREA, var, stretch, across, width);
        if (i == roots.size)
            break;
        real_set(&p->view.point.data[var], &roots.data[i]);
        bool at = holds(p), after = holds_between(p, var, &roots, i + 1);
        bool stands_out = kind == SCAN_POINTS || p->picture.dimensions == 1;
        if ((at != before || at != after) &&
            !(kind == SCAN_POINTS && is_shown(p, across, stretch[1], at)))
            add_mark(p, (stands_out ? MARK_HOLE : MARK_OPEN_BORDER) + at, var,
                     (double[]){stretch[1], stretch[1]}, across, 0);
        before = after;
    }
    real_vec_clear(&roots);
}

static void scan_plane(plotter *p, const real_vec *critical)
{
    for (uint32_t var = 0; var < 2; var++) {
        const axis *other = &p->picture.axes[!var];
        for (uint32_t i = 0; i < LINES && !budget_stopped(p->budget); i++) {
            /* Slightly off the middle, so that no line lies on a border with a round value. */
            double width = (other->high - other->low) / LINES;
            double across = middle_of_step(other, i, LINES) + width / 97;
            set_coordinate(p, !var, across);
            scan(p, var ? SCAN_AREAS : SCAN_BORDERS, var, across, 0.6 * width);
        }
    }
    VEC_EACH (value, critical) {
        real_set(&p->view.point.data[0], value);
        scan(p, SCAN_POINTS, 1, approximate(p, value), 0);
    }
}

static void sample_grid(plotter *p)
{
    uint32_t counts[2] = {1, 1};
    bool are_dots = true;
    const axis *axes = p->picture.axes;
    for (uint32_t var = 0; var < p->picture.dimensions; var++) {
        double span = axes[var].high - axes[var].low;
        counts[var] = axes[var].is_integer && span < GRID ? (uint32_t)lround(span) : GRID;
        are_dots = are_dots && counts[var] <= MOST_INTEGERS;
    }
    for (uint32_t i = 0; i < counts[0] * counts[1] && !budget_stopped(p->budget); i++) {
        mark m = {.kind = are_dots ? MARK_POINT : MARK_AREA};
        for (uint32_t var = 0; var < 2; var++) {
            double at =
                middle_of_step(&axes[var], var ? i / counts[0] : i % counts[0], counts[var]);
            double width = are_dots ? 0 : (axes[var].high - axes[var].low) / counts[var] / 2;
            if (var < p->picture.dimensions)
                set_coordinate(p, var, axes[var].is_integer ? round(at) : at);
            m.at[var] = at - width;
            m.to[var] = at + width;
        }
        if (holds(p))
            vec_push(&p->picture.marks, m);
    }
}

/* Returns whether the formula speaks only of polynomials in the axes. */
static bool list_polynomials(plotter *p)
{
    term_vec atoms = {0};
    list_atoms(&atoms, p->view.store, p->formula);
    bool is_plain = true;
    VEC_EACH (atom, &atoms) {
        constraint c = {0};
        bool ok = view_constraint(&c, &p->view, *atom);
        const index_vec *vars = &pool_at(&p->view.pool, c.poly)->vars;
        const index_vec *factors = pool_factors(&p->view.pool, c.poly);
        ok = ok && factors && (!vars->size || vec_last(vars) < p->picture.dimensions);
        if (ok)
            vec_append(&p->polys, factors->data, factors->size);
        is_plain = is_plain && ok;
    }
    index_vec_normalise(&p->polys);
    vec_clear(&atoms);
    return is_plain;
}

bool plot_region(text *svg, term_store *store, term formula, const term_vec *axes, budget *b)
{
    plotter p = {.formula = formula,
                 .budget = b,
                 .picture = {.dimensions = axes->size, .axes[1] = {.low = -1, .high = 1}}};
    view_init(&p.view, store, b);
    bool is_exact = true;
    VEC_EACH (var, axes) {
        p.picture.axes[view_variable(&p.view, *var)] =
            (axis){.name = store->names.data[term_at(store, *var)->symbol],
                   .is_integer = term_is_int(store, *var)};
        is_exact = is_exact && !term_is_int(store, *var);
    }
    is_exact = list_polynomials(&p) && is_exact;
    real_vec critical = {0};
    for (uint32_t var = axes->size; var--;) {
        real_vec_clear(&critical);
        critical = critical_values(&p, var);
        choose_range(&p, var, &critical);
    }
    if (!p.failed && !is_exact)
        sample_grid(&p);
    else if (!p.failed && axes->size == 2)
        scan_plane(&p, &critical);
    else if (!p.failed)
        scan(&p, SCAN_AREAS, 0, 0, 0.4);
    bool ok = !p.failed && !b->stopped;
    if (ok)
        picture_write(svg, &p.picture);
    real_vec_clear(&critical);
    vec_clear(&p.picture.marks);
    vec_clear(&p.polys);
    view_clear(&p.view);
    return ok;
}
