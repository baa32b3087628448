/* Models: a value for each constant, a table for each function, and evidence on quantifiers.
 *
 * Values are numbers, as "expr/value.h" says. A model is total, as whatever has not been set is 0.
 * It holds the expressions that it speaks of, so it outlives the query that found it. */
#pragma once

#include "expr/expr.h"

/* A printed model names the parameters of a function by this and their positions. */
#define PARAMETER_PREFIX "x!"

typedef struct expr_entry {
    expr subject; /* a constant, a function or a quantifier */
    uint32_t arity;
    uint32_t values; /* where the arguments, and then the result, are in the model's `values` */
    uint32_t next;   /* the function's next entry, or NONE */
    expr witness;    /* of a quantifier, or NONE */
    bool is_proved;  /* of a quantifier: the guess is its value in this model */
} expr_entry;

/* Apart from `store`, it starts zeroed. */
typedef struct expr_model {
    expr_store *store;
    VEC(expr_entry) entries;
    real_vec values;
    expr_vec members; /* the nodes of those that are arrays or of data types */
    chains index;
    map first, last; /* by function: the ends of its list of entries with arguments */
    VEC(struct expr_rule { expr function, lambda; }) rules; /* oldest first */
    map rule_of;                                            /* by function: its lambda */
} expr_model;

/* Leaves it empty, and fit for use. */
void expr_model_clear(expr_model *m);

/* Sets the value of a constant, or of a function at these arguments, which has not been set. With
 * no arguments, it sets what a function is wherever it has no entry. */
void expr_model_set(expr_model *m, expr symbol, const real *args, uint32_t arity,
                    const real *value);

/* Lets a closed EXPR_LAMBDA say what a function is wherever it has no entry. Of the functions that
 * get rules, it calls only those that have one already. */
void expr_model_set_rule(expr_model *m, expr function, expr lambda);

/* That lambda, or NONE. */
static inline expr expr_model_rule(const expr_model *m, expr function)
{
    return map_get(&m->rule_of, function);
}

/* Whether a value has been set. */
bool expr_model_has(const expr_model *m, expr symbol, const real *args, uint32_t arity);

/* It takes no account of rules. */
const real *expr_model_get(const expr_model *m, expr symbol, const real *args, uint32_t arity);

/* Notes what the search took a closed quantifier to be, which proves nothing. The witness is NONE
 * or an instance of its body; if that is true, `exists` is, and if it is false, `forall` is. */
void expr_model_set_quantifier(expr_model *m, expr quantifier, bool guess, expr witness);

/* Notes that the guess for a quantifier has been proved right. The model must not change after it.
 */
void expr_model_prove_quantifier(expr_model *m, expr quantifier);

/* The entry for a quantifier, whose result is the guess; or NULL. */
const expr_entry *expr_model_quantifier(const expr_model *m, expr quantifier);

/* The first entry in the table of a function, or NONE. */
static inline uint32_t expr_model_table(const expr_model *m, expr function)
{
    return map_get(&m->first, function);
}

static inline const real *expr_entry_result(const expr_model *m, const expr_entry *entry)
{
    return &m->values.data[entry->values + entry->arity];
}
