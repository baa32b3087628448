#include "engine/lemmas/refiner.h"

#include "smt/closed_set.h"
#include "term/build.h"

/* Lemmas at longer values than this would slow the simplex more than they help. */
enum { MAX_VALUE_BITS = 1 << 13 };

enum { MAX_EQUATIONS = 12, MAX_SUMMANDS = 32, MAX_DEGREE = 16 };

static void forget_relations(refiner *r)
{
    VEC_EACH (rel, &r->broken) {
        rat_clear(&rel->m);
        rat_clear(&rel->a);
        rat_clear(&rel->b);
    }
    r->broken.size = 0;
}

void refiner_clear(refiner *r)
{
    forget_relations(r);
    vec_clear(&r->broken);
    vec_clear(&r->lefts);
    vec_clear(&r->rights);
    vec_clear(&r->parameters);
    map_clear(&r->primality);
    map_clear(&r->tried);
    vec_clear(&r->guessed);
    rat_vec_clear(&r->guesses);
}

/* The square root of a product whose exponents are all even, or NONE. */
static term square_root(term_store *store, const term_node *node)
{
    linear factors = {0};
    for (uint32_t i = 0; i < node->arity; i++) {
        if (term_exponent(node, i) % 2) {
            linear_clear(&factors);
            return NONE;
        }
        linear_push(&factors, RAT(term_exponent(node, i) / 2), node->args[i]);
    }
    return term_from_factors(store, &factors);
}

static void take_apart(refiner *r, term product)
{
    linearisation *lin = r->lin;
    const term_node *node = term_at(lin->store, product);
    term left = square_root(lin->store, node), right = left;
    if (left == NONE) {
        uint32_t best = 0;
        uint64_t best_merit = 0;
        for (uint32_t i = 0; i < node->arity; i++) {
            /* Taking from an odd power leaves a square, whose sign is known. */
            uint64_t merit =
                2 * (uint64_t)closed_set_merit(lin, product, i, 1) + term_exponent(node, i) % 2;
            if (merit > best_merit) {
                best = i;
                best_merit = merit;
            }
        }
        left = node->args[best];
        right = closed_set_remainder(lin, product, best, 1);
    }
    encoder_add_columns(&lin->encoder, left);
    index_vec_set(&r->lefts, term_id(product), left);
    index_vec_set(&r->rights, term_id(product), right);
}

void refiner_survey(refiner *r)
{
    linearisation *lin = r->lin;
    forget_relations(r);
    vec_clear(&r->guessed);
    rat_vec_clear(&r->guesses);
    r->added = 0;
    r->rounds++;
    term_vec pending = {0};
    byte_vec seen = {0};
    rat exact = {0};
    vec_append(&pending, lin->wrong.data, lin->wrong.size);
    while (pending.size && !linearisation_stopped(lin)) {
        term product = vec_pop(&pending);
        if (!term_is(lin->store, product, KIND_PRODUCT) ||
            !byte_vec_mark(&seen, term_id(product), 1))
            continue;
        if (index_vec_get(&r->lefts, term_id(product)) == NONE)
            take_apart(r, product);
        relation rel = {.product = product,
                        .left = r->lefts.data[term_id(product)],
                        .right = r->rights.data[term_id(product)]};
        vec_push(&pending, rel.left);
        vec_push(&pending, rel.right);
        linearisation_value(&rel.m, lin, product);
        linearisation_value(&rel.a, lin, rel.left);
        linearisation_value(&rel.b, lin, rel.right);
        rat_mul(&exact, &rel.a, &rel.b);
        if (!rat_equal(&exact, &rel.m) && rat_bits(&exact) <= MAX_VALUE_BITS) {
            vec_push(&r->broken, rel);
        } else {
            rat_clear(&rel.m);
            rat_clear(&rel.a);
            rat_clear(&rel.b);
        }
    }
    rat_clear(&exact);
    vec_clear(&pending);
    vec_clear(&seen);
}

