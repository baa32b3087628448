#include "lower/words.h"

#include "term/build.h"

/* With the least coefficients, so that adding all ones is subtracting 1. */
static term wrap(term_store *s, term t, uint32_t width)
{
    t = term_low_bits(s, t, width);
    if (term_slice_position(s, term_at(s, t)) != width || !term_is(s, t, KIND_MOD))
        return t;
    term_sum parts = term_as_sum(s, term_at(s, t)->args);
    linear sum = {0};
    rat coef = {0};
    rat_wrap_signed(&sum.constant, &parts.coefs[parts.size], width);
    for (uint32_t i = 0; i < parts.size; i++) {
        rat_wrap_signed(&coef, &parts.coefs[i], width);
        /* Half the modulus keeps its sign. */
        linear_push(&sum, rat_cmp_abs(&coef, &parts.coefs[i]) ? &coef : &parts.coefs[i],
                    parts.monomials[i]);
    }
    rat_clear(&coef);
    return term_low_bits(s, term_from_linear(s, &sum), width);
}

static term invert(term_store *s, term a, uint32_t width)
{
    return term_sub(s, term_two_to(s, width, -1), a);
}

static term is_negative(term_store *s, term a, uint32_t width)
{
    return term_ge(s, a, term_two_to(s, width - 1, 0));
}

static term as_bit(term_store *s, term formula)
{
    return term_ite(s, formula, term_int(s, 1), term_int(s, 0));
}

static term as_signed(term_store *s, term a, uint32_t width)
{
    return term_sub(s, a, term_shift_left(s, as_bit(s, is_negative(s, a, width)), width));
}

/* -a modulo 2^width where the condition holds, and else a. */
static term negate_if(term_store *s, term condition, term a, uint32_t width)
{
    return term_ite(s, condition, wrap(s, term_neg(s, a), width), a);
}

static term divide_unsigned(term_store *s, bool is_quotient, term a, term b, uint32_t width)
{
    term zero = term_eq_zero(s, b);
    if (a == b || term_eq_zero(s, a) == TERM_TRUE)
        return is_quotient ? term_ite(s, zero, term_two_to(s, width, -1), term_int(s, a == b))
                           : term_int(s, 0);
    return is_quotient ? term_ite(s, zero, term_two_to(s, width, -1), term_div(s, a, b))
                       : term_ite(s, zero, a, term_mod(s, a, b));
}

static term magnitude(term_store *s, term a, uint32_t width)
{
    return term_ite(s, is_negative(s, a, width), term_sub(s, term_two_to(s, width, 0), a), a);
}

static term divide_signed(term_store *s, expr_op op, term a, term b, uint32_t width)
{
    term first = is_negative(s, a, width), agree = term_equal(s, first, is_negative(s, b, width));
    term sizes[] = {magnitude(s, a, width), NONE};
    sizes[1] = magnitude(s, b, width);
    term size = divide_unsigned(s, op == EXPR_BV_SDIV, sizes[0], sizes[1], width);
    term result = negate_if(s, op == EXPR_BV_SDIV ? term_not(agree) : first, size, width);
    if (op != EXPR_BV_SMOD)
        return result;
    term stays = term_or2(s, agree, term_eq_zero(s, size));
    return term_ite(s, stays, result, wrap(s, term_add(s, result, b), width));
}

/* One stage for each bit of the distance, so the result is linear. */
static term shift(term_store *s, expr_op op, term a, term b, uint32_t width)
{
    term (*move)(term_store *, term, uint32_t) =
        op == EXPR_BV_SHL ? term_shift_left : term_shift_right;
    term is_far = term_ge(s, b, term_int(s, width)), fill = term_int(s, 0);
    if (op == EXPR_BV_ASHR) {
        fill = term_ite(s, is_negative(s, a, width), term_two_to(s, width, -1), fill);
        a = as_signed(s, a, width);
    }
    if (is_far == TERM_FALSE && term_constant(s, b))
        a = move(s, a, (uint32_t)term_constant(s, b)->num);
    for (uint32_t i = 0; !term_constant(s, b) && 1U << i < width; i++) {
        term is_clear = term_eq_zero(s, term_low_bits(s, term_shift_right(s, b, i), 1));
        a = term_ite(s, is_clear, a, move(s, a, 1U << i));
    }
    return term_ite(s, is_far, fill, op == EXPR_BV_LSHR ? a : wrap(s, a, width));
}

