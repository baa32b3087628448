/* Loads, stores and addresses. */
#include "cfront/lowering.h"

/* NOLINTBEGIN(misc-no-recursion): through constant expressions only. */

uint32_t add_block_object(lowering *l, storage kind, description named)
{
    return program_add_object(l->program, (object){.storage = kind,
                                                   .blank = {.kind = BYTE_OPEN, .unset = UINT8_MAX},
                                                   .name = named.name,
                                                   .function = l->frame ? l->frame->name : NONE,
                                                   .declaration = named.declaration,
                                                   .layout = named.layout});
}

term fits_in_memory(const lowering *l, term bytes)
{
    term_store *s = l->store;
    return term_and2(s, term_ge_zero(s, bytes),
                     term_gt(s, term_two_to(l->store, l->program->pointer_bits - 1, 0), bytes));
}

term allocate(lowering *l, uint32_t which, term bytes, term chained)
{
    builder *b = &l->builder;
    term number = build_operation(b, DO_ALLOCATE, word_block, (term[]){bytes, chained}, 2);
    build_last(b)->name = which;
    build_last(b)->value = term_ge(l->store, number, build_int(b, FIRST_OBJECT));
    return number;
}

value make_bytes(lowering *l, LLVMTypeRef type)
{
    uint64_t size = LLVMStoreSizeOfType(l->data, type);
    uint32_t which = add_block_object(
        l, STORAGE_STACK, (description){.name = NONE, .layout = NONE, .declaration = NONE});
    term none = term_int(l->store, 0);
    value made =
        pointer_value(l, allocate(l, which, term_int(l->store, (int64_t)size), none), none);
    made.view = VIEW_BYTES;
    made.room = size;
    return made;
}

value lower_element(lowering *l, LLVMValueRef v)
{
    term_store *s = l->store;
    value at = operand_of(l, v, 0);
    LLVMTypeRef type = LLVMGetGEPSourceElementType(v);
    for (unsigned i = 1; i < (unsigned)LLVMGetNumOperands(v); i++) {
        if (i > 1 && LLVMGetTypeKind(type) == LLVMStructTypeKind) {
            unsigned field = (unsigned)LLVMConstIntGetZExtValue(LLVMGetOperand(v, i));
            at = moved_by(l, at, term_int(s, (int64_t)LLVMOffsetOfElement(l->data, type, field)));
            type = LLVMStructGetTypeAtIndex(type, field);
            continue;
        }
        type = i > 1 ? LLVMGetElementType(type) : type;
        at = moved_by(l, at,
                      term_scale(s, RAT((int64_t)LLVMABISizeOfType(l->data, type)),
                                 as_number(l, operand_of(l, v, i), true)));
    }
    return at;
}

/* NOLINTEND(misc-no-recursion) */

void check_access(lowering *l, operation check, value at, term bytes)
{
    if (LLVMByteOrder(l->data) == LLVMBigEndian)
        build_supported(&l->builder, TERM_FALSE, "the memory of a big-endian target");
    const rat *offset = term_constant(l->store, at.term),
              *end = term_constant(l->store, term_add(l->store, at.term, bytes));
    if (!at.room || !offset || !end || rat_sign(offset) < 0 ||
        rat_cmp(end, RAT((int64_t)at.room)) > 0 || (check == DO_CHECK_WRITE && at.is_constant))
        build_effect(&l->builder, check, (term[]){at.block, at.term, bytes}, 3);
}

static term bytes_for(const lowering *l, word part, uint32_t first_bit)
{
    return term_int(l->store, (first_bit + part.bits + 7) / 8);
}

term is_set(lowering *l, value at, term bytes, word part, uint32_t first_bit)
{
    builder *b = &l->builder;
    if (!program_checks(l->program, CHECK_UNINITIALISED))
        return TERM_TRUE;
    term flag = build_operation(b, DO_IS_SET, word_flag, (term[]){at.block, at.term, bytes}, 3);
    build_last(b)->part = part;
    build_last(b)->first_bit = first_bit;
    return build_is(b, flag, 1);
}

