/* Constant propagation: a fact is true wherever it occurs inside another. */
#include "simplify/passes.h"

static void replace_fact(void *self, term old, image *rebuilt)
{
    const index_vec *step_of = self;
    for (term t = old; t <= term_not(old); t++)
        if (index_vec_get(step_of, t) != NONE)
            *rebuilt = (image){term_bool(t == old), step_of->data[t]};
}

void simplify_units(simplifier *s)
{
    fact_list old = simplifier_take_facts(s);
    index_vec step_of = {0};
    for (uint32_t i = 0; i < old.formulas.size; i++)
        index_vec_set(&step_of, old.formulas.data[i], old.steps.data[i]);
    rewriter r = {.simplifier = s, .rule = RULE_UNITS, .refine = replace_fact, .self = &step_of};
    /* Only proper subterms are replaced, so no fact helps to simplify itself away. */
    for (uint32_t i = 0; i < old.formulas.size && rewriter_visit(&r, old.formulas.data[i]); i++) {
        term fact = old.formulas.data[i];
        step opposite = index_vec_get(&step_of, term_not(fact));
        rewriter_add(&r, fact, old.steps.data[i],
                     opposite == NONE ? rewriter_rebuild(&r, fact) : (image){TERM_FALSE, opposite});
    }
    rewriter_clear(&r);
    vec_clear(&step_of);
    fact_list_clear(&old);
}
