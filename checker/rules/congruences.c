/* Polynomials modulo a constant. Each leaf has an image, a polynomial that is congruent to it. */
#include "../space.h"
#include "rules.h"

#include <flint/fmpz_mod_poly.h>
#include <flint/fmpz_mod_poly_factor.h>

typedef struct quotient_ring {
    checker *checker;
    space space;
    int modulus;
    fmpz_t size;
    ulong small_prime; /* the modulus, if that is a prime below 2^32; else 0 */
    list changes;      /* pairs of a leaf and a multiple, which is added to its image */
    list rest;         /* the further terms of the witness */
    poly *images;
    int rounds; /* how often images are put in */
} quotient_ring;

/* Whether the assumptions say that the modulus divides the number, or that it does not. */
static bool is_known(const quotient_ring *z, int number, bool is_multiple)
{
    int whole = make_product(z->modulus, make_division(DIV, number, z->modulus));
    return truth_of(z->checker, make_comparison(IS_ZERO, make_division(MOD, number, z->modulus))) ==
               is_multiple ||
           truth_of(z->checker, make_equal(number, whole)) == is_multiple ||
           (is_multiple && is_assumed(z->checker, make_comparison(IS_ZERO, number)));
}

/* Whether it is the difference of a dividend and its remainder by a multiple of the modulus. */
static bool is_dropped_part(const quotient_ring *z, int number)
{
    const polynomial *p = &node_of(number)->value;
    mpq_t divisor;
    fmpz_t whole;
    mpq_init(divisor);
    fmpz_init(whole);
    bool found = false;
    for (int i = 0; !found && i < p->count; i++) {
        int leaf = get(leaves_of(p->parts[i].monomial), 0);
        const node *n = leaf == ABSENT ? NULL : node_of(leaf);
        if (!n || n->shape != MOD || !is_constant(divisor, n->arguments.at[1]))
            continue;
        fmpz_set_mpz(whole, mpq_numref(divisor));
        found = mpq_sgn(divisor) && fmpz_divisible(whole, z->size) &&
                (number == make_sum(leaf, -1, n->arguments.at[0]) ||
                 number == make_sum(n->arguments.at[0], -1, leaf));
    }
    mpq_clear(divisor);
    fmpz_clear(whole);
    return found;
}

static void require_multiple(const quotient_ring *z, int number)
{
    if (!is_dropped_part(z, number) && !is_known(z, number, true))
        reject("the clause does not give that a term is a multiple of the modulus");
}

/* In place. By Fermat's little theorem x^p is x, and with `by_cases`, x^(p - 1) is 0 or 1 where the
 * assumptions say which. */
static void reduce(quotient_ring *z, poly p, bool by_cases)
{
    space *s = &z->space;
    if (fmpq_mpoly_total_degree_fits_si(p, s->context) == 0)
        reject("a degree is too large");
    ulong *exponents = allocate((size_t)s->leaves.count + 1, sizeof *exponents);
    fmpq_mpoly_t old;
    fmpq_t coefficient;
    fmpq_mpoly_init(old, s->context);
    fmpq_init(coefficient);
    fmpq_mpoly_swap(old, p, s->context);
    for (slong i = 0; i < old->zpoly->length; i++) {
        fmpq_mpoly_get_term_coeff_fmpq(coefficient, old, i, s->context);
        fmpq_mpoly_get_term_exp_ui(exponents, old, i, s->context);
        fmpz_mod(fmpq_numref(coefficient), fmpq_numref(coefficient), z->size);
        for (int k = 0; z->small_prime && k < s->leaves.count; k++) {
            if (!exponents[k])
                continue;
            ulong least = !by_cases || !is_known(z, s->leaves.at[k], false);
            exponents[k] = least + (exponents[k] - least) % (z->small_prime - 1);
            if (by_cases && is_known(z, s->leaves.at[k], true))
                fmpq_zero(coefficient);
        }
        fmpq_mpoly_push_term_fmpq_ui(p, coefficient, exponents, s->context);
    }
    sort_terms(s, p);
    fmpq_mpoly_clear(old, s->context);
    fmpq_clear(coefficient);
    free(exponents);
}

