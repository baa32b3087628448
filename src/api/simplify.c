#include "api/simplify.h"

#include "api/handles.h"
#include "api/walk.h"
#include "expr/evaluate.h"
#include "expr/member.h"
#include "expr/roots.h"
#include "expr/word.h"
#include "number/bits.h"

/* What the call of a recursive function costs, which also bounds the memory of an endless one. */
enum { CALL_TICKS = 4000 };

typedef struct simplifier {
    walk walk;
    algebra algebra;
    const pool *pool;
    expr_store *store;
    expr_evaluator evaluator;
    bool complete;
    map values; /* the arrays and members of data types, among the images, that hold no symbol */
} simplifier;

expr value_term(expr_store *s, expr sort, const real *value)
{
    if (sort == REAL_SORT)
        return expr_real(s, value);
    return member_term(s, member_part(s, sort, value));
}

static bool is_literal(const expr_node *node)
{
    return node->op == EXPR_NUMBER || node->op == EXPR_ALGEBRAIC || node->op == EXPR_TRUE ||
           node->op == EXPR_FALSE || node->op == EXPR_CONSTRUCTOR;
}

static bool are_values(const simplifier *z, const expr_vec *args, uint32_t first)
{
    for (uint32_t i = first; i < args->size; i++)
        if (!is_literal(expr_at(z->store, args->data[i])) &&
            map_get(&z->values, args->data[i]) == NONE)
            return false;
    return true;
}

static bool has_value(const simplifier *z, expr symbol)
{
    const expr_model *m = z->evaluator.model;
    return m && !pool_is_recursive(z->pool, symbol) &&
           (z->complete || expr_model_has(m, symbol, NULL, 0));
}

/* NONE if the evaluator does not know it. */
static expr compute(simplifier *z, expr e)
{
    const real *value = expr_evaluate(&z->evaluator, e);
    expr made = value ? value_term(z->store, expr_sort(z->store, e), value) : NONE;
    if (made != NONE)
        map_put(&z->values, made, 1);
    return made;
}

static expr negate(expr_store *s, expr e)
{
    const expr_node *node = expr_at(s, e);
    if (node->op == EXPR_TRUE || node->op == EXPR_FALSE)
        return expr_bool(s, node->op == EXPR_FALSE);
    return node->op == EXPR_NOT ? node->args[0] : expr_make(s, EXPR_NOT, BOOL_SORT, &e, 1);
}

/* EXPR_AND or EXPR_OR. */
static expr connect(simplifier *z, expr_op op, const expr *args, uint32_t count)
{
    expr_store *s = z->store;
    expr neutral = expr_bool(s, op == EXPR_AND), made = NONE;
    expr_vec parts = {0};
    map seen = {0};
    map_put(&seen, neutral, 1);
    for (uint32_t i = 0; i < count; i++) {
        const expr_node *node = expr_at(s, args[i]);
        for (uint32_t k = 0; k < (node->op == op ? node->arity : 1); k++) {
            expr part = node->op == op ? node->args[k] : args[i];
            made = map_get(&seen, negate(s, part)) == NONE ? made : negate(s, neutral);
            if (map_get(&seen, part) == NONE)
                vec_push(&parts, part);
            map_put(&seen, part, 1);
        }
    }
    budget_spend(z->algebra.budget, 20 * (uint64_t)parts.size);
    if (made == NONE && parts.size > 1)
        made = expr_make(s, op, BOOL_SORT, parts.data, parts.size);
    else if (made == NONE)
        made = parts.size ? parts.data[0] : neutral;
    vec_clear(&parts);
    map_clear(&seen);
    return made;
}

/* The constructor that makes the term, or NONE. */
static expr constructor_of(const expr_store *s, expr e)
{
    expr head = expr_is(s, e, EXPR_CALL) ? expr_at(s, e)->args[0] : e;
    return expr_is(s, head, EXPR_CONSTRUCTOR) ? head : NONE;
}

static bool plainly_differ(const expr_store *s, expr a, expr b)
{
    if (constructor_of(s, a) != NONE && constructor_of(s, b) != NONE)
        return constructor_of(s, a) != constructor_of(s, b);
    return a != b && is_literal(expr_at(s, a)) && is_literal(expr_at(s, b));
}

