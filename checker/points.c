/* Signs and roots at a point. Resultants with the minimal polynomials of the coordinates give a
 * product over all their conjugates, the norm, which has rational coefficients. */
#include "space.h"

/* The coordinates are halved so often before a value is suspected of being 0. */
enum { FIRST_HALVINGS = 4, MOST_HALVINGS = 64 };

static bool has_coordinate(const space *s, poly p, int variable)
{
    return s->point[variable] && degree_in(s, p, variable) > 0;
}

static poly minimal_of(space *s, int variable)
{
    const fmpz_poly_struct *own = s->point[variable]->minimal;
    poly p = new_poly(s), x = new_poly(s);
    fmpq_mpoly_gen(x, variable, s->context);
    for (slong i = own->length; i--;) {
        fmpq_mpoly_mul(p, p, x, s->context);
        fmpq_mpoly_add_fmpz(p, p, own->coeffs + i, s->context);
    }
    return p;
}

/* A polynomial with the same values, and of a lower degree in each coordinate than that has. */
static poly reduce(space *s, poly p)
{
    for (int i = 0; i < s->leaves.count; i++) {
        if (!has_coordinate(s, p, i))
            continue;
        poly rest = new_poly(s);
        if (!is_rational(s->point[i]))
            fmpq_mpoly_divrem(new_poly(s), rest, p, minimal_of(s, i), s->context);
        else if (!fmpq_mpoly_evaluate_one_fmpq(rest, p, i, s->point[i]->low, s->context))
            reject("a value is too large");
        p = rest;
    }
    return p;
}

static poly norm_of(space *s, poly p)
{
    for (int i = s->leaves.count; i--;)
        if (has_coordinate(s, p, i))
            p = resultant(s, p, minimal_of(s, i), i);
    return p;
}

/* The norm of z - p, which is never 0. The spare variable is z. */
static poly characteristic_of(space *s, poly p)
{
    poly difference = new_poly(s);
    fmpq_mpoly_gen(difference, s->leaves.count, s->context);
    fmpq_mpoly_sub(difference, difference, p, s->context);
    return norm_of(s, difference);
}

/* A multiple of `p`, which has no other variable. */
static void set_univariate(fmpz_poly_t out, const space *s, poly p, int variable)
{
    for (slong i = 0; i < p->zpoly->length; i++)
        fmpz_poly_set_coeff_fmpz(out, fmpq_mpoly_get_term_var_exp_si(p, i, variable, s->context),
                                 p->zpoly->coeffs + i);
}

/* Sets a number such that the value of `p` is 0 if it is nearer to 0 than that. */
static void set_gap(fmpq_t gap, space *s, poly p)
{
    fmpz_poly_t values;
    fmpz_poly_init(values);
    set_univariate(values, s, characteristic_of(s, p), s->leaves.count);
    fmpz_poly_reverse(values, values, values->length);
    fmpq_one(gap);
    fmpz_poly_bound_roots(fmpq_denref(gap), values);
    fmpz_add_ui(fmpq_denref(gap), fmpq_denref(gap), 1);
    fmpz_poly_clear(values);
}

typedef enum corner { LOW_ENDS, SIZES, SIZES_AND_WIDTHS } corner;

static void evaluate(fmpq_t out, const space *s, poly p, corner where)
{
    int count = s->leaves.count + 1;
    fmpq *values = _fmpq_vec_init(count), **places = allocate((size_t)count, sizeof *places);
    for (int i = 0; i < count; i++) {
        places[i] = values + i;
        if (s->point[i])
            (where == LOW_ENDS ? fmpq_set : fmpq_abs)(places[i], s->point[i]->low);
        if (s->point[i] && where == SIZES_AND_WIDTHS) {
            fmpq_add(places[i], places[i], s->point[i]->high);
            fmpq_sub(places[i], places[i], s->point[i]->low);
        }
    }
    if (!fmpq_mpoly_evaluate_all_fmpq(out, p, places, s->context))
        reject("a value is too large");
    _fmpq_vec_clear(values, count);
    free(places);
}

/* Where each coordinate moves by up to its width, a monomial changes by no more than it does when
 * the size of each grows by that width. */
