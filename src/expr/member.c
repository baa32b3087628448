#include "expr/member.h"

#include "expr/evaluate.h"
#include "expr/word.h"

expr member_part(expr_store *s, expr sort, const real *value)
{
    if (value->root)
        return NONE;
    return sort_is_compound(s, sort) && !real_is_zero(value)
               ? (expr)value->rational.num
               : expr_number(s, &value->rational, sort);
}

void member_value(real *out, const expr_store *s, expr part)
{
    const expr_node *node = expr_at(s, part);
    real_set(out, REAL(node->op == EXPR_NUMBER ? expr_number_of(node) : RAT(part)));
}

static expr zero_of(expr_store *s, expr sort)
{
    return expr_number(s, RAT(0), sort);
}

static expr position(expr_store *s, uint32_t constructor)
{
    return expr_number(s, RAT(constructor), INT_SORT);
}

void member_list_parts(expr_vec *out, expr_store *s, expr sort, const real *value)
{
    if (!real_is_zero(value)) {
        const expr_node *node = expr_at(s, (expr)value->rational.num);
        vec_append(out, node->args, node->arity);
    } else if (expr_is(s, sort, EXPR_ARRAY_SORT)) {
        vec_push(out, zero_of(s, expr_last(expr_at(s, sort))));
    } else {
        const expr_node *base = expr_at(s, datatype_of(s, sort)->args[datatype_base(s, sort)]);
        vec_push(out, position(s, datatype_base(s, sort)));
        for (uint32_t i = 1; i < base->arity; i++)
            vec_push(out, zero_of(s, expr_at(s, base->args[i])->args[1]));
    }
}

static expr intern(expr_store *s, expr sort, const expr_vec *parts)
{
    expr_vec first = {0};
    member_list_parts(&first, s, sort, REAL(RAT(0)));
    bool is_first = first.size == parts->size;
    for (uint32_t i = 0; is_first && i < first.size; i++)
        is_first = first.data[i] == parts->data[i];
    vec_clear(&first);
    return is_first ? zero_of(s, sort) : expr_make(s, EXPR_MEMBER, sort, parts->data, parts->size);
}

/* A lower bound on the number of members. A model gives an uninterpreted sort as many as it likes.
 */
static uint32_t least_size(expr_store *s, expr sort)
{
    expr_vec parts = {0};
    vec_push(&parts, sort);
    uint32_t size = 1;
    map seen = {0};
    while (parts.size && size < MANY) {
        expr part = vec_pop(&parts);
        const expr_node *node = expr_at(s, part);
        if (map_get(&seen, part) != NONE)
            continue;
        map_put(&seen, part, 1);
        if (node->op == EXPR_ARRAY_SORT) {
            vec_append(&parts, node->args + (node->args[1] != BOOL_SORT),
                       1 + (node->args[1] == BOOL_SORT));
        } else if (sort_is_datatype(s, part)) {
            size = datatype_is_recursive(s, part) ? MANY : MAX(size, datatype_of(s, part)->arity);
            sort_list_parts(&parts, s, part);
        } else {
            uint32_t bits = part == BOOL_SORT ? 1 : word_sort_width(s, part);
            size = bits && bits < 30 ? MAX(size, 1U << bits) : MANY;
        }
    }
    vec_clear(&parts);
    map_clear(&seen);
    return size;
}

/* Appends all members of Bool, of short bit-vectors or of an enumeration. For another sort it
 * appends none. */
static void enumerate(expr_vec *out, expr_store *s, expr sort)
{
    enum { MOST_BITS = 4 };
    uint32_t bits = sort == BOOL_SORT ? 1 : word_sort_width(s, sort);
    for (uint32_t value = 0; bits && bits <= MOST_BITS && value < 1U << bits; value++)
        vec_push(out, expr_number(s, RAT(value), sort));
    expr_vec fields = {0};
    sort_list_parts(&fields, s, sort);
    bool is_enumeration = sort_is_datatype(s, sort) && !fields.size;
    for (uint32_t i = 0; is_enumeration && i < datatype_of(s, sort)->arity; i++)
        vec_push(out, intern(s, sort, &(expr_vec){(expr[]){position(s, i)}, 1, 1}));
    vec_clear(&fields);
}

/* With few indices, more than one element could serve as the usual one. Where they can be listed it
 * is that of the first, and else it has to fill more than half of the array. */
static bool normalise_array(expr_store *s, expr sort, expr_vec *parts)
{
    ASSUME(parts->data);
    expr index_sort = expr_at(s, sort)->args[0], rest = parts->data[0];
    map elements = {0};
    expr_vec indices = {0};
    enumerate(&indices, s, index_sort);
    bool is_listed = indices.size;
    for (uint32_t i = parts->size; i > 1; i -= 2) {
        map_put(&elements, parts->data[i - 2], parts->data[i - 1]);
        vec_push(&indices, parts->data[i - 2]);
    }
    if (is_listed && map_get(&elements, indices.data[0]) != NONE)
        parts->data[0] = map_get(&elements, indices.data[0]);
    index_vec_normalise(&indices);
    parts->size = 1;
    VEC_EACH (index, &indices) {
        expr element = map_get(&elements, *index) == NONE ? rest : map_get(&elements, *index);
        if (element != parts->data[0])
            vec_append(parts, ((expr[]){*index, element}), 2);
    }
    map_clear(&elements);
    vec_clear(&indices);
    return is_listed || parts->size - 1 < least_size(s, index_sort);
}

