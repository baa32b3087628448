/* Gives expressions images, parts first and without recursion. */
#pragma once

#include "expr/expr.h"

/* Apart from `step`, it starts zeroed. It is the first member of its user's state. */
typedef struct walk {
    /* Returns the image of `e`, or NONE if there is none. If it has asked for an image that is not
     * there yet, its result is ignored, and it is called again later. */
    expr (*step)(struct walk *w, expr e);
    map images;
    expr_vec pending;
    expr_vec args; /* for the step */
} walk;

void walk_clear(walk *w);

/* NONE if a step fails. Images stay for the next run. */
expr walk_run(walk *w, expr root);

/* For a step: the image, or NONE if that is still to be made. */
expr walk_ask(walk *w, expr part);

/* Asks for each of `args` from `first` on, and puts its image in its place. */
bool walk_ask_args(walk *w, uint32_t first);

/* The same, after setting `args` to those of the node. */
bool walk_ask_node(walk *w, const expr_node *node, uint32_t first);

/* The same, but an operand with the same associative operator gives its own operands, unless it is
 * shared. So a long sum that was built in steps is visited once. */
bool walk_ask_operands(walk *w, const expr_store *s, const expr_node *node);

/* Appends the constants and declared functions in the expression, from left to right. */
void list_symbols(expr_vec *out, const expr_store *s, expr root);

/* Replaces `from` by `to`, and raises the levels of all other variables by `rise`. */
expr replace_and_raise(expr_store *s, expr root, const expr *from, const expr *to, uint32_t count,
                       uint32_t rise);

/* Binds a variable in place of each of the constants. With none, it is the body. */
expr bind_constants(expr_store *s, expr_op binder, const expr_vec *constants, expr body);
