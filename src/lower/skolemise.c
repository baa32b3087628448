/* Quantifiers, as far as Skolemisation goes. */
#include "lower/lower.h"

#include "term/build.h"

static expr quantifier_of(const lowering *l, term t)
{
    const term_node *node = term_at(l->terms, t);
    expr origin = node->kind == KIND_VAR ? index_vec_get(&l->origins, node->symbol) : NONE;
    return origin != NONE && expr_is_quantifier(expr_at(l->exprs, origin)) ? origin : NONE;
}

/* Appends the flags of quantifiers, each with the sign under which it occurs, or with both. */
static void list_flags(term_vec *flags, map *seen, const lowering *l, term formula, budget *b)
{
    term_vec pending = {0};
    vec_push(&pending, formula);
    while (pending.size) {
        term t = vec_pop(&pending);
        const term_node *node = term_at(l->terms, t);
        if (map_get(seen, t) != NONE)
            continue;
        map_put(seen, t, 1);
        budget_spend(b, 10 + 4 * (uint64_t)node->arity);
        if (quantifier_of(l, t) != NONE)
            vec_push(flags, t);
        for (uint32_t i = 0; i < node->arity; i++) {
            vec_push(&pending, node->args[i] ^ (t & 1));
            if (node->kind != KIND_OR && (node->kind != KIND_ITE || node->sort != SORT_BOOL || !i))
                vec_push(&pending, term_not(node->args[i] ^ (t & 1)));
        }
    }
    vec_clear(&pending);
}

/* The body of the flag's quantifier, of constants of its own. NONE if the budget stops. */
static expr witness_of(lowering *l, term flag, budget *b)
{
    uint32_t symbol = term_at(l->terms, flag)->symbol;
    if (index_vec_get(&l->witnesses, symbol) != NONE)
        return l->witnesses.data[symbol];
    const expr_node *node = expr_at(l->exprs, quantifier_of(l, flag));
    expr_vec constants = {0};
    for (uint32_t i = 0; i + 1 < node->arity; i++)
        vec_push(&constants, expr_constant(l->exprs, NULL, expr_sort(l->exprs, node->args[i])));
    expr witness = expr_instantiate(l->exprs, quantifier_of(l, flag), constants.data, b);
    if (witness != NONE)
        index_vec_set(&l->witnesses, symbol, expr_hold(l->exprs, witness));
    vec_clear(&constants);
    return witness;
}

/* What a true `exists` or a false `forall` implies, or NONE. */
static term instance_of(lowering *l, term flag, budget *b)
{
    expr witness = witness_of(l, flag, b);
    term body = witness == NONE ? NONE : lower_term(l, witness, b);
    return body == NONE ? NONE : body ^ (flag & 1);
}

/* Nothing says that a true `forall` or a false `exists` holds everywhere, so where one of those
 * matters the result is weaker. */
term lower_formula(bool *is_weaker, lowering *l, expr formula, budget *b)
{
    term whole = lower_term(l, formula, b);
    if (whole == NONE || !expr_at(l->exprs, formula)->has_quantifier)
        return whole;
    term_vec parts = {0}, flags = {0};
    map seen = {0};
    vec_push(&parts, whole);
    list_flags(&flags, &seen, l, whole, b);
    for (uint32_t i = 0; whole != NONE && i < flags.size; i++) {
        term flag = flags.data[i];
        if (term_is_negated(flag) == expr_is(l->exprs, quantifier_of(l, flag), EXPR_EXISTS)) {
            *is_weaker = true;
        } else if ((whole = instance_of(l, flag, b)) != NONE) {
            vec_push(&parts, term_or2(l->terms, term_not(flag), whole));
            list_flags(&flags, &seen, l, whole, b);
        }
    }
    whole = whole == NONE ? NONE : term_and(l->terms, parts.data, parts.size);
    vec_clear(&parts);
    vec_clear(&flags);
    map_clear(&seen);
    return whole;
}
