/* Columns and atoms of linear arithmetic, each made once for all that mean the same. */
#include "theory/arith_internal.h"

uint32_t arith_add_column(arith *a, bool is_int, bool derived)
{
    vec_push(&a->columns, (column_info){.derived = derived});
    return simplex_add_column(&a->lp, is_int);
}

static uint32_t slack_for(arith *a, const linear *p)
{
    uint64_t hash = linear_hash(p);
    CHAINS_EACH (i, &a->slack_index, hash)
        if (linear_same_entries(p, &simplex_column(&a->lp, a->slacks.data[i])->definition))
            return a->slacks.data[i];
    uint32_t slack = simplex_add_slack(&a->lp, p);
    vec_push(&a->columns, (column_info){0});
    chains_push(&a->slack_index, hash);
    vec_push(&a->slacks, slack);
    arith_watch_row(a, slack);
    return slack;
}

uint32_t arith_find_atom(const arith *a, uint32_t column, const delta *value, bool or_equal)
{
    const index_vec *atoms = &a->columns.data[column].atoms;
    uint32_t low = 0, high = atoms->size;
    while (low < high) {
        uint32_t middle = (low + high) / 2;
        if (delta_cmp(&a->atoms.data[atoms->data[middle]].value, value) + or_equal > 0)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

/* What the bounds that are never retracted say about an atom: a constant literal, or NONE. */
static lit settled_value(const arith *a, uint32_t column, const delta *value, bool is_equation)
{
    uint32_t count = a->levels.size ? a->levels.data[0].bounds : NONE;
    const lp_bound *lower = simplex_bound_before(&a->lp, column, LOWER, count);
    const lp_bound *upper = simplex_bound_before(&a->lp, column, UPPER, count);
    if (upper && delta_cmp(&upper->value, value) < 0)
        return LIT_FALSE;
    if (is_equation)
        return lower && delta_cmp(&lower->value, value) > 0 ? LIT_FALSE : NONE;
    return lower && delta_cmp(&lower->value, value) >= 0 ? LIT_TRUE : NONE;
}

static lit atom_literal(arith *a, uint32_t column, const delta *value, bool is_equation)
{
    index_vec *atoms = &a->columns.data[column].atoms;
    uint32_t at = arith_find_atom(a, column, value, true);
    budget_spend(&a->env->budget, 50 + atoms->size / 16);
    for (; at < atoms->size && !delta_cmp(&a->atoms.data[atoms->data[at]].value, value); at++)
        if (a->atoms.data[atoms->data[at]].is_equation == is_equation)
            return a->atoms.data[atoms->data[at]].lit;
    /* A log would lack the reason why the atom is settled. */
    lit l = a->lp.justifies_steps ? NONE : settled_value(a, column, value, is_equation);
    if (l != NONE)
        return l;
    l = cdcl_new_var(a->core);
    cdcl_attach(a->core, l, a->number);
    uint32_t index = a->atoms.size;
    index_vec_set(&a->atom_of, lit_var(l), index);
    vec_insert(atoms, at, index);
    vec_push(
        &a->atoms,
        (atom){.value = delta_copy(value), .column = column, .lit = l, .is_equation = is_equation});
    return l;
}

lit arith_bound_literal(arith *a, uint32_t column, side which, const delta *value)
{
    delta threshold = delta_copy(value);
    if (which == UPPER)
        rat_add(&threshold.tiny, &threshold.tiny, RAT(1));
    if (simplex_column(&a->lp, column)->is_int)
        delta_round(&threshold, &threshold, true);
    lit l = atom_literal(a, column, &threshold, false);
    delta_clear(&threshold);
    return which == LOWER ? l : lit_not(l);
}

uint32_t arith_column_for(arith *a, linear *p)
{
    rat content = {0};
    linear_content(&content, p);
    rat_mul(&content, &content, RAT(rat_sign(&p->entries.data[0].coef)));
    linear_divide(p, &content);
    rat_clear(&content);
    return p->entries.size == 1 ? p->entries.data[0].var : slack_for(a, p);
}

static lit compare_with_zero(arith *a, linear *p, bool is_equation)
{
    linear_normalise(p);
    budget_spend(&a->env->budget, 20 * (uint64_t)p->entries.size);
    int sign = rat_sign(&p->constant);
    lit l = (is_equation ? sign == 0 : sign >= 0) ? LIT_TRUE : LIT_FALSE;
    if (p->entries.size) {
        delta value = {0};
        side which = side_through(LOWER, &p->entries.data[0].coef);
        uint32_t column = arith_column_for(a, p);
        rat_neg(&value.real, &p->constant);
        if (!is_equation)
            l = arith_bound_literal(a, column, which, &value);
        else if (simplex_column(&a->lp, column)->is_int && !delta_is_int(&value))
            l = LIT_FALSE;
        else
            l = atom_literal(a, column, &value, true);
        delta_clear(&value);
    }
    linear_clear(p);
    return l;
}

lit arith_ge(arith *a, linear *p)
{
    return compare_with_zero(a, p, false);
}

lit arith_eq(arith *a, linear *p)
{
    return compare_with_zero(a, p, true);
}

lit arith_describe(linear *p, bool *is_equation, const arith *a, lit l)
{
    const atom *at = arith_atom(a, l);
    bool is_strict = !rat_is_zero(&at->value.tiny);
    simplex_expand(p, &a->lp, RAT(is_strict ? -1 : 1), at->column);
    rat_mul(&p->constant, &at->value.real, RAT(is_strict ? 1 : -1));
    *is_equation = at->is_equation;
    return at->lit ^ is_strict;
}

void arith_split_equation(arith *a, uint32_t atom_index)
{
    if (a->atoms.data[atom_index].is_split)
        return;
    a->atoms.data[atom_index].is_split = true;
    /* A shallow copy, as making atoms moves the original. */
    atom equation = a->atoms.data[atom_index];
    lit clause[] = {equation.lit, NONE, NONE};
    for (side s = LOWER; s <= UPPER; s++)
        clause[1 + s] = lit_not(arith_bound_literal(a, equation.column, s, &equation.value));
    cdcl_add_clause(a->core, RULE_TRICHOTOMY, clause, LENGTH(clause), GROUP_ALWAYS);
}
