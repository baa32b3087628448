/* The sort parameters of SMT-LIB 2.7. A sort or a term that holds one is *generic*.
 *
 * While a term is typed, a parameter is a sort like any that is declared. A generic function stands
 * for one function at each sort that it can take, and those have nothing to do with one another. */
#pragma once

#include "expr/expr.h"

expr generic_declare_parameter(expr_store *s, const char *name);

/* Gives values to the parameters in `pairs`, each a sort with parameters and then one to fit it to.
 * These may also be the parameters of a data type. The caller checks that the sorts fit. Of Int and
 * Real it takes the second, to which the first converts. */
void sorts_match(map *values, expr_vec *pairs, const expr_store *s);

/* Appends the parameters in a sort or a term, each once. */
void generic_list_parameters(expr_vec *out, const expr_store *s, expr e);

/* The functions that generic ones have stood for. Apart from `store`, it starts zeroed. */
typedef struct specialiser {
    expr_store *store;
    VEC(struct special { expr origin, function; }) made; /* both are held */
    chains index;                                        /* by origin and sort */
    expr_vec origins;                                    /* by function */
} specialiser;

/* Drops all but the first `count` functions. */
void specialiser_forget(specialiser *x, uint32_t count);
void specialiser_clear(specialiser *x);

/* A sort or a term with each parameter replaced by its value. NONE if one has none. */
expr generic_substitute(specialiser *x, expr e, const map *values);

/* A declared or defined function, as it suits these arguments and, unless that is NONE, this sort
 * of the result. NONE if they leave a parameter open. */
expr generic_specialise(specialiser *x, expr function, const expr *args, uint32_t count,
                        expr result);
