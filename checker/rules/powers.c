/* The laws of powers. The witness gives the terms of an instance, and the clause has to contain the
 * literals of one of the laws for them. */
#include "rules.h"

enum { MOST_FACTORS = 64 };

typedef struct power {
    int base, exponent, value;
} power;

static bool contains(const checker *c, const int *literals, size_t count)
{
    bool holds = true;
    for (size_t i = 0; i < count; i++)
        holds = holds && is_denied(c, literals[i]);
    return holds;
}

#define LAW(...) contains(c, (int[]){__VA_ARGS__}, sizeof((int[]){__VA_ARGS__}) / sizeof(int))

static int below(int a, long bound)
{
    return make_at_least(a, make_integer(bound)) ^ 1;
}

static int above(int a, int b)
{
    return make_at_least(b, a) ^ 1;
}

static int is(int a, long value)
{
    return make_equal(a, make_integer(value));
}

static int read_integer(checker *c, const char *word)
{
    int term = read_term(c, word);
    if (node_of(term)->type != INTEGER)
        reject("term %s is no integer", word);
    return term;
}

static power read_power(checker *c)
{
    int base = read_integer(c, next_word(c)), exponent = read_integer(c, next_word(c));
    return (power){base, exponent, make_exponential(base, exponent)};
}

static long read_degree(const char *word)
{
    mpq_t value;
    mpq_init(value);
    read_rational(value, word);
    if (mpz_cmp_ui(mpq_denref(value), 1) || mpz_cmpabs_ui(mpq_numref(value), MOST_FACTORS) > 0)
        reject("expected an integer from -%d to %d", MOST_FACTORS, MOST_FACTORS);
    long degree = mpz_get_si(mpq_numref(value));
    mpq_clear(value);
    return degree;
}

static long read_natural_degree(const char *word)
{
    read_count(word);
    return read_degree(word);
}

static bool is_law_of_tower(const checker *c, power x)
{
    const int *inner = node_of(x.base)->arguments.at;
    return symbol_of(x.base)->role == EXPONENTIAL &&
           LAW(below(x.exponent, 0), below(inner[1], 0),
               make_equal(x.value, make_exponential(inner[0], make_product(inner[1], x.exponent))));
}

static bool is_law_of_one(checker *c, power x)
{
    int b = x.base, n = x.exponent, t = x.value;
    if (LAW(is(n, 0) ^ 1, is(t, 1)) || LAW(is(n, 1) ^ 1, make_equal(t, b)) ||
        LAW(is(b, 1) ^ 1, is(t, 1)) || LAW(is(b, 0) ^ 1, is(n, 0), is(t, 0)) ||
        LAW(below(b, 2), below(n, 0) ^ 1, is(t, 0)) || LAW(below(b, 2), above(t, n)) ||
        LAW(below(b, 2), below(n, 1), make_at_least(t, b)) || LAW(below(b, 0), below(t, 0) ^ 1) ||
        LAW(is(b, 0), below(n, 1), is(make_division(MOD, t, b), 0)))
        return true;
    int mirrored = make_exponential(make_sum(make_integer(0), -1, b), n);
    return LAW(make_is_even(n) ^ 1, make_equal(t, mirrored)) ||
           LAW(make_is_even(n), is(make_sum(t, 1, mirrored), 0)) || is_law_of_tower(c, x);
}

static bool is_law_of_order(checker *c, power x)
{
    power y = read_power(c);
    if (LAW(below(x.base, 2), above(x.base, y.base), below(x.exponent, 0),
            make_at_least(x.exponent, y.exponent)) &&
        (LAW(make_at_least(y.value, make_product(x.base, x.value))) ||
         LAW(make_at_least(y.value, make_sum(x.value, 1, x.value)))))
        return true;
    return LAW(below(x.base, 2), above(x.exponent, y.exponent)) &&
           (LAW(below(x.exponent, 0), above(x.base, y.base), make_at_least(y.value, x.value)) ||
            LAW(below(x.exponent, 1), make_at_least(x.base, y.base), above(y.value, x.value)));
}

