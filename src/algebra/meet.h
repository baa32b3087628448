/* The intersection of a growing number of cones.
 *
 * While the ideal stays the same, this is a convex hull, and keeping the double description makes
 * each further cone cheap. Points take linear algebra only, and least of it in batches. The
 * rest is for `cone_intersect`. */
#pragma once

#include "algebra/points.h"

typedef struct meet {
    cone *common; /* after `meet_settle`; NULL before the first cone */
    uint32_t tag; /* and the roles, as for `cone_intersect` */
    const byte_vec *roles;

    rays hull; /* generates the positives of `common`, unless there are no axes */
    index_vec axes;
    bool has_overrun; /* so `hull` is not tried again */

    bool has_others;  /* than points in the same variables; until then: */
    point_vec points; /* distinct */
    bitset variables;
    uint32_t settled; /* the points that `common` accounts for */
    bool may_wait; /* for more points, as the last cone was a new one and the batch is not full */
} meet;

void meet_clear(meet *m);

/* Takes over a cone from the heap, which a map of cones has set. Returns false if the turn runs
 * out. */
bool meet_add(meet *m, cone *c);

/* Brings `common` up to date. Returns false if the turn runs out. */
bool meet_settle(meet *m);

cone *cone_new(env *e, ring *r);
void cone_free(cone *c);
