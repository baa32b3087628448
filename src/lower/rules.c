#include "lower/rules.h"

#include "lower/words.h"
#include "term/build.h"

typedef term binary(term_store *s, term a, term b);

static term negation(term_store *s, const term *args, uint32_t count)
{
    return term_not(term_or(s, args, count));
}

static term implication(term_store *s, const term *args, uint32_t count)
{
    term_vec parts = {0};
    for (uint32_t i = 0; i < count; i++)
        vec_push(&parts, i + 1 < count ? term_not(args[i]) : args[i]);
    term result = term_or(s, parts.data, count);
    vec_clear(&parts);
    return result;
}

static term choice(term_store *s, const term *args, uint32_t count)
{
    return term_ite(s, args[0], args[1], args[count - 1]);
}

static term exclusive_or(term_store *s, term a, term b)
{
    return term_not(term_equal(s, a, b));
}

static term signed_remainder(term_store *s, term a, term b)
{
    term remainder = term_mod(s, a, b);
    return term_ite(s, term_ge_zero(s, b), remainder, term_neg(s, remainder));
}

static term real_power(term_store *s, term base, term exponent)
{
    term power = term_exponential(s, base, exponent);
    term divisor = term_exponential(s, base, term_neg(s, exponent));
    term is_whole = term_eq_zero(s, base);
    is_whole = term_or2(s, is_whole, term_ge_zero(s, exponent));
    return term_ite(s, is_whole, power, term_quotient(s, term_int(s, 1), divisor));
}

static term integer_power_of(term_store *s, term base, term exponent)
{
    term zero = term_int(s, 0), undefined = term_div(s, term_int(s, 1), zero);
    term power = term_exponential(s, base, exponent), is_zero = term_eq_zero(s, base);
    return term_ite(s, term_and2(s, is_zero, term_gt(s, zero, exponent)), undefined, power);
}

static term divides(term_store *s, term divisor, term a)
{
    return term_eq_zero(s, term_mod(s, a, divisor));
}

static term at_most(term_store *s, term a, term b)
{
    return term_ge(s, b, a);
}

static term less(term_store *s, term a, term b)
{
    return term_gt(s, b, a);
}

/* Each has one of these. */
static const struct rule {
    enum { NO_SUM, SUM, DIFFERENCE } sum;
    term (*all)(term_store *s, const term *args, uint32_t count);
    term (*unary)(term_store *s, term a);
    binary *fold;  /* from the left */
    binary *chain; /* on each neighbouring pair */
} rules[EXPR_OPS] = {
    [EXPR_TRUE] = {.all = term_and},
    [EXPR_FALSE] = {.all = term_or},
    [EXPR_NOT] = {.all = negation},
    [EXPR_AND] = {.all = term_and},
    [EXPR_OR] = {.all = term_or},
    [EXPR_IMPLIES] = {.all = implication},
    [EXPR_XOR] = {.fold = exclusive_or},
    [EXPR_EQUAL] = {.chain = term_equal},
    [EXPR_DISTINCT] = {.all = term_distinct},
    [EXPR_ITE] = {.all = choice},
    [EXPR_ADD] = {.sum = SUM},
    [EXPR_SUBTRACT] = {.sum = DIFFERENCE},
    [EXPR_MULTIPLY] = {.fold = term_mul},
    [EXPR_DIVIDE] = {.fold = term_quotient},
    [EXPR_DIV] = {.fold = term_div},
    [EXPR_MOD] = {.fold = term_mod},
    [EXPR_REM] = {.fold = signed_remainder},
    [EXPR_POWER] = {.fold = real_power},
    [EXPR_INT_POWER] = {.fold = integer_power_of},
    [EXPR_ABS] = {.unary = term_abs},
    [EXPR_AT_MOST] = {.chain = at_most},
    [EXPR_LESS] = {.chain = less},
    [EXPR_AT_LEAST] = {.chain = term_ge},
    [EXPR_GREATER] = {.chain = term_gt},
    [EXPR_TO_REAL] = {.sum = SUM},
    [EXPR_TO_INT] = {.unary = term_floor},
    [EXPR_IS_INT] = {.unary = term_is_integer},
    [EXPR_DIVISIBLE] = {.fold = divides},
};

static term pairwise(term_store *s, const struct rule *rule, term *args, uint32_t count, budget *b)
{
    ASSERT(rule->fold || rule->chain);
    for (uint32_t i = 1; i < count; i++) {
        if (rule->fold)
            args[0] = rule->fold(s, args[0], args[i]);
        else if (rule->chain)
            args[i - 1] = rule->chain(s, args[i - 1], args[i]);
        if (term_store_pay(s, b))
            return NONE;
    }
    return rule->fold ? args[0] : term_and(s, args, count - 1);
}

/* Whether it is a constant other than 0 that fits in a word. */
static bool is_small_factor(const term_store *s, term t)
{
    const rat *value = long_sums_is_promise(t) ? NULL : term_constant(s, t);
    return value && !rat_is_zero(value) && !rat_words(value);
}

/* If the operation multiplies a long sum by a constant, returns that and moves the sum to the
 * front. Else returns NONE. */
static term factor_of_long_sum(lowering *l, expr_op op, term *args, uint32_t count)
{
    if (count != 2 || (op != EXPR_MULTIPLY && op != EXPR_DIVIDE))
        return NONE;
    uint32_t at = op == EXPR_DIVIDE || is_small_factor(l->terms, args[1]);
    if (!is_small_factor(l->terms, args[at]) || !long_sums_is_long(&l->sums, l->terms, args[!at]))
        return NONE;
    term factor = args[at];
    args[0] = args[!at];
    return op == EXPR_DIVIDE ? term_quotient(l->terms, term_int(l->terms, 1), factor) : factor;
}

term lower_operator(lowering *l, const expr_node *node, term *args, budget *b)
{
    expr_op op = node->op;
    uint32_t count = node->arity, exponent = expr_natural_exponent(l->exprs, node);
    const struct rule *rule = &rules[op];
    if (rule->sum)
        return long_sums_add(&l->sums, l->terms, args, count, rule->sum == SUM ? count : count > 1,
                             b);
    term factor = factor_of_long_sum(l, op, args, count);
    if (factor != NONE)
        return long_sums_scale(&l->sums, l->terms, factor, args[0], b);
    if (!long_sums_force_all(&l->sums, l->terms, args, count, b))
        return NONE;
    if (expr_op_is_of_words(op))
        return lower_word(l->terms, l->exprs, node, args, b);
    if (exponent != NONE)
        return term_power(l->terms, args[0], exponent);
    if (rule->all)
        return rule->all(l->terms, args, count);
    return rule->unary ? rule->unary(l->terms, args[0]) : pairwise(l->terms, rule, args, count, b);
}
