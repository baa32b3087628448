#include "verify/cube.h"

#include "term/build.h"

enum { MAX_CUBES = 48, MAX_FACTORS = 24 };

void cube_clear(cube *c)
{
    path_clear(&c->path);
    vec_clear(&c->calls);
}

void cubes_clear(cube_vec *cubes)
{
    VEC_EACH (c, cubes)
        cube_clear(c);
    vec_clear(cubes);
}

/* Picks, from a model, the comparisons that make some formulas true. */
typedef struct picker {
    oracle *oracle;
    term_vec pending, chosen, flags;
    map seen;
} picker;

static void reach(picker *k, term t)
{
    if (map_get(&k->seen, t) == NONE)
        vec_push(&k->pending, t);
    map_put(&k->seen, t, 1);
}

static void pick_comparison(picker *k, term atom, const term_node *node)
{
    term_store *store = k->oracle->store;
    term p = node->args[0];
    if (node->kind == KIND_ZERO && term_is_negated(atom)) {
        bool is_below = rat_sign(oracle_value(k->oracle, p)) < 0;
        atom = term_bound(store, p, is_below, RAT(is_below ? -1 : 1));
    }
    index_vec_include(&k->chosen, term_make_positive(store, atom));
    reach(k, p);
}

static void pick_disjunct(picker *k, const term_node *node)
{
    term chosen = NONE;
    for (uint32_t i = 0; i < node->arity; i++)
        if ((chosen == NONE || map_get(&k->seen, node->args[i]) != NONE) &&
            oracle_holds(k->oracle, node->args[i]))
            chosen = node->args[i];
    if (chosen != NONE)
        reach(k, chosen);
}

static void pick(picker *k, term t)
{
    term_store *store = k->oracle->store;
    const term_node *node = term_at(store, t);
    if (kind_is_comparison(node->kind)) {
        pick_comparison(k, t, node);
    } else if (node->kind == KIND_OR && !term_is_negated(t)) {
        pick_disjunct(k, node);
    } else if (node->kind == KIND_ITE) {
        bool first = oracle_holds(k->oracle, node->args[0]);
        reach(k, node->args[0] ^ !first);
        term branch = node->args[2 - first];
        reach(k, node->sort == SORT_BOOL ? branch ^ (t & 1) : term_equal(store, t, branch));
    } else if (node->kind == KIND_VAR && node->sort == SORT_BOOL) {
        vec_push(&k->flags, t);
    } else if (kind_is_division(node->kind) && term_constant(store, node->args[1])) {
        reach(k, term_definition(store, t));
    } else if (node->kind != KIND_APPLY) {
        for (uint32_t i = 0; i < node->arity; i++) {
            bool is_formula = term_at(store, node->args[i])->sort == SORT_BOOL;
            reach(k, node->args[i] ^ (is_formula && !oracle_holds(k->oracle, node->args[i])));
        }
    }
}

static cube read_cube(term *whole, prover *p, const segment *s, const term_vec *formulas)
{
    picker k = {.oracle = p->oracle};
    VEC_EACH (formula, formulas)
        reach(&k, *formula);
    VEC_EACH (value, &s->path.values)
        reach(&k, *value);
    for (uint32_t i = 0; i < k.pending.size; i++)
        pick(&k, k.pending.data[i]);
    cube c = {s->from, s->to, path_copy(&(path){k.chosen, s->path.values}), {0}};
    VEC_EACH (i, &s->calls)
        if (index_vec_has(&k.flags, p->system.calls.data[*i].flag))
            vec_push(&c.calls, *i);
    vec_append(&k.chosen, k.flags.data, k.flags.size);
    *whole = term_and(p->store, k.chosen.data, k.chosen.size);
    vec_clear(&k.pending);
    vec_clear(&k.chosen);
    vec_clear(&k.flags);
    map_clear(&k.seen);
    return c;
}

static bool cover(cube_vec *out, prover *p, const segment *s, const term_vec *formulas)
{
    term_vec rest = {0};
    vec_append(&rest, formulas->data, formulas->size);
    uint32_t before = out->size;
    answer result = ANSWER_SAT;
    while (out->size - before <= MAX_CUBES &&
           (result = oracle_check(p->oracle, &rest, 0, LINEARISED)) == ANSWER_SAT) {
        term whole = TERM_TRUE;
        vec_push(out, read_cube(&whole, p, s, formulas));
        vec_push(&rest, term_not(whole));
    }
    if (result == ANSWER_UNSAT)
        verdict_oblige(p->verdict, "the cases cover this step", p->program->heads.data[s->from],
                       s->node, &rest);
    while (result != ANSWER_UNSAT && out->size > before)
        cube_clear(&vec_pop(out));
    vec_clear(&rest);
    return result == ANSWER_UNSAT;
}

bool cubes_cover(cube_vec *out, prover *p, const segment *s)
{
    term_vec formulas = {0};
    prover_list_context(&formulas, p, s);
    bool ok = cover(out, p, s, &formulas);
    /* Facts with cases multiply the cubes, and can be done without. */
    for (uint32_t i = 0; !ok && i < p->facts[s->from].size; i++)
        if (!kind_is_comparison(term_at(p->store, formulas.data[i])->kind) ||
            term_is_negated(formulas.data[i]))
            formulas.data[i] = TERM_TRUE;
    ok = ok || cover(out, p, s, &formulas);
    vec_clear(&formulas);
    return ok;
}

