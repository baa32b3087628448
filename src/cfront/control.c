/* The blocks of a function, and the branches between them. */
#include "cfront/lowering.h"

/* NOLINTBEGIN(misc-no-recursion): past a certain depth, a function becomes a procedure. */

/* What `llvm.ubsantrap` is given. */
enum {
    TRAP_DIVISION = 3,
    TRAP_CONVERSION = 5,
    TRAP_BOUNDS = 18,
    TRAP_SHIFT = 20,
    TRAP_LENGTH = 24
};

enum { MAX_JUMPS = 8 };

/* A failure is reported where a function with "assert" in its name was called. */
uint32_t assertion_node(lowering *l, site cause)
{
    site before = l->builder.site;
    l->builder.site = cause;
    for (const frame *f = l->frame;
         f && f->caller && strstr(program_text(l->program, f->name), "assert"); f = f->caller)
        l->builder.site = f->call;
    uint32_t node = build_end(&l->builder, NODE_ERROR, CHECK_ASSERTION, cause);
    l->builder.site = before;
    return node;
}

/* Where a property is asked for by name, an invariant that fails does not refute it. */
uint32_t error_of_call(lowering *l, LLVMValueRef call, LLVMValueRef callee)
{
    builder at = l->builder;
    at.site = site_of(l, call);
    if (!strcmp(name_of(callee), invariant_failure))
        return program_checks(l->program, CHECK_INVARIANT)
                   ? build_end(&at, NODE_ERROR, CHECK_INVARIANT, at.site)
                   : build_end(&at, NODE_UNSUPPORTED,
                               program_name(l->program, "a stated invariant that fails"), at.site);
    return program_checks(l->program, CHECK_ASSERTION) && is_error_function(l, name_of(callee))
               ? assertion_node(l, at.site)
               : NONE;
}

static bool is_record(LLVMValueRef instruction)
{
    return LLVMIsADbgInfoIntrinsic(instruction);
}

/* The first instruction from a block on that does more than jump. */
static LLVMValueRef first_deed(LLVMBasicBlockRef block)
{
    LLVMValueRef i = LLVMGetFirstInstruction(block);
    for (uint32_t jumps = 0; jumps < MAX_JUMPS;) {
        if (is_record(i)) {
            i = LLVMGetNextInstruction(i);
        } else if (LLVMIsABranchInst(i) && !LLVMIsConditional(i)) {
            i = LLVMGetFirstInstruction(LLVMGetSuccessor(i, 0));
            jumps++;
        } else {
            break;
        }
    }
    return i;
}

/* The operations that follow have checks of their own, unless the compiler has folded them. */
static void check_for_trap(lowering *l, uint64_t trap, term holds)
{
    bool checks_all = l->settings->question == QUESTION_SAFETY;
    check_kind kind = CHECK_OVERFLOW;
    if ((trap == TRAP_DIVISION || trap == TRAP_CONVERSION) && holds != TERM_FALSE)
        return;
    if (trap == TRAP_DIVISION && checks_all)
        kind = CHECK_DIVISION;
    else if (trap == TRAP_SHIFT && checks_all)
        kind = CHECK_SHIFT;
    else if (trap == TRAP_CONVERSION)
        kind = CHECK_CONVERSION;
    else if (trap == TRAP_BOUNDS)
        kind = CHECK_BOUNDS;
    else if (trap == TRAP_LENGTH)
        kind = CHECK_LENGTH;
    if (holds != TERM_TRUE)
        build_check(&l->builder, kind, holds);
}

