#include "lower/members.h"

static expr function_of(const lowering *l, uint32_t symbol)
{
    static const term_kind divisions[] = {
        [DIV_BY_ZERO] = KIND_DIV, [MOD_BY_ZERO] = KIND_MOD, [DIVIDE_BY_ZERO] = KIND_QUOTIENT};
    for (uint32_t i = 0; i < BY_ZERO_KINDS; i++)
        if (symbol == model_division_function(divisions[i]))
            return l->exprs->by_zero[i];
    return index_vec_get(&l->origins, symbol);
}

static void add_constant(expr_model *out, member_table *members, uint32_t symbol)
{
    const lowering *l = members->lowering;
    expr origin = l->origins.data[symbol];
    const real *given = model_get(members->model, symbol);
    if (expr_is_quantifier(expr_at(l->exprs, origin))) {
        expr_model_set_quantifier(out, origin, !real_is_zero(given),
                                  index_vec_get(&l->witnesses, symbol));
    } else if (!real_is_zero(given)) {
        real value = {0};
        member_table_convert(&value, members, expr_sort(l->exprs, origin), given);
        if (expr_is(l->exprs, origin, EXPR_CONSTANT) && !real_is_zero(&value))
            expr_model_set(out, origin, NULL, 0, &value);
        real_clear(&value);
    }
}

/* The tables of constructors and of arrays are converted too, as that finds the collisions. Those
 * may make two entries one, and then the first stays. */
static void add_entry(expr_model *out, member_table *members, const model_entry *entry)
{
    const expr_store *s = out->store;
    expr function = function_of(members->lowering, entry->function);
    const expr_node *sorts = function == NONE ? NULL : expr_signature(s, function);
    if (!sorts)
        return;
    real_vec values = {0};
    vec_fill(&values, entry->arity + 1, 0);
    for (uint32_t i = 0; i <= entry->arity; i++)
        member_table_convert(&values.data[i], members, sorts->args[i],
                             &members->model->entry_values.data[entry->values + i]);
    const real *result = &values.data[entry->arity];
    bool is_shown = expr_is(s, function, EXPR_CONSTANT) || expr_is(s, function, EXPR_SELECTOR);
    if (is_shown && members->style.extends && !model_is_division_function(entry->function) &&
        !expr_model_has(out, function, NULL, 0))
        expr_model_set(out, function, NULL, 0, result);
    if (is_shown && !expr_model_has(out, function, values.data, entry->arity) &&
        (expr_model_rule(out, function) != NONE ||
         !real_same(result, expr_model_get(out, function, NULL, 0))))
        expr_model_set(out, function, values.data, entry->arity, result);
    real_vec_clear(&values);
}

void lower_trial_back(expr_model *out, index_vec *collisions, const lowering *l, const model *m,
                      model_style style)
{
    member_table members = {.lowering = l, .style = style};
    member_table_fill(&members, m);
    for (uint32_t symbol = 0; symbol < l->origins.size; symbol++)
        if (l->origins.data[symbol] != NONE)
            add_constant(out, &members, symbol);
    VEC_EACH (entry, &m->entries)
        add_entry(out, &members, entry);
    SWAP(*collisions, members.collisions);
    member_table_clear(&members);
}

void lower_model_back(expr_model *out, const lowering *l, const model *m)
{
    index_vec collisions = {0};
    lower_trial_back(out, &collisions, l, m, (model_style){0});
    vec_clear(&collisions);
}
