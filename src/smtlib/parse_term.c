/* Terms. Each open list is a frame, and finished subterms wait on a stack of values. */
#include "smtlib/parser.h"

#include "expr/datatype.h"

typedef struct parse_frame frame;

enum {
    FRAME_APPLY,
    FRAME_LET_BINDINGS,
    FRAME_LET_BODY,
    FRAME_QUANTIFIED,
    FRAME_MATCH,
    FRAME_ANNOTATED,
    FRAME_ATTRIBUTE /* it opens at the keyword */
};

static bool push_value(parser *p, expr e, uint32_t at)
{
    vec_push(&p->values, e);
    vec_push(&p->positions, at);
    return true;
}

static void keep_values(parser *p, uint32_t count)
{
    p->values.size = p->positions.size = count;
}

/* Puts `e` in the place of the values from `first` on. If it is NONE, fails as the builder has, in
 * the function at `head`. */
static bool replace_values(parser *p, uint32_t first, expr e, uint32_t head, uint32_t at)
{
    uint32_t culprit = p->builder.culprit;
    if (e == NONE)
        return parser_fail_building(p, culprit == NONE ? head : p->positions.data[first + culprit]);
    keep_values(p, first);
    return push_value(p, e, at);
}

static const expr *values_from(const parser *p, uint32_t first)
{
    return first < p->values.size ? p->values.data + first : NULL;
}

/* Applies the symbol at `name` to the values from `first` on. `sort` is NONE, or from `as`. */
static bool apply_name(parser *p, uint32_t name, expr sort, uint32_t first, uint32_t at)
{
    uint32_t count = p->values.size - first;
    const expr *args = values_from(p, first);
    const binding *b = parser_resolve(p, name, args, count, sort);
    if (!b)
        return false;
    bool is_operator = b->kind == BOUND_OPERATOR;
    if (!count && reader_is(&p->reader, at, TOKEN_OPEN) && name == at + 1 &&
        (!is_operator || !expr_operators[b->value].most))
        return parser_fail(p, name, "'%s' is applied to no arguments",
                           reader_text(&p->reader, name));
    const char *written = reader_text(&p->reader, name);
    expr function = is_operator ? b->value : parser_specialise(p, b, args, count, sort);
    if (function == NONE)
        return parser_fail(p, name, "the sort of '%s' is not clear here; write (as %s sort)",
                           written, written);
    expr e = is_operator ? expr_apply(&p->builder, b->value, args, count)
                         : expr_call(&p->builder, function, written, args, count);
    return replace_values(p, first, e, name, at) &&
           (sort == NONE || parser_expect_sort(p, &vec_last(&p->values), name, sort));
}

static bool expect_function(parser *p, uint32_t at)
{
    return parser_expect(p, at, TOKEN_SYMBOL, "a function") &&
           (parser_find(p, at) || parser_fail_unknown(p, at, false));
}

/* Reads (as name sort), which opens at `at`. */
static bool read_qualified(expr *sort, parser *p, uint32_t at)
{
    if (reader_count(&p->reader, at) != 3)
        return parser_fail(p, at, "expected (as name sort)");
    return parser_expect(p, at + 2, TOKEN_SYMBOL, "a name") && parse_sort(sort, p, at + 3) &&
           expect_function(p, at + 2);
}

/* Whether the list that opens at `at` is (first second ...), with one more item. */
static bool starts_triple(const parser *p, uint32_t at, const char *first, const char *second)
{
    return parser_is_word(p, at + 1, first) && parser_is_word(p, at + 2, second) &&
           reader_count(&p->reader, at) == 3;
}

static bool apply_constant_array(parser *p, uint32_t head, uint32_t first, uint32_t at)
{
    expr sort = NONE;
    if (!parse_sort(&sort, p, head + 3))
        return false;
    if (!expr_is(&p->store, sort, EXPR_ARRAY_SORT) || p->values.size != first + 1)
        return parser_fail(p, head, "expected ((as const (Array sort sort)) term)");
    expr element = vec_last(&p->values);
    return parser_expect_sort(p, &element, vec_last(&p->positions),
                              expr_last(expr_at(&p->store, sort))) &&
           replace_values(p, first, expr_make(&p->store, EXPR_CONSTANT_ARRAY, sort, &element, 1),
                          head, at);
}

