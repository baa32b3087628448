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
    parser_bind_sort(p, NAME, BOUND_DECLARED,
                     expr_constant(&p->store, reader_text(&p->reader, NAME), NONE),
                     (uint32_t)strtoul(digits, NULL, 10));
    return true;
}

bool command_declare_sort_parameter(session *s)
{
    parser *p = &s->parser;
    if (!parser_expect_new_name(p, NAME, true))
        return false;
    parser_bind_sort(p, NAME, BOUND_DEFINED,
                     generic_declare_parameter(&p->store, reader_text(&p->reader, NAME)), 0);
    p->has_sort_parameters = true;
    return true;
}

bool command_define_sort(session *s)
{
    parser *p = &s->parser;
    uint32_t outer = p->signature.bindings.size;
    expr body = NONE;
    if (!parser_expect_new_name(p, NAME, true) || !parse_sort_parameters(p, AFTER_NAME) ||
        !parse_sort(&body, p, reader_skip(&p->reader, AFTER_NAME)))
        return false;
    uint32_t arity = p->signature.bindings.size - outer;
    parser_bind_sort(p, NAME, BOUND_DEFINED, parser_close_binder(p, EXPR_LAMBDA, outer, body),
                     arity);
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
    if (!expr_at(&p->store, symbol)->is_generic)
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

/* Fails unless the sorts of a function settle all the sort parameters in its definition. */
static bool expect_settled(parser *p, expr function, expr definition, uint32_t at)
{
    expr_vec settled = {0}, held = {0};
    generic_list_parameters(&settled, &p->store, expr_sort(&p->store, function));
    generic_list_parameters(&held, &p->store, definition);
    bool ok = true;
    VEC_EACH (parameter, &held)
        ok = ok && (index_vec_has(&settled, *parameter) ||
                    parser_fail(p, at, "the sort parameter '%.60s' is not in the function's sorts",
                                expr_name_of(expr_at(&p->store, *parameter))));
    vec_clear(&settled);
    vec_clear(&held);
    return ok;
}

/* The parameters are the bindings from `outer` on, and the sort and the body start at `at`. */
static bool define(session *s, uint32_t outer, uint32_t at)
{
    parser *p = &s->parser;
    expr sort = NONE, body = NONE;
    uint32_t body_at = reader_skip(&p->reader, at);
    if (!parse_sort(&sort, p, at) || !parse_generic_term(&body, p, body_at) ||
        !parser_expect_sort(p, &body, body_at, sort))
        return false;
    expr function = parser_close_binder(p, EXPR_LAMBDA, outer, body);
    return expect_settled(p, function, body, body_at) &&
           parser_add_meaning(p, NAME, BOUND_DEFINED, function) && session_bind_labels(s);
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

/* Binds the function whose name, parameters and sort start at `at`. */
static bool declare_recursive(parser *p, uint32_t at)
{
    uint32_t outer = p->signature.bindings.size;
    expr sort = NONE;
    if (!parser_expect(p, at, TOKEN_SYMBOL, "a name") || !parse_variables(p, at + 1))
        return false;
    bool ok = parse_sort(&sort, p, reader_skip(&p->reader, at + 1));
    expr like = parser_close_binder(p, EXPR_LAMBDA, outer,
                                    expr_constant(&p->store, NULL, ok ? sort : BOOL_SORT));
    if (!ok || !parser_add_meaning(p, at, BOUND_DEFINED,
                                   expr_constant(&p->store, reader_text(&p->reader, at),
                                                 expr_sort(&p->store, like))))
        return false;
    vec_last(&p->signature.bindings).is_recursive = true;
    return true;
}

/* Appends the axiom that equates a function to its body, with the call as its pattern. */
static bool parse_recursive_body(expr_vec *axioms, parser *p, expr function, uint32_t parameters,
                                 uint32_t at)
{
    expr_store *s = &p->store;
    uint32_t outer = p->signature.bindings.size;
    if (!parse_variables(p, parameters))
        return false;
    expr_vec args = {0};
    for (uint32_t i = outer; i < p->signature.bindings.size; i++)
        vec_push(&args, p->signature.bindings.data[i].value);
    const char *name = expr_name_of(expr_at(s, function));
    expr call = expr_call(&p->builder, function, name, args.data, args.size), body = NONE;
    vec_clear(&args);
    if (!parse_generic_term(&body, p, at) ||
        !parser_expect_sort(p, &body, at, expr_sort(s, call)) ||
        !expect_settled(p, function, body, at))
        return false;
    expr parts[] = {expr_make(s, EXPR_EQUAL, BOOL_SORT, (expr[]){call, body}, 2),
                    expr_make(s, EXPR_PATTERN, NONE, &call, 1),
                    expr_make(s, EXPR_QID, NONE, (expr[]){expr_name(s, name)}, 1)};
    body = call == function ? parts[0] : expr_make(s, EXPR_ANNOTATED, BOOL_SORT, parts, 3);
    vec_push(axioms, parser_close_binder(p, EXPR_FORALL, outer, body));
    return true;
}

/* The names are at these positions, and the bodies follow one another from `body` on. */
static bool define_recursive(session *s, const index_vec *names, uint32_t body)
{
    parser *p = &s->parser;
    if (p->is_weak || s->settings.global_declarations)
        return parser_refuse(p, 1, "recursive definitions that are global or in a weak logic");
    uint32_t first = p->signature.bindings.size;
    bool ok = true;
    VEC_EACH (name, names)
        ok = ok && declare_recursive(p, *name);
    expr_vec axioms = {0};
    for (uint32_t i = 0; ok && i < names->size; i++, body = reader_skip(&p->reader, body))
        ok = parse_recursive_body(&axioms, p, p->signature.bindings.data[first + i].value,
                                  names->data[i] + 1, body);
    ok = ok && session_bind_labels(s);
    for (uint32_t i = 0; ok && i < axioms.size; i++)
        session_assert(
            s, (assertion){.formula = axioms.data[i],
                           .tag = NONE,
                           .is_derived = !expr_at(&p->store, axioms.data[i])->has_quantifier});
    vec_clear(&axioms);
    p->level = 0;
    return ok;
}

bool command_define_fun_rec(session *s)
{
    const reader *r = &s->parser.reader;
    return define_recursive(s, &(index_vec){(uint32_t[]){NAME}, 1, 1},
                            reader_skip(r, reader_skip(r, reader_skip(r, NAME))));
}

bool command_define_funs_rec(session *s)
{
    parser *p = &s->parser;
    const reader *r = &p->reader;
    uint32_t bodies = reader_skip(r, FIRST_ARGUMENT);
    bool ok = parser_expect(p, FIRST_ARGUMENT, TOKEN_OPEN, "a list of declarations") &&
              parser_expect(p, bodies, TOKEN_OPEN, "a list of terms") &&
              (reader_count(r, FIRST_ARGUMENT) == reader_count(r, bodies) ||
               parser_fail(p, bodies, "expected one term for each function"));
    index_vec names = {0};
    for (uint32_t at = FIRST_ARGUMENT + 1; ok && !reader_is(r, at, TOKEN_CLOSE);
         at = reader_skip(r, at)) {
        ok = (reader_is(r, at, TOKEN_OPEN) && reader_count(r, at) == 3) ||
             parser_fail(p, at, "expected (name ((name sort) ...) sort)");
        vec_push(&names, at + 1);
    }
    ok = ok && define_recursive(s, &names, bodies + 1);
    vec_clear(&names);
    return ok;
}
