/* Declarations, values and the definitions that make up a model. */
#include "expr/print.h"

#include "expr/literal.h"
#include "expr/member.h"
#include "expr/word.h"

static void print_plain(text *out, const expr_store *s, expr sort, const real *value,
                        value_style style)
{
    value_printer *own = expr_operators[expr_at(s, sort)->op].print_value;
    if (word_sort_width(s, sort)) {
        print_word(out, &value->rational, word_sort_width(s, sort));
        return;
    }
    if (own) {
        own(out, value, style.decimals, style.budget);
        return;
    }
    text_format(out, "(as @%u_", sort);
    rat_print(out, &value->rational);
    text_add(out, " ");
    print_sort(out, s, sort);
    text_add(out, ")");
}

/* Among the parts that wait to be written, last first. Each of those gets a space before it. */
static const expr closing = NONE;

static void open_array(text *out, expr_vec *pending, expr_store *s, expr sort,
                       const expr_vec *parts)
{
    for (uint32_t i = parts->size; i > 1; i -= 2) {
        text_add(out, "(store ");
        vec_append(pending, ((expr[]){closing, parts->data[i - 1], parts->data[i - 2]}), 3);
    }
    text_add(out, "((as const ");
    print_sort(out, s, sort);
    text_add(out, ")");
    vec_append(pending, ((expr[]){closing, index_vec_get(parts, 0)}), 2);
}

static void open_constructor(text *out, expr_vec *pending, expr_store *s, expr sort,
                             const expr_vec *parts)
{
    uint32_t position = (uint32_t)expr_number_of(expr_at(s, index_vec_get(parts, 0)))->num;
    text_add(out, parts->size > 1 ? "(" : "");
    print_expr(out, s, datatype_constructor(s, sort, position));
    for (uint32_t i = parts->size; parts->size > 1 && i; i--)
        vec_push(pending, i == parts->size ? closing : parts->data[i]);
}

void print_value(text *out, expr_store *s, expr sort, const real *value, value_style style)
{
    expr_vec pending = {0}, parts = {0};
    real next = real_copy(value);
    for (;;) {
        parts.size = 0;
        if (sort_is_compound(s, sort))
            member_list_parts(&parts, s, sort, &next);
        if (!parts.size)
            print_plain(out, s, sort, &next, style);
        else if (expr_is(s, sort, EXPR_ARRAY_SORT))
            open_array(out, &pending, s, sort, &parts);
        else
            open_constructor(out, &pending, s, sort, &parts);
        for (; pending.size && vec_last(&pending) == closing; pending.size--)
            text_add(out, ")");
        if (!pending.size)
            break;
        text_add(out, " ");
        sort = expr_sort(s, vec_last(&pending));
        member_value(&next, s, vec_pop(&pending));
    }
    real_clear(&next);
    vec_clear(&pending);
    vec_clear(&parts);
}

/* Returns the sort of the result. */
static expr print_heading(text *out, const expr_store *s, expr symbol, bool defines)
{
    const expr_node *signature = expr_signature(s, symbol);
    text_add(out, defines ? "(define-fun " : "(declare-fun ");
    print_symbol(out, expr_name_of(expr_at(s, symbol)));
    text_add(out, " (");
    for (uint32_t i = 0; signature && i + 1 < signature->arity; i++) {
        text_add(out, i ? " " : "");
        if (defines)
            text_format(out, "(" PARAMETER_PREFIX "%u ", i);
        print_sort(out, s, signature->args[i]);
        text_add(out, defines ? ")" : "");
    }
    text_add(out, ") ");
    expr result = signature ? expr_last(signature) : expr_sort(s, symbol);
    print_sort(out, s, result);
    return result;
}

void print_declaration(text *out, const expr_store *s, expr symbol)
{
    print_heading(out, s, symbol, false);
    text_add(out, ")");
}

static void print_point(text *out, const expr_model *m, const expr_entry *entry, value_style style)
{
    const expr *sorts = expr_at(m->store, expr_sort(m->store, entry->subject))->args;
    text_add(out, entry->arity > 1 ? "(and " : "");
    for (uint32_t i = 0; i < entry->arity; i++) {
        text_format(out, "%s(= " PARAMETER_PREFIX "%u ", i ? " " : "", i);
        print_value(out, m->store, sorts[i], &m->values.data[entry->values + i], style);
        text_add(out, ")");
    }
    text_add(out, entry->arity > 1 ? ")" : "");
}

static void print_rule(text *out, expr_store *s, expr lambda)
{
    const expr_node *sorts = expr_signature(s, lambda);
    expr_vec parameters = {0};
    text name = {0};
    for (uint32_t i = 0; i + 1 < sorts->arity; i++) {
        name.size = 0;
        text_format(&name, PARAMETER_PREFIX "%u", i);
        vec_push(&parameters, expr_constant(s, text_string(&name), sorts->args[i]));
    }
    budget unlimited = {0};
    budget_lift(&unlimited);
    print_expr(out, s, expr_instantiate(s, lambda, parameters.data, &unlimited));
    vec_clear(&parameters);
    vec_clear(&name);
}

static void print_definition(text *out, const expr_model *m, expr symbol, value_style style)
{
    text_add(out, "\n  ");
    expr result = print_heading(out, m->store, symbol, true);
    uint32_t open = 1;
    for (uint32_t at = expr_model_table(m, symbol); at != NONE; at = m->entries.data[at].next) {
        text_add(out, " (ite ");
        print_point(out, m, &m->entries.data[at], style);
        text_add(out, " ");
        print_value(out, m->store, result, expr_entry_result(m, &m->entries.data[at]), style);
        open++;
    }
    text_add(out, " ");
    if (expr_model_rule(m, symbol) == NONE)
        print_value(out, m->store, result, expr_model_get(m, symbol, NULL, 0), style);
    else
        print_rule(out, m->store, expr_model_rule(m, symbol));
    while (open--)
        text_add(out, ")");
}

void print_model(text *out, const expr_model *m, const expr_vec *symbols, value_style style)
{
    text_add(out, "(");
    VEC_EACH (symbol, symbols)
        if (expr_model_rule(m, *symbol) == NONE)
            print_definition(out, m, *symbol, style);
    /* A rule comes after all that it names. */
    VEC_EACH (rule, &m->rules)
        if (index_vec_has(symbols, rule->function))
            print_definition(out, m, rule->function, style);
    text_add(out, "\n)");
}

void print_extended(text *out, const extended *number, value_style style)
{
    const real *value = &number->value;
    const char *epsilon = number->epsilon < 0 ? "(* (- 1.0) epsilon)" : "epsilon";
    if (number->infinity) {
        text_add(out, number->infinity < 0 ? "(* (- 1) oo)" : "oo");
    } else if (number->epsilon && real_is_zero(value)) {
        text_add(out, epsilon);
    } else if (number->epsilon) {
        text_add(out, "(+ ");
        print_real(out, value, style.decimals, style.budget);
        text_format(out, " %s)", epsilon);
    } else {
        bool is_whole = !value->root && rat_is_int(&value->rational);
        (is_whole ? print_integer : print_real)(out, value, style.decimals, style.budget);
    }
}
