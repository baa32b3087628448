/* Floats of 32 and 64 bits are exact in a run. A proof knows nothing of them. */
#include "cfront/lowering.h"

static bool is_modelled(const lowering *l, LLVMTypeRef type)
{
    return !is_float(type) || bits_of(l, type) == 32 || bits_of(l, type) == 64;
}

static term operate(lowering *l, operation op, word type, LLVMValueRef v, term extra)
{
    term_vec args = {0};
    for (int i = 0; i < LLVMGetNumOperands(v); i++)
        vec_push(&args, as_number(l, operand_of(l, v, (unsigned)i),
                                  LLVMGetInstructionOpcode(v) == LLVMSIToFP));
    if (extra != NONE)
        vec_push(&args, extra);
    term result = build_operation(&l->builder, op, type, args.data, args.size);
    build_last(&l->builder)->part.bits = bits_of(l, LLVMTypeOf(LLVMGetOperand(v, 0)));
    vec_clear(&args);
    return result;
}

static value to_integer(lowering *l, LLVMValueRef v, bool is_signed, bool is_exact)
{
    builder *b = &l->builder;
    term whole = is_exact ? operate(l, DO_FLOAT_TRUNCATE, word_unbounded, v, NONE)
                          : build_inexact(b, word_unbounded, "a float of this size");
    build_check(b, CHECK_CONVERSION, build_fits(b, whole, word_for(l, LLVMTypeOf(v), is_signed)));
    return number_value(whole, bits_of(l, LLVMTypeOf(v)), is_signed);
}

value lower_floating(lowering *l, LLVMOpcode op, LLVMValueRef v)
{
    static const operation operations[] = {
        [LLVMFAdd] = DO_FLOAT_ADD,       [LLVMFSub] = DO_FLOAT_SUBTRACT,
        [LLVMFMul] = DO_FLOAT_MULTIPLY,  [LLVMFDiv] = DO_FLOAT_DIVIDE,
        [LLVMFPTrunc] = DO_FLOAT_RESIZE, [LLVMFPExt] = DO_FLOAT_RESIZE,
        [LLVMUIToFP] = DO_FLOAT_FROM,    [LLVMSIToFP] = DO_FLOAT_FROM};
    builder *b = &l->builder;
    LLVMTypeRef type = LLVMTypeOf(v);
    uint32_t bits = bits_of(l, type);
    bool is_exact = is_modelled(l, type) && is_modelled(l, LLVMTypeOf(LLVMGetOperand(v, 0)));
    l->around->has_premise[PREMISE_FLOATS] = true;
    if (op == LLVMFPToSI || op == LLVMFPToUI)
        return to_integer(l, v, op == LLVMFPToSI, is_exact);
    if (!is_exact || op == LLVMFRem)
        return inexact_value(l, type, is_exact ? "a remainder of floats" : "a float of this size");
    if (op == LLVMFCmp)
        return truth_value(term_not(build_is(
            b, operate(l, DO_FLOAT_COMPARE, word_flag, v, build_int(b, LLVMGetFCmpPredicate(v))),
            0)));
    if (op != LLVMFNeg)
        return number_value(operate(l, operations[op], word_for(l, type, false), v, NONE), bits,
                            false);
    term own = as_number(l, operand_of(l, v, 0), false), sign = term_two_to(b->store, bits - 1, 0);
    return number_value(term_ite(l->store, term_ge(l->store, own, sign),
                                 term_sub(l->store, own, sign), term_add(l->store, own, sign)),
                        bits, false);
}
