/* The modules of a strategy. Each checks a conjunction of constraints over the reals, and may hand
 * it, or others in its place, on to the modules after it. */
#pragma once

#include "base/bitset.h"
#include "base/strategy.h"
#include "nra/real_form.h"

/* A constraint that follows from the atoms, and the choices of virtual substitution, that its
 * origins number. */
typedef struct premise {
    constraint constraint;
    bitset origins;
} premise;

typedef VEC(premise) premise_vec;

/* The origins imply one of the conclusions. */
typedef struct chain_lemma {
    bitset origins;
    constraint conclusions[2];
} chain_lemma;

typedef struct chain {
    env *env;
    real_form *form;
    pool *pool;
    strategy plan;
    struct groebner_module *groebner[STRATEGY_MAX_MODULES]; /* by position */
    uint32_t atoms;                                         /* origins from here on are choices */
    uint32_t choices;                                       /* how many are open */

    bool was_hurried; /* a module skipped work that a longer turn would allow */

    real_vec point;  /* after SAT, by variable */
    bitset conflict; /* after UNSAT, origins that cannot hold together */
    VEC(chain_lemma) lemmas;
} chain;

/* Runs the first module from `position` on whose condition holds. UNKNOWN means that none could
 * settle the premises, or that the turn is over. */
answer chain_check(chain *c, uint32_t position, const premise_vec *premises);

/* Returns UNSAT, with the conflict set to the union of two sets, of which one may be NULL. */
answer chain_refute(chain *c, const bitset *first, const bitset *second);

/* Appends a premise whose origins are such a union. */
void premises_add(premise_vec *premises, constraint what, const bitset *first,
                  const bitset *second);
void premises_truncate(premise_vec *premises, uint32_t size);
void premises_clear(premise_vec *premises);

/* A module gets no trivial premise. */
typedef answer module(chain *c, uint32_t position, const premise_vec *premises);

module module_simplex, module_groebner, module_vs, module_cad, module_icp, module_sos;

void groebner_module_free(struct groebner_module *g);
