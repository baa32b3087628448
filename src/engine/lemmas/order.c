/* Lemmas that relate a product to other products, or to the constraints. */
#include "engine/lemmas/refiner.h"

#include "smt/closed_set.h"
#include "term/build.h"
#include "theory/functions.h"

enum { MAX_PAIRS = 2000, MAX_LEMMAS = 24, MAX_MULTIPLIERS = 24, MAX_MULTIPLIED_SUMMANDS = 12 };

/* Monotonicity in one factor: a and c compare as a * shared and c * shared do. */
static void compare_multiples(refiner *r, term shared, term a, term a_product, term c,
                              term c_product)
{
    term_store *store = r->lin->store;
    term difference = term_sub(store, a, c), products = term_sub(store, a_product, c_product);
    if (refiner_check_signs(r, RULE_MONOTONE, difference, shared, products) ||
        !term_is_int(store, difference))
        return;
    /* Unequal integers are at least 1 apart. */
    const rat *step = RAT(-refiner_sign(r, difference));
    refiner_check_signs(r, RULE_MONOTONE, term_affine(store, RAT(1), difference, step), shared,
                        term_add_scaled(store, products, step, shared));
}

static term magnitude(const refiner *r, term t, int *sign)
{
    int own = refiner_sign(r, t) < 0 ? -1 : 1;
    *sign *= own;
    return term_scale(r->lin->store, RAT(own), t);
}

/* Monotonicity in both: |a| <= |c| and |b| <= |d| give |a * b| <= |c * d|. */
static void compare_magnitudes(refiner *r, const term *small, const term *large)
{
    term_store *store = r->lin->store;
    int small_sign = 1, large_sign = 1;
    term clause[5];
    for (size_t i = 0; i < 2; i++) {
        term low = magnitude(r, small[i], &small_sign), high = magnitude(r, large[i], &large_sign);
        clause[2 * i] = term_not(term_ge_zero(store, low));
        clause[2 * i + 1] = term_not(term_ge(store, high, low));
    }
    clause[4] = term_ge(store, term_scale(store, RAT(large_sign), large[2]),
                        term_scale(store, RAT(small_sign), small[2]));
    refiner_add(r, RULE_MONOTONE, clause, LENGTH(clause));
}

/* An integer of greater magnitude than c is at least |c| + 1, and its square at least that of this.
 */
static void compare_squares(refiner *r, const term *own, const term *other)
{
    term_store *store = r->lin->store;
    int sign = 1;
    term a = magnitude(r, own[0], &sign), c = magnitude(r, other[0], &sign);
    int order = refiner_sign(r, term_sub(store, a, c));
    if (order < 0) {
        SWAP(a, c);
        SWAP(own, other);
    }
    term next = term_affine(store, RAT(1), c, RAT(1));
    term squares = term_sub(store, term_sub(store, own[2], other[2]), term_add(store, c, next));
    if (order && refiner_sign(r, squares) < 0)
        refiner_check_signs(r, RULE_MONOTONE, term_sub(store, a, next), term_add(store, a, next),
                            squares);
}

/* `own` and `other` are two factors and their product. */
static void compare_products(refiner *r, const term *own, const term *other)
{
    for (int i = 0; i < 2; i++) {
        if (own[i] == other[0]) {
            compare_multiples(r, own[i], own[1 - i], own[2], other[1], other[2]);
            return;
        }
    }
    if (own[0] == other[1] || own[1] == other[1])
        return;
    if (own[0] == own[1] && other[0] == other[1] && term_is_int(r->lin->store, own[0]) &&
        term_is_int(r->lin->store, other[0]))
        compare_squares(r, own, other);
    int order[3];
    rat x = {0}, y = {0};
    for (int i = 0; i < 3; i++) {
        linearisation_value(&x, r->lin, own[i]);
        linearisation_value(&y, r->lin, other[i]);
        order[i] = rat_cmp_abs(&x, &y);
    }
    rat_clear(&x);
    rat_clear(&y);
    /* Only close relatives: a lemma for every pair would swamp the search. */
    bool related = (!order[0] && !order[1]) || (own[0] == own[1] && other[0] == other[1]);
    if (related && order[2] && order[0] != order[2] && order[1] != order[2])
        compare_magnitudes(r, order[2] > 0 ? own : other, order[2] > 0 ? other : own);
}

void refine_order(refiner *r)
{
    linearisation *lin = r->lin;
    term_vec others = {0};
    VEC_EACH (leaf, &lin->leaves)
        if (term_is(lin->store, *leaf, KIND_PRODUCT) && term_at(lin->store, *leaf)->arity <= 4)
            vec_push(&others, *leaf);
    uint64_t pairs = (uint64_t)others.size * r->broken.size;
    uint32_t limit = r->added + MAX_LEMMAS;
    for (uint64_t k = 0;
         k < MIN(pairs, MAX_PAIRS) && r->added < limit && !linearisation_stopped(lin); k++) {
        uint64_t pair = pairs <= MAX_PAIRS ? k : env_random(lin->env, (uint32_t)MIN(pairs, NONE));
        const relation *rel = &r->broken.data[pair / others.size];
        term other = others.data[pair % others.size];
        const term_node *node = term_at(lin->store, other);
        for (uint32_t i = 0; other != rel->product && i < node->arity; i++)
            if (closed_set_has_remainder(lin, other, i))
                compare_products(
                    r, (term[]){rel->left, rel->right, rel->product},
                    (term[]){node->args[i], closed_set_remainder(lin, other, i, 1), other});
    }
    vec_clear(&others);
}