static void note_products(term_vec *products, const term_store *store, term t)
{
    term_sum sum = term_as_sum(store, &t);
    for (uint32_t i = 0; i < sum.size; i++)
        if (term_is(store, sum.monomials[i], KIND_PRODUCT))
            index_vec_include(products, sum.monomials[i]);
}

static void add_product(cube *c, term_store *store, const term_vec *known, term a, term b)
{
    term product = term_mul(store, a, b);
    term_vec own = {0};
    note_products(&own, store, product);
    bool is_relevant = own.size;
    VEC_EACH (m, &own)
        is_relevant = is_relevant && index_vec_has(known, *m);
    if (is_relevant)
        path_assume(&c->path, store, term_ge_zero(store, product));
    vec_clear(&own);
}

void cube_add_products(cube *c, term_store *store, const term_vec *terms)
{
    term_vec products = {0}, factors = {0};
    VEC_EACH (t, terms)
        note_products(&products, store, *t);
    VEC_EACH (atom, &c->path.guard)
        note_products(&products, store, term_at(store, *atom)->args[0]);
    VEC_EACH (product, &products) {
        const term_node *node = term_at(store, *product);
        for (uint32_t i = 0; i < node->arity; i++)
            for (int64_t step = -1; term_exponent(node, i) > 1 && step <= 1; step++)
                add_product(c, store, &products, node->args[i],
                            term_affine(store, RAT(1), node->args[i], RAT(step)));
    }
    VEC_EACH (atom, &c->path.guard) {
        const term_node *node = term_at(store, *atom);
        if (products.size && factors.size < MAX_FACTORS &&
            term_at(store, node->args[0])->degree <= 2)
            for (int sign = node->kind == KIND_ZERO ? -1 : 1; sign <= 1; sign += 2)
                vec_push(&factors, term_scale(store, RAT(sign), node->args[0]));
    }
    for (uint32_t i = 0; i < factors.size; i++)
        for (uint32_t j = 0; j <= i; j++)
            add_product(c, store, &products, factors.data[i], factors.data[j]);
    vec_clear(&products);
    vec_clear(&factors);
}

/* The coefficient of each monomial in a template, as a sum over the unknowns. The first is that
 * of 1. */
typedef struct expansion {
    map place;
    mpoly_vec sums;
} expansion;

static void expand(expansion *x, term_store *store, int sign, term weight, term polynomial)
{
    term_sum sum = term_as_sum(store, &polynomial);
    rat coef = {0};
    for (uint32_t i = 0; i <= sum.size; i++) {
        if (i < sum.size && map_get(&x->place, sum.monomials[i]) == NONE) {
            map_put(&x->place, sum.monomials[i], x->sums.size);
            vec_push(&x->sums, (linear){0});
        }
        rat_mul(&coef, &sum.coefs[i], RAT(sign));
        term_collect(&x->sums.data[i < sum.size ? map_get(&x->place, sum.monomials[i]) : 0], store,
                     &coef, weight);
    }
    rat_clear(&coef);
}

term farkas_condition(term_store *store, const cube *c, const template *goal, bool is_equation,
                      bool is_integral)
{
    expansion x = {0};
    vec_push(&x.sums, (linear){0});
    term_vec parts = {0};
    VEC_EACH (part, goal)
        expand(&x, store, 1, part->weight, part->polynomial);
    VEC_EACH (atom, &c->path.guard) {
        const term_node *node = term_at(store, *atom);
        if (!kind_is_comparison(node->kind) || term_is_negated(*atom) ||
            (is_equation && node->kind == KIND_GE))
            continue;
        term multiplier = term_new_var(store, SORT_REAL, NULL);
        if (node->kind == KIND_GE)
            vec_push(&parts, term_ge_zero(store, multiplier));
        expand(&x, store, -1, multiplier, node->args[0]);
    }
    for (uint32_t i = 0; i < x.sums.size; i++) {
        term rest = term_from_linear(store, &x.sums.data[i]);
        if (i || is_equation)
            vec_push(&parts, term_eq_zero(store, rest));
        else
            vec_push(&parts, is_integral ? term_gt(store, rest, term_int(store, -1))
                                         : term_ge_zero(store, rest));
    }
    term condition = term_and(store, parts.data, parts.size);
    vec_clear(&parts);
    vec_clear(&x.sums);
    map_clear(&x.place);
    return condition;
}

void template_add(template *sum, term_store *store, term scale, const template *t, substitution *u)
{
    VEC_EACH (part, t)
        vec_push(sum, (struct weighted){term_mul(store, scale, part->weight),
                                        u ? substitution_apply(u, store, part->polynomial)
                                          : part->polynomial});
}

term template_solution(oracle *o, const template *t, const rat *scale)
{
    linear sum = {0};
    rat weight = {0};
    VEC_EACH (part, t) {
        rat_mul(&weight, oracle_value(o, part->weight), scale);
        term_collect(&sum, o->store, &weight, part->polynomial);
    }
    rat_clear(&weight);
    return term_from_linear(o->store, &sum);
}
