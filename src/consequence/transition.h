/* Transition formulas, with sequence, choice and iteration: an algebra in which path expressions
 * can be evaluated. */
#pragma once

#include "consequence/consequence.h"

typedef struct state_space {
    env *env;
    term_store *store;
    term_vec vars;       /* the state before a transition */
    uint64_t hull_ticks; /* as in a `consequence_query` */
} state_space;

/* From a state where `guard` holds, to the state `post`. Any variable in them that is not of the
 * state is local: it can take any value, anew in each run of the transition. */
typedef struct transition {
    term guard;
    term_vec post;
} transition;

/* The transition that changes nothing, where `guard` holds. */
transition transition_assume(const state_space *s, term guard);
transition transition_copy(const transition *t);

static inline void transition_clear(transition *t)
{
    vec_clear(&t->post);
}

/* a, then b */
transition transition_sequence(const state_space *s, const transition *a, const transition *b);
transition transition_choice(const state_space *s, const transition *a, const transition *b);

/* What each run of a loop body does to linear terms, in terms of those that it leaves alone:
 * section 5 of Kincaid, Koh and Zhu, "When Less Is More". */
typedef struct recurrences {
    term_vec invariants; /* a basis of the linear terms that keep their value */
    index_vec changed;   /* positions in the state */
    /* Over the invariants, and then x - x' for each changed x, in which they are linear. */
    consequences found;
} recurrences;

void recurrences_find(recurrences *out, const state_space *s, const transition *body);
void recurrences_clear(recurrences *r);

/* Algorithm 5: what holds between the state and `post` after `count` runs. */
term recurrences_after(const recurrences *r, const state_space *s, const term *post, term count);

/* Any number of runs of the body: none, with nothing changed; or at least one, with the
 * recurrences, and the consequences of the body on its first state and on its last. Out of budget,
 * it says less. */
transition transition_iterate(const state_space *s, const transition *body);
