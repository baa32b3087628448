/* Conifer: an exact solver for non-linear integer and real arithmetic.
 *
 * Threads. One thread at a time may use a solver; any other may call `conifer_interrupt` on it.
 * Queries of different solvers run side by side, even if the solvers share their terms.
 *
 * Errors. A call that fails changes nothing, and returns CONIFER_ERROR, CONIFER_NO_TERM,
 * CONIFER_NO_SORT or NULL. `conifer_error` then says why. A call that is given CONIFER_NO_TERM or
 * CONIFER_NO_SORT fails and keeps the message, so nested calls need only one test.
 *
 * Ownership. Arguments are copied. A string or array that a solver returns is its own, and lasts
 * until the next call on it. The terms in such an array are new, except those of a core. */
#ifndef CONIFER_H
#define CONIFER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct conifer_solver conifer_solver;
typedef struct conifer_model conifer_model;

/* A term, a function or an attribute, for the solvers that share their terms. It lasts until it is
 * released, or until its solver pops the level at which it was made. */
typedef uint64_t conifer_term;

#define CONIFER_NO_TERM ((conifer_term)0)

typedef enum conifer_status {
    CONIFER_ERROR = -1,
    CONIFER_OK = 0,
    CONIFER_UNKNOWN = 1,
    CONIFER_SAT = 10,
    CONIFER_UNSAT = 20
} conifer_status;

/* Equal sorts have equal numbers, which last as long as any solver that shares them. */
typedef uint32_t conifer_sort;

enum { CONIFER_BOOL, CONIFER_INT, CONIFER_REAL };

#define CONIFER_NO_SORT ((conifer_sort)UINT32_MAX)

/* These mean what they do in SMT-LIB, and an Int may stand for a Real. Indices, such as those of
 * (_ extract 7 0), come first among the arguments, as numbers. */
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
    CONIFER_IS_INT,
    CONIFER_TO_REAL,
    CONIFER_REM,
    CONIFER_INT_POW, /* `**` */
    CONIFER_DIVISIBLE,
    /* The real root of the degree that the index gives. If that is even, the root is not negative,
     * and for a negative number it is some value that depends on that number alone. */
    CONIFER_ROOT,
    /* A real root of a polynomial. The index counts those from the left, from 1, and the arguments
     * are integers: the coefficients, from the constant one up. */
    CONIFER_ALGEBRAIC,
    CONIFER_TRUE,
    CONIFER_FALSE,
    CONIFER_DISTINCT,
    CONIFER_SELECT,
    CONIFER_STORE,
    CONIFER_CONSTANT_ARRAY, /* only `conifer_constant_array` applies it */
    CONIFER_BV_NOT,
    CONIFER_BV_NEG,
    CONIFER_BV_AND,
    CONIFER_BV_OR,
    CONIFER_BV_XOR,
    CONIFER_BV_XNOR,
    CONIFER_BV_ADD,
    CONIFER_BV_SUB,
    CONIFER_BV_MUL,
    CONIFER_BV_NAND,
    CONIFER_BV_NOR,
    CONIFER_BV_UDIV,
    CONIFER_BV_UREM,
    CONIFER_BV_SDIV,
    CONIFER_BV_SREM,
    CONIFER_BV_SMOD,
    CONIFER_BV_SHL,
    CONIFER_BV_LSHR,
    CONIFER_BV_ASHR,
    CONIFER_BV_COMP,
    CONIFER_BV_REDOR,
    CONIFER_BV_REDAND,
    CONIFER_BV_ULT,
    CONIFER_BV_ULE,
    CONIFER_BV_UGT,
    CONIFER_BV_UGE,
    CONIFER_BV_SLT,
    CONIFER_BV_SLE,
    CONIFER_BV_SGT,
    CONIFER_BV_SGE,
    CONIFER_BV_UADDO,
    CONIFER_BV_SADDO,
    CONIFER_BV_USUBO,
    CONIFER_BV_SSUBO,
    CONIFER_BV_UMULO,
    CONIFER_BV_SMULO,
    CONIFER_BV_SDIVO,
    CONIFER_BV_NEGO,
    CONIFER_BV_CONCAT,
    CONIFER_BV_EXTRACT,
    CONIFER_BV_REPEAT,
    CONIFER_BV_ZERO_EXTEND,
    CONIFER_BV_SIGN_EXTEND,
    CONIFER_BV_ROTATE_LEFT,
    CONIFER_BV_ROTATE_RIGHT,
    CONIFER_BV_FROM_INT,
    CONIFER_BV_TO_UNSIGNED,
    CONIFER_BV_TO_SIGNED
} conifer_operator;

