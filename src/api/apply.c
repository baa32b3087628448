/* The operators. */
#include "api/handles.h"

#include "expr/evaluate.h"
#include "expr/roots.h"

enum { AS_IN_TABLE = 0, ANY_NUMBER = MANY };

static const struct shape {
    expr_op op;
    uint32_t arity;
} shapes[] = {
    [CONIFER_NOT] = {EXPR_NOT, 1},
    [CONIFER_AND] = {EXPR_AND, ANY_NUMBER},
    [CONIFER_OR] = {EXPR_OR, ANY_NUMBER},
    [CONIFER_IMPLIES] = {EXPR_IMPLIES, 2},
    [CONIFER_XOR] = {EXPR_XOR, 2},
    [CONIFER_ITE] = {EXPR_ITE, 3},
    [CONIFER_EQ] = {EXPR_EQUAL, 2},
    [CONIFER_NE] = {EXPR_DISTINCT, 2},
    [CONIFER_LE] = {EXPR_AT_MOST, 2},
    [CONIFER_LT] = {EXPR_LESS, 2},
    [CONIFER_GE] = {EXPR_AT_LEAST, 2},
    [CONIFER_GT] = {EXPR_GREATER, 2},
    [CONIFER_ADD] = {EXPR_ADD, ANY_NUMBER},
    [CONIFER_SUB] = {EXPR_SUBTRACT, 2},
    [CONIFER_NEG] = {EXPR_SUBTRACT, 1},
    [CONIFER_MUL] = {EXPR_MULTIPLY, ANY_NUMBER},
    [CONIFER_POW] = {EXPR_POWER, 2},
    [CONIFER_DIVIDE] = {EXPR_DIVIDE, 2},
    [CONIFER_DIV] = {EXPR_DIV, 2},
    [CONIFER_MOD] = {EXPR_MOD, 2},
    [CONIFER_ABS] = {EXPR_ABS, 1},
    [CONIFER_TO_INT] = {EXPR_TO_INT, 1},
    [CONIFER_IS_INT] = {EXPR_IS_INT, 1},
    [CONIFER_TO_REAL] = {EXPR_TO_REAL, AS_IN_TABLE},
    [CONIFER_REM] = {EXPR_REM, AS_IN_TABLE},
    [CONIFER_INT_POW] = {EXPR_INT_POWER, AS_IN_TABLE},
    [CONIFER_DIVISIBLE] = {EXPR_DIVISIBLE, AS_IN_TABLE},
    [CONIFER_ROOT] = {EXPR_ROOT, AS_IN_TABLE},
    [CONIFER_ALGEBRAIC] = {EXPR_ALGEBRAIC, AS_IN_TABLE},
    [CONIFER_TRUE] = {EXPR_TRUE, AS_IN_TABLE},
    [CONIFER_FALSE] = {EXPR_FALSE, AS_IN_TABLE},
    [CONIFER_DISTINCT] = {EXPR_DISTINCT, AS_IN_TABLE},
    [CONIFER_SELECT] = {EXPR_SELECT, AS_IN_TABLE},
    [CONIFER_STORE] = {EXPR_STORE, AS_IN_TABLE},
    [CONIFER_CONSTANT_ARRAY] = {EXPR_CONSTANT_ARRAY, AS_IN_TABLE},
    [CONIFER_BV_NOT] = {EXPR_BV_NOT, AS_IN_TABLE},
    [CONIFER_BV_NEG] = {EXPR_BV_NEG, AS_IN_TABLE},
    [CONIFER_BV_AND] = {EXPR_BV_AND, AS_IN_TABLE},
    [CONIFER_BV_OR] = {EXPR_BV_OR, AS_IN_TABLE},
    [CONIFER_BV_XOR] = {EXPR_BV_XOR, AS_IN_TABLE},
    [CONIFER_BV_XNOR] = {EXPR_BV_XNOR, AS_IN_TABLE},
    [CONIFER_BV_ADD] = {EXPR_BV_ADD, AS_IN_TABLE},
    [CONIFER_BV_SUB] = {EXPR_BV_SUB, AS_IN_TABLE},
    [CONIFER_BV_MUL] = {EXPR_BV_MUL, AS_IN_TABLE},
    [CONIFER_BV_NAND] = {EXPR_BV_NAND, AS_IN_TABLE},
    [CONIFER_BV_NOR] = {EXPR_BV_NOR, AS_IN_TABLE},
    [CONIFER_BV_UDIV] = {EXPR_BV_UDIV, AS_IN_TABLE},
    [CONIFER_BV_UREM] = {EXPR_BV_UREM, AS_IN_TABLE},
    [CONIFER_BV_SDIV] = {EXPR_BV_SDIV, AS_IN_TABLE},
    [CONIFER_BV_SREM] = {EXPR_BV_SREM, AS_IN_TABLE},
    [CONIFER_BV_SMOD] = {EXPR_BV_SMOD, AS_IN_TABLE},
    [CONIFER_BV_SHL] = {EXPR_BV_SHL, AS_IN_TABLE},
    [CONIFER_BV_LSHR] = {EXPR_BV_LSHR, AS_IN_TABLE},
    [CONIFER_BV_ASHR] = {EXPR_BV_ASHR, AS_IN_TABLE},
    [CONIFER_BV_COMP] = {EXPR_BV_COMP, AS_IN_TABLE},
    [CONIFER_BV_REDOR] = {EXPR_BV_REDOR, AS_IN_TABLE},
    [CONIFER_BV_REDAND] = {EXPR_BV_REDAND, AS_IN_TABLE},
    [CONIFER_BV_ULT] = {EXPR_BV_ULT, AS_IN_TABLE},
    [CONIFER_BV_ULE] = {EXPR_BV_ULE, AS_IN_TABLE},
    [CONIFER_BV_UGT] = {EXPR_BV_UGT, AS_IN_TABLE},
    [CONIFER_BV_UGE] = {EXPR_BV_UGE, AS_IN_TABLE},
    [CONIFER_BV_SLT] = {EXPR_BV_SLT, AS_IN_TABLE},
    [CONIFER_BV_SLE] = {EXPR_BV_SLE, AS_IN_TABLE},
    [CONIFER_BV_SGT] = {EXPR_BV_SGT, AS_IN_TABLE},
    [CONIFER_BV_SGE] = {EXPR_BV_SGE, AS_IN_TABLE},
    [CONIFER_BV_UADDO] = {EXPR_BV_UADDO, AS_IN_TABLE},
    [CONIFER_BV_SADDO] = {EXPR_BV_SADDO, AS_IN_TABLE},
    [CONIFER_BV_USUBO] = {EXPR_BV_USUBO, AS_IN_TABLE},
    [CONIFER_BV_SSUBO] = {EXPR_BV_SSUBO, AS_IN_TABLE},
    [CONIFER_BV_UMULO] = {EXPR_BV_UMULO, AS_IN_TABLE},
    [CONIFER_BV_SMULO] = {EXPR_BV_SMULO, AS_IN_TABLE},
    [CONIFER_BV_SDIVO] = {EXPR_BV_SDIVO, AS_IN_TABLE},
    [CONIFER_BV_NEGO] = {EXPR_BV_NEGO, AS_IN_TABLE},
    [CONIFER_BV_CONCAT] = {EXPR_BV_CONCAT, AS_IN_TABLE},
    [CONIFER_BV_EXTRACT] = {EXPR_BV_EXTRACT, AS_IN_TABLE},
    [CONIFER_BV_REPEAT] = {EXPR_BV_REPEAT, AS_IN_TABLE},
    [CONIFER_BV_ZERO_EXTEND] = {EXPR_BV_ZERO_EXTEND, AS_IN_TABLE},
    [CONIFER_BV_SIGN_EXTEND] = {EXPR_BV_SIGN_EXTEND, AS_IN_TABLE},
    [CONIFER_BV_ROTATE_LEFT] = {EXPR_BV_ROTATE_LEFT, AS_IN_TABLE},
    [CONIFER_BV_ROTATE_RIGHT] = {EXPR_BV_ROTATE_RIGHT, AS_IN_TABLE},
    [CONIFER_BV_FROM_INT] = {EXPR_BV_FROM_INT, AS_IN_TABLE},
    [CONIFER_BV_TO_UNSIGNED] = {EXPR_BV_TO_UNSIGNED, AS_IN_TABLE},
    [CONIFER_BV_TO_SIGNED] = {EXPR_BV_TO_SIGNED, AS_IN_TABLE},
};

