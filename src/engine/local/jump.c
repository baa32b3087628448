#include "engine/local/jump.h"

#include "engine/local/zeros.h"

#include <math.h>

enum { TICKS_PER_SWEEP = 10, TICKS_PER_USE = 6, TICKS_PER_BORDER = 6, SHORT_LIST = 24 };

static const double simple_denominator = 256 * 9 * 25 * 7, same_place = 1e-11;
static const double narrowest_cell = 1e-8, simple_grid = 256;

/* One comparison as a polynomial in the variable. */
typedef struct slice {
    uint32_t index, degree, count;
    const comparison *comparison;
    double coefs[LANDSCAPE_MAX_DEGREE + 1], roots[LANDSCAPE_MAX_DEGREE];
    bool holds;
} slice;

void sweeper_clear(sweeper *s)
{
    vec_clear(&s->borders[LOWER]);
    vec_clear(&s->borders[UPPER]);
}

static bool is_near(double a, double b)
{
    return fabs(a - b) <= same_place * (1 + fabs(b));
}

double jump_snap(double value)
{
    double simple = rint(value * simple_denominator) / simple_denominator;
    return is_near(simple, value) ? simple : value;
}

static double direction(side towards)
{
    return towards == UPPER ? 1 : -1;
}

static double root_at(const slice *f, side towards, uint32_t i)
{
    return towards == UPPER ? f->roots[i] : -f->roots[f->count - 1 - i];
}

static bool holds_at(const slice *f, side towards, double place)
{
    return comparison_holds(f->comparison, horner(f->coefs, f->degree, direction(towards) * place));
}

static void note(sweeper *s, side towards, bool *held, border b)
{
    if (b.holds != *held)
        vec_push(&s->borders[towards], b);
    *held = b.holds;
}

/* A comparison changes at the integer nearest to a root, or at the next. */
static void list_integer_borders(sweeper *s, const slice *f, side towards, double from, double to)
{
    bool held = f->holds;
    for (uint32_t i = 0; i < 2 * f->count; i++) {
        double place = rint(root_at(f, towards, i / 2)) + (i & 1);
        if (place > from && place <= to) {
            note(s, towards, &held,
                 (border){
                     .place = place, .comparison = f->index, .holds = holds_at(f, towards, place)});
            from = place;
        }
    }
}

static void list_real_borders(sweeper *s, const slice *f, side towards, double from, double to)
{
    bool held = f->holds;
    for (uint32_t i = 0; i < f->count; i++) {
        double root = jump_snap(root_at(f, towards, i));
        root = is_near(root, from) ? from : root;
        if (!(root >= from && root <= to))
            continue;
        if (root > from)
            note(s, towards, &held, (border){.place = root, .comparison = f->index, .holds = true});
        double past =
            i + 1 < f->count ? (root + root_at(f, towards, i + 1)) / 2 : root + 1 + fabs(root);
        note(s, towards, &held,
             (border){.place = root,
                      .comparison = f->index,
                      .is_past = true,
                      .holds = holds_at(f, towards, past)});
    }
}

static void list_borders(sweeper *s, position *p, const use *u, const bool *open)
{
    const landscape *l = p->landscape;
    const coordinate *var = &l->vars.data[u->var];
    double x = p->point[u->var], value = p->values[u->comparison];
    slice f;
    f.index = u->comparison;
    f.degree = u->degree;
    f.comparison = &l->comparisons.data[u->comparison];
    f.holds = comparison_holds(f.comparison, value);
    use_coefficients(f.coefs, l, u, p->point);
    f.coefs[0] = value - horner(f.coefs, f.degree, x);
    f.count = zeros_find(f.roots, f.coefs, f.degree, &p->env->budget);
    budget_spend(&p->env->budget, TICKS_PER_USE + u->parts.end - u->parts.first);
    for (side towards = LOWER; towards <= UPPER; towards++) {
        double from = direction(towards) * x, to = direction(towards) * var->end[towards];
        if (open[towards])
            (var->is_real ? list_real_borders : list_integer_borders)(s, &f, towards, from, to);
    }
}

