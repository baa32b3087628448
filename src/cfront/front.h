/* Reads C into a program, through the LLVM IR that clang makes of it. */
#pragma once

#include "base/text.h"
#include "program/program.h"

typedef enum question {
    QUESTION_SAFETY, /* assertions, and undefined behaviour */
    QUESTION_UNREACH_CALL,
    QUESTION_NO_OVERFLOW,
    QUESTION_MEMORY_SAFETY,
    QUESTION_TERMINATION,
    QUESTIONS
} question;

/* As `--property` takes them. */
extern const char *const question_names[QUESTIONS];

/* It owns its strings. */
typedef VEC(char *) string_vec;

void strings_add(string_vec *list, const char *string);
void strings_clear(string_vec *list);

typedef struct unit {
    char *path;
    char *folder;     /* in which it is compiled, or NULL */
    string_vec flags; /* its own */
} unit;

typedef struct front_settings {
    question question;
    bool checks_leaks; /* whatever the question is */
    bool is_32_bit;
    bool is_mathematical;       /* no integer type has bounds */
    const char *entry;          /* the function to start with */
    const char *error_function; /* the only error, or NULL for all that usually are */
    const char *compiler;
    VEC(unit) units;
    string_vec flags; /* for every unit, after its own */
} front_settings;

void front_settings_clear(front_settings *settings);

typedef enum external_role {
    EXTERNAL_INPUT, /* gives the values of a run, if it gives any */
    EXTERNAL_ERROR,
    EXTERNAL_ASSERT,
    EXTERNAL_ASSUME,
    EXTERNAL_END,
    EXTERNAL_DATA,
} external_role;

/* What the program names, and neither it nor the C library defines. */
typedef struct external {
    uint32_t name;
    external_role role;
    const char *type; /* in C: of its result, or of its condition */
    uint64_t size;    /* of data */
} external;

/* What a verdict rests on, where the program gives cause. */
typedef enum premise {
    PREMISE_ALLOCATION,
    PREMISE_STACK,
    PREMISE_FLOATS,
    PREMISE_DEVICES,
    PREMISE_LOCALE,
    PREMISE_ASSUMPTIONS,
    PREMISES
} premise;

/* What the report needs besides the program. A zeroed one is empty. */
typedef struct surroundings {
    text target;
    uint32_t int_bits;
    string_vec files;   /* all that the compiler has read */
    bool has_all_files; /* it got to the end */
    VEC(external) externals;
    VEC(const char *) parameters; /* the types in C of those of the entry */
    bool is_entry_static, has_main;
    index_vec inputs, strangers; /* the names of the functions without a body that are called */
    bool has_premise[PREMISES];
} surroundings;

void surroundings_clear(surroundings *s);

typedef enum reading { READING_DONE, READING_STOPPED, READING_WRONG, READING_IMPOSSIBLE } reading;

typedef struct reader_hooks {
    void *self;
    void (*compiled)(void *self, const surroundings *around); /* once the files are known */
} reader_hooks;

/* `out` has been initialised. Unless the budget stopped it, a failure appends what is wrong, and
 * where, to `error`. */
reading front_read(program *out, surroundings *around, text *error, const front_settings *settings,
                   budget *b, const reader_hooks *hooks);