static expr equate(simplifier *z, expr a, expr b)
{
    expr_store *s = z->store;
    if (a == b || plainly_differ(s, a, b))
        return expr_bool(s, a == b);
    if (is_literal(expr_at(s, a)))
        SWAP(a, b);
    if (expr_is(s, b, EXPR_TRUE) || expr_is(s, b, EXPR_FALSE))
        return expr_is(s, b, EXPR_TRUE) ? a : negate(s, a);
    if (expr_sort_is_numeric(expr_sort(s, a)))
        return algebra_compare(&z->algebra, EXPR_EQUAL, a, b);
    return expr_make(s, EXPR_EQUAL, BOOL_SORT, (expr[]){a, b}, 2);
}

/* The rules below return NONE if none of them applies. */

static expr choose(simplifier *z, expr condition, expr then, expr otherwise)
{
    expr_store *s = z->store;
    if (then == otherwise)
        return then;
    if (expr_is(s, then, EXPR_TRUE) || expr_is(s, otherwise, EXPR_FALSE))
        return expr_is(s, then, EXPR_TRUE) ? connect(z, EXPR_OR, (expr[]){condition, otherwise}, 2)
                                           : connect(z, EXPR_AND, (expr[]){condition, then}, 2);
    if (expr_is(s, then, EXPR_FALSE))
        return connect(z, EXPR_AND, (expr[]){negate(s, condition), otherwise}, 2);
    if (expr_is(s, otherwise, EXPR_TRUE))
        return connect(z, EXPR_OR, (expr[]){negate(s, condition), then}, 2);
    return expr_is(s, condition, EXPR_NOT)
               ? expr_make(s, EXPR_ITE, expr_sort(s, then),
                           (expr[]){negate(s, condition), otherwise, then}, 3)
               : NONE;
}

static expr distinguish(simplifier *z, const expr_vec *args)
{
    if (args->size == 2)
        return negate(z->store, equate(z, args->data[0], args->data[1]));
    map seen = {0};
    VEC_EACH (arg, args)
        map_put(&seen, *arg, 1);
    bool repeats = seen.size < args->size;
    map_clear(&seen);
    return repeats || args->size == 1 ? expr_bool(z->store, !repeats) : NONE;
}

static expr read_array(simplifier *z, expr array, expr index, expr sort)
{
    const expr_node *node = expr_at(z->store, array);
    while (node->op == EXPR_STORE && plainly_differ(z->store, node->args[1], index)) {
        budget_spend(z->algebra.budget, 10);
        array = node->args[0];
        node = expr_at(z->store, array);
    }
    if (node->op == EXPR_CONSTANT_ARRAY || (node->op == EXPR_STORE && node->args[1] == index))
        return expr_last(node);
    return expr_make(z->store, EXPR_SELECT, sort, (expr[]){array, index}, 2);
}

/* A selector or a tester, of what a constructor has made. */
static expr take_apart(expr_store *s, expr symbol, expr subject)
{
    bool is_tester = expr_is(s, symbol, EXPR_TESTER);
    if ((!is_tester && !expr_is(s, symbol, EXPR_SELECTOR)) || constructor_of(s, subject) == NONE)
        return NONE;
    datatype_place wanted = datatype_locate(s, symbol);
    bool fits = datatype_locate(s, constructor_of(s, subject)).constructor == wanted.constructor;
    if (is_tester)
        return expr_bool(s, fits);
    return fits ? expr_at(s, subject)->args[1 + wanted.field] : NONE;
}

static bool is_number(const expr_store *s, expr e, int64_t n)
{
    return expr_is(s, e, EXPR_NUMBER) && rat_equals_int(expr_number_of(expr_at(s, e)), n);
}

static bool is_all_ones(const expr_store *s, expr e)
{
    return expr_is(s, e, EXPR_NUMBER) &&
           rat_count_ones(expr_number_of(expr_at(s, e))) == word_width(s, e);
}

/* EXPR_BV_AND, EXPR_BV_OR or EXPR_BV_XOR. */
static expr combine_bits(expr_store *s, expr_op op, expr a, expr b)
{
    if (a == b)
        return op == EXPR_BV_XOR ? expr_number(s, RAT(0), expr_sort(s, a)) : a;
    if (expr_is(s, a, EXPR_NUMBER))
        SWAP(a, b);
    if (is_number(s, b, 0))
        return op == EXPR_BV_AND ? b : a;
    if (op == EXPR_BV_XOR || !is_all_ones(s, b))
        return NONE;
    return op == EXPR_BV_AND ? a : b;
}