void refiner_add(refiner *r, rule why, const term *formulas, uint32_t count)
{
    bool added = linearisation_lemma(r->lin, why, formulas, count);
    r->added += added;
    r->lin->env->stats.lemmas_added += added;
}

void refiner_add_witnessed(refiner *r, rule why, const term_vec *clause, index_vec *words)
{
    uint32_t known = r->added;
    refiner_add(r, why, clause->data, clause->size);
    if (r->added > known)
        linearisation_add_witness(r->lin, why, clause->data, clause->size, words);
    vec_clear(words);
}

bool refiner_is_untried(refiner *r, rule method, const term_vec *atoms, uint64_t ticks)
{
    uint64_t hash = hash_mix(pair_key(method, r->epoch), (uint32_t)__builtin_clzll(ticks));
    VEC_EACH (atom, atoms)
        hash += hash_mix(1, *atom);
    budget_spend(&r->lin->env->budget, atoms->size);
    bool is_new = map_get(&r->tried, hash) == NONE;
    map_put(&r->tried, hash, 1);
    return is_new;
}

void refiner_guess(refiner *r, term t, const rat *value)
{
    if (index_vec_has(&r->guessed, t))
        return;
    vec_push(&r->guessed, t);
    vec_push(&r->guesses, rat_copy(value));
}

int refiner_sign(const refiner *r, term t)
{
    rat value = {0};
    linearisation_value(&value, r->lin, t);
    int sign = rat_sign(&value);
    rat_clear(&value);
    return sign;
}

bool refiner_divides(const refiner *r, term divisor, term t)
{
    rat ratio = {0}, size = {0};
    linearisation_value(&ratio, r->lin, t);
    linearisation_value(&size, r->lin, divisor);
    rat_div(&ratio, &ratio, &size);
    bool divides = rat_is_int(&ratio);
    rat_clear(&ratio);
    rat_clear(&size);
    return divides;
}

void refiner_list_equations(signs *out, const refiner *r)
{
    const linearisation *lin = r->lin;
    for (uint32_t i = 0, size = lin->atoms.size;
         size && i < 2 * size && out->literals.size < MAX_EQUATIONS &&
         out->leaves.size <= MAX_LEAVES;
         i++) {
        term atom = lin->atoms.data[i % size];
        const term_node *p = term_at(lin->store, term_at(lin->store, atom)->args[0]);
        if (term_is(lin->store, atom, KIND_ZERO) && !term_is_negated(atom) && p->sort == SORT_INT &&
            (p->degree > 1) == (i < size) && p->degree <= MAX_DEGREE && p->arity <= MAX_SUMMANDS &&
            (i < size || out->literals.size))
            signs_add(out, atom);
    }
}

/* sign * t >= 0, or > 0 */
static term has_sign(term_store *store, term t, int sign, bool strictly)
{
    return term_bound(store, t, (sign < 0) != strictly, RAT(0)) ^ strictly;
}

static void add_sign_rule(refiner *r, rule why, const term *parts, int p, int q, bool strictly)
{
    term_store *store = r->lin->store;
    term clause[] = {
        has_sign(store, parts[2], p * q, strictly),
        term_not(has_sign(store, parts[0], p, strictly)),
        term_not(has_sign(store, parts[1], q, strictly)),
    };
    refiner_add(r, why, clause, parts[0] == parts[1] && p == q && !strictly ? 1 : 3);
}

bool refiner_check_signs(refiner *r, rule why, term p, term q, term pq)
{
    int p_sign = refiner_sign(r, p), q_sign = refiner_sign(r, q), sign = refiner_sign(r, pq);
    if (sign == p_sign * q_sign)
        return false;
    term parts[] = {p, q, pq};
    if (!sign) {
        add_sign_rule(r, why, parts, p_sign, q_sign, true);
        return true;
    }
    /* A zero factor has both signs, weakly. Both rules together make the product zero. */
    for (int i = -1; i <= 1; i += 2)
        for (int j = -1; j <= 1; j += 2)
            if (p_sign != -i && q_sign != -j)
                add_sign_rule(r, why, parts, i, j, false);
    return true;
}
