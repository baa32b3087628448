#include "lp/simplex.h"

#include "lp/differences.h"
#include "lp/invariants.h"
#include "lp/tableau.h"

/* Rows are full with so many cells, and so many more for each column. */
enum { FULL_CELLS = 20000, FULL_CELLS_PER_COLUMN = 4, PATH_TICKS_PER_CELL = 64 };

void simplex_init(simplex *s, env *e)
{
    *s = (simplex){.env = e};
}

static void forget_conflict(simplex *s)
{
    VEC_EACH (blame, &s->conflict)
        rat_clear(&blame->weight);
    s->conflict.size = 0;
}

void simplex_clear(simplex *s)
{
    simplex_retract(s, 0);
    forget_conflict(s);
    tableau_clear(s);
    VEC_EACH (column, &s->columns) {
        delta_clear(&column->value);
        vec_clear(&column->links);
        vec_clear(&column->users);
        linear_clear(&column->definition);
    }
    vec_clear(&s->columns);
    vec_clear(&s->bounds);
    vec_clear(&s->conflict);
    vec_clear(&s->position);
    vec_clear(&s->left_in);
    linear_clear(&s->rates);
    heap_clear(&s->suspects);
}

uint32_t simplex_add_column(simplex *s, bool is_int)
{
    vec_push(&s->columns, (lp_column){.bound = {NONE, NONE}, .row = NONE, .is_int = is_int});
    vec_push(&s->position, NONE);
    vec_push(&s->left_in, NONE);
    return s->columns.size - 1;
}

uint32_t simplex_add_slack(simplex *s, const linear *definition)
{
    bool is_int = true;
    VEC_EACH (entry, &definition->entries)
        is_int &= simplex_column(s, entry->var)->is_int;
    uint32_t index = simplex_add_column(s, is_int);
    lp_column *slack = simplex_column(s, index);
    slack->is_slack = slack->is_basic = true;
    slack->definition = linear_copy(definition);
    rat_clear(&slack->definition.constant);
    return index;
}

void simplex_expand(linear *out, const simplex *s, const rat *factor, uint32_t column)
{
    if (simplex_column(s, column)->is_slack)
        linear_append(out, factor, &simplex_column(s, column)->definition);
    else
        linear_push(out, factor, column);
}

static void compute_slack(simplex *s, lp_column *c)
{
    delta_clear(&c->value);
    VEC_EACH (entry, &c->definition.entries)
        delta_addmul(&c->value, &entry->coef, &simplex_column(s, entry->var)->value);
    budget_spend(&s->env->budget, c->definition.entries.size);
}

const delta *simplex_value(simplex *s, uint32_t column)
{
    lp_column *c = simplex_column(s, column);
    if (c->is_slack && c->is_basic && !simplex_is_bounded(s, column))
        compute_slack(s, c);
    return &c->value;
}

static inline bool is_violated(const simplex *s, uint32_t column)
{
    const delta *value = &simplex_column(s, column)->value;
    return simplex_breaks(s, column, LOWER, value) || simplex_breaks(s, column, UPPER, value);
}

static inline void suspect(simplex *s, uint32_t column)
{
    if (is_violated(s, column))
        heap_insert(&s->suspects, column);
}

static void add_rate(simplex *s, uint32_t column, const rat *a, const rat *b)
{
    if (s->position.data[column] == NONE) {
        s->position.data[column] = s->rates.entries.size;
        linear_push(&s->rates, RAT(0), column);
    }
    rat_addmul(&s->rates.entries.data[s->position.data[column]].coef, a, b);
}

/* Notes the rate of a column, and what it adds to the rates of basic slacks. */
static void spread_rate(simplex *s, uint32_t column, const rat *rate)
{
    add_rate(s, column, rate, RAT(1));
    VEC_EACH (user, &simplex_column(s, column)->users)
        if (simplex_column(s, user->slack)->is_basic)
            add_rate(s, user->slack, user->coef, rate);
    budget_spend(&s->env->budget,
                 (2 + 6 * rat_words(rate)) * (1 + simplex_column(s, column)->users.size));
}

/* Rates are summed as integers over one denominator, so that each value takes one addition of
 * fractions, which costs many times more. */
