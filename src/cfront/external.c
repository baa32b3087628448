/* Functions without a body: those that a convention gives a meaning, the C library, and the rest.
 */
#include "cfront/library.h"

#include <dlfcn.h>
#include <gnu/lib-names.h>

static const char errors[] = "reach_error __VERIFIER_error ",
                  failures[] = "__assert_fail __assert_func __assert ",
                  assertions[] = "assert __VERIFIER_assert __CPROVER_assert sassert ",
                  assumptions[] = "assume __VERIFIER_assume __CPROVER_assume assume_abort_if_not ";

bool is_among(const char *name, const char *list)
{
    for (size_t length = strlen(name); *list; list = strchr(list, ' ') + 1)
        if (!strncmp(list, name, length) && list[length] == ' ')
            return true;
    return false;
}

bool is_error_function(const lowering *l, const char *name)
{
    const char *only = l->settings->error_function;
    return only ? !strcmp(name, only) : is_among(name, errors) || is_among(name, failures);
}

bool is_assumption(const char *name)
{
    return is_among(name, assumptions);
}

void mark_assumption(lowering *l, node_kind end)
{
    builder *b = &l->builder;
    uint32_t before = build_end(b, NODE_ASSUMING, NONE, b->site),
             after = build_end(b, NODE_ASSUMED, NONE, b->site);
    l->around->has_premise[PREMISE_ASSUMPTIONS] = true;
    build_edge(b, (edge){.kind = EDGE_CHECK,
                         .subject = end == NODE_ASSUMING ? before : after,
                         .value = TERM_TRUE});
}

static void end_unless(lowering *l, term formula)
{
    uint32_t next = build_node(&l->builder);
    build_branch(&l->builder, formula, next,
                 program_add_node(l->program, NODE_EXIT, l->builder.site));
    l->builder.here = next;
}

void assume(lowering *l, term formula)
{
    mark_assumption(l, NODE_ASSUMING);
    end_unless(l, formula);
    mark_assumption(l, NODE_ASSUMED);
}

static bool is_input_function(const char *name)
{
    return strstr(name, "nondet");
}

/* Preprocessed code does not show what comes from the C library, so the machine's own is asked. */
static bool is_of_library(const char *name)
{
    const char *const libraries[] = {LIBC_SO, LIBM_SO};
    bool is_found = name[0] == '_' && name[1] == '_' &&
                    strncmp(name, "__VERIFIER_", strlen("__VERIFIER_")) != 0 &&
                    !is_input_function(name) && strcmp(name, invariant_failure) != 0 &&
                    !is_among(name, assertions) && !is_assumption(name);
    /* These are linked statically. */
    is_found = is_found || is_among(name, "atexit at_quick_exit pthread_atfork ");
    for (uint32_t i = 0; i < LENGTH(libraries); i++) {
        void *library = dlopen(libraries[i], RTLD_LAZY);
        is_found = is_found || (library && dlsym(library, name));
        if (library)
            (void)dlclose(library);
    }
    return is_found;
}

value read_input(lowering *l, LLVMTypeRef type, bool is_signed, edge e)
{
    word own = word_for(l, type, is_signed);
    e.kind = EDGE_INPUT;
    e.subject = build_temporary(&l->builder, own);
    build_edge(&l->builder, e);
    return number_value(program_term(l->program, e.subject), bits_of(l, type), own.is_signed);
}

static bool is_signed_result(lowering *l, LLVMValueRef function)
{
    if (type_in_signature(l, function, 0))
        return is_signed_in_signature(l, function, 0);
    return !attribute_of(function, 0, "zeroext") && !strstr(name_of(function), "nondet_u") &&
           !strstr(name_of(function), "nondet_size");
}

static value call_stranger(lowering *l, LLVMValueRef call, LLVMValueRef function)
{
    uint32_t name = program_name(l->program, name_of(function));
    LLVMTypeRef type = LLVMTypeOf(call);
    value_vec arguments = {0};
    bool is_pure = is_input_function(name_of(function)) || is_among(name_of(function), errors);
    for (unsigned i = 0; i < LLVMGetNumArgOperands(call); i++) {
        vec_push(&arguments, value_of(l, LLVMGetOperand(call, i)));
        is_pure = is_pure && vec_last(&arguments).view < VIEW_POINTER;
    }
    index_vec_include(is_pure ? &l->around->inputs : &l->around->strangers, name);
    if (!is_pure)
        let_escape(l, &arguments);
    vec_clear(&arguments);
    if (attribute_of(call, (unsigned)LLVMAttributeFunctionIndex, "noreturn")) {
        end_run(l);
        return (value){0};
    }
    if (is_pointer(type) || !c_type(type, true))
        return inexact_value(l, type, "what a function without a body returns");
    value v =
        read_input(l, type, is_signed_result(l, function),
                   (edge){.origin = ORIGIN_CALL, .name = name, .order = argument_of(l, call)});
    return v.bits == 1 ? truth_value(as_truth(l, v)) : v;
}

