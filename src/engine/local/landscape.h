/* A problem as clauses over polynomials in floating point. Nothing here changes during search.
 *
 * A Boolean is an integer from 0 to 1. A subformula, an `ite` or a division gets a variable of its
 * own, with clauses that define it. */
#pragma once

#include "smt/engine.h"

enum { LANDSCAPE_MAX_DEGREE = 24 };

typedef struct span {
    uint32_t first, end;
} span;

/* An empty vector has no storage to add an offset to. */
#define SPAN_EACH(item, v, range) \
    for (__typeof__(*(v)->data) *item = (v)->data ? (v)->data + (range).first : NULL, \
                                *item##_end = item ? (v)->data + (range).end : NULL; \
         item != item##_end; item++)

typedef struct summand {
    double coef;
    const rat *exact;
    span factors; /* variables, each as often as its exponent says */
} summand;

/* polynomial = 0, or polynomial >= 0. A literal is twice its number, plus one if negated. */
typedef struct comparison {
    span summands, uses;
    bool is_equation, has_reals;
    index_vec clauses[2]; /* that hold it, and its negation */
} comparison;

/* A variable in a comparison. */
typedef struct use {
    uint32_t comparison, var, degree;
    span parts; /* the summands that hold it */
} use;

typedef struct coordinate {
    uint32_t symbol; /* NONE unless it is a variable of the problem */
    bool is_real, is_boolean;
    double end[2]; /* no move leaves these */
    index_vec uses;
} coordinate;

typedef struct landscape {
    VEC(coordinate) vars;
    VEC(comparison) comparisons;
    VEC(span) clauses;
    VEC(summand) summands;
    VEC(use) uses;
    index_vec literals, factors, parts;
    bool has_reals;
} landscape;

/* The nearest value that the variable may take. */
static inline double coordinate_clamp(const coordinate *c, double value)
{
    return value >= c->end[LOWER] ? MIN(value, c->end[UPPER]) : c->end[LOWER];
}

/* Returns false if the problem is out of reach, or the query is over. Clear it either way. */
bool landscape_init(landscape *l, problem *p);
void landscape_clear(landscape *l);

static inline double summand_value(const landscape *l, const summand *s, const double *point)
{
    double product = s->coef;
    SPAN_EACH (var, &l->factors, s->factors)
        product *= point[*var];
    return product;
}

/* The value of the polynomial. It is 0 if it is small enough to be an error of rounding. */
double comparison_value(const landscape *l, const comparison *c, const double *point);

/* About the ticks that this takes. */
static inline uint32_t comparison_cost(const comparison *c)
{
    return 2 + c->summands.end - c->summands.first;
}

static inline bool comparison_holds(const comparison *c, double value)
{
    return c->is_equation ? value == 0 : value >= 0;
}

bool clause_holds(const landscape *l, span literals, const double *point, budget *b);

/* Sets coefs[1] to coefs[degree] to those of the polynomial in the variable, and coefs[0] to 0. */
void use_coefficients(double *coefs, const landscape *l, const use *u, const double *point);

/* The partial derivative. */
double use_slope(const landscape *l, const use *u, const double *point);