const char *conifer_operator_name(conifer_operator op)
{
    return (unsigned)op < LENGTH(shapes) ? expr_operators[shapes[op].op].name : NULL;
}

conifer_operator api_operator_of(const expr_node *node)
{
    uint32_t op = 0;
    while (shapes[op].op != node->op ||
           (shapes[op].arity % ANY_NUMBER && shapes[op].arity != node->arity))
        op++;
    return (conifer_operator)op;
}

static bool expect_shape(conifer_solver *s, conifer_operator op, size_t count)
{
    if ((unsigned)op >= LENGTH(shapes))
        return api_fail(s, "%d is not an operator", (int)op);
    if (op == CONIFER_CONSTANT_ARRAY)
        return api_fail(s, "a constant array needs the sort of its indices");
    uint32_t arity = shapes[op].arity;
    return arity == AS_IN_TABLE || arity == ANY_NUMBER || count == arity ||
           api_fail(s, "the operator takes %u arguments, not %zu", arity, count);
}

static bool expect_indices(conifer_solver *s, const expr_operator *row, const expr_vec *args)
{
    for (uint32_t i = 0; i < row->indices; i++)
        if (i >= args->size || !api_is_natural(s->store, args->data[i]))
            return api_fail(s, "'%s' needs %s first", row->name,
                            row->indices == 1 ? "a natural number" : "two natural numbers");
    return true;
}

