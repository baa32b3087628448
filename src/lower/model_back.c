#include "lower/lower.h"

static expr function_of(const lowering *l, uint32_t symbol)
{
    static const term_kind divisions[] = {
        [DIV_BY_ZERO] = KIND_DIV, [MOD_BY_ZERO] = KIND_MOD, [DIVIDE_BY_ZERO] = KIND_QUOTIENT};
    for (uint32_t i = 0; i < BY_ZERO_KINDS; i++)
        if (symbol == model_division_function(divisions[i]))
            return l->exprs->by_zero[i];
    return index_vec_get(&l->origins, symbol);
}

void lower_model_back(expr_model *out, const lowering *l, const model *m)
{
    for (uint32_t symbol = 0; symbol < l->origins.size; symbol++) {
        expr origin = l->origins.data[symbol];
        const real *value = model_get(m, symbol);
        if (origin != NONE && expr_is_quantifier(expr_at(l->exprs, origin)))
            expr_model_set_quantifier(out, origin, !real_is_zero(value),
                                      index_vec_get(&l->witnesses, symbol));
        else if (origin != NONE && !real_is_zero(value))
            expr_model_set(out, origin, NULL, 0, value);
    }
    VEC_EACH (entry, &m->entries) {
        const real *values = &m->entry_values.data[entry->values];
        expr function = function_of(l, entry->function);
        if (function != NONE && !real_is_zero(&values[entry->arity]))
            expr_model_set(out, function, values, entry->arity, &values[entry->arity]);
    }
}
