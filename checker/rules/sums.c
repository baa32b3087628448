/* Sums of products, none of which is negative, that add up to a contradiction. */
#include "rules.h"

/* Whether the assumptions say that a number is positive, or with `or_zero`, not negative. */
static bool is_positive(const checker *c, int number, bool or_zero)
{
    int opposite =
        make_sum(make_integer(or_zero && node_of(number)->type == INTEGER ? -1 : 0), -1, number);
    return is_denied(c, make_comparison(NOT_NEGATIVE, opposite)) ||
           (or_zero && is_assumed(c, make_comparison(NOT_NEGATIVE, number)));
}

/* What is known of the sign of a product. */
typedef struct knowledge {
    bool is_zero, may_be_zero, may_be_negative;
} knowledge;

/* Returns the factor that a word stands for. */
static int read_factor(knowledge *k, checker *c, const char *word)
{
    int number = read_number_term(c, word + 1);
    bool holds = *word == 'q' || *word == 'm';
    if (*word == 'p' || *word == 's')
        holds = is_positive(c, number, *word == 'p');
    else if (*word == 'z' || *word == 'n')
        holds = is_assumed(c, make_comparison(IS_ZERO, number) ^ (*word == 'n'));
    if (!holds)
        reject("the clause does not give the factor %s", word);
    k->is_zero = k->is_zero || *word == 'z';
    k->may_be_zero = k->may_be_zero || (*word != 's' && *word != 'n');
    k->may_be_negative = k->may_be_negative || *word == 'm';
    return *word == 'q' || *word == 'n' ? make_product(number, number) : number;
}

void check_arithmetic(checker *c)
{
    polynomial sum = {0};
    bool is_strict = false;
    mpq_t weight;
    mpq_init(weight);
    for (const char *word = next_word(c); word;) {
        read_rational(weight, word);
        knowledge k = {.may_be_zero = !mpq_sgn(weight), .may_be_negative = mpq_sgn(weight) < 0};
        int product = ABSENT;
        while ((word = next_word(c)) && *word >= 'a') {
            int factor = read_factor(&k, c, word);
            product = product == ABSENT ? factor : make_product(product, factor);
        }
        if (k.may_be_negative && !k.is_zero)
            reject("a summand may be negative");
        is_strict = is_strict || !k.may_be_zero;
        add_multiple(&sum, weight, 0,
                     &node_of(product == ABSENT ? make_integer(1) : product)->value);
    }
    if (!is_constant(weight, make_number(&sum)) || mpq_sgn(weight) > (is_strict ? 0 : -1))
        reject("the sum is no contradiction");
    mpq_clear(weight);
}
