/* Reads C, through libclang, into a program. */
#pragma once

#include "base/text.h"
#include "program/program.h"

typedef struct front_settings {
    bool is_32_bit;
    bool is_mathematical;        /* no integer type has bounds */
    bool is_for_termination;     /* so a function that marks an error is like any other */
    const char *entry;           /* the function to start with */
    const char *error_function;  /* the only error, or NULL for all that usually are */
    VEC(const char *) arguments; /* for the preprocessor */
} front_settings;

typedef enum external_role {
    EXTERNAL_INPUT,
    EXTERNAL_ERROR,
    EXTERNAL_ASSERT,
    EXTERNAL_ASSUME,
    EXTERNAL_OTHER
} external_role;

/* A function that the program calls and does not define. */
typedef struct external {
    uint32_t name;
    external_role role;
    uint32_t type; /* the name of that of its result, or of its condition */
} external;

typedef VEC(external) external_vec;

/* `out` has been initialised. On failure, appends what is wrong, and where, to `error`. */
bool front_read(program *out, external_vec *externals, const char *path,
                const front_settings *settings, text *error);
