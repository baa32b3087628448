#include "lp/optimum.h"

#include "lp/tableau.h"

/* A non-basic column, and the side towards which it moves. */
typedef struct move {
    uint32_t column;
    side towards;
} move;

/* The move that helps most for each unit, or by Bland's rule the first. Its column may be NONE. */
static move choose_move(simplex *s, uint32_t goal, side towards, bool is_bland)
{
    if (!simplex_column(s, goal)->is_basic)
        return (move){simplex_at_bound(s, goal, towards) ? NONE : goal, towards};
    const lp_cell *best = NULL;
    VEC_EACH (cell, &tableau_row(s, goal)->cells)
        if (!simplex_at_bound(s, cell->column, side_through(towards, &cell->coef)) &&
            (!best ||
             (is_bland ? cell->column < best->column : rat_cmp_abs(&cell->coef, &best->coef) > 0)))
            best = cell;
    return best ? (move){best->column, side_through(towards, &best->coef)} : (move){NONE, towards};
}

/* Makes a step of 1, and sets how much that has changed each column that has a bound. */
static void measure_rates(rat_vec *rates, simplex *s, move m)
{
    for (uint32_t column = 0; column < rates->size; column++)
        rat_set(&rates->data[column], &simplex_column(s, column)->value.real);
    simplex_move(s, m.column, &(delta){.real = RAT_INT(m.towards == LOWER ? -1 : 1)});
    for (uint32_t column = 0; column < rates->size; column++) {
        rat *rate = &rates->data[column];
        rat_sub(rate, &simplex_column(s, column)->value.real, rate);
        budget_spend(&s->env->budget, 4 + 8 * rat_words(rate));
    }
}

/* Goes to the first bound in the way, and returns its column. If there is none, returns NONE. */
static uint32_t go_to_bound(bool *has_moved, simplex *s, move m, rat_vec *rates)
{
    measure_rates(rates, s, m);
    uint32_t first = NONE;
    delta least = {0}, room = {0}, step = {0};
    for (uint32_t column = 0; column < rates->size; column++) {
        const rat *rate = &rates->data[column];
        const lp_bound *bound = simplex_bound(s, column, rat_sign(rate) < 0 ? LOWER : UPPER);
        if (!bound || rat_is_zero(rate))
            continue;
        delta_sub(&room, &bound->value, &simplex_column(s, column)->value);
        delta_div(&room, &room, rate);
        if (first == NONE || delta_cmp(&room, &least) < 0) {
            first = column;
            delta_set(&least, &room);
        }
    }
    *has_moved = delta_cmp(&least, &(delta){.real = RAT_INT(-1)});
    delta_addmul(&step, RAT(m.towards == LOWER ? -1 : 1), &least);
    simplex_move(s, m.column, &step);
    delta_clear(&least);
    delta_clear(&room);
    delta_clear(&step);
    return first;
}

static void exchange(simplex *s, uint32_t leaving, uint32_t entering)
{
    const lp_row *row = tableau_row(s, leaving);
    uint32_t cell = 0;
    while (row->cells.data[cell].column != entering)
        cell++;
    tableau_pivot(s, row, cell);
}

lp_outcome simplex_push(simplex *s, uint32_t column, side towards)
{
    rat_vec rates = {0};
    vec_fill(&rates, s->columns.size, 0);
    lp_outcome outcome = LP_UNFINISHED;
    for (int64_t stalls = 0; outcome == LP_UNFINISHED && !budget_out(&s->env->budget);) {
        move m = choose_move(s, column, towards, stalls >= s->env->options.bland_after);
        bool has_moved = false;
        uint32_t blocker = m.column == NONE ? NONE : go_to_bound(&has_moved, s, m, &rates);
        if (blocker == NONE)
            outcome = m.column == NONE ? LP_OPTIMAL : LP_UNBOUNDED;
        else if (blocker != m.column)
            exchange(s, blocker, m.column);
        stalls = has_moved ? 0 : stalls + 1;
    }
    rat_vec_clear(&rates);
    return outcome;
}
