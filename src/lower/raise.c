#include "lower/raise.h"

#include "expr/build.h"
#include "term/copy.h"
#include "term/walk.h"

/* A list of so many parts joins the one around it. Any number would take quadratic space. */
enum { MOST_MERGED = 64 };

typedef struct raiser {
    const lowering *lowering;
    const term_store *terms;
    expr_builder builder;
    map images; /* by signed term */
} raiser;

static expr apply(raiser *r, expr_op op, const expr *args, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        if (args[i] == NONE)
            return NONE;
    return expr_apply(&r->builder, op, args, count);
}

/* Frees the parts, of which there is at least one. */
static expr join(raiser *r, expr_op op, expr_vec *parts)
{
    expr whole = parts->size == 1 ? parts->data[0] : apply(r, op, parts->data, parts->size);
    vec_clear(parts);
    return whole;
}

static expr number(raiser *r, const rat *value, sort which)
{
    return expr_number(r->builder.store, value,
                       which == SORT_INT && rat_is_int(value) ? INT_SORT : REAL_SORT);
}

static expr raise_monomial(raiser *r, const rat *coef, term t, sort which)
{
    const term_node *node = term_at(r->terms, t);
    expr_vec factors = {0};
    if (!rat_is_one(coef))
        vec_push(&factors, number(r, coef, which));
    if (node->kind != KIND_PRODUCT)
        vec_push(&factors, map_get(&r->images, t));
    for (uint32_t i = 0; node->kind == KIND_PRODUCT && i < node->arity; i++)
        for (uint32_t k = 0; k < term_exponent(node, i); k++)
            vec_push(&factors, map_get(&r->images, node->args[i]));
    return join(r, EXPR_MULTIPLY, &factors);
}

/* The summands of this sign, made positive, with the highest degree first; for sign 0, all. */
static expr raise_side(raiser *r, term p, int sign)
{
    term_sum sum = term_as_sum(r->terms, &p);
    sort which = term_at(r->terms, p)->sort;
    keyed_vec order = {0};
    for (uint32_t i = 0; i <= sum.size; i++) {
        uint32_t degree = i < sum.size ? term_at(r->terms, sum.monomials[i])->degree : 0;
        if (!rat_is_zero(&sum.coefs[i]) && rat_sign(&sum.coefs[i]) != -sign)
            vec_push(&order, (struct keyed){NONE - degree, i});
    }
    keyed_sort(&order);
    expr_vec parts = {0};
    rat coef = {0};
    VEC_EACH (next, &order) {
        rat_mul(&coef, &sum.coefs[next->item], RAT(sign ? sign : 1));
        vec_push(&parts, next->item < sum.size
                             ? raise_monomial(r, &coef, sum.monomials[next->item], which)
                             : number(r, &coef, which));
    }
    if (!parts.size)
        vec_push(&parts, number(r, RAT(0), which));
    rat_clear(&coef);
    vec_clear(&order);
    return join(r, EXPR_ADD, &parts);
}

/* The sign of the summand with the highest power of the latest variable, which goes on the left. */
static int sign_of_subject(const raiser *r, term p)
{
    term_sum sum = term_as_sum(r->terms, &p);
    uint64_t best = 0;
    int sign = 1;
    for (uint32_t i = 0; i < sum.size; i++) {
        const term_node *node = term_at(r->terms, sum.monomials[i]);
        uint64_t key = node->kind == KIND_PRODUCT ? pair_key(node->args[node->arity - 1],
                                                             term_exponent(node, node->arity - 1))
                                                  : pair_key(sum.monomials[i], 1);
        sign = key > best ? rat_sign(&sum.coefs[i]) : sign;
        best = MAX(best, key);
    }
    return sign;
}

static expr raise_comparison(raiser *r, const term_node *node, bool is_negated)
{
    static const expr_op orders[2][2] = {{EXPR_AT_MOST, EXPR_AT_LEAST}, {EXPR_GREATER, EXPR_LESS}};
    int left = sign_of_subject(r, node->args[0]);
    expr sides[] = {raise_side(r, node->args[0], left), raise_side(r, node->args[0], -left)};
    term_sum sum = term_as_sum(r->terms, node->args);
    if (sum.size == 1 && rat_sign(&sum.coefs[1]) == left) {
        sort which = term_at(r->terms, node->args[0])->sort;
        rat bound = {0};
        rat_div(&bound, &sum.coefs[1], &sum.coefs[0]);
        rat_neg(&bound, &bound);
        sides[0] = raise_monomial(r, RAT(1), sum.monomials[0], which);
        sides[1] = number(r, &bound, which);
        rat_clear(&bound);
    }
    if (node->kind == KIND_GE)
        return apply(r, orders[is_negated][left > 0], sides, 2);
    return apply(r, is_negated ? EXPR_DISTINCT : EXPR_EQUAL, sides, 2);
}

