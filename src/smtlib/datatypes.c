/* The commands that declare data types. */
#include "smtlib/commands.h"

#include "expr/datatype.h"

/* One of the data types that a command declares together. */
typedef struct declaration {
    uint32_t name;         /* these three are positions of tokens */
    uint32_t parameters;   /* NONE if it has no list of them */
    uint32_t constructors; /* the first; they go on up to a closing parenthesis */
    expr sort;             /* with its parameters as arguments */
} declaration;

typedef struct group {
    parser *parser;
    VEC(declaration) members;
    expr_vec heads;
} group;

static uint32_t count_parameters(const reader *r, const declaration *d)
{
    return d->parameters == NONE ? 0 : reader_count(r, d->parameters);
}

static bool add_member(group *g, declaration d)
{
    parser *p = g->parser;
    if (!parser_expect_new_name(p, d.name, true) ||
        (d.parameters != NONE &&
         !parser_expect(p, d.parameters, TOKEN_OPEN, "a list of parameters")))
        return false;
    if (reader_is(&p->reader, d.constructors, TOKEN_CLOSE))
        return parser_fail(p, d.constructors, "expected a constructor");
    vec_push(&g->heads, datatype_declare(&p->store, reader_text(&p->reader, d.name)));
    vec_push(&g->members, d);
    parser_bind_sort(p, d.name, BOUND_DECLARED, vec_last(&g->heads),
                     count_parameters(&p->reader, &d));
    return true;
}

/* `(constructor ...)` or `(par (name ...) (constructor ...))` opens at `at`. */
static bool add_standard_member(group *g, uint32_t name, uint32_t at)
{
    parser *p = g->parser;
    declaration d = {.name = name, .parameters = NONE};
    if (reader_is(&p->reader, at, TOKEN_OPEN) && parser_is_word(p, at + 1, "par")) {
        if (reader_count(&p->reader, at) != 3)
            return parser_fail(p, at, "expected (par (name ...) (constructor ...))");
        d.parameters = at + 2;
        at = reader_skip(&p->reader, at + 2);
    }
    d.constructors = at + 1;
    return parser_expect(p, at, TOKEN_OPEN, "a list of constructors") && add_member(g, d);
}

/* Whether each data type of the group is applied only to parameters and to sorts without any. Else
 * one sort could hold endlessly many. */
static bool is_regular(const group *g, expr sort)
{
    const expr_store *s = &g->parser->store;
    expr_vec pending = {0};
    map seen = {0};
    vec_push(&pending, sort);
    bool regular = true;
    while (pending.size) {
        expr next = vec_pop(&pending);
        const expr_node *node = expr_at(s, next);
        if (map_get(&seen, next) != NONE)
            continue;
        map_put(&seen, next, 1);
        vec_append(&pending, node->args, node->arity);
        for (uint32_t i = 1; i < node->arity && index_vec_has(&g->heads, node->args[0]); i++)
            regular = regular && (expr_at(s, node->args[i])->level == NONE ||
                                  expr_is(s, node->args[i], EXPR_VARIABLE));
    }
    vec_clear(&pending);
    map_clear(&seen);
    return regular;
}

/* In the older syntax, the name alone stands for the data type with the same parameters. */
static bool parse_field_sort(expr *out, group *g, const declaration *d, uint32_t at)
{
    parser *p = g->parser;
    VEC_EACH (other, &g->members) {
        if (d->sort == sort_head(&p->store, d->sort) || other->parameters != d->parameters ||
            !reader_is(&p->reader, at, TOKEN_SYMBOL) ||
            reader_token(&p->reader, at)->value != reader_token(&p->reader, other->name)->value)
            continue;
        expr_vec parts = {0};
        vec_push(&parts, g->heads.data[other - g->members.data]);
        vec_append(&parts, expr_at(&p->store, d->sort)->args + 1,
                   expr_at(&p->store, d->sort)->arity - 1);
        *out = expr_make(&p->store, EXPR_CALL, NONE, parts.data, parts.size);
        vec_clear(&parts);
        return true;
    }
    return parse_sort(out, p, at) &&
           (!expr_at(&p->store, *out)->is_generic ||
            parser_fail(p, at, "a data type lists its own parameters, after 'par'")) &&
           (is_regular(g, *out) || parser_refuse(p, at, "data types whose parameters grow"));
}

