/* The state of one minimisation, shared by the files that implement it. */
#pragma once

#include "optimise/cores.h"
#include "optimise/minimise.h"

enum { FIRST_EFFORT = 20000000, FIRST_PROJECTION_EFFORT = 4000000 };

typedef struct search {
    const minimiser *given;
    inquiry *inquiry;
    solver *solver;
    term_store *store;
    budget *budget;
    env *env; /* for the work between queries */
    infimum *found;
    term objective;
    term value;     /* a variable that stands for it where a bound is irrational */
    term_vec vars;  /* those that may move */
    term_vec calls; /* all applications */
    byte_vec stays; /* by node: it is under a function */
    real in_model;  /* the objective's value there */
    model earlier;  /* the model before this one */
    bool has_integers, is_widened;

    uint64_t effort; /* for a query */
    rat stride;      /* of a leap, while there is no lower bound */
    uint32_t leaps;
    penalties penalties; /* if the objective is a sum of them */

    /* Projection gets as many ticks as the rest. */
    uint64_t projection_effort, projection_ticks, started;
    uint32_t width; /* how many variables it lets move when all are too many */
    uint32_t failures;
} search;

static inline bool search_is_over(const search *s)
{
    return s->found->is_unbounded || s->found->is_exact || s->budget->stopped;
}

/* Takes a model if it is no worse. If `checks`, it has to satisfy the assertions first. */
bool search_adopt(search *s, const model *m, bool checks);

/* Notes that the objective takes this value, or comes arbitrarily near to it. */
void search_reach(search *s, const real *value);

/* Lists what may move. This comes once, before any widening. */
void search_survey(search *s);

/* Lowers the upper bound, and may improve the model, without a query. */
void search_widen(search *s);
