/* Guesses at invariants. None is trusted: "verify/learn.c" keeps those that are inductive. */
#pragma once

#include "verify/prover.h"

/* Each list is by head. */
typedef struct hints {
    term_vec *formulas;
    term_vec *conditions; /* comparisons on which the program branches, the nearest first */
    bool has_remainders;  /* other than those of machine words */
    term_vec scaled;      /* variables that the program multiplies or divides by a constant */
} hints;

/* From the program's text: what keeps each head from the targets, and powers. */
void hints_init(hints *h, prover *p);
void hints_clear(hints *h, const prover *p);

/* Appends polynomial equations that hold in the samples of a head, for machine words also modulo
 * their range. */
void guess_equations(term_vec *out, prover *p, uint32_t head, uint32_t max_monomials);

/* Appends polynomials in some terms that are 0 in all samples. Each term has a column of values,
 * which `guess_add_value` fills. */
void guess_polynomials(term_vec *out, prover *p, const term_vec *terms, const index_vec *columns,
                       uint32_t max_monomials);
void guess_add_value(index_vec *column, const rat *value);