/* Solvers. */

const char *conifer_version(void);
conifer_solver *conifer_new(void);

/* An empty solver with default options, which shares all terms, sorts and models with the other.
 * The two may be freed in any order. */
conifer_solver *conifer_new_sharing(conifer_solver *other);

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

/* A long query calls this about 50 times a second, in its own thread, and is interrupted if it
 * returns true. It may use other solvers. NULL is for none. */
conifer_status conifer_set_poll(conifer_solver *s, bool (*should_stop)(void *data), void *data);

/* The statistics of `conifer --stats`, summed over the queries and counted from 0. Fails past the
 * last. */
conifer_status conifer_statistic(conifer_solver *s, size_t index, const char **name,
                                 uint64_t *value);

/* Sorts. */

conifer_sort conifer_bit_vector_sort(conifer_solver *s, uint32_t width);
conifer_sort conifer_array_sort(conifer_solver *s, conifer_sort indices, conifer_sort elements);

/* The uninterpreted sort of this name. */
conifer_sort conifer_declared_sort(conifer_solver *s, const char *name);

/* As the sort of a field: the data type at this place among those that are made together. */
#define CONIFER_OWN_SORT(place) ((conifer_sort)(0x80000000U + (place)))

typedef struct conifer_field {
    const char *name;
    conifer_sort sort;
} conifer_field;

typedef struct conifer_case {
    const char *name; /* of the constructor */
    const conifer_field *fields;
    size_t count;
} conifer_case;

typedef struct conifer_datatype {
    const char *name;
    const conifer_case *cases;
    size_t count;
} conifer_datatype;

/* Makes data types that may refer to each other, and sets a sort for each. The same definition
 * gives the same sort again. Within one data type, all names differ. */
conifer_status conifer_datatypes(conifer_solver *s, const conifer_datatype *types, size_t count,
                                 conifer_sort *sorts);

/* Functions for `conifer_call`, by their places from 0. A constructor without fields is a term. */
conifer_term conifer_constructor(conifer_solver *s, conifer_sort datatype, size_t which);
conifer_term conifer_tester(conifer_solver *s, conifer_sort datatype, size_t which);
conifer_term conifer_selector(conifer_solver *s, conifer_sort datatype, size_t which, size_t field);

typedef enum conifer_sort_kind {
    CONIFER_SORT_BASIC,      /* Bool, Int or Real */
    CONIFER_SORT_BIT_VECTOR, /* `size` is the width */
    CONIFER_SORT_ARRAY,      /* the parts are the indices and the elements */
    CONIFER_SORT_DECLARED,   /* the parts are the arguments, which only a script can give */
    CONIFER_SORT_DATATYPE,   /* likewise; `size` is the number of constructors */
    CONIFER_SORT_FUNCTION    /* the parts are the parameters, and then the result */
} conifer_sort_kind;

typedef struct conifer_sort_shape {
    conifer_sort_kind kind;
    uint32_t size;
    const char *name, *text; /* such as "Array" and "(Array Int Bool)" */
    const conifer_sort *parts;
    size_t count;
} conifer_sort_shape;

conifer_status conifer_inspect_sort(conifer_solver *s, conifer_sort which,
                                    conifer_sort_shape *shape);

/* Terms. */