static void enclose(fmpq_t value, fmpq_t error, space *s, poly p)
{
    poly sizes = new_poly(s);
    fmpq_mpoly_set(sizes, p, s->context);
    fmpq_abs(sizes->content, sizes->content);
    for (slong i = 0; i < sizes->zpoly->length; i++)
        fmpz_abs(sizes->zpoly->coeffs + i, sizes->zpoly->coeffs + i);
    evaluate(error, s, sizes, SIZES_AND_WIDTHS);
    evaluate(value, s, sizes, SIZES);
    fmpq_sub(error, error, value);
    evaluate(value, s, p, LOW_ENDS);
}

int sign_at_point(space *s, poly p)
{
    p = reduce(s, p);
    int coordinates = 0, sign = 0;
    for (int i = 0; i < s->leaves.count; i++)
        coordinates += has_coordinate(s, p, i);
    fmpq_t value, error, gap;
    fmpq_init(value);
    fmpq_init(error);
    fmpq_init(gap);
    for (long halvings = FIRST_HALVINGS;; halvings *= 2) {
        enclose(value, error, s, p);
        sign = fmpq_sgn(value);
        fmpq_abs(value, value);
        if (!coordinates || fmpq_cmp(value, error) > 0)
            break;
        /* In one coordinate, a reduced polynomial is not 0. */
        if (halvings == MOST_HALVINGS && coordinates > 1)
            set_gap(gap, s, p);
        fmpq_add(value, value, error);
        sign = 0;
        if (fmpq_cmp(value, gap) < 0)
            break;
        for (int i = 0; i < s->leaves.count; i++)
            for (long k = has_coordinate(s, p, i) ? halvings : 0; k; k--)
                narrow(s->point[i]);
    }
    fmpq_clear(value);
    fmpq_clear(error);
    fmpq_clear(gap);
    return sign;
}

static int sign_on_line(space *s, poly p, int variable, algebraic *value)
{
    s->point[variable] = value;
    int sign = sign_at_point(s, p);
    s->point[variable] = NULL;
    return sign;
}

/* If `p` vanishes on the line through some conjugate point, its norm is 0. The lowest coefficient
 * of its characteristic polynomial is then the product over the other conjugates. */
static void set_multiple(fmpz_poly_t out, space *s, poly p, int variable)
{
    poly norm = norm_of(s, p);
    poly all = fmpq_mpoly_is_zero(norm, s->context) ? characteristic_of(s, p) : NULL;
    for (long i = 0; fmpq_mpoly_is_zero(norm, s->context); i++)
        norm = coefficient_of(s, all, s->leaves.count, i);
    set_univariate(out, s, norm, variable);
}

bool roots_on_line(algebraics *roots, space *s, poly p, int variable)
{
    p = reduce(s, p);
    long degree = degree_in(s, p, variable);
    while (degree >= 0 && !sign_at_point(s, coefficient_of(s, p, variable, degree)))
        degree--;
    *roots = (algebraics){0};
    if (degree <= 0)
        return !degree;
    fmpz_poly_t multiple, slope, quotient;
    fmpz_poly_init(multiple);
    fmpz_poly_init(slope);
    fmpz_poly_init(quotient);
    set_multiple(multiple, s, p, variable);
    fmpz_poly_derivative(slope, multiple);
    algebraics all = real_roots(multiple);
    int before = all.count ? sign_on_line(s, p, variable, rational_between(NULL, all.at[0])) : 0;
    /* Where `p` has a root and keeps its sign, the multiple has a repeated root. */
    for (int i = 0; i < all.count; i++) {
        int after = sign_on_line(
            s, p, variable, rational_between(all.at[i], i + 1 < all.count ? all.at[i + 1] : NULL));
        if (after != before || (fmpz_poly_divides(quotient, slope, all.at[i]->minimal) &&
                                !sign_on_line(s, p, variable, all.at[i])))
            append(roots, all.at[i]);
        before = after;
    }
    free(all.at);
    fmpz_poly_clear(multiple);
    fmpz_poly_clear(slope);
    fmpz_poly_clear(quotient);
    return true;
}