expr member_make(expr_store *s, expr sort, expr_vec *parts)
{
    if (index_vec_has(parts, NONE) ||
        (expr_is(s, sort, EXPR_ARRAY_SORT) && !normalise_array(s, sort, parts)))
        return NONE;
    return intern(s, sort, parts);
}

/* The arguments are terms. */
static expr assemble(expr_store *s, expr sort, expr_vec *args)
{
    expr first = index_vec_get(args, 0);
    if (expr_is(s, sort, EXPR_ARRAY_SORT)) {
        expr array = expr_make(s, EXPR_CONSTANT_ARRAY, sort, &first, 1);
        for (uint32_t i = 1; i < args->size; i += 2)
            array = expr_make(s, EXPR_STORE, sort,
                              (expr[]){array, args->data[i], args->data[i + 1]}, 3);
        return array;
    }
    expr constructor =
        datatype_constructor(s, sort, (uint32_t)expr_number_of(expr_at(s, first))->num);
    index_vec_set(args, 0, constructor);
    return args->size > 1 ? expr_make(s, EXPR_CALL, sort, args->data, args->size) : constructor;
}

expr member_term(expr_store *s, expr part)
{
    map terms = {0};
    expr_vec pending = {0}, args = {0};
    real value = {0};
    if (part != NONE)
        vec_push(&pending, part);
    while (pending.size) {
        expr next = vec_last(&pending), sort = expr_sort(s, next);
        member_value(&value, s, next);
        args.size = 0;
        if (sort_is_compound(s, sort))
            member_list_parts(&args, s, sort, &value);
        VEC_EACH (arg, &args) {
            if (map_get(&terms, *arg) == NONE)
                vec_push(&pending, *arg);
            *arg = map_get(&terms, *arg);
        }
        if (index_vec_has(&args, NONE))
            continue;
        expr plain = sort == BOOL_SORT ? expr_bool(s, !real_is_zero(&value)) : next;
        map_put(&terms, vec_pop(&pending), args.size ? assemble(s, sort, &args) : plain);
    }
    expr whole = map_get(&terms, part);
    real_clear(&value);
    map_clear(&terms);
    vec_clear(&pending);
    vec_clear(&args);
    return whole;
}

static expr part_of(expr_evaluator *e, expr sort, expr_value *v)
{
    return value_settle(v, &e->field) ? member_part(e->store, sort, &v->number) : NONE;
}

/* Frees the parts. */
static bool make_value(expr_value *out, expr_evaluator *e, expr sort, expr_vec *parts)
{
    budget_spend(e->budget, 40 * (uint64_t)parts->size);
    expr made = member_make(e->store, sort, parts);
    if (made != NONE)
        member_value(&out->number, e->store, made);
    vec_clear(parts);
    return made != NONE;
}

static const expr_node *being_evaluated(const expr_evaluator *e)
{
    return expr_at(e->store, vec_last(&e->frames).e);
}

bool evaluate_select(expr_value *out, expr_evaluator *e, expr_value *args, uint32_t count)
{
    expr sort = expr_sort(e->store, being_evaluated(e)->args[0]);
    if (!value_settle(&args[count - 1], &e->field))
        return false;
    expr index = member_part(e->store, expr_at(e->store, sort)->args[0], &args[count - 1].number);
    expr_vec parts = {0};
    member_list_parts(&parts, e->store, sort, &args[0].number);
    uint32_t at = 0;
    for (uint32_t i = 1; i < parts.size; i += 2)
        at = parts.data[i] == index ? i + 1 : at;
    member_value(&out->number, e->store, index_vec_get(&parts, at));
    budget_spend(e->budget, parts.size);
    vec_clear(&parts);
    return true;
}

bool evaluate_store(expr_value *out, expr_evaluator *e, expr_value *args, uint32_t count)
{
    expr sort = being_evaluated(e)->sort;
    expr_vec parts = {0};
    member_list_parts(&parts, e->store, sort, &args[0].number);
    for (uint32_t i = 1; i < count; i++)
        vec_insert(&parts, i, part_of(e, expr_at(e->store, sort)->args[i - 1], &args[i]));
    return make_value(out, e, sort, &parts);
}

bool evaluate_constant_array(expr_value *out, expr_evaluator *e, expr_value *args, uint32_t count)
{
    expr sort = being_evaluated(e)->sort;
    expr_vec parts = {0};
    vec_push(&parts, part_of(e, expr_last(expr_at(e->store, sort)), &args[count - 1]));
    return make_value(out, e, sort, &parts);
}

bool evaluate_datatype_symbol(expr_value *out, expr_evaluator *e, expr symbol, expr_value *args,
                              uint32_t count)
{
    expr_store *s = e->store;
    datatype_place place = datatype_locate(s, symbol);
    expr_vec parts = {0};
    if (expr_is(s, symbol, EXPR_CONSTRUCTOR)) {
        vec_push(&parts, position(s, place.constructor));
        for (uint32_t i = 0; i < count; i++)
            vec_push(&parts, part_of(e, expr_at(s, expr_sort(s, symbol))->args[i], &args[i]));
        return make_value(out, e, place.sort, &parts);
    }
    ASSUME(args);
    member_list_parts(&parts, s, place.sort, &args[0].number);
    bool fits = index_vec_get(&parts, 0) == position(s, place.constructor), is_known = true;
    if (expr_is(s, symbol, EXPR_TESTER))
        rat_set(&out->number.rational, RAT(fits));
    else if (fits)
        member_value(&out->number, s, index_vec_get(&parts, 1 + place.field));
    else
        is_known = expr_evaluate_call(out, e, symbol, args, count);
    vec_clear(&parts);
    return is_known;
}
