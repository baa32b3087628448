/* Calls of functions that have a body. Each is inlined, unless it recurs or there is too much. */
#include "cfront/lowering.h"

/* NOLINTBEGIN(misc-no-recursion): MAX_DEPTH limits the depth. */

enum { MAX_DEPTH = 200, MAX_EDGES = 200000 };

LLVMValueRef callee_of(LLVMValueRef call)
{
    LLVMValueRef called = LLVMGetCalledValue(call);
    while (LLVMIsAGlobalAlias(called))
        called = LLVMAliasGetAliasee(called);
    return LLVMIsAFunction(called);
}

LLVMAttributeRef attribute_of(LLVMValueRef call_or_function, unsigned position, const char *name)
{
    unsigned kind = LLVMGetEnumAttributeKindForName(name, strlen(name));
    return LLVMIsAFunction(call_or_function)
               ? LLVMGetEnumAttributeAtIndex(call_or_function, position, kind)
               : LLVMGetCallSiteEnumAttribute(call_or_function, position, kind);
}

uint32_t argument_of(lowering *l, LLVMValueRef call)
{
    program *p = l->program;
    uint32_t first = p->arguments.size;
    ASSUME(l->frame);
    LLVMValueRef at = call;
    for (LLVMUseRef use = NULL; (use = LLVMGetFirstUse(at)) && !LLVMIsAPHINode(at);) {
        LLVMValueRef user = LLVMGetUser(use);
        for (unsigned i = 0; LLVMIsACallInst(user) && !LLVMIsAIntrinsicInst(user) &&
                             i < LLVMGetNumArgOperands(user);
             i++)
            if (LLVMGetOperand(user, i) == at)
                vec_push(&p->arguments, (call_argument){.outer = p->arguments.size + 1,
                                                        .call = (uint32_t)hash_mix((uintptr_t)user,
                                                                                   l->frame->depth),
                                                        .position = i});
        at = user;
    }
    if (first == p->arguments.size)
        return l->frame->argument;
    vec_last(&p->arguments).outer = l->frame->argument;
    return first;
}

bool is_signed_in_signature(lowering *l, LLVMValueRef function, unsigned position)
{
    uint32_t own = layout_of(l, type_in_signature(l, function, position));
    return own == NONE || l->program->source.layouts.data[own].is_signed;
}

/* The variables through which a value passes belong to no procedure. */
static place add_passage(lowering *l, index_vec *list, LLVMTypeRef type, bool is_signed,
                         const char *name)
{
    place made = make_place(l, type, is_signed,
                            (variable){.name = program_name(l->program, name),
                                       .function = NONE,
                                       .declaration = NONE,
                                       .owner = NONE,
                                       .is_hidden = true});
    vec_push(list, made.var);
    if (made.block != NONE)
        vec_push(list, made.block);
    return made;
}

static LLVMTypeRef result_type(LLVMValueRef function)
{
    return LLVMGetReturnType(LLVMGlobalGetValueType(function));
}

/* What is no scalar passes as a pointer to its bytes. */
static LLVMTypeRef passing_type(const lowering *l, LLVMTypeRef type)
{
    return is_scalar(type) ? type : LLVMPointerTypeInContext(l->context, 0);
}

static uint32_t procedure_for(lowering *l, LLVMValueRef function)
{
    program *p = l->program;
    if (table_has(&l->routines, function))
        return map_get(&l->routines.index, (uintptr_t)function);
    site where = function ? site_of_function(l, function) : l->builder.site;
    procedure made = {.entry = program_add_node(p, NODE_ENTRY, where)};
    made.exit = program_add_node(p, NODE_RETURN, where);
    routine r = {.function = function, .result.var = NONE};
    for (unsigned i = 0; function && i < LLVMCountParams(function); i++) {
        LLVMValueRef parameter = LLVMGetParam(function, i);
        vec_push(&r.parameters,
                 add_passage(l, &made.inputs, passing_type(l, LLVMTypeOf(parameter)),
                             is_signed_in_signature(l, function, i + 1), name_of(parameter)));
    }
    if (function && LLVMGetTypeKind(result_type(function)) != LLVMVoidTypeKind)
        r.result = add_passage(l, &made.outputs, passing_type(l, result_type(function)),
                               is_signed_in_signature(l, function, 0), "\\result");
    table_put(&l->routines, function, r);
    vec_push(&p->procedures, made);
    return p->procedures.size - 1;
}

