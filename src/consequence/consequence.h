/* The strongest conjunction of polynomial equations and inequalities that a formula implies in the
 * weak theory: Algorithm 2 of Kincaid, Koh and Zhu, "When Less Is More". */
#pragma once

#include "algebra/polyhedron.h"
#include "term/term.h"

typedef struct consequence_query {
    term_vec formulas;
    /* The result speaks of these arithmetic terms. Its variable i stands for the i-th. */
    term_vec subjects;
    uint32_t linear; /* the last so many occur only on their own, and not in products */
    bool only_equations;
    uint64_t hull_ticks; /* unless 0, what the cutting planes of one model may cost */
} consequence_query;

typedef struct consequences {
    ring ring;
    /* With coprime integer coefficients, in a fixed order, and none a sum of multiples of others.
     * `1 = 0` stands alone. */
    polyhedron relations;
    bool is_complete; /* if not, the turn ran out or a step was too large: they are still implied */
} consequences;

void consequences_find(consequences *out, env *e, term_store *store, const consequence_query *q);
void consequences_clear(consequences *c);

/* Their conjunction, with the values in place of the subjects. */
term consequences_formula(const consequences *c, term_store *store, const term *values);

static inline void consequence_query_clear(consequence_query *q)
{
    vec_clear(&q->formulas);
    vec_clear(&q->subjects);
}