/* What an operator gives for no arguments. */
static expr neutral_element(expr_store *store, expr_op op)
{
    return op == EXPR_AND || op == EXPR_OR ? expr_bool(store, op == EXPR_AND)
                                           : expr_number(store, RAT(op == EXPR_MULTIPLY), INT_SORT);
}

/* By its minimal polynomial, so that equal numbers are equal terms. */
static expr normalise_root(conifer_solver *s, expr root)
{
    budget b = api_local_budget(s);
    expr_evaluator e = {.store = s->store, .budget = &b};
    const real *value = expr_evaluate(&e, root);
    expr made = value ? expr_real(s->store, value) : NONE;
    if (!value)
        api_fail(s, b.stopped ? "the root cannot be found within the limits"
                              : "the polynomial has no such real root");
    expr_evaluator_clear(&e);
    return made;
}

static expr apply(conifer_solver *s, const struct shape *shape, const expr_vec *args)
{
    if (!args->size && shape->arity == ANY_NUMBER)
        return neutral_element(s->store, shape->op);
    if (!expect_indices(s, &expr_operators[shape->op], args))
        return NONE;
    expr made = api_built(s, expr_apply(s->builder, shape->op, args->data, args->size));
    return made != NONE && shape->op == EXPR_ALGEBRAIC ? normalise_root(s, made) : made;
}

conifer_term conifer_apply(conifer_solver *s, conifer_operator op, const conifer_term *arguments,
                           size_t count)
{
    if (!api_enter(s))
        return CONIFER_NO_TERM;
    expr_vec args = {0};
    bool ok = expect_shape(s, op, count) && api_collect(&args, s, arguments, count, NONE);
    expr made = ok ? apply(s, &shapes[op], &args) : NONE;
    vec_clear(&args);
    return api_finish_with(s, made);
}

conifer_term conifer_apply1(conifer_solver *s, conifer_operator op, conifer_term a)
{
    return conifer_apply(s, op, &a, 1);
}

conifer_term conifer_apply2(conifer_solver *s, conifer_operator op, conifer_term a, conifer_term b)
{
    return conifer_apply(s, op, (conifer_term[]){a, b}, 2);
}
