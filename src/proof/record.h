/* Clauses in the order in which they were found, each with its rule and what the rule needs. */
#pragma once

#include "base/budget.h"
#include "base/vec.h"
#include "proof/rule.h"

typedef struct recorded {
    rule rule;
    uint32_t start, size, details; /* in `words`: the literals, then so many details */
} recorded;

/* A literal is twice a variable, plus one if negated, and 0 is true. A zeroed record is empty. */
typedef struct record {
    VEC(recorded) clauses;
    index_vec words;
} record;

/* `details` may be NULL. Repeated literals are dropped, and so is a tautology. */
void record_add(record *r, rule why, const uint32_t *literals, uint32_t size,
                const index_vec *details);
void record_append(record *r, const record *more);
void record_clear(record *r);

static inline const uint32_t *record_literals(const record *r, uint32_t i)
{
    return r->words.data + r->clauses.data[i].start;
}

/* The part of a record that its goal needs. A hint is twice the number of a clause, or twice
 * that of a unit plus one. Unit propagation over the hints, in their order, ends in a conflict. */
typedef struct trimmed {
    byte_vec is_needed;   /* by clause */
    index_vec first_hint; /* by clause of RULE_LEARNT; NONE if it does not follow */
    VEC(struct trimmed_unit {
        uint32_t literal;
        uint32_t reason, after; /* clauses: the one that implies it, and the last before it */
        bool is_needed;
    }) units;
    index_vec unit_of;  /* by variable */
    index_vec hints;    /* each list ends in NONE */
    uint32_t last_hint; /* the list for the goal */
} trimmed;

/* Checks backwards from the goal, a clause that is empty for a refutation. That is after Heule,
 * Hunt and Wetzler, "Trimming while Checking Clausal Proofs". Reorders literals. Returns false if
 * unit propagation does not give the goal, or the budget stops. */
bool record_trim(trimmed *out, record *r, const index_vec *goal, uint32_t variables, budget *b);
void trimmed_clear(trimmed *t);
