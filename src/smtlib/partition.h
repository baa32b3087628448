/* A script as cubes in SMT-LIB text, and the way back from a cube's model. */
#pragma once

#include "smtlib/session.h"

/* A zeroed one is empty. */
typedef struct partition {
    text problem;   /* the commands that every cube starts with */
    text_vec cubes; /* and the assertions that each adds */
    bool has_query;
    const char *shortfall; /* the limit that ended the splitting early, or NULL */
} partition;

void partition_clear(partition *p);

/* Call it after each step of a session that skips queries. Returns NULL, or why this command makes
 * the script one that cannot be split. */
const char *partition_record(partition *p, session *s);

/* Makes at most `count` cubes. Returns NULL, or why it cannot. */
const char *partition_split(partition *p, session *s, uint32_t count);

/* Appends an assertion that some assertion of the text is false. Returns false unless the text is
 * assertions and then `check-sat`. */
bool partition_exclude_cube(text *out, const char *commands);

/* Appends assertions that hold the constants to their values in a printed model. An irrational one
 * is held to the roots of its polynomial. What cannot be read is left out. */
void partition_pin_model(text *out, const char *printed);
