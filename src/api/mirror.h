/* Copies of a pool's terms in another store, and the way back.
 *
 * A copy is what a script can state. Each symbol has a name of its own that SMT-LIB allows, and a
 * root becomes a symbol with an axiom. All calls need the pool's lock. */
#pragma once

#include "api/pool.h"
#include "base/text.h"

/* Apart from the first four, it starts zeroed. */
typedef struct mirror {
    pool *pool;
    expr_store *store;
    bool keeps_names; /* whatever they are, so that `adopt` can find the symbols by them */
    bool is_for_show; /* no solver gets the copies, so they need no axioms, and all can be made */

    VEC(struct reflection { expr origin, image; }) copies; /* oldest first; both are held */
    chains by_origin, by_image;
    expr_vec symbols; /* the images of constants and functions, oldest first */
    chains names;     /* over those */
    expr_vec axioms;  /* what the copies need to mean what they should; the user takes them */

    /* Declared sorts stay for good, as the store keeps its data types. */
    expr_vec sorts;
    map sort_images, sort_origins, arities;
    map taken[2]; /* by the hash of a name: constructors and selectors, and sorts */

    text obstacle; /* why the last copy failed */
} mirror;

void mirror_clear(mirror *m);

/* The image of a term or a sort. NONE, with nothing changed, if it can have none. */
expr mirror_copy(mirror *m, expr origin);

/* NONE if it has not been copied, or is no copy. */
expr mirror_image(const mirror *m, expr origin);
expr mirror_origin(const mirror *m, expr image);

/* Forgets all but the first `count` copies, and the axioms that have not been taken. */
void mirror_truncate(mirror *m, uint32_t count);

/* Appends a name with %xx for what no symbol may hold, and returns the text. Different names stay
 * different. */
const char *mirror_escape(text *out, const mirror *m, const char *name);

/* The degree of the root that a function stands for, which is given as its origin; else 0. */
uint32_t mirror_root_degree(const expr_node *origin);

/* A leaf of another store, with this name and this sort. A constant is found by the two. */
expr copy_leaf(expr_store *to, const expr_node *leaf, const char *name, expr sort);
