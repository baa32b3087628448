/* Positivstellensatz witnesses: identities that show polynomial constraints to have no real
 * solution. A search returns true only with a witness that it has checked exactly. False means that
 * there is none of its kind, or that the turn ran out. */
#pragma once

#include "algebra/basis.h"
#include "base/env.h"

typedef enum sign_kind { SIGN_NOT_NEGATIVE, SIGN_POSITIVE, SIGN_ZERO, SIGN_NOT_ZERO } sign_kind;

typedef struct sign_fact {
    mpoly p;
    sign_kind kind;
} sign_fact;

typedef struct sign_system {
    env *env; /* may be NULL for `witness_by_squares` */
    ring *ring;
    VEC(sign_fact) facts;
} sign_system;

/* The weight, times some facts, times `extra` unless that is 0. A fact that is not zero counts
 * squared. So does `extra`, unless a fact is an equation; then the weight may be negative too. */
typedef struct summand {
    rat weight;
    index_vec factors;
    mpoly extra;
} summand;

/* The summands add up to 0, though none is negative and one is positive. */
typedef VEC(summand) witness;

void witness_clear(witness *w);
void sign_system_clear(sign_system *s);

/* The facts that it uses, in increasing order. */
void witness_support(index_vec *facts, const witness *w);

/* The searches, from cheap to dear. */
typedef enum witness_method {
    WITNESS_LINEAR,    /* Farkas' lemma over the monomials */
    WITNESS_PRODUCTS,  /* a linear program over products of facts and fixed squares */
    WITNESS_TEMPLATES, /* not here, as it needs a solver */
    WITNESS_SQUARES,   /* a semidefinite program */
} witness_method;

typedef struct witness_stage {
    witness_method method;
    uint32_t degree;  /* above that of the facts, or above 2 */
    uint32_t factors; /* the most facts in a product */
} witness_stage;

/* The degree schedule: its stage with this number, or NULL past the last. */
const witness_stage *witness_schedule(uint32_t number);

/* `out` is empty. */
bool witness_search(witness *out, const sign_system *s, const witness_stage *r);

/* For the searches. */

uint32_t witness_degree(const sign_system *s, const witness_stage *r);
mpoly summand_value(const sign_system *s, const summand *part);
bool summand_is_positive(const sign_system *s, const summand *part);

/* Appends, with weight 1, each product of facts other than equations within the limits, from the
 * empty one on. Returns false, with some, if there are more than `most`. */
bool witness_list_products(witness *out, const sign_system *s, uint32_t degree, uint32_t factors,
                           uint32_t most);

/* A basis of the equations, as far as part of the turn allows. */
void witness_ideal(basis *out, const sign_system *s);

/* Adds the multiples of equations that make the sum 0, and checks the result. Clears `w` if that
 * fails. `ideal` may be NULL. */
bool witness_complete(witness *w, const sign_system *s, basis *ideal);

void reduce_modulo(mpoly *p, basis *ideal);
bool witness_by_products(witness *out, const sign_system *s, const witness_stage *r);
bool witness_by_squares(witness *out, const sign_system *s, const witness_stage *r);
