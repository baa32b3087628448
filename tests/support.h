/* What the tests share: running scripts, and random numbers and formulas. */
#pragma once

#include "solver/solver.h"
#include "term/build.h"

#include <criterion/criterion.h>

/* The replies to a script, each ended by a space. The caller frees them. */
char *run_script(const char *script);
void expect_replies(const char *script, const char *replies);

/* A number from `least` to `greatest`. */
int64_t random_between(env *e, int64_t least, int64_t greatest);

/* Small, at the edge of a machine word, or beyond it. */
rat random_rat(env *e, bool integer);

/* A few terms with small coefficients, in the variables from 0. It may be 0. */
mpoly random_mpoly(env *e, ring *r, uint32_t variables, uint32_t degree);

enum { BOX = 2, NUMBERS = 3, FLAGS = 2 };

/* Makes formulas over NUMBERS numeric and FLAGS Boolean variables. Divisors are never 0. */
typedef struct generator {
    env env;
    term_store *store;
    term numbers[NUMBERS], flags[FLAGS];
} generator;

void generator_init(generator *g, term_store *store, sort which, uint64_t seed);
term random_polynomial(generator *g, int depth);
term random_formula(generator *g, int depth);

/* The formula that keeps every number within BOX of 0. */
term generator_box(generator *g);

/* Sets the variables to the point of the box with this index. False past the last point. */
bool generator_point(model *m, const generator *g, uint32_t index);

bool holds_in(const model *m, const term_store *store, const term *formulas, uint32_t count);

/* By enumeration: whether a point of the box satisfies all formulas. */
bool holds_somewhere(const generator *g, const term *formulas, uint32_t count);
