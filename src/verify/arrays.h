/* Arrays of integers as terms, and their reduction to what a solver without arrays can decide. */
#pragma once

#include "program/parts.h"
#include "program/program.h"
#include "term/build.h"

enum { SORT_ARRAY = SORT_USER };

static inline bool is_application(const term_store *s, term t, uint32_t symbol)
{
    return term_is(s, t, KIND_APPLY) && term_at(s, t)->symbol == symbol;
}

static inline bool has_arrays(const term_store *s, term t)
{
    return occurs_in(s, NONE, t);
}

/* The element at an index. It sees through all that is done to the array. */
term array_select(term_store *s, term array, term index);

/* The sum of the elements from `low` to before `high`. */
term array_sum(term_store *s, term array, term low, term high);

static inline term array_write(term_store *s, term array, term index, term element)
{
    return term_apply(s, SYMBOL_WRITE, SORT_ARRAY, (term[]){array, index, element}, 3);
}

/* From `low` to before `high`, it has the elements that `other` has `shift` places later. */
static inline term array_splice(term_store *s, term array, term low, term high, term other,
                                term shift)
{
    return term_apply(s, SYMBOL_SPLICE, SORT_ARRAY, (term[]){array, low, high, other, shift}, 5);
}

static inline term array_filled(term_store *s, term element)
{
    return term_apply(s, SYMBOL_FILLED, SORT_ARRAY, &element, 1);
}

/* From `low` to before `high`. */
typedef struct span {
    term low, high;
} span;

static inline term span_has(term_store *s, span range, term t)
{
    return term_and2(s, term_ge(s, t, range.low), term_gt(s, range.high, t));
}

/* A formula holds for each value of the variable `index` from `low` to before `high`. The formula
 * may be one more `forall`. */
static inline term array_forall(term_store *s, term index, term low, term high, term body)
{
    return term_apply(s, SYMBOL_FORALL, SORT_BOOL, (term[]){index, low, high, body}, 4);
}

/* It remembers its results. Only the first two members need to be set. */
typedef struct grounder {
    term_store *store;
    term inner_index; /* the variable of a `forall` inside another */
    map reduced, instances;
} grounder;

void grounder_clear(grounder *g);

/* Leaves arrays only as variables, in elements and sums. A `forall` becomes its one instance for
 * the variables themselves. */
term arrays_reduce(grounder *g, term t);

/* Sets `out` to formulas that can hold together if these can: one for each, and then axioms. A
 * formula that is a `forall` gives its instances for the elements that the others speak of. Any
 * other `forall` is in the one formula that says that some of several claims fails. */
void arrays_ground(term_vec *out, grounder *g, const term_vec *formulas);
