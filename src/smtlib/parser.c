/* The parser's state, its errors, and the smallest parts of terms. */
#include "smtlib/parser.h"

#include "base/capacity.h"
#include "base/spelling.h"
#include "smtlib/foreign.h"

static void bind_operator(parser *p, const char *name, expr_op op)
{
    signature_bind(&p->signature, (binding){.kind = BOUND_OPERATOR,
                                            .value = op,
                                            .name = reader_intern(&p->reader, name),
                                            .is_sort = expr_op_is_sort(op)});
}

void parser_reset(parser *p)
{
    signature_clear(&p->signature);
    specialiser_clear(&p->specialiser);
    expr_store_clear(&p->store);
    reader_forget_names(&p->reader, 0);
    expr_store_init(&p->store);
    p->signature.store = p->specialiser.store = p->builder.store = &p->store;
    p->builder.is_lenient = true;
    p->is_weak = p->has_sort_parameters = false;
    for (expr_op op = 0; op < EXPR_OPS; op++)
        if (expr_op_is_plain(op))
            bind_operator(p, expr_operators[op].name, op);
    /* Z3's other names. */
    bind_operator(p, "bv2nat", EXPR_BV_TO_UNSIGNED);
    bind_operator(p, "bv2int", EXPR_BV_TO_UNSIGNED);
    bind_operator(p, "implies", EXPR_IMPLIES);
    bind_operator(p, "iff", EXPR_EQUAL);
    bind_operator(p, "if", EXPR_ITE);
}

void parser_clear(parser *p)
{
    reader_clear(&p->reader);
    signature_clear(&p->signature);
    specialiser_clear(&p->specialiser);
    expr_store_clear(&p->store);
    expr_builder_clear(&p->builder);
    parser_forget_labels(p);
    vec_clear(&p->error);
    vec_clear(&p->values);
    vec_clear(&p->positions);
    vec_clear(&p->frames);
}

void parser_forget_labels(parser *p)
{
    vec_clear(&p->labels);
    map_clear(&p->label_index);
}

bool parser_fail(parser *p, uint32_t at, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    p->error.size = 0;
    text_vformat(&p->error, format, arguments);
    va_end(arguments);
    if (at != NONE)
        p->error_place = reader_token(&p->reader, at)->place;
    return false;
}

bool parser_refuse(parser *p, uint32_t at, const char *what)
{
    p->unsupported = true;
    return parser_fail(p, at, "%s are not supported", what);
}

bool parser_fail_building(parser *p, uint32_t at)
{
    p->unsupported = p->builder.is_unsupported;
    return parser_fail(p, at, "%s", text_string(&p->builder.error));
}

bool parser_fail_unknown(parser *p, uint32_t at, bool is_sort)
{
    enum { MOST_CANDIDATES = 2000, OLDEST = EXPR_OPS };
    spelling near = {.typed = reader_text(&p->reader, at)};
    if (is_sort && is_foreign_sort(near.typed))
        return parser_refuse(p, at, "the sorts of this theory");
    if (!is_sort && foreign_function(near.typed))
        return parser_refuse(p, at, foreign_function(near.typed));
    const signature *s = &p->signature;
    /* The newest names, and the predefined ones. */
    for (uint32_t i = s->bindings.size; i--;) {
        const binding *b = &s->bindings.data[i];
        if (signature_find(s, b->name, is_sort) == b)
            spelling_consider(&near, p->reader.names.data[b->name]);
        i = s->bindings.size - i == MOST_CANDIDATES ? MIN(i, OLDEST) : i;
    }
    parser_fail(p, at, "unknown %s '%s'", is_sort ? "sort" : "symbol", near.typed);
    spelling_suggest(&p->error, &near);
    return false;
}

bool parser_pay(parser *p, uint32_t at)
{
    enum { STEP_TICKS = 20 };
    budget_spend(p->reader.budget, STEP_TICKS);
    return !budget_stopped(p->reader.budget) ||
           parser_fail(p, at, "the command does not fit in the memory limit");
}

bool parser_expect(parser *p, uint32_t at, token_kind kind, const char *what)
{
    return reader_is(&p->reader, at, kind) ||
           parser_fail(p, at, "expected %s, not '%.60s'", what, reader_text(&p->reader, at));
}

bool parser_expect_sort(parser *p, expr *e, uint32_t at, expr sort)
{
    *e = expr_convert(&p->builder, *e, sort);
    return *e != NONE || parser_fail_building(p, at);
}

bool parser_is_word(const parser *p, uint32_t at, const char *word)
{
    return reader_is(&p->reader, at, TOKEN_SYMBOL) && !reader_token(&p->reader, at)->quoted &&
           !strcmp(reader_text(&p->reader, at), word);
}

bool parse_number(expr *out, parser *p, uint32_t at)
{
    const char *written = reader_text(&p->reader, at), *digits = written + (*written == '-');
    if (strlen(digits) > MOST_DIGITS)
        return parser_refuse(p, at, "numbers of more than 100000 digits");
    rat value = {0};
    rat_parse(&value, digits);
    if (digits != written)
        rat_neg(&value, &value);
    *out = expr_number(&p->store, &value, strchr(digits, '.') ? REAL_SORT : INT_SORT);
    rat_clear(&value);
    return true;
}

bool parse_indexed(expr_op *out, expr_vec *indices, parser *p, uint32_t at, bool is_sort)
{
    const reader *r = &p->reader;
    if (!parser_expect(p, at + 2, TOKEN_SYMBOL, "a name"))
        return false;
    *out = expr_op_named(reader_text(r, at + 2));
    if (*out == EXPR_OPS || !expr_operators[*out].indices || expr_operators[*out].is_internal ||
        expr_op_is_sort(*out) != is_sort) {
        p->unsupported = true;
        return parser_fail(p, at + 2, "the indexed %s '%.60s' is not supported",
                           is_sort ? "sort" : "function", reader_text(r, at + 2));
    }
    const expr_operator *row = &expr_operators[*out];
    if (reader_count(r, at) != 2 + row->indices)
        return parser_fail(p, at, "'%s' takes %u %s", row->name, row->indices,
                           row->indices == 1 ? "index" : "indices");
    for (uint32_t i = at + 3; !reader_is(r, i, TOKEN_CLOSE); i++) {
        expr index = NONE;
        if (!parser_expect(p, i, TOKEN_NUMERAL, "a numeral") || !parse_number(&index, p, i))
            return false;
        vec_push(indices, index);
    }
    return true;
}
