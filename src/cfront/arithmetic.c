/* Operations on integers, and casts, as terms. */
#include "cfront/lowering.h"

/* NOLINTBEGIN(misc-no-recursion): through constant expressions only. */

static term is_negative(lowering *l, term t)
{
    return interval_sign(ranges_get(&l->program->ranges, l->store, t), LOWER) >= 0
               ? TERM_FALSE
               : term_not(term_ge_zero(l->store, t));
}

/* Leaves out a check that the types alone settle. */
static void check(lowering *l, check_kind kind, term formula)
{
    if (formula != TERM_TRUE)
        build_check(&l->builder, kind, formula);
}

/* C's quotient is rounded towards 0, and Euclid's is one step from it for some negative dividends.
 */
static value divide(lowering *l, LLVMOpcode op, value dividend, value divisor)
{
    term_store *s = l->store;
    bool is_signed = op == LLVMSDiv || op == LLVMSRem,
         wants_remainder = op == LLVMSRem || op == LLVMURem;
    term a = as_number(l, dividend, is_signed), b = as_number(l, divisor, is_signed);
    check(l, CHECK_DIVISION, term_not(term_eq_zero(s, b)));
    if (is_signed && !l->program->is_mathematical)
        check(l, CHECK_OVERFLOW,
              term_or2(s, term_not(build_is(&l->builder, b, -1)),
                       build_fits(&l->builder, term_neg(s, a),
                                  (word){.bits = dividend.bits, .is_signed = true})));
    bool has_signs = is_signed || l->program->is_mathematical;
    term remainder = term_mod(s, a, b),
         differs = term_and2(s, has_signs ? is_negative(l, a) : TERM_FALSE,
                             term_not(term_eq_zero(s, remainder)));
    term shift = wants_remainder ? term_ite(s, is_negative(l, b), b, term_neg(s, b))
                                 : term_ite(s, is_negative(l, b), term_int(s, -1), term_int(s, 1));
    return number_value(term_add(s, wants_remainder ? remainder : term_div(s, a, b),
                                 term_ite(s, differs, shift, term_int(s, 0))),
                        dividend.bits, is_signed);
}

/* Each run of ones in the mask keeps a difference of two remainders. */
static term mask(lowering *l, term t, const rat *bits)
{
    term_store *s = l->store;
    term sum = rat_sign(bits) < 0 ? t : term_int(s, 0);
    for (uint32_t i = 1; i <= rat_bits(bits) + 1; i++)
        if (rat_bit(bits, i) != rat_bit(bits, i - 1))
            sum = term_add_scaled(s, sum, RAT(rat_bit(bits, i) ? -1 : 1),
                                  term_mod(s, t, term_two_to(l->store, i, 0)));
    return sum;
}

static term bounds_of_and(term_store *s, term result, term a, term b)
{
    term zero = term_int(s, 0), one = term_int(s, 1), a_sign = term_ge(s, a, zero),
         b_sign = term_ge(s, b, zero);
    term are_bits =
        term_and(s, (term[]){a_sign, b_sign, term_ge(s, one, a), term_ge(s, one, b)}, 4);
    term parts[] = {
        term_equal(s, term_ge(s, result, zero), term_or2(s, a_sign, b_sign)),
        term_or2(s, term_and2(s, term_not(a_sign), b_sign), term_ge(s, a, result)),
        term_or2(s, term_and2(s, term_not(b_sign), a_sign), term_ge(s, b, result)),
        term_or2(s, term_not(are_bits), term_ge(s, term_add(s, result, one), term_add(s, a, b))),
    };
    return term_and(s, parts, LENGTH(parts));
}

/* The bits of a number that cannot be negative, or NONE. */
static uint32_t width_of(lowering *l, term t)
{
    const interval *range = ranges_get(&l->program->ranges, l->store, t);
    return interval_sign(range, LOWER) >= 0 && range->finite[UPPER]
               ? MAX(1, (uint32_t)rat_bits(&range->end[UPPER]))
               : NONE;
}

