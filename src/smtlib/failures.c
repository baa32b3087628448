/* What a command that fails says, and what it means for later answers. */
#include "smtlib/commands.h"

void session_remark(session *s, uint32_t at, const char *format, ...)
{
    place where = at == NONE ? s->parser.error_place : reader_token(&s->parser.reader, at)->place;
    text_format(&s->note, "%u:%u: ", where.line, where.column);
    va_list arguments;
    va_start(arguments, format);
    text_vformat(&s->note, format, arguments);
    va_end(arguments);
    text_add(&s->note, "\n");
}

static void reply_error(session *s)
{
    parser *p = &s->parser;
    text message = {0};
    text_format(&message, "line %u column %u: %s", p->error_place.line, p->error_place.column,
                text_string(&p->error));
    text_add(&s->reply, "(error ");
    print_string(&s->reply, text_string(&message));
    text_add(&s->reply, ")");
    vec_clear(&message);
    s->had_errors = true;
}

static void note_fault(session *s)
{
    parser *p = &s->parser;
    session_remark(s, NONE, "%s: %.200s", p->unsupported ? "unsupported" : "error",
                   text_string(&p->error));
    text excerpt = {0};
    reader_excerpt(&excerpt, &p->reader, p->error_place);
    for (uint32_t i = 0; i < excerpt.size; i++)
        text_format(&s->note, !i || excerpt.data[i - 1] == '\n' ? "    %c" : "%c", excerpt.data[i]);
    vec_clear(&excerpt);
}

/* What is no known command may be a mistyped assertion, unless it plainly only asks or sets. */
static bool may_add(const reader *r, const command_row *row)
{
    static const char *const harmless[] = {"get-", "set-", "check-"};
    if (row || reader_is(r, 0, TOKEN_CLOSE))
        return row && row->effect >= ADDS;
    for (uint32_t i = 0; r->tokens.size > 1 && i < LENGTH(harmless); i++)
        if (!strncmp(reader_text(r, 1), harmless[i], strlen(harmless[i])))
            return false;
    return true;
}

static void refuse_names(parser *p, const command_row *row)
{
    const reader *r = &p->reader;
    uint32_t end = FIRST_ARGUMENT + (row->effect >= DEFINES);
    /* After the declarations of recursive functions come their bodies, which only use names. */
    if (row->effect == DEFINES_MANY)
        end = strstr(row->name, "-rec") && r->tokens.size > end ? reader_skip(r, FIRST_ARGUMENT)
                                                                : r->tokens.size;
    for (uint32_t at = FIRST_ARGUMENT; at < MIN(end, r->tokens.size); at++) {
        if (reader_is(r, at, TOKEN_SYMBOL) && row->effect != DEFINES)
            parser_refuse_name(p, at, true);
        if (reader_is(r, at, TOKEN_SYMBOL) && row->effect != DEFINES_SORT)
            parser_refuse_name(p, at, false);
    }
}

static void omit(session *s, const command_row *row, const char *reason, bool is_lasting)
{
    if (!s->omission.reason || is_lasting)
        s->omission = (omission){.reason = reason,
                                 .command = row ? row->name : "command",
                                 .place = reader_token(&s->parser.reader, 0)->place,
                                 .is_lasting = is_lasting};
    s->verdict = NULL;
}

/* Such a caller can make up for an error, and so expects the command to have had no effect. */
static bool sees_each_reply(const session *s)
{
    return s->is_attended || s->settings.print_success;
}

void session_report_failure(session *s, const command_row *row)
{
    parser *p = &s->parser;
    s->reply.size = 0;
    if (s->reading.stopped && !p->reader.error && row && row->effect >= ADDS) {
        omit(s, row, budget_reason(&s->reading), true);
        session_remark(s, 0, "note: memory is full, so every query in this scope is unknown");
        return;
    }
    if (p->unsupported)
        text_add(&s->reply, "unsupported");
    else
        reply_error(s);
    note_fault(s);
    if (!may_add(&p->reader, row) || (!p->unsupported && sees_each_reply(s)))
        return;
    omit(s, row, p->unsupported ? "unsupported" : "error", false);
    if (row)
        refuse_names(p, row);
    if (row && row->run == command_assert)
        session_sketch_assertion(s);
}
