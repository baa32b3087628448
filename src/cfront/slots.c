/* Locals. One whose address goes nowhere is a variable, and any other is an object. */
#include "cfront/lowering.h"

static bool calls(LLVMValueRef instruction, const char *prefix)
{
    LLVMValueRef callee = LLVMIsACallInst(instruction) ? callee_of(instruction) : NULL;
    return callee && is_named(callee, prefix);
}

/* Notes the blocks to which a depth-first search finds a way back. */
static void find_cycles(lowering *l, LLVMValueRef function)
{
    TABLE(bool) is_open = {0};
    VEC(struct visit {
        LLVMBasicBlockRef block;
        unsigned next;
    }) stack = {0};
    vec_push(&stack, (struct visit){.block = LLVMGetEntryBasicBlock(function)});
    table_put(&is_open, stack.data[0].block, true);
    while (stack.size) {
        struct visit *top = &vec_last(&stack);
        LLVMValueRef last = LLVMGetBasicBlockTerminator(top->block);
        if (top->next == LLVMGetNumSuccessors(last)) {
            *table_at(&is_open, top->block) = false;
            stack.size--;
            continue;
        }
        LLVMBasicBlockRef to = LLVMGetSuccessor(last, top->next++);
        if (!table_has(&is_open, to)) {
            table_put(&is_open, to, true);
            vec_push(&stack, (struct visit){.block = to});
        } else if (*table_at(&is_open, to) &&
                   (!table_has(&l->cycles, to) || attachment(l, last, "llvm.loop"))) {
            table_put(&l->cycles, to, last);
        }
    }
    table_clear(&is_open);
    vec_clear(&stack);
}

static LLVMValueRef declared_address(LLVMValueRef record_call)
{
    return metadata_part(LLVMGetOperand(record_call, 0), 0);
}

void survey_function(lowering *l, LLVMValueRef function)
{
    if (table_has(&l->surveyed, function))
        return;
    table_put(&l->surveyed, function, true);
    find_cycles(l, function);
    for (LLVMBasicBlockRef block = LLVMGetFirstBasicBlock(function); block;
         block = LLVMGetNextBasicBlock(block))
        for (LLVMValueRef i = LLVMGetFirstInstruction(block); i; i = LLVMGetNextInstruction(i))
            if (calls(i, "llvm.dbg.declare"))
                table_put(&l->records, declared_address(i), LLVMGetOperand(i, 1));
}

static description describe_local(lowering *l, LLVMValueRef address)
{
    description d = describe_variable(
        l, table_has(&l->records, address) ? *table_at(&l->records, address) : NULL, true);
    if (d.layout == NONE && is_named(address, "retval"))
        d.layout = layout_of(l, type_in_signature(l, l->frame->function, 0));
    return d;
}

description describe_block(lowering *l, LLVMValueRef allocation)
{
    description d = {.name = NONE, .layout = NONE, .declaration = NONE};
    LLVMUseRef use = LLVMGetFirstUse(allocation);
    LLVMValueRef holder =
        use && LLVMIsAStoreInst(LLVMGetUser(use)) ? LLVMGetOperand(LLVMGetUser(use), 1) : NULL;
    uint32_t line = site_of(l, allocation).line;
    text name = {0};
    if (holder && LLVMIsAAllocaInst(holder) && table_has(&l->records, holder) &&
        is_pointer(LLVMGetAllocatedType(holder))) {
        LLVMValueRef record = *table_at(&l->records, holder);
        text_format(&name, "*%s",
                    program_text(l->program, describe_variable(l, record, false).name));
        d.layout = layout_pointed_to(l, record);
    } else {
        text_format(&name, "block_of_line_%u", line);
    }
    d.name = program_name(l->program, text_string(&name));
    vec_clear(&name);
    return d;
}

slot *variable_slot(lowering *l, LLVMValueRef address)
{
    slot *s = l->frame && table_has(&l->frame->slots, address) ? table_at(&l->frame->slots, address)
                                                               : NULL;
    return s && s->object == NONE ? s : NULL;
}

static bool stays_whole(LLVMValueRef allocation)
{
    LLVMTypeRef type = LLVMGetAllocatedType(allocation);
    for (LLVMUseRef use = LLVMGetFirstUse(allocation); use; use = LLVMGetNextUse(use)) {
        LLVMValueRef user = LLVMGetUser(use),
                     moved = LLVMIsAStoreInst(user) ? LLVMGetOperand(user, 0) : user;
        bool is_access = LLVMIsALoadInst(user) || LLVMIsAStoreInst(user);
        if (is_access ? moved == allocation || LLVMTypeOf(moved) != type || is_named(moved, "bf.")
                      : !calls(user, "llvm.lifetime."))
            return false;
    }
    return is_scalar(type) && !is_named(allocation, "coerce") &&
           !is_named(allocation, "tmp.coerce") && !strstr(name_of(allocation), ".coerce");
}

