/* The constructors that check sorts, for every front end. Conversions are written out, so in a
 * store each argument has exactly the sort that its place wants. */
#pragma once

#include "expr/expr.h"

/* Apart from `store` and `is_lenient`, it starts zeroed. A call that fails returns NONE. */
struct expr_builder {
    expr_store *store;
    /* An Int may always stand for a Real. With this, as in Z3, a Real where an Int is needed is
     * rounded down, and a Bool among the numbers of an operator is 0 or 1. */
    bool is_lenient;

    text error;
    uint32_t culprit;    /* the argument that is at fault, or NONE */
    bool is_unsupported; /* the term may be right, but is beyond this solver */

    expr_vec args; /* of the application that is being typed */
};

void expr_builder_clear(expr_builder *b);

/* An operator or a sort of the table. Indices come first among the arguments. */
expr expr_apply(expr_builder *b, expr_op op, const expr *args, uint32_t count);

/* A declared or defined function. `name` is for messages. */
expr expr_call(expr_builder *b, expr function, const char *name, const expr *args, uint32_t count);

/* `e` as a term of this sort. Only an Int is converted, to a Real. */
expr expr_convert(expr_builder *b, expr e, expr sort);
