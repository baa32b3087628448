/* Sums that are not added up until they are needed. A chain of terms that each add one
 * summand would otherwise store every partial sum, which takes quadratic space. */
#pragma once

#include "term/term.h"

#define SUM_PROMISE (1U << 31)

/* A zeroed one is empty. */
typedef struct long_sums {
    VEC(struct long_sum {
        uint32_t first, count, positives; /* its operands; the rest are subtracted */
        uint32_t longest;                 /* the size of the longest term under it */
        uint32_t waiting;                 /* operands under it that are not added up */
        term factor;                      /* a constant that multiplies it, or NONE */
        term value;                       /* or NONE */
    }) sums;
    term_vec operands;
} long_sums;

void long_sums_clear(long_sums *l);

/* The first `positives` operands less the others. They and the result are terms, or promises of
 * terms that only the functions here understand. NONE if the budget stops. */
term long_sums_add(long_sums *l, term_store *s, const term *operands, uint32_t count,
                   uint32_t positives, budget *b);

bool long_sums_is_long(const long_sums *l, const term_store *s, term t);

/* As `long_sums_add`, for a constant times something that is long. */
term long_sums_scale(long_sums *l, term_store *s, term factor, term t, budget *b);

/* The term for a promise, or NONE if the budget stops. A term stays as it is. */
term long_sums_force(long_sums *l, term_store *s, term t, budget *b);

/* Does that to each. Returns false if the budget stops. */
bool long_sums_force_all(long_sums *l, term_store *s, term *terms, uint32_t count, budget *b);

/* The term for a promise that has been added up already. All else stays as it is. */
term long_sums_settled(const long_sums *l, term t);

static inline bool long_sums_is_promise(term t)
{
    return t & SUM_PROMISE;
}
