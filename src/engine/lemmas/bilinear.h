/* The comparisons of a solution as linear rows, whose coefficients depend on the parameters. The
 * coordinate of an unknown is its term, and that of the constant is TERM_TRUE. */
#pragma once

#include "engine/lemmas/refiner.h"

typedef struct bilinear_row {
    term atom, polynomial;
    sign_kind kind;
    uint8_t parameters; /* the kinds that it holds */
    bool has_products;  /* of a parameter and an unknown */
    bool is_wrong;      /* it has a wrong product */
    uint32_t block;     /* is the same for rows that unknowns link */
    linear here;        /* with the values of the parameters */
    rat weight;         /* in a refutation; negative only for an equation */
} bilinear_row;

typedef VEC(bilinear_row *) bilinear_block;

/* Returns the unknown of a monomial, and sets its parameter, or NONE. A product that is not a
 * parameter times an unknown is an unknown itself. */
term bilinear_split(term *parameter, const refiner *r, term part);

/* The rows, by their weights, sum to a contradiction here. Adds a lemma that says for which other
 * values of the parameters they do. Those of the kinds in `fixed` keep their values. */
void bilinear_generalise(refiner *r, const bilinear_block *rows, uint8_t fixed);

/* Adds such a lemma if these signed comparisons have no solution here, and says whether. */
bool bilinear_try_atoms(refiner *r, const term_vec *atoms);

/* Adds lemmas if a block contradicts its transpose among all rows for any values of
 * the parameters. */
void bilinear_pair(refiner *r, const bilinear_block *block, const bilinear_block *all);