static bool is_scoped(LLVMValueRef allocation)
{
    for (LLVMUseRef use = LLVMGetFirstUse(allocation); use; use = LLVMGetNextUse(use))
        if (calls(LLVMGetUser(use), "llvm.lifetime.start"))
            return true;
    return false;
}

static void make_unset(lowering *l, const slot *s)
{
    builder *b = &l->builder;
    if (s->place.block != NONE)
        build_unset(b, s->place.block);
    build_unset(b, s->place.var);
    if (s->is_set != NONE)
        build_quietly(b, s->is_set, build_int(b, 0));
}

static void add_variable_slot(lowering *l, LLVMValueRef allocation)
{
    program *p = l->program;
    description d = describe_local(l, allocation);
    const layout *own = d.layout == NONE ? NULL : &p->source.layouts.data[d.layout];
    variable like = {.type = own && own->is_bool ? word_flag : (word){0},
                     .name = d.name,
                     .function = l->frame->name,
                     .declaration = d.declaration,
                     .owner = l->builder.owner,
                     .is_hidden = d.name == NONE};
    slot s = {.allocation = allocation, .object = NONE, .is_set = NONE};
    s.place = make_place(l, LLVMGetAllocatedType(allocation), !own || own->is_signed, like);
    if (is_named(allocation, "retval") && d.name == NONE) {
        s.is_set = build_temporary(&l->builder, word_flag);
    } else if (d.name != NONE && program_checks(p, CHECK_UNINITIALISED)) {
        text name = {0};
        text_format(&name, "is_set(%s)", program_text(p, d.name));
        s.is_set = build_temporary(&l->builder, word_flag);
        p->variables.data[s.is_set].name = program_name(p, text_string(&name));
        p->variables.data[s.is_set].function = l->frame->name;
        vec_clear(&name);
    }
    table_put(&l->frame->slots, allocation, s);
    make_unset(l, &s);
}

static bool is_array_of_variable_length(LLVMValueRef v)
{
    return LLVMIsAAllocaInst(v) && is_named(v, "vla");
}

/* What `alloca` asks for is an array of bytes with no name. */
static bool is_fixed(LLVMValueRef allocation)
{
    LLVMValueRef count = LLVMGetOperand(allocation, 0);
    return *name_of(allocation)
               ? !is_array_of_variable_length(allocation)
               : LLVMIsAConstantInt(count) && LLVMConstIntGetZExtValue(count) == 1 &&
                     LLVMGetAllocatedType(allocation) !=
                         LLVMInt8TypeInContext(LLVMGetTypeContext(LLVMTypeOf(count)));
}

static bool is_dynamic(LLVMValueRef instruction)
{
    LLVMValueRef callee = LLVMIsACallInst(instruction) ? callee_of(instruction) : NULL;
    return LLVMIsAAllocaInst(instruction) ? !is_fixed(instruction)
                                          : callee && !strcmp(name_of(callee), "alloca");
}

/* Its block is null until it is allocated. */
static slot *object_slot(lowering *l, LLVMValueRef owner)
{
    builder *b = &l->builder;
    if (table_has(&l->frame->slots, owner))
        return table_at(&l->frame->slots, owner);
    slot s = {.allocation = owner,
              .object = add_block_object(l, STORAGE_STACK,
                                         LLVMIsAInstruction(owner) &&
                                                 !table_has(&l->records, owner) && is_dynamic(owner)
                                             ? describe_block(l, owner)
                                             : describe_local(l, owner)),
              .place.block = build_temporary(b, word_block),
              .is_set = NONE,
              .is_scoped = LLVMIsAAllocaInst(owner) && is_scoped(owner)};
    build_quietly(b, s.place.block, build_int(b, BLOCK_NULL));
    table_put(&l->frame->slots, owner, s);
    return &vec_last(&l->frame->slots.items);
}

static value pointer_to(const lowering *l, const slot *s, term bytes)
{
    value at = pointer_value(l, program_term(l->program, s->place.block), term_int(l->store, 0));
    const rat *size = term_constant(l->store, bytes);
    at.room = size && rat_is_small_int(size) && size->num > 0 ? (uint64_t)size->num : 0;
    at.is_local = true;
    return at;
}

void prepare_locals(lowering *l)
{
    for (LLVMBasicBlockRef block = LLVMGetFirstBasicBlock(l->frame->function); block;
         block = LLVMGetNextBasicBlock(block))
        for (LLVMValueRef i = LLVMGetFirstInstruction(block); i; i = LLVMGetNextInstruction(i))
            if (is_dynamic(i))
                object_slot(l, i);
}

