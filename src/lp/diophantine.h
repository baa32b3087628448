/* Systems of linear equations over the integers, after Griggio, "A Practical Approach to
 * Satisfiability Modulo Linear Integer Arithmetic".
 *
 * The system is kept solved: some variables are expressed by the others, the parameters, and
 * every integer value of the parameters gives a solution. New parameters are numbered on from
 * the original variables. Equations carry labels, so that a result can name those it rests on. */
#pragma once

#include "base/budget.h"
#include "poly/linear.h"

typedef struct diophantine_solution {
    linear zero; /* holds the solved variable with coefficient -1 */
    index_vec labels;
} diophantine_solution;

typedef struct diophantine {
    budget *budget;
    uint32_t originals;
    VEC(diophantine_solution) solutions;
    index_vec solution_of; /* by variable, or NONE */
    VEC(linear) meanings;  /* of the new parameters, over the original variables */
} diophantine;

void diophantine_init(diophantine *d, budget *b, uint32_t originals);
void diophantine_clear(diophantine *d);

/* Adds `zero = 0`, which has integer coefficients. Returns false if the system then has no
 * solution: `zero` is left as a consequence whose coefficients are coprime integers and whose
 * constant is no integer, or as a constant that is not 0, and `labels` says what it rests on.
 * Otherwise both are left empty. With the budget out, the equation may be dropped. */
bool diophantine_add(diophantine *d, linear *zero, index_vec *labels);

/* Rewrites `p` over the parameters, adding the labels used to `labels` unless that is NULL. With
 * the budget out, solved variables may remain. */
void diophantine_reduce(diophantine *d, linear *p, index_vec *labels);

/* Rewrites `p` over the original variables. */
void diophantine_restore(const diophantine *d, linear *p);
