/* Brings divisions into a normal form, the floor of a reduced fraction with a positive divisor, so
 * that those which are equal become one term. Signs, branches and equations are taken from the last
 * solution. Each step is a lemma of polynomial arithmetic: it has the definitions of the divisions
 * among its premises, and holds because quotients are unique. */
#include "engine/lemmas/refiner.h"

#include "term/build.h"
#include "term/multiples.h"

enum { MAX_DIVISIONS = 48, MAX_STEPS = 12, MAX_SUMMANDS = 24, MAX_DEGREE = 8, MAX_SOLVED = 4 };

typedef struct normaliser {
    refiner *refiner;
    term_store *store;
    term_walk walk;
    map image;          /* by the lemmas, each term equals its image in the last solution */
    map solution;       /* of some variables, by the equations that hold */
    byte_vec matters;   /* by node: the leaves of the last solution */
    term_vec equations; /* short polynomials that are 0, and have no variable to solve for */
    term_vec clause;
} normaliser;

static term image_of(const normaliser *n, term t)
{
    return map_get(&n->image, t) == NONE ? t : map_get(&n->image, t);
}

static bool is_small(const normaliser *n, term t)
{
    return term_at(n->store, t)->arity <= MAX_SUMMANDS &&
           term_at(n->store, t)->degree <= MAX_DEGREE;
}

static term is_positive(const normaliser *n, term t)
{
    return term_not(term_bound(n->store, t, true, RAT(0)));
}

static void conclude(normaliser *n, term conclusion)
{
    vec_push(&n->clause, conclusion);
    refiner_add(n->refiner, RULE_DIVISION, n->clause.data, n->clause.size);
    n->clause.size = 0;
}

void refiner_deny_definition(term_vec *clause, term_store *s, term q, int sign)
{
    const term *args = term_at(s, q)->args;
    bool is_whole = term_is(s, q, KIND_DIV);
    term r = is_whole ? term_remainder_of(s, q) : term_int(s, 0),
         size = term_scale(s, RAT(sign), args[1]);
    term parts[] = {term_bound(s, size, true, RAT(0)),
                    term_not(term_equal(s, args[0], term_add(s, term_mul(s, args[1], q), r))),
                    term_not(term_ge_zero(s, r)), term_ge(s, r, size)};
    vec_append(clause, parts, is_whole ? 4 : 2);
}

static void assume_definition(normaliser *n, term q, int sign)
{
    refiner_deny_definition(&n->clause, n->store, q, sign);
}

/* whole + sign * rest, where `rest` is a quotient by a positive divisor, or NONE for 0. */
typedef struct fraction {
    term whole, rest;
    int sign;
} fraction;

static fraction divide(normaliser *n, term a, term b)
{
    term_store *s = n->store;
    const rat *constant = term_constant(s, b);
    term q = term_constant(s, a) && rat_is_zero(term_constant(s, a)) ? a : term_div(s, a, b);
    fraction f = {q, NONE, 1};
    if (!constant)
        return q == a ? f : (fraction){term_int(s, 0), q, 1};
    /* The constructor has moved the multiples out. What it added to them has the coefficient 1. */
    term excess = term_sub(s, q, term_quotient(s, a, b));
    term_sum sum = term_as_sum(s, &excess);
    for (uint32_t i = 0; i < sum.size; i++)
        if (rat_is_one(&sum.coefs[i]))
            f = (fraction){term_sub(s, q, sum.monomials[i]), sum.monomials[i], 1};
    return f;
}

static term value_of(normaliser *n, fraction f)
{
    return f.rest == NONE ? f.whole : term_add_scaled(n->store, f.whole, RAT(f.sign), f.rest);
}

/* `outer` with `inner` as its rest. */
static fraction nest(normaliser *n, fraction outer, fraction inner)
{
    return (fraction){term_add_scaled(n->store, outer.whole, RAT(outer.sign), inner.whole),
                      inner.rest, outer.sign * inner.sign};
}

/* Concludes that q, whose divisor has this sign, is `outer` with a div b as its rest. */
static fraction restate(normaliser *n, term q, int sign, fraction outer, const term *parts)
{
    fraction f = nest(n, outer, divide(n, parts[0], parts[1]));
    assume_definition(n, q, sign);
    if (f.rest != NONE)
        assume_definition(n, f.rest, 1);
    conclude(n, term_equal(n->store, q, value_of(n, f)));
    return f;
}