/* Each block that `alloca` gives holds on to the one before it. */
value allocate_local(lowering *l, LLVMValueRef owner, term bytes)
{
    builder *b = &l->builder;
    const slot *s = object_slot(l, owner);
    bool is_chained = is_dynamic(owner) && !is_array_of_variable_length(owner);
    value at = pointer_to(l, s, bytes);
    if (is_dynamic(owner)) {
        l->around->has_premise[PREMISE_STACK] = true;
        build_edge(b, (edge){.kind = EDGE_DEFINED, .value = fits_in_memory(l, bytes)});
    }
    term number = allocate(l, s->object, bytes, is_chained ? at.block : build_int(b, BLOCK_NULL));
    build_quietly(b, s->place.block, number);
    at.block = number;
    return at;
}

static term size_of_fixed(const lowering *l, LLVMValueRef allocation)
{
    return term_int(l->store,
                    (int64_t)LLVMABISizeOfType(l->data, LLVMGetAllocatedType(allocation)));
}

value lower_allocation(lowering *l, LLVMValueRef instruction)
{
    term size = size_of_fixed(l, instruction);
    if (!is_fixed(instruction))
        return allocate_local(
            l, instruction,
            term_mul(l->store, size, as_number(l, operand_of(l, instruction, 0), false)));
    if (stays_whole(instruction)) {
        add_variable_slot(l, instruction);
        return (value){0};
    }
    const slot *s = object_slot(l, instruction);
    return s->is_scoped ? pointer_to(l, s, size) : allocate_local(l, instruction, size);
}

/* A function may end without a result if nothing uses that. */
value load_slot(lowering *l, const slot *s)
{
    builder *b = &l->builder;
    term has_value =
        s->is_set == NONE ? TERM_TRUE : build_is(b, program_term(l->program, s->is_set), 1);
    bool is_result = l->program->variables.data[s->place.var].is_hidden;
    if (is_result && !l->frame->is_used)
        has_value = TERM_TRUE;
    if (is_result && !l->frame->caller && program_checks(l->program, CHECK_UNINITIALISED))
        build_supported(b, has_value, "the end of a recursive function without a result");
    else if (has_value != TERM_TRUE)
        build_check(b, CHECK_UNINITIALISED, has_value);
    return place_get(l, s->place);
}

void store_slot(lowering *l, const slot *s, value v)
{
    place_set(l, s->place, v);
    if (s->is_set != NONE)
        build_quietly(&l->builder, s->is_set, build_int(&l->builder, 1));
}

void start_life(lowering *l, LLVMValueRef address)
{
    if (table_has(&l->frame->slots, address) && !variable_slot(l, address))
        table_put(&l->frame->values, address,
                  allocate_local(l, address, size_of_fixed(l, address)));
}

/* A pointer whose life is over holds no block. */
static void release(lowering *l, const slot *s)
{
    builder *b = &l->builder;
    if (s->object != NONE)
        build_effect(b, DO_RELEASE, (term[]){program_term(l->program, s->place.block)}, 1);
    if (s->object != NONE || (s->place.block != NONE && program_checks(l->program, CHECK_LEAK)))
        build_quietly(b, s->place.block, build_int(b, BLOCK_NULL));
}

void end_life(lowering *l, LLVMValueRef address)
{
    if (table_has(&l->frame->slots, address))
        release(l, table_at(&l->frame->slots, address));
}

/* Each time that a declaration is reached, the variable loses its value. A parameter is set first.
 */
void declare_local(lowering *l, LLVMValueRef record_call)
{
    const slot *s = variable_slot(l, declared_address(record_call));
    LLVMValueRef before = LLVMGetPreviousInstruction(record_call);
    bool is_given =
        before && LLVMIsAStoreInst(before) && s && LLVMGetOperand(before, 1) == s->allocation;
    if (s && !is_given && !strstr(name_of(s->allocation), ".addr"))
        make_unset(l, s);
}

/* Of the arrays that come after the place where the stack was saved, those alive are in its scope.
 */
void restore_stack(lowering *l, LLVMValueRef saved)
{
    LLVMValueRef at = NULL;
    for (LLVMUseRef use = LLVMIsALoadInst(saved) ? LLVMGetFirstUse(LLVMGetOperand(saved, 0)) : NULL;
         use; use = LLVMGetNextUse(use))
        at = LLVMIsAStoreInst(LLVMGetUser(use)) ? LLVMGetUser(use) : at;
    if (!at)
        unsupported(l, "this use of the stack");
    while (at) {
        if (is_array_of_variable_length(at))
            release(l, table_at(&l->frame->slots, at));
        LLVMBasicBlockRef next = LLVMGetNextBasicBlock(LLVMGetInstructionParent(at));
        at = LLVMGetNextInstruction(at);
        at = at || !next ? at : LLVMGetFirstInstruction(next);
    }
}

void release_locals(lowering *l)
{
    VEC_EACH (s, &l->frame->slots.items)
        if (!s->is_scoped)
            release(l, s);
}
