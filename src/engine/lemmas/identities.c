/* Modulo a divisor of its modulus, a remainder is its dividend, so nested remainders are
 * polynomials in the open variables. Modulo a prime p, x^p is x by Fermat's little theorem, and
 * with that, two polynomials that take the same values are equal. */
#include "engine/lemmas/remainders.h"

#include "poly/modular.h"
#include "term/build.h"

enum { MAX_MODULI = 8, MAX_PRODUCT_TERMS = 20000, MAX_TRIAL_DIVISOR = 1000 };

typedef struct residue_ring {
    remainders *x;
    ring *ring;
    const rat *modulus;
    uint32_t prime;   /* the modulus, if it is a prime that exponents can reach; else 0 */
    mpoly_vec images; /* by variable: a polynomial that is congruent to it */
    bool names_sums;  /* the remainder of a sum stays a variable, so that its powers are short */
    /* Pairs of a variable, and a remainder by whose definition its image has changed. */
    index_vec changes;
} residue_ring;

/* Takes multiples of p - 1 off the exponents, but leaves at least `least` of each. */
static void lower_exponents(mpoly *p, const residue_ring *z, uint32_t least)
{
    VEC(power) powers = {0};
    VEC_EACH (entry, &p->entries) {
        const monomial_info *info = monomial_at(z->ring, entry->var);
        powers.size = 0;
        vec_append(&powers, info->powers, info->size);
        VEC_EACH (own, &powers)
            own->exponent = least + (own->exponent - least) % (z->prime - 1);
        entry->var = monomial_make(z->ring, powers.data, powers.size);
    }
    vec_clear(&powers);
    linear_normalise(p);
    modular_reduce(p, z->modulus);
}

/* p *= q. Returns false if that is too large. */
static bool multiply(mpoly *p, const residue_ring *z, const mpoly *q)
{
    if ((uint64_t)p->entries.size * q->entries.size > MAX_PRODUCT_TERMS ||
        (uint64_t)mpoly_degree(z->ring, p) + mpoly_degree(z->ring, q) > UINT32_MAX)
        return false;
    mpoly_mul(p, z->ring, q);
    if (z->prime)
        lower_exponents(p, z, 1);
    else
        modular_reduce(p, z->modulus);
    return !budget_out(z->ring->budget);
}

static bool multiply_by_image(mpoly *p, const residue_ring *z, power factor)
{
    mpoly square = linear_copy(&z->images.data[factor.var]);
    bool fits = true;
    for (uint32_t e = factor.exponent; fits && e; e /= 2)
        fits = (e % 2 == 0 || multiply(p, z, &square)) && (e == 1 || multiply(&square, z, &square));
    linear_clear(&square);
    return fits;
}

/* Sets `out`, which is 0, to `p` over the images. Returns false if that is too large. */
static bool compose(mpoly *out, const residue_ring *z, const mpoly *p)
{
    bool fits = true;
    VEC_EACH (entry, &p->entries) {
        const monomial_info *info = monomial_at(z->ring, entry->var);
        mpoly product = mpoly_term(&entry->coef, MONOMIAL_ONE);
        for (uint32_t i = 0; fits && i < info->size; i++)
            fits = multiply_by_image(&product, z, info->powers[i]);
        linear_append(out, RAT(1), &product);
        linear_clear(&product);
    }
    linear_normalise(out);
    modular_reduce(out, z->modulus);
    return fits;
}

static bool divides(const rat *divisor, const rat *n)
{
    rat rest = {0};
    rat_euclid_mod(&rest, n, divisor);
    bool is_whole = rat_is_zero(&rest);
    rat_clear(&rest);
    return is_whole;
}

/* Writes an open variable of a sum by the remainder `name` of that sum, if one has the factor 1. */
static void solve_for_summand(residue_ring *z, uint32_t name, const mpoly *sum)
{
    VEC_EACH (entry, &sum->entries) {
        const monomial_info *info = monomial_at(z->ring, entry->var);
        if (info->degree != 1 || !rat_is_one(&entry->coef) ||
            !remainders_is_open(z->x, info->powers[0].var))
            continue;
        mpoly *image = &z->images.data[info->powers[0].var];
        linear_addmul(image, RAT(1), &z->images.data[name]);
        linear_addmul(image, RAT(-1), sum);
        vec_append(&z->changes, ((uint32_t[]){info->powers[0].var, name}), 2);
        return;
    }
}

/* Returns false if some image is too large. */
static bool find_images(residue_ring *z)
{
    const remainders *x = z->x;
    bool all_fit = true;
    mpoly_vec_clear(&z->images);
    z->changes.size = 0;
    for (uint32_t var = 0; var < x->moduli.size; var++)
        vec_push(&z->images, mpoly_term(RAT(1), monomial_power(z->ring, var, 1)));
    VEC_EACH (var, &x->order) {
        if (!divides(z->modulus, &x->moduli.data[*var]))
            continue;
        mpoly image = {0};
        if (!compose(&image, z, &x->dividends.data[*var])) {
            all_fit = false;
        } else if (z->names_sums && image.entries.size > 1) {
            solve_for_summand(z, *var, &image);
        } else {
            SWAP(z->images.data[*var], image);
            vec_append(&z->changes, ((uint32_t[]){*var, *var}), 2);
        }
        linear_clear(&image);
    }
    return all_fit;
}