void simplex_move(simplex *s, uint32_t column, const delta *step)
{
    const lp_column *moved = simplex_column(s, column);
    ASSERT(!moved->is_basic);
    rat scale = RAT_INT(1), rate = {0};
    VEC_EACH (link, &moved->links)
        rat_lcm(&scale, &s->rows.data[link->row].denominator);
    spread_rate(s, column, &scale);
    VEC_EACH (link, &moved->links) {
        const lp_row *row = &s->rows.data[link->row];
        rat_div_exact(&rate, &scale, &row->denominator);
        rat_mul(&rate, &rate, &row->cells.data[link->cell].coef);
        spread_rate(s, row->basic, &rate);
    }
    delta unit = {0};
    delta_div(&unit, step, &scale);
    VEC_EACH (entry, &s->rates.entries) {
        s->position.data[entry->var] = NONE;
        if (rat_is_zero(&entry->coef))
            continue;
        delta_addmul(&simplex_column(s, entry->var)->value, &entry->coef, &unit);
        suspect(s, entry->var);
    }
    budget_spend(&s->env->budget,
                 s->rates.entries.size *
                     (rat_is_small_int(&unit.real) ? 3 : 16 + 60 * rat_words(&unit.real)));
    linear_reset(&s->rates);
    delta_clear(&unit);
    rat_clear(&scale);
    rat_clear(&rate);
}

static void blame(simplex *s, uint32_t bound, const rat *weight)
{
    vec_push(&s->conflict, (lp_blame){.bound = bound});
    rat_abs(&vec_last(&s->conflict).weight, weight);
}

bool simplex_assert(simplex *s, uint32_t column, side which, const delta *value, uint32_t reason)
{
    lp_column *c = simplex_column(s, column);
    const lp_bound *old = simplex_bound(s, column, which);
    if (old && !side_tighter(which, delta_cmp(value, &old->value)))
        return true;
    if (!simplex_is_bounded(s, column)) {
        simplex_value(s, column);
        VEC_EACH (entry, &c->definition.entries)
            vec_push(&simplex_column(s, entry->var)->users, (struct lp_user){&entry->coef, column});
    }
    vec_push(&s->bounds, (lp_bound){.value = delta_copy(value),
                                    .column = column,
                                    .reason = reason,
                                    .previous = c->bound[which],
                                    .side = which});
    c->bound[which] = s->bounds.size - 1;
    value = &vec_last(&s->bounds).value;
    if (simplex_breaks(s, column, side_flip(which), value)) {
        forget_conflict(s);
        blame(s, c->bound[LOWER], RAT(1));
        blame(s, c->bound[UPPER], RAT(1));
        return false;
    }
    if (c->is_basic) {
        suspect(s, column);
    } else if (simplex_breaks(s, column, which, &c->value)) {
        delta step = {0};
        delta_sub(&step, value, &c->value);
        simplex_move(s, column, &step);
        delta_clear(&step);
    }
    return true;
}

void simplex_retract(simplex *s, uint32_t count)
{
    while (s->bounds.size > count) {
        lp_bound *bound = &vec_pop(&s->bounds);
        lp_column *column = simplex_column(s, bound->column);
        column->bound[bound->side] = bound->previous;
        delta_clear(&bound->value);
        /* Slacks lose their first bounds in the reverse order of getting them. */
        if (!simplex_is_bounded(s, bound->column))
            VEC_EACH (entry, &column->definition.entries)
                simplex_column(s, entry->var)->users.size--;
    }
}

/* How many bounds a move of this column could break, counted no further than past `limit`. */
static uint32_t dependents(const simplex *s, uint32_t column, uint32_t limit)
{
    const lp_column *c = simplex_column(s, column);
    uint32_t count = c->users.size + simplex_is_bounded(s, column), i = 0;
    for (; i < c->links.size && count <= limit; i++) {
        uint32_t basic = s->rows.data[c->links.data[i].row].basic;
        count += simplex_column(s, basic)->users.size + simplex_is_bounded(s, basic);
    }
    budget_spend(&s->env->budget, 1 + i);
    return count;
}

/* The cell whose column should move so that the basic one can reach its bound on side `broken`,
 * or NONE if none can. */
static uint32_t choose_entering(simplex *s, const lp_row *row, side broken)
{
    bool bland = s->repeats >= s->env->options.bland_after;
    uint32_t best = NONE, ties = 0;
    uint64_t best_key = UINT64_MAX;
    for (uint32_t i = 0; i < row->cells.size; i++) {
        uint32_t column = row->cells.data[i].column;
        if (simplex_at_bound(s, column, side_through(side_flip(broken), &row->cells.data[i].coef)))
            continue;
        uint64_t key = column;
        if (!bland)
            key = pair_key(dependents(s, column, (uint32_t)(best_key >> 32)),
                           simplex_column(s, column)->links.size);
        if (key < best_key)
            ties = 0;
        if (key <= best_key && env_random(s->env, ++ties) == 0) {
            best = i;
            best_key = key;
        }
    }
    budget_spend(&s->env->budget, row->cells.size);
    return best;
}

