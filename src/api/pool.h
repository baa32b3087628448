/* The terms that some solvers share. No solver works on these: each has a mirror of what it needs,
 * so that a query runs without the lock. */
#pragma once

#include "expr/build.h"

#include <conifer.h>
#include <pthread.h>

/* A `conifer_term` is the stamp of a handle and its place. A stamp is not used again, and those of
 * two pools start far apart, so a term that is stale or foreign is told from a good one. */
typedef struct handle {
    expr e; /* it is held; NONE if the place is vacant */
    uint32_t stamp;
} handle;

/* A constant is unique only if it is fresh, recursive or a data type. Any other is found by its
 * name and its sort. A term that has a handle is closed, calls no EXPR_LAMBDA, and is annotated
 * only right under its quantifiers. */
typedef struct pool {
    pthread_mutex_t lock;
    uint32_t users; /* solvers and models */
    ptrdiff_t account;
    expr_store store;
    expr_builder builder;

    VEC(handle) handles;
    index_vec vacancies;
    uint32_t next_stamp;

    expr_vec sorts;   /* by `conifer_sort`; they are held */
    map sort_numbers; /* the way back */
    map datatypes;    /* by the name that spells out a definition */
    map axioms;       /* by recursive function: what defines it, or till then itself; held */
} pool;

/* It has one user, and is not locked. */
pool *pool_new(void);

/* Takes the lock, and charges the thread's memory to the pool. Returns the account that was there.
 */
ptrdiff_t pool_enter(pool *p);

/* Frees what nothing holds, and undoes that. With no user left, it frees the pool. */
void pool_leave(pool *p, ptrdiff_t outer_account);

/* CONIFER_NO_TERM if there are too many. */
conifer_term pool_new_handle(pool *p, expr e);

/* NONE unless the handle is live. */
expr pool_find(const pool *p, conifer_term t);

/* Does nothing unless the handle is live. */
void pool_release(pool *p, conifer_term t);

conifer_sort pool_number_sort(pool *p, expr sort);

static inline bool pool_is_recursive(const pool *p, expr function)
{
    return map_get(&p->axioms, function) != NONE;
}

/* NONE unless it is a recursive function that has been defined. */
static inline expr pool_axiom(const pool *p, expr function)
{
    return map_get(&p->axioms, function) == function ? NONE : map_get(&p->axioms, function);
}
