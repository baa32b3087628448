/* Constructors of formulas, and of terms that are not polynomials. */
#include "term/build.h"

term term_new_var(term_store *s, sort which, const char *name)
{
    return term_intern(s, KIND_VAR, which, term_new_symbol(s, name), NULL, 0, NULL);
}

term term_apply(term_store *s, uint32_t symbol, sort result, const term *args, uint32_t arity)
{
    return term_intern(s, KIND_APPLY, result, symbol, args, arity, NULL);
}

/* The disjunction of the arguments, each negated if `negate` is 1. */
static term disjoin(term_store *s, const term *args, uint32_t count, term negate)
{
    term_vec parts = {0};
    vec_reserve(&parts, count);
    for (uint32_t i = 0; i < count; i++)
        if ((args[i] ^ negate) != TERM_FALSE)
            vec_push(&parts, args[i] ^ negate);
    index_vec_normalise(&parts);
    bool valid = parts.size && parts.data[0] == TERM_TRUE;
    for (uint32_t i = 1; i < parts.size; i++)
        valid |= parts.data[i] == term_not(parts.data[i - 1]);
    term result = term_bool(valid);
    if (!valid && parts.size)
        result = parts.size == 1
                     ? parts.data[0]
                     : term_intern(s, KIND_OR, SORT_BOOL, NONE, parts.data, parts.size, NULL);
    vec_clear(&parts);
    return result;
}

term term_or(term_store *s, const term *args, uint32_t count)
{
    return disjoin(s, args, count, 0);
}

term term_and(term_store *s, const term *args, uint32_t count)
{
    return term_not(disjoin(s, args, count, 1));
}

static term iff(term_store *s, term a, term b)
{
    term negate = (a ^ b) & 1;
    term args[] = {term_positive(MIN(a, b)), term_positive(MAX(a, b))};
    if (args[0] == args[1])
        return TERM_TRUE ^ negate;
    if (args[0] == TERM_TRUE)
        return args[1] ^ negate;
    return term_intern(s, KIND_IFF, SORT_BOOL, NONE, args, 2, NULL) ^ negate;
}

term term_equal(term_store *s, term a, term b)
{
    sort which = term_at(s, a)->sort;
    if (which == SORT_BOOL)
        return iff(s, a, b);
    if (a == b)
        return TERM_TRUE;
    if (sort_is_arithmetic(which))
        return term_compare(s, KIND_ZERO, a, b);
    return term_intern(s, KIND_EQUAL, SORT_BOOL, NONE, (term[]){MIN(a, b), MAX(a, b)}, 2, NULL);
}

/* What `branch` is, given that the positive `condition` has the value `holds`. */
static term under_condition(const term_store *s, term branch, term condition, bool holds)
{
    if (term_positive(branch) == condition)
        return term_bool(holds != term_is_negated(branch));
    const term_node *node = term_at(s, branch);
    if (node->kind == KIND_ITE && node->args[0] == condition)
        return node->args[holds ? 1 : 2] ^ (branch & 1);
    return branch;
}

static term formula_ite(term_store *s, term condition, term then, term otherwise)
{
    if (term_positive(then) == TERM_TRUE)
        return then == TERM_TRUE ? term_or2(s, condition, otherwise)
                                 : term_and2(s, term_not(condition), otherwise);
    if (term_positive(otherwise) == TERM_TRUE)
        return otherwise == TERM_TRUE ? term_or2(s, term_not(condition), then)
                                      : term_and2(s, condition, then);
    if (then == term_not(otherwise))
        return iff(s, condition, then);
    term negate = then & 1;
    return term_intern(s, KIND_ITE, SORT_BOOL, NONE,
                       (term[]){condition, then ^ negate, otherwise ^ negate}, 3, NULL) ^
           negate;
}

term term_ite(term_store *s, term condition, term then, term otherwise)
{
    if (term_is_negated(condition)) {
        condition = term_not(condition);
        SWAP(then, otherwise);
    }
    if (condition == TERM_TRUE)
        return then;
    then = under_condition(s, then, condition, true);
    otherwise = under_condition(s, otherwise, condition, false);
    if (then == otherwise)
        return then;
    sort which = MAX(term_at(s, then)->sort, term_at(s, otherwise)->sort);
    if (which == SORT_BOOL)
        return formula_ite(s, condition, then, otherwise);
    return term_intern(s, KIND_ITE, which, NONE, (term[]){condition, then, otherwise}, 3, NULL);
}

static term rebuild_sum(term_store *s, const term_node *node, const term *args)
{
    linear sum = {.constant = rat_copy(&node->numbers[node->arity])};
    for (uint32_t i = 0; i < node->arity; i++)
        term_collect(&sum, s, &node->numbers[i], args[i]);
    return term_from_linear(s, &sum);
}

static term rebuild_product(term_store *s, const term_node *node, const term *args)
{
    term product = term_power(s, args[0], term_exponent(node, 0));
    for (uint32_t i = 1; i < node->arity; i++)
        product = term_mul(s, product, term_power(s, args[i], term_exponent(node, i)));
    return product;
}

term term_rebuild(term_store *s, term t, const term *args)
{
    const term_node *node = term_at(s, t);
    if (!node->arity || !memcmp(args, node->args, node->arity * sizeof *args))
        return term_positive(t);
    return term_build_like(s, node, args);
}

term term_build_like(term_store *s, const term_node *node, const term *args)
{
    switch (node->kind) {
    case KIND_APPLY:
        return term_apply(s, node->symbol, node->sort, args, node->arity);
    case KIND_OR:
        return term_or(s, args, node->arity);
    case KIND_IFF:
    case KIND_EQUAL:
        return term_equal(s, args[0], args[1]);
    case KIND_ITE:
        return term_ite(s, args[0], args[1], args[2]);
    case KIND_ZERO:
        return term_eq_zero(s, args[0]);
    case KIND_GE:
        return term_ge_zero(s, args[0]);
    case KIND_SUM:
        return rebuild_sum(s, node, args);
    case KIND_PRODUCT:
        return rebuild_product(s, node, args);
    case KIND_DIV:
        return term_div(s, args[0], args[1]);
    case KIND_MOD:
        return term_mod(s, args[0], args[1]);
    case KIND_QUOTIENT:
        return term_quotient(s, args[0], args[1]);
    case KIND_FLOOR:
        return term_floor(s, args[0]);
    case KIND_BIT_AND:
    case KIND_BIT_OR:
    case KIND_BIT_XOR:
        return term_bitwise(s, node->kind, args[0], args[1],
                            (uint32_t)term_constant(s, args[2])->num);
    case KIND_POWER:
        return term_exponential(s, args[0], args[1]);
    case KIND_INTEGRAL:
        return term_is_integer(s, args[0]);
    case KIND_DISTINCT:
        return term_distinct(s, args, node->arity);
    case KIND_TRUE:
    case KIND_VAR:
        break;
    }
    return TERM_TRUE;
}
