/* The state of the model-constructing search, shared by the files that implement it. */
#pragma once

#include "nra/cell.h"
#include "nra/mcsat.h"
#include "proof/record.h"

typedef struct mcsat_atom {
    condition condition; /* with one sign; its polynomial is NONE for a Boolean variable */
    uint32_t root_var;   /* whose root a root condition is about */
    uint32_t level;
    uint32_t time; /* its place on the trail, or NONE */
    bool is_in_resolvent;
    bool was_true;   /* when last assigned */
    double activity; /* of a Boolean variable, on the scale of the arithmetic ones */
} mcsat_atom;

typedef struct mcsat_clause {
    lit_vec lits;
    bitset origins;
    bool is_learnt;
} mcsat_clause;

typedef enum event_kind {
    EVENT_VALUE, /* ends a level */
    EVENT_DECISION,
    EVENT_CLAUSE,
    EVENT_THEORY, /* the opposite literal leaves no feasible value */
} event_kind;

typedef struct event {
    event_kind kind;
    lit lit;
    uint32_t clause;
} event;

/* A true literal about the variable of its level, with what it and those before leave feasible. */
typedef struct narrowing {
    lit lit;
    uint32_t time;
    feasible set;
} narrowing;

struct mcsat {
    env *env;
    pool *pool;
    sample sample;
    byte_vec is_integer;
    VEC(double) activity; /* by variable */
    double bump;

    VEC(mcsat_atom) atoms;
    chains atom_index;
    VEC(mcsat_clause) clauses;
    VEC(index_vec) clauses_at; /* by level; 0 is for clauses without arithmetic */

    /* The active Boolean variables, each with the level before whose clauses it is decided. */
    VEC(struct queued_boolean {
        uint32_t atom, level;
        double activity;
    }) booleans;

    VEC(event) trail;
    index_vec level_ends; /* the times of the EVENT_VALUEs; their number is the level at work */
    VEC(narrowing) narrowings;
    feasible whole_line, own, met;
    bool failed; /* a computation did not finish; the search has to restart */

    lit_vec resolvent;
    bitset core;
    bool refuted;

    uint32_t runs, oversized_runs;
    uint32_t repeats;  /* short runs to come that count as the present one */
    uint64_t run_left; /* ticks */
    uint64_t next_icp, icp_gap, explanations;

    bool is_logged;
    record log;
    real_vec logged_values;
    rule lemma_rule; /* and the details, of the last explanation */
    index_vec details;
};

static inline mcsat_atom *mcsat_atom_of(const mcsat *m, lit l)
{
    return &m->atoms.data[lit_var(l)];
}

lit mcsat_condition_literal(mcsat *m, condition c);

/* Stores a clause, which takes over `lits` and `origins`, and returns its number. */
uint32_t mcsat_store_clause(mcsat *m, mcsat_clause clause);

/* Sets `own` to the values of its level's variable that make a literal true. */
void mcsat_feasible_for(mcsat *m, lit l);

void mcsat_undo(mcsat *m, uint32_t time);

/* Starts a run in a new order of the variables. The trail is empty. */
void mcsat_reorder(mcsat *m);

/* Learns from a false clause and undoes enough for the new clause, which it returns, not to be
 * false. Returns NONE if it sets `refuted` or `failed`. */
uint32_t mcsat_analyse(mcsat *m, uint32_t clause);

/* Appends literals, all false, that make a valid clause with that of the EVENT_THEORY at `time`. */
void mcsat_explain(lit_vec *out, mcsat *m, uint32_t time);

/* mcsat_log.c */

void mcsat_log_clause(mcsat *m, rule why, const lit_vec *lits);

/* An explanation notes its reason, and a cell comes after its core. `equation` may be NONE. */
void mcsat_note_intervals(mcsat *m, const constraint_vec *constraints);
void mcsat_note_core(mcsat *m, rule why, const lit_vec *core, lit equation);
void mcsat_note_cell(mcsat *m, const projection *made);

/* Logs the last explanation, of the literal by the others. */
void mcsat_log_lemma(mcsat *m, const lit_vec *others, lit implied);
