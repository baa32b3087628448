#include "expr/model.h"

#include "expr/datatype.h"

void expr_model_clear(expr_model *m)
{
    VEC_EACH (entry, &m->entries) {
        expr_drop(m->store, entry->subject);
        if (entry->witness != NONE)
            expr_drop(m->store, entry->witness);
    }
    VEC_EACH (member, &m->members)
        expr_drop(m->store, *member);
    VEC_EACH (rule, &m->rules) {
        expr_drop(m->store, rule->function);
        expr_drop(m->store, rule->lambda);
    }
    vec_clear(&m->rules);
    map_clear(&m->rule_of);
    vec_clear(&m->members);
    vec_clear(&m->entries);
    real_vec_clear(&m->values);
    chains_clear(&m->index);
    map_clear(&m->first);
    map_clear(&m->last);
}

static uint64_t hash_point(expr subject, const real *args, uint32_t arity)
{
    uint64_t hash = hash_mix(0, subject);
    for (uint32_t i = 0; i < arity; i++)
        hash = hash_mix(hash + i, real_hash(&args[i]));
    return hash;
}

static const expr_entry *find(const expr_model *m, expr subject, const real *args, uint32_t arity)
{
    uint64_t hash = hash_point(subject, args, arity);
    CHAINS_EACH (at, &m->index, hash) {
        const expr_entry *entry = &m->entries.data[at];
        bool is_same = entry->subject == subject && entry->arity == arity;
        for (uint32_t i = 0; is_same && i < arity; i++)
            is_same = real_same(&args[i], &m->values.data[entry->values + i]);
        if (is_same)
            return entry;
    }
    return NULL;
}

static void add_value(expr_model *m, expr sort, const real *value)
{
    vec_push(&m->values, real_copy(value));
    if (sort_is_compound(m->store, sort) && !real_is_zero(value))
        vec_push(&m->members, expr_hold(m->store, (expr)value->rational.num));
}

void expr_model_set(expr_model *m, expr symbol, const real *args, uint32_t arity, const real *value)
{
    uint32_t at = chains_push(&m->index, hash_point(symbol, args, arity));
    vec_push(&m->entries, (expr_entry){.subject = expr_hold(m->store, symbol),
                                       .arity = arity,
                                       .values = m->values.size,
                                       .next = NONE,
                                       .witness = NONE});
    const expr_node *signature = expr_signature(m->store, symbol);
    for (uint32_t i = 0; signature && i < arity; i++)
        add_value(m, signature->args[i], &args[i]);
    add_value(m, signature ? expr_last(signature) : expr_sort(m->store, symbol), value);
    if (!arity)
        return;
    if (expr_model_table(m, symbol) == NONE)
        map_put(&m->first, symbol, at);
    else
        m->entries.data[map_get(&m->last, symbol)].next = at;
    map_put(&m->last, symbol, at);
}

void expr_model_set_rule(expr_model *m, expr function, expr lambda)
{
    vec_push(&m->rules,
             (struct expr_rule){expr_hold(m->store, function), expr_hold(m->store, lambda)});
    map_put(&m->rule_of, function, lambda);
}

bool expr_model_has(const expr_model *m, expr symbol, const real *args, uint32_t arity)
{
    return find(m, symbol, args, arity);
}

const real *expr_model_get(const expr_model *m, expr symbol, const real *args, uint32_t arity)
{
    static const real zero;
    const expr_entry *entry = find(m, symbol, args, arity);
    if (!entry && arity)
        entry = find(m, symbol, NULL, 0);
    return entry ? expr_entry_result(m, entry) : &zero;
}

void expr_model_set_quantifier(expr_model *m, expr quantifier, bool guess, expr witness)
{
    expr_model_set(m, quantifier, NULL, 0, REAL(RAT(guess)));
    if (witness != NONE)
        vec_last(&m->entries).witness = expr_hold(m->store, witness);
}

const expr_entry *expr_model_quantifier(const expr_model *m, expr quantifier)
{
    return find(m, quantifier, NULL, 0);
}

void expr_model_prove_quantifier(expr_model *m, expr quantifier)
{
    m->entries.data[expr_model_quantifier(m, quantifier) - m->entries.data].is_proved = true;
}
