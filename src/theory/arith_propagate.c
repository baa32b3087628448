/* Bound propagation, within a column and through the definitions of slacks, with lazy reasons.
 *
 * A definition is read as `0 = -slack + the sum of its entries`, with the slack as the last
 * summand. Definitions are short and never change, unlike the rows of the tableau. */
#include "theory/arith_internal.h"

static void imply(arith *a, atom *at, bool value, side which, uint32_t slack)
{
    if (cdcl_value(a->core, at->lit))
        return;
    at->cause.bounds = a->lp.bounds.size;
    at->cause.slack = slack;
    at->cause.side = which;
    cdcl_imply(a->core, value ? at->lit : lit_not(at->lit), a->number);
}

void arith_imply_atoms(arith *a, uint32_t column, side which, const delta *value,
                       const lp_bound *old, uint32_t slack)
{
    const index_vec *atoms = &a->columns.data[column].atoms;
    uint32_t touched = NONE;
    uint32_t i = which == LOWER ? arith_find_atom(a, column, value, false) - 1
                                : arith_find_atom(a, column, value, true);
    for (; i < atoms->size; i = which == LOWER ? i - 1 : i + 1) {
        atom *at = &a->atoms.data[atoms->data[i]];
        budget_spend(&a->env->budget, 4);
        if (old && side_tighter(which, delta_cmp(&old->value, &at->value)))
            break;
        bool beyond = delta_cmp(&at->value, value);
        if (!at->is_equation) {
            if (which == LOWER || beyond)
                imply(a, at, which == LOWER, which, slack);
        } else if (beyond) {
            imply(a, at, false, which, slack);
        } else if (slack == NONE) {
            touched = atoms->data[i];
        }
    }
    if (touched == NONE)
        return;
    if (a->atoms.data[touched].is_denied)
        arith_split_equation(a, touched);
    else if (simplex_is_fixed(&a->lp, column))
        imply(a, &a->atoms.data[touched], true, which, NONE);
}

static const rat minus_one = {.num = -1};

static inline linear_entry summand(const linear *definition, uint32_t slack, uint32_t i)
{
    return i < definition->entries.size ? definition->entries.data[i]
                                        : (linear_entry){minus_one, slack};
}

/* `total` is the sum of all summands at the bounds that give side `from` of it. */
static void bound_summand(arith *a, uint32_t slack, const linear_entry *part, side from,
                          const delta *total)
{
    uint32_t column = part->var;
    side used = side_through(from, &part->coef), implied = side_flip(used);
    const lp_bound *own = simplex_bound(&a->lp, column, used),
                   *old = simplex_bound(&a->lp, column, implied);
    delta value = {0};
    if (rat_is_unit(&part->coef))
        delta_addmul(&value, &part->coef, total);
    else
        delta_div(&value, total, &part->coef);
    delta_sub(&value, own ? &own->value : &(delta){0}, &value);
    if (simplex_column(&a->lp, column)->is_int)
        delta_round(&value, &value, implied == LOWER);
    if (!old || side_tighter(implied, delta_cmp(&value, &old->value)))
        arith_imply_atoms(a, column, implied, &value, old, slack);
    budget_spend(&a->env->budget, 12);
    delta_clear(&value);
}

static bool has_open_atoms(const arith *a, uint32_t column)
{
    const index_vec *atoms = &a->columns.data[column].atoms;
    if (atoms->size > 4)
        return true;
    VEC_EACH (index, atoms)
        if (!cdcl_value(a->core, a->atoms.data[*index].lit))
            return true;
    return false;
}