static expr divide(simplifier *z, expr dividend, expr divisor)
{
    const expr_node *node = expr_at(z->store, divisor);
    if (node->op != EXPR_NUMBER || rat_is_zero(expr_number_of(node)))
        return NONE;
    rat inverse = {0};
    rat_div(&inverse, RAT(1), expr_number_of(node));
    expr factors[] = {expr_number(z->store, &inverse, REAL_SORT), dividend};
    rat_clear(&inverse);
    return algebra_product(&z->algebra, &(expr_vec){factors, 2, 2});
}

static expr take_power(simplifier *z, const expr_node *node)
{
    uint32_t exponent = expr_natural_exponent(z->store, node);
    return exponent == NONE || node->sort != expr_sort(z->store, node->args[0])
               ? NONE
               : algebra_power(&z->algebra, node->args[0], exponent);
}

static expr rewrite(simplifier *z, const expr_node *node, const expr_vec *args)
{
    expr_store *s = z->store;
    expr a = args->data[0], b = vec_last(args);
    switch (node->op) {
    case EXPR_NOT:
        return negate(s, a);
    case EXPR_AND:
    case EXPR_OR:
        return connect(z, node->op, args->data, args->size);
    case EXPR_IMPLIES:
        return connect(z, EXPR_OR, (expr[]){b, negate(s, a)}, 2);
    case EXPR_XOR:
    case EXPR_DISTINCT:
        return distinguish(z, args);
    case EXPR_EQUAL:
        return equate(z, a, b);
    case EXPR_ITE:
        return choose(z, a, args->data[1], b);
    case EXPR_AT_MOST:
    case EXPR_AT_LEAST:
        return algebra_compare(&z->algebra, node->op, a, b);
    case EXPR_LESS:
        return negate(s, algebra_compare(&z->algebra, EXPR_AT_MOST, b, a));
    case EXPR_GREATER:
        return negate(s, algebra_compare(&z->algebra, EXPR_AT_MOST, a, b));
    case EXPR_ADD:
    case EXPR_BV_ADD:
        return algebra_sum(&z->algebra, args, 1);
    case EXPR_SUBTRACT:
    case EXPR_BV_SUB:
    case EXPR_BV_NEG:
        return algebra_sum(&z->algebra, args, -1);
    case EXPR_MULTIPLY:
    case EXPR_BV_MUL:
        return algebra_product(&z->algebra, args);
    case EXPR_POWER:
    case EXPR_INT_POWER:
        return take_power(z, node);
    case EXPR_DIVIDE:
        return divide(z, a, b);
    case EXPR_DIV:
        return is_number(s, b, 1) ? a : NONE;
    case EXPR_MOD:
        return is_number(s, b, 1) ? expr_number(s, RAT(0), INT_SORT) : NONE;
    case EXPR_TO_INT:
        return expr_is(s, a, EXPR_TO_REAL) ? expr_at(s, a)->args[0] : NONE;
    case EXPR_TO_REAL:
    case EXPR_BV_EXTRACT:
    case EXPR_BV_ZERO_EXTEND:
    case EXPR_BV_SIGN_EXTEND:
        return expr_sort(s, b) == node->sort ? b : NONE;
    case EXPR_BV_NOT:
        return expr_is(s, a, EXPR_BV_NOT) ? expr_at(s, a)->args[0] : NONE;
    case EXPR_BV_AND:
    case EXPR_BV_OR:
    case EXPR_BV_XOR:
        return args->size == 2 ? combine_bits(s, node->op, a, b) : NONE;
    case EXPR_BV_SHL:
    case EXPR_BV_LSHR:
    case EXPR_BV_ASHR:
        return is_number(s, b, 0) ? a : NONE;
    case EXPR_SELECT:
        return read_array(z, a, b, node->sort);
    case EXPR_CALL:
        return take_apart(s, a, b);
    case EXPR_FORALL:
    case EXPR_EXISTS:
        b = expr_is(s, b, EXPR_ANNOTATED) ? expr_at(s, b)->args[0] : b;
        return is_literal(expr_at(s, b)) ? b : NONE;
    default:
        return NONE;
    }
}

/* The body of a recursive function at these values. */
static expr unfold(simplifier *z, const expr_vec *call)
{
    budget_spend(z->algebra.budget, CALL_TICKS);
    expr instance = expr_instantiate(z->store, pool_axiom(z->pool, call->data[0]), call->data + 1,
                                     z->algebra.budget);
    return instance == NONE ? NONE
                            : expr_last(expr_at(z->store, expr_at(z->store, instance)->args[0]));
}

