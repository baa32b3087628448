/* Globals and functions as objects, and the bytes that they start with. */
#include "cfront/lowering.h"

static bool is_private(LLVMValueRef global)
{
    LLVMLinkage linkage = LLVMGetLinkage(global);
    return linkage == LLVMInternalLinkage || linkage == LLVMPrivateLinkage;
}

/* A static local has the name of its function before its own, and may hide a global. */
static bool is_hidden_somewhere(const lowering *l, LLVMValueRef global)
{
    size_t length = strlen(name_of(global));
    for (LLVMValueRef other = LLVMGetFirstGlobal(l->module); other;
         other = LLVMGetNextGlobal(other)) {
        const char *dot = strchr(name_of(other), '.');
        if (dot && !strncmp(dot + 1, name_of(global), length) &&
            (!dot[length + 1] || dot[length + 1] == '.'))
            return true;
    }
    return false;
}

static void put_byte(lowering *l, uint32_t which, uint64_t offset, memory_byte byte)
{
    object *o = &l->program->objects.data[which];
    vec_fill(&o->image, (uint32_t)offset + 1, 0);
    ASSUME(o->image.data);
    o->image.data[offset] = byte;
}

/* It is open, whatever a function without a body does. */
static uint32_t add_standard_stream(lowering *l, object o)
{
    uint32_t stream = add_hidden_global(l, program_text(l->program, o.name), 1);
    o.is_public = false;
    o.blank.kind = BYTE_DATA;
    uint32_t which = program_add_object(l->program, o);
    for (uint32_t i = 0; i < o.size; i++)
        put_byte(l, which, i,
                 (memory_byte){.value = (uint8_t)((uint64_t)STREAM_OFFSET >> 8 * i),
                               .kind = (uint8_t)(BYTE_POINTER + i),
                               .block = stream});
    return which;
}

static uint32_t add_global(lowering *l, LLVMValueRef global)
{
    object o = {.storage = STORAGE_FUNCTION, .function = NONE, .declaration = NONE, .layout = NONE};
    if (LLVMIsAFunction(global)) {
        o.name = function_name(l, global);
        return program_add_object(l->program, o);
    }
    description d = describe_variable(l, metadata_part(attachment(l, global, "dbg"), 0), false);
    bool is_defined = !LLVMIsDeclaration(global);
    o.storage = LLVMIsGlobalConstant(global) ? STORAGE_CONSTANT : STORAGE_STATIC;
    o.size = LLVMABISizeOfType(l->data, LLVMGlobalGetValueType(global));
    o.blank.kind = is_defined ? BYTE_DATA : BYTE_UNKNOWN;
    o.is_public = !is_private(global);
    o.name = d.name == NONE && o.is_public ? program_name(l->program, name_of(global)) : d.name;
    o.layout = d.layout;
    o.declaration = d.declaration != NONE && is_hidden_somewhere(l, global) ? NONE : d.declaration;
    if (is_defined)
        vec_push(&l->unfilled, global);
    else if (is_among(name_of(global), "stdin stdout stderr ") &&
             is_pointer(LLVMGlobalGetValueType(global)))
        return add_standard_stream(l, o);
    return program_add_object(l->program, o);
}

/* What is only declared may have a size that is not known, or be weak and so perhaps null. */
value global_pointer(lowering *l, LLVMValueRef global)
{
    LLVMTypeRef type = LLVMGlobalGetValueType(global);
    bool is_vague = LLVMGetLinkage(global) == LLVMExternalWeakLinkage ||
                    (!LLVMIsAFunction(global) && LLVMIsDeclaration(global) &&
                     (!LLVMTypeIsSized(type) || !LLVMABISizeOfType(l->data, type)));
    if (is_vague)
        return inexact_value(l, LLVMTypeOf(global), "an object that is only declared");
    if (!table_has(&l->objects, global))
        table_put(&l->objects, global, add_global(l, global));
    uint32_t which = *table_at(&l->objects, global);
    const object *o = &l->program->objects.data[which];
    value at = pointer_value(l, term_int(l->store, which), term_int(l->store, 0));
    at.room = o->size;
    at.is_constant = o->storage == STORAGE_CONSTANT;
    return at;
}

uint32_t add_hidden_global(lowering *l, const char *name, uint64_t size)
{
    return program_add_object(l->program, (object){.storage = STORAGE_STATIC,
                                                   .size = size,
                                                   .name = program_name(l->program, name),
                                                   .function = NONE,
                                                   .declaration = NONE,
                                                   .layout = NONE});
}

static void put_scalar(lowering *l, uint32_t which, uint64_t offset, LLVMValueRef constant)
{
    value v = is_scalar(LLVMTypeOf(constant)) ? value_of(l, constant) : (value){0};
    bool has_block = v.view == VIEW_POINTER || v.view == VIEW_ADDRESS;
    const rat *number = v.view ? term_constant(l->store, has_block ? v.term : as_raw(l, v)) : NULL,
              *target = has_block ? term_constant(l->store, v.block) : RAT(BLOCK_NULL);
    for (uint32_t i = 0; i < LLVMStoreSizeOfType(l->data, LLVMTypeOf(constant)); i++) {
        memory_byte byte = {.kind = number && target ? BYTE_DATA : BYTE_UNKNOWN};
        for (uint32_t bit = 0; number && bit < 8; bit++)
            byte.value |= (uint8_t)(rat_bit(number, 8 * i + bit) << bit);
        if (number && target && !rat_is_zero(target)) {
            byte.kind = (uint8_t)(BYTE_POINTER + i);
            byte.block = (uint32_t)target->num;
        }
        put_byte(l, which, offset + i, byte);
    }
}

static void fill_global(lowering *l, LLVMValueRef global)
{
    uint32_t which = *table_at(&l->objects, global);
    VEC(struct part {
        LLVMValueRef constant;
        uint64_t offset;
    }) pending = {0};
    vec_push(&pending, (struct part){.constant = LLVMGetInitializer(global)});
    while (pending.size && !budget_stopped(l->budget)) {
        struct part next = vec_pop(&pending);
        LLVMTypeRef type = LLVMTypeOf(next.constant);
        bool is_array = LLVMGetTypeKind(type) == LLVMArrayTypeKind;
        budget_spend(l->budget, 20);
        if (LLVMIsNull(next.constant) || LLVMIsUndef(next.constant))
            continue;
        if (!is_array && LLVMGetTypeKind(type) != LLVMStructTypeKind) {
            put_scalar(l, which, next.offset, next.constant);
            continue;
        }
        for (unsigned i = is_array ? LLVMGetArrayLength(type) : LLVMCountStructElementTypes(type);
             i--;)
            vec_push(&pending,
                     (struct part){.constant = LLVMGetAggregateElement(next.constant, i),
                                   .offset = next.offset +
                                             (is_array ? i * LLVMABISizeOfType(
                                                                 l->data, LLVMGetElementType(type))
                                                       : LLVMOffsetOfElement(l->data, type, i))});
    }
    vec_clear(&pending);
}

/* Whatever edges a constant makes are out of reach. */
void fill_globals(lowering *l)
{
    l->builder.here = build_node(&l->builder);
    while (l->unfilled.size)
        fill_global(l, vec_pop(&l->unfilled));
}
