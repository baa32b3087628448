#include "algebra/rays.h"

enum { MAX_ENTRIES = 1 << 23, MAX_SPARE = 15 };

void vector_dot(rat *out, const rat_vec *a, const rat_vec *b)
{
    rat_clear(out);
    for (uint32_t i = 0; i < a->size; i++)
        rat_addmul(out, &a->data[i], &b->data[i]);
}

rat_vec vector_zero(uint32_t dimension)
{
    return (rat_vec){NEW(rat, dimension + 1), dimension, dimension + 1};
}

rat_vec vector_copy(const rat_vec *v)
{
    rat_vec copy = vector_zero(v->size);
    for (uint32_t i = 0; i < v->size; i++)
        rat_set(&copy.data[i], &v->data[i]);
    return copy;
}

/* The shortest integer vector along x * a - y * b. */
static rat_vec combine(budget *limits, const rat *x, const rat_vec *a, const rat *y,
                       const rat_vec *b)
{
    rat_vec sum = vector_zero(a->size);
    rat minus_y = {0}, content = {0};
    rat_neg(&minus_y, y);
    for (uint32_t i = 0; i < sum.size; i++) {
        rat_mul(&sum.data[i], x, &a->data[i]);
        rat_addmul(&sum.data[i], &minus_y, &b->data[i]);
        if (!rat_is_one(&content))
            rat_gcd(&content, &content, &sum.data[i]);
        budget_spend(limits, 8 + 40 * rat_words(&sum.data[i]));
    }
    for (uint32_t i = 0; i < sum.size && !rat_is_one(&content) && !rat_is_zero(&content); i++)
        rat_div(&sum.data[i], &sum.data[i], &content);
    rat_clear(&minus_y);
    rat_clear(&content);
    return sum;
}

static void ray_clear(ray *r)
{
    rat_vec_clear(&r->at);
    vec_clear(&r->tight);
}

void ray_vec_clear(ray_vec *v)
{
    VEC_EACH (r, v)
        ray_clear(r);
    vec_clear(v);
}

void rays_init(rays *g, budget *b, uint32_t dimension)
{
    *g = (rays){.budget = b, .dimension = dimension};
    for (uint32_t i = 0; i < dimension; i++) {
        rat_vec unit = vector_zero(dimension);
        unit.data[i] = RAT_INT(1);
        vec_push(&g->lines, (ray){.at = unit});
    }
    budget_spend(b, (uint64_t)dimension * dimension);
}

void rays_clear(rays *g)
{
    ray_vec_clear(&g->lines);
    ray_vec_clear(&g->extreme);
}

rays rays_copy(const rays *g)
{
    rays copy = {.budget = g->budget, .dimension = g->dimension, .constraints = g->constraints};
    VEC_EACH (r, &g->lines)
        vec_push(&copy.lines, (ray){.at = vector_copy(&r->at)});
    VEC_EACH (r, &g->extreme)
        vec_push(&copy.extreme, (ray){vector_copy(&r->at), bitset_copy(&r->tight)});
    budget_spend(g->budget, (uint64_t)(20 + g->dimension) * (g->lines.size + g->extreme.size));
    return copy;
}

/* Moves each generator along `pivot`, whose product with the row is `slope`, onto the plane. */
static void slide(rays *g, ray_vec *generators, const rat_vec *row, const ray *pivot,
                  const rat *slope)
{
    rat value = {0};
    VEC_EACH (r, generators) {
        vector_dot(&value, row, &r->at);
        if (rat_is_zero(&value))
            continue;
        rat_vec moved = combine(g->budget, slope, &r->at, &value, &pivot->at);
        rat_vec_clear(&r->at);
        r->at = moved;
    }
    budget_spend(g->budget, (uint64_t)g->dimension * generators->size);
    rat_clear(&value);
}

/* If a line crosses the plane, it alone is lost, or becomes a ray. */
static bool cut_line(rays *g, const rat_vec *row, bool is_equation)
{
    rat slope = {0};
    uint32_t at = 0;
    for (; at < g->lines.size && rat_is_zero(&slope); at++)
        vector_dot(&slope, row, &g->lines.data[at].at);
    if (rat_is_zero(&slope))
        return false;
    ray pivot = g->lines.data[at - 1];
    g->lines.data[at - 1] = vec_pop(&g->lines);
    VEC_EACH (entry, &pivot.at)
        rat_mul(entry, entry, RAT(rat_sign(&slope)));
    rat_abs(&slope, &slope);
    slide(g, &g->lines, row, &pivot, &slope);
    slide(g, &g->extreme, row, &pivot, &slope);
    rat_clear(&slope);
    VEC_EACH (r, &g->extreme)
        bitset_add(&r->tight, g->constraints);
    for (uint32_t i = 0; i < g->constraints; i++)
        bitset_add(&pivot.tight, i);
    if (is_equation)
        ray_clear(&pivot);
    else
        vec_push(&g->extreme, pivot);
    g->constraints++;
    return true;
}

/* For each 64 rays in turn, and then by constraint, a bit for each ray that is tight on it. */
static uint64_t *transpose_tight(const rays *g)
{
    uint64_t *holders = NEW(uint64_t, (size_t)(g->extreme.size / 64 + 1) * g->constraints);
    for (uint32_t i = 0; i < g->extreme.size; i++) {
        BITSET_EACH (constraint, &g->extreme.data[i].tight) {
            holders[(size_t)(i / 64) * g->constraints + constraint] |= (uint64_t)1 << i % 64;
            budget_spend(g->budget, 1);
        }
    }
    return holders;
}

