#include "cfront/lowering.h"

#include "program/floats.h"

/* NOLINTBEGIN(misc-no-recursion): constants nest no deeper than the compiler's own stack let them.
 */

bool is_pointer(LLVMTypeRef type)
{
    return LLVMGetTypeKind(type) == LLVMPointerTypeKind;
}

bool is_integer(LLVMTypeRef type)
{
    return LLVMGetTypeKind(type) == LLVMIntegerTypeKind;
}

bool is_float(LLVMTypeRef type)
{
    LLVMTypeKind kind = LLVMGetTypeKind(type);
    return (kind >= LLVMHalfTypeKind && kind <= LLVMPPC_FP128TypeKind) ||
           kind == LLVMBFloatTypeKind;
}

bool is_scalar(LLVMTypeRef type)
{
    return is_pointer(type) || is_integer(type) || is_float(type);
}

uint32_t bits_of(const lowering *l, LLVMTypeRef type)
{
    return (uint32_t)LLVMSizeOfTypeInBits(l->data, type);
}

word word_for(const lowering *l, LLVMTypeRef type, bool is_signed)
{
    uint32_t bits = bits_of(l, type);
    if (is_float(type))
        return (word){.kind = WORD_FLOAT, .bits = bits};
    return (word){.bits = l->program->is_mathematical && bits > 1 ? 0 : bits,
                  .is_signed = is_signed && bits > 1};
}

value number_value(term t, uint32_t bits, bool is_signed)
{
    return (value){.view = is_signed ? VIEW_SIGNED : VIEW_UNSIGNED, .bits = bits, .term = t};
}

value truth_value(term formula)
{
    return (value){.view = VIEW_TRUTH, .bits = 1, .term = formula};
}

value pointer_value(const lowering *l, term block, term offset)
{
    return (value){
        .view = VIEW_POINTER, .bits = l->program->pointer_bits, .term = offset, .block = block};
}

value moved_by(const lowering *l, value at, term bytes)
{
    at.term = term_add(l->store, at.term, bytes);
    return at;
}

value pointer_at_address(const lowering *l, term address)
{
    const builder *b = &l->builder;
    return pointer_value(l,
                         term_ite(l->store, build_is(b, address, 0), build_int(b, BLOCK_NULL),
                                  build_int(b, BLOCK_WILD)),
                         address);
}

value inexact_value(lowering *l, LLVMTypeRef type, const char *what)
{
    builder *b = &l->builder;
    if (LLVMGetTypeKind(type) == LLVMVoidTypeKind)
        return (value){0};
    if (!is_scalar(type)) {
        value made = make_bytes(l, type);
        scramble(l, made, build_int(b, (int64_t)made.room));
        return made;
    }
    if (!is_pointer(type)) {
        word own = word_for(l, type, true);
        return number_value(build_inexact(b, own, what), bits_of(l, type), own.is_signed);
    }
    return pointer_at_address(l, build_inexact(b, (word){.bits = l->program->pointer_bits}, what));
}

static value integer_constant(const lowering *l, LLVMValueRef v)
{
    uint32_t bits = LLVMGetIntTypeWidth(LLVMTypeOf(v));
    if (bits == 1)
        return truth_value(term_bool(LLVMConstIntGetZExtValue(v)));
    rat number = {0};
    if (bits < 64) {
        rat_set(&number, RAT(LLVMConstIntGetSExtValue(v)));
    } else {
        char *printed = LLVMPrintValueToString(v), *digits = strchr(printed, ' ') + 1;
        rat_parse(&number, digits + (*digits == '-'));
        rat_mul(&number, &number, RAT(*digits == '-' ? -1 : 1));
        LLVMDisposeMessage(printed);
    }
    value made = number_value(term_number(l->store, &number), bits, true);
    rat_clear(&number);
    return made;
}

static value float_constant(lowering *l, LLVMValueRef v)
{
    uint32_t bits = bits_of(l, LLVMTypeOf(v));
    if (bits != 32 && bits != 64)
        return inexact_value(l, LLVMTypeOf(v), "a float of this size");
    LLVMBool is_rounded = false;
    rat number = {0};
    float_to_bits(&number, LLVMConstRealGetDouble(v, &is_rounded), bits);
    value made = number_value(term_number(l->store, &number), bits, false);
    rat_clear(&number);
    return made;
}

