/* Files. That a stream is open is checked; what is in it is not modelled.
 *
 * A stream points to just before a block of one byte. So no other pointer passes for a stream, and
 * a stream can be neither read nor freed. */
#include "cfront/library.h"

void check_stream(library_call *c, uint32_t position)
{
    value stream = c->args.data[position];
    if (!program_checks(c->lowering->program, CHECK_NULL))
        return;
    check_access(c->lowering, DO_CHECK_READ,
                 pointer_value(c->lowering, stream.block, term_int(c->store, 0)),
                 term_int(c->store, 1));
    build_supported(c->builder, build_is(c->builder, stream.term, STREAM_OFFSET),
                    "a stream that 'fopen' did not give");
}

static value model_fopen(library_call *c)
{
    lowering *l = c->lowering;
    for (uint32_t i = 0; i < 2; i++)
        checked_length(c, c->args.data[i], term_int(c->store, -1));
    term none = term_int(c->store, BLOCK_NULL), one = term_int(c->store, 1),
         is_open = build_is(c->builder, inexact_between(c, 0, one), 1),
         number = allocate(l, add_block_object(l, STORAGE_HEAP, describe_block(l, c->instruction)),
                           one, none);
    if (program_checks(l->program, CHECK_LEAK))
        build_effect(c->builder, DO_RELEASE, (term[]){term_ite(c->store, is_open, none, number)},
                     1);
    return pointer_if(c, is_open, pointer_value(l, number, term_int(c->store, STREAM_OFFSET)));
}

static value model_fclose(library_call *c)
{
    builder *b = c->builder;
    term block = c->args.data[0].block;
    check_stream(c, 0);
    if (program_checks(c->lowering->program, CHECK_NULL))
        build_supported(
            b, build_is(b, build_operation(b, DO_STORAGE, word_unbounded, &block, 1), STORAGE_HEAP),
            "closing a standard stream");
    build_effect(b, DO_RELEASE, &block, 1);
    return inexact_result(c);
}

/* The stream is the argument `variant`. */
static value model_uses_stream(library_call *c)
{
    check_stream(c, c->variant);
    return inexact_result(c);
}

static value model_fflush(library_call *c)
{
    uint32_t is_null = build_if(c->builder, as_truth(c->lowering, c->args.data[0]));
    check_stream(c, 0);
    build_label(c->builder, is_null);
    return inexact_result(c);
}

static value model_fgetc(library_call *c)
{
    check_stream(c, 0);
    return number_result(inexact_between(c, -1, term_int(c->store, UINT8_MAX)));
}

static value model_fputs(library_call *c)
{
    checked_length(c, c->args.data[0], term_int(c->store, -1));
    return model_uses_stream(c);
}

/* An item that is read in part has no certain value, as if it had never been set. */
static void put_items(library_call *c, term size, term count, term most)
{
    lowering *l = c->lowering;
    term_store *s = c->store;
    term done = term_mul(s, size, count), none = term_int(s, BLOCK_NULL);
    scramble(l, c->args.data[0], done);
    uint32_t is_whole = build_if(
        c->builder, term_and2(s, term_gt(s, most, count), term_gt(s, size, term_int(s, 1))));
    term unset = allocate(l, add_block_object(l, STORAGE_STACK, describe_block(l, c->instruction)),
                          size, none);
    copy_bytes(l, moved_by(l, c->args.data[0], done), pointer_value(l, unset, term_int(s, 0)),
               size);
    build_effect(c->builder, DO_RELEASE, &unset, 1);
    build_label(c->builder, is_whole);
}

static value model_transfer(library_call *c)
{
    bool reads = c->variant;
    term size = size_argument(c, 1), most = size_argument(c, 2);
    check_stream(c, 3);
    check_access(c->lowering, reads ? DO_CHECK_WRITE : DO_CHECK_READ, c->args.data[0],
                 term_mul(c->store, size, most));
    term count = inexact_between(c, 0, most);
    if (reads)
        put_items(c, size, count, most);
    return number_result(count);
}

const library_function stream_functions[] = {
    {.names = "fopen fopen64 ", .parameters = "pp", .model = model_fopen},
    {.names = "fclose ", .parameters = "p", .model = model_fclose},
    {.names = "fflush ", .parameters = "p", .model = model_fflush},
    {.names = "fgetc getc ", .parameters = "p", .model = model_fgetc},
    {.names = "fputc putc ungetc ", .parameters = "ip", .model = model_uses_stream, .variant = 1},
    {.names = "fputs ", .parameters = "pp", .model = model_fputs, .variant = 1},
    {.names = "fread ", .parameters = "piip", .model = model_transfer, .variant = true},
    {.names = "fwrite ", .parameters = "piip", .model = model_transfer},
    {.names = "feof ferror clearerr fseek ftell rewind ",
     .parameters = "p",
     .model = model_uses_stream},
    {0},
};