/* Spends the amount by which the conflict is missed on older, weaker bounds. */
static void weaken_conflict(simplex *s, delta *excess)
{
    delta loss = {0}, difference = {0};
    VEC_EACH (item, &s->conflict) {
        for (const lp_bound *bound = &s->bounds.data[item->bound]; bound->previous != NONE;) {
            const lp_bound *weaker = &s->bounds.data[bound->previous];
            const lp_bound *high = bound->side == LOWER ? bound : weaker;
            const lp_bound *low = bound->side == LOWER ? weaker : bound;
            delta_sub(&difference, &high->value, &low->value);
            delta_clear(&loss);
            delta_addmul(&loss, &item->weight, &difference);
            if (delta_cmp(&loss, excess) >= 0)
                break;
            delta_sub(excess, excess, &loss);
            item->bound = bound->previous;
            bound = weaker;
        }
    }
    delta_clear(&loss);
    delta_clear(&difference);
}

/* `gap` is the row's denominator times the way from the basic value to the broken bound. */
static void explain_row(simplex *s, const lp_row *row, side broken, const delta *gap)
{
    forget_conflict(s);
    blame(s, simplex_column(s, row->basic)->bound[broken], &row->denominator);
    VEC_EACH (cell, &row->cells)
        blame(s,
              simplex_column(s, cell->column)->bound[side_through(side_flip(broken), &cell->coef)],
              &cell->coef);
    delta excess = {0};
    delta_addmul(&excess, RAT(broken == LOWER ? 1 : -1), gap);
    weaken_conflict(s, &excess);
    delta_clear(&excess);
}

/* Brings a violated basic column to its bound by one pivot. Returns false on a conflict. */
static bool repair(simplex *s, uint32_t basic)
{
    const delta *value = &simplex_column(s, basic)->value;
    side broken = simplex_breaks(s, basic, LOWER, value) ? LOWER : UPPER;
    const lp_row *row = tableau_row(s, basic);
    delta step = {0};
    delta_sub(&step, &simplex_bound(s, basic, broken)->value, value);
    rat_mul(&step.real, &step.real, &row->denominator);
    rat_mul(&step.tiny, &step.tiny, &row->denominator);
    uint32_t cell = choose_entering(s, row, broken);
    if (cell == NONE) {
        explain_row(s, row, broken, &step);
    } else {
        uint32_t entering = row->cells.data[cell].column;
        delta_div(&step, &step, &row->cells.data[cell].coef);
        simplex_move(s, entering, &step);
        tableau_pivot(s, row, cell);
        suspect(s, entering);
        s->repeats += s->left_in.data[basic] == s->checks;
        s->left_in.data[basic] = s->checks;
    }
    delta_clear(&step);
    return cell != NONE;
}

bool simplex_is_feasible(simplex *s)
{
    while (!heap_is_empty(&s->suspects)) {
        uint32_t column = heap_top(&s->suspects);
        if (simplex_column(s, column)->is_basic && is_violated(s, column))
            return false;
        heap_pop(&s->suspects);
    }
    return true;
}

/* The squared distance from the current point to the bound that a column breaks, roughly. */
static double distance_to_bound(simplex *s, uint32_t column)
{
    const lp_column *c = simplex_column(s, column);
    side broken = simplex_breaks(s, column, LOWER, &c->value) ? LOWER : UPPER;
    double gap = rat_approximate(&c->value.real) -
                 rat_approximate(&simplex_bound(s, column, broken)->value.real);
    double norm = !c->is_slack;
    VEC_EACH (entry, &c->definition.entries)
        norm += rat_approximate(&entry->coef) * rat_approximate(&entry->coef);
    budget_spend(&s->env->budget, 6 + c->definition.entries.size);
    return gap * gap / norm;
}

/* The first violated column is free to find, and is what Bland's rule asks for. Between the
 * first repeated pivot and that rule, the furthest is worth looking for. */
