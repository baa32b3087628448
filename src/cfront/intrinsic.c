/* The intrinsics of LLVM that are understood. */
#include "cfront/library.h"

value absolute_value(lowering *l, value v)
{
    term size = term_abs(l->store, as_number(l, v, true));
    if (!l->program->is_mathematical)
        build_check(&l->builder, CHECK_OVERFLOW,
                    build_fits(&l->builder, size, (word){.bits = v.bits, .is_signed = true}));
    return number_value(size, v.bits, true);
}

/* The name is as in "sadd.with.overflow". The compiler's own checks stop a run that overflows. */
static value with_overflow(lowering *l, LLVMValueRef call, const char *name)
{
    term_store *s = l->store;
    bool is_signed = name[0] == 's';
    value a = operand_of(l, call, 0);
    term x = as_number(l, a, is_signed), y = as_number(l, operand_of(l, call, 1), is_signed),
         t = name[1] == 'm' ? term_mul(s, x, y)
                            : term_add_scaled(s, x, RAT(name[1] == 'a' ? 1 : -1), y);
    word type = word_for(l, LLVMTypeOf(LLVMGetOperand(call, 0)), is_signed);
    return (value){.view = is_signed && attachment(l, call, "nosanitize") ? VIEW_SIGNED : VIEW_RAW,
                   .bits = a.bits,
                   .term = t,
                   .overflows = term_not(build_fits(&l->builder, t, type))};
}

static term bits_from(lowering *l, term t, uint32_t first, uint32_t count)
{
    return term_mod(l->store, term_div(l->store, t, term_two_to(l->store, first, 0)),
                    term_two_to(l->store, count, 0));
}

/* Population count, reversal of bytes, and leading or trailing zeros. */
static value count_bits(lowering *l, LLVMValueRef call, const char *name)
{
    term_store *s = l->store;
    builder *b = &l->builder;
    value v = operand_of(l, call, 0);
    term t = as_number(l, v, false), result = term_int(s, 0);
    if (LLVMGetNumArgOperands(call) > 1 && LLVMConstIntGetZExtValue(LLVMGetOperand(call, 1)))
        build_check(b, CHECK_ARGUMENT, term_not(build_is(b, t, 0)));
    for (uint32_t i = 0; i < v.bits; i++) {
        term power = term_two_to(b->store, i, 0), part = term_int(s, 0);
        if (!strncmp(name, "ctpop", 5))
            part = bits_from(l, t, i, 1);
        else if (!strncmp(name, "ctlz", 4))
            part = build_bit(b, term_gt(s, power, t));
        else if (!strncmp(name, "cttz", 4))
            part = build_bit(b, build_is(b, bits_from(l, t, 0, i + 1), 0));
        else if (i % 8 == 0)
            part = term_mul(s, bits_from(l, t, v.bits - 8 - i, 8), power);
        result = term_add(s, result, part);
    }
    return number_value(result, v.bits, false);
}

static value funnel_shift(lowering *l, LLVMValueRef call, bool is_left)
{
    term_store *s = l->store;
    value high = operand_of(l, call, 0);
    term width = term_int(s, high.bits),
         both = term_add(
             s, term_mul(s, as_number(l, high, false), term_two_to(l->store, high.bits, 0)),
             as_number(l, operand_of(l, call, 1), false)),
         count = term_mod(s, as_number(l, operand_of(l, call, 2), false), width);
    return (value){.view = VIEW_RAW,
                   .bits = high.bits,
                   .term = shift_by(l, false, both, is_left ? term_sub(s, width, count) : count,
                                    high.bits + 1)};
}

static value calculate(lowering *l, LLVMValueRef call, const char *stem, const char *name)
{
    LLVMTypeRef type = LLVMTypeOf(call);
    if (strstr(name, ".with.overflow.i"))
        return with_overflow(l, call, name);
    if (is_among(stem, "expect threadlocal annotation ") && is_scalar(type))
        return operand_of(l, call, 0);
    if (!strcmp(stem, "fabs") && is_float(type))
        return number_value(
            bits_from(l, as_raw(l, operand_of(l, call, 0)), 0, bits_of(l, type) - 1),
            bits_of(l, type), false);
    if (is_among(
            stem,
            "sqrt floor ceil round trunc rint nearbyint copysign minnum maxnum fma is objectsize "))
        return inexact_value(l, type, "the result of a built-in function");
    if (is_integer(type) && !strcmp(stem, "abs"))
        return absolute_value(l, operand_of(l, call, 0));
    if (is_integer(type) && !l->program->is_mathematical &&
        is_among(stem, "ctpop ctlz cttz bswap "))
        return count_bits(l, call, name);
    if (is_integer(type) && !l->program->is_mathematical && is_among(stem, "fshl fshr "))
        return funnel_shift(l, call, stem[3] == 'l');
    if (!strncmp(stem, "va_", 3))
        return unsupported(l, "a list of variable arguments");
    return unsupported(l, "the built-in function '%s'", stem);
}

value call_intrinsic(lowering *l, LLVMValueRef call, const char *name)
{
    name += strlen("llvm.");
    char stem[32] = "";
    memcpy(stem, name, MIN(strcspn(name, "."), sizeof stem - 1));
    if (!strcmp(name, "dbg.declare")) {
        declare_local(l, call);
    } else if (!strcmp(stem, "lifetime")) {
        (strstr(name, ".start") ? start_life : end_life)(l, LLVMGetOperand(call, 1));
    } else if (is_among(stem, "memcpy memmove memset ")) {
        value to = operand_of(l, call, 0), from = operand_of(l, call, 1);
        term bytes = as_number(l, operand_of(l, call, 2), false);
        if (!strcmp(stem, "memset"))
            checked_fill(l, to, from, bytes);
        else
            checked_copy(l, to, from, bytes,
                         strcmp(stem, "memcpy") ? OVERLAP_ANYHOW : OVERLAP_WHOLLY);
    } else if (!strcmp(stem, "stacksave")) {
        return value_of(l, LLVMConstNull(LLVMTypeOf(call)));
    } else if (!strcmp(stem, "stackrestore")) {
        restore_stack(l, LLVMGetOperand(call, 0));
    } else if (!strcmp(stem, "assume")) {
        assume(l, as_truth(l, operand_of(l, call, 0)));
    } else if (!strcmp(stem, "trap")) {
        end_run(l);
    } else if (!is_among(stem, "dbg prefetch donothing var ")) {
        return calculate(l, call, stem, name);
    }
    return (value){0};
}
