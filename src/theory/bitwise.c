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

/* `values` are those of the operands. Returns whether there is a new lemma. */
static bool refine(const theory_host *h, term t, const real *values)
{
    term_store *s = h->store;
    const term_node *node = term_at(s, t);
    uint32_t bits = term_bitwise_width(s, node);
    term a = node->args[0], b = node->args[1];
    for (uint32_t i = 0; i < 2; i++) {
        if (rat_sign(&values[i].rational) >= 0 && rat_bits(&values[i].rational) <= bits)
            continue;
        a = term_low_bits(s, a, bits);
        term reduced = term_bitwise(s, node->kind, a, term_low_bits(s, b, bits), bits);
        return theory_state(h, RULE_BITWISE, t, (term[]){term_equal(s, t, reduced)}, 1);
    }
    if (node->kind != KIND_BIT_AND)
        return false;
    if (real_same(&values[0], &values[1]))
        return state(h, t, term_or2(s, term_not(term_equal(s, a, b)), term_equal(s, t, a)));
    return bits > 1 && cut_in_halves(h, t, node);
}

static bool is_wrong(const theory_host *h, const term_node *node, const real *values)
{
    for (uint32_t i = 0; i < 3; i++)
        if (!rat_is_int(&values[i].rational))
            return false;
    rat right = {0};
    rat_bitwise(&right, kind_bit_operation(node->kind), &values[0].rational, &values[1].rational,
                term_bitwise_width(h->store, node));
    bool differs = !rat_equal(&right, &values[2].rational);
    rat_clear(&right);
    return differs;
}

/* A wrong operation that gets no new lemma has its value from another wrong one. */
static final_result final_check(void *self, const valuation *v)
{
    const theory_host *h = self;
    bool is_refuted = false, is_refined = false;
    real values[3] = {0};
    VEC_EACH (t, v->relevant) {
        const term_node *node = term_at(h->store, *t);
        if (!kind_is_bitwise(node->kind))
            continue;
        for (uint32_t i = 0; i < 3; i++)
            v->value(&values[i], v->self, i < 2 ? node->args[i] : *t);
        budget_spend(&h->env->budget, 40);
        if (is_wrong(h, node, values)) {
            is_refuted = true;
            is_refined = refine(h, *t, values) || is_refined;
        }
    }
    for (uint32_t i = 0; i < 3; i++)
        real_clear(&values[i]);
    h->env->stats.bitwise_rounds += is_refined;
    return is_refined                     ? FINAL_REFINED
           : is_refuted && v->is_integral ? FINAL_GAVE_UP
                                          : FINAL_ACCEPTED;
}

void bitwise_join(const theory_host *host)
{
    cdcl_add_theory(
        host->core,
        &(theory){.self = (void *)host, .new_term = new_term, .final_check = final_check});
}
