#include "lp/lattice.h"

static budget *budget_of(const lattice *l)
{
    return &l->lp->env->budget;
}

/* Adds the equation that keeps a column at its value. On failure `zero` holds the proof. */
static bool pin(lattice *l, linear *zero, index_vec *labels, uint32_t column)
{
    simplex_expand(zero, l->lp, RAT(1), column);
    rat_neg(&zero->constant, &simplex_column(l->lp, column)->value.real);
    vec_push(labels, column);
    return diophantine_add(&l->system, zero, labels);
}

static void blame_labels(index_vec *reasons, const lattice *l, const index_vec *labels)
{
    VEC_EACH (column, labels)
        simplex_blame_both(reasons, l->lp, *column);
}

bool lattice_init(lattice *l, lp_cut *conflict, simplex *s)
{
    l->lp = s;
    diophantine_init(&l->system, budget_of(l), s->columns.size);
    budget_spend(budget_of(l), 2 * (uint64_t)s->columns.size);
    linear zero = {0};
    index_vec labels = {0};
    bool solvable = true;
    /* Structural columns first: as constants they shorten everything else. */
    for (int slacks = 0; slacks < 2; slacks++) {
        for (uint32_t i = 0; solvable && i < s->columns.size; i++) {
            const lp_column *column = simplex_column(s, i);
            if (column->is_int && column->is_slack == slacks && simplex_is_fixed(s, i))
                solvable = pin(l, &zero, &labels, i);
        }
    }
    if (!solvable) {
        blame_labels(&conflict->reasons, l, &labels);
        rat_set(&conflict->form.constant, RAT(-1));
        diophantine_restore(&l->system, &zero);
        SWAP(conflict->split, zero);
    }
    linear_clear(&zero);
    vec_clear(&labels);
    return solvable;
}

void lattice_clear(lattice *l)
{
    diophantine_clear(&l->system);
}

/* The column is `form`, over the parameters, and so takes only the values constant + k * period. */
static void tighten_column(lp_cut_vec *cuts, lattice *l, uint32_t column, const linear *form,
                           const rat *period, const index_vec *labels)
{
    const rat *offset = &form->constant;
    delta rounded = {0};
    for (side s = LOWER; s <= UPPER; s++) {
        const lp_bound *bound = simplex_bound(l->lp, column, s);
        if (!bound)
            continue;
        rat_sub(&rounded.real, &bound->value.real, offset);
        rat_div(&rounded.real, &rounded.real, period);
        delta_round(&rounded, &rounded, s == LOWER);
        rat_mul(&rounded.real, &rounded.real, period);
        rat_add(&rounded.real, &rounded.real, offset);
        if (!side_tighter(s, delta_cmp(&rounded, &simplex_column(l->lp, column)->value)))
            continue;
        lp_cut cut = {0};
        simplex_expand(&cut.form, l->lp, RAT(s == LOWER ? 1 : -1), column);
        rat_mul(&cut.form.constant, &rounded.real, RAT(s == LOWER ? -1 : 1));
        if (l->lp->justifies_steps) {
            linear_append(&cut.split, RAT(s == LOWER ? 1 : -1), form);
            rat_add(&cut.split.constant, &cut.split.constant, &cut.form.constant);
            diophantine_restore(&l->system, &cut.split);
        }
        blame_labels(&cut.reasons, l, labels);
        vec_push(&cut.reasons, bound->reason);
        vec_push(cuts, cut);
    }
    delta_clear(&rounded);
}

static bool is_inequality(const simplex *s, uint32_t column)
{
    return simplex_column(s, column)->is_int && simplex_is_bounded(s, column) &&
           !simplex_is_fixed(s, column);
}

void lattice_tighten(lp_cut_vec *cuts, lattice *l)
{
    linear form = {0};
    index_vec labels = {0};
    rat period = {0};
    for (uint32_t i = 0;
         l->system.solutions.size && i < l->lp->columns.size && !budget_out(budget_of(l)); i++) {
        if (!is_inequality(l->lp, i))
            continue;
        linear_reset(&form);
        labels.size = 0;
        simplex_expand(&form, l->lp, RAT(1), i);
        diophantine_reduce(&l->system, &form, &labels);
        linear_content(&period, &form);
        if (rat_cmp(&period, RAT(1)) > 0)
            tighten_column(cuts, l, i, &form, &period, &labels);
    }
    linear_clear(&form);
    vec_clear(&labels);
    rat_clear(&period);
}

/* Gives `cube`, whose first columns are the parameters, the bounds of `column` moved inwards by
 * as much as rounding every integer parameter can change it. */
