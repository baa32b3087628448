#include "verify/indices.h"

#include "term/walk.h"

enum { MAX_ROWS = 8 };

/* A monomial divided by one of its factors, or NONE. */
static term without_factor(term_store *s, term monomial, term factor)
{
    linear factors = {0};
    term_collect_factors(&factors, s, monomial);
    term rest = term_int(s, 1);
    bool has_factor = false;
    VEC_EACH (each, &factors.entries) {
        has_factor = has_factor || each->var == factor;
        rest = term_mul(s, rest,
                        term_power(s, each->var, (uint32_t)each->coef.num - (each->var == factor)));
    }
    linear_clear(&factors);
    return has_factor ? rest : NONE;
}

/* The summands that are multiples of `coef * factor`, divided by that. */
static term quotient(term_store *s, term index, const rat *coef, term factor)
{
    term_sum sum = term_as_sum(s, &index);
    term result = term_int(s, 0);
    rat share = {0};
    for (uint32_t i = 0; i < sum.size; i++) {
        term rest = factor == NONE ? sum.monomials[i] : without_factor(s, sum.monomials[i], factor);
        rat_div(&share, &sum.coefs[i], coef);
        if (rest != NONE && rat_is_int(&share))
            result = term_add_scaled(s, result, &share, rest);
    }
    if (factor == NONE) {
        rat_euclid_div(&share, coef, RAT(2));
        rat_add(&share, &share, &sum.coefs[sum.size]);
        rat_euclid_div(&share, &share, coef);
        result = term_affine(s, RAT(1), result, &share);
    }
    rat_clear(&share);
    return result;
}

static bool looks_negative(const term_store *s, term t)
{
    term_sum sum = term_as_sum(s, &t);
    bool does = rat_sign(&sum.coefs[sum.size]) < 0;
    for (uint32_t i = 0; i < sum.size; i++)
        does = does && rat_sign(&sum.coefs[i]) < 0;
    return does;
}

term index_split(term *column, term_store *s, term index, term width)
{
    term_sum sum = term_as_sum(s, &width);
    term row = quotient(s, index, sum.coefs, sum.size ? sum.monomials[0] : NONE);
    *column = term_sub(s, index, term_mul(s, row, width));
    if (!looks_negative(s, *column))
        return row;
    *column = term_add(s, *column, width);
    return term_sub(s, row, term_int(s, 1));
}

/* NONE unless the term is linear in the variable. */
static term slope_of(term_store *s, term t, term var)
{
    term zero = term_int(s, 0), one = term_int(s, 1), rest = term_substitute(s, t, &var, &zero, 1),
         slope = term_sub(s, term_substitute(s, t, &var, &one, 1), rest);
    return term_add(s, rest, term_mul(s, slope, var)) == t ? slope : NONE;
}

term index_width(term_store *s, term pattern, const term vars[2])
{
    term slopes[] = {slope_of(s, pattern, vars[0]), slope_of(s, pattern, vars[1])};
    if (slopes[0] == NONE || slopes[1] == NONE)
        return NONE;
    const rat *first = term_constant(s, slopes[0]), *second = term_constant(s, slopes[1]);
    if (first && second ? rat_is_zero(first) || rat_is_zero(second) || !rat_cmp_abs(first, second)
                        : !first && !second)
        return NONE;
    term width = slopes[first && (!second || rat_cmp_abs(second, first) > 0)];
    return rat_sign(term_as_sum(s, &width).coefs) < 0 ? term_neg(s, width) : width;
}

/* For a pattern with at most one of the variables, whose slope is a constant. */
static bool match_linear(term values[2], term_store *s, term pattern, const term vars[2],
                         term ground)
{
    bool has[] = {occurs_in(s, vars[0], pattern), occurs_in(s, vars[1], pattern)};
    if (has[0] == has[1])
        return !has[0];
    term var = vars[has[1]], slope = slope_of(s, pattern, var);
    if (slope == NONE || !term_constant(s, slope))
        return false;
    term rest = term_sub(s, pattern, term_mul(s, slope, var));
    values[has[1]] = term_div(s, term_sub(s, ground, rest), slope);
    return true;
}

bool index_match(term values[2], term_store *s, term pattern, const term vars[2], term ground)
{
    values[0] = pattern == vars[0] ? ground : vars[0];
    values[1] = vars[1];
    if (pattern == vars[0])
        return true;
    term width = index_width(s, pattern, vars), columns[2];
    if (width == NONE)
        return (occurs_in(s, vars[0], pattern) || occurs_in(s, vars[1], pattern)) &&
               match_linear(values, s, pattern, vars, ground);
    term rows[] = {index_split(&columns[0], s, pattern, width),
                   index_split(&columns[1], s, ground, width)};
    return match_linear(values, s, rows[0], vars, rows[1]) &&
           match_linear(values, s, columns[0], vars, columns[1]);
}

/* The factors that the most products in the indices have. */
static term_vec find_widths(const term_store *s, const term_vec *indices)
{
    term_vec products = {0}, widths = {0};
    VEC_EACH (index, indices) {
        term_sum sum = term_as_sum(s, index);
        for (uint32_t i = 0; i < sum.size; i++)
            if (term_is(s, sum.monomials[i], KIND_PRODUCT))
                index_vec_include(&products, sum.monomials[i]);
    }
    map uses = {0};
    uint32_t most = 0;
    VEC_EACH (product, &products) {
        const term_node *node = term_at(s, *product);
        for (uint32_t i = 0; i < node->arity; i++) {
            uint32_t known = map_get(&uses, node->args[i]), count = known == NONE ? 1 : known + 1;
            map_put(&uses, node->args[i], count);
            widths.size = count > most ? 0 : widths.size;
            most = MAX(most, count);
            if (count == most)
                vec_push(&widths, node->args[i]);
        }
    }
    map_clear(&uses);
    vec_clear(&products);
    return widths;
}

/* How the product of a distance between rows and a width compares with that width. */
static void compare_rows(term_vec *out, term_store *s, term distance, term width)
{
    if (term_constant(s, distance))
        return;
    term product = term_mul(s, distance, width), is_negative = term_not(term_ge_zero(s, width));
    vec_push(out, term_or2(s, term_not(term_eq_zero(s, distance)), term_eq_zero(s, product)));
    for (int sign = -1; sign <= 1; sign += 2)
        vec_push(out,
                 term_or(s,
                         (term[]){is_negative, term_ge_zero(s, term_scale(s, RAT(-sign), distance)),
                                  term_ge(s, term_scale(s, RAT(sign), product), width)},
                         3));
}

void index_add_row_lemmas(term_vec *out, term_store *s, const term_vec *indices)
{
    term_vec widths = find_widths(s, indices), rows = {0};
    VEC_EACH (width, &widths) {
        rows.size = 0;
        VEC_EACH (index, indices)
            if (rows.size < MAX_ROWS)
                index_vec_include(&rows, index_split(&(term){0}, s, *index, *width));
        for (uint32_t i = 0; i < rows.size; i++)
            for (uint32_t j = 0; j < i; j++)
                compare_rows(out, s, term_sub(s, rows.data[i], rows.data[j]), *width);
    }
    vec_clear(&widths);
    vec_clear(&rows);
}