/* Of unbounded integers, a proof knows only bounds. */
static term bitwise_and(lowering *l, term a, term b)
{
    if (term_constant(l->store, b))
        return mask(l, a, term_constant(l->store, b));
    term result = build_operation(&l->builder, DO_AND, word_unbounded, (term[]){a, b}, 2);
    build_last(&l->builder)->value = bounds_of_and(l->store, result, a, b);
    return result;
}

static value combine_bits(lowering *l, LLVMOpcode op, value a, value b)
{
    term_store *s = l->store;
    if (a.bits == 1 || (a.view == VIEW_TRUTH && b.view == VIEW_TRUTH)) {
        term x = as_truth(l, a), y = as_truth(l, b);
        a.view = VIEW_TRUTH;
        a.term = op == LLVMXor ? term_not(term_equal(s, x, y))
                               : (op == LLVMAnd ? term_and2 : term_or2)(s, x, y);
        return a;
    }
    if (term_constant(s, a.term))
        SWAP(a, b);
    bool has_mask = term_constant(s, b.term), is_signed = a.view == VIEW_SIGNED;
    /* A mask needs only the low bits of the other number. */
    if (op == LLVMAnd && has_mask && (!is_signed || is_negative(l, b.term) == TERM_FALSE))
        return number_value(mask(l, as_raw(l, a), term_constant(s, as_number(l, b, false))), a.bits,
                            false);
    term x = as_number(l, a, is_signed), y = as_number(l, b, is_signed);
    if (op == LLVMXor && b.term == term_int(s, -1))
        return number_value(term_sub(s, y, x), a.bits, is_signed);
    if (!has_mask && !l->program->is_mathematical) {
        x = as_raw(l, a);
        y = as_raw(l, b);
        term (*const combine[])(term_store *, term, term,
                                uint32_t) = {term_bitwise_and, term_bitwise_or, term_bitwise_xor};
        uint32_t first = width_of(l, x), second = width_of(l, y),
                 bits = op == LLVMAnd ? MIN(first, second) : MAX(first, second);
        return number_value(combine[op - LLVMAnd](s, x, y, MIN(bits, a.bits)), a.bits, false);
    }
    term common = bitwise_and(l, x, y);
    if (op != LLVMAnd)
        common = term_add_scaled(s, term_add(s, x, y), RAT(op == LLVMOr ? -1 : -2), common);
    return number_value(common, a.bits, is_signed);
}

term shift_by(lowering *l, bool is_left, term t, term count, uint32_t bits)
{
    term_store *s = l->store;
    const interval *range = ranges_get(&l->program->ranges, s, count);
    bitset possible = {0};
    for (uint32_t by = 1; by < bits; by++)
        if (interval_contains(range, RAT(by)))
            bitset_add(&possible, by);
    term result = t;
    BITSET_EACH (by, &possible)
        result =
            term_ite(s, build_is(&l->builder, count, by),
                     (is_left ? term_mul : term_div)(s, t, term_two_to(l->store, by, 0)), result);
    vec_clear(&possible);
    return result;
}

/* A left shift keeps the low bits. Where that is an overflow, the compiler has put a check. */
static value shift(lowering *l, LLVMOpcode op, value a, value by, LLVMValueRef v)
{
    enum { MAX_SHIFT = 4096 };
    term_store *s = l->store;
    term count = as_number(l, by, by.view == VIEW_SIGNED);
    const rat *fixed = term_constant(s, count);
    uint32_t most = l->program->is_mathematical ? MAX_SHIFT : a.bits;
    if (l->program->is_mathematical && (!fixed || rat_cmp(fixed, RAT(most)) >= 0))
        return inexact_value(l, LLVMTypeOf(v), "a shift of an unbounded integer");
    if (!attachment(l, v, "nosanitize"))
        check(l, CHECK_SHIFT,
              term_and2(s, term_not(is_negative(l, count)), term_gt(s, term_int(s, most), count)));
    if (op != LLVMShl)
        return number_value(shift_by(l, false, as_number(l, a, op == LLVMAShr), count, most),
                            a.bits, op == LLVMAShr);
    return (value){
        .view = VIEW_RAW, .bits = a.bits, .term = shift_by(l, true, as_raw(l, a), count, most)};
}

