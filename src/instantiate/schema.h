/* A quantifier, made ready for matching. Its *slots* are its parameters and then its variables. */
#pragma once

#include "instantiate/classes.h"
#include "lower/quantifiers.h"

typedef enum step_kind {
    STEP_FIND,    /* tries each application of the function; its arguments go to new registers */
    STEP_ASSIGN,  /* gives the slot the register's term */
    STEP_SOLVE,   /* gives it the term for which the sum `pattern` is the register's */
    STEP_COMPARE, /* the pattern, whose slots are filled, has to be in the register's class */
} step_kind;

typedef struct match_step {
    step_kind kind;
    term pattern;
    uint32_t source; /* the register; NONE for a whole term of a pattern */
    uint32_t slot;   /* for STEP_FIND, NONE or a filled one that is the argument at `position` */
    uint32_t function, position, target;
    term_vec nodes; /* of the pattern, for `classes_evaluate` */
} match_step;

typedef struct trigger {
    VEC(match_step) steps;
    uint32_t registers;
    uint32_t penalty; /* for one that matches more freely than its author may have meant */
} trigger;

typedef struct schema {
    quantifier quantifier;
    uint32_t position; /* in the list that the caller gave */
    term_vec slots;
    uint32_t parameters;
    map slot_of;            /* by variable */
    term_vec nodes;         /* of the body, for `classes_evaluate` */
    bool applies_functions; /* else only an instance that is false is of use */
    VEC(trigger) triggers;
    uint32_t instances;
} schema;

typedef VEC(schema) schema_vec;

void schema_clear(schema *m);

/* Sets the slots and the nodes from the quantifier. */
void schema_prepare(schema *m, const term_store *s, budget *b);

/* Adds a trigger, unless matching these terms would leave a variable without a value. */
bool schema_add_trigger(schema *m, const term_store *s, const term *patterns, uint32_t count,
                        uint32_t penalty, budget *b);

/* Marks, by slot, the variables to which matching a term gives values. Returns the penalty. */
uint32_t schema_cover(byte_vec *filled, const schema *m, const term_store *s, term pattern,
                      budget *b);

/* Gives it the user's patterns, or else inferred ones. `by_symbol` has the position in `all` of the
 * schema for each atom. */
void schema_choose_triggers(schema *m, const schema_vec *all, const map *by_symbol,
                            const term_store *s, budget *b);

/* Hears of values for the slots, and the highest generation of a term that was matched. Returns
 * false to end the search. */
typedef bool match_listener(void *self, const term *values, uint32_t generation);

/* How far a search for matches goes. */
typedef struct match_scope {
    const index_vec *generations; /* by node */
    uint32_t horizon;             /* it passes over the terms of later generations */
    uint64_t ticks;
} match_scope;

/* Finds the matches of a trigger, given the atom. Returns false if it ends early. */
bool schema_match(const schema *m, const trigger *t, term atom, classes *c, match_scope scope,
                  match_listener *listener, void *self);

/* Tries tuples of the oldest terms of each sort, and of the bounds that the body has on its
 * variables, up to so many. `constants` has, by sort of arrays, the constant array of a variable.
 */
void schema_enumerate(const schema *m, term atom, classes *c, const index_vec *generations,
                      const map *constants, uint32_t most, match_listener *listener, void *self);

static inline uint32_t generation_of(const index_vec *generations, term t)
{
    return term_id(t) < generations->size ? generations->data[term_id(t)] : 0;
}
