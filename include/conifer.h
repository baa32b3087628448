/* Conifer: an exact solver for non-linear integer and real arithmetic.
 *
 * Threads. Solvers share nothing. One thread at a time may use a solver; any other may call
 * `conifer_interrupt` on it.
 *
 * Errors. A call that fails changes nothing, and returns CONIFER_ERROR, CONIFER_NO_TERM or NULL.
 * `conifer_error` then says why. A call that is given CONIFER_NO_TERM fails and keeps the message,
 * so nested calls need only one test.
 *
 * Ownership. Arguments are copied. A string or array that a solver returns is its own, and lasts
 * until the next call on it. */
#ifndef CONIFER_H
#define CONIFER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct conifer_solver conifer_solver;

/* A term or a function of one solver. It lasts until the level at which it was made is popped. */
typedef uint64_t conifer_term;

#define CONIFER_NO_TERM ((conifer_term)0)

typedef enum conifer_status {
    CONIFER_ERROR = -1,
    CONIFER_OK = 0,
    CONIFER_UNKNOWN = 1,
    CONIFER_SAT = 10,
    CONIFER_UNSAT = 20
} conifer_status;

typedef enum conifer_sort { CONIFER_BOOL, CONIFER_INT, CONIFER_REAL } conifer_sort;

/* These mean what they do in SMT-LIB, and an Int may stand for a Real. */
typedef enum conifer_operator {
    CONIFER_NOT,
    CONIFER_AND, /* AND, OR, ADD and MUL take any number of arguments */
    CONIFER_OR,
    CONIFER_IMPLIES,
    CONIFER_XOR,
    CONIFER_ITE,
    CONIFER_EQ,
    CONIFER_NE,
    CONIFER_LE,
    CONIFER_LT,
    CONIFER_GE,
    CONIFER_GT,
    CONIFER_ADD,
    CONIFER_SUB,
    CONIFER_NEG,
    CONIFER_MUL,
    CONIFER_POW,    /* `^`: a real, of integers, unless the exponent is a constant 0, 1, 2, ... */
    CONIFER_DIVIDE, /* of reals */
    CONIFER_DIV,    /* DIV and MOD are Euclidean */
    CONIFER_MOD,
    CONIFER_ABS,
    CONIFER_TO_INT,
    CONIFER_IS_INT
} conifer_operator;

/* Solvers. */

const char *conifer_version(void);
conifer_solver *conifer_new(void);

/* Takes NULL too. */
void conifer_free(conifer_solver *s);

/* Why the last call that failed did; "" before any. */
const char *conifer_error(const conifer_solver *s);

/* Any option of `conifer --help`, such as "time-limit" (seconds), "memory-limit" (megabytes) or
 * "tick-limit". The limits apply to each query. */
conifer_status conifer_set_option(conifer_solver *s, const char *name, const char *value);

/* Makes "memory-limit" count what GMP and FLINT hold too. Their allocators belong to the whole
 * process, so call this once, before any thread uses them, and not if you set your own. */
void conifer_count_all_memory(void);

/* Ends the query that is running, or else the next one, with CONIFER_UNKNOWN. It may be called
 * from any thread, and from a signal handler. */
void conifer_interrupt(conifer_solver *s);

/* Terms. */

conifer_term conifer_bool(conifer_solver *s, bool value);
conifer_term conifer_int(conifer_solver *s, int64_t value);

/* An Int such as "-12", or a Real such as "3/4" or "0.75". */
conifer_term conifer_number(conifer_solver *s, const char *digits);

/* The name is new, holds no '|' or '\', and is not that of an operator of SMT-LIB. */
conifer_term conifer_variable(conifer_solver *s, const char *name, conifer_sort which);
conifer_term conifer_function(conifer_solver *s, const char *name, const conifer_sort *parameters,
                              size_t count, conifer_sort result);
conifer_term conifer_call(conifer_solver *s, conifer_term function, const conifer_term *arguments,
                          size_t count);

conifer_term conifer_apply(conifer_solver *s, conifer_operator op, const conifer_term *arguments,
                           size_t count);
conifer_term conifer_apply1(conifer_solver *s, conifer_operator op, conifer_term a);
conifer_term conifer_apply2(conifer_solver *s, conifer_operator op, conifer_term a, conifer_term b);

/* In SMT-LIB syntax and in normal form. */
const char *conifer_term_text(conifer_solver *s, conifer_term t);

/* As it was built, for people: "4*c <= b^2". An outermost `and` or `or` has a line for each part.
 */
