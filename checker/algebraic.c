/* Roots are isolated by Descartes' rule of signs, as in Collins and Akritas, "Polynomial Real Root
 * Isolation Using Descartes' Rule of Signs". A number has only one minimal polynomial, so equality
 * needs no approximation. */
#include "algebraic.h"

#include <flint/fmpz_poly_factor.h>

static algebraics made;

void start_algebraics(void)
{
    made = (algebraics){0};
}

void release_algebraics(void)
{
    for (int i = 0; i < made.count; i++) {
        fmpz_poly_clear(made.at[i]->minimal);
        fmpq_clear(made.at[i]->low);
        fmpq_clear(made.at[i]->high);
        free(made.at[i]);
    }
    free(made.at);
    start_algebraics();
}

void append(algebraics *l, algebraic *a)
{
    l->at = extended(l->at, l->count);
    l->at[l->count++] = a;
}

int insert_sorted(algebraics *l, algebraic *a)
{
    int place = l->count;
    for (append(l, a); place && compare_algebraics(l->at[place - 1], a) > 0; place--)
        l->at[place] = l->at[place - 1];
    l->at[place] = a;
    return place;
}

static algebraic *new_algebraic(const fmpq_t low, const fmpq_t high)
{
    algebraic *a = allocate(1, sizeof *a);
    fmpz_poly_init(a->minimal);
    fmpq_init(a->low);
    fmpq_init(a->high);
    fmpq_set(a->low, low);
    fmpq_set(a->high, high);
    append(&made, a);
    return a;
}

algebraic *new_rational(const fmpq_t value)
{
    algebraic *a = new_algebraic(value, value);
    fmpz_poly_set_coeff_fmpz(a->minimal, 1, fmpq_denref(value));
    fmpz_neg(a->minimal->coeffs, fmpq_numref(value));
    return a;
}

static void set_middle(fmpq_t out, const fmpq_t low, const fmpq_t high)
{
    fmpq_add(out, low, high);
    fmpq_div_2exp(out, out, 1);
}

static int sign_at(const fmpz_poly_t p, const fmpq_t x)
{
    fmpq_t value;
    fmpq_init(value);
    fmpz_poly_evaluate_fmpq(value, p, x);
    int sign = fmpq_sgn(value);
    fmpq_clear(value);
    return sign;
}

void narrow(algebraic *a)
{
    if (is_rational(a))
        return;
    fmpq_t middle;
    fmpq_init(middle);
    set_middle(middle, a->low, a->high);
    fmpq_swap(sign_at(a->minimal, middle) == sign_at(a->minimal, a->low) ? a->low : a->high,
              middle);
    fmpq_clear(middle);
}

int compare_algebraics(algebraic *a, algebraic *b)
{
    if (fmpz_poly_equal(a->minimal, b->minimal))
        return (a->index > b->index) - (a->index < b->index);
    while (fmpq_cmp(a->high, b->low) >= 0 && fmpq_cmp(b->high, a->low) >= 0) {
        narrow(a);
        narrow(b);
    }
    return fmpq_cmp(a->high, b->low) < 0 ? -1 : 1;
}

algebraic *rational_between(algebraic *low, algebraic *high)
{
    fmpq_t value;
    fmpq_init(value);
    /* The comparison leaves the intervals apart. */
    if (low && high && !fmpz_poly_equal(low->minimal, high->minimal))
        compare_algebraics(low, high);
    if (low && high)
        set_middle(value, low->high, high->low);
    else if (low || high)
        fmpq_add_si(value, low ? low->high : high->low, low ? 1 : -1);
    algebraic *a = new_rational(value);
    fmpq_clear(value);
    return a;
}

static void shift(fmpz_poly_t p, slong by)
{
    fmpz_t amount;
    fmpz_init_set_si(amount, by);
    fmpz_poly_taylor_shift(p, p, amount);
    fmpz_clear(amount);
}

/* At least the number of roots between 0 and 1, and just that number if it is 0 or 1. */
static int count_sign_changes(const fmpz_poly_t p)
{
    fmpz_poly_t image;
    fmpz_poly_init(image);
    fmpz_poly_reverse(image, p, p->length);
    shift(image, 1);
    int changes = 0, last = 0;
    for (slong i = 0; i < image->length; i++) {
        int sign = fmpz_sgn(image->coeffs + i);
        changes += sign * last < 0;
        last = sign ? sign : last;
    }
    fmpz_poly_clear(image);
    return changes;
}

