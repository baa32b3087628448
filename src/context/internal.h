/* What is behind a context. */
#pragma once

#include "context/context.h"
#include "lower/lower.h"
#include "solver/solver.h"

typedef struct stack_entry {
    assertion assertion; /* of a declaration, only the `formula`, which is the symbol */
    bool is_declaration;
} stack_entry;

/* The solver's state with the first so many entries lowered. */
typedef struct checkpoint {
    lowering_mark lowered;
    uint32_t assertions;
} checkpoint;

struct context {
    expr_store *store;
    solver *solver;
    lowering lowering;
    VEC(stack_entry) stack;
    VEC(checkpoint) checkpoints; /* one more than the entries that are lowered */
    index_vec tags;              /* by assertion of the solver */
    uint32_t first_weakened;     /* the first entry that is lowered to something weaker, or NONE */
    uint32_t confirmed;          /* so many entries are true in the solver's model */
    verdict verdict;
    expr_vec assumptions; /* of its query; they are held */
    bool has_sought_candidate;
};

/* Starts a question: frees what the last one built, starts the budget, and lowers the stack.
 * Returns false if the budget stops before all of that is in the solver. */
bool context_prepare(context *c);

/* Appends the terms, whatever the limits. One that is past the capacity is left out. */
void context_lower_all(term_vec *out, context *c, const expr_vec *exprs);