/* Appends the name at `at`, which no other constructor, or no other field, of the data type may
 * have. */
static bool parse_name(expr_vec *out, map *names, parser *p, uint32_t at, bool is_field)
{
    if (!parser_expect(p, at, TOKEN_SYMBOL, "a name"))
        return false;
    vec_push(out, expr_name(&p->store, reader_text(&p->reader, at)));
    uint64_t key = pair_key(vec_last(out), is_field);
    if (map_get(names, key) != NONE)
        return parser_fail(p, at, "'%s' is already declared", reader_text(&p->reader, at));
    map_put(names, key, at);
    return true;
}

/* Replaces the parts from `first` on by their node. */
static void close_node(expr_vec *parts, parser *p, uint32_t first)
{
    expr node = expr_make(&p->store, EXPR_DATATYPE, NONE, parts->data + first, parts->size - first);
    parts->size = first;
    vec_push(parts, node);
}

static bool parse_constructor(expr_vec *parts, map *names, group *g, const declaration *d,
                              uint32_t at)
{
    parser *p = g->parser;
    const reader *r = &p->reader;
    bool is_list = reader_is(r, at, TOKEN_OPEN);
    uint32_t first = parts->size;
    if (!parse_name(parts, names, p, at + is_list, false))
        return false;
    for (at += 2; is_list && !reader_is(r, at, TOKEN_CLOSE); at = reader_skip(r, at)) {
        expr sort = NONE;
        if (!reader_is(r, at, TOKEN_OPEN) || reader_count(r, at) != 2)
            return parser_fail(p, at, "expected (selector sort)");
        if (!parse_name(parts, names, p, at + 1, true) || !parse_field_sort(&sort, g, d, at + 2))
            return false;
        vec_push(parts, sort);
        close_node(parts, p, parts->size - 2);
    }
    close_node(parts, p, first);
    return true;
}

static bool parse_definition(group *g, declaration *d, expr head)
{
    parser *p = g->parser;
    const reader *r = &p->reader;
    uint32_t outer = p->signature.bindings.size;
    if (d->parameters != NONE && !parse_sort_parameters(p, d->parameters))
        return false;
    expr_vec parts = {0};
    vec_push(&parts, head);
    for (uint32_t i = outer; i < p->signature.bindings.size; i++)
        vec_push(&parts, p->signature.bindings.data[i].value);
    d->sort = parts.size > 1 ? expr_make(&p->store, EXPR_CALL, NONE, parts.data, parts.size) : head;
    parts.size = 0;
    map names = {0};
    bool ok = true;
    for (uint32_t at = d->constructors; ok && !reader_is(r, at, TOKEN_CLOSE);
         at = reader_skip(r, at))
        ok = parser_pay(p, at) && parse_constructor(&parts, &names, g, d, at);
    if (ok) {
        close_node(&parts, p, 0);
        datatype_define(&p->store, head,
                        parser_close_binder(p, EXPR_LAMBDA, outer, vec_last(&parts)));
    }
    vec_clear(&parts);
    map_clear(&names);
    return ok;
}

/* Z3's name for a tester. */
static void bind_tester(parser *p, uint32_t at, expr tester)
{
    text name = {0};
    text_format(&name, "is-%s", reader_text(&p->reader, at));
    signature_bind(&p->signature, (binding){.kind = BOUND_DEFINED,
                                            .value = tester,
                                            .name = reader_intern(&p->reader, text_string(&name)),
                                            .overloads = true});
    vec_clear(&name);
}