static value receive(lowering *l, place from, LLVMTypeRef type)
{
    value v = place_get(l, from);
    v.view = is_scalar(type) ? v.view : VIEW_BYTES;
    return v;
}

static value call_procedure(lowering *l, LLVMValueRef function, value_vec *arguments)
{
    uint32_t callee = procedure_for(l, function);
    const routine r = l->routines.items.data[callee];
    ASSUME(arguments->data || !r.parameters.size);
    for (unsigned i = 0; i < r.parameters.size; i++)
        place_set(l, r.parameters.data[i],
                  plain_value(l, arguments->data[i], LLVMTypeOf(LLVMGetParam(function, i))));
    build_edge(&l->builder, (edge){.kind = EDGE_CALL, .subject = callee});
    return r.result.var == NONE ? (value){0} : receive(l, r.result, result_type(function));
}

/* `call` may be NULL. */
static value enter(lowering *l, LLVMValueRef call, LLVMValueRef function, value_vec *arguments)
{
    bool is_inlined = !table_has(&l->routines, function) && l->program->edges.size < MAX_EDGES &&
                      (!l->frame || l->frame->depth < MAX_DEPTH);
    for (const frame *f = l->frame; f; f = f->caller)
        is_inlined = is_inlined && f->function != function;
    if (!is_inlined)
        return call_procedure(l, function, arguments);
    frame f = {.function = function,
               .call = l->builder.site,
               .argument = call ? argument_of(l, call) : NONE,
               .is_used = call && LLVMGetFirstUse(call)};
    return lower_body(l, &f, arguments);
}

/* Older C calls a function without knowing its type. */
static bool suits(LLVMValueRef call, LLVMValueRef function)
{
    bool does = LLVMGetNumArgOperands(call) >= LLVMCountParams(function) &&
                (!LLVMGetFirstUse(call) || LLVMTypeOf(call) == result_type(function));
    for (unsigned i = 0; does && i < LLVMCountParams(function); i++)
        does = LLVMTypeOf(LLVMGetOperand(call, i)) == LLVMTypeOf(LLVMGetParam(function, i));
    return does;
}

static value call_function(lowering *l, LLVMValueRef call, LLVMValueRef function)
{
    const char *name = name_of(function);
    uint32_t error = error_of_call(l, call, function);
    if (error != NONE) {
        build_edge(&l->builder, (edge){.kind = EDGE_CHECK, .subject = error, .value = TERM_FALSE});
        end_run(l);
        return (value){0};
    }
    if (LLVMIsDeclaration(function))
        return LLVMGetIntrinsicID(function) ? call_intrinsic(l, call, name)
                                            : call_external(l, call, function);
    if (!suits(call, function))
        return unsupported(l, "a call of '%s' that does not fit its definition", name);
    value_vec arguments = {0};
    for (unsigned i = 0; i < LLVMCountParams(function); i++)
        vec_push(&arguments, value_of(l, LLVMGetOperand(call, i)));
    if (is_assumption(name))
        mark_assumption(l, NODE_ASSUMING);
    value result = enter(l, call, function, &arguments);
    if (is_assumption(name))
        mark_assumption(l, NODE_ASSUMED);
    vec_clear(&arguments);
    return result;
}

static value call_through_pointer(lowering *l, LLVMValueRef call)
{
    builder *b = &l->builder;
    LLVMValueRef called = LLVMGetCalledValue(call);
    value target = plain_value(l, value_of(l, called), LLVMTypeOf(called));
    LLVMTypeRef type = LLVMTypeOf(call);
    bool is_used = LLVMGetFirstUse(call);
    place result =
        is_used ? make_temporary(l, passing_type(l, type), seems_signed(l, call)) : (place){0};
    uint32_t end = build_node(b);
    build_check(b, CHECK_NULL, term_not(build_is(b, target.block, BLOCK_NULL)));
    VEC_EACH (function, &l->pointed_to) {
        if (!suits(call, *function))
            continue;
        uint32_t otherwise =
            build_if(b, term_equal(l->store, target.block, global_pointer(l, *function).block));
        value v = call_function(l, call, *function);
        if (is_used && !l->is_cut_off)
            place_set(l, result, plain_value(l, v, type));
        build_jump(b, end);
        b->here = otherwise;
        l->is_cut_off = false;
    }
    build_supported(b, TERM_FALSE, "a call through a pointer to no known function of this type");
    b->here = end;
    return is_used ? receive(l, result, type) : (value){0};
}

