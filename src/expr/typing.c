#include "expr/typing.h"

#include "base/capacity.h"
#include "expr/evaluate.h"
#include "expr/print.h"

/* An exponent may be written as a sum or a call, but not as a long computation. */
enum { EXPONENT_TICKS = 1 << 24 };

expr typing_fail(expr_builder *b, uint32_t culprit, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    b->error.size = 0;
    text_vformat(&b->error, format, arguments);
    va_end(arguments);
    b->culprit = culprit;
    b->is_unsupported = false;
    return NONE;
}

expr typing_refuse(expr_builder *b, const char *what)
{
    typing_fail(b, NONE, "%s are not supported", what);
    b->is_unsupported = true;
    return NONE;
}

/* NONE if there is no such conversion. */
static expr convert(expr_store *s, expr e, expr sort, conversions allowed)
{
    const expr_node *node = expr_at(s, e);
    if (node->sort == sort)
        return e;
    if (node->sort == INT_SORT && sort == REAL_SORT)
        return node->op == EXPR_NUMBER ? expr_number(s, expr_number_of(node), sort)
                                       : expr_make(s, EXPR_TO_REAL, sort, &e, 1);
    if (node->sort == REAL_SORT && sort == INT_SORT && allowed >= FROM_NUMBERS)
        return expr_make(s, EXPR_TO_INT, sort, &e, 1);
    if (node->sort != BOOL_SORT || !expr_sort_is_numeric(sort) || allowed < FROM_TRUTH_VALUES)
        return NONE;
    expr one = expr_number(s, RAT(1), sort), zero = expr_number(s, RAT(0), sort);
    return expr_make(s, EXPR_ITE, sort, (expr[]){e, one, zero}, 3);
}

bool typing_expect(expr_builder *b, uint32_t at, expr sort, conversions allowed)
{
    expr converted = convert(b->store, b->args.data[at], sort, allowed);
    if (converted != NONE) {
        b->args.data[at] = converted;
        return true;
    }
    typing_fail(b, at, "expected a term of sort ");
    print_sort(&b->error, b->store, sort);
    text_add(&b->error, ", not ");
    print_sort(&b->error, b->store, expr_sort(b->store, b->args.data[at]));
    return false;
}

/* Gives the arguments from `first` on the sort. Returns `result`, or NONE. */
static expr expect_all(expr_builder *b, uint32_t first, expr sort, expr result)
{
    for (uint32_t i = first; i < b->args.size; i++)
        if (!typing_expect(b, i, sort, b->is_lenient ? FROM_TRUTH_VALUES : FROM_INTEGERS))
            return NONE;
    return result;
}

/* The least sort from `common` up to which the arguments from `first` on may be converted. */
static expr widest_sort(const expr_builder *b, uint32_t first, expr common)
{
    for (uint32_t i = first; i < b->args.size; i++) {
        expr sort = expr_sort(b->store, b->args.data[i]);
        if (expr_sort_is_numeric(sort) &&
            (common == INT_SORT || (common == BOOL_SORT && b->is_lenient)))
            common = sort;
    }
    return common;
}

static expr common_sort(const expr_builder *b, uint32_t first)
{
    return widest_sort(b, first, expr_sort(b->store, b->args.data[first]));
}

static expr numeric_sort(const expr_builder *b)
{
    return widest_sort(b, 0, INT_SORT);
}

expr type_connective(expr_builder *b)
{
    return expect_all(b, 0, BOOL_SORT, BOOL_SORT);
}

expr type_equation(expr_builder *b)
{
    return expect_all(b, 0, common_sort(b, 0), BOOL_SORT);
}

expr type_ite(expr_builder *b)
{
    expr sort = common_sort(b, 1);
    return typing_expect(b, 0, BOOL_SORT, FROM_INTEGERS) ? expect_all(b, 1, sort, sort) : NONE;
}

