/* Equal terms by local rules, and values in a model. A result is NONE if the budget stops. */
#pragma once

#include "api/pool.h"
#include "expr/model.h"

/* Puts the model's values in the place of its symbols, or with `complete` of all. The model may be
 * NULL. */
expr simplify_in(pool *p, expr e, const expr_model *m, bool complete, budget *b);

expr value_term(expr_store *s, expr sort, const real *value);

/* sums.c: the operators on numbers and bit-vectors. The arguments are simplified already. */

typedef struct algebra {
    expr_store *store;
    budget *budget;
    unsigned style; /* as for `conifer_simplify` */
} algebra;

/* With the sign -1, it is a difference or a negation. */
expr algebra_sum(const algebra *a, const expr_vec *args, int sign);
expr algebra_product(const algebra *a, const expr_vec *args);
expr algebra_power(const algebra *a, expr base, uint32_t exponent);

/* The relation is EXPR_EQUAL, EXPR_AT_MOST or EXPR_AT_LEAST, on Int or Real. */
expr algebra_compare(const algebra *a, expr_op relation, expr left, expr right);