value lower_call(lowering *l, LLVMValueRef call)
{
    if (LLVMIsAInlineAsm(LLVMGetCalledValue(call)))
        return unsupported(l, "inline assembly");
    return callee_of(call) ? call_function(l, call, callee_of(call))
                           : call_through_pointer(l, call);
}

static term has_escaped(lowering *l, LLVMValueRef function)
{
    term number = global_pointer(l, function).block;
    return build_is(&l->builder,
                    build_operation(&l->builder, DO_HAS_ESCAPED, word_flag, &number, 1), 1);
}

/* Goes on where a choice is made that no run makes. Returns the node where it is not. */
static uint32_t perhaps(lowering *l)
{
    builder *b = &l->builder;
    return build_if(
        b,
        build_is(b, build_operation(b, DO_UNCHANGED, word_flag, (term[]){build_int(b, 0)}, 1), 1));
}

static void hand_over(lowering *l, const value_vec *values)
{
    term_vec blocks = {0};
    VEC_EACH (v, values)
        if (v->view >= VIEW_POINTER)
            vec_push(&blocks, v->block);
    build_effect(&l->builder, DO_ESCAPE, blocks.data, blocks.size);
    vec_clear(&blocks);
}

void let_escape(lowering *l, const value_vec *arguments)
{
    builder *b = &l->builder;
    hand_over(l, arguments);
    term any = TERM_FALSE;
    VEC_EACH (function, &l->pointed_to)
        if (!LLVMIsDeclaration(*function))
            any = term_or2(l->store, any, has_escaped(l, *function));
    if (any == TERM_FALSE)
        return;
    uint32_t none = build_if(b, any), never = perhaps(l);
    build_edge(b, (edge){.kind = EDGE_CALL, .subject = procedure_for(l, NULL)});
    build_label(b, never);
    build_label(b, none);
}

/* Calls any function that has escaped, with any arguments, any number of times. */
static void lower_callbacks(lowering *l)
{
    builder *b = &l->builder;
    uint32_t again = program_add_node(l->program, NODE_CYCLE, b->site);
    build_label(b, again);
    VEC_EACH (function, &l->pointed_to) {
        if (LLVMIsDeclaration(*function))
            continue;
        uint32_t kept = build_if(b, has_escaped(l, *function)), never = perhaps(l);
        value_vec values = {0};
        b->site = site_of_function(l, *function);
        for (unsigned i = 0; i < LLVMCountParams(*function); i++)
            vec_push(&values, inexact_value(l, LLVMTypeOf(LLVMGetParam(*function, i)),
                                            "an argument of a callback"));
        vec_push(&values, enter(l, NULL, *function, &values));
        hand_over(l, &values);
        build_jump(b, again);
        build_label(b, never);
        build_label(b, kept);
        vec_clear(&values);
    }
}

static void lower_routine(lowering *l, routine r)
{
    value_vec arguments = {0};
    for (unsigned i = 0; i < r.parameters.size; i++)
        vec_push(&arguments,
                 receive(l, r.parameters.data[i], LLVMTypeOf(LLVMGetParam(r.function, i))));
    frame f = {.function = r.function, .argument = NONE};
    for (LLVMUseRef use = LLVMGetFirstUse(r.function); use; use = LLVMGetNextUse(use))
        f.is_used =
            f.is_used || !LLVMIsACallInst(LLVMGetUser(use)) || LLVMGetFirstUse(LLVMGetUser(use));
    value result = lower_body(l, &f, &arguments);
    if (r.result.var != NONE && !l->is_cut_off)
        place_set(l, r.result, plain_value(l, result, result_type(r.function)));
    vec_clear(&arguments);
}

void lower_routines(lowering *l)
{
    builder *b = &l->builder;
    for (b->owner = 0; b->owner < l->routines.items.size; b->owner++) {
        const routine r = l->routines.items.data[b->owner];
        b->here = l->program->procedures.data[b->owner].entry;
        b->site = l->program->nodes.data[b->here].site;
        if (r.function)
            lower_routine(l, r);
        else
            lower_callbacks(l);
        build_jump(b, l->program->procedures.data[b->owner].exit);
    }
    b->owner = NONE;
}

/* NOLINTEND(misc-no-recursion) */
