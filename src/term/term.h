/* The store of hash-consed terms.
 *
 * A term is twice the number of its node, plus one for a negated formula. Children are older
 * than their parents. Nodes never move. Terms are built through "term/build.h" alone, which
 * keeps them in normal form, so equal normal forms are equal numbers. */
#pragma once

#include "base/budget.h"
#include "base/hash.h"
#include "number/bits.h"

typedef uint32_t term;
typedef index_vec term_vec;

enum { TERM_TRUE = 0, TERM_FALSE = 1 };

/* An arithmetic term has SORT_INT when all its values are integers, whatever sort the input gave
 * it. Uninterpreted sorts are numbered from SORT_USER. */
typedef uint32_t sort;

enum { SORT_BOOL, SORT_INT, SORT_REAL, SORT_USER };

typedef enum term_kind {
    KIND_TRUE,
    KIND_VAR,
    KIND_APPLY, /* of an uninterpreted function */
    KIND_OR,
    KIND_IFF,
    KIND_ITE,
    KIND_EQUAL, /* in an uninterpreted sort */
    KIND_ZERO,  /* polynomial = 0 */
    KIND_GE,    /* polynomial >= 0 */
    /* numbers[i] * args[i] summed, plus numbers[arity]. No argument is a sum. With no argument
     * it is a constant. */
    KIND_SUM,
    /* args[i] to the power numbers[i], multiplied. An argument is a sum or a product only where
     * multiplying out would be too large. */
    KIND_PRODUCT,
    /* For a zero divisor, each of these three is an uninterpreted function of the dividend. */
    KIND_DIV,
    KIND_MOD,
    KIND_QUOTIENT,
    KIND_FLOOR,
    /* Of the lowest bits of two integers. The third argument is the constant number of bits. */
    KIND_BIT_AND,
    KIND_BIT_OR,
    KIND_BIT_XOR,
    /* Of two integers. A negative exponent gives 0, unless the base is 1 or -1. */
    KIND_POWER,
    KIND_INTEGRAL, /* "is an integer", in a weak store, where that is not a matter of floors */
    KIND_DISTINCT, /* of many terms, in increasing order */
} term_kind;

typedef struct term_node {
    term_kind kind;
    sort sort;
    uint32_t arity;
    uint32_t symbol; /* of a variable or function */
    uint32_t degree; /* as a polynomial; it saturates */
    const term *args;
    rat numbers[];
} term_node;

typedef struct term_store {
    VEC(term_node *) nodes;
    chains index;
    VEC(char *) names; /* by symbol; NULL for one that the solver made up */
    uint32_t expand_limit;
    bool is_weak;  /* its order is partial, so `a > b` says more than `not (a <= b)` */
    uint64_t work; /* ticks spent on building, for a caller to collect */
} term_store;

/* How much a store holds at some time. */
typedef struct term_mark {
    uint32_t nodes, symbols;
} term_mark;

void term_store_init(term_store *s);
void term_store_clear(term_store *s);

term_mark term_store_mark(const term_store *s);

/* Frees the terms and symbols made since `mark`. */
void term_store_release(term_store *s, term_mark mark);

/* A new symbol, distinct from all others. `name` is copied, and may be NULL. */
uint32_t term_new_symbol(term_store *s, const char *name);

/* The node with these parts, which are taken to be in normal form. They are copied. */
term term_intern(term_store *s, term_kind kind, sort result, uint32_t symbol, const term *args,
                 uint32_t arity, const rat *numbers);

/* The ticks spent on building since the last call. */
static inline uint64_t term_store_take_work(term_store *s)
{
    uint64_t work = s->work;
    s->work = 0;
    return work;
}

/* Charges a budget for a step and for what has been built. Returns whether it has stopped. */
static inline bool term_store_pay(term_store *s, budget *b)
{
    budget_spend(b, 4 + term_store_take_work(s));
    return budget_stopped(b);
}

static inline uint32_t term_id(term t)
{
    return t >> 1;
}

static inline bool term_is_negated(term t)
{
    return t & 1;
}

static inline term term_not(term t)
{
    return t ^ 1;
}

static inline term term_positive(term t)
{
    return t & ~1U;
}

static inline term term_bool(bool value)
{
    return value ? TERM_TRUE : TERM_FALSE;
}

static inline const term_node *term_at(const term_store *s, term t)
{
    return s->nodes.data[term_id(t)];
}

static inline bool term_is(const term_store *s, term t, term_kind kind)
{
    return term_at(s, t)->kind == kind;
}

static inline bool term_is_int(const term_store *s, term t)
{
    return term_at(s, t)->sort == SORT_INT;
}

static inline bool sort_is_arithmetic(sort which)
{
    return which == SORT_INT || which == SORT_REAL;
}

static inline bool kind_is_comparison(term_kind kind)
{
    return kind == KIND_GE || kind == KIND_ZERO;
}

static inline bool kind_is_division(term_kind kind)
{
    return kind == KIND_DIV || kind == KIND_MOD || kind == KIND_QUOTIENT;
}

static inline bool kind_is_bitwise(term_kind kind)
{
    return kind >= KIND_BIT_AND && kind <= KIND_BIT_XOR;
}

static inline bit_operation kind_bit_operation(term_kind kind)
{
    return (bit_operation)(kind - KIND_BIT_AND);
}

/* Whether it is a function of integers that the evaluator knows, and a theory has to enforce. */
static inline bool kind_is_enforced(term_kind kind)
{
    return kind_is_bitwise(kind) || kind == KIND_POWER;
}

/* Whether a final check has to look at its value, as no clause and no sum says what that is. */
static inline bool kind_is_leaf(term_kind kind)
{
    return kind == KIND_VAR || kind == KIND_APPLY || kind == KIND_DISTINCT ||
           kind == KIND_PRODUCT || kind_is_division(kind) || kind_is_enforced(kind);
}

/* Whether it belongs to a theory other than arithmetic. */
static inline bool node_is_foreign(const term_node *node)
{
    return node->kind == KIND_APPLY || node->kind == KIND_DISTINCT || node->sort >= SORT_USER ||
           kind_is_enforced(node->kind);
}

/* The value of a numeric constant, or NULL for any other term. */
static inline const rat *term_constant(const term_store *s, term t)
{
    const term_node *node = term_at(s, t);
    return node->kind == KIND_SUM && !node->arity ? node->numbers : NULL;
}

static inline uint32_t term_bitwise_width(const term_store *s, const term_node *bitwise)
{
    return (uint32_t)term_constant(s, bitwise->args[2])->num;
}

/* For a `div` or a `mod` by 2^k, which takes a slice of the bits, returns k. Else NONE. */
static inline uint32_t term_slice_position(const term_store *s, const term_node *node)
{
    bool is_whole = node->kind == KIND_DIV || node->kind == KIND_MOD;
    const rat *divisor = is_whole ? term_constant(s, node->args[1]) : NULL;
    return divisor ? rat_log_two(divisor) : NONE;
}

static inline uint32_t term_exponent(const term_node *product, uint32_t i)
{
    return (uint32_t)product->numbers[i].num;
}

/* Any arithmetic term seen as a sum: one that is not a sum is its own only monomial. */
typedef struct term_sum {
    uint32_t size;
    const term *monomials;
    const rat *coefs; /* the constant comes last */
} term_sum;

/* The view may point at `*t`. */
term_sum term_as_sum(const term_store *s, const term *t);

/* If `t` is coef * monomial + constant, returns the monomial; else NONE. */
term term_single_monomial(const rat **coef, const rat **constant, const term_store *s, term t);