/* The position of the constructor that the token at `at` names in a data type, or NONE. */
static uint32_t find_constructor(parser *p, expr sort, uint32_t at)
{
    if (!reader_is(&p->reader, at, TOKEN_SYMBOL) || !sort_is_datatype(&p->store, sort))
        return NONE;
    const expr_node *definition = datatype_of(&p->store, sort);
    expr name = expr_name(&p->store, reader_text(&p->reader, at));
    for (uint32_t i = 0; i < definition->arity; i++)
        if (expr_at(&p->store, definition->args[i])->args[0] == name)
            return i;
    return NONE;
}

static bool fail_constructor(parser *p, uint32_t at)
{
    return parser_fail(p, at, "'%.60s' is no constructor of this term's sort",
                       reader_text(&p->reader, at));
}

static expr call_unary(parser *p, expr symbol, expr argument)
{
    return expr_call(&p->builder, symbol, "", &argument, 1);
}

static bool apply_tester(parser *p, uint32_t head, uint32_t first, uint32_t at)
{
    if (p->values.size != first + 1)
        return parser_fail(p, head, "expected ((_ is constructor) term)");
    expr subject = vec_last(&p->values), sort = expr_sort(&p->store, subject);
    /* Z3 writes the constructor with its sorts. */
    uint32_t name = head + 3 + reader_is(&p->reader, head + 3, TOKEN_OPEN);
    uint32_t found = find_constructor(p, sort, name);
    return found == NONE
               ? fail_constructor(p, name)
               : replace_values(p, first,
                                call_unary(p, datatype_tester(&p->store, sort, found), subject),
                                head, at);
}

/* The member with another value in a field. One of another constructor stays as it is. */
static expr update_field(parser *p, datatype_place field, expr subject, expr value)
{
    expr_store *s = &p->store;
    expr_vec parts = {0};
    vec_push(&parts, datatype_constructor(s, field.sort, field.constructor));
    for (uint32_t i = 0; i < datatype_field_count(s, field.sort, field.constructor); i++)
        vec_push(&parts, i == field.field
                             ? value
                             : call_unary(p, datatype_selector(s, field.sort, field.constructor, i),
                                          subject));
    expr cases[] = {call_unary(p, datatype_tester(s, field.sort, field.constructor), subject),
                    expr_make(s, EXPR_CALL, field.sort, parts.data, parts.size), subject};
    vec_clear(&parts);
    return expr_make(s, EXPR_ITE, field.sort, cases, 3);
}

static bool apply_update(parser *p, uint32_t head, uint32_t first, uint32_t at)
{
    if (p->values.size != first + 2)
        return parser_fail(p, head, "expected ((_ update selector) term term)");
    expr subject = p->values.data[first], value = vec_last(&p->values);
    const binding *b =
        expect_function(p, head + 3) ? parser_resolve(p, head + 3, &subject, 1, NONE) : NULL;
    if (!b)
        return false;
    expr selector = b->kind == BOUND_OPERATOR ? NONE : parser_specialise(p, b, &subject, 1, NONE);
    if (selector == NONE || !expr_is(&p->store, selector, EXPR_SELECTOR) ||
        expr_signature(&p->store, selector)->args[0] != expr_sort(&p->store, subject))
        return parser_fail(p, head + 3, "'%.60s' is no selector of this term's sort",
                           reader_text(&p->reader, head + 3));
    return parser_expect_sort(p, &value, vec_last(&p->positions),
                              expr_last(expr_signature(&p->store, selector))) &&
           replace_values(p, first,
                          update_field(p, datatype_locate(&p->store, selector), subject, value),
                          head, at);
}

/* Applies the function at `head`, which is a name, (as ...) or (_ ...), to the values from `first`
 * on. */
static bool apply(parser *p, uint32_t head, uint32_t first, uint32_t at)
{
    expr sort = NONE;
    if (!reader_is(&p->reader, head, TOKEN_OPEN))
        return apply_name(p, head, NONE, first, at);
    if (starts_triple(p, head, "as", "const") && !parser_find(p, head + 2))
        return apply_constant_array(p, head, first, at);
    if (starts_triple(p, head, "_", "is"))
        return apply_tester(p, head, first, at);
    if (starts_triple(p, head, "_", "update") || starts_triple(p, head, "_", "update-field"))
        return apply_update(p, head, first, at);
    if (parser_is_word(p, head + 1, "as"))
        return read_qualified(&sort, p, head) && apply_name(p, head + 2, sort, first, at);
    expr_op op = EXPR_OPS;
    expr_vec args = {0};
    bool ok = parse_indexed(&op, &args, p, head, false);
    uint32_t indices = args.size;
    vec_append(&args, values_from(p, first), p->values.size - first);
    expr e = ok ? expr_apply(&p->builder, op, args.data, args.size) : NONE;
    vec_clear(&args);
    uint32_t *culprit = &p->builder.culprit;
    *culprit = *culprit == NONE || *culprit < indices ? NONE : *culprit - indices;
    return ok && replace_values(p, first, e, head, at);
}