static value constant_expression(lowering *l, LLVMValueRef v)
{
    LLVMOpcode op = LLVMGetConstOpcode(v);
    if (op == LLVMGetElementPtr)
        return lower_element(l, v);
    return op >= LLVMAdd && op <= LLVMXor ? lower_binary(l, op, v) : lower_cast(l, op, v);
}

value value_of(lowering *l, LLVMValueRef v)
{
    if (l->frame && table_has(&l->frame->values, v))
        return *table_at(&l->frame->values, v);
    if (LLVMIsAConstantInt(v))
        return integer_constant(l, v);
    if (LLVMIsAConstantFP(v))
        return float_constant(l, v);
    if (LLVMIsAConstantPointerNull(v))
        return pointer_value(l, term_int(l->store, BLOCK_NULL), term_int(l->store, 0));
    if (LLVMIsAGlobalAlias(v))
        return value_of(l, LLVMAliasGetAliasee(v));
    if (LLVMIsAGlobalVariable(v) || LLVMIsAFunction(v))
        return global_pointer(l, v);
    if (LLVMIsAConstantExpr(v))
        return constant_expression(l, v);
    return inexact_value(l, LLVMTypeOf(v), "a value that is not defined");
}

value operand_of(lowering *l, LLVMValueRef user, unsigned position)
{
    LLVMValueRef v = LLVMGetOperand(user, position);
    return plain_value(l, value_of(l, v), LLVMTypeOf(v));
}

term is_bare_address(const builder *b, value v)
{
    return term_or2(b->store, build_is(b, v.block, BLOCK_NULL), build_is(b, v.block, BLOCK_WILD));
}

static value number_of_address(lowering *l, value v)
{
    builder *b = &l->builder;
    term is_bare = is_bare_address(b, v);
    if (is_bare == TERM_TRUE)
        return (value){.view = VIEW_RAW, .bits = v.bits, .term = v.term};
    term address = build_operation(b, DO_ADDRESS, word_unbounded, (term[]){v.block, v.term}, 2);
    build_last(b)->value =
        term_or2(l->store, term_not(is_bare), term_equal(l->store, address, v.term));
    return (value){.view = VIEW_RAW, .bits = v.bits, .term = address};
}

/* Bytes that are no longer followed one by one may hide some that were never set. */
value plain_value(lowering *l, value v, LLVMTypeRef type)
{
    if (v.view == VIEW_ADDRESS)
        return number_of_address(l, v);
    if (v.view != VIEW_BYTES || !is_scalar(type))
        return v;
    builder *b = &l->builder;
    word part = part_for(l, type, false);
    build_supported(b, is_set(l, v, build_int(b, (part.bits + 7) / 8), part, 0),
                    "passing a struct with unset bytes here");
    return load_plainly(l, v, part, 0);
}

/* NOLINTEND(misc-no-recursion) */

term as_raw(lowering *l, value v)
{
    ASSERT(v.view >= VIEW_SIGNED && v.view <= VIEW_TRUTH);
    return v.view == VIEW_TRUTH ? build_bit(&l->builder, v.term) : v.term;
}

term as_number(lowering *l, value v, bool is_signed)
{
    term t = as_raw(l, v);
    if (v.view == VIEW_TRUTH)
        return is_signed && v.bits == 1 ? term_neg(l->store, t) : t;
    bool is_constant = term_constant(l->store, t);
    if (v.view == (is_signed ? VIEW_SIGNED : VIEW_UNSIGNED) ||
        (l->program->is_mathematical && (!is_constant || v.view != VIEW_SIGNED)))
        return t;
    return build_wrap(&l->builder, t, (word){.bits = v.bits, .is_signed = is_signed});
}

term as_truth(lowering *l, value v)
{
    if (v.view == VIEW_POINTER)
        return term_not(
            term_and2(l->store, is_bare_address(&l->builder, v), build_is(&l->builder, v.term, 0)));
    return v.view == VIEW_TRUTH
               ? v.term
               : term_not(term_eq_zero(l->store, as_number(l, v, v.view == VIEW_SIGNED)));
}

