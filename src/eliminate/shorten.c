/* Two-level minimisation, in which signs that no point has do not count.
 *
 * A point that is not covered yet gives a cube with few conditions that shuts out all known points
 * on the other side. The solver then shows that the cube is right, or finds one more such point. */
#include "eliminate/eliminate.h"
#include "project/view.h"
#include "term/build.h"
#include "term/copy.h"

/* The signs of the features at a point. */
typedef struct witness_point {
    byte_vec signs;
    bool truth;
} witness_point;

/* By feature, the signs that it may have. */
typedef byte_vec cube;
typedef VEC(cube) cube_vec;

typedef struct shortener {
    inquiry *inquiry;
    term_store *store;
    view view;
    term formula;
    index_vec features; /* polynomials */
    index_vec costs;    /* of printing each */
    VEC(witness_point) points;
    uint64_t last_tick;
    bool failed;

    /* Of the cover that is being made. */
    bool truth;
    cube care; /* it need be right only inside this */
} shortener;

void list_atoms(term_vec *atoms, const term_store *s, term formula)
{
    term_vec pending = {0};
    byte_vec seen = {0};
    vec_push(&pending, formula);
    while (pending.size) {
        term t = term_positive(vec_pop(&pending));
        const term_node *node = term_at(s, t);
        if (t == TERM_TRUE || !byte_vec_mark(&seen, term_id(t), 1))
            continue;
        if (node->kind == KIND_OR || node->kind == KIND_IFF || node->kind == KIND_ITE)
            vec_append(&pending, node->args, node->arity);
        else
            vec_push(atoms, t);
    }
    index_vec_normalise(atoms);
    vec_clear(&pending);
    vec_clear(&seen);
}

/* About how many symbols it has when it is written out. It saturates. */
static uint32_t length_of(const term_store *s, term root)
{
    term_vec nodes = {0};
    map lengths = {0};
    term_list_nodes(&nodes, s, &root, 1);
    uint64_t length = 0;
    VEC_EACH (t, &nodes) {
        const term_node *node = term_at(s, *t);
        length = node->kind == KIND_PRODUCT ? node->degree - node->arity : 1;
        for (uint32_t i = 0; i < node->arity; i++)
            length += map_get(&lengths, term_id(node->args[i])) + (node->kind == KIND_SUM);
        length = MIN(length, INT32_MAX);
        map_put(&lengths, term_id(*t), (uint32_t)length);
    }
    vec_clear(&nodes);
    map_clear(&lengths);
    return (uint32_t)length;
}

static void list_features(shortener *s)
{
    term_vec atoms = {0};
    list_atoms(&atoms, s->store, s->formula);
    for (uint32_t i = 0; i < atoms.size && !s->failed; i++) {
        constraint c = {0};
        s->failed = !view_constraint(&c, &s->view, atoms.data[i]);
        const index_vec *factors = pool_factors(&s->view.pool, c.poly);
        if (c.poly != POLY_ONE)
            vec_push(&s->features, c.poly);
        if (factors)
            vec_append(&s->features, factors->data, factors->size);
    }
    index_vec_normalise(&s->features);
    VEC_EACH (p, &s->features)
        vec_push(&s->costs,
                 2 + length_of(s->store, view_formula(&s->view, (constraint){*p, ZERO})));
    vec_clear(&atoms);
}

static cube whole_space(const shortener *s)
{
    cube all = {0};
    vec_fill(&all, s->features.size, ANY_SIGN);
    return all;
}

static bool contains(const cube *c, const witness_point *p)
{
    for (uint32_t i = 0; i < c->size; i++)
        if (!(c->data[i] & p->signs.data[i]))
            return false;
    return true;
}

static term cube_formula(shortener *s, const cube *c)
{
    constraint_vec parts = {0};
    for (uint32_t i = 0; i < c->size; i++)
        if (c->data[i] != ANY_SIGN)
            vec_push(&parts, (constraint){s->features.data[i], c->data[i]});
    term formula = view_cube(&s->view, &parts);
    vec_clear(&parts);
    return formula;
}

/* Without the cube at `except`. */
static term cover_formula(shortener *s, const cube_vec *cover, uint32_t except)
{
    term_vec parts = {0};
    for (uint32_t i = 0; i < cover->size; i++)
        if (i != except)
            vec_push(&parts, cube_formula(s, &cover->data[i]));
    term formula = term_or(s->store, parts.data, parts.size);
    vec_clear(&parts);
    return formula;
}

