#include "algebra/eliminant.h"

/* A polynomial in the variable, and what it is modulo the ideal. */
typedef struct row {
    mpoly own, form;
} row;

typedef VEC(row) row_vec;

static bool leads_with_power(const basis *g, uint32_t var)
{
    VEC_EACH (member, &g->members) {
        const monomial_info *lead = monomial_at(g->ring, g->elements.data[*member].lead);
        if (lead->size == 1 && lead->powers[0].var == var)
            return true;
    }
    return false;
}

/* The pivot of a row is the last monomial of its form. */
static void reduce_by_rows(row *next, const row_vec *rows, budget *b)
{
    rat factor = {0};
    VEC_EACH (known, rows) {
        const linear_entry *pivot = &vec_last(&known->form.entries);
        rat_div(&factor, linear_coefficient(&next->form, pivot->var), &pivot->coef);
        if (rat_is_zero(&factor) || budget_out(b))
            continue;
        rat_neg(&factor, &factor);
        linear_addmul(&next->form, &factor, &known->form);
        linear_addmul(&next->own, &factor, &known->own);
        budget_spend(b, (10 + 20 * rat_words(&factor)) * (rows->size + next->form.entries.size));
    }
    rat_clear(&factor);
}

bool eliminant_find(derived *out, basis *g, uint32_t var, uint32_t most)
{
    if (!leads_with_power(g, var))
        return false;
    ring *r = g->ring;
    row_vec rows = {0};
    derived form = {.p = mpoly_term(RAT(1), MONOMIAL_ONE)};
    mpoly x = mpoly_term(RAT(1), monomial_power(r, var, 1));
    bool found = false;
    for (uint32_t degree = 0; !found && degree <= most && basis_reduce(g, &form); degree++) {
        vec_push(&rows,
                 (row){mpoly_term(RAT(1), monomial_power(r, var, degree)), linear_copy(&form.p)});
        reduce_by_rows(&vec_last(&rows), &(row_vec){rows.data, rows.size - 1, 0}, r->budget);
        if (budget_out(r->budget))
            break;
        found = !vec_last(&rows).form.entries.size;
        mpoly_mul(&form.p, r, &x);
    }
    if (found) {
        *out = (derived){linear_copy(&vec_last(&rows).own), bitset_copy(&form.origins), {0}};
        mpoly_make_primitive(&out->p);
    }
    VEC_EACH (known, &rows) {
        linear_clear(&known->own);
        linear_clear(&known->form);
    }
    vec_clear(&rows);
    derived_clear(&form);
    linear_clear(&x);
    return found;
}
