/* Virtual substitution, after Weispfenning, "Quantifier Elimination for Real Algebra: the Quadratic
 * Case and Beyond". The conditions on a variable are refuted at each of their test points. */
#include "rules.h"

/* (a + b * sqrt(d)) / c, where c is not 0 and d is not negative. */
typedef struct test_point {
    int a, b, c, d;
} test_point;

typedef struct conjunction {
    checker *checker;
    int variable;
    list numbers, signs;
} conjunction;

static int mirrored(int signs)
{
    return (signs & ZERO) | (signs & NEGATIVE ? POSITIVE : 0) | (signs & POSITIVE ? NEGATIVE : 0);
}

/* The signs of a + b * sqrt(d), by those of a, of b and of a^2 - b^2 * d. */
static int signs_of_radical(int a, int b, int norm)
{
    int signs = (norm & POSITIVE ? a & ~ZERO : 0) | (norm & NEGATIVE ? b & ~ZERO : 0);
    if (norm & ZERO)
        signs |= (a & b & ~ZERO) | (a & ZERO || (a & mirrored(b)) ? ZERO : 0);
    return signs;
}

/* Horner's rule gives the value times a power of c, in the form a + b * sqrt(d). */
static int signs_at(const checker *c, const list *coefficients, test_point t)
{
    int zero = make_integer(0), a = zero, b = zero, scale = make_integer(1);
    for (int i = coefficients->count; i--;) {
        int rational = make_sum(make_product(a, t.a), 1, make_product(b, make_product(t.b, t.d)));
        b = make_sum(make_product(a, t.b), 1, make_product(b, t.a));
        a = make_sum(rational, 1, make_product(coefficients->at[i], scale));
        scale = i ? make_product(scale, t.c) : scale;
    }
    int signs = possible_signs(c, a);
    if (b != zero)
        signs =
            signs_of_radical(signs, possible_signs(c, b),
                             possible_signs(c, make_sum(make_product(a, a), -1,
                                                        make_product(make_product(b, b), t.d))));
    int divisor = coefficients->count % 2 ? POSITIVE : possible_signs(c, t.c);
    return (divisor & POSITIVE ? signs : 0) | (divisor & NEGATIVE ? mirrored(signs) : 0);
}

/* The first derivative that is not 0 decides. The coefficients are used up. */
static int signs_just_above(const checker *c, list *coefficients, test_point t)
{
    int signs = ZERO;
    for (; signs & ZERO && coefficients->count; coefficients->count--) {
        signs = (signs & ~ZERO) | signs_at(c, coefficients, t);
        for (int i = 1; i < coefficients->count; i++)
            coefficients->at[i - 1] = make_sum(make_integer(0), i, coefficients->at[i]);
    }
    return signs;
}

/* The highest coefficient that is not 0 decides. */
static int signs_far_below(const checker *c, const list *coefficients)
{
    int signs = ZERO;
    for (int i = coefficients->count; signs & ZERO && i--;) {
        int own = possible_signs(c, coefficients->at[i]);
        signs = (signs & ~ZERO) | (i % 2 ? mirrored(own) : own);
    }
    return signs;
}

/* Without a point, towards minus infinity. */
static void refute_at(const conjunction *all, const test_point *t, bool is_just_above)
{
    const checker *c = all->checker;
    for (int i = 0; i < all->numbers.count; i++) {
        list k = coefficients_in(all->numbers.at[i], all->variable);
        int signs = !t              ? signs_far_below(c, &k)
                    : is_just_above ? signs_just_above(c, &k, *t)
                                    : signs_at(c, &k, *t);
        free(k.at);
        if (!(signs & all->signs.at[i]))
            return;
    }
    reject("the conditions may hold at a test point");
}

static void refute_at_roots(const conjunction *all, int which)
{
    const checker *c = all->checker;
    list own = coefficients_in(all->numbers.at[which], all->variable);
    if (own.count > 3)
        reject("the degree of a condition is above 2");
    int zero = make_integer(0), k[] = {zero, zero, zero};
    for (int i = 0; i < own.count; i++)
        k[i] = own.at[i];
    free(own.at);
    bool is_strict = !(all->signs.at[which] & ZERO);
    if (possible_signs(c, k[2]) & ZERO && possible_signs(c, k[1]) & ~ZERO)
        refute_at(all, &(test_point){make_sum(zero, -1, k[0]), zero, k[1], zero}, is_strict);
    if (!(possible_signs(c, k[2]) & ~ZERO))
        return;
    int d = make_sum(make_product(k[1], k[1]), -4, make_product(k[0], k[2]));
    for (int sign = -1; sign <= 1 && possible_signs(c, d) & ~NEGATIVE; sign += 2)
        refute_at(
            all,
            &(test_point){make_sum(zero, -1, k[1]), make_integer(sign), make_sum(zero, 2, k[2]), d},
            is_strict);
}

static bool may_vanish_on_line(const conjunction *all, int number)
{
    list k = coefficients_in(number, all->variable);
    bool may = true;
    for (int i = 0; i < k.count; i++)
        may = may && possible_signs(all->checker, k.at[i]) & ZERO;
    free(k.at);
    return may;
}

void check_test_points(checker *c)
{
    conjunction all = {.checker = c, .variable = read_leaf(c, next_word(c))};
    bool by_equation = read_choice(c, (const char *const[]){"all", "equation", NULL});
    for (const char *word = NULL; (word = next_word(c));) {
        sign_condition next = read_condition(c, word);
        add(&all.numbers, next.number);
        add(&all.signs, next.signs);
    }
    if (!by_equation)
        refute_at(&all, NULL, false);
    else if (get(&all.signs, 0) != ZERO || may_vanish_on_line(&all, get(&all.numbers, 0)))
        reject("the first condition is no equation with only finitely many roots");
    for (int i = 0; i < (by_equation ? 1 : all.numbers.count); i++)
        refute_at_roots(&all, i);
    free(all.numbers.at);
    free(all.signs.at);
}
