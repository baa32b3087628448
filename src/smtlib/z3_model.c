#include "smtlib/z3_model.h"

#include "smtlib/reader.h"

static void print_element(text *out, expr_store *s, expr sort, const real *value, value_style style)
{
    if (expr_operators[expr_at(s, sort)->op].print_value) {
        print_value(out, s, sort, value, style);
        return;
    }
    print_sort(out, s, sort);
    text_add(out, "!val!");
    rat_print(out, &value->rational);
}

static void print_table(text *out, const expr_model *m, expr function, value_style style)
{
    const expr_node *sorts = expr_signature(m->store, function);
    text_add(out, "{\n  ");
    for (uint32_t at = expr_model_table(m, function); at != NONE; at = m->entries.data[at].next) {
        const expr_entry *entry = &m->entries.data[at];
        for (uint32_t i = 0; i + 1 < sorts->arity; i++) {
            print_element(out, m->store, sorts->args[i],
                          i < entry->arity ? &m->values.data[entry->values + i] : &(real){0},
                          style);
            text_add(out, " ");
        }
        text_add(out, "-> ");
        print_element(out, m->store, expr_last(sorts), expr_entry_result(m, entry), style);
        text_add(out, "\n  ");
    }
    text_add(out, "else -> ");
    if (expr_model_rule(m, function) == NONE)
        print_element(out, m->store, expr_last(sorts), expr_model_get(m, function, NULL, 0), style);
    else
        text_add(out, "#unspecified");
    text_add(out, "\n}");
}

void print_z3_model(text *out, const expr_model *m, const expr_vec *symbols, value_style style)
{
    text lines = {0};
    VEC_EACH (symbol, symbols) {
        text_format(&lines, "%s -> ", expr_name_of(expr_at(m->store, *symbol)));
        if (expr_signature(m->store, *symbol))
            print_table(&lines, m, *symbol, style);
        else
            print_element(&lines, m->store, expr_sort(m->store, *symbol),
                          expr_model_get(m, *symbol, NULL, 0), style);
        text_add(&lines, "\n");
    }
    print_string(out, text_string(&lines));
    vec_clear(&lines);
}
