/* Weak duality. One block of rows says that templates hold at some point x, as rows c . x >= 0 with
 * parameters c. Another holds multipliers for those templates, as the rows of a transposed system.
 * Weigh the second by x and the first by the multipliers, and the parameters cancel. What is left
 * is a linear program in which x takes their place. */
#include "engine/lemmas/bilinear.h"

#include "engine/lemmas/identity.h"
#include "term/build.h"

enum { MAX_SYSTEMS = 8 };

typedef struct pairing {
    refiner *refiner;
    term_store *store;
    const bilinear_block *all;
    uint32_t primal; /* the block of the point, once that is chosen */

    /* Of one transposed system. */
    bilinear_block rows;
    term_vec multipliers;
    map multiplier_of; /* by parameter */
    map coordinates;   /* by parameter, what the templates multiply it by */
} pairing;

/* The unknown of a parameter times an unknown, or NONE for any other monomial. */
static term multiplier_in(term *parameter, const refiner *r, term part)
{
    term unknown = bilinear_split(parameter, r, part);
    return *parameter == NONE || unknown == TERM_TRUE ? NONE : unknown;
}

/* Takes the row into the system if it is the first, or has one of its multipliers. */
static bool join_system(pairing *p, bilinear_row *row)
{
    term_sum sum = term_as_sum(p->store, &row->polynomial);
    term parameter = NONE;
    bool is_linked = !p->rows.size;
    for (uint32_t i = 0; i < sum.size && !is_linked; i++)
        is_linked =
            index_vec_has(&p->multipliers, multiplier_in(&parameter, p->refiner, sum.monomials[i]));
    for (uint32_t i = 0; i < sum.size && is_linked; i++) {
        term multiplier = multiplier_in(&parameter, p->refiner, sum.monomials[i]);
        if (multiplier == NONE)
            continue;
        index_vec_include(&p->multipliers, multiplier);
        map_put(&p->multiplier_of, parameter, multiplier);
    }
    budget_spend(&p->refiner->lin->env->budget, 10 * (uint64_t)sum.size);
    if (is_linked)
        vec_push(&p->rows, row);
    return is_linked;
}

/* Moves one system out of the rows with products. */
static void take_system(pairing *p, bilinear_block *left)
{
    p->rows.size = p->multipliers.size = 0;
    map_clear(&p->multiplier_of);
    map_clear(&p->coordinates);
    for (uint32_t before = NONE; before != left->size;) {
        before = left->size;
        left->size = 0;
        for (uint32_t i = 0; i < before; i++)
            if (!join_system(p, left->data[i]))
                left->data[left->size++] = left->data[i];
    }
}

/* Whether the row is an inequality whose parameters all go with this multiplier. */
static bool is_template(const pairing *p, const bilinear_row *row, term multiplier)
{
    term_sum sum = term_as_sum(p->store, &row->polynomial);
    bool fits = row->has_products && row->kind != SIGN_ZERO &&
                row->block != p->rows.data[0]->block &&
                (p->primal == NONE || row->block == p->primal);
    for (uint32_t i = 0; fits && i < sum.size; i++) {
        term parameter = NONE;
        bilinear_split(&parameter, p->refiner, sum.monomials[i]);
        fits = parameter == NONE || map_get(&p->multiplier_of, parameter) == multiplier;
    }
    return fits;
}

static const bilinear_row *find_template(pairing *p, term multiplier)
{
    env *e = p->refiner->lin->env;
    budget_spend(&e->budget, 8 * (uint64_t)p->all->size);
    uint32_t start = p->primal == NONE ? env_random(e, p->all->size) : 0;
    for (uint32_t i = 0; i < p->all->size; i++) {
        const bilinear_row *row = p->all->data[(start + i) % p->all->size];
        if (is_template(p, row, multiplier)) {
            p->primal = row->block;
            return row;
        }
    }
    return NULL;
}

static term coordinate_of(const pairing *p, term parameter)
{
    term known = map_get(&p->coordinates, parameter);
    return known == NONE ? term_int(p->store, 0) : known;
}

static void read_coordinates(pairing *p, const bilinear_row *row)
{
    term_sum sum = term_as_sum(p->store, &row->polynomial);
    for (uint32_t i = 0; i < sum.size; i++) {
        term parameter = NONE, unknown = bilinear_split(&parameter, p->refiner, sum.monomials[i]);
        if (parameter != NONE)
            map_put(&p->coordinates, parameter,
                    term_add_scaled(p->store, coordinate_of(p, parameter), &sum.coefs[i],
                                    unknown == TERM_TRUE ? term_int(p->store, 1) : unknown));
    }
}

