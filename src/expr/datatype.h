/* Data types. Such a sort is a declared one that has a definition in the store.
 *
 * A definition is a tree of EXPR_DATATYPE nodes: the sort's has its constructors, a constructor's
 * has its name and then its fields, and a field's has its name and its sort. Constructors,
 * selectors and testers are symbols, which are called as functions are. */
#pragma once

#include "expr/expr.h"

/* A new sort, which has to be defined before a term has it. */
expr datatype_declare(expr_store *s, const char *name);

/* Gives a declared sort its definition, under an EXPR_LAMBDA if it has parameters. Both then last
 * as long as the store. */
void datatype_define(expr_store *s, expr declared, expr definition);

/* Finds for each of these sorts, which have just been defined, a constructor that needs no member
 * of the sort itself. Returns the position of a sort that has none, and so no members; or NONE. */
uint32_t datatype_find_bases(expr_store *s, const expr_vec *declared);

/* That constructor's position. */
uint32_t datatype_base(const expr_store *s, expr which);

/* A declared sort without its arguments. */
static inline expr sort_head(const expr_store *s, expr which)
{
    return expr_is(s, which, EXPR_CALL) ? expr_at(s, which)->args[0] : which;
}

static inline bool sort_is_datatype(const expr_store *s, expr which)
{
    return map_get(&s->datatypes, sort_head(s, which)) != NONE;
}

/* Whether it is declared, and no data type. */
static inline bool sort_is_uninterpreted(const expr_store *s, expr which)
{
    return expr_is(s, sort_head(s, which), EXPR_CONSTANT) && !sort_is_datatype(s, which);
}

/* Whether it is an array or a data type. */
static inline bool sort_is_compound(const expr_store *s, expr which)
{
    return expr_is(s, which, EXPR_ARRAY_SORT) || sort_is_datatype(s, which);
}

/* The definition, with the sort's arguments in it. */
const expr_node *datatype_of(expr_store *s, expr which);

static inline uint32_t datatype_field_count(expr_store *s, expr which, uint32_t constructor)
{
    return expr_at(s, datatype_of(s, which)->args[constructor])->arity - 1;
}

expr datatype_constructor(expr_store *s, expr which, uint32_t constructor);
expr datatype_tester(expr_store *s, expr which, uint32_t constructor);
expr datatype_selector(expr_store *s, expr which, uint32_t constructor, uint32_t field);

/* Where a constructor, a selector or a tester is in its definition. */
typedef struct datatype_place {
    expr sort;
    uint32_t constructor, field;
} datatype_place;

datatype_place datatype_locate(expr_store *s, expr symbol);

/* A symbol of a data type with parameters, as it suits these arguments and, unless that is NONE,
 * this sort of the result. NONE if they leave a parameter open. Any other term stays as it is. */
expr datatype_specialise(expr_store *s, expr symbol, const expr *args, uint32_t count, expr result);

/* Appends the sorts of the fields of a data type, or of the indices and elements of an array. */
void sort_list_parts(expr_vec *out, expr_store *s, expr which);

/* Whether a member of a data type can hold another through fields alone. */
bool datatype_is_recursive(expr_store *s, expr which);
