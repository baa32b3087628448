/* The commands that say what the assertions imply: as a formula, or as the body of a loop. */
#include "smtlib/commands.h"

static bool is_number(const session *s, const binding *b)
{
    return signature_is_symbol(&s->parser.signature, b) &&
           expr_sort_is_numeric(expr_sort(&s->parser.store, b->value));
}

static const binding *find_name(session *s, const char *name)
{
    return signature_find(&s->parser.signature, reader_intern(&s->parser.reader, name), false);
}

/* The declared constant of sort Int or Real that has this name, or NONE. */
static expr find_number(session *s, const char *name)
{
    const binding *b = find_name(s, name);
    while (b && !is_number(s, b))
        b = signature_overloaded(&s->parser.signature, b);
    return b ? b->value : NONE;
}

static void finish(session *s, const char *shortfall)
{
    s->shortfall = shortfall ? shortfall : s->omission.reason;
}

/* The subjects are freed. With `all`, they are the declared numbers. */
static void print_consequences(session *s, expr_vec *subjects, bool all)
{
    VEC_EACH (b, &s->parser.signature.bindings)
        if (all && is_number(s, b))
            vec_push(subjects, b->value);
    finish(s, context_consequences(&s->reply, NULL, s->context, subjects));
    vec_clear(subjects);
}

static bool add_subject(expr_vec *subjects, session *s, const char *name, uint32_t at)
{
    vec_push(subjects, find_number(s, name));
    return vec_last(subjects) != NONE ||
           parser_fail(&s->parser, at, "'%s' is not a declared constant of sort Int or Real", name);
}

/* Marks a reply that is not the strongest, in a way that leaves it a term. */
static void annotate(session *s)
{
    if (!s->shortfall)
        return;
    text reply = {0};
    text_format(&reply, s->env->options.pretty ? "%s\nincomplete: %s" : "(! %s :incomplete %s)",
                text_string(&s->reply), s->shortfall);
    SWAP(reply, s->reply);
    vec_clear(&reply);
}

bool command_get_consequences(session *s)
{
    parser *p = &s->parser;
    bool all = reader_is(&p->reader, FIRST_ARGUMENT, TOKEN_CLOSE),
         ok = all || parser_expect(p, FIRST_ARGUMENT, TOKEN_OPEN, "a list of variables");
    expr_vec subjects = {0};
    for (uint32_t at = FIRST_ARGUMENT + 1; ok && !all && !reader_is(&p->reader, at, TOKEN_CLOSE);
         at++)
        ok = parser_expect(p, at, TOKEN_SYMBOL, "a variable") &&
             add_subject(&subjects, s, reader_text(&p->reader, at), at);
    if (!ok) {
        vec_clear(&subjects);
        return false;
    }
    print_consequences(s, &subjects, all);
    annotate(s);
    return true;
}

static deduction conclude(session *s, bool ok)
{
    if (!ok)
        return (deduction){.error = text_string(&s->parser.error)};
    text_add(&s->reply, "\n");
    return (deduction){.result = text_string(&s->reply), .shortfall = s->shortfall};
}

deduction session_consequences(session *s, const char *names)
{
    s->reply.size = 0;
    expr_vec subjects = {0};
    text name = {0};
    bool ok = true, quoted = false;
    for (const char *c = names; ok && c; c = *c ? c + 1 : NULL) {
        if (*c == '|') {
            quoted = !quoted;
        } else if (*c && (quoted || *c != ',')) {
            vec_push(&name, *c);
        } else {
            ok = !*names || add_subject(&subjects, s, text_string(&name), NONE);
            name.size = 0;
        }
    }
    vec_clear(&name);
    if (ok)
        print_consequences(s, &subjects, !names);
    else
        vec_clear(&subjects);
    return conclude(s, ok);
}

/* Pairs each x with |x'|. */
static bool read_loop(expr_vec *before, expr_vec *after, session *s)
{
    const expr_store *store = &s->parser.store;
    text name = {0};
    bool ok = true;
    for (uint32_t i = 0; ok && i < s->parser.signature.bindings.size; i++) {
        const binding *b = &s->parser.signature.bindings.data[i];
        name.size = 0;
        text_add(&name, s->parser.reader.names.data[b->name]);
        if (!is_number(s, b) || !name.size || vec_pop(&name) != '\'')
            continue;
        expr plain = find_number(s, text_string(&name));
        ok = (plain != NONE && expr_sort(store, plain) == expr_sort(store, b->value) &&
              (!name.size || vec_last(&name) != '\'')) ||
             parser_fail(&s->parser, NONE,
                         "|%s'| needs a constant '%s' of the same sort, with no prime",
                         text_string(&name), text_string(&name));
        vec_push(before, plain);
        vec_push(after, b->value);
    }
    vec_clear(&name);
    return ok && (before->size ||
                  parser_fail(&s->parser, NONE, "no state: declare a pair such as x and |x'|"));
}

deduction session_summary(session *s)
{
    s->reply.size = 0;
    expr_vec before = {0}, after = {0};
    text counter = {0};
    text_add(&counter, "t");
    for (uint32_t i = 1; find_name(s, text_string(&counter)); i++) {
        counter.size = 0;
        text_format(&counter, "t%u", i);
    }
    bool ok = read_loop(&before, &after, s);
    if (ok)
        finish(s, context_summarise(&s->reply, s->context, &before, &after, text_string(&counter)));
    vec_clear(&before);
    vec_clear(&after);
    vec_clear(&counter);
    return conclude(s, ok);
}
