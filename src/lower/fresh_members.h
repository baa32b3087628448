/* Members of arrays and data types that differ from all that a model names. */
#pragma once

#include "expr/expr.h"
#include "term/model.h"

/* It starts zeroed. */
typedef struct fresh_members {
    map taken; /* by the hash of a value */
    uint32_t last;
} fresh_members;

void fresh_members_avoid(fresh_members *f, const model *m);
void fresh_members_clear(fresh_members *f);

/* A part, as in "expr/member.h", that holds a new number. It is 0 if the sort has no place for one.
 */
expr fresh_member(fresh_members *f, expr_store *s, expr which);