static term load_part(lowering *l, value at, word part, uint32_t first_bit, word type)
{
    term t = build_operation(&l->builder, DO_LOAD, type, (term[]){at.block, at.term}, 2);
    build_last(&l->builder)->part = part;
    build_last(&l->builder)->first_bit = first_bit;
    return t;
}

value load_plainly(lowering *l, value at, word part, uint32_t first_bit)
{
    if (part.kind == WORD_BLOCK) {
        term number = load_part(l, at, part, 0, word_block);
        return pointer_value(l, number, load_part(l, at, part, 0, word_offset));
    }
    bool is_unbounded = l->program->is_mathematical && part.kind == WORD_INTEGER;
    return number_value(load_part(l, at, part, first_bit, is_unbounded ? word_unbounded : part),
                        part.bits, part.is_signed);
}

void store_plainly(lowering *l, value at, value v, word part, uint32_t first_bit)
{
    builder *b = &l->builder;
    if (part.kind == WORD_BLOCK)
        build_effect(b, DO_STORE, (term[]){at.block, at.term, v.block, v.term}, 4);
    else
        build_effect(b, DO_STORE, (term[]){at.block, at.term, as_number(l, v, part.is_signed)}, 3);
    build_last(b)->part = part;
    build_last(b)->first_bit = first_bit;
}

void copy_bytes(lowering *l, value to, value from, term bytes)
{
    build_effect(&l->builder, DO_COPY, (term[]){to.block, to.term, from.block, from.term, bytes},
                 5);
    build_last(&l->builder)->site.line = 0;
}

void scramble(lowering *l, value at, term bytes)
{
    build_effect(&l->builder, DO_SCRAMBLE, (term[]){at.block, at.term, bytes}, 3);
    build_last(&l->builder)->site.line = 0;
}

word part_for(const lowering *l, LLVMTypeRef type, bool is_signed)
{
    if (is_integer(type))
        return (word){.bits = bits_of(l, type), .is_signed = is_signed && bits_of(l, type) > 1};
    return (word){.kind = is_pointer(type) ? WORD_BLOCK : WORD_FLOAT, .bits = bits_of(l, type)};
}

/* Whether an integer in memory is signed: as its object says, or else as `guess` does. */
static bool is_signed_at(lowering *l, value at, LLVMValueRef address, uint32_t bits, bool guess)
{
    while (LLVMIsAGetElementPtrInst(address) ||
           (LLVMIsAConstantExpr(address) && LLVMGetConstOpcode(address) == LLVMGetElementPtr))
        address = LLVMGetOperand(address, 0);
    uint32_t which = table_has(&l->objects, address) ? *table_at(&l->objects, address) : NONE;
    if (table_has(&l->frame->slots, address))
        which = table_at(&l->frame->slots, address)->object;
    term_sum offset = term_as_sum(l->store, &at.term);
    if (which == NONE || !rat_is_small_int(&offset.coefs[offset.size]))
        return guess;
    text name = {0};
    uint32_t found = program_write_part(&name, l->program, which,
                                        8 * (uint64_t)MAX(0, offset.coefs[offset.size].num), bits);
    vec_clear(&name);
    return found == NONE ? guess : l->program->source.layouts.data[found].is_signed;
}

/* The bits that an access concerns, and the instruction that has their value. */
typedef struct field {
    word part;
    uint32_t first_bit;
    LLVMValueRef holder;
} field;

static LLVMValueRef only_user(LLVMValueRef v, const char *name)
{
    LLVMUseRef use = LLVMGetFirstUse(v);
    return use && !LLVMGetNextUse(use) && is_named(LLVMGetUser(use), name) ? LLVMGetUser(use)
                                                                           : NULL;
}

/* Sets the bits of a field to those of a mask that are `wanted`. They lie together. */
static void read_mask(field *f, lowering *l, LLVMValueRef masking, bool wanted)
{
    value mask = operand_of(l, masking, 1);
    const rat *bits = term_constant(l->store, mask.term);
    f->part.bits = 0;
    for (uint32_t i = 0; i < mask.bits; i++)
        if (rat_bit(bits, i) == wanted && !f->part.bits++)
            f->first_bit += i;
}

