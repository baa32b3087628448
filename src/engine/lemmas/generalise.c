/* From a refutation at one value of the parameters to one for a polyhedron of them. The rows with
 * parameters keep their weights. Their sum then has coefficients that are linear in the parameters,
 * and Gaussian elimination cancels those with the other rows, under weights that are linear in the
 * parameters too. The lemma says: where no such weight is negative, the sum is no contradiction. */
#include "engine/lemmas/bilinear.h"

#include "engine/lemmas/identity.h"
#include "term/build.h"
#include "term/multiples.h"

typedef struct generaliser {
    refiner *refiner;
    term_store *store;
    const bilinear_block *rows;
    uint8_t fixed;
    uint32_t first_tag; /* the coordinate that counts the uses of row 0 */
    VEC(linear) pivots; /* each has lost the first unknowns of those before it */

    /* The sum, as what each parameter is multiplied by; NONE stands for 1. */
    term_vec parameters;
    VEC(linear) slices;

    identity lemma;
    term_vec pinned;
} generaliser;

static bool is_varying(const generaliser *g, const bilinear_row *row)
{
    return row->parameters & ~g->fixed;
}

static linear *slice_of(generaliser *g, term parameter)
{
    uint32_t at = 0;
    while (at < g->parameters.size && g->parameters.data[at] != parameter)
        at++;
    index_vec_set(&g->parameters, at, parameter);
    vec_fill(&g->slices, at + 1, 0);
    return &g->slices.data[at];
}

static void add_to_slices(generaliser *g, const bilinear_row *row)
{
    term_sum sum = term_as_sum(g->store, &row->polynomial);
    rat coef = {0};
    for (uint32_t i = 0; i <= sum.size; i++) {
        term parameter = NONE, unknown = TERM_TRUE;
        if (i < sum.size)
            unknown = bilinear_split(&parameter, g->refiner, sum.monomials[i]);
        rat_set(&coef, RAT(1));
        if (parameter != NONE && refiner_parameter(g->refiner, parameter) & g->fixed) {
            linearisation_value(&coef, g->refiner->lin, parameter);
            parameter = NONE;
        }
        rat_mul(&coef, &coef, &sum.coefs[i]);
        rat_mul(&coef, &coef, &row->weight);
        linear_push(slice_of(g, parameter), &coef, unknown);
    }
    rat_clear(&coef);
}

/* NULL if it has no unknown. */
static const linear_entry *first_unknown(const generaliser *g, const linear *form)
{
    VEC_EACH (entry, &form->entries)
        if (entry->var != TERM_TRUE)
            return entry->var < g->first_tag ? entry : NULL;
    return NULL;
}

static void reduce(const generaliser *g, linear *form)
{
    rat factor = {0};
    VEC_EACH (pivot, &g->pivots) {
        const linear_entry *lead = first_unknown(g, pivot);
        rat_neg(&factor, linear_coefficient(form, lead->var));
        budget_spend(&g->refiner->lin->env->budget, 6);
        if (rat_is_zero(&factor))
            continue;
        rat_div(&factor, &factor, &lead->coef);
        linear_addmul(form, &factor, pivot);
        budget_spend(&g->refiner->lin->env->budget,
                     (8 + 20 * rat_words(&factor)) * (form->entries.size + pivot->entries.size));
    }
    rat_clear(&factor);
}

/* The rows of the refutation come first, so that here the weights are those that were found. */
static uint32_t rank_of(const bilinear_row *row)
{
    if (!rat_is_zero(&row->weight))
        return 0;
    return row->kind == SIGN_ZERO ? 1 + (row->parameters != 0) : 3 + (row->here.entries.size > 2);
}

static void choose_pivots(generaliser *g)
{
    for (uint32_t rank = 0; rank <= 4; rank++) {
        for (uint32_t i = 0; i < g->rows->size && !linearisation_stopped(g->refiner->lin); i++) {
            const bilinear_row *row = g->rows->data[i];
            if (is_varying(g, row) || rank_of(row) != rank)
                continue;
            linear form = linear_copy(&row->here);
            linear_push(&form, RAT(1), g->first_tag + i);
            reduce(g, &form);
            if (first_unknown(g, &form))
                vec_push(&g->pivots, form);
            else
                linear_clear(&form);
        }
    }
}