/* The same term once more, but no pop ends it. */
conifer_term conifer_keep(conifer_solver *s, conifer_term t);

/* Ends a term. Other terms, assertions and models keep what they need of it. */
conifer_status conifer_release(conifer_solver *s, conifer_term t);

conifer_term conifer_bool(conifer_solver *s, bool value);
conifer_term conifer_int(conifer_solver *s, int64_t value);

/* An Int such as "-12", or a Real such as "3/4" or "0.75". */
conifer_term conifer_number(conifer_solver *s, const char *digits);

/* The same, as a number of this sort. For bit-vectors it is an integer, modulo 2^width. */
conifer_term conifer_number_of(conifer_solver *s, const char *digits, conifer_sort which);

conifer_term conifer_constant_array(conifer_solver *s, conifer_sort indices, conifer_term element);

/* The variable, or with parameters the function, of this name and these sorts. It is the same each
 * time, and the name may be any text: a script gets another name where SMT-LIB needs one. */
conifer_term conifer_symbol(conifer_solver *s, const char *name, const conifer_sort *parameters,
                            size_t count, conifer_sort result);

/* One that differs from all others, whatever their names are. */
conifer_term conifer_fresh_symbol(conifer_solver *s, const char *name,
                                  const conifer_sort *parameters, size_t count,
                                  conifer_sort result);

/* As `conifer_symbol`, but the name is new to the solver, holds no '|' or '\', and is not that of
 * an operator of SMT-LIB. */
conifer_term conifer_variable(conifer_solver *s, const char *name, conifer_sort which);
conifer_term conifer_function(conifer_solver *s, const char *name, const conifer_sort *parameters,
                              size_t count, conifer_sort result);
conifer_term conifer_call(conifer_solver *s, conifer_term function, const conifer_term *arguments,
                          size_t count);

conifer_term conifer_apply(conifer_solver *s, conifer_operator op, const conifer_term *arguments,
                           size_t count);
conifer_term conifer_apply1(conifer_solver *s, conifer_operator op, conifer_term a);
conifer_term conifer_apply2(conifer_solver *s, conifer_operator op, conifer_term a, conifer_term b);

/* A fresh function that has to be defined before a solver gets a call of it. */
conifer_term conifer_recursive_function(conifer_solver *s, const char *name,
                                        const conifer_sort *parameters, size_t count,
                                        conifer_sort result);

/* Makes the function at the variables equal to the body, in every solver that meets it. */
conifer_status conifer_define(conifer_solver *s, conifer_term function,
                              const conifer_term *variables, size_t count, conifer_term body);

typedef enum conifer_quantifier { CONIFER_EXISTS, CONIFER_FORALL } conifer_quantifier;

/* For a quantifier: ":pattern" with terms, ":no-pattern" with one, ":weight" with a number, or
 * ":qid" with a variable that gives the name. */
conifer_term conifer_attribute(conifer_solver *s, const char *keyword, const conifer_term *terms,
                               size_t count);

/* Binds the variables in the body and in the attributes. Elsewhere they stay free. */
conifer_term conifer_quantify(conifer_solver *s, conifer_quantifier quantifier,
                              const conifer_term *variables, size_t count, conifer_term body,
                              const conifer_term *attributes, size_t attribute_count);

/* Replaces each of the parts `from` by the one in `to`, all at once. They may be functions too. */
conifer_term conifer_substitute(conifer_solver *s, conifer_term t, const conifer_term *from,
                                const conifer_term *to, size_t count);

enum {
    CONIFER_EXPAND = 1,    /* multiply out products and powers of sums */
    CONIFER_POWERS = 2,    /* write equal factors as a power */
    CONIFER_LEFT_SIDE = 4, /* leave only a number on the right of a comparison */
};

/* An equal term, by local rules: it computes constants, collects sums and drops what has no
 * effect. The style is a sum of the flags above. */
conifer_term conifer_simplify(conifer_solver *s, conifer_term t, unsigned style);

