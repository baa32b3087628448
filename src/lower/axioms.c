#include "lower/axioms.h"

#include "expr/word.h"

enum { WIDE = 32 }; /* such bit-vectors are more than a store has terms */

#define MAKE(s, op, which, ...) \
    expr_make(s, op, which, (expr[]){__VA_ARGS__}, LENGTH(((expr[]){__VA_ARGS__})))
#define AUXILIARY(s, name, which, ...) \
    auxiliary(s, name, which, (expr[]){__VA_ARGS__}, LENGTH(((expr[]){__VA_ARGS__})))

static expr call(expr_store *s, expr function, const expr *args, uint32_t count)
{
    if (!count)
        return function;
    expr_vec parts = {0};
    vec_push(&parts, function);
    vec_append(&parts, args, count);
    expr made =
        expr_make(s, EXPR_CALL, expr_last(expr_signature(s, function)), parts.data, parts.size);
    vec_clear(&parts);
    return made;
}

static expr auxiliary(expr_store *s, const char *name, expr result, const expr *args,
                      uint32_t count)
{
    expr_vec sorts = {0};
    for (uint32_t i = 0; i <= count; i++)
        vec_push(&sorts, i < count ? expr_sort(s, args[i]) : result);
    expr which = expr_make(s, EXPR_FUNCTION_SORT, NONE, sorts.data, sorts.size);
    vec_clear(&sorts);
    return call(s, expr_symbol(s, EXPR_AUXILIARY, name, which), args, count);
}

static expr equal(expr_store *s, expr a, expr b)
{
    return MAKE(s, EXPR_EQUAL, BOOL_SORT, a, b);
}

static expr either(expr_store *s, expr a, expr b)
{
    return MAKE(s, EXPR_OR, BOOL_SORT, a, b);
}

static expr negate(expr_store *s, expr a)
{
    return MAKE(s, EXPR_NOT, BOOL_SORT, a);
}

#define TAG_NAME "tag"

bool axioms_is_tag(const expr_store *s, expr function)
{
    return expr_is(s, function, EXPR_AUXILIARY) &&
           !strcmp(expr_name_of(expr_at(s, function)), TAG_NAME);
}

static expr tag_of(expr_store *s, expr x)
{
    return AUXILIARY(s, TAG_NAME, INT_SORT, x);
}

/* Tags count from the base constructor, as arithmetic prefers 0, and so models stay small. */
uint32_t axioms_tag(expr_store *s, expr which, uint32_t constructor)
{
    uint32_t count = datatype_of(s, which)->arity;
    return (constructor + count - datatype_base(s, which)) % count;
}

static expr has_constructor(expr_store *s, expr x, uint32_t constructor)
{
    expr which = expr_sort(s, x);
    return datatype_of(s, which)->arity == 1
               ? expr_bool(s, true)
               : equal(s, tag_of(s, x),
                       expr_number(s, RAT(axioms_tag(s, which, constructor)), INT_SORT));
}

bool axioms_cover(const expr_store *s, const expr_node *node)
{
    return node->op == EXPR_SELECT || node->op == EXPR_STORE || node->op == EXPR_CONSTANT_ARRAY ||
           (node->op == EXPR_CALL && expr_is(s, node->args[0], EXPR_TESTER));
}

expr axioms_translate(expr_store *s, const expr_node *node)
{
    if (node->op == EXPR_CALL)
        return has_constructor(s, node->args[1], datatype_locate(s, node->args[0]).constructor);
    return auxiliary(s, expr_operators[node->op].name, node->sort, node->args, node->arity);
}

/* `parts` are the formula and its attributes. */
static void add_axiom(expr_vec *out, expr_store *s, const expr *vars, uint32_t count,
                      const expr *parts, uint32_t size)
{
    expr_vec all = {0};
    vec_append(&all, vars, count);
    vec_push(&all, size > 1 ? expr_make(s, EXPR_ANNOTATED, BOOL_SORT, parts, size) : parts[0]);
    vec_push(out, count ? expr_bind(s, EXPR_FORALL, all.data, all.size) : parts[0]);
    vec_clear(&all);
}

#define AXIOM(out, s, vars, count, ...) \
    add_axiom(out, s, vars, count, (expr[]){__VA_ARGS__}, LENGTH(((expr[]){__VA_ARGS__})))
#define PATTERN(s, ...) MAKE(s, EXPR_PATTERN, NONE, __VA_ARGS__)

static expr variable(expr_store *s, expr which, uint32_t number)
{
    text name = {0};
    text_format(&name, "%u", number);
    expr made = expr_variable(s, text_string(&name), which, 0);
    vec_clear(&name);
    return made;
}

static expr read_at(expr_store *s, expr array, expr index)
{
    return AUXILIARY(s, SELECT_NAME, expr_last(expr_at(s, expr_sort(s, array))), array, index);
}