/* p * factor as a sum of monomials, or NONE if more than `missing` of them have no column. */
static term multiply(refiner *r, term p, term factor, uint32_t missing)
{
    linearisation *lin = r->lin;
    term_sum sum = term_as_sum(lin->store, &p);
    uint32_t absent = 0;
    for (uint32_t i = 0; i < sum.size && absent <= missing; i++)
        absent += closed_set_find(lin, sum.monomials[i], factor) == NONE;
    if (absent > missing || absent == sum.size)
        return NONE;
    linear product = {0};
    for (uint32_t i = 0; i < sum.size; i++)
        linear_push(&product, &sum.coefs[i],
                    term_mul_monomials(lin->store, sum.monomials[i], factor));
    term_collect(&product, lin->store, &sum.coefs[sum.size], factor);
    return term_from_linear(lin->store, &product);
}

static void multiply_atom(refiner *r, term atom, const term_vec *multipliers)
{
    term_store *store = r->lin->store;
    const term_node *node = term_at(store, atom);
    term p = node->args[0];
    if (term_at(store, p)->arity > MAX_MULTIPLIED_SUMMANDS ||
        (node->kind == KIND_ZERO && term_is_negated(atom)))
        return;
    if (term_is_negated(atom) && term_is_int(store, p))
        p = term_affine(store, RAT(1), p, RAT(1));
    /* New monomials are a last resort. */
    uint32_t missing = (r->rounds > 20 ? 1U : 0U) + (r->rounds > 200 ? 1U : 0U);
    VEC_EACH (factor, multipliers) {
        term product = multiply(r, p, *factor, missing);
        if (product == NONE)
            continue;
        if (node->kind == KIND_GE)
            refiner_check_signs(r, RULE_MULTIPLY, p, *factor, product);
        else if (refiner_sign(r, product))
            refiner_add(r, RULE_MULTIPLY, (term[]){term_not(atom), term_eq_zero(store, product)},
                        2);
    }
}

void refine_by_multiplying(refiner *r)
{
    linearisation *lin = r->lin;
    term_vec multipliers = {0};
    for (uint32_t k = 0; k < MIN(r->broken.size, MAX_MULTIPLIERS); k++) {
        const relation *rel =
            &r->broken
                 .data[r->broken.size <= MAX_MULTIPLIERS ? k
                                                         : env_random(lin->env, r->broken.size)];
        const term_node *node = term_at(lin->store, rel->product);
        vec_append(&multipliers, node->args, node->arity);
        vec_push(&multipliers, rel->right);
    }
    index_vec_normalise(&multipliers);
    uint32_t limit = r->added + MAX_LEMMAS, count = lin->atoms.size,
             first = env_random(lin->env, count + 1);
    for (uint32_t k = 0;
         k < MIN(count, MAX_PAIRS / 4) && r->added < limit && !linearisation_stopped(lin); k++)
        multiply_atom(r, lin->atoms.data[(first + k) % count], &multipliers);
    vec_clear(&multipliers);
}

/* With 0 <= a <= c and 0 < d <= b, a / b is at most c / d. */
static void compare_quotients(refiner *r, term small, term large)
{
    term_store *store = r->lin->store;
    const term *x = term_at(store, small)->args, *y = term_at(store, large)->args;
    if (!refiner_sign(r, term_sub(store, x[0], y[0])) &&
        !refiner_sign(r, term_sub(store, x[1], y[1])) &&
        refiner_sign(r, term_sub(store, large, small)) < 0)
        r->added += functions_add_congruence(&r->lin->host, small, large);
    term premises[] = {x[0], term_sub(store, y[0], x[0]), term_sub(store, x[1], y[1])};
    term clause[5] = {term_bound(store, y[1], true, RAT(0)), term_ge(store, large, small)};
    bool broken = refiner_sign(r, y[1]) > 0 && refiner_sign(r, term_sub(store, large, small)) < 0;
    for (uint32_t i = 0; broken && i < LENGTH(premises); i++) {
        broken = refiner_sign(r, premises[i]) >= 0;
        clause[2 + i] = term_not(term_ge_zero(store, premises[i]));
    }
    if (!broken)
        return;
    /* With the definitions as premises, it is a lemma about polynomials. */
    term_vec whole = {0};
    vec_append(&whole, clause, LENGTH(clause));
    for (int i = 0; linearisation_is_logged(r->lin) && i < 2; i++)
        refiner_deny_definition(&whole, store, i ? large : small, 1);
    refiner_add(r, RULE_DIVISION, whole.data, whole.size);
    vec_clear(&whole);
}

void refine_divisions(refiner *r)
{
    linearisation *lin = r->lin;
    term_vec quotients = {0};
    VEC_EACH (leaf, &lin->leaves) {
        const term_node *node = term_at(lin->store, *leaf);
        if ((node->kind == KIND_DIV || node->kind == KIND_QUOTIENT) &&
            !term_constant(lin->store, node->args[1]))
            vec_push(&quotients, *leaf);
    }
    uint32_t count = quotients.size, first = env_random(lin->env, count * count + 1);
    for (uint32_t k = 0;
         k < MIN((uint64_t)count * count, MAX_PAIRS / 4) && !linearisation_stopped(lin); k++) {
        term small = quotients.data[(first + k) / count % count],
             large = quotients.data[(first + k) % count];
        if (small != large && term_at(lin->store, small)->kind == term_at(lin->store, large)->kind)
            compare_quotients(r, small, large);
    }
    vec_clear(&quotients);
}