/* Sets `parts` to a / g and b / g for a common factor g that is positive in the last solution, and
 * returns that; or NONE. */
static term cancel(term *parts, normaliser *n, const term *args)
{
    term_store *s = n->store;
    term g = common_factor(n->refiner->lin->env, s, args[0], args[1]);
    if (g == NONE || (term_constant(s, g) && rat_is_unit(term_constant(s, g))))
        return NONE;
    /* Of a monomial, one factor at a time, as the solution need not know the sign of all. */
    if (term_as_sum(s, &g).size == 1 && rat_is_zero(&term_as_sum(s, &g).coefs[1])) {
        g = term_as_sum(s, &g).monomials[0];
        g = term_is(s, g, KIND_PRODUCT) ? term_at(s, g)->args[0] : g;
    }
    g = term_scale(s, RAT(refiner_sign(n->refiner, g)), g);
    for (size_t k = 0; k < 2; k++) {
        term rest = args[k];
        if (term_constant(s, g))
            parts[k] = g == term_int(s, 0) ? NONE : term_quotient(s, rest, g);
        else
            parts[k] = take_multiples(&rest, s, g, NONE);
        if (parts[k] == NONE || term_mul(s, parts[k], g) != args[k])
            return NONE;
    }
    return g;
}

/* For a dividend with a quotient x div y as a summand, sets `parts` to a fraction over y * b with
 * the same floor, and returns that quotient; or NONE. */
static term merge(term *parts, normaliser *n, const term *args)
{
    term_store *s = n->store;
    term_sum sum = term_as_sum(s, &args[0]);
    for (uint32_t i = 0; i < sum.size; i++) {
        term inner = sum.monomials[i];
        if (!term_is(s, inner, KIND_DIV) || !rat_is_unit(&sum.coefs[i]))
            continue;
        term x = term_at(s, inner)->args[0], y = term_at(s, inner)->args[1];
        if (term_constant(s, y) && rat_is_zero(term_constant(s, y)))
            continue;
        if (rat_sign(&sum.coefs[i]) < 0)
            x = term_sub(s, term_affine(s, RAT(1), y, RAT(-1)), x);
        parts[0] = term_add(
            s, x,
            term_mul(s, y, term_add_scaled(s, args[0], RAT(-rat_sign(&sum.coefs[i])), inner)));
        parts[1] = term_mul(s, y, args[1]);
        return is_small(n, parts[0]) && is_small(n, parts[1]) ? inner : NONE;
    }
    return NONE;
}

static void conclude_positive(normaliser *n, term first, term second, term conclusion)
{
    clause_assume(&n->clause, is_positive(n, first));
    clause_assume(&n->clause, is_positive(n, second));
    conclude(n, is_positive(n, conclusion));
}

/* For (g * x + j) div (g * y), where g is a factor and 0 <= j < g in the last solution, sets
 * `parts` to x and y and returns g; or NONE. */
static term drop_digit(term *parts, normaliser *n, const term *args)
{
    term_store *s = n->store;
    const term_node *divisor = term_at(s, args[1]);
    for (uint32_t i = 0; divisor->kind == KIND_PRODUCT && i < divisor->arity; i++) {
        term g = divisor->args[i], digit = args[0];
        parts[0] = take_multiples(&digit, s, g, NONE);
        parts[1] = divide_monomial(s, args[1], g);
        if (parts[0] != term_int(s, 0) && refiner_sign(n->refiner, digit) >= 0 &&
            refiner_sign(n->refiner, term_sub(s, g, digit)) > 0)
            return g;
    }
    return NONE;
}

/* Concludes that q is x div y, given its dividend as g * x plus a digit below g and its divisor as
 * g * y. Its remainder is then g times theirs plus the digit, which the first lemmas bound. */
