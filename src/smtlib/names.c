/* Giving names a meaning, and choosing among the meanings of a name. */
#include "smtlib/parser.h"

#include "expr/datatype.h"

static uint32_t name_at(const parser *p, uint32_t at)
{
    return reader_token(&p->reader, at)->value;
}

const binding *parser_find(const parser *p, uint32_t at)
{
    const binding *b = signature_find(&p->signature, name_at(p, at), false);
    bool yields = !b || b->kind == BOUND_OPERATOR || b->is_stale ||
                  (b->kind == BOUND_REFUSED && !p->is_sketching);
    uint32_t label = yields ? map_get(&p->label_index, name_at(p, at)) : NONE;
    return label == NONE ? b : &p->labels.data[label].named;
}

/* Whether a script may take the name for its own. Any may that is not an operator's first. */
static bool is_optional(const parser *p, const binding *b)
{
    if (b->kind != BOUND_OPERATOR)
        return b->kind == BOUND_REFUSED || b->is_stale;
    const expr_operator *row = &expr_operators[b->value];
    return row->is_optional || strcmp(row->name, p->reader.names.data[b->name]) != 0;
}

static bool fail_declared(parser *p, uint32_t at)
{
    return parser_fail(p, at, "'%s' is already declared", reader_text(&p->reader, at));
}

bool parser_expect_new_name(parser *p, uint32_t at, bool is_sort)
{
    if (!parser_expect(p, at, TOKEN_SYMBOL, "a name"))
        return false;
    const binding *old =
        is_sort ? signature_find(&p->signature, name_at(p, at), true) : parser_find(p, at);
    for (; old && is_optional(p, old); old = signature_overloaded(&p->signature, old))
        continue;
    return !old || fail_declared(p, at);
}

/* Whether the operator takes the arguments of this function as they are. */
static bool operator_takes(parser *p, expr_op op, expr function)
{
    const expr_node *sorts = expr_signature(&p->store, function);
    if (!sorts)
        return true;
    expr_builder strict = {.store = &p->store};
    expr_vec args = {0};
    for (uint32_t i = 0; i + 1 < sorts->arity; i++)
        vec_push(&args, expr_constant(&p->store, NULL, sorts->args[i]));
    bool takes = expr_apply(&strict, op, args.data, args.size) != NONE;
    vec_clear(&args);
    expr_builder_clear(&strict);
    return takes;
}

static bool clashes(parser *p, const binding *old, expr value)
{
    if (is_optional(p, old))
        return false;
    return old->kind == BOUND_OPERATOR
               ? operator_takes(p, old->value, value)
               : expr_sort(&p->store, old->value) == expr_sort(&p->store, value);
}

bool parser_add_meaning(parser *p, uint32_t at, binding_kind kind, expr value)
{
    const binding *latest = signature_find(&p->signature, name_at(p, at), false);
    for (const binding *old = latest; old; old = signature_overloaded(&p->signature, old))
        if (clashes(p, old, value))
            return fail_declared(p, at);
    signature_bind(&p->signature, (binding){.kind = kind,
                                            .value = value,
                                            .name = name_at(p, at),
                                            .overloads = latest && !latest->is_stale,
                                            .is_generic = expr_at(&p->store, value)->is_generic});
    return true;
}

void parser_bind_sort(parser *p, uint32_t at, binding_kind kind, expr value, uint32_t arity)
{
    signature_bind(&p->signature, (binding){.kind = kind,
                                            .value = value,
                                            .name = reader_token(&p->reader, at)->value,
                                            .arity = arity,
                                            .is_sort = true});
}

bool parse_sort_parameters(parser *p, uint32_t at)
{
    if (!parser_expect(p, at, TOKEN_OPEN, "a list of parameters"))
        return false;
    uint32_t outer = p->signature.bindings.size, next = at + 1;
    for (; reader_is(&p->reader, next, TOKEN_SYMBOL); next++)
        parser_bind_sort(p, next, BOUND_DEFINED,
                         expr_variable(&p->store, reader_text(&p->reader, next), NONE, 0), 0);
    return parser_expect(p, next, TOKEN_CLOSE, "a name") && parser_expect_distinct(p, at, outer);
}

void parser_refuse_name(parser *p, uint32_t at, bool is_sort)
{
    const binding *old = signature_find(&p->signature, name_at(p, at), is_sort);
    if (old && (is_sort || old->kind == BOUND_OPERATOR) && !is_optional(p, old))
        return;
    signature_bind(&p->signature, (binding){.kind = BOUND_REFUSED,
                                            .name = name_at(p, at),
                                            .is_sort = is_sort,
                                            .overloads = old && !old->is_stale});
}

typedef enum fit { FITS_NOT, FITS_CONVERTED, FITS_EXACTLY } fit;

