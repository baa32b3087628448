/* A would-be model as classes of terms with equal values, indexed for matching.
 *
 * Numbers are in one class if their values are equal, for whatever reason. So all that works on the
 * classes works modulo arithmetic, and on the model of any engine. */
#pragma once

#include "cdcl/theory.h"

/* These two are the truth values, so a negation flips the last bit of a class too. */
enum { CLASS_FALSE, CLASS_TRUE };

/* Stands for a product of two factors among the functions. */
enum { PRODUCT_FUNCTION = INT32_MAX };

/* Of a function, a division or a product. No two have arguments of the same classes. */
typedef struct application {
    term t;
    uint32_t function, arity;
    uint32_t args; /* where they start in `arguments` */
    uint32_t result;
} application;

/* Apart from the first two fields, it starts zeroed. */
typedef struct classes {
    term_store *store;
    budget *budget;
    const valuation *valuation;

    VEC(struct value_class {
        sort sort; /* SORT_REAL for all numbers */
        real value;
        term member; /* the oldest that is relevant or an argument of such a term; or NONE */
    }) all;
    chains by_value;
    index_vec of_node; /* as far as they have been asked for */
    byte_vec is_relevant;

    VEC(application) applications;
    term_vec arguments;
    chains by_arguments;
    map lists; /* by key: the first link */
    VEC(struct application_link { uint32_t application, next; }) links;
    index_vec point, values; /* scratch; the second is by node */
} classes;

/* Starts anew on a valuation, which has to stay as it is while they are used. */
void classes_build(classes *c, const valuation *v);
void classes_clear(classes *c);

uint32_t classes_of_value(classes *c, sort which, const real *value);
uint32_t classes_of(classes *c, term t);

/* The function that a term applies, or NONE. Unless that, appends the arguments. */
uint32_t application_split(term_vec *args, const term_store *s, term t);

/* Where in an application a class is wanted: at an argument's position, or at one of these. */
enum { AT_RESULT = INT32_MAX - 1, ANYWHERE = INT32_MAX };

/* The first link of a list, oldest first, that has all such applications and perhaps others. */
uint32_t classes_list(const classes *c, uint32_t function, uint32_t position, uint32_t wanted);

/* Gives a bound variable a class for `classes_evaluate`. */
static inline void classes_bind(classes *c, term var, uint32_t value)
{
    index_vec_set(&c->values, term_id(var), value);
}

/* The class that a term would have. `nodes` are those under it, children first, without the bound
 * variables. NONE if that rests on an application or a variable that is not relevant. */
uint32_t classes_evaluate(classes *c, term t, const term_vec *nodes);