static fraction shorten(normaliser *n, term q, term g, const term *parts)
{
    term_store *s = n->store;
    const term *args = term_at(s, q)->args;
    term digit = term_sub(s, args[0], term_mul(s, g, parts[0]));
    term rest = term_sub(s, parts[0], term_mul(s, parts[1], term_div(s, parts[0], parts[1])));
    term margins[] = {rest, term_sub(s, term_affine(s, RAT(1), parts[1], RAT(-1)), rest)};
    for (size_t i = 0; !term_constant(s, g) && i < LENGTH(margins); i++) {
        clause_assume(&n->clause, is_positive(n, g));
        clause_assume(&n->clause, term_ge_zero(s, margins[i]));
        conclude(n, term_ge_zero(s, term_mul(s, g, margins[i])));
    }
    conclude_positive(n, args[1], g, parts[1]);
    clause_assume(&n->clause, is_positive(n, g));
    clause_assume(&n->clause, term_ge_zero(s, digit));
    if (digit != term_int(s, 0))
        clause_assume(&n->clause, term_gt(s, g, digit));
    return restate(n, q, 1, (fraction){term_int(s, 0), NONE, 1}, parts);
}

/* One step on a quotient by a positive divisor. It is its own result if none applies. */
static fraction reduce(normaliser *n, term q)
{
    const term *args = term_at(n->store, q)->args;
    term zero = term_int(n->store, 0), parts[] = {args[0], args[1]};
    term whole = take_multiples(&parts[0], n->store, args[1], NONE);
    if (whole != zero && is_small(n, parts[0]))
        return restate(n, q, 1, (fraction){whole, NONE, 1}, parts);
    term common = cancel(parts, n, args);
    common = common == NONE ? drop_digit(parts, n, args) : common;
    if (common != NONE &&
        (!term_constant(n->store, parts[1]) || refiner_sign(n->refiner, parts[1]) > 0))
        return shorten(n, q, common, parts);
    term inner = merge(parts, n, args);
    if (inner == NONE && rat_sign(term_as_sum(n->store, &args[0]).coefs) >= 0)
        return (fraction){zero, q, 1};
    if (inner == NONE)
        return restate(n, q, 1, (fraction){term_int(n->store, -1), NONE, -1},
                       (term[]){term_affine(n->store, RAT(-1), args[0], RAT(-1)), args[1]});
    conclude_positive(n, args[1], term_at(n->store, inner)->args[1], parts[1]);
    assume_definition(n, inner, 1);
    return restate(n, q, 1, (fraction){zero, NONE, 1}, parts);
}

/* No other lemma is about a quotient that is not in the problem. */
static void bound_new_quotient(normaliser *n, term q)
{
    term_store *s = n->store;
    const term *args = term_at(s, q)->args;
    for (int k = -1; !term_constant(s, args[1]) && k <= 1; k++) {
        for (term is_below = 0; is_below < 2; is_below++) {
            assume_definition(n, q, 1);
            clause_assume(&n->clause,
                          term_ge(s, args[0], term_scale(s, RAT(k), args[1])) ^ is_below);
            conclude(n, term_bound(s, q, false, RAT(k)) ^ is_below);
        }
        clause_assume(&n->clause, term_equal(s, q, term_int(s, k)));
        conclude(n, term_equal(s, term_mul(s, args[1], q), term_scale(s, RAT(k), args[1])));
    }
}

/* Rewrites `a` by p = 0, if just one monomial of that has no factor in common with `divisor`. */
static term bring_in_divisor(normaliser *n, term a, term divisor, term p)
{
    term_store *s = n->store;
    term_sum sum = term_as_sum(s, &p);
    uint32_t lead = NONE, count = 0;
    for (uint32_t i = 0; i < sum.size; i++) {
        term common = common_factor(n->refiner->lin->env, s, sum.monomials[i], divisor);
        if (common != NONE && term_constant(s, common)) {
            lead = i;
            count++;
        }
    }
    term rest = a;
    if (count != 1 || sum.size == 1 || take_multiples(&rest, s, p, lead) == term_int(s, 0) ||
        !is_small(n, rest))
        return a;
    clause_assume(&n->clause, term_eq_zero(s, p));
    conclude(n, term_equal(s, a, rest));
    return rest;
}

