/* Constructors of polynomials and their comparisons. */
#include "term/build.h"

/* A product of a greater degree, or with longer coefficients, keeps its factors as they are. */
enum { MAX_MERGED_DEGREE = 1 << 12, MAX_COEFFICIENT_WORDS = 1 << 13, SHORT_SUM = 16 };

term term_number(term_store *s, const rat *value)
{
    return term_intern(s, KIND_SUM, rat_is_int(value) ? SORT_INT : SORT_REAL, NONE, NULL, 0, value);
}

void term_collect(linear *sum, const term_store *s, const rat *factor, term t)
{
    term_sum parts = term_as_sum(s, &t);
    for (uint32_t i = 0; i < parts.size; i++) {
        linear_push(sum, factor, parts.monomials[i]);
        rat *coef = &vec_last(&sum->entries).coef;
        rat_mul(coef, coef, &parts.coefs[i]);
    }
    rat_addmul(&sum->constant, factor, &parts.coefs[parts.size]);
}

/* Interns the entries of `p` as a sum or a product, and frees it. */
static term intern_entries(term_store *s, term_kind kind, linear *p)
{
    linear_normalise(p);
    uint32_t size = p->entries.size;
    term result = size ? p->entries.data[0].var : NONE;
    if (size != 1 || !rat_is_one(&p->entries.data[0].coef) || !rat_is_zero(&p->constant)) {
        term short_args[SHORT_SUM];
        rat short_numbers[SHORT_SUM + 1];
        term *args = size > SHORT_SUM ? NEW(term, size) : short_args;
        rat *numbers = size > SHORT_SUM ? NEW(rat, size + 1) : short_numbers;
        bool is_int = rat_is_int(&p->constant);
        for (uint32_t i = 0; i < size; i++) {
            args[i] = p->entries.data[i].var;
            numbers[i] = p->entries.data[i].coef;
            is_int = is_int && term_is_int(s, args[i]) && rat_is_int(&numbers[i]);
        }
        numbers[size] = p->constant;
        result = term_intern(s, kind, is_int ? SORT_INT : SORT_REAL, NONE, args, size, numbers);
        if (size > SHORT_SUM) {
            memory_free(args);
            memory_free(numbers);
        }
    }
    linear_clear(p);
    return result;
}

term term_from_linear(term_store *s, linear *sum)
{
    s->work += 10 * (uint64_t)sum->entries.size;
    return intern_entries(s, KIND_SUM, sum);
}

term term_add_scaled(term_store *s, term a, const rat *factor, term b)
{
    linear sum = {0};
    term_collect(&sum, s, RAT(1), a);
    term_collect(&sum, s, factor, b);
    return term_from_linear(s, &sum);
}

term term_affine(term_store *s, const rat *factor, term t, const rat *constant)
{
    linear sum = {.constant = rat_copy(constant)};
    term_collect(&sum, s, factor, t);
    return term_from_linear(s, &sum);
}

term term_from_factors(term_store *s, linear *factors)
{
    if (factors->entries.size)
        return intern_entries(s, KIND_PRODUCT, factors);
    linear_clear(factors);
    return term_int(s, 1);
}

void term_collect_factors(linear *factors, const term_store *s, term t)
{
    const term_node *node = term_at(s, t);
    if (node->kind != KIND_PRODUCT || node->degree > MAX_MERGED_DEGREE) {
        linear_push(factors, RAT(1), t);
        return;
    }
    for (uint32_t i = 0; i < node->arity; i++)
        linear_push(factors, &node->numbers[i], node->args[i]);
}

term term_mul_monomials(term_store *s, term a, term b)
{
    linear factors = {0};
    term_collect_factors(&factors, s, a);
    term_collect_factors(&factors, s, b);
    return term_from_factors(s, &factors);
}

static uint64_t longest_coefficient(term_sum p)
{
    uint64_t words = 0;
    for (uint32_t i = 0; i <= p.size; i++)
        words = MAX(words, rat_words(&p.coefs[i]));
    return words;
}

static uint64_t summands(term_sum p)
{
    return (uint64_t)p.size + !rat_is_zero(&p.coefs[p.size]);
}