/* A mask that is one of two constants gives one of two slices. */
static term apply_bitwise(term_store *s, term_kind kind, term a, term b, uint32_t width)
{
    for (uint32_t i = 0; i < 2; i++) {
        const term_node *mask = term_at(s, b);
        if (mask->kind == KIND_ITE && term_constant(s, mask->args[1]) &&
            term_constant(s, mask->args[2])) {
            term then = term_bitwise(s, kind, a, mask->args[1], width);
            return term_ite(s, mask->args[0], then, term_bitwise(s, kind, a, mask->args[2], width));
        }
        SWAP(a, b);
    }
    return term_bitwise(s, kind, a, b, width);
}

static term combine(term_store *s, expr_op op, term a, term b, uint32_t width)
{
    switch (op) {
    case EXPR_BV_AND:
    case EXPR_BV_NAND:
        return apply_bitwise(s, KIND_BIT_AND, a, b, width);
    case EXPR_BV_OR:
    case EXPR_BV_NOR:
        return apply_bitwise(s, KIND_BIT_OR, a, b, width);
    case EXPR_BV_XOR:
    case EXPR_BV_XNOR:
        return apply_bitwise(s, KIND_BIT_XOR, a, b, width);
    case EXPR_BV_ADD:
        return wrap(s, term_add(s, a, b), width);
    case EXPR_BV_SUB:
        return wrap(s, term_sub(s, a, b), width);
    case EXPR_BV_MUL:
        return wrap(s, term_mul(s, a, b), width);
    case EXPR_BV_UDIV:
    case EXPR_BV_UREM:
        return divide_unsigned(s, op == EXPR_BV_UDIV, a, b, width);
    case EXPR_BV_SDIV:
    case EXPR_BV_SREM:
    case EXPR_BV_SMOD:
        return divide_signed(s, op, a, b, width);
    case EXPR_BV_COMP:
        return as_bit(s, term_equal(s, a, b));
    default:
        return shift(s, op, a, b, width);
    }
}

static term is_outside(term_store *s, term t, uint32_t width, bool is_signed)
{
    t = is_signed ? term_add(s, t, term_two_to(s, width - 1, 0)) : t;
    term is_low = term_not(term_ge_zero(s, t));
    return term_or2(s, is_low, term_ge(s, t, term_two_to(s, width, 0)));
}

static term test(term_store *s, expr_op op, term a, term b, uint32_t width)
{
    bool is_signed = (op >= EXPR_BV_SLT && op <= EXPR_BV_SGE) || op == EXPR_BV_SADDO ||
                     op == EXPR_BV_SSUBO || op == EXPR_BV_SMULO;
    a = is_signed ? as_signed(s, a, width) : a;
    b = is_signed ? as_signed(s, b, width) : b;
    switch (op) {
    case EXPR_BV_ULT:
    case EXPR_BV_SLT:
    case EXPR_BV_USUBO:
        return term_gt(s, b, a);
    case EXPR_BV_ULE:
    case EXPR_BV_SLE:
        return term_ge(s, b, a);
    case EXPR_BV_UGT:
    case EXPR_BV_SGT:
        return term_gt(s, a, b);
    case EXPR_BV_UGE:
    case EXPR_BV_SGE:
        return term_ge(s, a, b);
    case EXPR_BV_UADDO:
    case EXPR_BV_SADDO:
        return is_outside(s, term_add(s, a, b), width, is_signed);
    case EXPR_BV_SSUBO:
        return is_outside(s, term_sub(s, a, b), width, true);
    case EXPR_BV_UMULO:
    case EXPR_BV_SMULO:
        return is_outside(s, term_mul(s, a, b), width, is_signed);
    default:
        a = term_equal(s, a, term_two_to(s, width - 1, 0));
        return op == EXPR_BV_NEGO ? a : term_and2(s, a, term_eq_zero(s, invert(s, b, width)));
    }
}

