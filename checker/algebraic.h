/* Real algebraic numbers, on FLINT's polynomials. All last until `release_algebraics`. */
#pragma once

#include "check.h"

#include <flint/fmpq.h>
#include <flint/fmpz_poly.h>

/* The real root with this index, from 0, of an irreducible polynomial with coprime coefficients
 * and a positive leading one. It is rational if the ends are equal, and else is the only root
 * between them. */
typedef struct algebraic {
    fmpz_poly_t minimal;
    int index;
    fmpq_t low, high;
} algebraic;

/* Numbers, which the holder frees with `free(at)`. */
typedef struct algebraics {
    algebraic **at;
    int count;
} algebraics;

void start_algebraics(void);
void release_algebraics(void);

void append(algebraics *l, algebraic *a);

/* Keeps the list sorted. `a` comes after those that it equals. Returns its place. */
int insert_sorted(algebraics *l, algebraic *a);

algebraic *new_rational(const fmpq_t value);

static inline bool is_rational(const algebraic *a)
{
    return fmpz_poly_degree(a->minimal) == 1;
}

/* The distinct real roots of a polynomial that is not 0, in increasing order. */
algebraics real_roots(const fmpz_poly_t p);

/* Halves the interval. */
void narrow(algebraic *a);

/* Returns -1, 0 or 1. */
int compare_algebraics(algebraic *a, algebraic *b);

/* A rational strictly between two different numbers, of which NULL is infinite. */
algebraic *rational_between(algebraic *low, algebraic *high);

/* A rational, or `root`, an index from 1, a degree, and the coefficients from the constant on. */
algebraic *read_algebraic(checker *c, const char *word);