/* Whether an unbound symbol is a number such as -7 or -0.5, which Z3 takes. */
static bool is_negative_number(const parser *p, uint32_t at)
{
    const char *name = reader_text(&p->reader, at);
    size_t whole = *name == '-' ? strspn(name + 1, "0123456789") : 0;
    if (!whole || reader_token(&p->reader, at)->quoted)
        return false;
    const char *rest = name + 1 + whole;
    return !*rest || (*rest == '.' && !rest[1 + strspn(rest + 1, "0123456789")]);
}

static bool push_atom(parser *p, uint32_t at)
{
    token_kind kind = reader_token(&p->reader, at)->kind;
    if (kind == TOKEN_SYMBOL && parser_find(p, at))
        return apply_name(p, at, NONE, p->values.size, at);
    if (kind == TOKEN_SYMBOL && !is_negative_number(p, at))
        return parser_fail_unknown(p, at, false);
    if (kind == TOKEN_STRING)
        return parser_refuse(p, at, "strings");
    expr number = NONE;
    return (kind == TOKEN_SYMBOL || kind == TOKEN_DECIMAL ||
            parser_expect(p, at, TOKEN_NUMERAL, "a term")) &&
           parse_number(&number, p, at) && push_value(p, number, at);
}

static bool is_identifier(const parser *p, uint32_t at)
{
    return reader_is(&p->reader, at, TOKEN_OPEN) &&
           (parser_is_word(p, at + 1, "as") || parser_is_word(p, at + 1, "_"));
}

/* A frame for what lies from `next` up to `end`. */
static frame new_frame(const parser *p, int kind, uint32_t open, uint32_t next, uint32_t end)
{
    return (frame){.kind = kind,
                   .open = open,
                   .next = next,
                   .end = end,
                   .values = p->values.size,
                   .bindings = p->signature.bindings.size,
                   .level = p->level};
}

/* Pushes the value of the term at `at`, or a frame that will. */
static bool start(parser *p, uint32_t at)
{
    const reader *r = &p->reader;
    expr literal = NONE;
    if (parser_is_word_literal(p, at))
        return parse_word_literal(&literal, p, at) && push_value(p, literal, at);
    if (!reader_is(r, at, TOKEN_OPEN))
        return push_atom(p, at);
    if (is_identifier(p, at))
        return apply(p, at, p->values.size, at);
    uint32_t head = at + 1;
    frame f = new_frame(p, FRAME_APPLY, at, reader_skip(r, head), reader_skip(r, at) - 1);
    if (parser_is_word(p, head, "let")) {
        if (reader_count(r, at) != 3 || !reader_is(r, head + 1, TOKEN_OPEN))
            return parser_fail(p, at, "expected (let ((name term) ...) term)");
        f.kind = FRAME_LET_BINDINGS;
        f.next = head + 2;
    } else if (parser_is_word(p, head, "!")) {
        f.kind = FRAME_ANNOTATED;
    } else if (parser_is_word(p, head, "forall") || parser_is_word(p, head, "exists")) {
        if (p->is_weak)
            return parser_refuse(p, head, "quantifiers in a weak logic");
        if (reader_count(r, at) != 3)
            return parser_fail(p, at, "expected (%s ((name sort) ...) term)", reader_text(r, head));
        f.kind = FRAME_QUANTIFIED;
        f.next = reader_skip(r, head + 1);
    } else if (parser_is_word(p, head, "match")) {
        if (reader_count(r, at) != 3 || !reader_is(r, reader_skip(r, f.next), TOKEN_OPEN))
            return parser_fail(p, at, "expected (match term ((pattern term) ...))");
        f.kind = FRAME_MATCH;
    } else if (reader_is(r, head, TOKEN_OPEN) && !is_identifier(p, head)) {
        return parser_refuse(p, head, "terms in the place of a function");
    } else if (!is_identifier(p, head) && !expect_function(p, head)) {
        return false;
    }
    vec_push(&p->frames, f);
    return f.kind != FRAME_QUANTIFIED || parse_variables(p, head + 1);
}