/* The coefficient of a coordinate in the sum, as a term over the parameters. */
static term coefficient_of(const generaliser *g, uint32_t coordinate)
{
    linear sum = {0};
    for (uint32_t i = 0; i < g->slices.size; i++)
        term_collect(&sum, g->store, linear_coefficient(&g->slices.data[i], coordinate),
                     g->parameters.data[i] == NONE ? term_int(g->store, 1) : g->parameters.data[i]);
    return term_from_linear(g->store, &sum);
}

static void use_row(generaliser *g, const bilinear_row *row, term weight)
{
    term_store *s = g->store;
    identity_use(&g->lemma, row->atom, row->polynomial, row->kind, weight);
    term_sum sum = term_as_sum(s, &row->polynomial);
    for (uint32_t i = 0; row->parameters & g->fixed && i < sum.size; i++) {
        term parameter = NONE;
        bilinear_split(&parameter, g->refiner, sum.monomials[i]);
        if (parameter != NONE && refiner_parameter(g->refiner, parameter) & g->fixed)
            index_vec_include(&g->pinned, parameter);
    }
}

/* Assumes its value, and takes it out of the witness's total. */
static void pin(generaliser *g, term parameter)
{
    term_store *s = g->store;
    rat value = {0};
    linearisation_value(&value, g->refiner->lin, parameter);
    term offset = term_sub(s, parameter, term_number(s, &value));
    clause_assume(&g->lemma.clause, term_eq_zero(s, offset));
    linear quotient = {0};
    linear_normalise(&g->lemma.total);
    VEC_EACH (entry, &g->lemma.total.entries) {
        term rest = divide_monomial(s, entry->var, parameter);
        if (rest != NONE)
            term_collect(&quotient, s, &entry->coef, rest);
    }
    identity_note(&g->lemma, 'z', offset, 'm', term_neg(s, term_from_linear(s, &quotient)));
    rat_clear(&value);
}

static void conclude(generaliser *g)
{
    term_store *s = g->store;
    index_vec coordinates = {0};
    VEC_EACH (slice, &g->slices)
        VEC_EACH (entry, &slice->entries)
            vec_push(&coordinates, entry->var);
    index_vec_normalise(&coordinates);
    VEC_EACH (row, g->rows)
        if (is_varying(g, *row) && !rat_is_zero(&(*row)->weight))
            use_row(g, *row, term_number(s, &(*row)->weight));
    VEC_EACH (at, &coordinates) {
        term coefficient = coefficient_of(g, *at);
        if (*at >= g->first_tag) {
            use_row(g, g->rows->data[*at - g->first_tag], coefficient);
        } else if (*at != TERM_TRUE) {
            clause_assume(&g->lemma.clause, term_eq_zero(s, coefficient));
            identity_note(&g->lemma, 'z', coefficient, 'm', term_neg(s, *at));
        }
    }
    VEC_EACH (parameter, &g->pinned)
        pin(g, *parameter);
    g->refiner->lin->env->stats.lemmas_parametric +=
        identity_conclude(&g->lemma, coefficient_of(g, TERM_TRUE));
    vec_clear(&coordinates);
}

void bilinear_generalise(refiner *r, const bilinear_block *rows, uint8_t fixed)
{
    term_store *s = r->lin->store;
    generaliser g = {.refiner = r,
                     .store = s,
                     .rows = rows,
                     .fixed = fixed,
                     .first_tag = 2 * s->nodes.size,
                     .lemma.refiner = r};
    VEC_EACH (row, rows)
        if (is_varying(&g, *row) && !rat_is_zero(&(*row)->weight))
            add_to_slices(&g, *row);
    choose_pivots(&g);
    VEC_EACH (slice, &g.slices) {
        linear_normalise(slice);
        reduce(&g, slice);
    }
    if (g.slices.size && !linearisation_stopped(r->lin))
        conclude(&g);
    VEC_EACH (form, &g.slices)
        linear_clear(form);
    VEC_EACH (form, &g.pivots)
        linear_clear(form);
    vec_clear(&g.slices);
    vec_clear(&g.pivots);
    vec_clear(&g.parameters);
    vec_clear(&g.pinned);
    identity_clear(&g.lemma);
}
