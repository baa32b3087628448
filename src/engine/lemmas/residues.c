/* Equations over the integers, modulo small prime powers. Enumeration shows which modulus refutes
 * them. For a certificate, lemmas then give their products for all residues of the factors, and
 * leave the rest to linear arithmetic. */
#include "engine/lemmas/refiner.h"

#include "term/build.h"

enum { MAX_POINTS = 20000, MAX_CASES = 700, NARROW_WIDTH = 8, WIDE_REMAINDER = 32 };

typedef struct modulus {
    uint32_t size, prime;
} modulus;

typedef struct residues {
    refiner *refiner;
    signs *equations;
    modulus m;
    uint32_t first, end;        /* the equations in question */
    uint32_t point[MAX_LEAVES]; /* by variable */
    index_vec open;             /* the variables that run through all residues */
    index_vec kept;             /* the others that matter */
    index_vec coefs;            /* of the equations in question, one after another */
} residues;

static uint32_t residue_of(const rat *integer, uint32_t m)
{
    rat rest = {0};
    rat_euclid_mod(&rest, integer, RAT(m));
    return (uint32_t)rest.num;
}

static const mpoly *equation_at(const residues *x, uint32_t i)
{
    return &x->equations->system.facts.data[i].p;
}

static bool holds_at_point(const residues *x)
{
    const uint32_t *coef = x->coefs.data;
    uint32_t sum = 0;
    for (uint32_t i = x->first; !sum && i < x->end; i++) {
        VEC_EACH (entry, &equation_at(x, i)->entries) {
            const monomial_info *info = monomial_at(&x->equations->ring, entry->var);
            uint32_t product = *coef++;
            for (uint32_t k = 0; product && k < info->size; k++)
                for (uint32_t e = info->powers[k].exponent; e; e--)
                    product = product * x->point[info->powers[k].var] % x->m.size;
            sum = (sum + product) % x->m.size;
        }
        budget_spend(&x->refiner->lin->env->budget, 10 * (uint64_t)equation_at(x, i)->entries.size);
    }
    return !sum;
}

/* Moves the open variables on to their next residues. False after the last. */
static bool next_point(residues *x, const index_vec *open)
{
    VEC_EACH (var, open) {
        if (++x->point[*var] < x->m.size)
            return true;
        x->point[*var] = 0;
    }
    return false;
}

static bool has_few_points(const residues *x, uint32_t variables, uint64_t most)
{
    uint64_t points = 1;
    for (; variables && points <= most; variables--)
        points *= x->m.size;
    return points <= most;
}

/* The search goes through the few values of such a term anyway, so it keeps the present one. */
static bool keep_value(residues *x, uint32_t var)
{
    linearisation *lin = x->refiner->lin;
    term leaf = x->equations->leaves.data[var];
    rat value = {0};
    linearisation_value(&value, lin, leaf);
    bool keeps =
        rat_is_int(&value) && ((term_is(lin->store, leaf, KIND_MOD) &&
                                term_constant(lin->store, term_at(lin->store, leaf)->args[1])) ||
                               refiner_is_narrow(x->refiner, leaf, NARROW_WIDTH));
    x->point[var] = keeps ? residue_of(&value, x->m.size) : 0;
    rat_clear(&value);
    return keeps;
}

/* Whether some residues of the open variables satisfy the equations; for `descent`, others than
 * multiples of the prime. */
static bool has_point(residues *x, bool descent)
{
    VEC_EACH (var, &x->open)
        x->point[*var] = 0;
    do {
        bool counts = !descent;
        VEC_EACH (var, &x->open)
            counts = counts || x->point[*var] % x->m.prime;
        if (counts && holds_at_point(x))
            return true;
    } while (next_point(x, &x->open));
    return false;
}

/* Chooses the open variables, and tries all their residues if those are few. */
static bool has_no_point(residues *x, bool descent)
{
    x->open.size = x->kept.size = x->coefs.size = 0;
    for (uint32_t i = x->first; i < x->end; i++) {
        VEC_EACH (entry, &equation_at(x, i)->entries) {
            const monomial_info *info = monomial_at(&x->equations->ring, entry->var);
            vec_push(&x->coefs, residue_of(&entry->coef, x->m.size));
            for (uint32_t k = 0; k < info->size && (descent || vec_last(&x->coefs)); k++) {
                bool keeps = !descent && keep_value(x, info->powers[k].var);
                index_vec_include(keeps ? &x->kept : &x->open, info->powers[k].var);
            }
        }
    }
    return has_few_points(x, x->open.size, MAX_POINTS) && !has_point(x, descent);
}

/* m * (leaf div m) + its residue at the point */
static term with_residue(const residues *x, uint32_t var)
{
    term_store *s = x->equations->store;
    return term_affine(s, RAT(x->m.size),
                       term_div(s, x->equations->leaves.data[var], term_int(s, x->m.size)),
                       RAT(x->point[var]));
}