/* If a block is a failure, checks that the way to it is not taken. */
static bool check_instead(lowering *l, LLVMBasicBlockRef block, term avoids)
{
    LLVMValueRef deed = first_deed(block), callee = LLVMIsACallInst(deed) ? callee_of(deed) : NULL;
    uint32_t error = callee ? error_of_call(l, deed, callee) : NONE;
    if (error != NONE) {
        build_edge(&l->builder, (edge){.kind = EDGE_CHECK, .subject = error, .value = avoids});
    } else if (callee && is_named(callee, "llvm.ubsantrap")) {
        check_for_trap(l, LLVMConstIntGetZExtValue(LLVMGetOperand(deed, 0)), avoids);
    } else if (LLVMIsAUnreachableInst(deed) && program_checks(l->program, CHECK_UNREACHABLE)) {
        l->builder.site = site_of(l, deed);
        build_check(&l->builder, CHECK_UNREACHABLE, avoids);
    } else {
        return false;
    }
    return true;
}

/* An invariant of a loop holds where its condition is next, which is not the start of a `do`. */
static uint32_t add_cycle_node(lowering *l, LLVMBasicBlockRef block)
{
    LLVMValueRef loop = attachment(l, *table_at(&l->cycles, block), "llvm.loop"),
                 start = metadata_part(loop, 1), first = LLVMGetFirstInstruction(block);
    while (!LLVMInstructionGetDebugLoc(first) && LLVMGetNextInstruction(first))
        first = LLVMGetNextInstruction(first);
    LLVMMetadataRef own = LLVMInstructionGetDebugLoc(first), location = own;
    node_kind kind = LLVMIsADbgLabelInst(first) ? NODE_LABEL : NODE_CYCLE;
    if (start && LLVMGetMetadataKind(LLVMValueAsMetadata(start)) == LLVMDILocationMetadataKind) {
        location = LLVMValueAsMetadata(start);
        kind = strncmp(LLVMGetBasicBlockName(block), "do.", strlen("do.")) ? NODE_LOOP : NODE_CYCLE;
    }
    uint32_t node = program_add_node(l->program, kind, site_at(l, location));
    l->program->nodes.data[node].scope =
        location ? scope_of(l, LLVMDILocationGetScope(location)) : NONE;
    return node;
}

static uint32_t node_of(lowering *l, LLVMBasicBlockRef block)
{
    frame *f = l->frame;
    if (!table_has(&f->nodes, block)) {
        table_put(&f->nodes, block,
                  table_has(&l->cycles, block) ? add_cycle_node(l, block)
                                               : build_node(&l->builder));
        vec_push(&f->pending, block);
    }
    return *table_at(&f->nodes, block);
}

static place place_of_phi(lowering *l, LLVMValueRef phi)
{
    if (!table_has(&l->frame->joins, phi))
        table_put(&l->frame->joins, phi, make_temporary(l, LLVMTypeOf(phi), seems_signed(l, phi)));
    return *table_at(&l->frame->joins, phi);
}

static void go_to(lowering *l, LLVMValueRef branch, LLVMBasicBlockRef block)
{
    for (LLVMValueRef phi = LLVMGetFirstInstruction(block); LLVMIsAPHINode(phi);
         phi = LLVMGetNextInstruction(phi)) {
        unsigned i = 0;
        while (LLVMGetIncomingBlock(phi, i) != LLVMGetInstructionParent(branch))
            i++;
        if (is_scalar(LLVMTypeOf(phi)))
            place_set(l, place_of_phi(l, phi), operand_of(l, phi, i));
    }
    build_jump(&l->builder, node_of(l, block));
}

/* Leaves the builder where the condition does not hold. */
static void go_to_if(lowering *l, LLVMValueRef branch, term condition, LLVMBasicBlockRef block)
{
    builder *b = &l->builder;
    if (condition == TERM_FALSE)
        return;
    uint32_t then = build_node(b), otherwise = build_node(b);
    build_branch(b, condition, then, otherwise);
    b->here = then;
    go_to(l, branch, block);
    b->here = otherwise;
}

static void lower_branch(lowering *l, LLVMValueRef branch)
{
    term condition =
        LLVMIsConditional(branch) ? as_truth(l, value_of(l, LLVMGetCondition(branch))) : TERM_TRUE;
    for (unsigned way = 0; LLVMIsConditional(branch) && way < 2; way++) {
        if (check_instead(l, LLVMGetSuccessor(branch, way), condition ^ !way)) {
            go_to(l, branch, LLVMGetSuccessor(branch, !way));
            return;
        }
    }
    go_to_if(l, branch, condition, LLVMGetSuccessor(branch, 0));
    if (condition != TERM_TRUE)
        go_to(l, branch, LLVMGetSuccessor(branch, 1));
}

