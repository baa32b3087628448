/* `malloc` and its kin. */
#include "cfront/library.h"

value pointer_if(library_call *c, term condition, value at)
{
    term null = term_int(c->store, 0);
    return pointer_value(c->lowering, term_ite(c->store, condition, at.block, null),
                         term_ite(c->store, condition, at.term, null));
}

/* The block is made in any case, so that nothing has to branch. In SV-COMP, it never fails. */
value allocate_heap(term *has_failed, library_call *c, term bytes, bool is_zeroed)
{
    lowering *l = c->lowering;
    builder *b = c->builder;
    l->around->has_premise[PREMISE_ALLOCATION] = true;
    *has_failed = TERM_FALSE;
    if (l->settings->question == QUESTION_SAFETY) {
        value fails = read_input(l, LLVMInt1TypeInContext(l->context), false,
                                 (edge){.origin = ORIGIN_ALLOCATION,
                                        .name = program_name(l->program, c->name),
                                        .order = argument_of(l, c->instruction)});
        *has_failed = term_or2(c->store, as_truth(l, fails), term_not(fits_in_memory(l, bytes)));
    } else {
        build_edge(b, (edge){.kind = EDGE_DEFINED, .value = fits_in_memory(l, bytes)});
    }
    uint32_t which = add_block_object(l, STORAGE_HEAP, describe_block(l, c->instruction));
    if (is_zeroed)
        l->program->objects.data[which].blank = (memory_byte){0};
    term none = build_int(b, BLOCK_NULL), number = allocate(l, which, bytes, none);
    if (program_checks(l->program, CHECK_LEAK) && *has_failed != TERM_FALSE)
        build_effect(b, DO_RELEASE, (term[]){term_ite(c->store, *has_failed, number, none)}, 1);
    return pointer_value(l, number, build_int(b, 0));
}

static value model_malloc(library_call *c)
{
    term bytes = size_argument(c, 0), has_failed = NONE;
    if (c->variant)
        bytes = term_mul(c->store, bytes, size_argument(c, 1));
    value at = allocate_heap(&has_failed, c, bytes, c->variant);
    return pointer_if(c, term_not(has_failed), at);
}

static void check_free(library_call *c)
{
    build_effect(c->builder, DO_CHECK_FREE, (term[]){c->args.data[0].block, c->args.data[0].term},
                 2);
}

static value model_free(library_call *c)
{
    check_free(c);
    build_effect(c->builder, DO_RELEASE, &c->args.data[0].block, 1);
    return (value){0};
}

static value model_realloc(library_call *c)
{
    builder *b = c->builder;
    term_store *s = c->store;
    value old = c->args.data[0];
    term bytes = size_argument(c, 1), has_failed = NONE,
         is_null = build_is(b, old.block, BLOCK_NULL);
    check_free(c);
    build_supported(b, term_or2(s, is_null, term_not(build_is(b, bytes, 0))),
                    "'realloc' to 0 bytes, whose meaning differs between libraries,");
    term size = build_operation(b, DO_SIZE, word_unbounded, &old.block, 1);
    value at = allocate_heap(&has_failed, c, bytes, false);
    uint32_t untouched = build_if(b, term_not(term_or2(s, has_failed, is_null)));
    copy_bytes(c->lowering, at, old, build_least(b, size, bytes));
    build_effect(b, DO_RELEASE, &old.block, 1);
    build_label(b, untouched);
    return pointer_if(c, term_not(has_failed), at);
}

static value model_alloca(library_call *c)
{
    if (callee_of(c->instruction) == NULL)
        return unsupported(c->lowering, "'alloca' through a pointer");
    return allocate_local(c->lowering, c->instruction, size_argument(c, 0));
}

const library_function heap_functions[] = {
    {.names = "malloc ", .parameters = "i", .model = model_malloc},
    {.names = "calloc ", .parameters = "ii", .model = model_malloc, .variant = true},
    {.names = "realloc ", .parameters = "pi", .model = model_realloc},
    {.names = "free ", .parameters = "p", .model = model_free},
    {.names = "alloca ", .parameters = "i", .model = model_alloca},
    {0},
};
