/* The operators. */
#include "api/handles.h"

enum { ANY_NUMBER = 0 };

static const struct shape {
    expr_op op;
    uint32_t arity;
} shapes[] = {
    [CONIFER_NOT] = {EXPR_NOT, 1},          [CONIFER_AND] = {EXPR_AND, ANY_NUMBER},
    [CONIFER_OR] = {EXPR_OR, ANY_NUMBER},   [CONIFER_IMPLIES] = {EXPR_IMPLIES, 2},
    [CONIFER_XOR] = {EXPR_XOR, 2},          [CONIFER_ITE] = {EXPR_ITE, 3},
    [CONIFER_EQ] = {EXPR_EQUAL, 2},         [CONIFER_NE] = {EXPR_DISTINCT, 2},
    [CONIFER_LE] = {EXPR_AT_MOST, 2},       [CONIFER_LT] = {EXPR_LESS, 2},
    [CONIFER_GE] = {EXPR_AT_LEAST, 2},      [CONIFER_GT] = {EXPR_GREATER, 2},
    [CONIFER_ADD] = {EXPR_ADD, ANY_NUMBER}, [CONIFER_SUB] = {EXPR_SUBTRACT, 2},
    [CONIFER_NEG] = {EXPR_SUBTRACT, 1},     [CONIFER_MUL] = {EXPR_MULTIPLY, ANY_NUMBER},
    [CONIFER_POW] = {EXPR_POWER, 2},        [CONIFER_DIVIDE] = {EXPR_DIVIDE, 2},
    [CONIFER_DIV] = {EXPR_DIV, 2},          [CONIFER_MOD] = {EXPR_MOD, 2},
    [CONIFER_ABS] = {EXPR_ABS, 1},          [CONIFER_TO_INT] = {EXPR_TO_INT, 1},
    [CONIFER_IS_INT] = {EXPR_IS_INT, 1},
};

static bool expect_shape(conifer_solver *s, conifer_operator op, size_t count)
{
    if ((unsigned)op >= LENGTH(shapes))
        return api_fail(s, "%d is not an operator", (int)op);
    return shapes[op].arity == ANY_NUMBER || count == shapes[op].arity ||
           api_fail(s, "the operator takes %u arguments, not %zu", shapes[op].arity, count);
}

/* What an operator gives for no arguments. */
static expr neutral_element(expr_store *store, expr_op op)
{
    return op == EXPR_AND || op == EXPR_OR ? expr_bool(store, op == EXPR_AND)
                                           : expr_number(store, RAT(op == EXPR_MULTIPLY), INT_SORT);
}

conifer_term conifer_apply(conifer_solver *s, conifer_operator op, const conifer_term *arguments,
                           size_t count)
{
    if (!api_enter(s))
        return CONIFER_NO_TERM;
    expr_vec args = {0};
    expr made = NONE;
    if (expect_shape(s, op, count) && api_collect(&args, s, arguments, count, NONE))
        made = count ? api_built(s, expr_apply(&s->builder, shapes[op].op, args.data, args.size))
                     : neutral_element(&s->store, shapes[op].op);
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
