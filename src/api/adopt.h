/* Takes the terms of another store into a pool, in the form that its terms have. */
#pragma once

#include "api/mirror.h"
#include "api/walk.h"

/* It needs the pool's lock, and neither store may be swept while it is in use. */
typedef struct adoption {
    walk walk;
    pool *pool;
    expr_store *from;
    const mirror *mirror; /* of which that is the store; or NULL, and symbols are found by name */
    expr_vec datatypes;   /* of `from`; their definitions are still to be copied */
    expr_vec members;     /* of the pool: the members of declared sorts that have been met */
    map last_members;     /* by sort: the highest of their numbers */
    uint32_t most_nodes;
} adoption;

adoption adoption_start(pool *p, expr_store *from, const mirror *m);
void adoption_clear(adoption *a);

/* A term, a sort or a part of a member. NONE if it holds a symbol that the solver made up, or if
 * its definitions unfold to too much. */
expr adopt(adoption *a, expr e);
