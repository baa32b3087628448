#include "lp/tableau.h"

static void link_cell(simplex *s, uint32_t row, uint32_t at)
{
    lp_cell *cell = &s->rows.data[row].cells.data[at];
    lp_column *column = simplex_column(s, cell->column);
    cell->link = column->links.size;
    vec_push(&column->links, (struct lp_link){row, at});
    s->cells++;
}

static void unlink_cell(simplex *s, const lp_cell *cell)
{
    lp_column *column = simplex_column(s, cell->column);
    uint32_t at = cell->link;
    struct lp_link moved = vec_pop(&column->links);
    column->links.data[at] = moved;
    s->rows.data[moved.row].cells.data[moved.cell].link = at;
    s->cells--;
}

/* Removes a cell whose coefficient is 0, moving the last into its place. */
static void remove_cell(simplex *s, lp_row *row, uint32_t at)
{
    unlink_cell(s, &row->cells.data[at]);
    lp_cell moved = vec_pop(&row->cells);
    if (at < row->cells.size) {
        row->cells.data[at] = moved;
        simplex_column(s, moved.column)->links.data[moved.link].cell = at;
    }
}

static void empty_row(lp_row *row)
{
    VEC_EACH (cell, &row->cells)
        rat_clear(&cell->coef);
    row->cells.size = 0;
    rat_clear(&row->denominator);
}

static void scale_row(lp_row *row, const rat *factor)
{
    if (rat_is_one(factor))
        return;
    VEC_EACH (cell, &row->cells)
        rat_mul(&cell->coef, &cell->coef, factor);
    rat_mul(&row->denominator, &row->denominator, factor);
}

static void reduce_row(lp_row *row)
{
    rat common = rat_copy(&row->denominator);
    for (uint32_t i = 0; i < row->cells.size && !rat_is_one(&common); i++)
        rat_gcd(&common, &common, &row->cells.data[i].coef);
    if (!rat_is_one(&common)) {
        VEC_EACH (cell, &row->cells)
            rat_div_exact(&cell->coef, &cell->coef, &common);
        rat_div_exact(&row->denominator, &row->denominator, &common);
    }
    rat_clear(&common);
}

static void charge_row(simplex *s, const lp_row *row, uint64_t cells)
{
    uint64_t words =
        rat_words(&row->denominator) + (row->cells.size ? rat_words(&row->cells.data[0].coef) : 0);
    uint64_t each = rat_is_one(&row->denominator) ? 1 : 3;
    budget_spend(&s->env->budget, 4 + cells * (each + words * (8 + words / 8)));
}

static void accumulate(simplex *s, uint32_t column, const rat *a, const rat *b)
{
    lp_row *row = &s->scratch;
    if (s->position.data[column] == NONE) {
        s->position.data[column] = row->cells.size;
        vec_push(&row->cells, (lp_cell){.column = column});
    }
    rat_addmul(&row->cells.data[s->position.data[column]].coef, a, b);
}

const lp_row *tableau_row(simplex *s, uint32_t basic)
{
    const lp_column *column = simplex_column(s, basic);
    if (!column->is_slack)
        return &s->rows.data[column->row];
    lp_row *row = &s->scratch;
    empty_row(row);
    row->basic = basic;
    rat_set(&row->denominator, RAT(1));
    VEC_EACH (entry, &column->definition.entries)
        if (simplex_column(s, entry->var)->is_basic)
            rat_lcm(&row->denominator,
                    &s->rows.data[simplex_column(s, entry->var)->row].denominator);
    rat factor = {0};
    uint64_t work = column->definition.entries.size;
    VEC_EACH (entry, &column->definition.entries) {
        const lp_column *part = simplex_column(s, entry->var);
        if (!part->is_basic) {
            accumulate(s, entry->var, &entry->coef, &row->denominator);
            continue;
        }
        const lp_row *source = &s->rows.data[part->row];
        rat_div_exact(&factor, &row->denominator, &source->denominator);
        rat_mul(&factor, &factor, &entry->coef);
        VEC_EACH (cell, &source->cells)
            accumulate(s, cell->column, &factor, &cell->coef);
        work += source->cells.size;
    }
    rat_clear(&factor);
    uint32_t kept = 0;
    VEC_EACH (cell, &row->cells) {
        s->position.data[cell->column] = NONE;
        if (!rat_is_zero(&cell->coef))
            row->cells.data[kept++] = *cell;
    }
    row->cells.size = kept;
    reduce_row(row);
    charge_row(s, row, work);
    return row;
}