static void list_witness(index_vec *words, const residue_ring *z, term multiple)
{
    term_store *s = z->x->atoms.store;
    const term *leaves = z->x->atoms.leaves.data;
    add_word(words, WORD_WEIGHT, term_number(s, z->modulus));
    add_word(words, WORD_STEP, z->changes.size / 2);
    for (uint32_t i = 0; i < z->changes.size; i += 2) {
        term changed = leaves[z->changes.data[i]], remainder = leaves[z->changes.data[i + 1]],
             dropped = term_sub(s, term_at(s, remainder)->args[0], remainder);
        add_word(words, WORD_TERM, changed);
        add_word(words, WORD_TERM, changed == remainder ? dropped : term_neg(s, dropped));
    }
    add_word(words, WORD_TERM, multiple);
}

/* If the image is a constant, adds that t is congruent to it, unless a formula of `cases` holds. */
static void conclude(const residue_ring *z, term t, const mpoly *image, term_vec *cases)
{
    term_store *s = z->x->atoms.store;
    if (!mpoly_is_constant(image))
        return;
    term multiple = term_sub(s, t, term_number(s, mpoly_constant(image))),
         m = term_number(s, z->modulus);
    vec_push(cases, term_equal(s, multiple, term_mul(s, m, term_div(s, multiple, m))));
    index_vec words = {0};
    if (linearisation_is_logged(z->x->refiner->lin))
        list_witness(&words, z, multiple);
    refiner_add_witnessed(z->x->refiner, RULE_MODULAR, cases, &words);
    cases->size--;
}

static term is_multiple(const residue_ring *z, uint32_t var)
{
    term_store *s = z->x->atoms.store;
    return term_eq_zero(s, term_mod(s, z->x->atoms.leaves.data[var], term_number(s, z->modulus)));
}

/* x^(p - 1) is 0 where p divides x, and 1 elsewhere. For p = 2 that says nothing. */
static void conclude_by_cases(const residue_ring *z, term t, const mpoly *image)
{
    index_vec vars = {0};
    term_vec cases = {0};
    mpoly_variables(&vars, z->ring, image);
    mpoly general = linear_copy(image);
    lower_exponents(&general, z, 0);
    for (uint32_t i = 0; mpoly_is_constant(&general) && i < vars.size; i++)
        vec_push(&cases, is_multiple(z, vars.data[i]));
    conclude(z, t, &general, &cases);
    if (cases.size == 1) {
        mpoly special = mpoly_term(mpoly_constant(image), MONOMIAL_ONE);
        vec_last(&cases) = term_not(vec_last(&cases));
        conclude(z, t, &special, &cases);
        linear_clear(&special);
    }
    linear_clear(&general);
    vec_clear(&cases);
    vec_clear(&vars);
}

static bool has_remainder(const residue_ring *z, const mpoly *p)
{
    VEC_EACH (entry, &p->entries) {
        const monomial_info *info = monomial_at(z->ring, entry->var);
        for (uint32_t i = 0; i < info->size; i++)
            if (!remainders_is_open(z->x, info->powers[i].var))
                return true;
    }
    return false;
}

static void try_modulus(remainders *x, const rat *modulus)
{
    residue_ring z = {.x = x, .ring = &x->atoms.ring, .modulus = modulus};
    if (rat_cmp(modulus, RAT(UINT32_MAX)) <= 0 && modular_prove_prime(modulus, z.ring->budget))
        z.prime = (uint32_t)modulus->num;
    if (!find_images(&z)) {
        z.names_sums = true;
        find_images(&z);
    }
    for (uint32_t i = 0; i < x->atoms.literals.size && !budget_out(z.ring->budget); i++) {
        const mpoly *p = &x->atoms.system.facts.data[i].p;
        mpoly image = {0};
        bool is_known = has_remainder(&z, p) && compose(&image, &z, p);
        term_vec none = {0};
        if (is_known && z.prime > 2 && !mpoly_is_constant(&image))
            conclude_by_cases(&z, x->atoms.polynomials.data[i], &image);
        else if (is_known)
            conclude(&z, x->atoms.polynomials.data[i], &image, &none);
        vec_clear(&none);
        linear_clear(&image);
    }
    mpoly_vec_clear(&z.images);
    vec_clear(&z.changes);
}

static void include(term_vec *moduli, term_store *s, const rat *modulus)
{
    if (moduli->size < MAX_MODULI && !rat_is_one(modulus))
        index_vec_include(moduli, term_number(s, modulus));
}

/* Its small prime factors, and what they leave. */
static void include_factors(term_vec *moduli, term_store *s, const rat *modulus)
{
    rat rest = rat_copy(modulus);
    for (int64_t d = 2; d < MAX_TRIAL_DIVISOR && rat_cmp(&rest, RAT(d * d)) >= 0; d++) {
        while (divides(RAT(d), &rest)) {
            include(moduli, s, RAT(d));
            rat_div(&rest, &rest, RAT(d));
        }
    }
    include(moduli, s, &rest);
    rat_clear(&rest);
}

void remainders_find_identities(remainders *x)
{
    term_store *s = x->atoms.store;
    term_vec own = {0}, moduli = {0};
    VEC_EACH (var, &x->order)
        include(&own, s, &x->moduli.data[*var]);
    vec_append(&moduli, own.data, own.size);
    VEC_EACH (m, &own)
        include_factors(&moduli, s, term_constant(s, *m));
    VEC_EACH (m, &moduli)
        try_modulus(x, term_constant(s, *m));
    vec_clear(&own);
    vec_clear(&moduli);
}