static term normalise_quotient(normaliser *n, term q)
{
    term_store *s = n->store;
    const term *args = term_at(s, q)->args;
    int sign = refiner_sign(n->refiner, args[1]);
    term a = image_of(n, args[0]), b = term_scale(s, RAT(sign), image_of(n, args[1]));
    if (term_constant(s, b) && rat_sign(term_constant(s, b)) <= 0)
        return q;
    fraction f = {term_int(s, 0), q, 1};
    VEC_EACH (p, &n->equations)
        a = bring_in_divisor(n, a, b, *p);
    if (a != args[0] || b != args[1]) {
        clause_assume(&n->clause, term_equal(s, args[0], a));
        clause_assume(&n->clause, term_equal(s, args[1], image_of(n, args[1])));
        f = restate(n, q, sign, (fraction){f.whole, NONE, sign}, (term[]){a, b});
    }
    term before = NONE;
    for (uint32_t i = 0; i < MAX_STEPS && f.rest != NONE && f.rest != before; i++) {
        before = f.rest;
        f = nest(n, f, reduce(n, before));
    }
    if (f.rest != NONE && !byte_vec_get(&n->matters, term_id(f.rest)))
        bound_new_quotient(n, f.rest);
    return value_of(n, f);
}

/* Concludes that a product equals the same over the images of its factors, if that is small. */
static bool substitute(normaliser *n, term product, term image, const term *factors, uint32_t count)
{
    if (image == product || !is_small(n, image))
        return image == product;
    for (uint32_t i = 0; i < count; i++)
        clause_assume(&n->clause, term_equal(n->store, factors[i], image_of(n, factors[i])));
    conclude(n, term_equal(n->store, product, image));
    return true;
}

static term normalise_remainder(normaliser *n, term r)
{
    term_store *s = n->store;
    const term *args = term_at(s, r)->args;
    term q = term_div(s, args[0], args[1]);
    if (!term_is(s, q, KIND_DIV) || !refiner_sign(n->refiner, args[1]))
        return r;
    if (map_get(&n->image, q) == NONE)
        map_put(&n->image, q, normalise_quotient(n, q));
    term multiple = term_mul(s, image_of(n, args[1]), image_of(n, q));
    return substitute(n, term_mul(s, args[1], q), multiple, (term[]){args[1], q}, 2)
               ? term_sub(s, image_of(n, args[0]), multiple)
               : r;
}

/* A sum or a product over the images of its arguments. */
static term rebuild(normaliser *n, term t)
{
    const term_node *node = term_at(n->store, t);
    term_vec args = {0};
    for (uint32_t i = 0; i < node->arity; i++)
        vec_push(&args, image_of(n, node->args[i]));
    term image = term_rebuild(n->store, t, args.data);
    vec_clear(&args);
    return node->kind == KIND_SUM || substitute(n, t, image, node->args, node->arity) ? image : t;
}

static term normalise_node(normaliser *n, term t)
{
    const term_node *node = term_at(n->store, t);
    bool matters = byte_vec_get(&n->matters, term_id(t));
    if (node->kind == KIND_VAR)
        return map_get(&n->solution, t) == NONE ? t : map_get(&n->solution, t);
    if (node->kind == KIND_ITE) {
        int truth = encoder_truth(&n->refiner->lin->encoder, node->args[0]);
        return truth ? image_of(n, node->args[truth > 0 ? 1 : 2]) : t;
    }
    if (matters && (node->kind == KIND_DIV || node->kind == KIND_MOD))
        return (node->kind == KIND_DIV ? normalise_quotient : normalise_remainder)(n, t);
    if (node->kind != KIND_SUM && (node->kind != KIND_PRODUCT || !matters || !is_small(n, t)))
        return t;
    return rebuild(n, t);
}

static void normalise(normaliser *n, term root)
{
    TERM_WALK (t, &n->walk, n->store, root) {
        if (linearisation_stopped(n->refiner->lin))
            return;
        if (!term_is_int(n->store, t) || map_get(&n->image, t) != NONE)
            continue;
        term image = normalise_node(n, t);
        map_put(&n->image, t, is_small(n, image) ? image : t);
    }
}

