#include "term/evaluate.h"

#include "poly/point.h"
#include "poly/value_index.h"
#include "term/expand.h"

enum { MAX_VALUE_BITS = 1 << 21, LONG_BITS = 1 << 16 };

static const rat truth[] = {{.num = 0}, {.num = 1}};

void evaluator_init(evaluator *e, const term_store *s, const model *m, budget *b)
{
    *e = (evaluator){.store = s, .model = m, .budget = b};
}

void evaluator_clear(evaluator *e)
{
    term_walk_clear(&e->walk);
    real_vec_clear(&e->values);
    vec_clear(&e->deferred);
    ring_clear(&e->ring);
    vec_clear(&e->args);
    vec_clear(&e->point);
}

static const real *known_value(const evaluator *e, term t)
{
    static const real negated[] = {{.rational.num = 1}, {.rational.num = 0}};
    const real *value = &e->values.data[term_id(t)];
    return term_is_negated(t) ? &negated[!rat_is_zero(&value->rational)] : value;
}

bool multiply_by_power(rat *r, const rat *base, uint32_t exponent, budget *b)
{
    uint64_t bits = rat_bits(r) + (rat_bits(base) > 1 ? rat_bits(base) * exponent : 0);
    /* Cancelling such fractions, here and in what follows, takes long. */
    if (bits > MAX_VALUE_BITS || (bits > LONG_BITS && budget_poll(b)))
        return false;
    rat factor = {0};
    rat_pow(&factor, base, exponent);
    rat_mul(r, r, &factor);
    rat_clear(&factor);
    budget_spend(b, 4 + 30 * rat_words(r));
    return true;
}

bool integer_power(rat *out, const rat *base, const rat *exponent, budget *b)
{
    rat_set(out, RAT(rat_sign(exponent) >= 0 || rat_is_unit(base)));
    if (rat_is_zero(exponent) || rat_is_zero(out))
        return true;
    if (rat_bits(base) <= 1)
        return multiply_by_power(out, base, 2 - rat_bit(exponent, 0), b);
    return rat_cmp(exponent, RAT(MAX_VALUE_BITS)) < 0 &&
           multiply_by_power(out, base, (uint32_t)exponent->num, b);
}

bool add_to_long_sum(rat *r, const rat *factor, const rat *value, budget *b)
{
    enum { LONG_WORDS = 64 };
    if (rat_words(r) + rat_words(value) > LONG_WORDS && budget_poll(b))
        return false;
    rat_addmul(r, factor, value);
    return true;
}

static void divide(rat *out, const term_node *node, const rat *args)
{
    if (node->kind == KIND_QUOTIENT)
        rat_div(out, &args[0], &args[1]);
    else
        (node->kind == KIND_DIV ? rat_euclid_div : rat_euclid_mod)(out, &args[0], &args[1]);
}

/* `out` starts as 0. */
static void compute(rat *out, evaluator *e, const term_node *node, const rat *args)
{
    switch (node->kind) {
    case KIND_TRUE:
        *out = truth[1];
        break;
    case KIND_VAR:
    case KIND_APPLY:
    case KIND_DISTINCT:
        break;
    case KIND_OR:
        for (uint32_t i = 0; i < node->arity; i++)
            out->num |= !rat_is_zero(&args[i]);
        break;
    case KIND_IFF:
    case KIND_EQUAL:
        *out = truth[rat_equal(&args[0], &args[1])];
        break;
    case KIND_ITE:
        rat_set(out, &args[rat_is_zero(&args[0]) ? 2 : 1]);
        break;
    case KIND_ZERO:
        *out = truth[rat_is_zero(&args[0])];
        break;
    case KIND_GE:
        *out = truth[rat_sign(&args[0]) >= 0];
        break;
    case KIND_SUM:
        rat_set(out, &node->numbers[node->arity]);
        for (uint32_t i = 0; i < node->arity && !e->failed; i++)
            e->failed = !add_to_long_sum(out, &node->numbers[i], &args[i], e->budget);
        break;
    case KIND_PRODUCT:
        *out = truth[1];
        for (uint32_t i = 0; i < node->arity && !e->failed; i++)
            e->failed = !multiply_by_power(out, &args[i], term_exponent(node, i), e->budget);
        break;
    case KIND_DIV:
    case KIND_MOD:
    case KIND_QUOTIENT:
        divide(out, node, args);
        break;
    case KIND_BIT_AND:
    case KIND_BIT_OR:
    case KIND_BIT_XOR:
        rat_bitwise(out, kind_bit_operation(node->kind), &args[0], &args[1], (uint32_t)args[2].num);
        break;
    case KIND_POWER:
        e->failed = e->failed || !integer_power(out, &args[0], &args[1], e->budget);
        break;
    case KIND_INTEGRAL:
        rat_set(out, RAT(rat_is_int(&args[0])));
        break;
    case KIND_FLOOR:
        rat_floor(out, &args[0]);
        break;
    }
}

static bool is_irrational(const evaluator *e, term t)
{
    return e->values.data[term_id(t)].root || byte_vec_get(&e->deferred, term_id(t));
}