term known_if(lowering *l, term condition, term known, word type, const char *what)
{
    builder *b = &l->builder;
    if (condition == TERM_TRUE)
        return known;
    uint32_t var = build_temporary(b, type), end = build_node(b),
             otherwise = build_if(b, condition);
    build_quietly(b, var, known);
    build_jump(b, end);
    b->here = otherwise;
    build_quietly(b, var, build_inexact(b, type, what));
    build_label(b, end);
    return program_term(l->program, var);
}

static value subtract_pointers(lowering *l, value a, value b)
{
    term distance =
        known_if(l, term_equal(l->store, a.block, b.block), term_sub(l->store, a.term, b.term),
                 word_unbounded, "the distance between two objects");
    return (value){.view = VIEW_RAW, .bits = a.bits, .term = distance};
}

value lower_binary(lowering *l, LLVMOpcode op, LLVMValueRef v)
{
    term_store *s = l->store;
    value a = value_of(l, LLVMGetOperand(v, 0)), b = value_of(l, LLVMGetOperand(v, 1));
    if (op == LLVMSub && a.view == VIEW_ADDRESS && b.view == VIEW_ADDRESS)
        return subtract_pointers(l, a, b);
    a = plain_value(l, a, LLVMTypeOf(v));
    b = plain_value(l, b, LLVMTypeOf(v));
    if (op >= LLVMAnd)
        return combine_bits(l, op, a, b);
    if (op >= LLVMShl)
        return shift(l, op, a, b, v);
    if (op >= LLVMUDiv)
        return divide(l, op, a, b);
    bool is_signed = LLVMIsAInstruction(v) && LLVMGetNSW(v);
    term x = is_signed ? as_number(l, a, true) : as_raw(l, a),
         y = is_signed ? as_number(l, b, true) : as_raw(l, b),
         t = op == LLVMMul ? term_mul(s, x, y)
                           : term_add_scaled(s, x, RAT(op == LLVMAdd ? 1 : -1), y);
    if (is_signed && !attachment(l, v, "nosanitize"))
        check(l, CHECK_OVERFLOW, build_fits(&l->builder, t, word_for(l, LLVMTypeOf(v), true)));
    return (value){.view = is_signed ? VIEW_SIGNED : VIEW_RAW, .bits = a.bits, .term = t};
}

static value resize(lowering *l, LLVMOpcode op, value v, uint32_t bits)
{
    if (v.view == VIEW_TRUTH && (op != LLVMSExt || v.bits > 1)) {
        v.bits = bits;
        return v;
    }
    if (op == LLVMZExt || op == LLVMSExt)
        return number_value(as_number(l, v, op == LLVMSExt), bits, op == LLVMSExt);
    if (bits == 1)
        return truth_value(
            term_not(term_eq_zero(l->store, build_wrap(&l->builder, as_raw(l, v), word_flag))));
    return (value){.view = VIEW_RAW, .bits = bits, .term = v.term};
}

value lower_cast(lowering *l, LLVMOpcode op, LLVMValueRef v)
{
    LLVMValueRef original = LLVMGetOperand(v, 0);
    value from = value_of(l, original);
    uint32_t bits = bits_of(l, LLVMTypeOf(v));
    if (op == LLVMIntToPtr && from.view == VIEW_ADDRESS)
        return pointer_value(l, from.block, from.term);
    from = plain_value(l, from, LLVMTypeOf(original));
    if (op == LLVMIntToPtr)
        return pointer_at_address(l, build_wrap(&l->builder, as_number(l, from, false),
                                                (word){.bits = l->program->pointer_bits}));
    if (op == LLVMPtrToInt) {
        from.view = VIEW_ADDRESS;
        if (bits == from.bits)
            return from;
        return resize(l, bits > from.bits ? LLVMZExt : LLVMTrunc,
                      plain_value(l, from, LLVMTypeOf(v)), bits);
    }
    return op == LLVMBitCast || op == LLVMAddrSpaceCast ? from : resize(l, op, from, bits);
}

/* NOLINTEND(misc-no-recursion) */