/* The weight that cancels the first product of a row of the system. */
static term weight_of(const pairing *p, const bilinear_row *row)
{
    term_sum sum = term_as_sum(p->store, &row->polynomial);
    term parameter = NONE;
    uint32_t at = 0;
    while (multiplier_in(&parameter, p->refiner, sum.monomials[at]) == NONE)
        at++;
    rat factor = {0};
    rat_div(&factor, RAT(-1), &sum.coefs[at]);
    term weight = term_scale(p->store, &factor, coordinate_of(p, parameter));
    rat_clear(&factor);
    return weight;
}

/* Returns false if the weight has the wrong sign in the solution. */
static bool add_multiple(identity *id, linear *sum, const bilinear_row *row, term weight)
{
    term_store *s = id->refiner->lin->store;
    const rat *constant = term_constant(s, weight);
    if (constant && rat_is_zero(constant))
        return true;
    identity_use(id, row->atom, row->polynomial, row->kind, weight);
    term_collect(sum, s, RAT(1), term_mul(s, row->polynomial, weight));
    return row->kind == SIGN_ZERO || refiner_sign(id->refiner, weight) >= 0;
}

/* The weighted sum of the system and its templates, or NONE. The variables of the point are
 * marked as parameters in `point`. */
static term cancel_parameters(identity *id, byte_vec *point, pairing *p)
{
    linear sum = {0};
    bool ok = true;
    for (uint32_t i = 0; ok && i < p->multipliers.size; i++) {
        const bilinear_row *row = find_template(p, p->multipliers.data[i]);
        ok = row && add_multiple(id, &sum, row, p->multipliers.data[i]);
        if (!ok)
            break;
        read_coordinates(p, row);
        VEC_EACH (entry, &row->here.entries)
            if (entry->var != TERM_TRUE)
                byte_vec_mark(point, term_id(entry->var), WIDE_PARAMETER);
    }
    for (uint32_t i = 0; ok && i < p->rows.size; i++) {
        term weight = weight_of(p, p->rows.data[i]);
        ok = add_multiple(id, &sum, p->rows.data[i], weight) &&
             !linearisation_stopped(p->refiner->lin);
        term_sum parts = term_as_sum(p->store, &weight);
        for (uint32_t k = 0; k < parts.size; k++)
            byte_vec_mark(point, term_id(parts.monomials[k]), WIDE_PARAMETER);
    }
    term total = term_from_linear(p->store, &sum);
    return ok && term_at(p->store, total)->degree <= 2 ? total : NONE;
}

bool bilinear_pair(refiner *r, const bilinear_block *block, const bilinear_block *all)
{
    pairing p = {.refiner = r, .store = r->lin->store, .all = all, .primal = NONE};
    bilinear_block left = {0};
    term_vec atoms = {0}, sums = {0};
    VEC_EACH (row, block) {
        if ((*row)->has_products)
            vec_push(&left, *row);
        else
            vec_push(&atoms, (*row)->atom);
    }
    identity lemmas[MAX_SYSTEMS];
    byte_vec point = {0};
    bool is_refuted = false, has_sum = false;
    while (left.size && sums.size < MAX_SYSTEMS) {
        take_system(&p, &left);
        identity *id = &lemmas[sums.size];
        *id = (identity){.refiner = r};
        vec_push(&sums, cancel_parameters(id, &point, &p));
        if (vec_last(&sums) == NONE)
            continue;
        vec_push(&atoms, identity_conclusion(id, vec_last(&sums)));
        is_refuted = is_refuted || vec_last(&atoms) == TERM_FALSE;
        has_sum = true;
    }
    SWAP(r->parameters, point);
    is_refuted = is_refuted || (has_sum && bilinear_try_atoms(r, &atoms));
    SWAP(r->parameters, point);
    for (uint32_t i = 0; i < sums.size; i++) {
        if (is_refuted && sums.data[i] != NONE)
            r->lin->env->stats.lemmas_dual += identity_conclude(&lemmas[i], sums.data[i]);
        identity_clear(&lemmas[i]);
    }
    map_clear(&p.multiplier_of);
    map_clear(&p.coordinates);
    vec_clear(&p.rows);
    vec_clear(&p.multipliers);
    vec_clear(&left);
    vec_clear(&atoms);
    vec_clear(&sums);
    vec_clear(&point);
    return is_refuted;
}