/* Of 64 rays, those that lack at most `spare` of the constraints in `tight`. The latest go first,
 * as they tend to have the fewest rays. */
static uint64_t lacking_few(const uint64_t *holders, const index_vec *tight, uint32_t spare,
                            budget *b)
{
    uint64_t within[MAX_SPARE + 1];
    for (uint32_t k = 0; k <= spare; k++)
        within[k] = UINT64_MAX;
    for (uint32_t i = tight->size; within[spare] && i--;) {
        for (uint32_t k = spare; k; k--)
            within[k] = (within[k] & holders[tight->data[i]]) | within[k - 1];
        within[0] &= holders[tight->data[i]];
        budget_spend(b, 1 + spare);
    }
    return within[spare];
}

/* The rays that share enough constraints with ray `own` to span a face of dimension 2 with it. */
static void list_near(index_vec *near, const rays *g, const uint64_t *holders, uint32_t own)
{
    const bitset *set = &g->extreme.data[own].tight;
    index_vec tight = {0};
    BITSET_EACH (constraint, set)
        vec_push(&tight, constraint);
    uint32_t pointed = g->dimension - g->lines.size, spare = tight.size + 2 - pointed;
    near->size = 0;
    for (uint32_t first = 0; first < g->extreme.size; first += 64, holders += g->constraints) {
        uint64_t left =
            spare <= MAX_SPARE ? lacking_few(holders, &tight, spare, g->budget) : UINT64_MAX;
        for (; left; left &= left - 1) {
            uint32_t i = first + (uint32_t)__builtin_ctzll(left);
            if (i < g->extreme.size && i != own &&
                bitset_count_common(set, &g->extreme.data[i].tight) + 2 >= pointed)
                vec_push(near, i);
            budget_spend(g->budget, 2 + set->size);
        }
    }
    vec_clear(&tight);
}

/* The few rays that share most with a ray rule out all the others, so they move to the front. */
static bool is_only_holder(const rays *g, index_vec *rivals, uint32_t holder, const bitset *common)
{
    for (uint32_t k = 0; k < rivals->size; k++) {
        uint32_t other = rivals->data[k];
        budget_spend(g->budget, 2);
        if (other != holder && bitset_includes(&g->extreme.data[other].tight, common)) {
            SWAP(rivals->data[k], rivals->data[k / 8]);
            return false;
        }
    }
    return true;
}

/* The points where the plane meets the edges from each ray on side `sign` to the other side. */
static bool cross_edges(ray_vec *fresh, const rays *g, const rat_vec *values, int sign)
{
    index_vec near = {0}, rivals = {0};
    uint64_t *holders = transpose_tight(g);
    bool ok = true;
    for (uint32_t i = 0; ok && i < values->size; i++) {
        if (rat_sign(&values->data[i]) != sign)
            continue;
        list_near(&near, g, holders, i);
        rivals.size = 0;
        vec_append(&rivals, near.data, near.size);
        for (uint32_t k = 0; k < near.size && !budget_out(g->budget); k++) {
            uint32_t j = near.data[k], above = sign > 0 ? i : j, below = sign > 0 ? j : i;
            if (rat_sign(&values->data[j]) != -sign)
                continue;
            bitset common = bitset_copy(&g->extreme.data[i].tight);
            bitset_intersect(&common, &g->extreme.data[j].tight);
            if (!is_only_holder(g, &rivals, j, &common)) {
                vec_clear(&common);
                continue;
            }
            bitset_add(&common, g->constraints);
            vec_push(fresh,
                     (ray){combine(g->budget, &values->data[above], &g->extreme.data[below].at,
                                   &values->data[below], &g->extreme.data[above].at),
                           common});
        }
        ok = !budget_out(g->budget) &&
             (uint64_t)(fresh->size + values->size) * (g->dimension + g->constraints / 128) <
                 MAX_ENTRIES;
    }
    memory_free(holders);
    vec_clear(&near);
    vec_clear(&rivals);
    return ok;
}

bool rays_constrain(rays *g, const rat_vec *row, bool is_equation)
{
    if (cut_line(g, row, is_equation))
        return !budget_out(g->budget);
    rat_vec values = vector_zero(g->extreme.size);
    uint32_t above = 0, below = 0;
    for (uint32_t i = 0; i < values.size; i++) {
        vector_dot(&values.data[i], row, &g->extreme.data[i].at);
        above += rat_sign(&values.data[i]) > 0;
        below += rat_sign(&values.data[i]) < 0;
        budget_spend(g->budget, g->dimension * (2 + 10 * rat_words(&values.data[i])));
    }
    bool ok = true;
    if (below || (above && is_equation)) {
        ray_vec next = {0};
        ok = cross_edges(&next, g, &values, above < below ? 1 : -1);
        for (uint32_t i = 0; i < values.size; i++) {
            ray *r = &g->extreme.data[i];
            int sign = rat_sign(&values.data[i]);
            if (!sign)
                bitset_add(&r->tight, g->constraints);
            if (sign < 0 || (sign && is_equation))
                ray_clear(r);
            else
                vec_push(&next, *r);
        }
        vec_clear(&g->extreme);
        g->extreme = next;
        g->constraints++;
    }
    rat_vec_clear(&values);
    return ok && !budget_out(g->budget);
}
