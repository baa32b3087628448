#include "smt/separation.h"

/* A real that cannot move by whole steps tries so many finer grids, each this much finer. */
enum { FINER_GRIDS = 2, REFINEMENT = 1024 };

/* More than so many terms are scattered, if there are sums. */
enum { FEW_MOVES = 16 };

typedef struct separation {
    linearisation *lin;
    map taken;          /* by the hash of a value */
    map skipped;        /* by a start and a stride: so many steps lead to values that are taken */
    byte_vec is_pinned; /* by node: moving it would break a product */
    uint32_t count;
    /* Moving a variable also moves the sums that hold it, and among values that lie close together
     * they meet others. So moves first try a random stride up to this, unless it is 0. */
    uint32_t reach;
} separation;

static void pin_products(separation *s)
{
    VEC_EACH (leaf, &s->lin->leaves) {
        const term_node *node = term_at(s->lin->store, *leaf);
        if (node->kind != KIND_PRODUCT)
            continue;
        byte_vec_mark(&s->is_pinned, term_id(*leaf), 1);
        for (uint32_t i = 0; i < node->arity; i++)
            byte_vec_mark(&s->is_pinned, term_id(node->args[i]), 1);
    }
}

/* Moves a term from `start` to the nearest free value in one direction, by whole `unit`s of one of
 * its monomials. The solutions are convex, so no further value would do if that one does not. */
static bool move_along(separation *s, const rat *start, term part, const rat *coef, const rat *unit)
{
    rat stride = {0}, value = {0};
    rat_mul(&stride, coef, unit);
    uint64_t key = hash_mix(hash_mix(1, rat_hash(start)), rat_hash(&stride));
    uint32_t steps = map_get(&s->skipped, key) == NONE ? 0 : map_get(&s->skipped, key);
    do {
        rat_set(&value, start);
        rat_addmul(&value, &stride, RAT(++steps));
        budget_spend(&s->lin->env->budget, 8);
    } while (map_get(&s->taken, rat_hash(&value)) != NONE);
    map_put(&s->skipped, key, steps - 1);
    rat_mul(&stride, unit, RAT(steps));
    const encoder *e = &s->lin->encoder;
    bool has_moved = arith_shift(e->arith, encoder_handle(e, part), &stride);
    if (has_moved)
        map_put(&s->taken, rat_hash(&value), 1);
    rat_clear(&stride);
    rat_clear(&value);
    return has_moved;
}

static bool move_monomial(separation *s, const rat *start, term part, const rat *coef)
{
    uint32_t grids = term_is_int(s->lin->store, part) ? 1 : 1 + FINER_GRIDS;
    rat unit = RAT_INT(1);
    bool has_moved =
        s->reach && move_along(s, start, part, coef, RAT(1 + env_random(s->lin->env, s->reach)));
    for (uint32_t grid = 0; grid < grids && !has_moved; grid++) {
        for (int direction = 0; direction < 2 && !has_moved; direction++) {
            has_moved = move_along(s, start, part, coef, &unit);
            rat_neg(&unit, &unit);
        }
        rat_div(&unit, &unit, RAT(grid ? REFINEMENT : 2 * (int64_t)s->count));
    }
    rat_clear(&unit);
    return has_moved;
}

static bool move_term(separation *s, term t)
{
    term_sum sum = term_as_sum(s->lin->store, &t);
    rat start = {0};
    linearisation_value(&start, s->lin, t);
    bool has_moved = false;
    for (uint32_t i = 0; i < sum.size && !has_moved && !linearisation_stopped(s->lin); i++)
        has_moved = !byte_vec_get(&s->is_pinned, term_id(sum.monomials[i])) &&
                    move_monomial(s, &start, sum.monomials[i], &sum.coefs[i]);
    rat_clear(&start);
    return has_moved;
}

bool separate_values(linearisation *lin, const term_vec *movable, const term_vec *all)
{
    separation s = {.lin = lin, .count = all->size};
    pin_products(&s);
    rat value = {0};
    VEC_EACH (t, all) {
        if (!sort_is_arithmetic(term_at(lin->store, *t)->sort))
            continue;
        if (movable->size > FEW_MOVES && term_as_sum(lin->store, t).size > 1)
            s.reach = (uint32_t)MIN(4 * (uint64_t)s.count * s.count, INT32_MAX);
        linearisation_value(&value, lin, *t);
        map_put(&s.taken, rat_hash(&value), 1);
    }
    uint32_t moves = 0;
    VEC_EACH (t, movable)
        moves += sort_is_arithmetic(term_at(lin->store, *t)->sort) && move_term(&s, *t);
    lin->env->stats.separations += moves;
    rat_clear(&value);
    map_clear(&s.taken);
    map_clear(&s.skipped);
    vec_clear(&s.is_pinned);
    return moves;
}
