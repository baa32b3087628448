/* A proof has no memory. These passes give a program variables that follow a part of it. Each
 * variable is exact, or a safe bound, in every run; what they leave out is any value in a proof. */
#pragma once

#include "program/flow.h"
#include "program/pointers.h"

/* Settles which functions may be called by functions without a body. */
void program_settle_escapes(program *p);

/* Checks for lost blocks at each head and each exit. */
void program_watch_leaks(program *p);

/* Finds the objects that are single, and those whose blocks all have one size. */
void program_find_singles(program *p);

/* Gives a variable to each field that is read, in single objects. Returns whether there was one. */
bool program_shadow_fields(program *p);

/* Follows the size and the lifetime of single objects, and makes the checks of accesses. */
void program_shadow_blocks(program *p);

/* Follows how much of an array is set, and where a string ends, and says what tables hold. */
void program_shadow_contents(program *p);

/* Drops the writes to objects that nothing reads. */
void program_drop_writes(program *p);

/* What those passes share. */
typedef struct shadow {
    program *program;
    term_store *store;
    pointers pointers;
    flow flow;
    builder builder;
    uint32_t edges; /* how many there were at the start */
} shadow;

void shadow_init(shadow *s, program *p);
void shadow_clear(shadow *s);

/* A hidden variable, named "`what`(object)". */
uint32_t shadow_variable(shadow *s, uint32_t which, const char *what, word type);

/* The formula that a block, which is of one of some objects, is that of a single one. */
term shadow_is(const shadow *s, term number, const bitset *targets, uint32_t which);

/* Makes the builder stand just after an edge. It goes on to the node that is returned. */
uint32_t shadow_after(shadow *s, uint32_t index);

/* The bytes that a write covers, in whole or in part. */
term shadow_written_bytes(const shadow *s, const edge *e);

/* Notes that an operation has the result `value` wherever `known` holds. */
void shadow_settle(shadow *s, uint32_t index, term known, int64_t value);