static uint32_t shift_of(LLVMValueRef shifting)
{
    return (uint32_t)LLVMConstIntGetZExtValue(LLVMGetOperand(shifting, 1));
}

/* The compiler loads all the bytes around a bit-field, and then shifts and masks them. */
static field find_read_field(lowering *l, LLVMValueRef load)
{
    field f = {.part.bits = bits_of(l, LLVMTypeOf(load)), .holder = load};
    LLVMValueRef next = NULL;
    if ((next = only_user(f.holder, "bf.shl"))) {
        f.part = (word){.bits = f.part.bits - shift_of(next), .is_signed = true};
        f.holder = next;
    }
    if ((next = only_user(f.holder, "bf.ashr")) || (next = only_user(f.holder, "bf.lshr"))) {
        uint32_t bits = bits_of(l, LLVMTypeOf(load)) - shift_of(next);
        f.first_bit = f.part.bits - bits;
        f.part = (word){.bits = bits, .is_signed = is_named(next, "bf.ashr")};
        f.holder = next;
    }
    if ((next = only_user(f.holder, "bf.clear"))) {
        read_mask(&f, l, next, true);
        f.holder = next;
    }
    return f;
}

bool is_part_of_field(LLVMValueRef instruction)
{
    LLVMValueRef cleared =
        is_named(instruction, "bf.load") ? only_user(instruction, "bf.clear") : instruction;
    if (is_named(instruction, "bf.set") ||
        (cleared && is_named(cleared, "bf.clear") && only_user(cleared, "bf.set")))
        return true;
    if (!is_named(instruction, "bf.shl") && !is_named(instruction, "bf.ashr") &&
        !is_named(instruction, "bf.lshr") && !is_named(instruction, "bf.clear"))
        return false;
    while (LLVMIsABinaryOperator(instruction) && is_named(instruction, "bf.") &&
           !is_named(instruction, "bf.value"))
        instruction = LLVMGetOperand(instruction, 0);
    return LLVMIsALoadInst(instruction) && is_named(instruction, "bf.load");
}

/* A volatile access to a bare address is one to a device. Returns the node for that, or NONE. */
static uint32_t skip_device(lowering *l, LLVMValueRef instruction, value at)
{
    if (!LLVMGetVolatile(instruction) || at.room)
        return NONE;
    l->around->has_premise[PREMISE_DEVICES] = true;
    return build_if(&l->builder, term_not(build_is(&l->builder, at.block, BLOCK_WILD)));
}

static value load_checked(lowering *l, value at, field f)
{
    at = moved_by(l, at, term_int(l->store, f.first_bit / 8));
    term bytes = bytes_for(l, f.part, f.first_bit % 8);
    check_access(l, DO_CHECK_READ, at, bytes);
    build_check(&l->builder, CHECK_UNINITIALISED, is_set(l, at, bytes, f.part, f.first_bit % 8));
    return load_plainly(l, at, f.part, f.first_bit % 8);
}

/* Something else may have changed it. */
static value load_volatile(lowering *l, LLVMValueRef instruction, value at, field f)
{
    builder *b = &l->builder;
    LLVMTypeRef type = LLVMTypeOf(instruction);
    place result = make_temporary(l, type, f.part.is_signed);
    uint32_t end = build_node(b), device = skip_device(l, instruction, at);
    value v = load_checked(l, at, f);
    if (v.view == VIEW_POINTER)
        v = inexact_value(l, type, "a volatile pointer");
    else
        v.term = build_operation(b, DO_UNCHANGED,
                                 l->program->is_mathematical ? word_unbounded : f.part, &v.term, 1);
    v.bits = result.bits;
    place_set(l, result, v);
    build_jump(b, end);
    b->here = device == NONE ? b->here : device;
    place_set(l, result, inexact_value(l, type, "a read from a device"));
    build_label(b, end);
    return place_get(l, result);
}