typedef enum conifer_kind {
    CONIFER_KIND_NUMBER, /* also a bit-vector, or a model's member of a declared sort */
    CONIFER_KIND_SYMBOL, /* a variable or a function */
    CONIFER_KIND_CONSTRUCTOR,
    CONIFER_KIND_SELECTOR,
    CONIFER_KIND_TESTER,
    CONIFER_KIND_CALL,      /* the parts are the function, and then its arguments */
    CONIFER_KIND_OPERATION, /* the parts are what `conifer_apply` takes */
    CONIFER_KIND_EXISTS,    /* the parts are variables like those that are bound */
    CONIFER_KIND_FORALL,
    CONIFER_KIND_ATTRIBUTE
} conifer_kind;

typedef struct conifer_shape {
    conifer_kind kind;
    conifer_operator op; /* of an operation */
    conifer_sort sort;   /* CONIFER_NO_SORT for an attribute */
    uint32_t id;         /* two terms that last are the same exactly if these are */
    uint32_t parts;
    uint32_t indices;    /* so many of the parts of an operation are */
    uint32_t attributes; /* of a quantifier */
    bool has_quantifier; /* anywhere in it */
    const char *text;    /* the digits, the name or the keyword; else "" */
} conifer_shape;

conifer_status conifer_inspect(conifer_solver *s, conifer_term t, conifer_shape *shape);
conifer_term conifer_part(conifer_solver *s, conifer_term t, size_t index);

/* CONIFER_NO_SORT for an attribute too. */
conifer_sort conifer_sort_of(conifer_solver *s, conifer_term t);

/* As in SMT-LIB; NULL for what is no operator. */
const char *conifer_operator_name(conifer_operator op);

/* The body of a quantifier and then its attributes, with a value for each variable. */
conifer_status conifer_instantiate(conifer_solver *s, conifer_term quantified,
                                   const conifer_term *values, size_t count,
                                   const conifer_term **parts, size_t *part_count);

/* The free variables and the functions in a term, each once. */
conifer_status conifer_symbols(conifer_solver *s, conifer_term t, const conifer_term **symbols,
                               size_t *count);

/* In SMT-LIB syntax, as it was built. For a declared function, it is the declaration. */
const char *conifer_term_smtlib(conifer_solver *s, conifer_term t);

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

/* The assumptions have no quantifiers, and hold for this query only. Its results last until the
 * next assert, push, pop or query. CONIFER_SAT comes with a model that has been checked. */
conifer_status conifer_check(conifer_solver *s, const conifer_term *assumptions, size_t count);

/* After CONIFER_UNKNOWN: "timeout", "memout", "resourceout", "interrupted" or "incomplete"; or
 * "unsupported" if a term passed the limits on size as it was multiplied out. */
const char *conifer_reason_unknown(conifer_solver *s);

/* After CONIFER_SAT, the exact value of any term: "true", "-12", "3/4", or for the second real
 * root from the left of an irreducible polynomial, "(root-obj (+ (^ x 2) (- 2)) 2)". Values of
 * other sorts are as in SMT-LIB. */
const char *conifer_value(conifer_solver *s, conifer_term t);

/* Fails unless the value is an integer that fits. A truth value is 0 or 1. */
conifer_status conifer_value_int64(conifer_solver *s, conifer_term t, int64_t *value);

/* Rationals with `*low` <= value <= `*high`, at most 2^-bits apart. `bits` is at most 100000. */
conifer_status conifer_value_bounds(conifer_solver *s, conifer_term t, unsigned bits,
                                    const char **low, const char **high);

/* The same for a term that has a value without any model, such as one that a model has given. */
conifer_status conifer_number_bounds(conifer_solver *s, conifer_term t, unsigned bits,
                                     const char **low, const char **high);

/* After CONIFER_UNSAT: tracked assertions and assumptions that contradict the other assertions.
 * They are the terms that were given, which may have been released since. */
conifer_status conifer_core(conifer_solver *s, const conifer_term **formulas, size_t *count);