static void multiply(quotient_ring *z, poly p, poly q)
{
    fmpq_mpoly_mul(p, p, q, z->space.context);
    reduce(z, p, false);
}

static poly put_in_images(quotient_ring *z, poly p)
{
    space *s = &z->space;
    poly sum = new_poly(s), product = new_poly(s), square = new_poly(s);
    fmpq_t coefficient;
    fmpq_init(coefficient);
    for (slong i = 0; i < p->zpoly->length; i++) {
        fmpq_mpoly_get_term_coeff_fmpq(coefficient, p, i, s->context);
        fmpq_mpoly_set_fmpq(product, coefficient, s->context);
        for (int k = 0; k < s->leaves.count; k++) {
            ulong exponent = fmpq_mpoly_get_term_var_exp_ui(p, i, k, s->context);
            if (exponent)
                fmpq_mpoly_set(square, z->images[k], s->context);
            for (; exponent; exponent /= 2) {
                if (exponent % 2)
                    multiply(z, product, square);
                if (exponent > 1)
                    multiply(z, square, square);
            }
        }
        fmpq_mpoly_add(sum, sum, product, s->context);
    }
    fmpq_clear(coefficient);
    reduce(z, sum, false);
    return sum;
}

static poly image_of(quotient_ring *z, int number)
{
    poly p = poly_of(&z->space, number);
    for (int round = 0; round < z->rounds; round++)
        p = put_in_images(z, p);
    return p;
}

/* Reducing may join terms, whose coefficients are then reduced in a second pass. */
static bool vanishes(quotient_ring *z, poly p)
{
    reduce(z, p, true);
    reduce(z, p, false);
    return fmpq_mpoly_is_zero(p, z->space.context);
}

static int read_integer_term(list *leaves, checker *c, const char *word)
{
    int number = read_number_term(c, word);
    const polynomial *p = &node_of(number)->value;
    if (node_of(number)->type != INTEGER)
        reject("term %s need not be an integer", word);
    for (int i = 0; i < p->count; i++)
        for (int k = 0; k < leaves_of(p->parts[i].monomial)->count; k++)
            add(leaves, leaves_of(p->parts[i].monomial)->at[k]);
    return number;
}

static void read_ring(quotient_ring *z, checker *c)
{
    mpq_t size;
    mpq_init(size);
    read_rational(size, next_word(c));
    *z = (quotient_ring){.checker = c, .modulus = make_rational(size), .rounds = 1};
    if (node_of(z->modulus)->type != INTEGER || mpq_sgn(size) <= 0)
        reject("the modulus has to be a positive integer");
    fmpz_init(z->size);
    fmpz_set_mpz(z->size, mpq_numref(size));
    if (mpq_cmp_ui(size, UINT32_MAX, 1) <= 0 && is_prime(c, z->modulus))
        z->small_prime = fmpz_get_ui(z->size);
    mpq_clear(size);
    list leaves = {0};
    for (long count = 2 * read_count(next_word(c)); count; count--)
        add(&z->changes, read_integer_term(&leaves, c, next_word(c)));
    for (const char *word = NULL; (word = next_word(c));)
        add(&z->rest, read_integer_term(&leaves, c, word));
    sort_distinct(&leaves);
    start_space(&z->space, leaves);
}

static void find_images(quotient_ring *z)
{
    space *s = &z->space;
    z->images = allocate((size_t)s->leaves.count, sizeof *z->images);
    for (int k = 0; k < s->leaves.count; k++)
        z->images[k] = poly_of(s, s->leaves.at[k]);
    for (int i = 0; i < z->changes.count; i += 2) {
        require_multiple(z, z->changes.at[i + 1]);
        poly image = z->images[variable_of(s, z->changes.at[i])];
        fmpq_mpoly_add(image, image, image_of(z, z->changes.at[i + 1]), s->context);
        reduce(z, image, false);
    }
}

