#include "nra/virtual.h"

static const constraint end_of_case = {NONE, 0};

static bool is_false(constraint c)
{
    return c.poly == POLY_ONE && !c.signs;
}

static void test_point_clear(test_point *t)
{
    mpoly *parts[] = {&t->a, &t->b, &t->c, &t->d};
    for (uint32_t i = 0; i < LENGTH(parts); i++)
        linear_clear(parts[i]);
    vec_clear(&t->guards);
}

void test_point_vec_clear(test_point_vec *points)
{
    VEC_EACH (t, points)
        test_point_clear(t);
    vec_clear(points);
}

static void add_point(test_point_vec *out, test_point t, constraint c, constraint first,
                      constraint second)
{
    t.is_finite = true;
    t.is_just_above = !(c.signs & ZERO);
    if (first.poly != POLY_ONE)
        vec_push(&t.guards, first);
    if (second.poly != POLY_ONE)
        vec_push(&t.guards, second);
    if (is_false(first) || is_false(second))
        test_point_clear(&t);
    else
        vec_push(out, t);
}

void virtual_test_points(test_point_vec *out, pool *s, constraint c, uint32_t var)
{
    ring *r = &s->ring;
    mpoly_vec coefs = mpoly_coefficients(r, &pool_at(s, c.poly)->p, var);
    vec_fill(&coefs, 3, 0);
    const mpoly *k = coefs.data;
    test_point line = {.c = linear_copy(&k[1])};
    linear_append(&line.a, RAT(-1), &k[0]);
    add_point(out, line, c, pool_constraint_copy(s, &k[2], ZERO),
              pool_constraint_copy(s, &k[1], NEGATIVE | POSITIVE));
    for (int sign = -1; k[2].entries.size && sign <= 1; sign += 2) {
        test_point t = {.b = mpoly_term(RAT(sign), MONOMIAL_ONE)};
        linear_append(&t.a, RAT(-1), &k[1]);
        linear_append(&t.c, RAT(2), &k[2]);
        mpoly_addmul(&t.d, r, RAT(1), &k[1], &k[1]);
        mpoly_addmul(&t.d, r, RAT(-4), &k[0], &k[2]);
        add_point(out, t, c, pool_constraint_copy(s, &k[2], NEGATIVE | POSITIVE),
                  pool_constraint_copy(s, &t.d, ZERO | POSITIVE));
    }
    mpoly_vec_clear(&coefs);
}

bool virtual_is_decisive(pool *s, constraint c, uint32_t var)
{
    if (c.signs != ZERO || !pool_holds_variable(s, c.poly, var) ||
        pool_degree_in(s, c.poly, var) > 2)
        return false;
    mpoly_vec coefs = mpoly_coefficients(&s->ring, &pool_at(s, c.poly)->p, var);
    bool decisive = false;
    VEC_EACH (coef, &coefs)
        decisive = decisive || (coef->entries.size && mpoly_is_constant(coef));
    mpoly_vec_clear(&coefs);
    return decisive;
}

/* Adds the conjunction of some constraints as a case, unless one is false. */
static void add_case(cases *out, const constraint *parts, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        if (is_false(parts[i]))
            return;
    for (uint32_t i = 0; i < count; i++)
        if (parts[i].poly != POLY_ONE)
            vec_push(out, parts[i]);
    vec_push(out, end_of_case);
}

/* Adds the cases of `left` and `right`. */
static void add_conjunction(cases *out, const cases *left, const cases *right)
{
    for (uint32_t i = 0, i_start = 0; i < left->size; i++) {
        if (left->data[i].poly != NONE)
            continue;
        for (uint32_t j = 0, j_start = 0; j < right->size; j++) {
            if (right->data[j].poly != NONE)
                continue;
            vec_append(out, left->data + i_start, i - i_start);
            vec_append(out, right->data + j_start, j + 1 - j_start);
            j_start = j + 1;
        }
        i_start = i + 1;
    }
}

/* The sign of a + b * sqrt(d), by those of a, of b and of a^2 - b^2 * d. The rules for positive
 * values mirror those for negative ones. */
static const struct radical_rule {
    uint32_t wanted, a, b, norm;
} radical_rules[] = {
    {NEGATIVE, NEGATIVE, ANY_SIGN, POSITIVE},
    {NEGATIVE, NEGATIVE, NEGATIVE | ZERO, ANY_SIGN},
    {NEGATIVE, ANY_SIGN, NEGATIVE, NEGATIVE},
    {NEGATIVE | ZERO, NEGATIVE | ZERO, ANY_SIGN, ZERO | POSITIVE},
    {NEGATIVE | ZERO, ANY_SIGN, NEGATIVE | ZERO, NEGATIVE | ZERO},
    {ZERO, ZERO | POSITIVE, NEGATIVE | ZERO, ZERO},
    {ZERO, NEGATIVE | ZERO, ZERO | POSITIVE, ZERO},
    {NEGATIVE | POSITIVE, ANY_SIGN, ANY_SIGN, NEGATIVE | POSITIVE},
    {NEGATIVE | POSITIVE, NEGATIVE, NEGATIVE, ANY_SIGN},
    {NEGATIVE | POSITIVE, POSITIVE, POSITIVE, ANY_SIGN},
};