static int by_place(const void *left, const void *right)
{
    const border *a = left, *b = right;
    if (a->place != b->place)
        return a->place < b->place ? -1 : 1;
    return a->is_past - b->is_past;
}

static void sort_borders(border *borders, uint32_t count)
{
    if (count > SHORT_LIST) {
        qsort(borders, count, sizeof *borders, by_place);
        return;
    }
    for (uint32_t i = 1; i < count; i++)
        for (uint32_t k = i; k && by_place(&borders[k - 1], &borders[k]) > 0; k--)
            SWAP(borders[k - 1], borders[k]);
}

/* Counts the literals as if the comparison changed, and returns the gain. */
static int64_t pretend(position *p, uint32_t index, bool holds)
{
    const comparison *c = &p->landscape->comparisons.data[index];
    int64_t gain = 0;
    VEC_EACH (clause, &c->clauses[!holds])
        gain += p->clauses[*clause].true_literals++ ? 0 : p->clauses[*clause].weight;
    VEC_EACH (clause, &c->clauses[holds])
        gain -= --p->clauses[*clause].true_literals ? 0 : p->clauses[*clause].weight;
    budget_spend(&p->env->budget, TICKS_PER_BORDER / 2 + c->clauses[0].size + c->clauses[1].size);
    return gain;
}

/* The first number past `low` and before `high` with the least power of two as its denominator. */
static double simple_between(double low, double high)
{
    double step = 1;
    while ((floor(low / step) + 1) * step >= high)
        step /= 2;
    return (floor(low / step) + 1) * step;
}

static void sweep(jump *best, sweeper *s, position *p, uint32_t var, uint32_t clause, side towards)
{
    border *borders = s->borders[towards].data;
    uint32_t count = s->borders[towards].size;
    double x = p->point[var], end = direction(towards) * p->landscape->vars.data[var].end[towards];
    sort_borders(borders, count);
    budget_spend(&p->env->budget, count > SHORT_LIST ? count * TICKS_PER_BORDER : 0);
    int64_t gain = 0;
    for (uint32_t i = 0; i < count; i++) {
        const border *b = &borders[i];
        gain += pretend(p, b->comparison, b->holds);
        bool is_inner = i + 1 < count && !by_place(b, b + 1);
        if (is_inner || !p->clauses[clause].true_literals || gain < best->gain)
            continue;
        double next = i + 1 < count ? b[1].place : end;
        /* A cell is preferred to its border, unless that is simple: it has room for error. */
        bool is_open = b->is_past || rint(b->place * simple_grid) != b->place * simple_grid;
        bool is_wide = next - b->place > narrowest_cell * (1 + fabs(b->place));
        if (b->is_past && !is_wide)
            continue;
        double value =
            direction(towards) * (is_open && is_wide ? simple_between(b->place, next) : b->place);
        if (gain > best->gain || fabs(value - x) < fabs(best->value - x))
            *best = (jump){var, value, gain};
    }
    for (uint32_t i = count; i--;)
        pretend(p, borders[i].comparison, !borders[i].holds);
}

jump jump_find(sweeper *s, position *p, uint32_t var, uint32_t clause, const bool *open)
{
    const landscape *l = p->landscape;
    jump best = {NONE, 0, INT64_MIN};
    budget_spend(&p->env->budget, TICKS_PER_SWEEP);
    if (!open[LOWER] && !open[UPPER])
        return best;
    s->borders[LOWER].size = s->borders[UPPER].size = 0;
    VEC_EACH (index, &l->vars.data[var].uses)
        list_borders(s, p, &l->uses.data[*index], open);
    side first = (side)position_random(p, 2);
    sweep(&best, s, p, var, clause, first);
    sweep(&best, s, p, var, clause, side_flip(first));
    return best;
}