static bool bind_symbols(parser *p, const declaration *d)
{
    const reader *r = &p->reader;
    expr_store *s = &p->store;
    bool ok = true;
    for (uint32_t at = d->constructors, i = 0; ok && !reader_is(r, at, TOKEN_CLOSE);
         at = reader_skip(r, at), i++) {
        uint32_t name = at + reader_is(r, at, TOKEN_OPEN), field = name + 1;
        ok = parser_add_meaning(p, name, BOUND_DEFINED, datatype_constructor(s, d->sort, i));
        bind_tester(p, name, datatype_tester(s, d->sort, i));
        for (uint32_t k = 0; ok && k < datatype_field_count(s, d->sort, i);
             k++, field = reader_skip(r, field))
            ok = parser_add_meaning(p, field + 1, BOUND_DEFINED,
                                    datatype_selector(s, d->sort, i, k));
    }
    return ok;
}

/* Frees the group. */
static bool define_group(group *g, bool ok)
{
    parser *p = g->parser;
    ok = ok && (!p->is_weak || parser_refuse(p, 1, "data types in a weak logic"));
    for (uint32_t i = 0; ok && i < g->members.size; i++)
        ok = parse_definition(g, &g->members.data[i], g->heads.data[i]);
    uint32_t empty = ok ? datatype_find_bases(&p->store, &g->heads) : NONE;
    if (empty < g->members.size)
        ok = parser_fail(p, g->members.data[empty].name,
                         "this data type has no finite member: each constructor needs another");
    VEC_EACH (d, &g->members)
        ok = ok && bind_symbols(p, d);
    vec_clear(&g->members);
    vec_clear(&g->heads);
    return ok;
}

bool command_declare_datatype(session *s)
{
    group g = {.parser = &s->parser};
    uint32_t body = reader_skip(&s->parser.reader, FIRST_ARGUMENT);
    return define_group(&g, add_standard_member(&g, FIRST_ARGUMENT, body));
}

static bool add_standard_members(group *g, uint32_t bodies)
{
    parser *p = g->parser;
    const reader *r = &p->reader;
    if (reader_count(r, FIRST_ARGUMENT) != reader_count(r, bodies))
        return parser_fail(p, bodies, "expected one list of constructors for each sort");
    for (uint32_t at = FIRST_ARGUMENT + 1, body = bodies + 1; !reader_is(r, at, TOKEN_CLOSE);
         at = reader_skip(r, at), body = reader_skip(r, body)) {
        if (!reader_is(r, at, TOKEN_OPEN) || reader_count(r, at) != 2 ||
            !reader_is(r, at + 2, TOKEN_NUMERAL))
            return parser_fail(p, at, "expected (name arity)");
        if (!add_standard_member(g, at + 1, body))
            return false;
        ASSUME(g->members.data);
        uint32_t arity = count_parameters(r, &vec_last(&g->members));
        if (strtoull(reader_text(r, at + 2), NULL, 10) != arity)
            return parser_fail(p, at + 2, "the definition has %u parameters", arity);
    }
    return true;
}

/* Before SMT-LIB 2.6, the parameters came first, and each body began with its name. */
static bool add_older_members(group *g, uint32_t bodies)
{
    const reader *r = &g->parser->reader;
    for (uint32_t at = bodies + 1; !reader_is(r, at, TOKEN_CLOSE); at = reader_skip(r, at))
        if (!parser_expect(g->parser, at, TOKEN_OPEN, "(name constructor ...)") ||
            !add_member(g, (declaration){.name = at + 1,
                                         .parameters = FIRST_ARGUMENT,
                                         .constructors = at + 2}))
            return false;
    return true;
}

bool command_declare_datatypes(session *s)
{
    parser *p = &s->parser;
    group g = {.parser = p};
    uint32_t bodies = reader_skip(&p->reader, FIRST_ARGUMENT);
    return define_group(&g, parser_expect(p, FIRST_ARGUMENT, TOKEN_OPEN, "a list of sorts") &&
                                parser_expect(p, bodies, TOKEN_OPEN, "a list of definitions") &&
                                (reader_is(&p->reader, FIRST_ARGUMENT + 1, TOKEN_OPEN)
                                     ? add_standard_members(&g, bodies)
                                     : add_older_members(&g, bodies)));
}