static fit fit_of_sort(expr given, expr wanted)
{
    if (given == wanted)
        return FITS_EXACTLY;
    return expr_sort_is_numeric(given) && expr_sort_is_numeric(wanted) ? FITS_CONVERTED : FITS_NOT;
}

expr parser_specialise(parser *p, const binding *b, const expr *args, uint32_t count, expr result)
{
    return b->is_generic ? generic_specialise(&p->specialiser, b->value, args, count, result)
                         : datatype_specialise(&p->store, b->value, args, count, result);
}

static fit fit_of(parser *p, const binding *b, const expr *args, uint32_t count, expr result)
{
    const expr_store *s = &p->store;
    expr function = parser_specialise(p, b, args, count, result);
    if (function == NONE)
        return FITS_NOT;
    const expr_node *sorts = expr_signature(s, function);
    if (count != (sorts ? sorts->arity - 1 : 0) ||
        (result != NONE && result != (sorts ? expr_last(sorts) : expr_sort(s, function))))
        return FITS_NOT;
    fit least = FITS_EXACTLY;
    for (uint32_t i = 0; sorts && i < count; i++)
        least = MIN(least, fit_of_sort(expr_sort(s, args[i]), sorts->args[i]));
    return least;
}

/* The meanings of a name, sorted out. */
typedef struct candidates {
    const binding *best, *builtin;
    fit fit;
    bool is_tied, has_refused;
} candidates;

static candidates survey(parser *p, const binding *b, const expr *args, uint32_t count, expr result)
{
    candidates c = {0};
    for (; b; b = signature_overloaded(&p->signature, b)) {
        c.has_refused = c.has_refused || b->kind == BOUND_REFUSED;
        c.builtin = b->kind == BOUND_OPERATOR ? b : c.builtin;
        fit own = b->kind >= BOUND_DECLARED ? fit_of(p, b, args, count, result) : FITS_NOT;
        c.is_tied = own > c.fit ? false : c.is_tied || (own && own == c.fit);
        c.best = own > c.fit ? b : c.best;
        c.fit = MAX(c.fit, own);
    }
    return c;
}

const binding *parser_resolve(parser *p, uint32_t at, const expr *args, uint32_t count, expr result)
{
    const binding *b = parser_find(p, at);
    if (!b->overloads && b->kind != BOUND_REFUSED)
        return b;
    candidates c = survey(p, b, args, count, result);
    const char *name = reader_text(&p->reader, at);
    if (c.has_refused && c.fit != FITS_EXACTLY)
        parser_refuse(p, at, "names whose definitions were left out");
    else if (c.is_tied)
        parser_fail(p, at, "'%s' has several meanings here; write (as %s sort)", name, name);
    else if (c.best || c.builtin)
        return c.best ? c.best : c.builtin;
    else
        parser_fail(p, at, "no meaning of '%s' has these sorts", name);
    return NULL;
}

bool parser_expect_distinct(parser *p, uint32_t at, uint32_t first)
{
    for (uint32_t i = first; i < p->signature.bindings.size; i++) {
        const binding *b = &p->signature.bindings.data[i];
        if (b->shadowed != NONE && b->shadowed >= first)
            return parser_fail(p, at, "'%s' is bound twice in this list",
                               p->reader.names.data[b->name]);
    }
    return true;
}

bool parse_variables(parser *p, uint32_t at)
{
    const reader *r = &p->reader;
    if (!parser_expect(p, at, TOKEN_OPEN, "a list of variables"))
        return false;
    uint32_t outer = p->signature.bindings.size;
    for (uint32_t i = at + 1; !reader_is(r, i, TOKEN_CLOSE); i = reader_skip(r, i)) {
        if (!reader_is(r, i, TOKEN_OPEN) || reader_count(r, i) != 2 ||
            !reader_is(r, i + 1, TOKEN_SYMBOL))
            return parser_fail(p, i, "expected (name sort)");
        expr sort = NONE;
        if (!parse_sort(&sort, p, i + 2))
            return false;
        expr variable = expr_variable(&p->store, reader_text(r, i + 1), sort, p->level);
        signature_bind(
            &p->signature,
            (binding){.kind = BOUND_DEFINED, .value = variable, .name = name_at(p, i + 1)});
    }
    p->level += p->signature.bindings.size > outer;
    return parser_expect_distinct(p, at, outer);
}

expr parser_close_binder(parser *p, expr_op binder, uint32_t first, expr body)
{
    if (first == p->signature.bindings.size)
        return body;
    expr_vec parts = {0};
    for (uint32_t i = first; i < p->signature.bindings.size; i++)
        vec_push(&parts, p->signature.bindings.data[i].value);
    vec_push(&parts, body);
    expr whole = expr_bind(&p->store, binder, parts.data, parts.size);
    p->level = expr_at(&p->store, parts.data[0])->level;
    signature_unbind(&p->signature, first);
    vec_clear(&parts);
    return whole;
}