static bool start_next(parser *p, frame *f)
{
    uint32_t at = f->next;
    f->next = reader_skip(&p->reader, at);
    f->filled = p->values.size;
    return start(p, at);
}

/* The operator that a frame applies, whatever the arguments are; or EXPR_OPS. */
static expr_op operator_of(const parser *p, const frame *f)
{
    bool is_named = f->kind == FRAME_APPLY && reader_is(&p->reader, f->open + 1, TOKEN_SYMBOL);
    const binding *b = is_named ? parser_find(p, f->open + 1) : NULL;
    return b && b->kind == BOUND_OPERATOR ? b->value : EXPR_OPS;
}

/* Whether the arguments of a finished frame simply stay, as more arguments of the one around it.
 * The checker of certificates reads them so too. */
static bool merges_outwards(const parser *p, const frame *f)
{
    expr_op op = operator_of(p, f);
    return op != EXPR_OPS && expr_operators[op].is_associative && p->values.size > f->values &&
           p->frames.size && operator_of(p, &vec_last(&p->frames)) == op;
}

static bool step_apply(parser *p, frame *f)
{
    if (f->next != f->end)
        return start_next(p, f);
    p->frames.size--;
    return merges_outwards(p, f) || apply(p, f->open + 1, f->values, f->open);
}

static bool step_let(parser *p, frame *f)
{
    const reader *r = &p->reader;
    uint32_t next = f->next;
    f->filled = NONE;
    if (!reader_is(r, next, TOKEN_CLOSE)) {
        if (!reader_is(r, next, TOKEN_OPEN) || reader_count(r, next) != 2 ||
            !reader_is(r, next + 1, TOKEN_SYMBOL))
            return parser_fail(p, next, "expected (name term)");
        f->next = reader_skip(r, next);
        f->filled = p->values.size;
        return start(p, next + 2);
    }
    /* The names are bound all at once, so no term of the list sees another. */
    uint32_t pair = f->open + 3;
    for (uint32_t i = f->values; i < p->values.size; i++, pair = reader_skip(r, pair))
        signature_bind(&p->signature,
                       (binding){.kind = p->values.data[i] == NONE ? BOUND_REFUSED : BOUND_DEFINED,
                                 .value = p->values.data[i],
                                 .name = reader_token(r, pair + 1)->value});
    keep_values(p, f->values);
    f->kind = FRAME_LET_BODY;
    return parser_expect_distinct(p, f->open + 2, f->bindings) && start(p, next + 1);
}

static bool step_quantified(parser *p, frame *f)
{
    if (f->next != f->end)
        return start_next(p, f);
    p->frames.size--;
    expr body = vec_last(&p->values);
    expr_op binder = parser_is_word(p, f->open + 1, "forall") ? EXPR_FORALL : EXPR_EXISTS;
    return parser_expect_sort(p, &body, vec_last(&p->positions), BOOL_SORT) &&
           replace_values(p, f->values, parser_close_binder(p, binder, f->bindings, body), f->open,
                          f->open);
}

static bool bind_in_pattern(parser *p, uint32_t at, expr value)
{
    if (!parser_expect(p, at, TOKEN_SYMBOL, "a variable"))
        return false;
    if (!parser_is_word(p, at, "_"))
        signature_bind(&p->signature, (binding){.kind = BOUND_DEFINED,
                                                .value = value,
                                                .name = reader_token(&p->reader, at)->value});
    return true;
}

/* Binds the variables of the pattern at `at`, and pushes the condition under which it fits. */
static bool parse_pattern(parser *p, uint32_t at, expr subject)
{
    expr_store *s = &p->store;
    expr sort = expr_sort(s, subject);
    bool is_list = reader_is(&p->reader, at, TOKEN_OPEN);
    uint32_t found = find_constructor(p, sort, at + is_list), outer = p->signature.bindings.size;
    if (found == NONE)
        return is_list ? fail_constructor(p, at + 1)
                       : bind_in_pattern(p, at, subject) && push_value(p, expr_bool(s, true), at);
    uint32_t fields = datatype_field_count(s, sort, found);
    if (fields != (is_list ? reader_count(&p->reader, at) - 1 : 0))
        return parser_fail(p, at, "this constructor has %u fields", fields);
    for (uint32_t i = 0; i < fields; i++)
        if (!bind_in_pattern(p, at + 2 + i,
                             call_unary(p, datatype_selector(s, sort, found, i), subject)))
            return false;
    return parser_expect_distinct(p, at, outer) &&
           push_value(p, call_unary(p, datatype_tester(s, sort, found), subject), at);
}