static mpoly leaf_as_variable(void *self, term leaf)
{
    evaluator *e = self;
    return mpoly_term(RAT(1), monomial_power(&e->ring, term_id(leaf), 1));
}

static mpoly expand(evaluator *e, term t)
{
    mpoly p = {0};
    e->failed = e->failed || !term_expand(&p, &e->ring, e->store, t, leaf_as_variable, e);
    return p;
}

/* The value of a node that has been visited, computed now if it was deferred. */
static const real *force(evaluator *e, term t)
{
    if (byte_vec_get(&e->deferred, term_id(t))) {
        mpoly p = expand(e, t);
        e->failed =
            e->failed || !point_value(&e->values.data[term_id(t)], &e->ring, &p, &e->values);
        e->deferred.data[term_id(t)] = 0;
        linear_clear(&p);
    }
    return known_value(e, t);
}

/* Whether the value of a node comes from the table of a function. */
static bool is_tabulated(evaluator *e, const term_node *node)
{
    return node->kind == KIND_APPLY ||
           (kind_is_division(node->kind) && real_is_zero(force(e, node->args[1])));
}

static void apply_function(real *out, evaluator *e, const term_node *node)
{
    uint32_t arity = 0, function = model_function_of(&arity, node);
    e->point.size = 0;
    for (uint32_t i = 0; i < arity; i++)
        vec_push(&e->point, *force(e, node->args[i]));
    real_set(out, model_apply(e->model, function, e->point.data, arity));
}

static bool are_distinct(evaluator *e, const term_node *node)
{
    value_index values = {0};
    bool differ = true;
    for (uint32_t i = 0; differ && i < node->arity; i++)
        differ = value_index_number(&values, force(e, node->args[i])) == i;
    value_index_clear(&values);
    return differ;
}

static void compute_with_irrationals(real *out, evaluator *e, term t, const term_node *node)
{
    if (!e->ring.budget)
        ring_init(&e->ring, e->budget);
    if (node->kind == KIND_SUM || node->kind == KIND_PRODUCT) {
        byte_vec_mark(&e->deferred, term_id(t), 1);
    } else if (kind_is_comparison(node->kind)) {
        mpoly p = expand(e, node->args[0]);
        int sign = 0;
        e->failed = e->failed || !point_sign(&sign, &e->ring, &p, &e->values);
        out->rational = truth[node->kind == KIND_GE ? sign >= 0 : !sign];
        linear_clear(&p);
    } else if (node->kind == KIND_ITE) {
        real_set(out, force(e, node->args[rat_is_zero(&e->args.data[0]) ? 2 : 1]));
    } else {
        bool rational = true;
        for (uint32_t i = 0; i < node->arity; i++) {
            rational = !force(e, node->args[i])->root && rational;
            e->args.data[i] = known_value(e, node->args[i])->rational;
        }
        const real *first = known_value(e, node->args[0]),
                   *last = known_value(e, node->args[node->arity - 1]);
        if (rational)
            compute(&out->rational, e, node, e->args.data);
        else if (node->kind == KIND_FLOOR)
            real_floor(&out->rational, first, e->budget);
        else if (node->kind == KIND_QUOTIENT)
            e->failed = e->failed || !point_quotient(out, &e->ring, first, last);
    }
}

/* Whether the model gives a variable or an application a value outside its sort. */
static bool is_ill_sorted(const term_node *node, const real *value)
{
    if (node->sort == SORT_REAL)
        return false;
    if (value->root || !rat_is_int(&value->rational))
        return true;
    return node->sort == SORT_BOOL && !rat_is_zero(&value->rational) &&
           !rat_is_one(&value->rational);
}

const real *evaluator_value(evaluator *e, term t)
{
    vec_fill(&e->values, e->store->nodes.size, 0);
    TERM_WALK (next, &e->walk, e->store, t) {
        const term_node *node = term_at(e->store, next);
        real *value = &e->values.data[term_id(next)];
        bool rational = true;
        e->args.size = 0;
        for (uint32_t i = 0; i < node->arity; i++) {
            vec_push(&e->args, known_value(e, node->args[i])->rational);
            rational = rational && !is_irrational(e, node->args[i]);
        }
        if (node->kind == KIND_VAR)
            real_set(value, model_get(e->model, node->symbol));
        else if (is_tabulated(e, node))
            apply_function(value, e, node);
        else if (node->kind == KIND_DISTINCT)
            value->rational = truth[are_distinct(e, node)];
        else if (rational)
            compute(&value->rational, e, node, e->args.data);
        else
            compute_with_irrationals(value, e, next, node);
        budget_spend(e->budget, (4 + 10 * rat_words(&value->rational)) * (1 + node->arity));
        e->failed = e->failed || is_ill_sorted(node, value) || budget_stopped(e->budget);
        if (e->failed)
            return NULL;
    }
    const real *value = e->failed ? NULL : force(e, t);
    return e->failed ? NULL : value;
}

bool evaluator_confirms(evaluator *e, const term *formulas, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++) {
        const real *value = evaluator_value(e, formulas[i]);
        if (!value || !rat_is_one(&value->rational))
            return false;
    }
    return true;
}
