#include "expr/operator.h"

#include "expr/literal.h"
#include "expr/meaning.h"
#include "expr/member.h"
#include "expr/roots.h"
#include "expr/typing.h"
#include "expr/word.h"

const expr_operator expr_operators[EXPR_OPS] = {
#define SORT(id, spelt, ...) [EXPR_##id] = {.name = spelt, __VA_ARGS__},
#include "expr/sorts.def"
#define OPERATOR(id, spelt, ...) [EXPR_##id] = {.name = spelt, __VA_ARGS__},
#include "expr/operators.def"
};

expr_op expr_op_named(const char *name)
{
    if (!strcmp(name, "int2bv") || !strcmp(name, "nat2bv"))
        return EXPR_BV_FROM_INT;
    expr_op op = 0;
    while (op < EXPR_OPS && strcmp(name, expr_operators[op].name) != 0)
        op++;
    return op;
}

bool expr_is_operator_name(const char *name)
{
    expr_op op = expr_op_named(name);
    return op != EXPR_OPS && expr_op_is_plain(op) && !expr_op_is_sort(op);
}
