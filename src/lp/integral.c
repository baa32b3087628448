#include "lp/integral.h"

#include "lp/tableau.h"

static bool has_both_bounds(const simplex *s, uint32_t column)
{
    return simplex_bound(s, column, LOWER) && simplex_bound(s, column, UPPER);
}

/* The terms of a row whose columns are fixed, or bounded with a coefficient no greater than
 * `small`, add up to a multiple of the gcd of the other coefficients. Is that possible? */
static bool can_reach_multiple(lp_cut *conflict, simplex *s, const lp_row *row, const rat *small)
{
    interval reach = {.finite = {true, true}};
    rat step = {0};
    for (uint32_t i = 0; i <= row->cells.size; i++) {
        bool is_basic = i == row->cells.size;
        uint32_t column = is_basic ? row->basic : row->cells.data[i].column;
        rat coef = rat_copy(is_basic ? &row->denominator : &row->cells.data[i].coef);
        if (is_basic)
            rat_neg(&coef, &coef);
        if (simplex_is_fixed(s, column) ||
            (has_both_bounds(s, column) && rat_cmp_abs(&coef, small) <= 0)) {
            interval range = {{simplex_bound(s, column, LOWER)->value.real,
                               simplex_bound(s, column, UPPER)->value.real},
                              {true, true}};
            interval_addmul(&reach, &coef, &range);
            simplex_blame_both(&conflict->reasons, s, column);
        } else {
            rat_gcd(&step, &step, &coef);
            if (s->justifies_steps)
                simplex_expand(&conflict->split, s, &coef, column);
        }
        rat_clear(&coef);
    }
    bool possible = true;
    if (!rat_is_zero(&step) && interval_is_bounded(&reach)) {
        rat_euclid_div(&reach.end[UPPER], &reach.end[UPPER], &step);
        rat_mul(&step, &step, &reach.end[UPPER]);
        possible = rat_cmp(&step, &reach.end[LOWER]) >= 0;
    }
    if (possible) {
        conflict->reasons.size = 0;
        linear_reset(&conflict->split);
    } else {
        rat_set(&conflict->form.constant, RAT(-1));
        rat_set(&conflict->split.constant, &step);
    }
    interval_clear(&reach);
    rat_clear(&step);
    return possible;
}

bool integral_gcd_test(lp_cut *conflict, simplex *s, uint32_t basic)
{
    const lp_row *row = tableau_row(s, basic);
    budget_spend(&s->env->budget, 10 * (uint64_t)row->cells.size);
    const rat *least = &row->denominator;
    VEC_EACH (cell, &row->cells) {
        if (simplex_is_fixed(s, cell->column))
            continue;
        if (!simplex_column(s, cell->column)->is_int)
            return true;
        if (rat_cmp_abs(&cell->coef, least) < 0)
            least = &cell->coef;
    }
    return can_reach_multiple(conflict, s, row, RAT(0)) &&
           can_reach_multiple(conflict, s, row, least);
}

/* Whether the step keeps a column in its bounds, and integral columns that depend on it so. */
static bool may_move(const simplex *s, uint32_t column, const delta *step)
{
    const lp_column *c = simplex_column(s, column);
    delta next = {0};
    delta_add(&next, &c->value, step);
    bool allowed =
        !simplex_breaks(s, column, LOWER, &next) && !simplex_breaks(s, column, UPPER, &next);
    for (uint32_t i = 0; allowed && i < c->links.size; i++) {
        const lp_row *row = &s->rows.data[c->links.data[i].row];
        const lp_column *basic = simplex_column(s, row->basic);
        if (!basic->is_int || rat_is_one(&row->denominator) || !delta_is_int(&basic->value))
            continue;
        rat_mul(&next.real, &step->real, &row->cells.data[c->links.data[i].cell].coef);
        rat_div(&next.real, &next.real, &row->denominator);
        allowed = rat_is_int(&next.real);
    }
    budget_spend(&s->env->budget, 10 + c->links.size);
    delta_clear(&next);
    return allowed;
}

static bool try_move(simplex *s, uint32_t column, const rat *amount)
{
    delta step = {.real = rat_copy(amount)};
    bool moved = may_move(s, column, &step);
    if (moved) {
        simplex_move(s, column, &step);
        moved = simplex_is_feasible(s);
        if (!moved) {
            rat_neg(&step.real, &step.real);
            simplex_move(s, column, &step);
        }
    }
    delta_clear(&step);
    return moved;
}

bool integral_shift(simplex *s, uint32_t column, const rat *amount)
{
    enum { MOST_TRIES = 4 };
    if (!simplex_column(s, column)->is_basic)
        return try_move(s, column, amount);
    const lp_row *row = tableau_row(s, column);
    bool has_moved = false;
    rat step = {0};
    for (uint32_t i = 0, tries = 0; i < row->cells.size && tries < MOST_TRIES && !has_moved; i++) {
        const lp_cell *cell = &row->cells.data[i];
        rat_mul(&step, amount, &row->denominator);
        rat_div(&step, &step, &cell->coef);
        budget_spend(&s->env->budget, 10);
        if (simplex_is_fixed(s, cell->column) ||
            (simplex_column(s, cell->column)->is_int && !rat_is_int(&step)))
            continue;
        tries++;
        has_moved = try_move(s, cell->column, &step);
    }
    rat_clear(&step);
    return has_moved;
}

