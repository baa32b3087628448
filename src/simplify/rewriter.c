#include "simplify/passes.h"

void rewriter_clear(rewriter *r)
{
    term_walk_clear(&r->walk);
    vec_clear(&r->images);
    vec_clear(&r->args);
}

image rewriter_image(const rewriter *r, term t)
{
    image to = r->images.data[term_id(t)];
    return (image){to.t ^ (t & 1), to.why};
}

void rewriter_set(rewriter *r, term t, image to)
{
    vec_fill(&r->images, term_id(t) + 1, 0xff);
    r->images.data[term_id(t)] = to;
    term_walk_skip(&r->walk, t);
}

image rewriter_rebuild(rewriter *r, term t)
{
    simplifier *s = r->simplifier;
    const term_node *node = term_at(s->store, t);
    step why = NONE;
    r->args.size = 0;
    for (uint32_t i = 0; i < node->arity; i++) {
        image arg = rewriter_image(r, node->args[i]);
        vec_push(&r->args, arg.t);
        why = derivation_join(&s->proof, why, arg.why);
    }
    budget_spend(&s->env->budget, 4 * (uint64_t)node->arity);
    return (image){term_rebuild(s->store, t, r->args.data) ^ (t & 1), why};
}

bool rewriter_visit(rewriter *r, term t)
{
    TERM_WALK (next, &r->walk, r->simplifier->store, t) {
        image to = rewriter_rebuild(r, next);
        if (r->refine)
            r->refine(r->self, next, &to);
        rewriter_set(r, next, to);
        if (simplifier_stopped(r->simplifier))
            return false;
    }
    return true;
}

void rewriter_add(rewriter *r, term old, step old_step, image to)
{
    simplifier *s = r->simplifier;
    if (to.t != TERM_TRUE)
        simplifier_add(s, to.t,
                       to.t == old ? old_step
                                   : derivation_add(&s->proof, r->rule, to.t, old_step, to.why));
}

void rewriter_finish(rewriter *r)
{
    fact_list old = simplifier_take_facts(r->simplifier);
    for (uint32_t i = 0; i < old.formulas.size && rewriter_visit(r, old.formulas.data[i]); i++)
        rewriter_add(r, old.formulas.data[i], old.steps.data[i],
                     rewriter_image(r, old.formulas.data[i]));
    fact_list_clear(&old);
    rewriter_clear(r);
}