/* The values are the subject, and then the condition and the term of each case. */
static bool close_match(parser *p, const frame *f)
{
    expr sort = expr_sort(&p->store, p->values.data[f->values]);
    if (!sort_is_datatype(&p->store, sort))
        return parser_fail(p, f->open + 2, "expected a term of a data type");
    expr_vec tests = {0};
    for (uint32_t i = f->values + 1; i < p->values.size; i += 2)
        vec_push(&tests, p->values.data[i]);
    index_vec_normalise(&tests);
    bool covers = index_vec_has(&tests, expr_bool(&p->store, true)) ||
                  tests.size == datatype_of(&p->store, sort)->arity;
    vec_clear(&tests);
    if (!covers)
        return parser_fail(p, f->open, "the cases do not cover every constructor");
    expr result = vec_last(&p->values);
    for (uint32_t i = p->values.size - 2; i > f->values + 1; i -= 2) {
        expr args[] = {p->values.data[i - 2], p->values.data[i - 1], result};
        result = expr_apply(&p->builder, EXPR_ITE, args, 3);
        if (result == NONE)
            return parser_fail_building(p, p->positions.data[i + 1]);
    }
    return replace_values(p, f->values, result, f->open, f->open);
}

static bool step_match(parser *p, frame *f)
{
    const reader *r = &p->reader;
    if (p->values.size == f->values)
        return start_next(p, f);
    signature_unbind(&p->signature, f->bindings);
    uint32_t at = f->next + (p->values.size == f->values + 1);
    if (reader_is(r, at, TOKEN_CLOSE))
        return close_match(p, &vec_pop(&p->frames));
    if (!reader_is(r, at, TOKEN_OPEN) || reader_count(r, at) != 2)
        return parser_fail(p, at, "expected (pattern term)");
    f->next = reader_skip(r, at);
    return parse_pattern(p, at + 1, p->values.data[f->values]) && start(p, reader_skip(r, at + 1));
}

/* The name at `at` means the term from here on, within this command too. */
static bool add_label(parser *p, uint32_t at, expr named)
{
    if (!parser_expect_new_name(p, at, false))
        return false;
    if (expr_at(&p->store, named)->level != NONE)
        return parser_refuse(p, at, "names for terms with free variables");
    uint32_t name = reader_token(&p->reader, at)->value;
    map_put(&p->label_index, name, p->labels.size);
    vec_push(&p->labels, (struct label){at, {.kind = BOUND_NAMED, .value = named, .name = name}});
    return true;
}

/* Starts on an attribute whose value lies up to `end`. One that is not understood is ignored. */
static bool start_attribute(parser *p, uint32_t keyword, uint32_t end)
{
    const reader *r = &p->reader;
    uint32_t at = keyword + 1;
    expr_op op = expr_op_named(reader_text(r, keyword));
    attribute_form form =
        op == EXPR_OPS || at == end ? ATTRIBUTE_NONE : expr_operators[op].attribute;
    expr value = NONE;
    if (form == ATTRIBUTE_NAME && !reader_is(r, at, TOKEN_OPEN))
        value = expr_name(&p->store, reader_text(r, at));
    if (form == ATTRIBUTE_NUMERAL && reader_is(r, at, TOKEN_NUMERAL) &&
        !parse_number(&value, p, at))
        return false;
    if (value != NONE)
        return push_value(p, expr_make(&p->store, op, NONE, &value, 1), keyword);
    if ((form != ATTRIBUTE_TERM && form != ATTRIBUTE_TERMS) || !p->level)
        return true;
    /* Z3 takes a lone application for a list of one. */
    bool is_list = form == ATTRIBUTE_TERMS && reader_is(r, at, TOKEN_OPEN) &&
                   (!reader_is(r, at + 1, TOKEN_SYMBOL) || reader_count(r, at) == 1);
    if (!is_list || reader_count(r, at))
        vec_push(&p->frames, new_frame(p, FRAME_ATTRIBUTE, keyword, at + is_list, end - is_list));
    return true;
}