static void clear_ring(quotient_ring *z)
{
    clear_space(&z->space);
    fmpz_clear(z->size);
    free(z->changes.at);
    free(z->rest.at);
    free(z->images);
}

void check_congruence(checker *c)
{
    quotient_ring z;
    read_ring(&z, c);
    find_images(&z);
    if (z.rest.count != 1 || !is_known(&z, z.rest.at[0], false))
        reject("the clause does not give that the last term is no multiple of the modulus");
    if (!vanishes(&z, image_of(&z, z.rest.at[0])))
        reject("the image of the last term is not 0");
    clear_ring(&z);
}

/* For a polynomial in one leaf: whether the assumptions rule out each of its roots. */
static bool has_no_root(quotient_ring *z, int number)
{
    space *s = &z->space;
    poly p = poly_of(s, number);
    reduce(z, p, false);
    int variable = 0;
    while (variable < s->leaves.count && degree_in(s, p, variable) <= 0)
        variable++;
    if (variable == s->leaves.count || !fmpq_mpoly_is_fmpq_poly(p, variable, s->context))
        return false;
    fmpq_poly_t given;
    fmpz_poly_t whole;
    fmpz_mod_ctx_t field;
    fmpz_mod_poly_t f;
    fmpz_mod_poly_factor_t roots;
    mpq_t offset;
    fmpq_poly_init(given);
    fmpz_poly_init(whole);
    fmpz_mod_ctx_init(field, z->size);
    fmpz_mod_poly_init(f, field);
    fmpz_mod_poly_factor_init(roots, field);
    mpq_init(offset);
    fmpq_mpoly_get_fmpq_poly(given, p, variable, s->context);
    fmpq_poly_get_numerator(whole, given);
    fmpz_mod_poly_set_fmpz_poly(f, whole, field);
    bool is_ruled_out = !fmpz_mod_poly_is_zero(f, field);
    if (is_ruled_out)
        fmpz_mod_poly_roots(roots, f, 0, field);
    for (slong i = 0; is_ruled_out && i < roots->num; i++) {
        fmpz_mod_neg(roots->poly[i].coeffs, roots->poly[i].coeffs, field);
        fmpz_get_mpz(mpq_numref(offset), roots->poly[i].coeffs);
        is_ruled_out =
            is_known(z, make_sum(s->leaves.at[variable], -1, make_rational(offset)), false);
    }
    mpq_clear(offset);
    fmpz_mod_poly_factor_clear(roots, field);
    fmpz_mod_poly_clear(f, field);
    fmpz_mod_ctx_clear(field);
    fmpz_poly_clear(whole);
    fmpq_poly_clear(given);
    return is_ruled_out;
}

void check_factors(checker *c)
{
    quotient_ring z;
    space *s = &z.space;
    read_ring(&z, c);
    if (!is_prime(c, z.modulus) || z.rest.count < 2)
        reject("expected a modulus that is known to be a prime, a multiple and a product");
    z.rounds += z.changes.count / 2;
    find_images(&z);
    int multiple = get(&z.rest, 0), product = get(&z.rest, 1), count = z.rest.count - 2;
    require_multiple(&z, multiple);
    if (product == make_integer(0) || !vanishes(&z, image_of(&z, make_sum(multiple, -1, product))))
        reject("the product is 0, or is not congruent to the multiple");
    poly *factors = allocate((size_t)count, sizeof *factors);
    for (int i = 0; i < count; i++) {
        if (!is_known(&z, get(&z.rest, i + 2), false) && !has_no_root(&z, get(&z.rest, i + 2)))
            reject("the prime may divide factor %d", i + 1);
        factors[i] = poly_of(s, get(&z.rest, i + 2));
    }
    list used = {0};
    poly unit = divide_out(&used, s, poly_of(s, product), factors, count);
    if (!fmpq_mpoly_is_fmpq(unit, s->context) || fmpz_divisible(fmpq_numref(unit->content), z.size))
        reject("the factors do not make up the product");
    free(used.at);
    free(factors);
    clear_ring(&z);
}
