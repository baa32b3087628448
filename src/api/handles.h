/* What is behind a `conifer_solver`, and the checks that the calls share. */
#pragma once

#include "api/mirror.h"
#include "smtlib/loading.h"

typedef VEC(conifer_term) handle_vec;

struct conifer_solver {
    pool *pool;
    expr_store *store; /* these two are the pool's */
    expr_builder *builder;
    ptrdiff_t account, outer_account; /* its own memory; during a call, that of the thread */

    expr_store own_store;
    mirror mirror;
    uint32_t known_symbols; /* so many of the mirror's are declared in the context */
    context *context;
    session *reader; /* NULL until a script is read */

    atomic_bool interrupt;
    bool is_querying; /* and so does not hold the lock */
    bool (*should_stop)(void *data);
    void *poll_data;
    double next_poll;

    handle_vec scoped;  /* what has been made since the first push */
    handle_vec tracked; /* by tag */
    expr_vec declared;  /* by a call that needs a new name; the mirror holds them */
    chains name_index;  /* over those */
    VEC(struct level { uint32_t scoped, tracked, declared, copies, entries; }) levels;

    conifer_status last; /* the last answer, or CONIFER_OK if things have changed since */
    const verdict *verdict;
    const char *reason;
    conifer_model *model; /* of the verdict; NULL until it is needed */
    handle_vec assumed;
    expr_vec assumptions; /* their images; the context holds them */
    bool has_certificate;
    text certificate;

    /* What the last call has returned. */
    text reply, error;
    handle_vec terms;
    index_vec sorts;
    VEC(conifer_statement) statements;
};

/* Every call runs between these two, with the pool's lock. `api_enter` returns false for NULL, and
 * for a solver that is in a query. */
bool api_enter(conifer_solver *s);
void api_leave(conifer_solver *s);

/* Memory is charged to the pool, except between two calls of this, where it is the solver's. */
void api_switch_account(conifer_solver *s);

/* These set the message. The first returns false, and the second NONE. */
bool api_fail(conifer_solver *s, const char *format, ...) __attribute__((format(printf, 2, 3)));
expr api_refuse(conifer_solver *s, const char *message);

/* Returns what the builder has made. If that is NONE, it sets the message. */
expr api_built(conifer_solver *s, expr e);

/* CONIFER_NO_TERM for NONE. */
conifer_term api_new_handle(conifer_solver *s, expr e);

/* What a handle is for. They may be or-ed. */
enum { A_TERM = 1, A_FUNCTION = 2, AN_ATTRIBUTE = 4, ANYTHING = 7 };

/* NONE, after a failure, unless it is live and of one of these kinds. */
expr api_find(conifer_solver *s, conifer_term t, unsigned kinds);

/* NONE, after a failure, unless a term can have it. */
expr api_find_sort(conifer_solver *s, conifer_sort which);

/* Appends what the handles are for. */
bool api_find_all(expr_vec *out, conifer_solver *s, const conifer_term *handles, size_t count,
                  unsigned kinds);

/* Appends the terms. Unless `sort` is NONE, they are converted to it, or it fails. */
bool api_collect(expr_vec *out, conifer_solver *s, const conifer_term *terms, size_t count,
                 expr sort);

/* The same for one term, which it returns. */
expr api_find_as(conifer_solver *s, conifer_term t, expr sort);

/* Appends them, and fails unless each is a free variable. */
bool api_collect_variables(expr_vec *out, conifer_solver *s, const conifer_term *terms,
                           size_t count);

bool api_expect_places(conifer_solver *s, const void *first, const void *second);

/* Fails unless that was the last answer. */
bool api_expect_answer(conifer_solver *s, conifer_status wanted);

/* For work on the pool's terms: the solver's limits, and a bound on the effort if it has none. */
budget api_local_budget(const conifer_solver *s);

/* Unless `ok` is false, gives the caller a handle for each. Frees the list, and leaves the call. */
conifer_status api_finish_with_all(conifer_solver *s, bool ok, expr_vec *list,
                                   const conifer_term **terms, size_t *count);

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

/* Leaves the call with the reply, or with NULL. */
static inline const char *api_finish_reply(conifer_solver *s, bool ok)
{
    const char *reply = ok ? text_string(&s->reply) : NULL;
    api_leave(s);
    return reply;
}

static inline bool api_is_natural(const expr_store *s, expr e)
{
    const expr_node *node = expr_at(s, e);
    return node->op == EXPR_NUMBER && node->sort == INT_SORT && rat_sign(expr_number_of(node)) >= 0;
}

/* apply.c */

conifer_operator api_operator_of(const expr_node *node);

/* binders.c */

/* What `conifer_quantify` makes; NONE after a failure. */
expr api_quantified(conifer_solver *s, conifer_quantifier quantifier, const conifer_term *variables,
                    size_t count, conifer_term body, const conifer_term *attributes,
                    size_t attribute_count);

/* stack.c */

/* Puts the solver's own copy in the place of each term. If one has none, it fails and changes
 * nothing. The caller then commits the copies, or truncates the mirror. */
bool api_mirror(conifer_solver *s, expr *terms, uint32_t count);

/* Gives the context the symbols and axioms of the copies. Returns whether there were any. */
bool api_commit(conifer_solver *s);

/* Ends the results of the last query. */
void api_forget_answer(conifer_solver *s);
