#include "expr/macros.h"

typedef struct macro {
    expr function, rule;
    expr_vec calls; /* the functions in the rule */
} macro;

typedef struct finder {
    expr_store *store;
    budget *budget;
    VEC(macro) macros;
    map pending; /* by function: 1 while its macro is not in the model */
} finder;

/* The body, with a constant for each variable. NONE if the budget stops. */
static expr open_binders(expr_vec *constants, finder *f, expr formula)
{
    expr_store *s = f->store;
    text name = {0};
    while (formula != NONE && expr_is(s, formula, EXPR_FORALL)) {
        const expr_node *node = expr_at(s, formula);
        uint32_t first = constants->size;
        for (uint32_t i = 0; i + 1 < node->arity; i++) {
            name.size = 0;
            text_format(&name, PARAMETER_PREFIX "%u", constants->size);
            vec_push(constants, expr_constant(s, text_string(&name), expr_sort(s, node->args[i])));
        }
        formula = expr_instantiate(s, formula, constants->data + first, f->budget);
    }
    vec_clear(&name);
    return formula;
}

/* Whether a printed model could name it. A variable that is no parameter is not. */
static bool can_be_named(const expr_node *constant)
{
    const char *name = expr_name_of(constant);
    return name && strncmp(name, PARAMETER_PREFIX, strlen(PARAMETER_PREFIX)) != 0;
}

/* The term with its definitions unfolded, or NONE if it is no rule. Appends the functions in it. */
static expr unfold(expr_vec *calls, finder *f, expr value, const expr_vec *parameters)
{
    expr_store *s = f->store;
    expr_vec pending = {0}, parts = {0};
    map images = {0};
    VEC_EACH (parameter, parameters)
        map_put(&images, *parameter, *parameter);
    vec_push(&pending, value);
    while (pending.size && !budget_stopped(f->budget)) {
        expr e = vec_last(&pending);
        budget_spend(f->budget, 20);
        const expr_node *node = expr_at(s, e);
        if (map_get(&images, e) != NONE) {
            pending.size--;
            continue;
        }
        bool is_redex = expr_is_redex(s, node);
        expr body = is_redex ? expr_instantiate(s, node->args[0], node->args + 1, f->budget) : e;
        if (body == NONE || (node->op == EXPR_CONSTANT && !can_be_named(node)))
            break;
        bool is_replaced = is_redex || node->op == EXPR_ANNOTATED;
        parts.size = 0;
        for (uint32_t i = 0; i < (is_replaced ? 1 : node->arity); i++) {
            expr part = is_redex ? body : node->args[i];
            vec_push(&parts, map_get(&images, part));
            if (vec_last(&parts) == NONE)
                vec_push(&pending, part);
        }
        if (vec_last(&pending) != e)
            continue;
        if (node->op == EXPR_CONSTANT && expr_signature(s, e))
            vec_push(calls, e);
        map_put(&images, e,
                !parts.size   ? e
                : is_replaced ? parts.data[0]
                              : expr_make(s, node->op, node->sort, parts.data, parts.size));
    }
    expr whole = map_get(&images, value);
    vec_clear(&pending);
    vec_clear(&parts);
    map_clear(&images);
    return whole;
}

static void consider(finder *f, const expr_vec *variables, expr head, expr value)
{
    expr_store *s = f->store;
    const expr_node *call = expr_at(s, head);
    if (call->op != EXPR_CALL || !expr_is(s, call->args[0], EXPR_CONSTANT) ||
        map_get(&f->pending, call->args[0]) != NONE || expr_at(s, value)->has_quantifier)
        return;
    expr_vec parameters = {0};
    for (uint32_t i = 1; i < call->arity; i++)
        if (index_vec_has(variables, call->args[i]) && !index_vec_has(&parameters, call->args[i]))
            vec_push(&parameters, call->args[i]);
    macro found = {.function = call->args[0]};
    value = parameters.size + 1 == call->arity ? unfold(&found.calls, f, value, &parameters) : NONE;
    if (value != NONE && !index_vec_has(&found.calls, found.function)) {
        found.rule = expr_abstract(s, EXPR_LAMBDA, &parameters, value);
        map_put(&f->pending, found.function, 1);
        vec_push(&f->macros, found);
    } else {
        vec_clear(&found.calls);
    }
    vec_clear(&parameters);
}

/* Looks at the comparisons that are conclusions of the formula. */
static void find_macros(finder *f, expr formula)
{
    expr_vec variables = {0}, pending = {0};
    map seen = {0};
    vec_push(&pending, open_binders(&variables, f, formula));
    while (pending.size && !budget_stopped(f->budget)) {
        expr e = vec_pop(&pending);
        if (map_get(&seen, e) != NONE)
            continue;
        map_put(&seen, e, 1);
        const expr_node *node = expr_at(f->store, e);
        expr_op op = node->op;
        if (op == EXPR_AND || op == EXPR_OR)
            vec_append(&pending, node->args, node->arity);
        else if (op == EXPR_IMPLIES || op == EXPR_ANNOTATED)
            vec_push(&pending, op == EXPR_IMPLIES ? expr_last(node) : node->args[0]);
        bool compares = op == EXPR_EQUAL || op == EXPR_AT_MOST || op == EXPR_AT_LEAST;
        for (uint32_t i = 0; compares && node->arity == 2 && i < 2; i++)
            consider(f, &variables, node->args[i], node->args[1 - i]);
    }
    vec_clear(&variables);
    vec_clear(&pending);
    map_clear(&seen);
}

static bool is_ready(finder *f, const macro *m)
{
    budget_spend(f->budget, 10 * (1 + (uint64_t)m->calls.size));
    VEC_EACH (function, &m->calls)
        if (map_get(&f->pending, *function) == 1)
            return false;
    return map_get(&f->pending, m->function) == 1;
}

void macros_add_rules(expr_model *m, const expr_vec *formulas, budget *b)
{
    finder f = {.store = m->store, .budget = b};
    VEC_EACH (formula, formulas)
        find_macros(&f, *formula);
    for (uint32_t before = NONE; before != m->rules.size && !budget_stopped(b);) {
        before = m->rules.size;
        VEC_EACH (each, &f.macros) {
            if (!is_ready(&f, each))
                continue;
            expr_model_set_rule(m, each->function, each->rule);
            map_put(&f.pending, each->function, 0);
        }
    }
    VEC_EACH (each, &f.macros)
        vec_clear(&each->calls);
    vec_clear(&f.macros);
    map_clear(&f.pending);
}
