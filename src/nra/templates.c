/* The template method of Larraz, Oliveras, Rodriguez-Carbonell and Rubio, "Proving Unsatisfiability
 * in Non-linear Arithmetic by Duality". The coefficients of the witness are the unknowns of another
 * problem, which the engine `split` solves. A light square is a product of sums of univariate
 * quadratics that are never negative. */
#include "nra/templates.h"

#include "term/build.h"

enum {
    MAX_PRODUCTS = 40,
    MAX_VARIABLES = 10,
    MAX_DEGREE = 8,
    MAX_ENTRIES = 5000,
    SEARCH_TICKS = 8000000
};

typedef VEC(struct scaled {
    term weight; /* over the unknowns */
    mpoly p;
}) scaled_vec;

typedef struct template_search {
    const sign_system *system;
    problem dual;
    index_vec vars;
    witness products;
    /* By product: its unknown weight if it is positive, then for each sum of its light square and
     * each variable, the unknowns of a * x^2 + b * x + c. */
    VEC(term_vec) unknowns;
    VEC(scaled_vec) multipliers; /* by fact: that of an equation */
    VEC(linear) coefficients;    /* of the whole sum, by monomial */
    uint32_t entries;
} template_search;

static void scaled_clear(scaled_vec *v)
{
    VEC_EACH (part, v)
        linear_clear(&part->p);
    vec_clear(v);
}

static term new_unknown(template_search *t, sort which, bool is_natural)
{
    term unknown = term_new_var(t->dual.store, which, NULL);
    if (is_natural)
        vec_push(&t->dual.facts, term_ge_zero(t->dual.store, unknown));
    return unknown;
}

static void add_to_sum(template_search *t, term weight, const mpoly *p)
{
    VEC_EACH (entry, &p->entries) {
        vec_fill(&t->coefficients, entry->var + 1, 0);
        term_collect(&t->coefficients.data[entry->var], t->dual.store, &entry->coef, weight);
    }
    t->entries += p->entries.size;
}

static void multiply_by_quadratics(scaled_vec *parts, term_vec *unknowns, template_search *t)
{
    term_store *store = t->dual.store;
    scaled_vec longer = {0};
    VEC_EACH (var, &t->vars) {
        term own[] = {new_unknown(t, SORT_INT, true), new_unknown(t, SORT_INT, false),
                      new_unknown(t, SORT_INT, true)};
        vec_append(unknowns, own, 3);
        vec_push(&t->dual.facts,
                 term_ge(store, term_scale(store, RAT(4), term_mul(store, own[0], own[2])),
                         term_mul(store, own[1], own[1])));
        for (uint32_t k = 0; k < 3 * parts->size && t->entries <= MAX_ENTRIES; k++, t->entries++) {
            struct scaled next = {.weight = term_mul(store, parts->data[k / 3].weight, own[k % 3])};
            mpoly_append(&next.p, t->system->ring, RAT(1),
                         monomial_power(t->system->ring, *var, 2 - k % 3), &parts->data[k / 3].p);
            vec_push(&longer, next);
        }
    }
    scaled_clear(parts);
    *parts = longer;
}

/* The monoid and the cone. Returns the sum of the weights in the monoid. */
static term add_products(template_search *t, uint32_t degree)
{
    term_store *store = t->dual.store;
    term strictness = term_int(store, 0);
    for (uint32_t i = 0; i < t->products.size && t->entries <= MAX_ENTRIES; i++) {
        mpoly value = summand_value(t->system, &t->products.data[i]);
        term_vec own = {0};
        vec_push(&own, new_unknown(t, SORT_REAL, true));
        add_to_sum(t, own.data[0], &value);
        if (summand_is_positive(t->system, &t->products.data[i]))
            strictness = term_add(store, strictness, own.data[0]);
        scaled_vec parts = {0};
        vec_push(&parts, (struct scaled){term_int(store, 1), value});
        for (uint32_t d = mpoly_degree(t->system->ring, &value) + 2; d <= degree; d += 2)
            multiply_by_quadratics(&parts, &own, t);
        for (uint32_t k = 0; own.size > 1 && k < parts.size; k++)
            add_to_sum(t, parts.data[k].weight, &parts.data[k].p);
        scaled_clear(&parts);
        vec_push(&t->unknowns, own);
    }
    return strictness;
}

static void add_ideal(template_search *t, uint32_t degree)
{
    ring *r = t->system->ring;
    vec_fill(&t->multipliers, t->system->facts.size, 0);
    for (uint32_t i = 0; i < t->system->facts.size; i++) {
        const sign_fact *fact = &t->system->facts.data[i];
        index_vec monomials = {0};
        if (fact->kind == SIGN_ZERO)
            vec_push(&monomials, MONOMIAL_ONE);
        for (uint32_t k = 0; k < monomials.size && t->entries <= MAX_ENTRIES; k++) {
            monomial m = monomials.data[k];
            term weight = new_unknown(t, SORT_REAL, false);
            vec_push(&t->multipliers.data[i], (struct scaled){weight, mpoly_term(RAT(1), m)});
            mpoly multiple = {0};
            mpoly_append(&multiple, r, RAT(1), m, &fact->p);
            add_to_sum(t, weight, &multiple);
            linear_clear(&multiple);
            if (monomial_at(r, m)->degree + mpoly_degree(r, &fact->p) < degree)
                VEC_EACH (var, &t->vars)
                    index_vec_include(&monomials, monomial_mul(r, m, monomial_power(r, *var, 1)));
        }
        vec_clear(&monomials);
    }
}