static void add_point(shortener *s)
{
    evaluator e;
    evaluator_init(&e, s->store, &s->inquiry->solver->model, &s->inquiry->budget);
    witness_point p = {.truth = evaluator_confirms(&e, &s->formula, 1)};
    s->failed = s->failed || e.failed || !view_take_point(&s->view, &e);
    VEC_EACH (feature, &s->features) {
        uint32_t signs = 0;
        s->failed = s->failed || !view_signs(&signs, &s->view, *feature);
        vec_push(&p.signs, (uint8_t)signs);
    }
    if (s->failed)
        vec_clear(&p.signs);
    else
        vec_push(&s->points, p);
    evaluator_clear(&e);
}

/* Whether there is a point, among those that count, in `inside` but not in `outside`. It is noted.
 */
static bool find_point(shortener *s, term inside, term outside)
{
    uint64_t now = s->inquiry->budget.ticks;
    term parts[] = {cube_formula(s, &s->care), inside, term_not(outside)};
    answer result =
        s->failed || now >= s->last_tick
            ? ANSWER_UNKNOWN
            : inquiry_ask(s->inquiry, term_and(s->store, parts, LENGTH(parts)), s->last_tick - now);
    s->failed = result == ANSWER_UNKNOWN;
    if (result == ANSWER_SAT)
        add_point(s);
    return result == ANSWER_SAT && !s->failed;
}

/* The known points that count, in the cube, on the side that is being covered or on the other. */
static index_vec points_in(shortener *s, const cube *c, bool are_wanted)
{
    index_vec found = {0};
    for (uint32_t i = 0; i < s->points.size; i++) {
        const witness_point *p = &s->points.data[i];
        if ((p->truth == s->truth) == are_wanted && contains(c, p) && contains(&s->care, p))
            vec_push(&found, i);
    }
    budget_spend(&s->inquiry->budget, (uint64_t)s->points.size * (1 + s->features.size / 4));
    return found;
}

static uint32_t count_with(const shortener *s, const index_vec *points, uint32_t feature,
                           uint32_t signs)
{
    uint32_t count = 0;
    VEC_EACH (i, points)
        count += (s->points.data[*i].signs.data[feature] & signs) != 0;
    return count;
}

/* Forbids the signs that shut out most of the wrong points, and fewest of the right, for their
 * length. Returns false if no wrong point is left. */
static bool narrow(shortener *s, cube *c, const byte_vec *seed)
{
    index_vec wrong = points_in(s, c, false), right = points_in(s, c, true);
    double best = 0;
    uint32_t feature = NONE, forbidden = 0;
    for (uint32_t i = 0; wrong.size && i < c->size; i++) {
        for (uint32_t signs = 1; signs < ANY_SIGN; signs++) {
            if (signs & seed->data[i])
                continue;
            double kept = 1 - count_with(s, &right, i, signs) / (1.0 + right.size);
            double cost = c->data[i] == ANY_SIGN ? 8 + s->costs.data[i] : 4;
            double gain = count_with(s, &wrong, i, signs) * kept * kept * kept / cost;
            if (gain > best) {
                best = gain;
                feature = i;
                forbidden = signs;
            }
        }
    }
    s->failed = s->failed || (wrong.size && feature == NONE);
    if (feature != NONE)
        c->data[feature] &= (uint8_t)~forbidden;
    budget_spend(&s->inquiry->budget, 3 * (uint64_t)c->size * (wrong.size + right.size));
    vec_clear(&wrong);
    vec_clear(&right);
    return feature != NONE;
}

static void try_allowing(shortener *s, cube *c, uint32_t feature, uint8_t signs)
{
    ASSUME(c->data);
    uint8_t before = c->data[feature];
    if ((before | signs) == before)
        return;
    c->data[feature] |= signs;
    index_vec wrong = points_in(s, c, false);
    c->data[feature] = wrong.size ? before : c->data[feature];
    vec_clear(&wrong);
}

/* Drops what later conditions have made needless, the longest first. */
static void relax(shortener *s, cube *c)
{
    keyed_vec order = {0};
    for (uint32_t i = 0; i < c->size; i++)
        if (c->data[i] != ANY_SIGN)
            vec_push(&order, (struct keyed){NONE - s->costs.data[i], i});
    keyed_sort(&order);
    VEC_EACH (next, &order)
        try_allowing(s, c, next->item, ANY_SIGN);
    VEC_EACH (next, &order)
        if (byte_vec_get(c, next->item) != ZERO)
            try_allowing(s, c, next->item, ZERO);
    vec_clear(&order);
}