expr type_store(expr_builder *b)
{
    expr sort = expr_sort(b->store, b->args.data[0]);
    const expr_node *array = expr_at(b->store, sort);
    if (array->op != EXPR_ARRAY_SORT) {
        typing_fail(b, 0, "expected an array, not a term of sort ");
        print_sort(&b->error, b->store, sort);
        return NONE;
    }
    for (uint32_t i = 1; i < b->args.size; i++)
        if (!typing_expect(b, i, array->args[i - 1], b->is_lenient ? FROM_NUMBERS : FROM_INTEGERS))
            return NONE;
    return sort;
}

expr type_select(expr_builder *b)
{
    expr sort = type_store(b);
    return sort == NONE ? NONE : expr_last(expr_at(b->store, sort));
}

expr type_arithmetic(expr_builder *b)
{
    expr sort = numeric_sort(b);
    return expect_all(b, 0, sort, sort);
}

expr type_comparison(expr_builder *b)
{
    return expect_all(b, 0, numeric_sort(b), BOOL_SORT);
}

expr type_over_integers(expr_builder *b)
{
    return expect_all(b, 0, INT_SORT, INT_SORT);
}

expr type_over_reals(expr_builder *b)
{
    return expect_all(b, 0, REAL_SORT, REAL_SORT);
}

/* Puts the value of an exponent in its place, if that is an integer. Returns it, or NULL. */
static const rat *settle_exponent(expr_builder *b)
{
    budget effort = {0};
    budget_start(&effort, 0, 0, EXPONENT_TICKS);
    expr_evaluator e = {.store = b->store, .budget = &effort};
    const real *value = expr_evaluate(&e, b->args.data[1]);
    bool is_known = value && !value->root && rat_is_int(&value->rational);
    if (is_known)
        b->args.data[1] = expr_number(b->store, &value->rational, INT_SORT);
    expr_evaluator_clear(&e);
    return is_known ? expr_number_of(expr_at(b->store, b->args.data[1])) : NULL;
}

/* The integer that a number of either sort is written as, or NONE. */
static expr written_integer(expr_store *s, expr e)
{
    const expr_node *node = expr_at(s, e);
    if (node->op == EXPR_NUMBER && rat_is_int(expr_number_of(node)))
        return expr_number(s, expr_number_of(node), INT_SORT);
    e = node->op == EXPR_TO_REAL ? node->args[0] : e;
    return expr_sort(s, e) == INT_SORT ? e : NONE;
}

/* `general` is the sort of a power that is no polynomial. */
static expr type_any_power(expr_builder *b, expr general)
{
    expr sort = type_arithmetic(b);
    if (sort == NONE)
        return NONE;
    const rat *exponent = settle_exponent(b);
    if (exponent && rat_cmp_abs(exponent, RAT(MOST_DEGREE)) > 0)
        return typing_refuse(b, "constant exponents above 1000000");
    if (exponent && rat_sign(exponent) >= 0)
        return sort;
    for (uint32_t i = 0; i < 2; i++)
        b->args.data[i] = written_integer(b->store, b->args.data[i]);
    return index_vec_has(&b->args, NONE) || (general == INT_SORT && sort != INT_SORT)
               ? typing_refuse(b, "powers of reals with exponents other than 0, 1, 2, ...")
               : general;
}

expr type_power(expr_builder *b)
{
    return type_any_power(b, REAL_SORT);
}

expr type_int_power(expr_builder *b)
{
    return type_any_power(b, INT_SORT);
}

expr type_to_real(expr_builder *b)
{
    return expect_all(b, 0, numeric_sort(b), REAL_SORT);
}

expr type_to_int(expr_builder *b)
{
    return expect_all(b, 0, REAL_SORT, INT_SORT);
}

expr type_is_int(expr_builder *b)
{
    return expect_all(b, 0, REAL_SORT, BOOL_SORT);
}

expr type_divisible(expr_builder *b)
{
    if (rat_is_zero(expr_number_of(expr_at(b->store, b->args.data[0]))))
        return typing_fail(b, 0, "the divisor must be positive");
    return expect_all(b, 1, INT_SORT, BOOL_SORT);
}
