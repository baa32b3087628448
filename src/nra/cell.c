#include "nra/cell.h"

typedef struct root {
    poly poly;
    uint32_t index;
    const real *value;
} root;

typedef VEC(root) root_vec;

typedef struct builder {
    sample *sample;
    pool *pool;
    condition_vec *out;
    projection *made;
    VEC(index_vec) levels; /* the square-free polynomials that have to be invariant */
    map listed;
    uint32_t var;
    uint32_t kept; /* the levels up to this are described */
    bool by_signs; /* and not by roots */
    bool is_collins, needs_collins, follows_equation, failed;
} builder;

static void add(builder *b, poly p)
{
    if (p == POLY_VANISHES) {
        b->needs_collins = true;
        return;
    }
    const index_vec *factors = b->failed || p == NONE ? NULL : pool_factors(b->pool, p);
    if (!factors) {
        b->failed = true;
        return;
    }
    VEC_EACH (factor, factors) {
        if (map_get(&b->listed, *factor) == NONE)
            vec_push(&b->levels.data[sample_level(b->sample, *factor)], *factor);
        map_put(&b->listed, *factor, 1);
    }
}

static int sign_at_sample(builder *b, poly p)
{
    int sign = 1;
    b->failed = b->failed || !sample_sign(&sign, b->sample, p);
    return sign;
}

/* Adds a polynomial. Returns whether it is not 0 at the sample. */
static bool add_and_test(builder *b, poly p)
{
    if (p == POLY_VANISHES)
        return false;
    add(b, p);
    return sign_at_sample(b, p);
}

/* Keeps the degree of `p` fixed over the cell. Returns `p` without the terms that vanish there. */
static mpoly fix_degree(builder *b, poly p)
{
    ring *r = &b->pool->ring;
    mpoly_vec coefs = mpoly_coefficients(r, &pool_at(b->pool, p)->p, b->var);
    mpoly reductum = {0};
    bool found = false;
    for (uint32_t i = coefs.size; i-- && (!found || b->is_collins);) {
        mpoly copy = linear_copy(&coefs.data[i]);
        found = found || (copy.entries.size && add_and_test(b, pool_intern(b->pool, &copy)));
        if (found)
            mpoly_append(&reductum, r, RAT(1), monomial_power(r, b->var, i), &coefs.data[i]);
        linear_clear(&copy);
    }
    linear_normalise(&reductum);
    mpoly_vec_clear(&coefs);
    return reductum;
}

/* Keeps the degree of the gcd fixed over the cell. Frees both polynomials. */
static void fix_gcd_degree(builder *b, mpoly x, mpoly y)
{
    poly p = pool_intern(b->pool, &x), q = pool_intern(b->pool, &y);
    if (b->failed || !pool_holds_variable(b->pool, p, b->var) ||
        !pool_holds_variable(b->pool, q, b->var))
        return;
    const index_vec *chain = pool_subresultants(b->pool, p, q, b->var);
    b->failed = !chain;
    for (uint32_t i = 0; chain && i < chain->size && !add_and_test(b, chain->data[i]);)
        i++;
}

/* Makes the roots of `p` continuous functions over the cell that do not meet. */
static void delineate(builder *b, poly p)
{
    mpoly reductum = fix_degree(b, p);
    if (b->is_collins) {
        fix_gcd_degree(b, reductum, mpoly_derivative(&b->pool->ring, &reductum, b->var));
        return;
    }
    if (reductum.entries.size && !b->failed)
        add(b, pool_resultant(b->pool, p, p, b->var));
    linear_clear(&reductum);
}

/* Keeps the roots of two polynomials from crossing. */
static void separate(builder *b, poly p, poly q)
{
    if (p == q || b->failed)
        return;
    if (b->is_collins)
        fix_gcd_degree(b, fix_degree(b, p), fix_degree(b, q));
    else
        add(b, pool_resultant(b->pool, p, q, b->var));
}

static const profile *profile_of(builder *b, poly p)
{
    const profile *line = b->failed ? NULL : sample_profile(b->sample, p);
    b->failed = !line;
    return line;
}

static bool vanishes_on_line(builder *b, poly p)
{
    const profile *line = profile_of(b, p);
    return line && !line->signs.data[0];
}

static root_vec sorted_roots(builder *b, const index_vec *polys)
{
    root_vec roots = {0};
    VEC_EACH (p, polys) {
        const profile *line = profile_of(b, *p);
        for (uint32_t i = 0; line && i < line->roots.size; i++) {
            vec_push(&roots, (root){*p, i, &line->roots.data[i]});
            for (uint32_t j = roots.size - 1;
                 j &&
                 real_cmp(roots.data[j - 1].value, roots.data[j].value, b->pool->ring.budget) > 0;
                 j--)
                SWAP(roots.data[j - 1], roots.data[j]);
        }
    }
    return roots;
}