static void list_array_axioms(expr_vec *out, expr_store *s, expr which)
{
    expr index = expr_at(s, which)->args[0], element = expr_at(s, which)->args[1];
    expr a = variable(s, which, 0), b = variable(s, which, 1), i = variable(s, index, 2),
         j = variable(s, index, 3), v = variable(s, element, 4);
    const expr vars[] = {a, i, v, j};
    expr written = AUXILIARY(s, STORE_NAME, which, a, i, v);
    expr constant = AUXILIARY(s, CONSTANT_NAME, which, v);
    AXIOM(out, s, vars, 3, equal(s, read_at(s, written, i), v), PATTERN(s, written));
    AXIOM(out, s, vars, 4,
          either(s, equal(s, i, j), equal(s, read_at(s, written, j), read_at(s, a, j))),
          PATTERN(s, read_at(s, written, j)), PATTERN(s, written, read_at(s, a, j)));
    AXIOM(out, s, vars + 2, 2, equal(s, read_at(s, constant, j), v),
          PATTERN(s, read_at(s, constant, j)));
    /* Some index is never written. Where they may be fewer than the terms, one is read instead. */
    expr rest = AUXILIARY(s, "default", element, a);
    expr written_rest = AUXILIARY(s, "default", element, written);
    if (expr_sort_is_numeric(index) || word_sort_width(s, index) >= WIDE) {
        AXIOM(out, s, vars, 3, equal(s, written_rest, rest), PATTERN(s, written_rest),
              PATTERN(s, written, rest));
        AXIOM(out, s, &v, 1, equal(s, AUXILIARY(s, "default", element, constant), v),
              PATTERN(s, constant));
    } else {
        expr some = index == BOOL_SORT ? expr_bool(s, false) : expr_constant(s, NULL, index);
        expr other = index == BOOL_SORT ? expr_bool(s, true) : some;
        AXIOM(out, s, &v, 1,
              MAKE(s, EXPR_EQUAL, BOOL_SORT, read_at(s, constant, some), v,
                   read_at(s, constant, other)),
              PATTERN(s, constant));
    }
    expr where = AUXILIARY(s, "difference", index, a, b);
    AXIOM(
        out, s, ((expr[]){a, b}), 2,
        either(s, equal(s, a, b), negate(s, equal(s, read_at(s, a, where), read_at(s, b, where)))));
}

static expr field_of(expr_store *s, expr x, uint32_t constructor, uint32_t field)
{
    return call(s, datatype_selector(s, expr_sort(s, x), constructor, field), &x, 1);
}

static expr conjunction(expr_store *s, expr_vec *parts)
{
    expr whole = expr_make(s, EXPR_AND, BOOL_SORT, parts->data, parts->size);
    vec_clear(parts);
    return whole;
}

/* That some constructor has made `x`. */
static expr is_constructed(expr_store *s, expr x)
{
    expr which = expr_sort(s, x);
    uint32_t count = datatype_of(s, which)->arity;
    expr_vec parts = {0}, fields = {0};
    if (count > 1)
        vec_push(&parts, MAKE(s, EXPR_AT_MOST, BOOL_SORT, expr_number(s, RAT(0), INT_SORT),
                              tag_of(s, x), expr_number(s, RAT(count - 1), INT_SORT)));
    for (uint32_t k = 0; k < count; k++) {
        fields.size = 0;
        for (uint32_t i = 0; i < datatype_field_count(s, which, k); i++)
            vec_push(&fields, field_of(s, x, k, i));
        expr made = call(s, datatype_constructor(s, which, k), fields.data, fields.size);
        vec_push(&parts, either(s, negate(s, has_constructor(s, x, k)), equal(s, x, made)));
    }
    vec_clear(&fields);
    return conjunction(s, &parts);
}

/* A member is higher than its fields, which rules out cycles. */
static void add_constructor_axiom(expr_vec *out, expr_store *s, expr which, uint32_t k)
{
    expr constructor = datatype_constructor(s, which, k);
    expr_vec vars = {0}, parts = {0};
    for (uint32_t i = 0; i < datatype_field_count(s, which, k); i++)
        vec_push(&vars, variable(s, expr_signature(s, constructor)->args[i], i));
    expr made = call(s, constructor, vars.data, vars.size);
    vec_push(&parts, has_constructor(s, made, k));
    bool is_recursive = vars.size && datatype_is_recursive(s, which);
    for (uint32_t i = 0; i < vars.size; i++) {
        expr field = vars.data[i];
        vec_push(&parts, equal(s, field_of(s, made, k, i), field));
        if (is_recursive && sort_is_datatype(s, expr_sort(s, field)))
            vec_push(&parts, MAKE(s, EXPR_LESS, BOOL_SORT, AUXILIARY(s, "height", INT_SORT, field),
                                  AUXILIARY(s, "height", INT_SORT, made)));
    }
    AXIOM(out, s, vars.data, vars.size, conjunction(s, &parts), PATTERN(s, made));
    vec_clear(&vars);
}

static void list_datatype_axioms(expr_vec *out, expr_store *s, expr which)
{
    expr x = variable(s, which, 0), y = variable(s, which, 1);
    expr_vec parts = {0};
    vec_push(&parts, is_constructed(s, x));
    vec_push(&parts, PATTERN(s, tag_of(s, x)));
    for (uint32_t k = 0; k < datatype_of(s, which)->arity; k++) {
        add_constructor_axiom(out, s, which, k);
        for (uint32_t i = 0; i < datatype_field_count(s, which, k); i++)
            vec_push(&parts, PATTERN(s, field_of(s, x, k, i)));
    }
    add_axiom(out, s, &x, 1, parts.data, parts.size);
    AXIOM(out, s, ((expr[]){x, y}), 2,
          MAKE(s, EXPR_AND, BOOL_SORT, is_constructed(s, x), is_constructed(s, y)));
    vec_clear(&parts);
}

void axioms_list(expr_vec *out, expr_store *s, expr which)
{
    (expr_is(s, which, EXPR_ARRAY_SORT) ? list_array_axioms : list_datatype_axioms)(out, s, which);
}