/* A conjunction of polynomial equations and inequalities over the subjects that the assertions
 * imply. Returns CONIFER_OK if it is the strongest that the weak theory gives, and CONIFER_UNKNOWN
 * if it is implied but a limit was reached. This is a query. */
conifer_status conifer_consequences(conifer_solver *s, const conifer_term *subjects, size_t count,
                                    conifer_term *result);

/* Models. One is a copy, which no later call on its solver changes, and which may outlast that. */

/* Where `conifer_value` would work. */
conifer_model *conifer_get_model(conifer_solver *s);

/* Takes NULL too. */
void conifer_model_free(conifer_model *m);

/* The value as a term. With `complete`, a symbol that the query did not have gets a value too. What
 * cannot be computed stays in the result, which is simplified. */
conifer_term conifer_evaluate(conifer_solver *s, const conifer_model *m, conifer_term t,
                              bool complete);

/* The variables and functions that the query had. */
conifer_status conifer_model_symbols(conifer_solver *s, const conifer_model *m,
                                     const conifer_term **symbols, size_t *count);

/* The arguments and the result of each row, and at last the result everywhere else. That may hold
 * the variables, of which there is one for each parameter. */
conifer_status conifer_model_table(conifer_solver *s, const conifer_model *m, conifer_term function,
                                   const conifer_term *variables, const conifer_term **values,
                                   size_t *count);

/* The members of declared sorts that the model names. They cannot be given to a solver. */
conifer_status conifer_model_members(conifer_solver *s, const conifer_model *m,
                                     const conifer_term **members, size_t *count);

/* As `get-model` prints it. */
const char *conifer_model_text(conifer_solver *s, const conifer_model *m);

/* SMT-LIB scripts. */

/* Gives a name in a script its meaning: a symbol, or if that is CONIFER_NO_TERM, a sort. */
typedef struct conifer_binding {
    const char *name;
    conifer_term symbol;
    conifer_sort sort;
} conifer_binding;

typedef enum conifer_role {
    CONIFER_ASSERTION,
    CONIFER_MINIMIZE,
    CONIFER_MAXIMIZE,
    CONIFER_SOFT
} conifer_role;

typedef struct conifer_statement {
    conifer_role role;
    conifer_term term;
    conifer_term weight; /* these two are for a soft assertion */
    const char *group;
} conifer_statement;

/* Gives the assertions and objectives that stand at the end of a script, with its definitions
 * unfolded. It asserts nothing, and skips queries. A declaration gives what `conifer_symbol` would.
 * The names stay for later scripts that this solver reads, which may also declare them anew. */
conifer_status conifer_read(conifer_solver *s, const char *script, const conifer_binding *bindings,
                            size_t binding_count, const conifer_statement **statements,
                            size_t *count);

/* The solver's declarations, assertions and objectives, with no query after them. */
const char *conifer_script(conifer_solver *s);

/* Optima. With objectives, CONIFER_SAT means that the model is the best. The option "priority" says
 * how several combine: "lex", "box" or "pareto". They are popped like assertions. */

/* The term has no quantifier. A bit-vector counts as unsigned. */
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

/* The `value` of one of those two, as a term. */
conifer_term conifer_optimum_term(conifer_solver *s, size_t index, bool is_high);

/* Elimination. */

/* A formula without the variables that holds exactly where the given one does for some, or for all,
 * of their values. Quantifiers in the formula go too. The assertions play no part. Returns
 * CONIFER_OK, or CONIFER_UNKNOWN with CONIFER_NO_TERM if they could not be removed. This is a
 * query. */
conifer_status conifer_eliminate(conifer_solver *s, conifer_quantifier quantifier,
                                 const conifer_term *variables, size_t count, conifer_term formula,
                                 conifer_term *result);

/* A picture in SVG of where a formula over one or two numbers holds. This is a query. */
const char *conifer_plot(conifer_solver *s, conifer_term formula);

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
