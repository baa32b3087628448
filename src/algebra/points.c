/* The elimination is that of Bareiss, so the numbers stay integers and no gcd is taken. */
#include "algebra/points.h"

void staircase_list_next(index_vec *next, staircase *s, ring *r, const bitset *vars)
{
    next->size = 0;
    for (; s->extended < s->standard.size; s->extended++)
        BITSET_EACH (var, vars)
            vec_push(next,
                     monomial_mul(r, s->standard.data[s->extended], monomial_power(r, var, 1)));
    index_vec_normalise(next);
    uint32_t kept = 0;
    for (uint32_t i = 0; i < next->size; i++) {
        monomial m = next->data[i];
        bool is_new = true;
        VEC_EACH (lead, &s->leads)
            is_new = is_new && !monomial_divides(r, *lead, m);
        if (!is_new)
            continue;
        uint32_t at = kept++;
        for (; at && order_degree_reverse_lexical(r, m, next->data[at - 1]) < 0; at--)
            next->data[at] = next->data[at - 1];
        next->data[at] = m;
    }
    next->size = kept;
}

void staircase_clear(staircase *s)
{
    vec_clear(&s->standard);
    vec_clear(&s->leads);
}

/* A row is the values of a polynomial at the points, and then its coefficients over the standard
 * monomials and one more. Row i is `determinant` at point `pivots[i]`, and 0 at the other pivots.
 */
typedef struct interpolation {
    ring *ring;
    const point_vec *points;
    staircase stairs;
    VEC(rat_vec) rows;
    index_vec pivots;
    rat determinant;
} interpolation;

/* The row of a multiple of `m` whose values are integers. */
static rat_vec monomial_row(const interpolation *in, monomial m)
{
    uint32_t count = in->points->size;
    const monomial_info *info = monomial_at(in->ring, m);
    rat_vec row = vector_zero(2 * count + 1);
    rat scale = RAT_INT(1), part = {0};
    for (uint32_t k = 0; k < count; k++) {
        row.data[k] = RAT_INT(1);
        for (uint32_t i = 0; i < info->size; i++) {
            rat_pow(&part, &in->points->data[k].data[info->powers[i].var],
                    info->powers[i].exponent);
            rat_mul(&row.data[k], &row.data[k], &part);
        }
        rat_denominator(&part, &row.data[k]);
        rat_lcm(&scale, &part);
    }
    row.data[count + in->rows.size] = RAT_INT(1);
    VEC_EACH (entry, &row)
        rat_mul(entry, entry, &scale);
    rat_clear(&scale);
    rat_clear(&part);
    return row;
}

/* row = (own * row - other * by) / divisor */
static void eliminate(rat_vec *row, const rat *own, const rat *other, const rat_vec *by,
                      const rat *divisor, budget *b)
{
    rat minus = {0};
    rat_neg(&minus, other);
    for (uint32_t k = 0; k < row->size; k++) {
        rat *entry = &row->data[k];
        if (!rat_is_one(own))
            rat_mul(entry, entry, own);
        rat_addmul(entry, &minus, &by->data[k]);
        if (!rat_is_one(divisor))
            rat_div_exact(entry, entry, divisor);
        budget_spend(b, 2 + rat_words(entry) * (4 + rat_words(own)));
    }
    rat_clear(&minus);
}

/* The polynomial of a row, where `last` is the monomial after the standard ones. */
static mpoly row_polynomial(const interpolation *in, const rat_vec *row, monomial last)
{
    const index_vec *standard = &in->stairs.standard;
    mpoly p = {0};
    for (uint32_t i = 0; i <= standard->size; i++)
        linear_push(&p, &row->data[in->points->size + i],
                    i < standard->size ? standard->data[i] : last);
    linear_normalise(&p);
    budget_spend(in->ring->budget, p.entries.size * (20 + 80 * rat_words(&in->determinant)));
    return p;
}

static void try_monomial(cone *out, interpolation *in, monomial m)
{
    budget *b = in->ring->budget;
    rat_vec values = monomial_row(in, m), row = vector_copy(&values);
    VEC_EACH (entry, &row)
        rat_mul(entry, entry, &in->determinant);
    for (uint32_t i = 0; i < in->rows.size && !budget_stopped(b); i++)
        eliminate(&row, RAT(1), &values.data[in->pivots.data[i]], &in->rows.data[i], RAT(1), b);
    rat_vec_clear(&values);
    uint32_t pivot = 0;
    while (pivot < in->points->size && rat_is_zero(&row.data[pivot]))
        pivot++;
    if (pivot == in->points->size || b->stopped) {
        mpoly equation = row_polynomial(in, &row, m);
        basis_adopt(&out->zeros, &equation);
        linear_clear(&equation);
        rat_vec_clear(&row);
        vec_push(&in->stairs.leads, m);
        return;
    }
    VEC_EACH (old, &in->rows)
        if (!budget_stopped(b))
            eliminate(old, &row.data[pivot], &old->data[pivot], &row, &in->determinant, b);
    rat_set(&in->determinant, &row.data[pivot]);
    vec_push(&in->rows, row);
    vec_push(&in->pivots, pivot);
    vec_push(&in->stairs.standard, m);
}

bool points_cone(cone *out, const point_vec *points, const bitset *vars)
{
    interpolation in = {.ring = out->ring, .points = points, .determinant = RAT_INT(1)};
    budget *b = in.ring->budget;
    index_vec next = {0};
    vec_push(&next, MONOMIAL_ONE);
    while (next.size && !budget_out(b)) {
        for (uint32_t i = 0; i < next.size && !budget_out(b); i++)
            try_monomial(out, &in, next.data[i]);
        staircase_list_next(&next, &in.stairs, in.ring, vars);
    }
    /* In the end each row is 0 at all points but one. */
    polyhedron positives = {0};
    VEC_EACH (row, &in.rows) {
        if (!budget_out(b)) {
            vec_push(&positives.inequalities, row_polynomial(&in, row, MONOMIAL_ONE));
            linear_divide(&vec_last(&positives.inequalities), &in.determinant);
        }
        rat_vec_clear(row);
    }
    cone_set_positives(out, &positives);
    polyhedron_clear(&positives);
    staircase_clear(&in.stairs);
    vec_clear(&in.rows);
    vec_clear(&in.pivots);
    vec_clear(&next);
    rat_clear(&in.determinant);
    return !budget_out(b);
}
