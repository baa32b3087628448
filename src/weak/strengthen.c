#include "weak/strengthen.h"

#include "term/build.h"
#include "term/range.h"

enum { MAX_LISTED = 8 };

typedef struct strengthener {
    term_store *store;
    term_vec *facts;
    ranges ranges;
    term_vec products;
    byte_vec is_listed; /* by node */
} strengthener;

static void list_product(strengthener *s, term t)
{
    if (term_is(s->store, t, KIND_PRODUCT) && byte_vec_mark(&s->is_listed, term_id(t), 1))
        vec_push(&s->products, t);
}

static void add_square(strengthener *s, term root)
{
    vec_push(s->facts, term_ge_zero(s->store, term_mul(s->store, root, root)));
}

/* The rule of signs for (a - x)(b - y), where x and y are ends of their ranges. */
static void add_envelope(strengthener *s, term a, term b)
{
    interval left = {0}, right = {0};
    interval_set(&left, ranges_get(&s->ranges, s->store, a));
    interval_set(&right, ranges_get(&s->ranges, s->store, b));
    for (side i = LOWER; i <= UPPER; i++) {
        for (side j = LOWER; j <= UPPER; j++) {
            if (!left.finite[i] || !right.finite[j])
                continue;
            term p = term_sub(s->store, a, term_number(s->store, &left.end[i])),
                 q = term_sub(s->store, b, term_number(s->store, &right.end[j]));
            vec_push(s->facts, term_bound(s->store, term_mul(s->store, p, q), i != j, RAT(0)));
        }
    }
    interval_clear(&left);
    interval_clear(&right);
}

/* A factor is 0, or both have signs. An integer that is not 0 does not shrink the other factor. */
static void add_signs(strengthener *s, term a, term b)
{
    term_store *store = s->store;
    term cases[6] = {term_eq_zero(store, a), term_eq_zero(store, b)};
    for (uint32_t i = 0; i < 4; i++) {
        term x = term_scale(store, RAT(i & 1 ? -1 : 1), a),
             y = term_scale(store, RAT(i & 2 ? -1 : 1), b);
        term zero = term_int(store, 0), product = term_mul(store, x, y);
        term parts[] = {term_gt(store, x, zero), term_gt(store, y, zero),
                        term_gt(store, product, zero),
                        term_is_int(store, x) ? term_ge(store, product, y) : TERM_TRUE,
                        term_is_int(store, y) ? term_ge(store, product, x) : TERM_TRUE};
        cases[2 + i] = term_and(store, parts, LENGTH(parts));
    }
    vec_push(s->facts, term_or(store, cases, LENGTH(cases)));
}

/* The weak theory does not know that an integer between 0 and 1 is one of them. Returns whether the
 * factor has so few values. */
static bool list_values(strengthener *s, term factor)
{
    const interval *range = ranges_get(&s->ranges, s->store, factor);
    uint64_t width = interval_width(range, MAX_LISTED);
    if (!term_is_int(s->store, factor) || width >= MAX_LISTED)
        return false;
    term least = term_number(s->store, &range->end[LOWER]), cases[MAX_LISTED];
    for (uint32_t i = 0; i <= width; i++)
        cases[i] = term_equal(s->store, factor, term_affine(s->store, RAT(1), least, RAT(i)));
    if (byte_vec_mark(&s->is_listed, term_id(factor), 2))
        vec_push(s->facts, term_or(s->store, cases, (uint32_t)width + 1));
    return true;
}