const char *conifer_term_infix(conifer_solver *s, conifer_term t);

/* Assertions and queries. */

conifer_status conifer_assert(conifer_solver *s, conifer_term formula);

/* The same, but cores account for it. */
conifer_status conifer_assert_tracked(conifer_solver *s, conifer_term formula);

conifer_status conifer_push(conifer_solver *s);

/* Drops the assertions, terms and names since the matching push. */
conifer_status conifer_pop(conifer_solver *s);

/* The assumptions hold for this query only. Its results last until the next assert, push, pop or
 * query. CONIFER_SAT comes with a model that has been checked. */
conifer_status conifer_check(conifer_solver *s, const conifer_term *assumptions, size_t count);

/* After CONIFER_UNKNOWN: "timeout", "memout", "resourceout", "interrupted" or "incomplete"; or
 * "unsupported" if a term passed the limits on size as it was multiplied out. */
const char *conifer_reason_unknown(conifer_solver *s);

/* After CONIFER_SAT, the exact value of any term: "true", "-12", "3/4", or for the second real
 * root from the left of an irreducible polynomial, "(root-obj (+ (^ x 2) (- 2)) 2)". */
const char *conifer_value(conifer_solver *s, conifer_term t);

/* Fails unless the value is an integer that fits. A truth value is 0 or 1. */
conifer_status conifer_value_int64(conifer_solver *s, conifer_term t, int64_t *value);

/* Rationals with `*low` <= value <= `*high`, at most 2^-bits apart. `bits` is at most 100000. */
conifer_status conifer_value_bounds(conifer_solver *s, conifer_term t, unsigned bits,
                                    const char **low, const char **high);

/* After CONIFER_UNSAT: tracked assertions and assumptions that contradict the other assertions. */
conifer_status conifer_core(conifer_solver *s, const conifer_term **formulas, size_t *count);

/* A conjunction of polynomial equations and inequalities over the subjects that the assertions
 * imply. Returns CONIFER_OK if it is the strongest that the weak theory gives, and CONIFER_UNKNOWN
 * if it is implied but a limit was reached. This is a query. */
conifer_status conifer_consequences(conifer_solver *s, const conifer_term *subjects, size_t count,
                                    conifer_term *result);

/* Optima. With objectives, CONIFER_SAT means that the model is the best. The option "priority" says
 * how several combine: "lex", "box" or "pareto". They are popped like assertions. */

conifer_status conifer_minimize(conifer_solver *s, conifer_term t);
conifer_status conifer_maximize(conifer_solver *s, conifer_term t);

/* The weights of the false formulas of one group add up to one objective, which is minimised. The
 * group may be NULL. */
conifer_status conifer_assert_soft(conifer_solver *s, conifer_term formula, conifer_term weight,
                                   const char *group);

typedef struct conifer_bound {
    int infinity;      /* -1 or 1 if it is infinite, and then the value means nothing; else 0 */
    int epsilon;       /* -1 or 1 if it is just below or above the value; else 0 */
    const char *value; /* as from `conifer_value` */
    double approximation;
} conifer_bound;

/* Proved bounds on the optimum of an objective, counted from 0 in the order of their first calls.
 * After CONIFER_SAT the two are the same. After CONIFER_UNKNOWN the calls for values give the best
 * model so far, or fail if there is none. */
conifer_status conifer_optimum(conifer_solver *s, size_t index, conifer_bound *low,
                               conifer_bound *high);

/* Elimination. */

typedef enum conifer_quantifier { CONIFER_EXISTS, CONIFER_FORALL } conifer_quantifier;

/* A formula without the variables that holds exactly where the given one does for some, or for all,
 * of their values. The assertions play no part. Returns CONIFER_OK, or CONIFER_UNKNOWN with
 * CONIFER_NO_TERM if they could not be removed. This is a query. */
conifer_status conifer_eliminate(conifer_solver *s, conifer_quantifier quantifier,
                                 const conifer_term *variables, size_t count, conifer_term formula,
                                 conifer_term *result);

/* Certificates. */

/* Whether later queries make certificates. */
conifer_status conifer_want_certificates(conifer_solver *s, bool wanted);

/* After CONIFER_UNSAT or an optimum: the query as an SMT-LIB script, and its certificate. Saved as
 * files, they are the two arguments of `conifer-check`. */
conifer_status conifer_certificate(conifer_solver *s, const char **script,
                                   const char **certificate);

#ifdef __cplusplus
}
#endif

#endif