static term rotate_right(term_store *s, term a, const rat *index, bool is_reversed, uint32_t width)
{
    rat places = {0};
    rat_mul(&places, index, RAT(is_reversed ? -1 : 1));
    rat_euclid_mod(&places, &places, RAT(width));
    term low =
        term_shift_left(s, term_low_bits(s, a, (uint32_t)places.num), width - (uint32_t)places.num);
    return term_add(s, low, term_shift_right(s, a, (uint32_t)places.num));
}

/* `a` has `width` bits, and the result has `result`. */
static term reshape(term_store *s, expr_op op, const term *indices, term a, uint32_t width,
                    uint32_t result)
{
    switch (op) {
    case EXPR_BV_NOT:
        return invert(s, a, width);
    case EXPR_BV_NEG:
        return wrap(s, term_neg(s, a), width);
    case EXPR_BV_REDOR:
        return as_bit(s, term_not(term_eq_zero(s, a)));
    case EXPR_BV_REDAND:
        return as_bit(s, term_eq_zero(s, invert(s, a, width)));
    case EXPR_BV_EXTRACT:
        a = term_shift_right(s, a, (uint32_t)term_constant(s, indices[1])->num);
        return term_constant(s, indices[0])->num + 1 == width ? a : wrap(s, a, result);
    case EXPR_BV_REPEAT:
        return term_mul(s, a, term_div(s, term_two_to(s, result, -1), term_two_to(s, width, -1)));
    case EXPR_BV_SIGN_EXTEND: {
        term sign = as_bit(s, is_negative(s, a, width));
        return term_add(
            s, a, term_shift_left(s, term_mul(s, term_two_to(s, result - width, -1), sign), width));
    }
    case EXPR_BV_ROTATE_LEFT:
    case EXPR_BV_ROTATE_RIGHT:
        return rotate_right(s, a, term_constant(s, indices[0]), op == EXPR_BV_ROTATE_LEFT, width);
    case EXPR_BV_FROM_INT:
        return wrap(s, a, result);
    case EXPR_BV_TO_SIGNED:
        return as_signed(s, a, width);
    default:
        return a;
    }
}

term lower_word(term_store *s, const expr_store *exprs, const expr_node *node, const term *args,
                budget *b)
{
    expr_op op = node->op;
    uint32_t width = word_width(exprs, expr_last(node));
    term t = args[0], last = args[node->arity - 1];
    if (node->sort == BOOL_SORT)
        return test(s, op, t, last, width);
    if (expr_operators[op].most == 1)
        return reshape(s, op, args, last, width, word_sort_width(exprs, node->sort));
    for (uint32_t i = 1; i < node->arity; i++) {
        t = op == EXPR_BV_CONCAT
                ? term_add(s, term_shift_left(s, t, word_width(exprs, node->args[i])), args[i])
                : combine(s, op, t, args[i], width);
        if (op == EXPR_BV_NAND || op == EXPR_BV_NOR || op == EXPR_BV_XNOR)
            t = invert(s, t, width);
        if (term_store_pay(s, b))
            return NONE;
    }
    return t;
}

term lower_word_range(term_store *s, const expr_store *exprs, expr which, term t)
{
    uint32_t width = word_sort_width(exprs, which);
    if (!width)
        return TERM_TRUE;
    term is_natural = term_ge_zero(s, t);
    return term_and2(s, is_natural, term_ge(s, term_two_to(s, width, -1), t));
}