/* Simple comparisons come first, by their variables, and a lower bound before an upper one. */
static uint64_t reading_order(const raiser *r, term formula)
{
    const term_node *node = term_at(r->terms, formula);
    if (!kind_is_comparison(node->kind))
        return node->kind == KIND_VAR ? 0 : UINT64_MAX;
    term_sum sum = term_as_sum(r->terms, node->args);
    uint32_t size = 256 * MIN(term_at(r->terms, node->args[0])->degree, 255) + MIN(sum.size, 255);
    bool is_upper = (rat_sign(&sum.coefs[0]) < 0) != term_is_negated(formula);
    return pair_key(size, sum.monomials[0] + is_upper);
}

/* With the arguments negated if `flips`. */
static expr raise_application(raiser *r, expr_op op, const term_node *node, bool flips)
{
    expr_vec args = {0};
    keyed_vec order = {0};
    for (uint32_t i = 0; i < node->arity; i++)
        vec_push(
            &order,
            (struct keyed){node->kind == KIND_OR ? reading_order(r, node->args[i] ^ flips) : 0, i});
    keyed_sort(&order);
    VEC_EACH (next, &order) {
        expr arg = map_get(&r->images, node->args[next->item] ^ flips);
        const expr_node *inner = arg == NONE ? NULL : expr_at(r->builder.store, arg);
        if (inner && inner->op == op && node->kind == KIND_OR && inner->arity <= MOST_MERGED)
            vec_append(&args, inner->args, inner->arity);
        else
            vec_push(&args, arg);
    }
    expr function = op == EXPR_CALL ? index_vec_get(&r->lowering->origins, node->symbol) : NONE;
    expr made = NONE;
    if (op != EXPR_CALL)
        made = apply(r, op, args.data, args.size);
    else if (function != NONE && !index_vec_has(&args, NONE))
        made = expr_call(&r->builder, function, "", args.data, args.size);
    vec_clear(&args);
    vec_clear(&order);
    return made;
}

static expr raise_node(raiser *r, term t)
{
    static const expr_op operators[] = {
        [KIND_APPLY] = EXPR_CALL,      [KIND_OR] = EXPR_OR,        [KIND_IFF] = EXPR_EQUAL,
        [KIND_ITE] = EXPR_ITE,         [KIND_DIV] = EXPR_DIV,      [KIND_MOD] = EXPR_MOD,
        [KIND_QUOTIENT] = EXPR_DIVIDE, [KIND_FLOOR] = EXPR_TO_INT, [KIND_DISTINCT] = EXPR_DISTINCT};
    const term_node *node = term_at(r->terms, t);
    if (node->kind == KIND_TRUE)
        return expr_bool(r->builder.store, t == TERM_TRUE);
    if (kind_is_comparison(node->kind))
        return raise_comparison(r, node, term_is_negated(t));
    if (term_is_negated(t) && node->kind == KIND_OR)
        return raise_application(r, EXPR_AND, node, true);
    if (term_is_negated(t))
        return apply(r, EXPR_NOT, (expr[]){map_get(&r->images, term_not(t))}, 1);
    if (node->kind == KIND_VAR)
        return index_vec_get(&r->lowering->origins, node->symbol);
    if (node->kind == KIND_SUM || node->kind == KIND_PRODUCT)
        return raise_side(r, t, 0);
    bool is_known = node->kind < LENGTH(operators) && operators[node->kind];
    return is_known ? raise_application(r, operators[node->kind], node, false) : NONE;
}

expr raise_term(const lowering *l, term t)
{
    raiser r = {.lowering = l, .terms = l->terms, .builder.store = l->exprs};
    term_vec nodes = {0};
    term_list_nodes(&nodes, l->terms, &t, 1);
    VEC_EACH (node, &nodes) {
        for (uint32_t negated = 0; negated <= (term_at(l->terms, *node)->sort == SORT_BOOL);
             negated++) {
            expr image = raise_node(&r, *node ^ negated);
            if (image != NONE)
                map_put(&r.images, *node ^ negated, image);
        }
    }
    expr result = map_get(&r.images, t);
    vec_clear(&nodes);
    map_clear(&r.images);
    expr_builder_clear(&r.builder);
    return result;
}
