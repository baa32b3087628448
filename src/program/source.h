/* What a program's text says about places, names and the layout of its data. None of it has a
 * meaning for runs or proofs; it lets the evidence speak in the program's own words. */
#pragma once

#include "base/hash.h"
#include "base/text.h"

/* A place in the source. The file and the function are numbers of names. */
typedef struct site {
    uint32_t file, function, line, column;
} site;

typedef enum layout_kind { LAYOUT_SCALAR, LAYOUT_POINTER, LAYOUT_ARRAY, LAYOUT_RECORD } layout_kind;

/* The layout of a type. Sizes and offsets are in bits. */
typedef struct layout {
    layout_kind kind;
    uint64_t bits;
    bool is_signed, is_bool;
    uint32_t element; /* of an array */
    VEC(struct member {
        uint32_t name, layout; /* the name is NONE for an anonymous one */
        uint64_t offset, bits;
    }) members;
} layout;

typedef struct declaration {
    uint32_t name;
    uint32_t scope; /* NONE for that of the file */
    site site;
} declaration;

typedef struct source {
    VEC(char *) names;
    chains name_index;
    VEC(layout) layouts;
    VEC(declaration) declarations;
    index_vec enclosing; /* by scope, the one around it, or NONE */
} source;

void source_clear(source *s);
uint32_t source_name(source *s, const char *name);

/* The empty string for NONE. */
static inline const char *source_text(const source *s, uint32_t name)
{
    return name == NONE ? "" : s->names.data[name];
}

/* Whether, at a place in a scope, the name of a declaration means that declaration. */
bool source_can_see(const source *s, site place, uint32_t scope, uint32_t declared);

/* Appends the way to some bits of a value, such as ".next" or "[2].x". Returns the layout of the
 * scalar that they are, or NONE if they are none; the text then counts bytes. */
uint32_t source_write_part(text *out, const source *s, uint32_t whole, uint64_t offset,
                           uint64_t bits);