/* A load that has no type of C, and goes to a call or a return, moves part of a struct. */
static bool moves_bytes(const lowering *l, LLVMValueRef load)
{
    LLVMUseRef use = LLVMGetFirstUse(load);
    LLVMValueRef user = use ? LLVMGetUser(use) : NULL;
    if (!is_scalar(LLVMTypeOf(load)))
        return true;
    return user && !attachment(l, load, "tbaa") && !is_named(load, "bf.load") &&
           (LLVMIsAReturnInst(user) || (LLVMIsACallInst(user) && LLVMGetCalledValue(user) != load));
}

value lower_load(lowering *l, LLVMValueRef instruction)
{
    LLVMValueRef address = LLVMGetOperand(instruction, 0);
    LLVMTypeRef type = LLVMTypeOf(instruction);
    if (variable_slot(l, address))
        return load_slot(l, variable_slot(l, address));
    value at = operand_of(l, instruction, 0);
    if (moves_bytes(l, instruction)) {
        value copy = make_bytes(l, type);
        check_access(l, DO_CHECK_READ, at, term_int(l->store, (int64_t)copy.room));
        copy_bytes(l, copy, at, term_int(l->store, (int64_t)copy.room));
        return copy;
    }
    field f = is_named(instruction, "bf.load") ? find_read_field(l, instruction)
                                               : (field){.holder = instruction};
    if (f.holder == instruction)
        f.part = part_for(
            l, type, is_signed_at(l, at, address, bits_of(l, type), seems_signed(l, instruction)));
    value v = LLVMGetVolatile(instruction) && !at.is_local ? load_volatile(l, instruction, at, f)
                                                           : load_checked(l, at, f);
    v.bits = bits_of(l, type);
    table_put(&l->frame->values, f.holder, v);
    return v;
}

/* The compiler clears the bits of a field in the bytes around it, and adds the new ones. */
static value find_written_field(field *f, lowering *l, LLVMValueRef joined)
{
    LLVMValueRef added = LLVMGetOperand(joined, 1);
    read_mask(f, l, LLVMGetOperand(joined, 0), false);
    bool is_shifted = is_named(added, "bf.shl");
    added = is_shifted ? LLVMGetOperand(added, 0) : added;
    bool is_masked = is_named(added, "bf.value");
    term t = as_raw(l, is_masked ? operand_of(l, added, 0) : value_of(l, added));
    if (LLVMIsAConstant(added))
        t = term_div(l->store, t, term_two_to(l->store, f->first_bit, 0));
    return (value){.view = VIEW_RAW, .bits = f->part.bits, .term = t};
}

void lower_store(lowering *l, LLVMValueRef instruction)
{
    LLVMValueRef stored = LLVMGetOperand(instruction, 0), address = LLVMGetOperand(instruction, 1);
    LLVMTypeRef type = LLVMTypeOf(stored);
    if (variable_slot(l, address)) {
        store_slot(l, variable_slot(l, address), operand_of(l, instruction, 0));
        return;
    }
    value at = operand_of(l, instruction, 1);
    field f = {0};
    value v = is_named(stored, "bf.set") ? find_written_field(&f, l, stored) : value_of(l, stored);
    if (v.view != VIEW_BYTES && !f.part.bits) {
        v = plain_value(l, v, type);
        f.part = part_for(l, type, is_signed_at(l, at, address, v.bits, v.view == VIEW_SIGNED));
    }
    at = moved_by(l, at, term_int(l->store, f.first_bit / 8));
    term bytes = v.view == VIEW_BYTES
                     ? term_int(l->store, (int64_t)LLVMStoreSizeOfType(l->data, type))
                     : bytes_for(l, f.part, f.first_bit % 8);
    uint32_t device = skip_device(l, instruction, at);
    check_access(l, DO_CHECK_WRITE, at, bytes);
    if (v.view == VIEW_BYTES)
        copy_bytes(l, at, v, bytes);
    else
        store_plainly(l, at, v, f.part, f.first_bit % 8);
    if (device != NONE)
        build_label(&l->builder, device);
}