static uint32_t choose_leaving(simplex *s)
{
    uint32_t best = heap_top(&s->suspects);
    if (!s->repeats || s->repeats >= s->env->options.bland_after)
        return best;
    double furthest = 0;
    VEC_EACH (column, &s->suspects.items) {
        double distance = simplex_column(s, *column)->is_basic && is_violated(s, *column)
                              ? distance_to_bound(s, *column)
                              : 0;
        if (distance > furthest) {
            furthest = distance;
            best = *column;
        }
    }
    return best;
}

static bool is_full(const simplex *s)
{
    return s->cells >> s->vain_starts >
           FULL_CELLS + FULL_CELLS_PER_COLUMN * (uint64_t)s->columns.size;
}

static bool is_filled_by_differences(const simplex *s)
{
    uint64_t cells = 0;
    for (uint32_t column = 0; column < s->columns.size; column++)
        cells += differences_include(s, column) ? simplex_column(s, column)->links.size : 0;
    return cells > s->cells / 4 * 3;
}

/* The nearest value that a structural column may have while it is not basic. */
static delta allowed_value(const simplex *s, uint32_t column)
{
    delta value = delta_copy(&simplex_column(s, column)->value);
    if (simplex_column(s, column)->is_int)
        delta_round(&value, &value, false);
    for (side which = LOWER; which <= UPPER; which++)
        if (simplex_breaks(s, column, which, &value))
            delta_set(&value, &simplex_bound(s, column, which)->value);
    return value;
}

static void start_from(simplex *s, const delta *values)
{
    tableau_reset(s);
    /* A slack comes after the columns of its definition. */
    for (uint32_t column = 0; column < s->columns.size; column++) {
        lp_column *c = simplex_column(s, column);
        if (c->is_slack)
            compute_slack(s, c);
        else
            delta_set(&c->value, &values[column]);
        ASSERT(c->is_slack || !is_violated(s, column));
        suspect(s, column);
    }
    s->env->stats.difference_starts++;
}

/* Returns false on a conflict. */
static bool start_from_paths(simplex *s)
{
    delta *values = NEW(delta, s->columns.size);
    for (uint32_t column = 0; column < s->columns.size; column++)
        values[column] = allowed_value(s, column);
    index_vec cycle = {0};
    answer result = differences_solve(values, &cycle, s, PATH_TICKS_PER_CELL * s->cells);
    if (result != ANSWER_UNKNOWN)
        start_from(s, values);
    forget_conflict(s);
    VEC_EACH (bound, &cycle)
        blame(s, *bound, RAT(1));
    for (uint32_t column = 0; column < s->columns.size; column++)
        delta_clear(&values[column]);
    memory_free(values);
    vec_clear(&cycle);
    return result != ANSWER_UNSAT;
}

/* Returns false on a conflict. Only finitely many tries leave the check to go on, so it ends. */
static bool relieve_rows(simplex *s)
{
    if (is_filled_by_differences(s) && !start_from_paths(s))
        return false;
    s->vain_starts += !simplex_is_feasible(s);
    return true;
}

answer simplex_check(simplex *s)
{
    answer result = ANSWER_SAT;
    while (result == ANSWER_SAT && !simplex_is_feasible(s)) {
        if (budget_out(&s->env->budget))
            return ANSWER_UNKNOWN;
        if (!(is_full(s) ? relieve_rows(s) : repair(s, choose_leaving(s))))
            result = ANSWER_UNSAT;
    }
    ASSERT(result == ANSWER_SAT || invariant_is_farkas_conflict(s));
    s->checks++;
    s->repeats = 0;
    return s->env->budget.stopped ? ANSWER_UNKNOWN : result;
}

void simplex_choose_delta(rat *out, simplex *s)
{
    ASSERT(invariant_is_feasible(s));
    rat_set(out, RAT(1));
    delta room = {0};
    rat needed = {0};
    VEC_EACH (bound, &s->bounds) {
        const delta *value = &simplex_column(s, bound->column)->value;
        if (rat_equal(&value->tiny, &bound->value.tiny))
            continue;
        delta_sub(&room, value, &bound->value);
        if (rat_sign(&room.real) * rat_sign(&room.tiny) >= 0)
            continue;
        /* Powers of two keep the model's numbers short. */
        rat_div(&needed, &room.tiny, &room.real);
        rat_mul(&needed, &needed, out);
        if (rat_cmp(&needed, RAT(-1)) < 0) {
            rat_floor(&needed, &needed);
            rat_pow(&needed, RAT(2), (uint32_t)rat_bits(&needed));
            rat_div(out, out, &needed);
        }
    }
    budget_spend(&s->env->budget, s->bounds.size);
    delta_clear(&room);
    rat_clear(&needed);
}
