/* Conflict-driven clause learning modulo theories.
 *
 * Two things keep theories from needless work. A theory hears only of the literals that are
 * *needed*: those in a clause from outside, an assumption or a forced decision. And a variable is
 * left undecided when all its binding clauses are satisfied. So SAT means that every binding
 * clause has a true literal, and that the theories accept the true needed literals.
 *
 * After SAT the assignment stays. The caller may inspect it, add variables and clauses, and
 * solve again: the search goes on from where it stands. */
#pragma once

#include "cdcl/theory.h"

/* All clauses propagate, but a solution need only satisfy the *binding* ones: those of
 * GROUP_ALWAYS and of the group in focus. Optional clauses may be forgotten. Callers number their
 * own groups from GROUP_OWN up to 255. */
typedef uint8_t clause_group;

enum { GROUP_OPTIONAL, GROUP_ALWAYS, GROUP_OWN };

typedef struct cdcl cdcl;
struct record;

/* Hears of each clause that is added or learnt. */
typedef void clause_observer(void *self, rule why, const lit *lits, uint32_t size);

cdcl *cdcl_new(env *e);
void cdcl_free(cdcl *c);

/* Returns the theory's number. At most 16, all before the first search. */
uint32_t cdcl_add_theory(cdcl *c, const theory *t);
const theory_vec *cdcl_theories(const cdcl *c);
void cdcl_observe(cdcl *c, clause_observer *observer, void *self);

/* Has the core add its clauses to `log`, with the theories' conflicts and reasons, so that each
 * learnt clause follows by unit propagation. */
void cdcl_log(cdcl *c, struct record *log);

/* Returns the positive literal of a new variable. */
lit cdcl_new_var(cdcl *c);

/* Makes a theory hear of a variable, from its next assignment on. */
void cdcl_attach(cdcl *c, lit l, uint32_t theory_number);

/* Adds a clause at any time. It takes effect when the search goes on. */
void cdcl_add_clause(cdcl *c, rule why, const lit *lits, uint32_t size, clause_group group);

/* Tells the observer and the log of a clause that the search does not need. */
void cdcl_note(cdcl *c, rule why, const lit *lits, uint32_t size);

/* Makes the clauses of one group binding, in place of those of the last. */
void cdcl_focus(cdcl *c, clause_group group);

/* Moves the clauses of a group that is not in focus to GROUP_OPTIONAL. */
void cdcl_dismiss(cdcl *c, clause_group group);

/* Makes the theories hear of a literal whenever it is true. */
void cdcl_need(cdcl *c, lit l);

/* Has the theories propagate once more before the next decision. */
void cdcl_wake(cdcl *c);

/* Makes both literals of a variable needed, and the variable always decided. */
void cdcl_require(cdcl *c, lit l);

/* Makes `l` the next decision, if it is unassigned then. Both its polarities become needed. */
void cdcl_decide_next(cdcl *c, lit l);

/* Sets what later searches assume, in order. Those from `first_soft` on are skipped when they
 * turn out false, so a solution breaks a set of them that is minimal under inclusion. */
void cdcl_assume(cdcl *c, const lit *lits, uint32_t count, uint32_t first_soft);

/* UNKNOWN means that the budget is out; another call goes on. */
answer cdcl_solve(cdcl *c);

/* After UNSAT: assumptions that cannot hold together. Empty if the clauses alone cannot. */
const lit_vec *cdcl_core(const cdcl *c);

/* 1 for true, -1 for false, 0 for unassigned. */
int cdcl_value(const cdcl *c, lit l);

/* The number of decisions under which an assigned literal got its value. */
uint32_t cdcl_level(const cdcl *c, lit l);

/* As `cdcl_value`, but 0 unless the value holds for good. */
int cdcl_settled(const cdcl *c, lit l);

/* Whether the last thinning of clauses left its variable in none, and nothing has needed it since.
 */
bool cdcl_is_idle(const cdcl *c, lit l);

/* Takes back all decisions. */
void cdcl_restart(cdcl *c);

/* Makes `l` the saved phase of its variable. */
void cdcl_prefer(cdcl *c, lit l);

/* For a theory, within `assign` or `propagate`: makes an unassigned literal true. */
void cdcl_imply(cdcl *c, lit l, uint32_t theory_number);

/* Whether the true literal `l` was implied by this theory. */
bool cdcl_implied_by(const cdcl *c, lit l, uint32_t theory_number);