static const rat *solved(const template_search *t, term unknown)
{
    return &model_get(&t->dual.model, term_at(t->dual.store, unknown)->symbol)->rational;
}

/* Appends `base` times a weight and the square of a root. */
static void add_square(witness *out, ring *r, const summand *base, const rat *weight,
                       const mpoly *root)
{
    if (rat_is_zero(weight))
        return;
    summand part = {.extra = linear_copy(base->extra.entries.size || !root ? &base->extra : root)};
    if (root && base->extra.entries.size)
        mpoly_mul(&part.extra, r, root);
    rat_mul(&part.weight, &base->weight, weight);
    vec_append(&part.factors, base->factors.data, base->factors.size);
    vec_push(out, part);
}

/* Multiplies by one sum of quadratics, each as a * (x + b / 2a)^2 + (c - b^2 / 4a). */
static void complete_squares(witness *parts, const template_search *t, const term *unknowns)
{
    ring *r = t->system->ring;
    witness longer = {0};
    rat shift = {0}, rest = {0};
    for (size_t i = 0; i < t->vars.size; i++) {
        const rat *a = solved(t, unknowns[3 * i]), *b = solved(t, unknowns[3 * i + 1]);
        rat_mul(&shift, a, RAT(2));
        if (!rat_is_zero(a))
            rat_div(&shift, b, &shift);
        mpoly root = mpoly_term(RAT(1), monomial_power(r, t->vars.data[i], 1));
        linear_push(&root, &shift, MONOMIAL_ONE);
        linear_normalise(&root);
        rat_div(&rest, b, RAT(-2));
        rat_mul(&rest, &rest, &shift);
        rat_add(&rest, &rest, solved(t, unknowns[3 * i + 2]));
        VEC_EACH (part, parts) {
            add_square(&longer, r, part, a, &root);
            add_square(&longer, r, part, &rest, NULL);
        }
        linear_clear(&root);
    }
    rat_clear(&shift);
    rat_clear(&rest);
    witness_clear(parts);
    *parts = longer;
}

static void read_witness(witness *out, const template_search *t)
{
    for (uint32_t i = 0; i < t->unknowns.size; i++) {
        const term_vec *own = &t->unknowns.data[i];
        add_square(out, t->system->ring, &t->products.data[i], solved(t, own->data[0]), NULL);
        witness parts = {0};
        add_square(&parts, t->system->ring, &t->products.data[i], RAT(own->size > 1), NULL);
        for (uint32_t at = 1; at < own->size; at += 3 * t->vars.size)
            complete_squares(&parts, t, own->data + at);
        vec_append(out, parts.data, parts.size);
        vec_clear(&parts);
    }
    for (uint32_t i = 0; i < t->multipliers.size; i++) {
        summand part = {.weight = RAT_INT(1)};
        VEC_EACH (each, &t->multipliers.data[i])
            linear_append(&part.extra, solved(t, each->weight), &each->p);
        linear_normalise(&part.extra);
        if (part.extra.entries.size) {
            vec_push(&part.factors, i);
            vec_push(out, part);
        } else {
            linear_clear(&part.extra);
        }
    }
}

static bool by_templates(witness *out, problem *p, const sign_system *s, const witness_stage *r)
{
    term_store store;
    term_store_init(&store);
    template_search t = {.system = s, .dual = {.env = p->env, .store = &store}};
    VEC_EACH (fact, &s->facts)
        mpoly_variables(&t.vars, s->ring, &fact->p);
    uint32_t degree = witness_degree(s, r);
    bool fits = t.vars.size && env_fits(p->env, t.vars.size, MAX_VARIABLES) &&
                env_fits(p->env, degree, MAX_DEGREE) &&
                witness_list_products(&t.products, s, degree, r->factors, MAX_PRODUCTS);
    if (fits) {
        vec_push(&t.dual.facts, term_gt(&store, add_products(&t, degree), term_int(&store, 0)));
        add_ideal(&t, degree);
    }
    VEC_EACH (sum, &t.coefficients)
        vec_push(&t.dual.facts, term_eq_zero(&store, term_from_linear(&store, sum)));
    if (fits && env_fits(p->env, t.entries, MAX_ENTRIES) &&
        p->subquery(&t.dual, ENGINE_SPLIT, SEARCH_TICKS) == ANSWER_SAT)
        read_witness(out, &t);
    VEC_EACH (own, &t.unknowns)
        vec_clear(own);
    VEC_EACH (own, &t.multipliers)
        scaled_clear(own);
    vec_clear(&t.unknowns);
    vec_clear(&t.multipliers);
    vec_clear(&t.coefficients);
    vec_clear(&t.vars);
    witness_clear(&t.products);
    problem_clear(&t.dual);
    term_store_clear(&store);
    return out->size && witness_complete(out, s, NULL);
}

bool witness_search_in(witness *out, problem *p, const sign_system *s, const witness_stage *r)
{
    static const int64_t names[] = {[WITNESS_LINEAR] = SOS_PRODUCTS,
                                    [WITNESS_PRODUCTS] = SOS_PRODUCTS,
                                    [WITNESS_TEMPLATES] = SOS_TEMPLATES,
                                    [WITNESS_SQUARES] = SOS_SQUARES};
    if (p->env->options.sos != SOS_AUTO && p->env->options.sos != names[r->method])
        return false;
    p->env->stats.witness_searches++;
    return r->method == WITNESS_TEMPLATES ? by_templates(out, p, s, r) : witness_search(out, s, r);
}
