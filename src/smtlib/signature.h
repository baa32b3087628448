/* What names mean: sorts, constants, functions and definitions, in nested scopes. */
#pragma once

#include "expr/expr.h"

typedef enum binding_kind {
    BOUND_OPERATOR, /* `value` is a row of the table of sorts and operators */
    BOUND_REFUSED,  /* by a command or a `let` that was left out; it has no value */
    BOUND_DECLARED, /* here and below, `value` is an expression, which is held */
    BOUND_DEFINED,
    BOUND_NAMED, /* by a :named attribute */
} binding_kind;

typedef struct binding {
    binding_kind kind;
    uint32_t value;
    uint32_t name;
    uint32_t arity; /* of a sort that is declared or defined */
    uint32_t shadowed;
    bool is_sort;
    bool overloads;    /* what it shadows is still meant, for arguments of other sorts */
    bool is_stale;     /* it has outlived its assertions, and a new declaration replaces it */
    bool is_recursive; /* an assertion defines it */
    bool is_generic;   /* each use gives its sort parameters values */
} binding;

/* Apart from `store`, it starts zeroed. */
typedef struct signature {
    expr_store *store;
    VEC(binding) bindings;
    index_vec latest[2]; /* by name, for terms and for sorts */
} signature;

void signature_clear(signature *s);

void signature_bind(signature *s, binding b);

/* Drops all but the first `count` bindings. */
void signature_unbind(signature *s, uint32_t count);

/* The latest binding, until the next is made, or NULL. */
const binding *signature_find(const signature *s, uint32_t name, bool is_sort);

/* The next meaning of the same name, or NULL. */
static inline const binding *signature_overloaded(const signature *s, const binding *b)
{
    return b->overloads ? &s->bindings.data[b->shadowed] : NULL;
}

/* Whether it is a constant or a function that has been declared, and not replaced. */
static inline bool signature_is_symbol(const signature *s, const binding *b)
{
    const binding *found = b->is_stale ? signature_find(s, b->name, false) : b;
    while (found && found != b)
        found = signature_overloaded(s, found);
    return found && b->kind == BOUND_DECLARED && !b->is_sort && !b->is_generic;
}
