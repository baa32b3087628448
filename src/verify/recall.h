/* A memory whose offsets and contents are terms. Each block has the list of all writes to it, which
 * the states that fork from one another share. A read is exact, or else any value. */
#pragma once

#include "program/builder.h"
#include "program/space.h"

typedef struct write_record {
    uint32_t earlier;    /* a record, or NONE */
    operation operation; /* one that writes, or DO_ALLOCATE for what the block starts with */
    uint32_t object;     /* of the latter */
    term offset, bytes;
    term value, target; /* of a store or a fill; the latter is the block of a pointer */
    word part;
    uint32_t first_bit;
    uint32_t source; /* of a copy: the last record of its block then, and `value` is the offset */
} write_record;

/* An unset value that was read, and the variable for it. */
typedef struct choice {
    uint32_t record;
    term offset, variable;
    word part;
    uint32_t first_bit;
} choice;

typedef struct recall {
    program *program;
    term_store *store;
    builder builder;
    space start;
    VEC(write_record) records;
    VEC(choice) choices;
    uint64_t work;

    /* Of the last read: what is known of the variables that it has made up. */
    term_vec premises;
    term unset; /* the variable for it, if it was just an unset value; or NONE */
} recall;

typedef enum facet { WANT_NUMBER, WANT_BLOCK, WANT_OFFSET, WANT_IS_SET } facet;

void recall_init(recall *r, program *p);
void recall_clear(recall *r);

/* Returns the number of the record. */
uint32_t recall_add(recall *r, write_record made);

/* Whether it is set is 0 or 1. Returns NONE for any value. */
term recall_read(recall *r, uint32_t last, term offset, word part, uint32_t first_bit, facet what);

/* Appends offsets at which a block may hold a pointer. There may be others. */
void recall_list_pointers(term_vec *offsets, recall *r, uint32_t last);
