/* The built-in operators. */
#include "script.h"

static const typed failure = {ABSENT, BOOLEAN};

bool fits(typed value, int sort)
{
    return value.sort == sort || (value.sort == INTEGER && sort == REAL);
}

bool is_core_operator(const char *name)
{
    return is_listed(name, "true false not and or => xor = distinct ite + - * < <= > >=");
}

bool is_operator(const char *name)
{
    return is_core_operator(name) ||
           is_listed(name, "/ div mod rem ^ ** abs to_real to_int is_int implies iff if");
}

/* The sort that all values fit, from `first` on; or ABSENT. */
static int common_sort(const typed *values, int first, int count)
{
    int common = first < count ? values[first].sort : BOOLEAN;
    for (int i = first; i < count; i++)
        common = common == INTEGER && values[i].sort == REAL ? REAL : common;
    for (int i = first; i < count; i++)
        if (!fits(values[i], common))
            return ABSENT;
    return common;
}

static int compare(const char *name, int a, int b)
{
    if (!strcmp(name, "="))
        return make_equal(a, b);
    bool is_strict = !name[1], is_reversed = (name[0] == '<') != is_strict;
    return make_comparison(NOT_NEGATIVE, is_reversed ? make_sum(b, -1, a) : make_sum(a, -1, b)) ^
           is_strict;
}

static int apply_relation(const char *name, const list *terms)
{
    if (!strcmp(name, "distinct"))
        return make_distinct(terms);
    list parts = {0};
    for (int i = 1; i < terms->count; i++)
        add(&parts, compare(name, terms->at[i - 1], terms->at[i]));
    int result = make_and(parts.at, parts.count);
    free(parts.at);
    return result;
}

static int apply_connective(const char *name, list *terms)
{
    int result = terms->at[0];
    if (!strcmp(name, "not"))
        return terms->count == 1 ? result ^ 1 : ABSENT;
    if (!strcmp(name, "and"))
        return make_and(terms->at, terms->count);
    for (int i = 1; !strcmp(name, "xor") && i < terms->count; i++)
        result = make_equal(result, terms->at[i]) ^ 1;
    for (int i = 0; !strcmp(name, "=>") && i + 1 < terms->count; i++)
        terms->at[i] ^= 1;
    if (!strcmp(name, "or") || !strcmp(name, "=>"))
        return make_or(terms->at, terms->count);
    return strcmp(name, "xor") ? ABSENT : result;
}

static int apply_sum(bool subtracts, const list *terms)
{
    polynomial sum = {0};
    mpq_t sign;
    mpq_init(sign);
    for (int i = 0; i < terms->count; i++) {
        mpq_set_si(sign, subtracts && (i || terms->count == 1) ? -1 : 1, 1);
        add_multiple(&sum, sign, 0, &node_of(terms->at[i])->value);
    }
    mpq_clear(sign);
    return make_number(&sum);
}

static int apply_power(int base, int exponent)
{
    mpq_t value;
    mpq_init(value);
    bool is_natural = is_constant(value, exponent) && node_of(exponent)->type == INTEGER &&
                      mpq_sgn(value) >= 0 && mpq_cmp_ui(value, MAX_POWER, 1) <= 0;
    int product = is_natural ? make_natural_power(base, mpz_get_si(mpq_numref(value))) : ABSENT;
    mpq_clear(value);
    return product;
}

static typed apply_arithmetic(const char *name, const list *terms, int common)
{
    int a = terms->at[0];
    if (!strcmp(name, "+") || !strcmp(name, "-"))
        return (typed){apply_sum(*name == '-', terms), common};
    bool is_product = !strcmp(name, "*"), is_quotient = !strcmp(name, "/"),
         is_div = !strcmp(name, "div");
    if (is_product ||
        (terms->count > 1 &&
         (is_quotient ||
          (common == INTEGER && (is_div || (terms->count == 2 && !strcmp(name, "mod"))))))) {
        for (int i = 1; i < terms->count; i++)
            a = is_product
                    ? make_product(a, terms->at[i])
                    : make_division(is_quotient ? QUOTIENT : (is_div ? DIV : MOD), a, terms->at[i]);
        return (typed){a, is_quotient ? REAL : common};
    }
    int b = get(terms, 1);
    if (terms->count == 2 && is_listed(name, "^ **")) {
        int power = apply_power(a, b);
        if (power == ABSENT && reads_theories && common == INTEGER)
            return apply_exponential(*name == '^', a, b);
        return power == ABSENT ? foreign : (typed){power, common};
    }
    if (terms->count == 2 && common == INTEGER && !strcmp(name, "rem")) {
        int rest = make_division(MOD, a, b);
        return (typed){
            make_ite(make_comparison(NOT_NEGATIVE, b), rest, make_sum(make_integer(0), -1, rest)),
            INTEGER};
    }
    if (terms->count > 1)
        return failure;
    if (!strcmp(name, "abs"))
        return (typed){make_ite(make_comparison(NOT_NEGATIVE, a), a, apply_sum(true, terms)),
                       common};
    if (!strcmp(name, "is_int"))
        return (typed){make_equal(a, make_floor(a)), BOOLEAN};
    if (!strcmp(name, "to_int"))
        return (typed){make_floor(a), INTEGER};
    return strcmp(name, "to_real") ? failure : (typed){a, REAL};
}

static typed apply_to_terms(const char *name, const typed *values, list *terms)
{
    bool is_ite = !strcmp(name, "ite");
    int common = common_sort(values, is_ite, terms->count);
    bool is_numeric = common == INTEGER || common == REAL;
    if (!terms->at || common == ABSENT ||
        (is_ite && (terms->count != 3 || !fits(values[0], BOOLEAN))))
        return failure;
    if (is_ite)
        return (typed){make_ite(terms->at[0], terms->at[1], terms->at[2]), common};
    if (!strcmp(name, "distinct") ||
        (terms->count > 1 && is_listed(name, is_numeric ? "= < <= > >=" : "=")))
        return (typed){apply_relation(name, terms), BOOLEAN};
    if (common == BOOLEAN)
        return (typed){apply_connective(name, terms), BOOLEAN};
    return is_numeric ? apply_arithmetic(name, terms, common) : failure;
}

/* Z3 has other names for three operators, and takes a formula for 1 or 0 in arithmetic. */
static const char *standardise(const char *name, typed *values, int count)
{
    bool is_arithmetic = is_listed(name, "+ - * < <= > >=");
    for (int i = 0; is_arithmetic && i < count; i++)
        if (values[i].sort == BOOLEAN)
            values[i] =
                (typed){make_ite(values[i].term, make_integer(1), make_integer(0)), INTEGER};
    if (!strcmp(name, "iff") && common_sort(values, 0, count) == BOOLEAN)
        return "=";
    if (!strcmp(name, "implies"))
        return "=>";
    return strcmp(name, "if") ? name : "ite";
}

typed apply_operator(const char *name, typed *values, int count)
{
    if (!count)
        return (typed){!strcmp(name, "true") ? TRUE : (strcmp(name, "false") ? ABSENT : FALSE),
                       BOOLEAN};
    name = standardise(name, values, count);
    list terms = {0};
    for (int i = 0; i < count; i++)
        add(&terms, values[i].term);
    typed result = apply_to_terms(name, values, &terms);
    free(terms.at);
    return result;
}
