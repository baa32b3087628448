/* As in Cohen, "A Course in Computational Algebraic Number Theory", section 7.6. */
#include "poly/class_polynomial.h"

#include <flint/ulong_extras.h>
#include <math.h>

enum { SPARE_BITS = 128, HALVINGS = 32 };

/* Fixed point: the parts are in units of 2^-bits. */
typedef struct complex_number {
    fmpz re, im;
} complex_number;

typedef struct form {
    int64_t a, b;
} form;

typedef VEC(form) form_vec;

static form_vec reduced_forms(int64_t d)
{
    form_vec forms = {0};
    for (int64_t a = 1; 3 * a * a <= d; a++) {
        for (int64_t b = 1 - a; b <= a; b++) {
            int64_t c = (b * b + d) / (4 * a);
            if ((b * b + d) % (4 * a) == 0 && (c > a || (c == a && b >= 0)) &&
                n_gcd(n_gcd((ulong)a, (ulong)c), (ulong)llabs(b)) == 1)
                vec_push(&forms, (form){a, b});
        }
    }
    return forms;
}

uint32_t class_number(int64_t d)
{
    form_vec forms = reduced_forms(d);
    uint32_t count = forms.size;
    vec_clear(&forms);
    return count;
}

static void clear(complex_number *z)
{
    fmpz_clear(&z->re);
    fmpz_clear(&z->im);
}

static complex_number one(ulong bits)
{
    complex_number z = {1, 0};
    fmpz_mul_2exp(&z.re, &z.re, bits);
    return z;
}

static void multiply(complex_number *z, const complex_number *w, ulong bits)
{
    complex_number product = {0};
    fmpz_mul(&product.re, &z->re, &w->re);
    fmpz_submul(&product.re, &z->im, &w->im);
    fmpz_mul(&product.im, &z->re, &w->im);
    fmpz_addmul(&product.im, &z->im, &w->re);
    fmpz_tdiv_q_2exp(&z->re, &product.re, bits);
    fmpz_tdiv_q_2exp(&z->im, &product.im, bits);
    clear(&product);
}

static void invert(complex_number *z, ulong bits)
{
    fmpz norm = 0;
    fmpz_mul(&norm, &z->re, &z->re);
    fmpz_addmul(&norm, &z->im, &z->im);
    fmpz_neg(&z->im, &z->im);
    for (int i = 0; i < 2; i++) {
        fmpz *part = i ? &z->im : &z->re;
        fmpz_mul_2exp(part, part, 2 * bits);
        fmpz_tdiv_q(part, part, &norm);
    }
    fmpz_clear(&norm);
}

static bool is_zero(const complex_number *z)
{
    return fmpz_is_zero(&z->re) && fmpz_is_zero(&z->im);
}

static complex_number exponential(const complex_number *z, ulong bits)
{
    complex_number sum = one(bits), part = one(bits);
    for (slong k = 1; !is_zero(&part); k++) {
        multiply(&part, z, bits + HALVINGS);
        fmpz_tdiv_q_si(&part.re, &part.re, k);
        fmpz_tdiv_q_si(&part.im, &part.im, k);
        fmpz_add(&sum.re, &sum.re, &part.re);
        fmpz_add(&sum.im, &sum.im, &part.im);
    }
    for (int i = 0; i < HALVINGS; i++)
        multiply(&sum, &sum, bits);
    return sum;
}

/* The sum of 2 * k! / (2k + 1)!!. */
static void set_pi(fmpz_t pi, ulong bits)
{
    complex_number part = one(bits + 1);
    for (slong k = 1; !is_zero(&part); k++) {
        fmpz_add(pi, pi, &part.re);
        fmpz_mul_si(&part.re, &part.re, k);
        fmpz_tdiv_q_si(&part.re, &part.re, 2 * k + 1);
    }
}

/* With q = exp(-pi * (sqrt(d) + i * b) / a) and f = q * prod (1 + q^n)^24, it is
 * (256 * f + 1)^3 / f. */
static complex_number j_invariant(form at, int64_t d, const fmpz_t pi, ulong bits)
{
    complex_number z = {0}, f = one(bits), power = one(bits), j = one(bits);
    fmpz_mul(&z.re, pi, pi);
    fmpz_mul_si(&z.re, &z.re, d);
    fmpz_sqrt(&z.re, &z.re);
    fmpz_tdiv_q_si(&z.re, &z.re, -at.a);
    fmpz_mul_si(&z.im, pi, at.b);
    fmpz_tdiv_q_si(&z.im, &z.im, -at.a);
    complex_number q = exponential(&z, bits), unit = one(bits);
    for (multiply(&power, &q, bits); !is_zero(&power); multiply(&power, &q, bits)) {
        fmpz_add(&z.re, &power.re, &unit.re);
        fmpz_set(&z.im, &power.im);
        multiply(&f, &z, bits);
    }
    for (int i = 0; i < 24; i++)
        multiply(&q, &f, bits);
    fmpz_mul_si(&z.re, &q.re, 256);
    fmpz_add(&z.re, &z.re, &unit.re);
    fmpz_mul_si(&z.im, &q.im, 256);
    invert(&q, bits);
    for (int i = 0; i < 4; i++)
        multiply(&j, i ? &z : &q, bits);
    complex_number *used[] = {&z, &f, &q, &unit};
    for (uint32_t i = 0; i < LENGTH(used); i++)
        clear(used[i]);
    return j;
}

void class_polynomial(fmpz_poly_t out, int64_t d)
{
    form_vec forms = reduced_forms(d);
    double size = 0;
    VEC_EACH (each, &forms)
        size += 5 * sqrt((double)d) / (double)each->a + 11;
    ulong bits = SPARE_BITS + 2 * (ulong)size;
    fmpz pi = 0;
    set_pi(&pi, bits);
    complex_number *coefs = NEW(complex_number, forms.size + 1);
    coefs[0] = one(bits);
    for (uint32_t i = 0; i < forms.size; i++) {
        complex_number j = j_invariant(forms.data[i], d, &pi, bits);
        for (uint32_t k = i + 2; k--;) {
            multiply(&coefs[k], &j, bits);
            fmpz_sub(&coefs[k].re, k ? &coefs[k - 1].re : &(fmpz){0}, &coefs[k].re);
            fmpz_sub(&coefs[k].im, k ? &coefs[k - 1].im : &(fmpz){0}, &coefs[k].im);
        }
        clear(&j);
    }
    for (uint32_t k = 0; k <= forms.size; k++) {
        fmpz_fdiv_q_2exp(&coefs[k].re, &coefs[k].re, bits - 1);
        fmpz_cdiv_q_2exp(&coefs[k].re, &coefs[k].re, 1);
        fmpz_poly_set_coeff_fmpz(out, k, &coefs[k].re);
        clear(&coefs[k]);
    }
    memory_free(coefs);
    fmpz_clear(&pi);
    vec_clear(&forms);
}