static bool add_shrunk_bounds(simplex *cube, lattice *l, uint32_t column)
{
    linear form = {0};
    simplex_expand(&form, l->lp, RAT(1), column);
    diophantine_reduce(&l->system, &form, NULL);
    bool feasible = true;
    if (form.entries.size) {
        rat margin = {0};
        VEC_EACH (entry, &form.entries)
            if (simplex_column(cube, entry->var)->is_int)
                rat_addmul(&margin, &entry->coef, RAT(rat_sign(&entry->coef)));
        rat_div(&margin, &margin, RAT(2));
        uint32_t slack = simplex_add_slack(cube, &form);
        for (side s = LOWER; feasible && s <= UPPER; s++) {
            const lp_bound *bound = simplex_bound(l->lp, column, s);
            if (!bound)
                continue;
            int inwards = s == LOWER ? 1 : -1;
            delta value = delta_copy(&bound->value);
            rat_sub(&value.real, &value.real, &form.constant);
            rat_addmul(&value.real, &margin, RAT(inwards));
            /* For an integer form, x >= k says no more than x > k - 1. */
            if (simplex_column(cube, slack)->is_int) {
                delta_add(&value, &value, &(delta){RAT_INT(-inwards), RAT_INT(inwards)});
            }
            feasible = simplex_assert(cube, slack, s, &value, column);
            delta_clear(&value);
        }
        rat_clear(&margin);
    }
    linear_clear(&form);
    return feasible;
}

static void round_centre(rat_vec *values, lattice *l, simplex *cube, uint32_t variables)
{
    rat tiny = {0};
    simplex_choose_delta(&tiny, cube);
    vec_fill(values, variables, 0);
    for (uint32_t i = 0; i < variables; i++) {
        rat *value = &values->data[i];
        rat_clear(value);
        if (index_vec_get(&l->system.solution_of, i) != NONE)
            continue;
        rat_set(value, &simplex_column(cube, i)->value.real);
        rat_addmul(value, &tiny, &simplex_column(cube, i)->value.tiny);
        if (simplex_column(cube, i)->is_int)
            rat_round(value, value);
    }
    for (uint32_t i = l->system.solutions.size; i--;) {
        const linear *zero = &l->system.solutions.data[i].zero;
        rat sum = rat_copy(&zero->constant);
        uint32_t solved = 0;
        VEC_EACH (entry, &zero->entries) {
            if (index_vec_get(&l->system.solution_of, entry->var) == i)
                solved = entry->var;
            else
                rat_addmul(&sum, &entry->coef, &values->data[entry->var]);
        }
        values->data[solved] = sum;
    }
    rat_clear(&tiny);
}

bool lattice_cube_test(rat_vec *values, lattice *l)
{
    const simplex *s = l->lp;
    uint32_t variables = s->columns.size + l->system.meanings.size;
    simplex cube;
    simplex_init(&cube, s->env);
    for (uint32_t i = 0; i < variables; i++)
        simplex_add_column(&cube, i >= s->columns.size || simplex_column(s, i)->is_int);
    budget_spend(budget_of(l), 8 * (uint64_t)variables);
    bool feasible = true;
    for (uint32_t i = 0; feasible && i < s->columns.size; i++)
        if (simplex_is_bounded(s, i))
            feasible = add_shrunk_bounds(&cube, l, i) && !budget_out(budget_of(l));
    feasible = feasible && simplex_check(&cube) == ANSWER_SAT;
    if (feasible)
        round_centre(values, l, &cube, variables);
    simplex_clear(&cube);
    return feasible;
}

bool lattice_is_fractional(const lattice *l, const linear *form)
{
    delta sum = {0};
    VEC_EACH (entry, &form->entries)
        delta_addmul(&sum, &entry->coef, &simplex_column(l->lp, entry->var)->value);
    bool fractional = !delta_is_int(&sum);
    delta_clear(&sum);
    return fractional;
}

static bool find_proof_on_face(linear *form, lattice *l)
{
    index_vec labels = {0};
    bool solvable = true;
    for (uint32_t i = 0; solvable && i < l->system.originals && !budget_out(budget_of(l)); i++)
        if (is_inequality(l->lp, i) &&
            (simplex_at_bound(l->lp, i, LOWER) || simplex_at_bound(l->lp, i, UPPER)))
            solvable = pin(l, form, &labels, i);
    vec_clear(&labels);
    diophantine_restore(&l->system, form);
    rat_clear(&form->constant);
    return !solvable && lattice_is_fractional(l, form);
}

bool lattice_find_branch(linear *form, lattice *l, bool on_face)
{
    if (on_face)
        return find_proof_on_face(form, l);
    const linear *best = NULL;
    for (uint32_t i = 0; i < l->system.meanings.size; i++) {
        const linear *meaning = &l->system.meanings.data[i];
        if (index_vec_get(&l->system.solution_of, l->system.originals + i) == NONE &&
            lattice_is_fractional(l, meaning) &&
            (!best || meaning->entries.size < best->entries.size))
            best = meaning;
    }
    if (best)
        linear_append(form, RAT(1), best);
    return best;
}