/* With each factor in that form, the product is theirs. */
static void add_cases(residues *x, const monomial_info *info)
{
    term_store *s = x->equations->store;
    index_vec vars = {0};
    term_vec clause = {0};
    for (uint32_t k = 0; k < info->size; k++) {
        vec_push(&vars, info->powers[k].var);
        x->point[info->powers[k].var] = 0;
    }
    do {
        term product = term_int(s, 1), image = product;
        clause.size = 0;
        for (uint32_t k = 0; k < info->size; k++) {
            term leaf = x->equations->leaves.data[info->powers[k].var];
            term form = with_residue(x, info->powers[k].var);
            vec_push(&clause, term_not(term_equal(s, leaf, form)));
            product = term_mul(s, product, term_power(s, leaf, info->powers[k].exponent));
            image = term_mul(s, image, term_power(s, form, info->powers[k].exponent));
        }
        vec_push(&clause, term_equal(s, product, image));
        refiner_add(x->refiner, RULE_RESIDUE, clause.data, clause.size);
    } while (next_point(x, &vars) && !linearisation_stopped(x->refiner->lin));
    vec_clear(&vars);
    vec_clear(&clause);
}

/* The equations do not hold together with the values that were kept. A lone one with many values is
 * told instead which residues it may have. */
static void forbid(residues *x)
{
    linearisation *lin = x->refiner->lin;
    term_store *s = lin->store;
    term_vec clause = {0};
    rat value = {0};
    for (uint32_t i = x->first; i < x->end; i++)
        vec_push(&clause, term_not(x->equations->literals.data[i]));
    VEC_EACH (var, &x->kept) {
        term leaf = x->equations->leaves.data[*var];
        if (x->kept.size == 1 &&
            interval_width(ranges_get(&lin->ranges, s, leaf), WIDE_REMAINDER) >= WIDE_REMAINDER) {
            for (x->point[*var] = 0; x->point[*var] < x->m.size; x->point[*var]++)
                if (has_point(x, false))
                    vec_push(&clause, term_equal(s, leaf, with_residue(x, *var)));
        } else {
            linearisation_value(&value, lin, leaf);
            vec_push(&clause, term_not(term_equal(s, leaf, term_number(s, &value))));
        }
    }
    refiner_add(x->refiner, RULE_RESIDUE, clause.data, clause.size);
    rat_clear(&value);
    vec_clear(&clause);
}

static bool refute_by_cases(residues *x)
{
    if (!has_no_point(x, false))
        return false;
    if (!linearisation_is_logged(x->refiner->lin)) {
        forbid(x);
        return true;
    }
    for (uint32_t i = x->first; i < x->end; i++) {
        VEC_EACH (entry, &equation_at(x, i)->entries) {
            const monomial_info *info = monomial_at(&x->equations->ring, entry->var);
            if (info->degree > 1 && residue_of(&entry->coef, x->m.size) &&
                has_few_points(x, info->size, MAX_CASES))
                add_cases(x, info);
        }
    }
    return true;
}

/* A solution of a homogeneous equation could be divided by the prime for ever, so it is 0. */
static bool refute_by_descent(residues *x)
{
    const mpoly *p = equation_at(x, x->first);
    uint32_t degree = mpoly_degree(&x->equations->ring, p);
    VEC_EACH (entry, &p->entries)
        if (monomial_at(&x->equations->ring, entry->var)->degree != degree)
            return false;
    if (!has_no_point(x, true))
        return false;
    VEC_EACH (var, &x->open) {
        const signs *e = x->equations;
        term clause[] = {term_not(e->literals.data[x->first]),
                         term_eq_zero(e->store, e->leaves.data[*var])};
        index_vec words = {0};
        add_word(&words, WORD_KEY, KEY_ZERO);
        add_word(&words, WORD_TERM, e->polynomials.data[x->first]);
        add_word(&words, WORD_STEP, x->m.size);
        add_word(&words, WORD_STEP, x->m.prime);
        refiner_add_witnessed(x->refiner, RULE_DESCENT, &(term_vec){clause, 2, 2}, &words);
    }
    return true;
}

static bool try_modulus(residues *x, uint32_t count)
{
    for (x->first = 0; x->first < count; x->first++) {
        x->end = x->first + 1;
        if (mpoly_degree(&x->equations->ring, equation_at(x, x->first)) > 1 &&
            (refute_by_cases(x) || refute_by_descent(x)))
            return true;
    }
    x->first = 0;
    return count > 1 && refute_by_cases(x);
}

void refine_residues(refiner *r, signs *equations)
{
    static const modulus moduli[] = {{2, 2},   {3, 3},   {4, 2},   {5, 5},  {7, 7},   {8, 2},
                                     {9, 3},   {11, 11}, {13, 13}, {16, 2}, {17, 17}, {19, 19},
                                     {23, 23}, {25, 5},  {27, 3},  {32, 2}, {49, 7}};
    linearisation *lin = r->lin;
    residues x = {.refiner = r, .equations = equations};
    uint32_t count =
        env_fits(lin->env, equations->leaves.size, MAX_LEAVES) ? equations->literals.size : 0;
    for (uint32_t i = 0; i < LENGTH(moduli) && !linearisation_stopped(lin); i++) {
        x.m = moduli[i];
        if (try_modulus(&x, count))
            break;
    }
    vec_clear(&x.open);
    vec_clear(&x.kept);
    vec_clear(&x.coefs);
}
