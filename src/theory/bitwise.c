#include "theory/bitwise.h"

#include "term/build.h"

/* States a formula about `t`, given that its operands have no more bits than it takes. */
static bool state(const theory_host *h, term t, term formula)
{
    term_store *s = h->store;
    const term_node *node = term_at(s, t);
    term most = term_two_to(s, term_bitwise_width(s, node), -1), clause[5] = {formula};
    for (uint32_t i = 0; i < 2; i++) {
        clause[1 + 2 * i] = term_not(term_ge_zero(s, node->args[i]));
        clause[2 + 2 * i] = term_not(term_ge(s, most, node->args[i]));
    }
    return theory_state(h, RULE_BITWISE, t, clause, LENGTH(clause));
}

static void new_term(void *self, term t)
{
    const theory_host *h = self;
    term_store *s = h->store;
    const term_node *node = term_at(s, t);
    if (!kind_is_bitwise(node->kind))
        return;
    uint32_t bits = term_bitwise_width(s, node);
    term a = node->args[0], b = node->args[1], sum = term_add(s, a, b);
    term most = term_two_to(s, bits, -1);
    theory_state(h, RULE_BITWISE, t, (term[]){term_ge_zero(s, t)}, 1);
    theory_state(h, RULE_BITWISE, t, (term[]){term_ge(s, most, t)}, 1);
    if (node->kind == KIND_BIT_AND) {
        state(h, t, term_ge(s, a, t));
        state(h, t, term_ge(s, b, t));
        state(h, t, term_ge(s, t, term_sub(s, sum, most)));
    } else {
        term common = term_bitwise(s, KIND_BIT_AND, a, b, bits);
        const rat *times = RAT(node->kind == KIND_BIT_OR ? -1 : -2);
        state(h, t, term_equal(s, t, term_add_scaled(s, sum, times, common)));
    }
}

static bool cut_in_halves(const theory_host *h, term t, const term_node *node)
{
    term_store *s = h->store;
    uint32_t bits = term_bitwise_width(s, node), half = bits / 2;
    term high[2], low[2];
    for (uint32_t i = 0; i < 2; i++) {
        high[i] = term_shift_right(s, node->args[i], half);
        low[i] = term_sub(s, node->args[i], term_shift_left(s, high[i], half));
    }
    term upper = term_bitwise(s, node->kind, high[0], high[1], bits - half);
    term lower = term_bitwise(s, node->kind, low[0], low[1], half);
    term whole = term_add(s, term_shift_left(s, upper, half), lower);
    return theory_state(h, RULE_BITWISE, t, (term[]){term_equal(s, t, whole)}, 1);
}

/* A relevant operation. The values are those of its operands, and then its own. */
typedef struct sample {
    term t;
    const term_node *node;
    real values[3];
} sample;

typedef VEC(sample) sample_vec;

/* An `and` that shares an operand with `x` fixes its value, if the other operand of `x` is equal to
 * that `and` or to its other operand. */
static bool compare(const theory_host *h, const sample *x, const sample *y)
{
    term_store *s = h->store;
    if (y->node->kind != KIND_BIT_AND || x->node->args[2] != y->node->args[2] ||
        real_same(&x->values[2], &y->values[2]))
        return false;
    for (uint32_t k = 0; k < 8; k++) {
        uint32_t own = k & 1, shared = k >> 1 & 1, other = k & 4 ? 2 : !shared;
        if (!real_same(&x->values[own], &y->values[shared]) ||
            !real_same(&x->values[!own], &y->values[other]))
            continue;
        term clause[] = {
            term_not(term_equal(s, x->node->args[own], y->node->args[shared])),
            term_not(term_equal(s, x->node->args[!own], other == 2 ? y->t : y->node->args[other])),
            term_equal(s, x->t, y->t)};
        return theory_state(h, RULE_BITWISE, x->t, clause, LENGTH(clause));
    }
    return false;
}

/* Returns whether there is a new lemma. */
static bool refine(const theory_host *h, const sample *x, const sample_vec *all)
{
    term_store *s = h->store;
    uint32_t bits = term_bitwise_width(s, x->node);
    term t = x->t, a = x->node->args[0], b = x->node->args[1];
    for (uint32_t i = 0; i < 2; i++) {
        if (rat_sign(&x->values[i].rational) >= 0 && rat_bits(&x->values[i].rational) <= bits)
            continue;
        a = term_low_bits(s, a, bits);
        term reduced = term_bitwise(s, x->node->kind, a, term_low_bits(s, b, bits), bits);
        return theory_state(h, RULE_BITWISE, t, (term[]){term_equal(s, t, reduced)}, 1);
    }
    if (x->node->kind != KIND_BIT_AND)
        return false;
    if (real_same(&x->values[0], &x->values[1]))
        return state(h, t, term_or2(s, term_not(term_equal(s, a, b)), term_equal(s, t, a)));
    budget_spend(&h->env->budget, 10 * (uint64_t)all->size);
    VEC_EACH (y, all)
        if (compare(h, x, y))
            return true;
    return bits > 1 && cut_in_halves(h, t, x->node);
}

static bool is_wrong(const theory_host *h, const sample *x)
{
    for (uint32_t i = 0; i < 3; i++)
        if (!rat_is_int(&x->values[i].rational))
            return false;
    rat right = {0};
    rat_bitwise(&right, kind_bit_operation(x->node->kind), &x->values[0].rational,
                &x->values[1].rational, term_bitwise_width(h->store, x->node));
    bool differs = !rat_equal(&right, &x->values[2].rational);
    rat_clear(&right);
    return differs;
}

/* A wrong operation that gets no new lemma has its value from another wrong one. */
static final_result final_check(void *self, const valuation *v)
{
    const theory_host *h = self;
    sample_vec all = {0};
    VEC_EACH (t, v->relevant) {
        if (!kind_is_bitwise(term_at(h->store, *t)->kind))
            continue;
        sample x = {.t = *t, .node = term_at(h->store, *t)};
        for (uint32_t i = 0; i < 3; i++)
            v->value(&x.values[i], v->self, i < 2 ? x.node->args[i] : *t);
        vec_push(&all, x);
        budget_spend(&h->env->budget, 40);
    }
    bool is_refuted = false, is_refined = false;
    VEC_EACH (x, &all) {
        if (!is_wrong(h, x))
            continue;
        is_refuted = true;
        is_refined = (!budget_stopped(&h->env->budget) && refine(h, x, &all)) || is_refined;
    }
    VEC_EACH (x, &all)
        for (uint32_t i = 0; i < 3; i++)
            real_clear(&x->values[i]);
    vec_clear(&all);
    h->env->stats.bitwise_rounds += is_refined;
    if (is_refined)
        return FINAL_REFINED;
    return is_refuted && v->is_integral ? FINAL_GAVE_UP : FINAL_ACCEPTED;
}

void bitwise_join(const theory_host *host)
{
    cdcl_add_theory(
        host->core,
        &(theory){.self = (void *)host, .new_term = new_term, .final_check = final_check});
}
