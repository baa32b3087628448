/* The values on which a factor is split, and the case clauses that go with them. */
#pragma once

#include "smt/linearisation.h"

/* target = factor^exponent * rest, where `rest` may be the constant 1. */
typedef struct split_case {
    term target, rest;
    uint32_t exponent;
    uint32_t listed; /* how many values of the domain have their clauses */
    bool has_digits;
} split_case;

typedef struct domain {
    term factor; /* a variable or other leaf, or a sum that is named in place of distributing */
    interval natural; /* what the facts allow */
    interval current; /* bounded, and inside `natural` */
    rat_vec values;   /* those listed one by one, in the order in which they came */
    VEC(split_case) cases;
    /* For a large integer domain, the domains of the variables in factor = base * high + low. */
    uint32_t high, low;
    bool is_digit;
    /* For a real: the literal that forbids other values than the listed ones, and how often the
     * values have been refined. */
    lit no_gaps;
    uint32_t fineness;
    uint32_t widenings;
} domain;

typedef struct domains {
    linearisation *lin;
    VEC(domain *) all;
    index_vec by_node;
    byte_vec is_covered; /* by node: the products that have a case */
} domains;

void domains_clear(domains *d);

/* The domain of a factor. A new one is small and near 0. */
domain *domain_of(domains *d, term factor);

void domain_add_case(domain *dom, term target, uint32_t exponent, term rest);

/* Moves one end outwards, at least as far as `reach` if that is not NULL. Returns false if the
 * domain cannot grow there. */
bool domain_widen(domains *d, domain *dom, side end, const rat *reach);

/* Gives a real more values between its ends. Returns false if it has too many. */
bool domain_refine(domains *d, domain *dom);

/* Adds the clauses that the domains lack. */
void domains_linearise(domains *d);

/* The literal of the bound at one end; LIT_TRUE if that is the facts' own. */
lit domain_bound(domains *d, const domain *dom, side end);