static void lower_switch(lowering *l, LLVMValueRef branch)
{
    value chosen = operand_of(l, branch, 0);
    bool is_signed = chosen.view != VIEW_UNSIGNED;
    term t = as_number(l, chosen, is_signed);
    for (unsigned way = 1; way < LLVMGetNumSuccessors(branch); way++)
        go_to_if(l, branch,
                 term_equal(l->store, t, as_number(l, operand_of(l, branch, 2 * way), is_signed)),
                 LLVMGetSuccessor(branch, way));
    /* The compiler's own switches have a default that it knows is not taken. */
    if (!strcmp(LLVMGetBasicBlockName(LLVMGetSuccessor(branch, 0)), "unreachable"))
        end_run(l);
    else
        go_to(l, branch, LLVMGetSuccessor(branch, 0));
}

static void lower_return(lowering *l, LLVMValueRef instruction)
{
    frame *f = l->frame;
    if (f->end != NONE) {
        unsupported(l, "a second way out of a function");
        return;
    }
    if (LLVMGetNumOperands(instruction))
        f->result = value_of(l, LLVMGetOperand(instruction, 0));
    f->result.room = f->result.view == VIEW_BYTES ? f->result.room : 0;
    release_locals(l);
    f->end = l->builder.here;
}

static value lower_part(lowering *l, LLVMValueRef instruction)
{
    value whole = value_of(l, LLVMGetOperand(instruction, 0));
    LLVMTypeRef type = LLVMTypeOf(LLVMGetOperand(instruction, 0));
    unsigned position = *LLVMGetIndices(instruction);
    if (whole.view != VIEW_BYTES)
        return position ? truth_value(whole.overflows) : whole;
    if (LLVMGetNumIndices(instruction) > 1 || LLVMGetTypeKind(type) != LLVMStructTypeKind)
        return unsupported(l, "this way to pass a struct");
    return moved_by(l, whole,
                    term_int(l->store, (int64_t)LLVMOffsetOfElement(l->data, type, position)));
}

/* Vectors and aggregates can only be moved. */
static bool has_only_scalars(LLVMValueRef instruction)
{
    bool has = is_scalar(LLVMTypeOf(instruction));
    for (int i = 0; i < LLVMGetNumOperands(instruction); i++)
        has = has && is_scalar(LLVMTypeOf(LLVMGetOperand(instruction, (unsigned)i)));
    return has;
}

static value lower_calculation(lowering *l, LLVMOpcode op, LLVMValueRef i)
{
    static const char floating[] = {LLVMFAdd,    LLVMFSub,   LLVMFMul,   LLVMFDiv,   LLVMFRem,
                                    LLVMFNeg,    LLVMFPToUI, LLVMFPToSI, LLVMUIToFP, LLVMSIToFP,
                                    LLVMFPTrunc, LLVMFPExt,  LLVMFCmp,   0};
    if (!has_only_scalars(i))
        return unsupported(l, "an operation on a vector or a whole struct");
    if (strchr(floating, (int)op))
        return lower_floating(l, op, i);
    if (LLVMIsABinaryOperator(i))
        return lower_binary(l, op, i);
    if (LLVMIsACastInst(i))
        return lower_cast(l, op, i);
    switch (op) {
    case LLVMGetElementPtr:
        return lower_element(l, i);
    case LLVMICmp:
        return lower_comparison(l, i);
    case LLVMSelect:
        return lower_selection(l, i);
    case LLVMPHI:
        return place_get(l, place_of_phi(l, i));
    case LLVMFreeze:
        return operand_of(l, i, 0);
    default:
        return unsupported(l, op == LLVMVAArg ? "a list of variable arguments"
                                              : "an atomic operation");
    }
}