static bool is_factor(const index_vec *factors, poly p)
{
    VEC_EACH (factor, factors)
        if (*factor == p)
            return true;
    return false;
}

static void project_top(builder *b, const index_vec *polys, poly equation)
{
    const index_vec *own = equation == NONE || b->is_collins || vanishes_on_line(b, equation)
                               ? NULL
                               : pool_factors(b->pool, equation);
    b->follows_equation = own;
    VEC_EACH (p, polys) {
        if (own && !is_factor(own, *p))
            continue;
        delineate(b, *p);
        const profile *line = own ? profile_of(b, *p) : NULL;
        for (uint32_t i = 0; line && line->roots.size && i < polys->size; i++)
            separate(b, *p, polys->data[i]);
    }
    if (own)
        return;
    root_vec roots = sorted_roots(b, polys);
    for (uint32_t i = 1; i < roots.size; i++)
        separate(b, roots.data[i - 1].poly, roots.data[i].poly);
    vec_clear(&roots);
}

/* A linear polynomial bounds the cell by its sign, which means the same in every order. */
static void describe(builder *b, const root *bound, int order)
{
    if (b->by_signs || b->sample->level.data[b->var] > b->kept)
        return;
    if (pool_degree_in(b->pool, bound->poly, b->var) == 1)
        vec_push(b->out, (condition){bound->poly, NONE, signs_of(sign_at_sample(b, bound->poly))});
    else
        vec_push(b->out, (condition){bound->poly, bound->index, signs_of(order)});
}

static void project_section(builder *b, const index_vec *polys, const root *on)
{
    describe(b, on, 0);
    VEC_EACH (p, polys) {
        /* A polynomial that is not 0 on the section only has to stay so. */
        if (b->is_collins || !sign_at_sample(b, *p))
            delineate(b, *p);
        separate(b, on->poly, *p);
    }
}

static void project_sector(builder *b, const index_vec *polys, const root_vec *roots,
                           uint32_t below)
{
    const root *low = below ? &roots->data[below - 1] : NULL,
               *high = below < roots->size ? &roots->data[below] : NULL;
    if (low)
        describe(b, low, 1);
    if (high)
        describe(b, high, -1);
    if (low && high)
        separate(b, low->poly, high->poly);
    VEC_EACH (p, polys)
        delineate(b, *p);
    for (uint32_t i = 0; i < roots->size; i++)
        separate(b, roots->data[i].poly, roots->data[i < below ? below - 1 : below].poly);
}

/* The root of the least degree that the sample is on, or NULL. Counts the roots below it. */
static const root *locate(uint32_t *below, builder *b, const root_vec *roots)
{
    const root *on = NULL;
    VEC_EACH (each, roots) {
        int order = real_cmp(each->value, &b->sample->point.data[b->var], b->pool->ring.budget);
        *below += order < 0;
        if (!order && (!on || pool_degree_in(b->pool, each->poly, b->var) <
                                  pool_degree_in(b->pool, on->poly, b->var)))
            on = each;
    }
    return on;
}

/* Whether the points of the line at which the polynomial has this sign are one interval. */
static bool is_connected(const profile *line, int sign)
{
    uint32_t pieces = sign ? 0 : line->roots.size;
    VEC_EACH (each, &line->signs)
        pieces += sign && *each == sign;
    return pieces <= 1;
}

/* For a polynomial in one variable: rational bounds that keep its other pieces out. */
static void fence(builder *b, const profile *line)
{
    ring *r = &b->pool->ring;
    const real *value = &b->sample->point.data[b->var];
    for (uint32_t i = 0; i + 1 < line->roots.size; i++) {
        const real *gap = &line->roots.data[i];
        bool is_below = real_cmp(&gap[1], value, r->budget) <= 0;
        if (!is_below && real_cmp(&gap[0], value, r->budget) < 0)
            continue;
        if (is_below ? i + 2 < line->roots.size && real_cmp(&gap[2], value, r->budget) <= 0
                     : i && real_cmp(&gap[-1], value, r->budget) >= 0)
            continue;
        rat post = {0};
        real_between(&post, &gap[0], &gap[1], r->budget);
        mpoly p = mpoly_term(&post, MONOMIAL_ONE);
        linear_push(&p, RAT(-1), monomial_power(r, b->var, 1));
        constraint c = pool_constraint(b->pool, &p, is_below ? NEGATIVE : POSITIVE);
        vec_push(b->out, (condition){c.poly, NONE, c.signs});
        rat_clear(&post);
    }
}

