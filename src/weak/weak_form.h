/* Formulas as the weak theory sees them: a Boolean skeleton over guards, each of which says that a
 * polynomial belongs to the cone, its ideal or its lattice.
 *
 * A false guard denies membership and no more. So unless the store is weak, a negated comparison
 * is first made a positive one. Every term that is no sum or product is a variable of the ring,
 * with its definition: members of uninterpreted sorts too, and truth values under functions. */
#pragma once

#include "base/bitset.h"
#include "poly/ring.h"
#include "term/walk.h"

/* WEAK_POSITIVE is "in the cone and not in the ideal". It is never denied. */
typedef enum weak_kind { WEAK_NONNEGATIVE, WEAK_POSITIVE, WEAK_ZERO, WEAK_INTEGER } weak_kind;

typedef struct weak_atom {
    uint32_t polynomial;
    weak_kind kind;
    term guard;
} weak_atom;

typedef struct weak_form {
    term_store *store;
    ring *ring;
    term_vec leaves; /* by variable; NONE for one that is reserved */
    map var_of;
    mpoly_vec polynomials;
    chains polynomial_index;
    VEC(weak_atom) atoms;
    map atom_by_content, atom_by_guard;
    VEC(struct weak_application {
        uint64_t function;
        uint32_t result; /* a variable */
        mpoly_vec args;
    }) applications;
    bitset integers; /* the monomials of the formulas whose factors all have sort Int */
    bool has_reals;  /* or has anything else that `integers` does not account for */

    term_walk walk;
    map images;           /* by signed formula */
    term_vec pending;     /* formulas still to be translated */
    term_vec definitions; /* skeletons that hold outright */
    bool failed;          /* a polynomial was too large */
} weak_form;

/* The first `reserved` variables of the ring are left to the caller. */
void weak_form_init(weak_form *f, term_store *store, ring *r, uint32_t reserved);
void weak_form_clear(weak_form *f);

/* These two may add definitions. */
term weak_form_skeleton(weak_form *f, term formula);
mpoly weak_form_polynomial(weak_form *f, term t);

/* The number of an atom. `p` is freed. */
uint32_t weak_form_atom(weak_form *f, weak_kind kind, mpoly *p);

static inline const mpoly *weak_form_polynomial_of(const weak_form *f, uint32_t atom)
{
    return &f->polynomials.data[f->atoms.data[atom].polynomial];
}