static bool takes_condition(LLVMValueRef call)
{
    return LLVMGetNumArgOperands(call) && is_scalar(LLVMTypeOf(LLVMGetOperand(call, 0))) &&
           !is_float(LLVMTypeOf(LLVMGetOperand(call, 0)));
}

value call_external(lowering *l, LLVMValueRef call, LLVMValueRef function)
{
    const char *name = name_of(function);
    if ((is_among(name, assertions) || is_assumption(name)) && takes_condition(call)) {
        term holds = as_truth(l, operand_of(l, call, 0));
        if (is_assumption(name))
            assume(l, holds);
        else if (program_checks(l->program, CHECK_ASSERTION))
            build_edge(&l->builder, (edge){.kind = EDGE_CHECK,
                                           .subject = assertion_node(l, l->builder.site),
                                           .value = holds});
        else
            end_unless(l, holds);
        return LLVMGetFirstUse(call)
                   ? inexact_value(l, LLVMTypeOf(call), "the result of an assertion")
                   : (value){0};
    }
    const library_function *known = library_find(name);
    if (known)
        return library_apply(l, known, call, name);
    if (is_of_library(name) ||
        attribute_of(call, (unsigned)LLVMAttributeFunctionIndex, "returns_twice"))
        return unsupported(l, "the library function '%s'", name);
    return call_stranger(l, call, function);
}

const char *c_type(LLVMTypeRef type, bool is_signed)
{
    static const struct {
        unsigned bits;
        const char *names[2];
    } integers[] = {{1, {"_Bool", "_Bool"}},
                    {8, {"__UINT8_TYPE__", "__INT8_TYPE__"}},
                    {16, {"__UINT16_TYPE__", "__INT16_TYPE__"}},
                    {32, {"__UINT32_TYPE__", "__INT32_TYPE__"}},
                    {64, {"__UINT64_TYPE__", "__INT64_TYPE__"}},
                    {128, {"unsigned __int128", "__int128"}}};
    for (uint32_t i = 0; is_integer(type) && i < LENGTH(integers); i++)
        if (integers[i].bits == LLVMGetIntTypeWidth(type))
            return integers[i].names[is_signed];
    if (LLVMGetTypeKind(type) == LLVMFloatTypeKind || LLVMGetTypeKind(type) == LLVMDoubleTypeKind)
        return LLVMGetTypeKind(type) == LLVMFloatTypeKind ? "float" : "double";
    return is_pointer(type) ? "void *" : NULL;
}

static external describe_function(lowering *l, LLVMValueRef function)
{
    const char *name = name_of(function);
    external e = {.name = program_name(l->program, name),
                  .type = c_type(LLVMGetReturnType(LLVMGlobalGetValueType(function)),
                                 is_signed_result(l, function))};
    LLVMValueRef user = LLVMGetUser(LLVMGetFirstUse(function));
    if (is_error_function(l, name) || !strcmp(name, invariant_failure)) {
        e.role = EXTERNAL_ERROR;
    } else if ((is_among(name, assertions) || is_assumption(name)) && LLVMIsACallInst(user) &&
               takes_condition(user)) {
        e.role = is_assumption(name) ? EXTERNAL_ASSUME : EXTERNAL_ASSERT;
        e.type = c_type(LLVMTypeOf(LLVMGetOperand(user, 0)), true);
    } else if (attribute_of(function, (unsigned)LLVMAttributeFunctionIndex, "noreturn")) {
        e.role = EXTERNAL_END;
    }
    return e;
}

/* Linking needs them all, whether a run can reach them or not. */
void list_externals(lowering *l)
{
    surroundings *around = l->around;
    for (LLVMValueRef f = LLVMGetFirstFunction(l->module); f; f = LLVMGetNextFunction(f))
        if (LLVMIsDeclaration(f) && !LLVMGetIntrinsicID(f) && LLVMGetFirstUse(f) &&
            (!is_of_library(name_of(f)) ||
             index_vec_has(&around->inputs, program_name(l->program, name_of(f)))))
            vec_push(&around->externals, describe_function(l, f));
    for (LLVMValueRef g = LLVMGetFirstGlobal(l->module); g; g = LLVMGetNextGlobal(g)) {
        LLVMTypeRef type = LLVMGlobalGetValueType(g);
        if (LLVMIsDeclaration(g) && LLVMGetFirstUse(g) && !is_of_library(name_of(g)))
            vec_push(
                &around->externals,
                (external){.name = program_name(l->program, name_of(g)),
                           .role = EXTERNAL_DATA,
                           .size = LLVMTypeIsSized(type) ? LLVMABISizeOfType(l->data, type) : 0});
    }
}