static term multiply_out(term_store *s, term_sum p, term b)
{
    term_sum q = term_as_sum(s, &b);
    linear sum = {0};
    rat coef = {0};
    term_collect(&sum, s, &p.coefs[p.size], b);
    for (uint32_t i = 0; i < p.size; i++) {
        for (uint32_t j = 0; j <= q.size; j++) {
            rat_mul(&coef, &p.coefs[i], &q.coefs[j]);
            linear_push(&sum, &coef,
                        j < q.size ? term_mul_monomials(s, p.monomials[i], q.monomials[j])
                                   : p.monomials[i]);
        }
    }
    rat_clear(&coef);
    return term_from_linear(s, &sum);
}

term term_mul(term_store *s, term a, term b)
{
    term_sum p = term_as_sum(s, &a), q = term_as_sum(s, &b);
    if (!summands(p) || !summands(q))
        return term_int(s, 0);
    uint64_t p_words = longest_coefficient(p), q_words = longest_coefficient(q);
    if (p_words && q_words && p_words + q_words > MAX_COEFFICIENT_WORDS)
        return term_mul_monomials(s, a, b);
    if (!p.size || !q.size)
        return p.size ? term_scale(s, q.coefs, a) : term_scale(s, p.coefs, b);
    if (summands(p) * summands(q) > s->expand_limit)
        return term_mul_monomials(s, a, b);
    return multiply_out(s, p, b);
}

term term_power(term_store *s, term base, uint32_t exponent)
{
    term result = NONE;
    for (; exponent; exponent >>= 1) {
        if (exponent & 1)
            result = result == NONE ? base : term_mul(s, result, base);
        if (exponent > 1)
            base = term_mul(s, base, base);
    }
    return result == NONE ? term_int(s, 1) : result;
}

/* `sum` compared with 0; it is freed. */
static term comparison(term_store *s, term_kind kind, linear *sum)
{
    linear_normalise(sum);
    if (!sum->entries.size) {
        int sign = rat_sign(&sum->constant);
        linear_clear(sum);
        return term_bool(kind == KIND_GE ? sign >= 0 : sign == 0);
    }
    rat content = {0};
    linear_content(&content, sum);
    if (kind == KIND_ZERO && rat_sign(&sum->entries.data[0].coef) < 0)
        rat_neg(&content, &content);
    linear_divide(sum, &content);
    rat_clear(&content);
    bool is_int = true;
    VEC_EACH (entry, &sum->entries)
        is_int = is_int && term_is_int(s, entry->var);
    if (is_int && kind == KIND_ZERO && !rat_is_int(&sum->constant)) {
        linear_clear(sum);
        return TERM_FALSE;
    }
    if (is_int)
        rat_floor(&sum->constant, &sum->constant);
    term p = term_from_linear(s, sum);
    return term_intern(s, kind, SORT_BOOL, NONE, &p, 1, NULL);
}

term term_ge_zero(term_store *s, term p)
{
    return term_bound(s, p, false, RAT(0));
}

term term_eq_zero(term_store *s, term p)
{
    linear sum = {0};
    term_collect(&sum, s, RAT(1), p);
    return comparison(s, KIND_ZERO, &sum);
}

term term_compare(term_store *s, term_kind kind, term a, term b)
{
    linear sum = {0};
    term_collect(&sum, s, RAT(1), a);
    term_collect(&sum, s, RAT(-1), b);
    return comparison(s, kind, &sum);
}

term term_bound(term_store *s, term t, bool upper, const rat *value)
{
    linear sum = {0};
    rat_mul(&sum.constant, value, RAT(upper ? 1 : -1));
    term_collect(&sum, s, RAT(upper ? -1 : 1), t);
    return comparison(s, KIND_GE, &sum);
}

term term_make_positive(term_store *s, term formula)
{
    const term_node *node = term_at(s, formula);
    bool applies =
        node->kind == KIND_GE && term_is_negated(formula) && term_is_int(s, node->args[0]);
    return applies ? term_bound(s, node->args[0], true, RAT(-1)) : formula;
}
