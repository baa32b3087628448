/* A simplified sum has its number first, and then its products in the order in which they came. A
 * product has its number first, and then its factors in a fixed order. */
#include "api/simplify.h"

#include "expr/word.h"
#include "number/bits.h"

/* What a new monomial costs, which also bounds the memory of an expansion. */
enum { MONOMIAL_TICKS = 400 };

typedef struct sum {
    const algebra *algebra;
    expr sort;
    rat constant;
    VEC(struct summand {
        rat coef;
        expr product;
    }) parts;
    map places; /* by product */
} sum;

static void sum_clear(sum *s)
{
    VEC_EACH (part, &s->parts)
        rat_clear(&part->coef);
    rat_clear(&s->constant);
    vec_clear(&s->parts);
    map_clear(&s->places);
}

static expr_op addition(const expr_store *s, expr sort)
{
    return word_sort_width(s, sort) ? EXPR_BV_ADD : EXPR_ADD;
}

static expr_op multiplication(const expr_store *s, expr sort)
{
    return word_sort_width(s, sort) ? EXPR_BV_MUL : EXPR_MULTIPLY;
}

/* r += x * y, in the sort, unless the budget does not pay for it. */
static void add_product(rat *r, const algebra *a, expr sort, const rat *x, const rat *y)
{
    budget_spend(a->budget, 10 + rat_words(x) * rat_words(y));
    if (!budget_stopped(a->budget))
        rat_addmul(r, x, y);
    if (word_sort_width(a->store, sort))
        rat_wrap(r, r, word_sort_width(a->store, sort));
}

/* Of one part, it is that. */
static expr join(expr_store *s, expr_op op, expr sort, const expr *parts, uint32_t count)
{
    return count == 1 ? parts[0] : expr_make(s, op, sort, parts, count);
}

/* The operands if the term has this operator, and else the term alone. */
static const expr *operands(uint32_t *count, const expr_store *s, const expr *e, expr_op op)
{
    const expr_node *node = expr_at(s, *e);
    *count = node->op == op ? node->arity : 1;
    return node->op == op ? node->args : e;
}

static void add_monomial(sum *s, expr e, const rat *scale)
{
    expr_store *store = s->algebra->store;
    uint32_t count = 0;
    const expr *factors = operands(&count, store, &e, multiplication(store, s->sort));
    bool has_coef = expr_is(store, factors[0], EXPR_NUMBER);
    rat *target = &s->constant;
    if (count > has_coef) {
        expr product = join(store, multiplication(store, s->sort), s->sort, factors + has_coef,
                            count - has_coef);
        if (map_get(&s->places, product) == NONE) {
            map_put(&s->places, product, s->parts.size);
            vec_push(&s->parts, (struct summand){.product = product});
        }
        ASSUME(s->parts.data);
        target = &s->parts.data[map_get(&s->places, product)].coef;
    }
    add_product(target, s->algebra, s->sort, scale,
                has_coef ? expr_number_of(expr_at(store, factors[0])) : RAT(1));
}

static void sum_add(sum *s, expr e, const rat *scale)
{
    uint32_t count = 0;
    const expr *parts =
        operands(&count, s->algebra->store, &e, addition(s->algebra->store, s->sort));
    for (uint32_t i = 0; i < count; i++)
        add_monomial(s, parts[i], scale);
}

static expr monomial(expr_store *s, expr sort, const rat *coef, expr product)
{
    if (rat_is_one(coef))
        return product;
    uint32_t count = 0;
    const expr *factors = operands(&count, s, &product, multiplication(s, sort));
    expr_vec all = {0};
    vec_push(&all, expr_number(s, coef, sort));
    vec_append(&all, factors, count);
    expr made = expr_make(s, multiplication(s, sort), sort, all.data, all.size);
    vec_clear(&all);
    return made;
}

/* Frees the sum. */
static expr sum_finish(sum *s)
{
    expr_store *store = s->algebra->store;
    expr_vec parts = {0};
    VEC_EACH (part, &s->parts)
        if (!rat_is_zero(&part->coef))
            vec_push(&parts, monomial(store, s->sort, &part->coef, part->product));
    if (!parts.size || !rat_is_zero(&s->constant))
        vec_insert(&parts, 0, expr_number(store, &s->constant, s->sort));
    expr made = join(store, addition(store, s->sort), s->sort, parts.data, parts.size);
    vec_clear(&parts);
    sum_clear(s);
    return made;
}