/* Moves a stored row into `scratch`. */
static void detach_row(simplex *s, uint32_t index)
{
    lp_row *row = &s->rows.data[index];
    VEC_EACH (cell, &row->cells)
        unlink_cell(s, cell);
    simplex_column(s, row->basic)->row = NONE;
    empty_row(&s->scratch);
    SWAP(*row, s->scratch);
    row->basic = NONE;
    vec_push(&s->free_rows, index);
}

static void attach_scratch(simplex *s)
{
    if (!s->free_rows.size) {
        vec_push(&s->free_rows, s->rows.size);
        vec_push(&s->rows, (lp_row){0});
    }
    uint32_t index = vec_pop(&s->free_rows);
    lp_row *row = &s->rows.data[index];
    SWAP(*row, s->scratch);
    simplex_column(s, row->basic)->row = index;
    for (uint32_t i = 0; i < row->cells.size; i++)
        link_cell(s, index, i);
}

/* Rewrites `row` so that the column of one of its cells is the basic one. */
static void solve_for(lp_row *row, uint32_t at)
{
    lp_cell *pivot = &row->cells.data[at];
    SWAP(pivot->column, row->basic);
    SWAP(pivot->coef, row->denominator);
    if (rat_sign(&row->denominator) > 0)
        VEC_EACH (cell, &row->cells)
            rat_neg(&cell->coef, &cell->coef);
    rat_neg(&pivot->coef, &pivot->coef);
    rat_abs(&row->denominator, &row->denominator);
}

/* Replaces a cell by the row in `scratch`, whose columns are noted in `position`. `met` holds,
 * for each cell of that row, the last row found to have its column. */
static void substitute(simplex *s, struct lp_link link, uint32_t *met)
{
    const lp_row *source = &s->scratch;
    lp_row *row = &s->rows.data[link.row];
    rat factor = row->cells.data[link.cell].coef;
    remove_cell(s, row, link.cell);
    if (!rat_is_one(&source->denominator)) {
        rat common = {0};
        rat_gcd(&common, &factor, &source->denominator);
        rat_div_exact(&factor, &factor, &common);
        rat_div_exact(&common, &source->denominator, &common);
        scale_row(row, &common);
        rat_clear(&common);
    }
    for (uint32_t i = row->cells.size; i--;) {
        lp_cell *cell = &row->cells.data[i];
        uint32_t at = s->position.data[cell->column];
        if (at == NONE)
            continue;
        met[at] = link.row;
        rat_addmul(&cell->coef, &factor, &source->cells.data[at].coef);
        if (rat_is_zero(&cell->coef))
            remove_cell(s, row, i);
    }
    for (uint32_t i = 0; i < source->cells.size; i++) {
        if (met[i] == link.row)
            continue;
        vec_push(&row->cells, (lp_cell){.column = source->cells.data[i].column});
        rat_mul(&vec_last(&row->cells).coef, &factor, &source->cells.data[i].coef);
        link_cell(s, link.row, row->cells.size - 1);
    }
    rat_clear(&factor);
    reduce_row(row);
    charge_row(s, row, row->cells.size + 2 * source->cells.size);
}

void tableau_pivot(simplex *s, const lp_row *row, uint32_t cell)
{
    lp_column *leaving = simplex_column(s, row->basic);
    lp_column *entering = simplex_column(s, row->cells.data[cell].column);
    if (!leaving->is_slack)
        detach_row(s, leaving->row);
    lp_row *solved = &s->scratch;
    solve_for(solved, cell);
    leaving->is_basic = false;
    entering->is_basic = true;

    uint32_t *met = memory_alloc(solved->cells.size * sizeof *met);
    for (uint32_t i = 0; i < solved->cells.size; i++) {
        s->position.data[solved->cells.data[i].column] = i;
        met[i] = NONE;
    }
    /* A stop leaves the tableau half rewritten, which is safe as the query is then over. */
    while (entering->links.size && !budget_stopped(&s->env->budget))
        substitute(s, vec_last(&entering->links), met);
    VEC_EACH (each, &solved->cells)
        s->position.data[each->column] = NONE;
    memory_free(met);
    if (!entering->is_slack)
        attach_scratch(s);
    s->env->stats.pivots++;
}

void tableau_reset(simplex *s)
{
    tableau_clear(s);
    VEC_EACH (column, &s->columns) {
        vec_clear(&column->links);
        column->row = NONE;
        column->is_basic = column->is_slack;
    }
    s->cells = 0;
}

void tableau_clear(simplex *s)
{
    vec_push(&s->rows, s->scratch);
    s->scratch = (lp_row){0};
    VEC_EACH (row, &s->rows) {
        empty_row(row);
        vec_clear(&row->cells);
    }
    vec_clear(&s->rows);
    vec_clear(&s->free_rows);
}
