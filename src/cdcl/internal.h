/* The state of the clause-learning core, shared by the files of this folder. */
#pragma once

#include "base/heap.h"
#include "cdcl/cdcl.h"
#include "proof/record.h"

/* The offset of a clause in the arena. As a reason, it may instead be NONE for a decision, or
 * REASON_THEORY plus the number of a theory. */
typedef uint32_t clause_ref;

#define REASON_THEORY 0xffffff00U

typedef struct clause {
    uint32_t size;
    uint32_t glue : 20, group : 8, garbage : 1, locked : 1;
    uint32_t used : 2; /* reductions that it still survives */
    lit lits[];        /* the first two are watched */
} clause;

enum {
    CLAUSE_HEADER = sizeof(clause) / sizeof(uint32_t),
    MAX_THEORIES = 16,
    CORE_GLUE = 2,
    MIDDLE_GLUE = 6,
    MAX_GLUE = (1 << 20) - 1
};

typedef struct watch {
    lit blocker; /* if true, the clause is satisfied */
    uint32_t ref : 31, binary : 1;
} watch;

typedef VEC(watch) watch_vec;

typedef struct var_info {
    uint32_t level;
    clause_ref reason;
    uint32_t explained; /* during analysis, where its theory reason is in `explanations` */
    uint16_t theories;  /* a bit for each that hears of it */
    uint8_t mark;
    unsigned needed : 2; /* a bit for each polarity */
    bool phase : 1, required : 1, is_idle : 1;
} var_info;

typedef struct level_info {
    uint32_t trail, skipped; /* the sizes of these stacks when the level began */
    bool has_late_literal;   /* that an earlier level implies */
} level_info;

struct cdcl {
    env *env;
    VEC(var_info) vars;
    VEC(int8_t) values;         /* by literal */
    VEC(watch_vec) watches;     /* by literal, visited when it becomes false */
    VEC(watch_vec) occurrences; /* by variable, its binding clauses */
    index_vec arena;
    index_vec pending; /* clauses not yet attached: size, group, literals, ... */
    uint32_t pending_head;
    lit_vec newly_needed;

    lit_vec trail;
    VEC(level_info) levels;
    uint32_t clause_head, theory_head; /* how far the trail is propagated */
    theory_vec theories;
    bool is_woken;

    heap order;
    double bump;
    index_vec skipped; /* variables out of `order` while their clauses are satisfied */
    lit next_decision;
    lit_vec assumptions, core;
    uint32_t first_soft;
    clause_group focus;
    bool refuted;

    lit_vec conflict, learnt, explanations; /* the conflict is of true literals */
    index_vec marked, explained, stack;
    VEC(uint64_t) level_stamps;
    uint64_t stamp;

    uint64_t conflicts, last_restart, next_reduction, reductions;
    double fast_glue, slow_glue;

    clause_observer *observer;
    void *observer_self;
    record *log;          /* may be NULL */
    uint32_t noted_units; /* how far it has the reasons of level 0 */
};

static inline clause *clause_at(const cdcl *c, clause_ref ref)
{
    return (clause *)(c->arena.data + ref);
}

static inline clause_ref clause_after(const cdcl *c, clause_ref ref)
{
    return ref + CLAUSE_HEADER + clause_at(c, ref)->size;
}

static inline bool clause_is_binding(const cdcl *c, const clause *cl)
{
    return cl->group == GROUP_ALWAYS || cl->group == c->focus;
}

static inline var_info *var_of(const cdcl *c, lit l)
{
    return &c->vars.data[lit_var(l)];
}

static inline void cdcl_assign(cdcl *c, lit l, clause_ref reason)
{
    ASSERT(!c->values.data[l]);
    c->values.data[l] = 1;
    c->values.data[lit_not(l)] = -1;
    var_of(c, l)->level = c->levels.size;
    var_of(c, l)->reason = reason;
    vec_push(&c->trail, l);
}

/* A variable in no binding clause is never decided, so it stays out of the queue. */
static inline void cdcl_enqueue(cdcl *c, uint32_t var)
{
    if (c->occurrences.data[var].size || c->vars.data[var].required)
        heap_insert(&c->order, var);
}

void cdcl_backtrack(cdcl *c, uint32_t level);

/* Stores and watches a clause of at least two literals. */
clause_ref clauses_store(cdcl *c, const lit *lits, uint32_t size, clause_group group,
                         uint32_t glue);

/* Attaches the pending clauses. Returns false with `conflict` set, leaving the rest pending. */
bool clauses_attach_pending(cdcl *c);

/* Forgets the less useful half of the learnt clauses. */
void clauses_reduce(cdcl *c);

/* Logs `conflict`, which is a theory's. */
void analyse_note_conflict(cdcl *c, const theory *t);

/* Logs why theories implied literals on level 0. */
void analyse_note_units(cdcl *c);

/* Learns from `conflict` and jumps back, or sets `refuted`. */
void analyse_conflict(cdcl *c);

/* Sets `core` from an assumption that is false. */
void analyse_failed_assumption(cdcl *c, lit assumption);

/* Assigns one more literal. Returns SAT if none is left, UNSAT if an assumption fails. */
answer decide(cdcl *c);

/* For assertions: whether the literals are true, by this level. */
bool invariant_all_true(const cdcl *c, const lit *lits, uint32_t size, uint32_t level);

/* Whether `learnt` implies its first literal. */
bool invariant_is_asserting(const cdcl *c);

/* Whether the assignment is what SAT promises. */
bool invariant_is_solution(const cdcl *c);
