#include "smtlib/loading.h"

#include "smtlib/commands.h"

context *session_context(session *s)
{
    return s->context;
}

expr_store *session_store(session *s)
{
    return &s->parser.store;
}

void session_bind(session *s, const char *name, expr meaning)
{
    parser *p = &s->parser;
    bool is_sort = expr_sort(&p->store, meaning) == NONE;
    signature_bind(&p->signature, (binding){.kind = BOUND_DEFINED,
                                            .value = meaning,
                                            .name = reader_intern(&p->reader, name),
                                            .is_sort = is_sort,
                                            .is_stale = true});
    s->names_in_use = NONE;
}

const char *session_load(session *s, const char *script)
{
    parser *p = &s->parser;
    session_reset_as_z3_does(s);
    s->scopes.size = 1;
    s->depth = 0;
    s->has_logic = s->had_errors = s->has_exited = p->reader.has_ended = false;
    s->omission = s->scopes.data[0].omission = (omission){0};
    s->skips_queries = true;
    p->reader.input = feed_of(script, strlen(script));
    p->reader.lines = p->reader.columns = p->reader.source.size = 0;
    uint32_t bindings = p->signature.bindings.size;
    bool ok = true;
    while (ok && session_step(s))
        ok = s->generic.size
                 ? parser_refuse(p, 0, "in the library, assertions with sort parameters")
                 : !s->had_errors && !s->omission.reason;
    memory_drop_reserve();
    if (ok)
        return NULL;
    signature_unbind(&p->signature, bindings);
    s->reply.size = 0;
    text_format(&s->reply, "line %u column %u: %s", p->error_place.line, p->error_place.column,
                text_string(&p->error));
    return text_string(&s->reply);
}
