/* The commands that give names a meaning. */
#include "smtlib/commands.h"

enum { NAME = FIRST_ARGUMENT, AFTER_NAME, MAX_ARITY_DIGITS = 6 };

bool session_bind_labels(session *s)
{
    parser *p = &s->parser;
    map_clear(&p->label_index);
    VEC_EACH (label, &p->labels) {
        if (!parser_expect_new_name(p, label->at, false))
            return false;
        signature_bind(&p->signature, label->named);
    }
    return true;
}

static void bind_sort(parser *p, uint32_t at, binding_kind kind, expr value, uint32_t arity)
{
    signature_bind(&p->signature, (binding){.kind = kind,
                                            .value = value,
                                            .name = reader_token(&p->reader, at)->value,
                                            .arity = arity,
                                            .is_sort = true});
}

bool command_declare_sort(session *s)
{
    parser *p = &s->parser;
    bool has_arity = !reader_is(&p->reader, AFTER_NAME, TOKEN_CLOSE);
    if (!parser_expect_new_name(p, NAME, true) ||
        (has_arity && !parser_expect(p, AFTER_NAME, TOKEN_NUMERAL, "a numeral")))
        return false;
    const char *digits = has_arity ? reader_text(&p->reader, AFTER_NAME) : "0";
    if (strlen(digits) > MAX_ARITY_DIGITS)
        return parser_fail(p, AFTER_NAME, "this arity is too large");
    bind_sort(p, NAME, BOUND_DECLARED,
              expr_constant(&p->store, reader_text(&p->reader, NAME), NONE),
              (uint32_t)strtoul(digits, NULL, 10));
    return true;
}

bool command_define_sort(session *s)
{
    parser *p = &s->parser;
    if (!parser_expect_new_name(p, NAME, true) ||
        !parser_expect(p, AFTER_NAME, TOKEN_OPEN, "a list of parameters"))
        return false;
    uint32_t outer = p->signature.bindings.size, at = AFTER_NAME + 1;
    for (; reader_is(&p->reader, at, TOKEN_SYMBOL); at++)
        bind_sort(p, at, BOUND_DEFINED,
                  expr_variable(&p->store, reader_text(&p->reader, at), NONE, 0), 0);
    uint32_t arity = p->signature.bindings.size - outer;
    expr body = NONE;
    if (!parser_expect(p, at, TOKEN_CLOSE, "a name") ||
        !parser_expect_distinct(p, AFTER_NAME, outer) || !parse_sort(&body, p, at + 1))
        return false;
    bind_sort(p, NAME, BOUND_DEFINED, parser_close_binder(p, EXPR_LAMBDA, outer, body), arity);
    return true;
}

/* `sorts` are those of the parameters, and gain that of the result. */
static bool declare(session *s, expr_vec *sorts, uint32_t result_at)
{
    parser *p = &s->parser;
    expr sort = NONE;
    if (!parse_sort(&sort, p, result_at))
        return false;
    if (sorts->size) {
        vec_push(sorts, sort);
        sort = expr_make(&p->store, EXPR_FUNCTION_SORT, NONE, sorts->data, sorts->size);
    }
    expr symbol = expr_constant(&p->store, reader_text(&p->reader, NAME), sort);
    if (!parser_add_meaning(p, NAME, BOUND_DECLARED, symbol))
        return false;
    context_declare(s->context, symbol);
    return true;
}

static bool expect_name(parser *p)
{
    return parser_expect(p, NAME, TOKEN_SYMBOL, "a name");
}

bool command_declare_const(session *s)
{
    return expect_name(&s->parser) && declare(s, &(expr_vec){0}, AFTER_NAME);
}

bool command_declare_fun(session *s)
{
    parser *p = &s->parser;
    bool ok = expect_name(p) && parser_expect(p, AFTER_NAME, TOKEN_OPEN, "a list of sorts");
    expr_vec sorts = {0};
    uint32_t at = AFTER_NAME + 1;
    for (; ok && !reader_is(&p->reader, at, TOKEN_CLOSE); at = reader_skip(&p->reader, at)) {
        vec_push(&sorts, NONE);
        ok = parse_sort(&vec_last(&sorts), p, at);
    }
    ok = ok && declare(s, &sorts, at + 1);
    vec_clear(&sorts);
    return ok;
}

/* The parameters are the bindings from `outer` on, and the sort and the body start at `at`. */
static bool define(session *s, uint32_t outer, uint32_t at)
{
    parser *p = &s->parser;
    expr sort = NONE, body = NONE;
    uint32_t body_at = reader_skip(&p->reader, at);
    return parse_sort(&sort, p, at) && parse_term(&body, p, body_at) &&
           parser_expect_sort(p, &body, body_at, sort) &&
           parser_add_meaning(p, NAME, BOUND_DEFINED,
                              parser_close_binder(p, EXPR_LAMBDA, outer, body)) &&
           session_bind_labels(s);
}

bool command_define_const(session *s)
{
    return expect_name(&s->parser) && define(s, s->parser.signature.bindings.size, AFTER_NAME);
}

bool command_define_fun(session *s)
{
    parser *p = &s->parser;
    uint32_t outer = p->signature.bindings.size;
    return expect_name(p) && parse_variables(p, AFTER_NAME) &&
           define(s, outer, reader_skip(&p->reader, AFTER_NAME));
}
