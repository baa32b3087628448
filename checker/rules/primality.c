/* Primes, by trial division and by Goldwasser and Kilian, "Primality Testing Using Elliptic
 * Curves". */
#include "rules.h"

typedef struct point {
    mpz_t x, y;
} point;

bool is_prime(const checker *c, int constant)
{
    mpq_t value;
    mpq_init(value);
    bool is_small = is_constant(value, constant) && node_of(constant)->type == INTEGER &&
                    mpq_cmp_ui(value, 2, 1) >= 0 && mpq_cmp_ui(value, UINT32_MAX, 1) <= 0;
    uint64_t n = is_small ? mpz_get_ui(mpq_numref(value)) : 0;
    mpq_clear(value);
    for (uint64_t d = 2; d * d <= n; d++)
        if (n % d == 0)
            return false;
    return is_small || get(&c->primes, constant) != ABSENT;
}

/* Adds `other`, or with NULL doubles. As the denominator has an inverse, that is the sum modulo
 * each prime factor of n too. */
static void add_point(point *p, const point *other, const mpz_t a, const mpz_t n)
{
    mpz_t slope, below, x;
    mpz_inits(slope, below, x, NULL);
    if (other) {
        mpz_sub(slope, other->y, p->y);
        mpz_sub(below, other->x, p->x);
    } else {
        mpz_mul(x, p->x, p->x);
        mpz_set(slope, a);
        mpz_addmul_ui(slope, x, 3);
        mpz_mul_ui(below, p->y, 2);
    }
    if (!mpz_invert(below, below, n))
        reject("a denominator on the curve has no inverse");
    mpz_mul(slope, slope, below);
    mpz_mod(slope, slope, n);
    mpz_mul(x, slope, slope);
    mpz_sub(x, x, p->x);
    mpz_sub(x, x, (other ? other : p)->x);
    mpz_sub(p->x, p->x, x);
    mpz_mul(slope, slope, p->x);
    mpz_sub(p->y, slope, p->y);
    mpz_mod(p->y, p->y, n);
    mpz_mod(p->x, x, n);
    mpz_clears(slope, below, x, NULL);
}

/* Whether q - 1 times the point is its negative. */
static bool has_order(const point *start, const mpz_t q, const mpz_t a, const mpz_t n)
{
    point p;
    mpz_t times;
    mpz_init_set(p.x, start->x);
    mpz_init_set(p.y, start->y);
    mpz_init(times);
    mpz_sub_ui(times, q, 1);
    for (size_t bit = mpz_sizeinbase(times, 2) - 1; bit--;) {
        add_point(&p, NULL, a, n);
        if (mpz_tstbit(times, bit))
            add_point(&p, start, a, n);
    }
    mpz_neg(p.y, p.y);
    bool holds = mpz_congruent_p(p.x, start->x, n) && mpz_congruent_p(p.y, start->y, n);
    mpz_clears(p.x, p.y, times, NULL);
    return holds;
}

/* Whether 6 * (4 * a^3 + 27 * b^2) has an inverse, for the b with which the curve has the point. */
static bool is_elliptic(const point *p, const mpz_t a, const mpz_t n)
{
    mpz_t b, other;
    mpz_inits(b, other, NULL);
    mpz_mul(other, p->x, p->x);
    mpz_add(other, other, a);
    mpz_mul(b, p->y, p->y);
    mpz_submul(b, other, p->x);
    mpz_mul(b, b, b);
    mpz_mul_ui(b, b, 27);
    mpz_pow_ui(other, a, 3);
    mpz_addmul_ui(b, other, 4);
    mpz_mul_ui(b, b, 6);
    bool is_unit = mpz_invert(b, b, n);
    mpz_clears(b, other, NULL);
    return is_unit;
}

/* Returns it as a term too. */
static int read_natural(mpz_t out, checker *c)
{
    mpq_t value;
    mpq_init(value);
    read_rational(value, next_word(c));
    int term = make_rational(value);
    if (node_of(term)->type != INTEGER || mpq_sgn(value) < 0)
        reject("expected a natural number");
    mpz_set(out, mpq_numref(value));
    mpq_clear(value);
    return term;
}

void note_prime(checker *c)
{
    point p;
    mpz_t n, a, q, least;
    mpz_inits(n, a, q, least, p.x, p.y, NULL);
    int claimed = read_natural(n, c), order = read_natural(q, c);
    read_natural(a, c);
    read_natural(p.x, c);
    read_natural(p.y, c);
    mpz_root(least, n, 4);
    mpz_add_ui(least, least, 2);
    mpz_mul(least, least, least);
    if (mpz_cmp_ui(n, 2) < 0 || !is_prime(c, order) || mpz_cmp(q, least) < 0)
        reject("the order is not known to be a prime, or is too small");
    if (!is_elliptic(&p, a, n) || !has_order(&p, q, a, n))
        reject("the point does not have that order on an elliptic curve");
    put(&c->primes, claimed, 1);
    mpz_clears(n, a, q, least, p.x, p.y, NULL);
}