/* 1 if an instruction reads its operands as signed, -1 if as unsigned, and else 0. */
static int leaning(lowering *l, LLVMValueRef user)
{
    const slot *s = NULL;
    switch (LLVMGetInstructionOpcode(user)) {
    case LLVMAdd:
    case LLVMSub:
    case LLVMMul:
        return LLVMGetNSW(user) ? 1 : -1;
    case LLVMSDiv:
    case LLVMSRem:
    case LLVMAShr:
    case LLVMSExt:
    case LLVMSIToFP:
    case LLVMExtractValue:
        return 1;
    case LLVMUDiv:
    case LLVMURem:
    case LLVMLShr:
    case LLVMUIToFP:
        return -1;
    case LLVMZExt:
        return LLVMGetIntTypeWidth(LLVMTypeOf(LLVMGetOperand(user, 0))) > 1 ? -1 : 0;
    case LLVMICmp:
        if (LLVMGetICmpPredicate(user) <= LLVMIntNE || attachment(l, user, "nosanitize"))
            return 0;
        return LLVMGetICmpPredicate(user) >= LLVMIntSGT ? 1 : -1;
    case LLVMLoad:
    case LLVMStore:
        s = variable_slot(l, LLVMGetOperand(user, LLVMIsAStoreInst(user) ? 1 : 0));
        if (!s)
            return 0;
        return l->program->variables.data[s->place.var].type.is_signed ? 1 : -1;
    default:
        return 0;
    }
}

bool seems_signed(lowering *l, LLVMValueRef v)
{
    int votes = 0;
    for (LLVMUseRef use = LLVMGetFirstUse(v); use; use = LLVMGetNextUse(use))
        votes += leaning(l, LLVMGetUser(use));
    for (int i = 0; LLVMIsAPHINode(v) && i < LLVMGetNumOperands(v); i++) {
        LLVMValueRef part = LLVMGetOperand(v, (unsigned)i);
        votes += LLVMIsAInstruction(part) && !LLVMIsAZExtInst(part) ? leaning(l, part) : 0;
    }
    return votes >= 0;
}

static uint32_t add_part(lowering *l, variable like, word type, const char *part)
{
    text name = {0};
    text_format(&name, "%s(%s)", part, program_text(l->program, like.name));
    like.name = like.name == NONE ? NONE : program_name(l->program, text_string(&name));
    like.type = type;
    like.declaration = NONE;
    vec_clear(&name);
    return program_add_variable(l->program, like);
}

place make_place(lowering *l, LLVMTypeRef type, bool is_signed, variable like)
{
    place made = {.block = NONE, .bits = bits_of(l, type)};
    if (is_pointer(type)) {
        made.block = add_part(l, like, word_block, "block");
        made.var = add_part(l, like, word_offset, "offset");
        return made;
    }
    like.type = like.type.bits ? like.type : word_for(l, type, is_signed);
    like.declaration = is_float(type) ? NONE : like.declaration;
    made.var = program_add_variable(l->program, like);
    return made;
}

place make_temporary(lowering *l, LLVMTypeRef type, bool is_signed)
{
    return make_place(l, type, is_signed,
                      (variable){.name = NONE,
                                 .function = NONE,
                                 .declaration = NONE,
                                 .owner = l->builder.owner,
                                 .is_hidden = true});
}

void place_set(lowering *l, place to, value v)
{
    const word type = l->program->variables.data[to.var].type;
    if (to.block != NONE)
        build_assign(&l->builder, to.block, v.block);
    term t = to.block != NONE ? v.term : as_number(l, v, type.is_signed);
    build_assign(&l->builder, to.var,
                 type.bits == 1 && v.view != VIEW_TRUTH ? build_wrap(&l->builder, t, type) : t);
}

value place_get(lowering *l, place from)
{
    builder *b = &l->builder;
    const word type = l->program->variables.data[from.var].type;
    term t = build_copy(b, type, program_term(l->program, from.var));
    if (from.block != NONE)
        return pointer_value(l, build_copy(b, word_block, program_term(l->program, from.block)), t);
    if (type.bits == 1)
        return (value){.view = VIEW_TRUTH, .bits = from.bits, .term = term_not(build_is(b, t, 0))};
    return number_value(t, from.bits, type.is_signed);
}

void end_at(lowering *l, uint32_t node)
{
    build_jump(&l->builder, node);
    l->is_cut_off = true;
}

void end_run(lowering *l)
{
    end_at(l, program_add_node(l->program, NODE_EXIT, l->builder.site));
}

value unsupported(lowering *l, const char *format, ...)
{
    text what = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vformat(&what, format, arguments);
    va_end(arguments);
    end_at(l, build_end(&l->builder, NODE_UNSUPPORTED, program_name(l->program, text_string(&what)),
                        l->builder.site));
    vec_clear(&what);
    return (value){0};
}
