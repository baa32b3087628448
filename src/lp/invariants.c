#include "lp/invariants.h"

/* Returns whether the sum, which it frees, is 0. */
static bool vanishes(delta *sum)
{
    bool is_zero = !delta_cmp(sum, &(delta){0});
    delta_clear(sum);
    return is_zero;
}

static bool row_holds(const simplex *s, const lp_row *row)
{
    delta sum = {0};
    delta_addmul(&sum, &row->denominator, &simplex_column(s, row->basic)->value);
    delta_sub(&sum, &(delta){0}, &sum);
    VEC_EACH (cell, &row->cells)
        delta_addmul(&sum, &cell->coef, &simplex_column(s, cell->column)->value);
    return vanishes(&sum);
}

static bool definition_holds(const simplex *s, const lp_column *slack)
{
    delta sum = {0};
    delta_sub(&sum, &sum, &slack->value);
    VEC_EACH (entry, &slack->definition.entries)
        delta_addmul(&sum, &entry->coef, &simplex_column(s, entry->var)->value);
    return vanishes(&sum);
}

bool invariant_is_feasible(const simplex *s)
{
    uint64_t cells = 0;
    for (uint32_t i = 0; i < s->columns.size; i++) {
        const lp_column *c = simplex_column(s, i);
        cells += c->links.size;
        if (simplex_breaks(s, i, LOWER, &c->value) || simplex_breaks(s, i, UPPER, &c->value))
            return false;
        if (c->is_slack && simplex_is_bounded(s, i) && !definition_holds(s, c))
            return false;
        if (!c->is_slack && c->is_basic && !row_holds(s, &s->rows.data[c->row]))
            return false;
    }
    return cells == s->cells;
}

bool invariant_is_farkas_conflict(const simplex *s)
{
    linear left = {0};
    delta right = {0};
    rat weight = {0};
    VEC_EACH (item, &s->conflict) {
        const lp_bound *bound = &s->bounds.data[item->bound];
        rat_mul(&weight, &item->weight, RAT(bound->side == LOWER ? 1 : -1));
        simplex_expand(&left, s, &weight, bound->column);
        delta_addmul(&right, &weight, &bound->value);
    }
    linear_normalise(&left);
    bool is_conflict = !left.entries.size && delta_cmp(&right, &(delta){0}) > 0;
    linear_clear(&left);
    delta_clear(&right);
    rat_clear(&weight);
    return is_conflict;
}
