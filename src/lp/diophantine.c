#include "lp/diophantine.h"

void diophantine_init(diophantine *d, budget *b, uint32_t originals)
{
    *d = (diophantine){.budget = b, .originals = originals};
}

void diophantine_clear(diophantine *d)
{
    VEC_EACH (solution, &d->solutions) {
        linear_clear(&solution->zero);
        vec_clear(&solution->labels);
    }
    VEC_EACH (meaning, &d->meanings)
        linear_clear(meaning);
    vec_clear(&d->solutions);
    vec_clear(&d->solution_of);
    vec_clear(&d->meanings);
}

void diophantine_reduce(diophantine *d, linear *p, index_vec *labels)
{
    /* A solution holds only variables solved later, so the oldest goes first. */
    while (!budget_out(d->budget)) {
        uint32_t oldest = NONE;
        const rat *coef = NULL;
        VEC_EACH (entry, &p->entries) {
            uint32_t index = index_vec_get(&d->solution_of, entry->var);
            if (index < oldest) {
                oldest = index;
                coef = &entry->coef;
            }
        }
        if (!coef)
            break;
        const diophantine_solution *solution = &d->solutions.data[oldest];
        rat factor = rat_copy(coef);
        linear_addmul(p, &factor, &solution->zero);
        budget_spend(d->budget, (2 + 10 * rat_words(&factor)) * (10 + p->entries.size) +
                                    4 * (uint64_t)solution->labels.size);
        rat_clear(&factor);
        if (labels)
            vec_append(labels, solution->labels.data, solution->labels.size);
    }
    if (labels)
        index_vec_normalise(labels);
}

void diophantine_restore(const diophantine *d, linear *p)
{
    linear restored = {.constant = rat_copy(&p->constant)};
    VEC_EACH (entry, &p->entries) {
        if (entry->var < d->originals)
            linear_push(&restored, &entry->coef, entry->var);
        else
            linear_append(&restored, &entry->coef, &d->meanings.data[entry->var - d->originals]);
    }
    budget_spend(d->budget, 10 * (uint64_t)restored.entries.size);
    linear_normalise(&restored);
    linear_clear(p);
    *p = restored;
}

static void record(diophantine *d, uint32_t var, linear zero, index_vec labels)
{
    index_vec_set(&d->solution_of, var, d->solutions.size);
    vec_push(&d->solutions, (diophantine_solution){zero, labels});
}

/* One step of Euclid's algorithm: a new parameter stands for the pivot variable plus the nearest
 * multiples of the others, which leaves the other coefficients at most half the pivot's. */
static void change_variable(diophantine *d, linear *zero, const linear_entry *pivot)
{
    linear meaning = {0};
    rat quotient = {0};
    VEC_EACH (entry, &zero->entries) {
        rat_div(&quotient, &entry->coef, &pivot->coef);
        rat_round(&quotient, &quotient);
        if (!rat_is_zero(&quotient))
            linear_push(&meaning, &quotient, entry->var);
    }
    budget_spend(d->budget, 20 * (uint64_t)zero->entries.size);
    rat_clear(&quotient);
    linear solution = {0};
    linear_append(&solution, RAT(-1), &meaning);
    linear_push(&solution, RAT(1), d->originals + d->meanings.size);
    record(d, pivot->var, solution, (index_vec){0});
    diophantine_restore(d, &meaning);
    vec_push(&d->meanings, meaning);
}

static const linear_entry *smallest_entry(const linear *p)
{
    const linear_entry *best = &vec_last(&p->entries);
    for (uint32_t i = p->entries.size; i-- && !rat_is_unit(&best->coef);)
        if (rat_cmp_abs(&p->entries.data[i].coef, &best->coef) < 0)
            best = &p->entries.data[i];
    return best;
}

bool diophantine_add(diophantine *d, linear *zero, index_vec *labels)
{
    for (;;) {
        diophantine_reduce(d, zero, labels);
        if (budget_out(d->budget))
            break;
        if (!zero->entries.size) {
            if (!rat_is_zero(&zero->constant))
                return false;
            break;
        }
        rat content = {0};
        linear_content(&content, zero);
        linear_divide(zero, &content);
        rat_clear(&content);
        if (!rat_is_int(&zero->constant))
            return false;
        const linear_entry *pivot = smallest_entry(zero);
        if (rat_is_unit(&pivot->coef)) {
            linear_divide(zero, RAT(-rat_sign(&pivot->coef)));
            record(d, pivot->var, *zero, *labels);
            *zero = (linear){0};
            *labels = (index_vec){0};
            return true;
        }
        change_variable(d, zero, pivot);
    }
    linear_reset(zero);
    labels->size = 0;
    return true;
}