/* Appends the roots between the ends, none of which is rational. They are those of `image` between
 * 0 and 1, which is used up.
 * NOLINTNEXTLINE(misc-no-recursion): the checker runs on a stack of a gigabyte. */
static void isolate(algebraics *out, fmpz_poly_t image, const fmpq_t low, const fmpq_t high)
{
    int changes = count_sign_changes(image);
    if (changes == 1)
        append(out, new_algebraic(low, high));
    if (changes <= 1)
        return;
    fmpz_poly_t right;
    fmpq_t middle;
    fmpz_poly_init(right);
    fmpq_init(middle);
    set_middle(middle, low, high);
    for (slong i = 0; i < image->length; i++)
        fmpz_mul_2exp(image->coeffs + i, image->coeffs + i, (ulong)(image->length - 1 - i));
    fmpz_poly_primitive_part(image, image);
    fmpz_poly_set(right, image);
    shift(right, 1);
    isolate(out, image, low, middle);
    isolate(out, right, middle, high);
    fmpz_poly_clear(right);
    fmpq_clear(middle);
}

/* For an irreducible polynomial of degree 2 or more. */
static void add_irrational_roots(algebraics *out, const fmpz_poly_t p)
{
    fmpq_t low, high;
    fmpz_poly_t image;
    fmpq_init(low);
    fmpq_init(high);
    fmpz_poly_init(image);
    fmpz_poly_bound_roots(fmpq_numref(high), p);
    ulong bits = fmpz_bits(fmpq_numref(high));
    fmpq_one(high);
    fmpq_mul_2exp(high, high, bits);
    fmpq_neg(low, high);
    fmpz_poly_taylor_shift(image, p, fmpq_numref(low));
    for (slong i = 0; i < image->length; i++)
        fmpz_mul_2exp(image->coeffs + i, image->coeffs + i, (bits + 1) * (ulong)i);
    algebraics own = {0};
    isolate(&own, image, low, high);
    for (int i = 0; i < own.count; i++) {
        fmpz_poly_primitive_part(own.at[i]->minimal, p);
        own.at[i]->index = i;
        insert_sorted(out, own.at[i]);
    }
    free(own.at);
    fmpq_clear(low);
    fmpq_clear(high);
    fmpz_poly_clear(image);
}

algebraics real_roots(const fmpz_poly_t p)
{
    algebraics roots = {0};
    fmpz_poly_factor_t factors;
    fmpq_t value;
    fmpz_poly_factor_init(factors);
    fmpq_init(value);
    fmpz_poly_factor(factors, p);
    for (const fmpz_poly_struct *f = factors->p; f && f < factors->p + factors->num; f++) {
        if (fmpz_poly_degree(f) > 1) {
            add_irrational_roots(&roots, f);
        } else {
            fmpq_set_fmpz_frac(value, f->coeffs, f->coeffs + 1);
            fmpq_neg(value, value);
            insert_sorted(&roots, new_rational(value));
        }
    }
    fmpz_poly_factor_clear(factors);
    fmpq_clear(value);
    return roots;
}

static void read_fraction(fmpq_t out, const char *word)
{
    mpq_t value;
    mpq_init(value);
    read_rational(value, word);
    fmpq_set_mpq(out, value);
    mpq_clear(value);
}

static algebraic *read_root(checker *c)
{
    long index = read_count(next_word(c)), degree = read_count(next_word(c));
    fmpz_poly_t p;
    fmpq_t coefficient;
    fmpz_poly_init(p);
    fmpq_init(coefficient);
    for (long i = 0; i <= degree; i++) {
        read_fraction(coefficient, next_word(c));
        if (!fmpz_is_one(fmpq_denref(coefficient)))
            reject("the coefficients of a root have to be integers");
        fmpz_poly_set_coeff_fmpz(p, i, fmpq_numref(coefficient));
    }
    algebraics roots = fmpz_poly_degree(p) > 0 ? real_roots(p) : (algebraics){0};
    if (index < 1 || index > roots.count)
        reject("the polynomial has no root number %ld", index);
    algebraic *a = roots.at[index - 1];
    free(roots.at);
    fmpz_poly_clear(p);
    fmpq_clear(coefficient);
    return a;
}

algebraic *read_algebraic(checker *c, const char *word)
{
    if (word && !strcmp(word, "root"))
        return read_root(c);
    fmpq_t value;
    fmpq_init(value);
    read_fraction(value, word);
    algebraic *a = new_rational(value);
    fmpq_clear(value);
    return a;
}