static term target(const shortener *s)
{
    return s->truth ? s->formula : term_not(s->formula);
}

static cube cube_around(shortener *s, uint32_t seed)
{
    cube c = {0};
    do {
        vec_clear(&c);
        c = whole_space(s);
        while (narrow(s, &c, &s->points.data[seed].signs))
            continue;
        relax(s, &c);
    } while (find_point(s, cube_formula(s, &c), target(s)));
    return c;
}

/* A known point that is wanted, and in no cube but that at `except`; or NONE. Of those, one at
 * which fewest features vanish, as its cube tends to cover its borders too. */
static uint32_t uncovered_point(shortener *s, const cube_vec *cover, uint32_t except)
{
    index_vec wanted = points_in(s, &s->care, true);
    uint32_t best = NONE, least = NONE;
    VEC_EACH (at, &wanted) {
        const witness_point *p = &s->points.data[*at];
        uint32_t zeros = 0;
        VEC_EACH (signs, &p->signs)
            zeros += *signs == ZERO;
        for (uint32_t i = 0; zeros < least && i < cover->size; i++)
            zeros = i != except && contains(&cover->data[i], p) ? NONE : zeros;
        best = zeros < least ? *at : best;
        least = MIN(least, zeros);
    }
    vec_clear(&wanted);
    return best;
}

static void cover_clear(cube_vec *cover)
{
    VEC_EACH (c, cover)
        vec_clear(c);
    vec_clear(cover);
}

/* Cubes whose union is where the formula has this truth value. */
static cube_vec find_cover(shortener *s, bool truth)
{
    s->truth = truth;
    cube_vec cover = {0};
    while (!s->failed) {
        uint32_t seed = uncovered_point(s, &cover, NONE);
        if (seed != NONE)
            vec_push(&cover, cube_around(s, seed));
        else if (!find_point(s, target(s), cover_formula(s, &cover, NONE)))
            break;
    }
    for (uint32_t i = 0; i < cover.size && !s->failed; i++) {
        if (uncovered_point(s, &cover, i) != NONE ||
            find_point(s, cube_formula(s, &cover.data[i]), cover_formula(s, &cover, i)) ||
            s->failed)
            continue;
        vec_clear(&cover.data[i]);
        cover.data[i--] = vec_pop(&cover);
    }
    return cover;
}

/* Sets `care` to the conditions that the formula implies one by one, given a cover of its negation.
 */
static void take_common_conditions(shortener *s, const cube_vec *cover)
{
    VEC_EACH (c, cover) {
        uint32_t count = 0, last = 0;
        for (uint32_t i = 0; i < c->size; i++) {
            count += c->data[i] != ANY_SIGN;
            last = c->data[i] != ANY_SIGN ? i : last;
        }
        if (count == 1)
            s->care.data[last] &= (uint8_t)~c->data[last];
    }
}

static void offer(term *best, shortener *s, const cube_vec *cover)
{
    term covered = cover_formula(s, cover, NONE);
    term candidate =
        term_and2(s->store, cube_formula(s, &s->care), s->truth ? covered : term_not(covered));
    if (!s->failed && length_of(s->store, candidate) <= length_of(s->store, *best))
        *best = candidate;
}

term eliminate_redundancy(inquiry *q, term formula, uint64_t ticks)
{
    /* Each round knows more points than the last, and so chooses better. */
    static const bool sides[] = {true, false, true, false, true};
    shortener s = {.inquiry = q,
                   .store = &q->solver->store,
                   .formula = formula,
                   .last_tick = q->budget.ticks + ticks};
    view_init(&s.view, s.store, &q->budget);
    list_features(&s);
    s.care = whole_space(&s);
    term best = formula;
    for (uint32_t round = 0; round < LENGTH(sides) && !s.failed; round++) {
        cube_vec cover = find_cover(&s, sides[round]);
        offer(&best, &s, &cover);
        if (round == 1)
            take_common_conditions(&s, &cover);
        cover_clear(&cover);
        /* The short form makes the later queries easier. */
        s.formula = best;
    }
    VEC_EACH (p, &s.points)
        vec_clear(&p->signs);
    vec_clear(&s.points);
    vec_clear(&s.care);
    vec_clear(&s.features);
    vec_clear(&s.costs);
    view_clear(&s.view);
    return best;
}