/* Describes the interval by the signs of its bounds. Where a sign holds in several intervals, that
 * of the derivative tells them apart (Thom's lemma), so the derivative joins the cell. */
static void describe_by_signs(builder *b, const index_vec *polys)
{
    root_vec roots = sorted_roots(b, polys);
    uint32_t below = 0;
    const root *on = locate(&below, b, &roots);
    index_vec bounds = {0};
    for (uint32_t i = below ? below - 1 : 0; i <= below && i < roots.size; i++)
        index_vec_include(&bounds, on ? on->poly : roots.data[i].poly);
    for (uint32_t i = 0; i < bounds.size && !b->failed; i++) {
        poly p = bounds.data[i];
        int sign = sign_at_sample(b, p);
        vec_push(b->out, (condition){p, NONE, signs_of(sign)});
        delineate(b, p);
        const profile *line = profile_of(b, p);
        if (!line || is_connected(line, sign))
            continue;
        if (pool_at(b->pool, p)->vars.size == 1) {
            fence(b, line);
            continue;
        }
        mpoly derivative = mpoly_derivative(&b->pool->ring, &pool_at(b->pool, p)->p, b->var);
        poly slope = pool_intern(b->pool, &derivative);
        add(b, slope);
        const index_vec *factors = b->failed ? NULL : pool_factors(b->pool, slope);
        for (uint32_t k = 0; factors && k < factors->size; k++)
            if (pool_holds_variable(b->pool, factors->data[k], b->var))
                index_vec_include(&bounds, factors->data[k]);
    }
    vec_clear(&bounds);
    vec_clear(&roots);
}

static void project_level(builder *b, const index_vec *polys)
{
    if (b->by_signs && b->sample->level.data[b->var] <= b->kept)
        describe_by_signs(b, polys);
    VEC_EACH (p, polys)
        b->needs_collins = b->needs_collins || (!b->is_collins && vanishes_on_line(b, *p));
    if (b->needs_collins)
        return;
    root_vec roots = sorted_roots(b, polys);
    uint32_t below = 0;
    const root *on = locate(&below, b, &roots);
    if (on)
        project_section(b, polys, on);
    else
        project_sector(b, polys, &roots, below);
    vec_clear(&roots);
}

/* `whole` is the level at which the roots keep their order along the whole line, or 0. */
static void build(builder *b, const index_vec *polys, uint32_t whole, poly equation)
{
    uint32_t top = whole ? whole : b->sample->order.size;
    vec_fill(&b->levels, top + 1, 0);
    ASSUME(b->levels.data);
    VEC_EACH (p, polys)
        add(b, *p);
    for (uint32_t level = top; level && !b->failed && !b->needs_collins; level--) {
        b->var = b->sample->order.data[level - 1];
        if (level == whole)
            project_top(b, &b->levels.data[level], equation);
        else
            project_level(b, &b->levels.data[level]);
    }
    budget_spend(b->pool->ring.budget, 4 * (uint64_t)top);
    if (b->made && !b->needs_collins) {
        *b->made =
            (projection){.is_collins = b->is_collins, .follows_equation = b->follows_equation};
        VEC_EACH (level, &b->levels)
            vec_append(&b->made->polys, level->data, level->size);
    }
    VEC_EACH (level, &b->levels)
        vec_clear(level);
    vec_clear(&b->levels);
    map_clear(&b->listed);
}

static bool build_either_way(builder plan, const index_vec *polys, uint32_t whole, poly equation)
{
    uint32_t start = plan.out->size;
    builder b = plan;
    build(&b, polys, whole, equation);
    if (b.needs_collins) {
        plan.out->size = start;
        b = plan;
        b.is_collins = true;
        build(&b, polys, whole, equation);
    }
    return !b.failed && !b.pool->ring.budget->stopped;
}

bool cell_around(condition_vec *out, projection *made, sample *s, const index_vec *polys,
                 uint32_t level, poly equation)
{
    return build_either_way(
        (builder){.sample = s, .pool = s->pool, .out = out, .made = made, .kept = level}, polys,
        level, equation);
}

bool cell_below(condition_vec *out, sample *s, const index_vec *polys, uint32_t kept, bool by_signs)
{
    return build_either_way(
        (builder){.sample = s, .pool = s->pool, .out = out, .kept = kept, .by_signs = by_signs},
        polys, 0, NONE);
}