static value lower_instruction(lowering *l, LLVMValueRef i)
{
    LLVMOpcode op = LLVMGetInstructionOpcode(i);
    switch (op) {
    case LLVMAlloca:
        return lower_allocation(l, i);
    case LLVMLoad:
        return lower_load(l, i);
    case LLVMCall:
        return lower_call(l, i);
    case LLVMExtractValue:
        return lower_part(l, i);
    case LLVMAtomicCmpXchg:
        return unsupported(l, "an atomic operation");
    case LLVMIndirectBr:
    case LLVMCallBr:
        return unsupported(l, "a computed goto");
    case LLVMStore:
        lower_store(l, i);
        break;
    case LLVMBr:
        lower_branch(l, i);
        break;
    case LLVMSwitch:
        lower_switch(l, i);
        break;
    case LLVMRet:
        lower_return(l, i);
        break;
    case LLVMUnreachable:
        if (program_checks(l->program, CHECK_UNREACHABLE))
            build_check(&l->builder, CHECK_UNREACHABLE, TERM_FALSE);
        end_run(l);
        break;
    case LLVMFence:
        break;
    default:
        return lower_calculation(l, op, i);
    }
    return (value){0};
}

/* A block is lowered after one that leads to it, and so after all that define its operands. */
static void lower_block(lowering *l, LLVMBasicBlockRef block)
{
    frame *f = l->frame;
    l->builder.here = *table_at(&f->nodes, block);
    l->is_cut_off = false;
    for (LLVMValueRef i = LLVMGetFirstInstruction(block);
         i && !l->is_cut_off && !term_store_pay(l->store, l->budget);
         i = LLVMGetNextInstruction(i)) {
        if (is_part_of_field(i))
            continue;
        l->builder.site = site_of(l, i);
        value v = lower_instruction(l, i);
        if (v.view)
            table_put(&f->values, i, v);
        budget_spend(l->budget, 100);
    }
}

/* A struct that is passed in memory is the callee's own copy. */
static void take_arguments(lowering *l, const value_vec *arguments)
{
    LLVMValueRef function = l->frame->function;
    for (unsigned i = 0; i < LLVMCountParams(function); i++) {
        LLVMValueRef parameter = LLVMGetParam(function, i);
        LLVMAttributeRef copied = attribute_of(function, i + 1, "byval");
        value v = arguments->data[i];
        if (copied) {
            term bytes = term_int(
                l->store, (int64_t)LLVMABISizeOfType(l->data, LLVMGetTypeAttributeValue(copied)));
            value copy = allocate_local(l, parameter, bytes);
            check_access(l, DO_CHECK_READ, v, bytes);
            copy_bytes(l, copy, v, bytes);
            v = copy;
        }
        table_put(&l->frame->values, parameter, v);
    }
}

value lower_body(lowering *l, frame *f, const value_vec *arguments)
{
    f->caller = l->frame;
    f->depth = f->caller ? f->caller->depth + 1 : 0;
    f->name = function_name(l, f->function);
    f->end = NONE;
    l->frame = f;
    survey_function(l, f->function);
    prepare_locals(l);
    take_arguments(l, arguments);
    build_jump(&l->builder, node_of(l, LLVMGetEntryBasicBlock(f->function)));
    for (uint32_t i = 0; i < f->pending.size; i++)
        lower_block(l, f->pending.data[i]);
    l->is_cut_off = f->end == NONE || l->budget->stopped;
    l->builder.here = l->is_cut_off ? build_node(&l->builder) : f->end;
    l->builder.site = f->caller ? f->call : l->builder.site;
    table_clear(&f->values);
    table_clear(&f->slots);
    table_clear(&f->joins);
    table_clear(&f->nodes);
    table_clear(&f->scopes);
    vec_clear(&f->pending);
    l->frame = f->caller;
    return f->result;
}

/* NOLINTEND(misc-no-recursion) */