expr algebra_sum(const algebra *a, const expr_vec *args, int sign)
{
    sum s = {.algebra = a, .sort = expr_sort(a->store, args->data[0])};
    for (uint32_t i = 0; i < args->size; i++)
        sum_add(&s, args->data[i], RAT(i || args->size == 1 ? sign : 1));
    return sum_finish(&s);
}

typedef struct factor {
    const char *name; /* of the variable that it is, or is a power of; else NULL */
    uint32_t place;   /* among the factors as they came */
    expr e;
} factor;

static const char *variable_in(const expr_store *s, expr e)
{
    const expr_node *node = expr_at(s, e);
    while (node->op == EXPR_TO_REAL || node->op == EXPR_POWER)
        node = expr_at(s, node->args[0]);
    return node->op == EXPR_CONSTANT || node->op == EXPR_VARIABLE ? expr_name_of(node) : NULL;
}

/* Variables by name, and then the rest as they came. */
static int compare_factors(const void *first, const void *second)
{
    const factor *a = first, *b = second;
    int order = a->name && b->name ? strcmp(a->name, b->name) : !a->name - !b->name;
    return order ? order : (a->place > b->place) - (a->place < b->place);
}

static expr make_power(expr_store *s, expr base, uint32_t exponent)
{
    expr args[] = {base, expr_number(s, RAT(exponent), INT_SORT)};
    return exponent == 1 ? base : expr_make(s, EXPR_POWER, expr_sort(s, base), args, 2);
}

static void sort_factors(expr_vec *list, const algebra *a, expr sort)
{
    VEC(factor) order = {0};
    map places = {0};
    VEC_EACH (e, list) {
        if (map_get(&places, *e) == NONE)
            map_put(&places, *e, order.size);
        vec_push(&order, (factor){variable_in(a->store, *e), map_get(&places, *e), *e});
    }
    vec_sort(&order, compare_factors);
    bool has_powers = a->style & CONIFER_POWERS && expr_sort_is_numeric(sort);
    list->size = 0;
    for (uint32_t i = 0, next = 1; i < order.size; i = next++) {
        while (has_powers && next < order.size && order.data[next].e == order.data[i].e)
            next++;
        vec_push(list, make_power(a->store, order.data[i].e, next - i));
    }
    vec_clear(&order);
    map_clear(&places);
}

/* Only a number is multiplied into a sum. */
static expr plain_product(const algebra *a, const expr *args, uint32_t size)
{
    expr_store *store = a->store;
    sum s = {.algebra = a, .sort = expr_sort(store, args[0])};
    rat coef = RAT_INT(1);
    expr_vec list = {0};
    for (uint32_t i = 0, count = 0; i < size; i++) {
        const expr *factors = operands(&count, store, &args[i], multiplication(store, s.sort));
        bool has_coef = expr_is(store, factors[0], EXPR_NUMBER);
        vec_append(&list, factors + has_coef, count - has_coef);
        rat next = {0};
        add_product(&next, a, s.sort, &coef,
                    has_coef ? expr_number_of(expr_at(store, factors[0])) : RAT(1));
        SWAP(coef, next);
        rat_clear(&next);
    }
    budget_spend(a->budget, 10 * (uint64_t)list.size);
    sort_factors(&list, a, s.sort);
    if (!list.size)
        vec_push(&list, expr_number(store, RAT(1), s.sort));
    sum_add(&s, join(store, multiplication(store, s.sort), s.sort, list.data, list.size), &coef);
    rat_clear(&coef);
    vec_clear(&list);
    return sum_finish(&s);
}

static expr multiply_out(const algebra *a, expr first, expr second)
{
    sum s = {.algebra = a, .sort = expr_sort(a->store, first)};
    uint32_t rows = 0, columns = 0;
    const expr *left = operands(&rows, a->store, &first, addition(a->store, s.sort));
    const expr *right = operands(&columns, a->store, &second, addition(a->store, s.sort));
    for (uint32_t i = 0; i < rows; i++) {
        for (uint32_t k = 0; k < columns && !budget_stopped(a->budget); k++) {
            budget_spend(a->budget, MONOMIAL_TICKS);
            sum_add(&s, plain_product(a, (expr[]){left[i], right[k]}, 2), RAT(1));
        }
    }
    return sum_finish(&s);
}