/* Finds the least integer step > 0 that makes value + step * rate integral, and its period. */
static bool integral_step(rat *step, rat *period, const rat *value, const rat *rate)
{
    rat_denominator(period, rate);
    rat_mul(step, value, period);
    if (!rat_is_int(step) || rat_is_one(period))
        return false;
    rat inverse = {0};
    rat_numerator(&inverse, rate);
    rat_invert_mod(&inverse, &inverse, period);
    rat_mul(step, step, &inverse);
    rat_neg(step, step);
    rat_euclid_mod(step, step, period);
    rat_clear(&inverse);
    return true;
}

bool integral_patch(simplex *s, uint32_t basic)
{
    const lp_row *row = tableau_row(s, basic);
    const delta *value = &simplex_column(s, basic)->value;
    bool patched = false;
    rat rate = {0}, step = {0}, period = {0};
    for (uint32_t i = 0; i < row->cells.size && !patched && rat_is_zero(&value->tiny); i++) {
        uint32_t column = row->cells.data[i].column;
        if (!simplex_column(s, column)->is_int || simplex_is_fixed(s, column))
            continue;
        rat_div(&rate, &row->cells.data[i].coef, &row->denominator);
        if (!integral_step(&step, &period, &value->real, &rate))
            continue;
        rat_sub(&period, &step, &period);
        if (rat_cmp_abs(&period, &step) < 0)
            SWAP(step, period);
        patched = try_move(s, column, &step) || try_move(s, column, &period);
    }
    budget_spend(&s->env->budget, 10 * (uint64_t)row->cells.size);
    rat_clear(&rate);
    rat_clear(&step);
    rat_clear(&period);
    s->env->stats.patches += patched;
    return patched;
}

/* With the row as basic + sum(rate * t) = value over distances t >= 0 from bounds, and f the
 * fraction of the value, the cut is sum(weight * t) >= 1. Turns a rate into its weight, and
 * gives the integer part that the weight leaves out. */
static void gomory_weight(rat *rate, rat *whole, const rat *f, bool is_int)
{
    rat_set(whole, rate);
    if (is_int) {
        rat_fraction(rate, rate);
        if (rat_cmp(rate, f) > 0)
            rat_sub(rate, rate, RAT(1));
    }
    rat_sub(whole, whole, rate);
    rat scale = {0};
    rat_sub(&scale, f, RAT(rat_sign(rate) < 0));
    rat_div(rate, rate, &scale);
    rat_clear(&scale);
}

/* form += factor * (column - its value) */
static void add_distance(linear *form, const simplex *s, const rat *factor, uint32_t column)
{
    rat minus = {0};
    rat_neg(&minus, factor);
    simplex_expand(form, s, factor, column);
    rat_addmul(&form->constant, &minus, &simplex_column(s, column)->value.real);
    rat_clear(&minus);
}

static bool add_gomory_term(lp_cut *cut, const simplex *s, uint32_t column, rat *rate, const rat *f)
{
    const lp_column *c = simplex_column(s, column);
    if (c->is_int && rat_is_int(rate)) {
        rat_neg(rate, rate);
        if (s->justifies_steps)
            add_distance(&cut->split, s, rate, column);
        return delta_is_int(&c->value);
    }
    if (!rat_is_zero(&c->value.tiny))
        return false;
    if (simplex_is_fixed(s, column)) {
        simplex_blame_both(&cut->reasons, s, column);
        return true;
    }
    side at = simplex_at_bound(s, column, LOWER) ? LOWER : UPPER;
    if (!simplex_at_bound(s, column, at))
        return false;
    vec_push(&cut->reasons, simplex_bound(s, column, at)->reason);
    if (at == LOWER)
        rat_neg(rate, rate);
    rat whole = {0};
    gomory_weight(rate, &whole, f, c->is_int);
    if (at == UPPER) {
        rat_neg(rate, rate);
        rat_neg(&whole, &whole);
    }
    add_distance(&cut->form, s, rate, column);
    if (s->justifies_steps)
        add_distance(&cut->split, s, &whole, column);
    rat_clear(&whole);
    return true;
}

bool integral_gomory_cut(lp_cut *cut, simplex *s, uint32_t basic)
{
    const lp_row *row = tableau_row(s, basic);
    rat f = {0}, rate = {0};
    rat_fraction(&f, &simplex_column(s, basic)->value.real);
    rat_set(&cut->form.constant, RAT(-1));
    if (s->justifies_steps)
        add_distance(&cut->split, s, RAT(1), basic);
    bool applies = !rat_is_zero(&f);
    for (uint32_t i = 0; applies && i < row->cells.size; i++) {
        rat_div(&rate, &row->cells.data[i].coef, &row->denominator);
        applies = add_gomory_term(cut, s, row->cells.data[i].column, &rate, &f);
    }
    budget_spend(&s->env->budget, 20 * (uint64_t)(row->cells.size + cut->form.entries.size));
    linear_normalise(&cut->form);
    rat_clear(&f);
    rat_clear(&rate);
    return applies;
}
