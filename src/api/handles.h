/* What is behind a `conifer_solver`, and the checks that the calls share. */
#pragma once

#include "context/context.h"
#include "expr/build.h"

#include <conifer.h>

/* A `conifer_term` is the stamp of a handle and its place. A stamp is not used again, and those of
 * two solvers start far apart, so a term that is stale or foreign is told from a good one. */
typedef struct handle {
    expr e; /* it is held */
    uint32_t stamp;
} handle;

typedef VEC(conifer_term) handle_vec;

struct conifer_solver {
    expr_store store;
    expr_builder builder;
    context *context;
    atomic_bool interrupt;
    ptrdiff_t account, outer_account; /* its own memory; during a call, that of the thread */

    VEC(handle) handles;
    uint32_t next_stamp;
    expr_vec declared;
    chains name_index; /* over those */
    VEC(struct level { uint32_t handles, declared, entries; }) levels;

    conifer_status last; /* the last answer, or CONIFER_OK if things have changed since */
    const verdict *verdict;
    const char *reason;
    handle_vec assumed, core;
    bool has_certificate;
    text certificate, reply, error;
};

/* Every call that may allocate runs between these two. `api_enter` returns false for NULL. */
bool api_enter(conifer_solver *s);
void api_leave(conifer_solver *s);

/* Sets the message and returns false. */
bool api_fail(conifer_solver *s, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Returns what the builder has made. If that is NONE, it sets the message. */
expr api_built(conifer_solver *s, expr e);

/* CONIFER_NO_TERM for NONE. */
conifer_term api_new_handle(conifer_solver *s, expr e);

/* The term whose handle is at this place. */
conifer_term api_term_at(const conifer_solver *s, uint32_t place);

static inline uint32_t api_place_of(conifer_term t)
{
    return (uint32_t)t - 1;
}

/* NONE, after a failure, unless it is a live term, or with `is_function` a live function. */
expr api_find(conifer_solver *s, conifer_term t, bool is_function);

/* Appends the terms. Unless `sort` is NONE, they are converted to it, or it fails. */
bool api_collect(expr_vec *out, conifer_solver *s, const conifer_term *terms, size_t count,
                 expr sort);

/* Fails unless that was the last answer. */
bool api_expect_answer(conifer_solver *s, conifer_status wanted);

/* Leaves the call with the status for `ok`. */
static inline conifer_status api_finish(conifer_solver *s, bool ok)
{
    api_leave(s);
    return ok ? CONIFER_OK : CONIFER_ERROR;
}

/* Leaves the call with a handle for `e`, which is NONE after a failure. */
static inline conifer_term api_finish_with(conifer_solver *s, expr e)
{
    conifer_term made = api_new_handle(s, e);
    api_leave(s);
    return made;
}
