#include "term/model.h"

static const real zero;

void model_clear(model *m)
{
    real_vec_clear(&m->variables);
    real_vec_clear(&m->entry_values);
    vec_clear(&m->entries);
    chains_clear(&m->index);
}

void model_set(model *m, uint32_t symbol, const real *value)
{
    ASSERT(symbol != NONE);
    vec_fill(&m->variables, symbol + 1, 0);
    real_set(&m->variables.data[symbol], value);
}

const real *model_get(const model *m, uint32_t symbol)
{
    return symbol < m->variables.size ? &m->variables.data[symbol] : &zero;
}

static uint32_t find_entry(uint64_t *hash, const model *m, uint32_t function, const real *args,
                           uint32_t arity)
{
    *hash = function;
    for (uint32_t i = 0; i < arity; i++)
        *hash = hash_mix(*hash + i, real_hash(&args[i]));
    CHAINS_EACH (index, &m->index, *hash) {
        const model_entry *entry = &m->entries.data[index];
        bool same = entry->function == function && entry->arity == arity;
        for (uint32_t i = 0; same && i < arity; i++)
            same = real_same(&args[i], &m->entry_values.data[entry->values + i]);
        if (same)
            return index;
    }
    return NONE;
}

uint32_t model_define(model *m, uint32_t function, const real *args, uint32_t arity,
                      const real *value)
{
    uint64_t hash = 0;
    uint32_t index = find_entry(&hash, m, function, args, arity);
    if (index != NONE)
        return index;
    vec_push(&m->entries, (model_entry){function, arity, m->entry_values.size});
    for (uint32_t i = 0; i < arity; i++)
        vec_push(&m->entry_values, real_copy(&args[i]));
    vec_push(&m->entry_values, real_copy(value));
    return chains_push(&m->index, hash);
}

void model_add_tables(model *m, const model *from)
{
    VEC_EACH (entry, &from->entries) {
        const real *values = &from->entry_values.data[entry->values];
        model_define(m, entry->function, values, entry->arity, &values[entry->arity]);
    }
}

void model_truncate(model *m, uint32_t symbols)
{
    while (m->variables.size > symbols)
        real_clear(&vec_pop(&m->variables));
    model kept = {0};
    SWAP(kept.variables, m->variables);
    VEC_EACH (entry, &m->entries) {
        const real *values = &m->entry_values.data[entry->values];
        if (entry->function < symbols || model_is_division_function(entry->function))
            model_define(&kept, entry->function, values, entry->arity, &values[entry->arity]);
    }
    model_clear(m);
    *m = kept;
}

const real *model_apply(const model *m, uint32_t function, const real *args, uint32_t arity)
{
    uint64_t hash = 0;
    uint32_t entry = find_entry(&hash, m, function, args, arity);
    return entry == NONE ? &zero : model_entry_result(m, entry);
}

void model_copy(model *to, const model *from)
{
    model_clear(to);
    for (uint32_t i = 0; i < from->variables.size; i++)
        model_set(to, i, &from->variables.data[i]);
    model_add_tables(to, from);
}
