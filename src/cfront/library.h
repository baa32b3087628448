/* The functions of the C library that are understood. */
#pragma once

#include "cfront/lowering.h"

typedef struct library_call {
    lowering *lowering;
    builder *builder;
    term_store *store;
    LLVMValueRef instruction;
    const char *name;
    value_vec args;
    uint32_t variant; /* from the table */
} library_call;

typedef struct library_function {
    const char *names;      /* with a space after each */
    const char *parameters; /* 'p' for a pointer and 'i' for an integer; more may follow them */
    value (*model)(library_call *c);
    uint32_t variant;
} library_function;

/* Each ends with an entry that has no names. */
extern const library_function heap_functions[], string_functions[], format_functions[],
    stream_functions[], other_functions[];

/* Returns NULL if there is none. */
const library_function *library_find(const char *name);
value library_apply(lowering *l, const library_function *f, LLVMValueRef call, const char *name);

static inline term size_argument(library_call *c, uint32_t position)
{
    return as_number(c->lowering, c->args.data[position], false);
}

/* A result that is a number in the range of its type. */
static inline value number_result(term t)
{
    return number_value(t, 0, true);
}

/* What is not modelled: the result of the call, or a number in a range that is not empty. */
value inexact_result(library_call *c);
term inexact_between(library_call *c, int64_t least, term most);

/* A pointer where a formula holds, and else null. */
value pointer_if(library_call *c, term condition, value at);

/* A block of the heap. Sets `has_failed` to the formula that there is none. */
value allocate_heap(term *has_failed, library_call *c, term bytes, bool is_zeroed);

/* Checks a string, of which at most `most` bytes are read unless that is -1. Returns its length. */
term checked_length(library_call *c, value at, term most);

/* Checks that an argument is an open stream. */
void check_stream(library_call *c, uint32_t position);
void store_byte(library_call *c, value at, term byte);

typedef enum overlap { OVERLAP_NEVER, OVERLAP_WHOLLY, OVERLAP_ANYHOW } overlap;

void checked_copy(lowering *l, value to, value from, term bytes, overlap allowed);
void checked_fill(lowering *l, value to, value byte, term bytes);