/* `value` holds a, b and a^2 - b^2 * d. */
static void add_radical_cases(cases *out, pool *s, const mpoly *value, uint32_t signs,
                              constraint given)
{
    if (!value[1].entries.size) {
        add_case(out, (constraint[]){given, pool_constraint_copy(s, &value[0], signs)}, 2);
        return;
    }
    int mirror = signs & POSITIVE && !(signs & NEGATIVE) ? -1 : 1;
    for (const struct radical_rule *rule = radical_rules;
         rule < radical_rules + LENGTH(radical_rules); rule++)
        if (rule->wanted == signs_scaled(signs, mirror))
            add_case(out,
                     (constraint[]){
                         given, pool_constraint_copy(s, &value[0], signs_scaled(rule->a, mirror)),
                         pool_constraint_copy(s, &value[1], signs_scaled(rule->b, mirror)),
                         pool_constraint_copy(s, &value[2], rule->norm)},
                     4);
}

/* When `p` has one of the signs, of which there are one or two, at the exact point. */
static cases sign_at_root(pool *s, const mpoly *p, uint32_t signs, uint32_t var,
                          const test_point *at)
{
    /* Horner's rule on p * c^degree, in numbers of the form a + b * sqrt(d). */
    ring *r = &s->ring;
    mpoly_vec coefs = mpoly_coefficients(r, p, var);
    mpoly value[3] = {0}, scale = mpoly_term(RAT(1), MONOMIAL_ONE), bd = linear_copy(&at->b);
    mpoly_mul(&bd, r, &at->d);
    for (uint32_t i = coefs.size; i--;) {
        mpoly a = {0}, b = {0};
        mpoly_addmul(&a, r, RAT(1), &value[0], &at->a);
        mpoly_addmul(&a, r, RAT(1), &value[1], &bd);
        mpoly_addmul(&a, r, RAT(1), &coefs.data[i], &scale);
        mpoly_addmul(&b, r, RAT(1), &value[0], &at->b);
        mpoly_addmul(&b, r, RAT(1), &value[1], &at->a);
        mpoly_replace(&value[0], a);
        mpoly_replace(&value[1], b);
        if (i)
            mpoly_mul(&scale, r, &at->c);
    }
    if (value[1].entries.size) {
        linear_reset(&bd);
        mpoly_addmul(&bd, r, RAT(1), &value[1], &at->d);
        mpoly_addmul(&value[2], r, RAT(1), &value[0], &value[0]);
        mpoly_addmul(&value[2], r, RAT(-1), &value[1], &bd);
    }
    cases out = {0};
    if (coefs.size % 2 || signs == signs_scaled(signs, -1))
        add_radical_cases(&out, s, value, signs, (constraint){POLY_ONE, ANY_SIGN});
    else
        for (int sign = -1; sign <= 1; sign += 2)
            add_radical_cases(&out, s, value, signs_scaled(signs, sign),
                              pool_constraint_copy(s, &at->c, signs_of(sign)));
    mpoly *used[] = {&value[0], &value[1], &value[2], &scale, &bd};
    for (uint32_t i = 0; i < LENGTH(used); i++)
        linear_clear(used[i]);
    mpoly_vec_clear(&coefs);
    return out;
}

/* The polynomials of which the first that is not 0 gives the sign near the point: the
 * derivatives, or towards minus infinity the coefficients. */
static mpoly_vec deciders(ring *r, const mpoly *p, uint32_t var, const test_point *at)
{
    mpoly_vec list = {0};
    if (at->is_finite) {
        vec_push(&list, linear_copy(p));
        while (mpoly_degree_in(r, &vec_last(&list), var))
            vec_push(&list, mpoly_derivative(r, &vec_last(&list), var));
        return list;
    }
    mpoly_vec coefs = mpoly_coefficients(r, p, var);
    while (coefs.size) {
        vec_push(&list, vec_pop(&coefs));
        linear_divide(&vec_last(&list), RAT(coefs.size % 2 ? -1 : 1));
    }
    vec_clear(&coefs);
    return list;
}

cases virtual_substitute(pool *s, constraint c, uint32_t var, const test_point *at)
{
    const mpoly *p = &pool_at(s, c.poly)->p;
    if (at->is_finite && !at->is_just_above)
        return sign_at_root(s, p, c.signs, var, at);
    mpoly_vec list = deciders(&s->ring, p, var, at);
    cases out = {0}, all_zero = {0};
    vec_push(&all_zero, end_of_case);
    for (uint32_t i = 0; i < list.size && all_zero.size; i++) {
        if (!list.data[i].entries.size)
            continue;
        cases decides = c.signs == ZERO
                            ? (cases){0}
                            : sign_at_root(s, &list.data[i], c.signs & ~(uint32_t)ZERO, var, at);
        cases vanishes = sign_at_root(s, &list.data[i], ZERO, var, at), longer = {0};
        add_conjunction(&out, &all_zero, &decides);
        add_conjunction(&longer, &all_zero, &vanishes);
        vec_clear(&all_zero);
        vec_clear(&decides);
        vec_clear(&vanishes);
        all_zero = longer;
    }
    if (c.signs & ZERO)
        vec_append(&out, all_zero.data, all_zero.size);
    vec_clear(&all_zero);
    mpoly_vec_clear(&list);
    return out;
}