static bool is_law_of_step(checker *c, power x)
{
    power y = read_power(c);
    long step = read_natural_degree(next_word(c));
    return LAW(make_equal(x.base, y.base) ^ 1, below(x.exponent, 0),
               is(make_sum(y.exponent, -1, x.exponent), step) ^ 1,
               make_equal(y.value, make_product(make_natural_power(x.base, step), x.value)));
}

static bool is_law_of_value(checker *c, power x)
{
    long degree = read_natural_degree(next_word(c));
    return LAW(is(x.exponent, degree) ^ 1, make_equal(x.value, make_natural_power(x.base, degree)));
}

static bool is_law_of_sum(checker *c, power x)
{
    int sides[] = {make_integer(1), x.value}, rest = x.exponent;
    bool holds = LAW(below(x.exponent, 0));
    for (const char *word = NULL; (word = next_word(c));) {
        long degree = read_degree(word);
        int part = read_integer(c, next_word(c));
        sides[degree < 0] = make_product(
            sides[degree < 0], make_natural_power(make_exponential(x.base, part), labs(degree)));
        rest = make_sum(rest, -degree, part);
        holds = holds && LAW(below(part, 0));
    }
    return holds && rest == make_integer(0) && LAW(make_equal(sides[0], sides[1]));
}

static bool is_law_of_product(checker *c, power x)
{
    int base = make_integer(1), value = base;
    for (const char *word = NULL; (word = next_word(c));) {
        long degree = read_count(word);
        int factor = read_integer(c, next_word(c));
        if (degree > MAX_POWER)
            reject("an exponent is too large");
        base = make_product(base, make_natural_power(factor, degree));
        value =
            make_product(value, make_natural_power(make_exponential(factor, x.exponent), degree));
    }
    return base == x.base && LAW(below(x.exponent, 0), make_equal(x.value, value));
}

/* The lines through the point (B, k), by Bernoulli's inequality and by convexity. */
static bool is_law_of_lines(checker *c, power x)
{
    enum { MOST_BITS = 1 << 24 };
    mpq_t value;
    mpq_init(value);
    int base = read_integer(c, next_word(c));
    long k = read_count(next_word(c));
    if (!is_constant(value, base) || mpq_cmp_ui(value, 2, 1) < 0 ||
        mpz_sizeinbase(mpq_numref(value), 2) * (size_t)k > MOST_BITS)
        reject("expected a constant from 2 on, and an exponent that is not too large");
    mpz_pow_ui(mpq_numref(value), mpq_numref(value), (unsigned long)(k ? k - 1 : 0));
    int before = make_rational(value), at = k ? make_product(before, base) : before;
    mpq_clear(value);
    int along_exponent = make_product(make_product(at, make_sum(base, -1, make_integer(1))),
                                      make_sum(x.exponent, -k, make_integer(1))),
        along_base = make_product(before, make_sum(x.base, -1, base));
    return LAW(below(x.base, 1), above(x.base, base), above(x.exponent, make_integer(k)),
               make_at_least(at, x.value)) ||
           LAW(above(base, x.base), make_at_least(x.value, make_sum(at, 1, along_exponent))) ||
           LAW(below(x.base, 1), below(x.exponent, k),
               make_at_least(x.value, make_sum(at, k, along_base)));
}

void check_power(checker *c)
{
    static const char *const names[] = {"one", "order",   "step",  "value",
                                        "sum", "product", "lines", NULL};
    static bool (*const laws[])(checker *, power) = {
        is_law_of_one, is_law_of_order,   is_law_of_step, is_law_of_value,
        is_law_of_sum, is_law_of_product, is_law_of_lines};
    int which = read_choice(c, names);
    if (!laws[which](c, read_power(c)))
        reject("this is no such law of powers");
}
