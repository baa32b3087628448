#include "term/model.h"

enum { MAX_VALUE_BITS = 1 << 21 };

static const rat truth[] = {{.num = 0}, {.num = 1}};

void model_clear(model *m)
{
    rat_vec_clear(&m->variables);
    rat_vec_clear(&m->entry_values);
    vec_clear(&m->entries);
    chains_clear(&m->index);
}

void model_set(model *m, uint32_t symbol, const rat *value)
{
    vec_fill(&m->variables, symbol + 1, 0);
    rat_set(&m->variables.data[symbol], value);
}

const rat *model_get(const model *m, uint32_t symbol)
{
    return symbol < m->variables.size ? &m->variables.data[symbol] : &truth[0];
}

static uint32_t find_entry(uint64_t *hash, const model *m, uint32_t function, const rat *args,
                           uint32_t arity)
{
    *hash = function;
    for (uint32_t i = 0; i < arity; i++)
        *hash = hash_mix(*hash + i, rat_hash(&args[i]));
    CHAINS_EACH (index, &m->index, *hash) {
        const model_entry *entry = &m->entries.data[index];
        bool same = entry->function == function && entry->arity == arity;
        for (uint32_t i = 0; same && i < arity; i++)
            same = rat_equal(&args[i], &m->entry_values.data[entry->values + i]);
        if (same)
            return index;
    }
    return NONE;
}

uint32_t model_define(model *m, uint32_t function, const rat *args, uint32_t arity,
                      const rat *value)
{
    uint64_t hash = 0;
    uint32_t index = find_entry(&hash, m, function, args, arity);
    if (index != NONE)
        return index;
    vec_push(&m->entries, (model_entry){function, arity, m->entry_values.size});
    for (uint32_t i = 0; i < arity; i++)
        vec_push(&m->entry_values, rat_copy(&args[i]));
    vec_push(&m->entry_values, rat_copy(value));
    return chains_push(&m->index, hash);
}

void model_truncate(model *m, uint32_t symbols)
{
    while (m->variables.size > symbols)
        rat_clear(&vec_pop(&m->variables));
    model kept = {0};
    SWAP(kept.variables, m->variables);
    VEC_EACH (entry, &m->entries) {
        const rat *values = &m->entry_values.data[entry->values];
        if (entry->function < symbols || model_is_division_function(entry->function))
            model_define(&kept, entry->function, values, entry->arity, &values[entry->arity]);
    }
    model_clear(m);
    *m = kept;
}

void evaluator_init(evaluator *e, const term_store *s, const model *m, budget *b)
{
    *e = (evaluator){.store = s, .model = m, .budget = b};
}

void evaluator_clear(evaluator *e)
{
    term_walk_clear(&e->walk);
    rat_vec_clear(&e->values);
    vec_clear(&e->args);
}

static const rat *known_value(const evaluator *e, term t)
{
    const rat *value = &e->values.data[term_id(t)];
    return term_is_negated(t) ? &truth[rat_is_zero(value)] : value;
}

bool multiply_by_power(rat *r, const rat *base, uint32_t exponent, budget *b)
{
    if (rat_bits(r) + (rat_bits(base) > 1 ? rat_bits(base) * exponent : 0) > MAX_VALUE_BITS)
        return false;
    rat power = {0};
    rat_pow(&power, base, exponent);
    rat_mul(r, r, &power);
    rat_clear(&power);
    budget_spend(b, 4 + 30 * rat_words(r));
    return true;
}

static void apply_function(rat *out, const evaluator *e, const term_node *node)
{
    uint64_t hash = 0;
    uint32_t arity = 0, function = model_function_of(&arity, node);
    uint32_t entry = find_entry(&hash, e->model, function, e->args.data, arity);
    if (entry != NONE)
        rat_set(out, model_entry_result(e->model, entry));
}

static void divide(rat *out, const evaluator *e, const term_node *node, const rat *args)
{
    if (rat_is_zero(&args[1]))
        apply_function(out, e, node);
    else if (node->kind == KIND_QUOTIENT)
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
        rat_set(out, model_get(e->model, node->symbol));
        break;
    case KIND_APPLY:
        apply_function(out, e, node);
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
        for (uint32_t i = 0; i < node->arity; i++)
            rat_addmul(out, &node->numbers[i], &args[i]);
        break;
    case KIND_PRODUCT:
        *out = truth[1];
        for (uint32_t i = 0; i < node->arity && !e->failed; i++)
            e->failed = !multiply_by_power(out, &args[i], term_exponent(node, i), e->budget);
        break;
    case KIND_DIV:
    case KIND_MOD:
    case KIND_QUOTIENT:
        divide(out, e, node, args);
        break;
    case KIND_FLOOR:
        rat_floor(out, &args[0]);
        break;
    }
}

/* Whether the model gives a variable or an application a value outside its sort. */
static bool is_ill_sorted(const term_node *node, const rat *value)
{
    if (node->sort == SORT_BOOL)
        return !rat_is_zero(value) && !rat_is_one(value);
    return node->sort != SORT_REAL && !rat_is_int(value);
}

const rat *evaluator_value(evaluator *e, term t)
{
    vec_fill(&e->values, e->store->nodes.size, 0);
    TERM_WALK (next, &e->walk, e->store, t) {
        const term_node *node = term_at(e->store, next);
        rat *value = &e->values.data[term_id(next)];
        e->args.size = 0;
        for (uint32_t i = 0; i < node->arity; i++)
            vec_push(&e->args, *known_value(e, node->args[i]));
        compute(value, e, node, e->args.data);
        budget_spend(e->budget, (4 + 10 * rat_words(value)) * (1 + node->arity));
        e->failed = e->failed || is_ill_sorted(node, value) || budget_stopped(e->budget);
        if (e->failed)
            break;
    }
    return e->failed ? NULL : known_value(e, t);
}

bool evaluator_confirms(evaluator *e, const term *formulas, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++) {
        const rat *value = evaluator_value(e, formulas[i]);
        if (!value || !rat_is_one(value))
            return false;
    }
    return true;
}