static void strengthen_product(strengthener *s, term product)
{
    const term_node *node = term_at(s->store, product);
    uint32_t odd = NONE;
    for (uint32_t i = 0; i < node->arity; i++)
        odd = term_exponent(node, i) % 2 ? i : odd;
    linear rest = {0};
    for (uint32_t i = 0; i < node->arity; i++)
        linear_push(
            &rest,
            RAT(odd == NONE ? term_exponent(node, i) / 2 : term_exponent(node, i) - (i == odd)),
            node->args[i]);
    linear_normalise(&rest);
    term b = term_from_factors(s->store, &rest), a = odd == NONE ? b : node->args[odd];
    list_product(s, b);
    if (list_values(s, a) || list_values(s, b))
        return;
    add_envelope(s, a, b);
    if (odd != NONE) {
        add_signs(s, a, b);
        return;
    }
    vec_push(s->facts, term_ge_zero(s->store, product));
    if (term_is_int(s->store, a)) {
        vec_push(s->facts, term_ge(s->store, product, a));
        vec_push(s->facts, term_ge(s->store, product, term_neg(s->store, a)));
    }
}

/* The linear form that completes the square of `x` in `p`, and its weight there. */
static term completion(rat *weight, term_store *store, term p, term x)
{
    term_sum sum = term_as_sum(store, &p);
    linear root = {0};
    rat_clear(weight);
    for (uint32_t i = 0; i < sum.size; i++) {
        const term_node *node = term_at(store, sum.monomials[i]);
        if (sum.monomials[i] == x)
            rat_set(&root.constant, &sum.coefs[i]);
        if (node->kind != KIND_PRODUCT || node->degree != 2)
            continue;
        if (node->arity == 1 && node->args[0] == x)
            rat_set(weight, &sum.coefs[i]);
        else if (node->arity == 2 && (node->args[0] == x || node->args[1] == x))
            linear_push(&root, &sum.coefs[i], node->args[node->args[0] == x]);
    }
    if (rat_is_zero(weight)) {
        linear_clear(&root);
        return NONE;
    }
    linear_divide(&root, weight);
    linear_divide(&root, RAT(2));
    linear_push(&root, RAT(1), x);
    return term_from_linear(store, &root);
}

/* Products are multiplied out, so a square that the user wrote has to be found again. */
static void complete_squares(strengthener *s, term p)
{
    term whole = p;
    term_sum sum = term_as_sum(s->store, &whole);
    rat weight = {0};
    for (uint32_t i = 0; i < sum.size; i++) {
        const term_node *node = term_at(s->store, sum.monomials[i]);
        if (node->kind != KIND_PRODUCT || node->degree != 2 || node->arity != 1)
            continue;
        term root = completion(&weight, s->store, p, node->args[0]);
        if (root == NONE)
            continue;
        add_square(s, root);
        rat_neg(&weight, &weight);
        p = term_add_scaled(s->store, p, &weight, term_mul(s->store, root, root));
    }
    rat_clear(&weight);
}

void strengthen(term_vec *formulas, env *e, term_store *store)
{
    strengthener s = {.store = store, .facts = formulas};
    term_vec nodes = {0}, stated = {0};
    VEC_EACH (formula, formulas)
        term_list_conjuncts(&stated, store, *formula);
    /* In a weak store, only a positive atom is a bound. */
    VEC_EACH (formula, &stated)
        if (!store->is_weak || !term_is_negated(*formula))
            ranges_assume(&s.ranges, store, formula, 1);
    term_list_nodes(&nodes, store, formulas->data, formulas->size);
    for (uint32_t i = 0; i < nodes.size && !budget_out(&e->budget); i++) {
        const term_node *node = term_at(store, nodes.data[i]);
        list_product(&s, nodes.data[i]);
        if (kind_is_comparison(node->kind))
            complete_squares(&s, node->args[0]);
        budget_spend(&e->budget, 10 + term_store_take_work(store));
    }
    for (uint32_t i = 0; i < s.products.size && !budget_out(&e->budget); i++) {
        strengthen_product(&s, s.products.data[i]);
        budget_spend(&e->budget, 10 + term_store_take_work(store));
    }
    ranges_clear(&s.ranges);
    vec_clear(&s.products);
    vec_clear(&s.is_listed);
    vec_clear(&nodes);
    vec_clear(&stated);
}