static void propagate_row(arith *a, uint32_t slack, side from)
{
    const linear *definition = &simplex_column(&a->lp, slack)->definition;
    uint32_t size = definition->entries.size + 1, open = NONE;
    uint32_t *blocker = &a->columns.data[slack].blocker[from];
    for (uint32_t k = 0, i = *blocker; k < size; k++, i = i ? i - 1 : size - 1) {
        linear_entry part = summand(definition, slack, i);
        budget_spend(&a->env->budget, 2);
        if (simplex_bound(&a->lp, part.var, side_through(from, &part.coef)))
            continue;
        if (open != NONE || !has_open_atoms(a, part.var)) {
            *blocker = open == NONE ? i : open;
            return;
        }
        open = i;
    }
    delta total = {0};
    for (uint32_t i = 0; i < size; i++) {
        linear_entry part = summand(definition, slack, i);
        if (i != open)
            delta_addmul(&total, &part.coef,
                         &simplex_bound(&a->lp, part.var, side_through(from, &part.coef))->value);
    }
    for (uint32_t i = 0; i < size; i++) {
        linear_entry part = summand(definition, slack, i);
        if (i == open || (open == NONE && has_open_atoms(a, part.var)))
            bound_summand(a, slack, &part, from, &total);
    }
    budget_spend(&a->env->budget, 4 * (uint64_t)size);
    delta_clear(&total);
}

void arith_watch_row(arith *a, uint32_t slack)
{
    const linear *definition = &simplex_column(&a->lp, slack)->definition;
    if (a->columns.data[slack].is_watched ||
        definition->entries.size > a->env->options.propagate_length)
        return;
    a->columns.data[slack].is_watched = true;
    for (uint32_t i = 0; i <= definition->entries.size; i++) {
        linear_entry part = summand(definition, slack, i);
        vec_push(&a->columns.data[part.var].slacks, 2 * slack + (rat_sign(&part.coef) < 0));
    }
}

static bool is_idle(const arith *a, uint32_t slack)
{
    VEC_EACH (index, &a->columns.data[slack].atoms)
        if (!cdcl_is_idle(a->core, a->atoms.data[*index].lit))
            return false;
    return !simplex_bound(&a->lp, slack, LOWER) && !simplex_bound(&a->lp, slack, UPPER);
}

void arith_drop_idle_rows(void *self)
{
    arith *a = self;
    for (uint32_t i = 0; i < a->columns.size; i++) {
        a->columns.data[i].slacks.size = 0;
        a->columns.data[i].is_watched = false;
    }
    VEC_EACH (slack, &a->slacks)
        if (!is_idle(a, *slack))
            arith_watch_row(a, *slack);
    budget_spend(&a->env->budget, 10 * (uint64_t)a->columns.size);
}

void arith_propagate_rows(arith *a)
{
    for (; a->propagated < a->lp.bounds.size; a->propagated++) {
        const lp_bound *bound = &a->lp.bounds.data[a->propagated];
        const index_vec *slacks = &a->columns.data[bound->column].slacks;
        /* A new bound adds to one side of each sum only. */
        VEC_EACH (use, slacks) {
            uint32_t item = *use ^ bound->side;
            if (!a->columns.data[item / 2].queued[item % 2])
                vec_push(&a->queue, item);
            a->columns.data[item / 2].queued[item % 2] = true;
        }
        budget_spend(&a->env->budget, slacks->size);
    }
    while (a->queue.size) {
        uint32_t item = vec_pop(&a->queue);
        a->columns.data[item / 2].queued[item % 2] = false;
        propagate_row(a, item / 2, item % 2 ? UPPER : LOWER);
    }
}

static void blame(lit_vec *reason, const arith *a, const atom *at, uint32_t column, side which)
{
    vec_push(reason, simplex_bound_before(&a->lp, column, which, at->cause.bounds)->reason);
}

void arith_explain(void *self, lit l, lit_vec *reason)
{
    const arith *a = self;
    const atom *at = arith_atom(a, l);
    uint32_t slack = at->cause.slack;
    if (slack == NONE) {
        blame(reason, a, at, at->column, at->cause.side);
        if (at->is_equation && !lit_is_negated(l))
            blame(reason, a, at, at->column, side_flip(at->cause.side));
        return;
    }
    const linear *definition = &simplex_column(&a->lp, slack)->definition;
    side from = LOWER;
    for (uint32_t i = 0; i <= definition->entries.size; i++) {
        linear_entry part = summand(definition, slack, i);
        if (part.var == at->column)
            from = side_through(side_flip(at->cause.side), &part.coef);
    }
    for (uint32_t i = 0; i <= definition->entries.size; i++) {
        linear_entry part = summand(definition, slack, i);
        if (part.var != at->column)
            blame(reason, a, at, part.var, side_through(from, &part.coef));
    }
}
