/* The table of sorts and operators. Reading, type checking, evaluation and printing all come from
 * its rows, which are in "expr/sorts.def" and "expr/operators.def". */
#pragma once

#include "poly/real.h"

typedef enum expr_op {
#define SORT(id, ...) EXPR_##id,
#include "expr/sorts.def"
#define OPERATOR(id, ...) EXPR_##id,
#include "expr/operators.def"
    EXPR_OPS
} expr_op;

enum { MANY = INT32_MAX };

/* What follows the keyword of an attribute. */
typedef enum attribute_form {
    ATTRIBUTE_NONE,
    ATTRIBUTE_TERMS, /* in a list */
    ATTRIBUTE_TERM,
    ATTRIBUTE_NUMERAL,
    ATTRIBUTE_NAME
} attribute_form;

typedef uint32_t expr;
typedef struct expr_builder expr_builder;
typedef struct expr_evaluator expr_evaluator;
typedef struct expr_value expr_value;

/* Converts the builder's arguments to the sorts that they need, and returns that of the result.
 * Returns NONE instead, with the fault in the builder. */
typedef expr typing_rule(expr_builder *b);

/* Sets `out`, which starts as 0, and may use up the arguments. Returns false if the result is not
 * known. */
typedef bool evaluation(expr_value *out, expr_evaluator *e, expr_value *args, uint32_t count);

/* Whether the values before it make the argument at `at`, which is not the first, needless. */
typedef bool skip_rule(const expr_value *args, uint32_t at);

typedef void value_printer(text *out, const real *value, uint32_t decimals, budget *b);

typedef struct expr_operator {
    const char *name;
    uint32_t indices;     /* as in (_ name 7 0); they are numbers, and come before the arguments */
    uint32_t least, most; /* arguments, beside those */
    bool is_internal;     /* no script applies it by its name */
    bool is_optional;     /* some logics lack it, so a script may take the name for its own */
    bool is_associative;  /* (f a (f b c)) is read as (f a b c) */
    bool is_binder;       /* its arguments are variables, and then a body */
    attribute_form attribute;
    typing_rule *type;
    evaluation *evaluate;
    skip_rule *skips;           /* without one, `evaluate` gets only values that are known */
    value_printer *print_value; /* of a sort */
} expr_operator;

extern const expr_operator expr_operators[EXPR_OPS];

static inline bool expr_op_is_sort(expr_op op)
{
    return op < EXPR_NUMBER;
}

/* Whether a script names it by a plain symbol. */
static inline bool expr_op_is_plain(expr_op op)
{
    return !expr_operators[op].is_internal && !expr_operators[op].indices;
}

/* The operator, sort or attribute of this name, or EXPR_OPS. */
expr_op expr_op_named(const char *name);

/* Whether the name is that of a plain operator. */
bool expr_is_operator_name(const char *name);
