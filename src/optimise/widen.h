/* From one model to many values of the objective. */
#pragma once

#include "base/env.h"
#include "project/view.h"

/* Constraints around a model, every solution of which gives a model. */
typedef struct region {
    view view;
    constraint_vec constraints;
    mpoly objective;
    uint32_t value; /* a variable that stands for the objective's value, and is in no constraint */
    bool is_whole;  /* the assertions are just the constraints */
} region;

/* How low the objective goes in a part of a region. A zeroed one says nothing. */
typedef struct reach {
    bool is_unbounded, has_value;
    real value;     /* it comes arbitrarily near to this, or takes it */
    real_vec point; /* by variable: a good solution, if one is known */
    /* The value is the infimum over all models; unless it is open, the point attains it. */
    bool is_least, is_open;
} reach;

void reach_clear(reach *r);

/* Notes that the objective comes to this value. */
void reach_include(reach *r, const real *value, budget *b);

/* Holds enough variables at the point for the rest to be linear, and solves the linear program.
 * With `relaxes`, integers move too, and only what is true of the integers is kept. */
void widen_linearly(reach *out, region *r, env *e, bool relaxes);

/* Lets so many real variables move, those nearest to the objective, and projects them all onto its
 * value. Returns false if the turn runs out. */
bool widen_by_projection(reach *out, region *r, env *e, uint32_t count);

/* Looks for a line through the point, or a curve along equations, on which integers stay solutions
 * while the objective falls without bound. `earlier` is another solution, or empty. */
void widen_along_curves(reach *out, region *r, const real_vec *earlier);

/* The polynomial with the point's value for each variable that is marked. Those are rational. */
mpoly region_restrict(region *r, const mpoly *p, const byte_vec *is_fixed);