/* Ends the top frame with a node of all its values. */
static bool close_frame(parser *p, expr_op op, expr sort)
{
    const frame *f = &vec_pop(&p->frames);
    expr e = expr_make(&p->store, op, sort, values_from(p, f->values), p->values.size - f->values);
    return replace_values(p, f->values, e, f->open, f->open);
}

static bool step_attribute(parser *p, frame *f)
{
    return f->next != f->end
               ? start_next(p, f)
               : close_frame(p, expr_op_named(reader_text(&p->reader, f->open)), NONE);
}

static bool step_annotated(parser *p, frame *f)
{
    const reader *r = &p->reader;
    if (p->values.size == f->values)
        return start_next(p, f);
    expr body = p->values.data[f->values];
    if (f->next == f->end && p->values.size > f->values + 1)
        return close_frame(p, EXPR_ANNOTATED, expr_sort(&p->store, body));
    if (f->next == f->end) {
        p->frames.size--;
        return true;
    }
    uint32_t keyword = f->next++;
    if (!parser_expect(p, keyword, TOKEN_KEYWORD, "an attribute"))
        return false;
    if (f->next != f->end && !reader_is(r, f->next, TOKEN_KEYWORD))
        f->next = reader_skip(r, f->next);
    return strcmp(reader_text(r, keyword), ":named") ? start_attribute(p, keyword, f->next)
                                                     : add_label(p, keyword + 1, body);
}

static bool step(parser *p, frame *f)
{
    switch (f->kind) {
    case FRAME_APPLY:
        return step_apply(p, f);
    case FRAME_LET_BINDINGS:
        return step_let(p, f);
    case FRAME_QUANTIFIED:
        return step_quantified(p, f);
    case FRAME_MATCH:
        return step_match(p, f);
    case FRAME_ANNOTATED:
        return step_annotated(p, f);
    case FRAME_ATTRIBUTE:
        return step_attribute(p, f);
    default:
        signature_unbind(&p->signature, vec_pop(&p->frames).bindings);
        return true;
    }
}

/* Whether the argument that the frame has been reading is a formula, whatever it says. */
static bool reads_formula(const parser *p, const frame *f)
{
    if (f->kind == FRAME_ANNOTATED) {
        expr_op next = expr_op_named(reader_text(&p->reader, f->next));
        return next == EXPR_LABEL_IF_TRUE || next == EXPR_LABEL_IF_FALSE;
    }
    expr_op op = operator_of(p, f);
    return op == EXPR_AND || op == EXPR_OR || op == EXPR_NOT || op == EXPR_IMPLIES;
}

/* After a failure, goes back to the nearest place outside all binders that can do without the term
 * that failed. A connective or a label gets a new constant. A `let` gets no value, so that each use
 * of the name fails in turn. Returns false if there is no such place. */
static bool sketch_argument(parser *p)
{
    for (; p->frames.size; p->frames.size--) {
        const frame *f = &vec_last(&p->frames);
        signature_unbind(&p->signature, f->bindings);
        bool is_named = f->kind == FRAME_LET_BINDINGS && f->filled != NONE;
        if (!f->level && (is_named || reads_formula(p, f))) {
            p->level = 0;
            keep_values(p, f->filled);
            return push_value(p, is_named ? NONE : expr_constant(&p->store, NULL, BOOL_SORT),
                              f->open);
        }
    }
    return false;
}

bool parse_generic_term(expr *out, parser *p, uint32_t at)
{
    uint32_t bindings = p->signature.bindings.size, level = p->level;
    keep_values(p, 0);
    p->frames.size = 0;
    bool ok = start(p, at);
    while (ok && p->frames.size) {
        frame *f = &vec_last(&p->frames);
        ok = parser_pay(p, f->open) && (step(p, f) || (p->is_sketching && sketch_argument(p)));
    }
    signature_unbind(&p->signature, bindings);
    p->level = level;
    if (ok)
        *out = p->values.data[0];
    return ok;
}

bool parse_term(expr *out, parser *p, uint32_t at)
{
    return parse_generic_term(out, p, at) &&
           (!expr_at(&p->store, *out)->is_generic ||
            parser_fail(p, at, "only an assertion or a definition may hold sort parameters"));
}

bool parse_formula(expr *out, parser *p, uint32_t at)
{
    return parse_term(out, p, at) && parser_expect_sort(p, out, at, BOOL_SORT);
}
