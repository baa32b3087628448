/* Branches for problems with reals beside integers, after Christ and Hoenicke, "Cutting the Mix".
 *
 * Where the solutions reach to infinity, branching on columns may never end. Eliminating the reals
 * from the bounds that are tight leaves forms over the integers that those bounds do confine. */
#include "lp/lattice.h"

typedef struct elimination {
    lattice *lattice;
    VEC(linear) pivots;
    index_vec pivot_of; /* by real column */
} elimination;

/* Returns whether no real is left in `form`. Otherwise that is moved to the pivots. */
static bool eliminate_reals(elimination *e, linear *form)
{
    const simplex *s = e->lattice->lp;
    uint32_t real = NONE;
    rat factor = {0};
    for (uint32_t i = 0; i < form->entries.size && !budget_out(&s->env->budget); i++) {
        const linear_entry *entry = &form->entries.data[i];
        uint32_t at = index_vec_get(&e->pivot_of, entry->var);
        if (at == NONE) {
            real = simplex_column(s, entry->var)->is_int ? real : entry->var;
            continue;
        }
        rat_div(&factor, &entry->coef, linear_coefficient(&e->pivots.data[at], entry->var));
        rat_neg(&factor, &factor);
        linear_addmul(form, &factor, &e->pivots.data[at]);
        budget_spend(&s->env->budget, (4 + rat_words(&factor)) * (1 + form->entries.size));
        i = real = NONE;
    }
    rat_clear(&factor);
    if (real != NONE) {
        index_vec_set(&e->pivot_of, real, e->pivots.size);
        vec_push(&e->pivots, linear_copy(form));
    }
    return real == NONE && !budget_out(&s->env->budget);
}

/* Makes a form over integers primitive on the lattice. Returns whether it is fractional then; if it
 * is not, it is kept at its value from now on. */
static bool is_fractional_on_lattice(lattice *l, linear *form)
{
    rat content = {0};
    diophantine_reduce(&l->system, form, NULL);
    rat_clear(&form->constant);
    linear_content(&content, form);
    if (form->entries.size)
        linear_divide(form, &content);
    rat_clear(&content);
    diophantine_restore(&l->system, form);
    rat_clear(&form->constant);
    if (lattice_is_fractional(l, form))
        return true;
    VEC_EACH (entry, &form->entries)
        rat_addmul(&form->constant, &entry->coef, &simplex_column(l->lp, entry->var)->value.real);
    rat_neg(&form->constant, &form->constant);
    index_vec labels = {0};
    diophantine_add(&l->system, form, &labels);
    vec_clear(&labels);
    return false;
}

/* Equations come first, as they hold on both sides of the branch. Bounds on integer variables come
 * last: most are plain branches, and a form that rests on one leads a step further to infinity. */
typedef enum hold { HOLD_FIXED, HOLD_REAL, HOLD_FORM, HOLD_VARIABLE, HOLD_NONE } hold;

static hold hold_of(const simplex *s, uint32_t column)
{
    if (simplex_is_fixed(s, column))
        return HOLD_FIXED;
    if (!simplex_at_bound(s, column, LOWER) && !simplex_at_bound(s, column, UPPER))
        return HOLD_NONE;
    const lp_column *c = simplex_column(s, column);
    return !c->is_int ? HOLD_REAL : c->is_slack ? HOLD_FORM : HOLD_VARIABLE;
}

bool lattice_find_mixed_branch(linear *form, lattice *l)
{
    const simplex *s = l->lp;
    elimination e = {.lattice = l};
    bool found = false;
    for (hold pass = HOLD_FIXED; pass < HOLD_NONE; pass++) {
        for (uint32_t i = 0; !found && i < l->system.originals && !budget_out(&s->env->budget);
             i++) {
            if (hold_of(s, i) != pass)
                continue;
            linear_reset(form);
            simplex_expand(form, s, RAT(1), i);
            linear_normalise(form);
            found = eliminate_reals(&e, form) && is_fractional_on_lattice(l, form);
        }
    }
    VEC_EACH (pivot, &e.pivots)
        linear_clear(pivot);
    vec_clear(&e.pivots);
    vec_clear(&e.pivot_of);
    if (!found)
        linear_reset(form);
    return found || lattice_find_branch(form, l, false);
}