expr algebra_product(const algebra *a, const expr_vec *args)
{
    if (!(a->style & CONIFER_EXPAND))
        return plain_product(a, args->data, args->size);
    expr whole = args->data[0];
    for (uint32_t i = 1; i < args->size; i++)
        whole = multiply_out(a, whole, args->data[i]);
    return whole;
}

expr algebra_power(const algebra *a, expr base, uint32_t exponent)
{
    if (exponent && !(a->style & CONIFER_EXPAND))
        return make_power(a->store, base, exponent);
    expr whole = expr_number(a->store, RAT(1), expr_sort(a->store, base));
    for (uint32_t i = 0; i < exponent && !budget_stopped(a->budget); i++)
        whole = multiply_out(a, whole, base);
    return whole;
}

static expr truth_of(expr_store *s, expr_op relation, int sign)
{
    return expr_bool(s, !sign || relation == (sign < 0 ? EXPR_AT_MOST : EXPR_AT_LEAST));
}

static expr_op converse(expr_op relation)
{
    if (relation == EXPR_EQUAL)
        return relation;
    return relation == EXPR_AT_MOST ? EXPR_AT_LEAST : EXPR_AT_MOST;
}

/* The sum has this one part, and is compared with 0. */
static expr bound_product(const sum *s, const struct summand *part, expr_op relation,
                          bool is_on_left)
{
    expr_store *store = s->algebra->store;
    relation = rat_sign(&part->coef) < 0 ? converse(relation) : relation;
    rat bound = {0};
    rat_div(&bound, &s->constant, &part->coef);
    rat_neg(&bound, &bound);
    bool is_impossible = s->sort == INT_SORT && relation == EXPR_EQUAL && !rat_is_int(&bound);
    if (s->sort == INT_SORT)
        (relation == EXPR_AT_MOST ? rat_floor : rat_ceil)(&bound, &bound);
    expr sides[] = {part->product, expr_number(store, &bound, s->sort)};
    rat_clear(&bound);
    if (!is_on_left && relation != EXPR_EQUAL) {
        SWAP(sides[0], sides[1]);
        relation = converse(relation);
    }
    return is_impossible ? expr_bool(store, false)
                         : expr_make(store, relation, BOOL_SORT, sides, 2);
}

/* The first `on_left` parts of the sum stay on the left of 0. The number stays only if none does.
 */
static expr split_sides(const sum *s, uint32_t on_left, expr_op relation)
{
    sum sides[] = {{.algebra = s->algebra, .sort = s->sort},
                   {.algebra = s->algebra, .sort = s->sort}};
    for (uint32_t i = 0; i < s->parts.size; i++) {
        rat coef = {0};
        rat_mul(&coef, &s->parts.data[i].coef, RAT(i < on_left ? 1 : -1));
        if (!rat_is_zero(&coef))
            add_monomial(&sides[i >= on_left], s->parts.data[i].product, &coef);
        rat_clear(&coef);
    }
    bool moves = sides[0].parts.size;
    rat_mul(&sides[moves].constant, &s->constant, RAT(moves ? -1 : 1));
    expr args[] = {sum_finish(&sides[0]), sum_finish(&sides[1])};
    return expr_make(s->algebra->store, relation, BOOL_SORT, args, 2);
}

expr algebra_compare(const algebra *a, expr_op relation, expr left, expr right)
{
    sum s = {.algebra = a, .sort = expr_sort(a->store, left)};
    sum_add(&s, left, RAT(1));
    uint32_t on_left = a->style & CONIFER_LEFT_SIDE ? NONE : s.parts.size, count = 0, last = 0;
    sum_add(&s, right, RAT(-1));
    for (uint32_t i = 0; i < s.parts.size; i++) {
        count += !rat_is_zero(&s.parts.data[i].coef);
        last = rat_is_zero(&s.parts.data[i].coef) ? last : i;
    }
    expr made = NONE;
    if (!count)
        made = truth_of(a->store, relation, rat_sign(&s.constant));
    else if (count == 1)
        made = bound_product(&s, &s.parts.data[last], relation, last < on_left);
    else
        made = split_sides(&s, on_left, relation);
    sum_clear(&s);
    return made;
}
