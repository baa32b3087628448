#include "smt/sharing.h"

static void give_bounds(linearisation *lin, term var)
{
    finding f = {.subject = var};
    for (side s = LOWER; s <= UPPER; s++) {
        f.kind = s == LOWER ? FOUND_LOWER : FOUND_UPPER;
        const interval *known = ranges_at(&lin->ranges, lin->store, var);
        if (arith_settled_bound(&f.bound, lin->encoder.arith, encoder_handle(&lin->encoder, var),
                                s) &&
            (!known->finite[s] || side_tighter(s, rat_cmp(&f.bound, &known->end[s]))))
            problem_publish(lin->problem, &f);
    }
    rat_clear(&f.bound);
}

void sharing_give(linearisation *lin)
{
    problem *p = lin->problem;
    const encoder *e = &lin->encoder;
    bool is_up_to_date = lin->taken == p->findings.size;
    if (!lin->is_fact.size)
        VEC_EACH (fact, &p->facts)
            byte_vec_mark(&lin->is_fact, *fact, 1);
    for (term t = 2; t < 2 * MIN(p->shared_nodes, e->handles.size); t += 2) {
        const term_node *node = term_at(lin->store, t);
        if (encoder_handle(e, t) == NONE ||
            (node->kind != KIND_VAR && !kind_is_comparison(node->kind)))
            continue;
        if (node->sort != SORT_BOOL) {
            give_bounds(lin, t);
            continue;
        }
        int value = cdcl_settled(e->core, encoder_handle(e, t));
        if (value && byte_vec_mark(&lin->is_fact, t ^ (value < 0), 1))
            problem_publish(p, &(finding){.kind = FOUND_LITERAL, .subject = t ^ (value < 0)});
    }
    budget_spend(&lin->env->budget, 2 * (uint64_t)p->shared_nodes);
    if (is_up_to_date)
        lin->taken = p->findings.size;
}

static void follow_hint(linearisation *lin)
{
    const problem *p = lin->problem;
    const encoder *e = &lin->encoder;
    cdcl_restart(e->core);
    evaluator values;
    evaluator_init(&values, lin->store, &p->hint, &lin->env->budget);
    for (term t = 2; t < 2 * MIN(p->shared_nodes, e->handles.size); t += 2) {
        const real *value = encoder_handle(e, t) == NONE ? NULL : evaluator_value(&values, t);
        if (!value || value->root)
            continue;
        if (term_at(lin->store, t)->sort == SORT_BOOL)
            cdcl_prefer(e->core, encoder_handle(e, t) ^ rat_is_zero(&value->rational));
        else
            arith_prefer(e->arith, encoder_handle(e, t), &value->rational);
    }
    evaluator_clear(&values);
}

void sharing_take(linearisation *lin)
{
    problem *p = lin->problem;
    for (; lin->taken < p->findings.size; lin->taken++)
        encoder_assert(&lin->encoder, finding_formula(lin->store, &p->findings.data[lin->taken]));
    if (lin->followed != p->hint_version && lin->env->options.share_hints)
        follow_hint(lin);
    lin->followed = p->hint_version;
}