/* Solves a short equation for one more variable under a division. */
static void solve(normaliser *n, term_vec *solved, term p, const byte_vec *is_under)
{
    term_store *s = n->store;
    term_sum sum = term_as_sum(s, &p);
    linear factors = {0};
    for (uint32_t i = 0; sum.size <= MAX_SOLVED && i < sum.size; i++)
        term_collect_factors(&factors, s, sum.monomials[i]);
    linear_normalise(&factors);
    bool is_open = sum.size <= MAX_SOLVED;
    for (uint32_t i = sum.size; is_open && i--;) {
        term var = sum.monomials[i];
        if (!term_is(s, var, KIND_VAR) || !rat_is_unit(&sum.coefs[i]) ||
            !rat_is_one(linear_coefficient(&factors, var)) ||
            !byte_vec_get(is_under, term_id(var)) || index_vec_has(solved, var))
            continue;
        map_put(&n->solution, var, term_add_scaled(s, var, RAT(-rat_sign(&sum.coefs[i])), p));
        vec_push(solved, var);
        is_open = false;
    }
    if (is_open && term_at(s, p)->degree > 1 && n->equations.size < MAX_SOLVED)
        index_vec_include(&n->equations, p);
    linear_clear(&factors);
}

/* Puts the other solutions into one. Divisions in it stay as they are, as they hold its variable.
 */
static void compose(normaliser *n, term var)
{
    term value = map_get(&n->solution, var), zero = term_int(n->store, 0);
    term_sum sum = term_as_sum(n->store, &value);
    map_clear(&n->image);
    for (uint32_t i = 0; i < sum.size; i++) {
        term m = sum.monomials[i];
        const term_node *node = term_at(n->store, m);
        for (uint32_t k = 0; k < (node->kind == KIND_PRODUCT ? node->arity : 1); k++) {
            term factor = node->kind == KIND_PRODUCT ? node->args[k] : m;
            if (factor != var && map_get(&n->solution, factor) != NONE)
                map_put(&n->image, factor, map_get(&n->solution, factor));
        }
        term change =
            term_sub(n->store, node->kind == KIND_PRODUCT ? rebuild(n, m) : image_of(n, m), m);
        if (change != zero)
            map_put(&n->solution, var,
                    term_add_scaled(n->store, map_get(&n->solution, var), &sum.coefs[i], change));
    }
}

static void solve_equations(normaliser *n)
{
    byte_vec is_under = {0};
    vec_append(&is_under, n->walk.seen.data, n->walk.seen.size);
    term_vec solved = {0};
    VEC_EACH (atom, &n->refiner->lin->atoms) {
        const term_node *node = term_at(n->store, *atom);
        if (node->kind != KIND_ZERO || term_is_negated(*atom) ||
            !term_is_int(n->store, node->args[0]) ||
            term_at(n->store, node->args[0])->arity > MAX_SOLVED)
            continue;
        normalise(n, node->args[0]);
        solve(n, &solved, image_of(n, node->args[0]), &is_under);
    }
    for (uint32_t i = 0; i < 2 * solved.size && !linearisation_stopped(n->refiner->lin); i++)
        compose(n, solved.data[i % solved.size]);
    vec_clear(&is_under);
    vec_clear(&solved);
}

void refine_quotients(refiner *r)
{
    normaliser n = {.refiner = r, .store = r->lin->store};
    term_vec roots = {0};
    VEC_EACH (leaf, &r->lin->leaves) {
        const term_node *node = term_at(n.store, *leaf);
        byte_vec_mark(&n.matters, term_id(*leaf), 1);
        if (node->kind == KIND_DIV &&
            (!term_constant(n.store, node->args[1]) || term_at(n.store, node->args[0])->degree > 1))
            vec_append(&roots, ((term[]){*leaf, term_remainder_of(n.store, *leaf)}), 2);
    }
    VEC_EACH (leaf, &r->lin->leaves) {
        const term_node *node = term_at(n.store, *leaf);
        for (uint32_t i = 0; node->kind == KIND_PRODUCT && i < node->arity; i++)
            if (roots.size <= 3 * MAX_DIVISIONS && index_vec_has(&roots, node->args[i]))
                index_vec_include(&roots, *leaf);
    }
    bool applies = roots.size && env_fits(r->lin->env, roots.size, 3 * (uint64_t)MAX_DIVISIONS);
    for (int pass = 0; applies && pass < 2; pass++) {
        VEC_EACH (root, &roots)
            normalise(&n, *root);
        if (!pass)
            solve_equations(&n);
        term_walk_clear(&n.walk);
        map_clear(&n.image);
        pass += !n.solution.size && !n.equations.size;
    }
    map_clear(&n.solution);
    vec_clear(&n.matters);
    vec_clear(&n.equations);
    vec_clear(&n.clause);
    vec_clear(&roots);
}