/* The arguments are simplified. */
static expr finish_node(simplifier *z, const expr_node *old, const expr_vec *args)
{
    expr_store *s = z->store;
    expr e = expr_make(s, old->op, old->sort, args->data, args->size), made = NONE;
    expr function = old->op == EXPR_CALL ? args->data[0] : NONE;
    bool is_ground = are_values(z, args, function != NONE);
    bool builds =
        old->op == EXPR_STORE || old->op == EXPR_CONSTANT_ARRAY || constructor_of(s, e) != NONE;
    if (is_ground && builds)
        map_put(&z->values, e, 1);
    else if (is_ground && pool_axiom(z->pool, function) != NONE)
        return (made = unfold(z, args)) == NONE ? NONE : walk_ask(&z->walk, made);
    else if (is_ground && old->sort != NONE &&
             (function == NONE || !expr_is(s, function, EXPR_CONSTANT) || has_value(z, function)))
        made = compute(z, e);
    made = made == NONE ? rewrite(z, expr_at(s, e), args) : made;
    return made == NONE ? e : made;
}

static expr simplify_step(walk *w, expr e)
{
    simplifier *z = (simplifier *)w;
    const expr_node *node = expr_at(z->store, e);
    budget_spend(z->algebra.budget, 20 + (uint64_t)node->arity);
    if (budget_stopped(z->algebra.budget))
        return NONE;
    bool is_known = node->op == EXPR_CONSTANT ? !expr_signature(z->store, e) && has_value(z, e)
                                              : z->evaluator.model && expr_is_quantifier(node) &&
                                                    expr_model_quantifier(z->evaluator.model, e);
    if (is_known)
        return compute(z, e);
    if (!node->arity || node->sort == NONE || is_literal(node))
        return node->op == EXPR_AND || node->op == EXPR_OR ? connect(z, node->op, NULL, 0) : e;
    if (node->op == EXPR_ITE) {
        expr condition = walk_ask(w, node->args[0]);
        if (condition == NONE)
            return NONE;
        if (is_literal(expr_at(z->store, condition)))
            return walk_ask(w, node->args[expr_is(z->store, condition, EXPR_TRUE) ? 1 : 2]);
    }
    return walk_ask_operands(w, z->store, node) ? finish_node(z, node, &w->args) : NONE;
}

/* Whether the evaluator can take the whole term, which is far cheaper with irrational numbers. */
static bool has_all_values(const simplifier *z, expr e)
{
    expr_vec symbols = {0};
    list_symbols(&symbols, z->store, e);
    bool has_all = true;
    VEC_EACH (symbol, &symbols)
        has_all = has_all && has_value(z, *symbol);
    vec_clear(&symbols);
    return has_all;
}

static expr run(pool *p, expr e, const expr_model *m, bool complete, algebra a)
{
    simplifier z = {.walk.step = simplify_step,
                    .algebra = a,
                    .pool = p,
                    .store = &p->store,
                    .evaluator = {.store = &p->store, .model = m, .budget = a.budget},
                    .complete = complete};
    expr made = has_all_values(&z, e) ? compute(&z, e) : NONE;
    made = made == NONE ? walk_run(&z.walk, e) : made;
    walk_clear(&z.walk);
    expr_evaluator_clear(&z.evaluator);
    map_clear(&z.values);
    return a.budget->stopped ? NONE : made;
}

expr simplify_in(pool *p, expr e, const expr_model *m, bool complete, budget *b)
{
    return run(p, e, m, complete, (algebra){.store = &p->store, .budget = b});
}

conifer_term conifer_simplify(conifer_solver *s, conifer_term t, unsigned style)
{
    if (!api_enter(s))
        return CONIFER_NO_TERM;
    expr e = style > (CONIFER_EXPAND | CONIFER_POWERS | CONIFER_LEFT_SIDE)
                 ? api_refuse(s, "the style has an unknown flag")
                 : api_find(s, t, A_TERM);
    if (e == NONE)
        return api_finish_with(s, NONE);
    budget b = api_local_budget(s);
    /* Powers would hide equal factors from an expansion, so they come in a pass of their own. */
    e = run(s->pool, e, NULL, false, (algebra){s->store, &b, style & ~(unsigned)CONIFER_POWERS});
    if (e != NONE && style & CONIFER_POWERS)
        e = run(s->pool, e, NULL, false, (algebra){s->store, &b, CONIFER_POWERS});
    return api_finish_with(
        s, e == NONE ? api_refuse(s, "the term is too large to simplify within the limits") : e);
}
