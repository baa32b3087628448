#include "smtlib/commands.h"

#include "base/spelling.h"

static void start_afresh(session *s)
{
    stats counted = s->solver ? s->solver->env.stats : (stats){0};
    if (s->solver)
        solver_free(s->solver);
    s->solver = solver_new(&s->initial_options);
    s->solver->env.stats = counted;
    s->solver->env.budget.interrupt = s->reading.interrupt;
    s->solver->env.budget.watcher = s->reading.watcher;
    s->parser.store = &s->solver->store;
    reader_forget_names(&s->parser.reader, 0);
    parser_reset_signature(&s->parser);
    s->settings = (settings){.produce_models = true,
                             .print_success = s->initial_options.print_success,
                             .produce_unsat_cores = s->initial_options.produce_unsat_cores};
    memory_free(s->channel);
    s->channel = NULL;
    s->has_logic = s->has_answer = s->holds_query = s->lacks_names = false;
    s->omission = NULL;
    s->names_in_use = NONE;
    session_restart_clock(s);
    s->scopes.size = s->assertion_names.size = s->sources.size = 0;
    s->depth = 0;
    session_open_scope(s, 0);
}

session *session_new(feed input, const options *o)
{
    session *s = NEW(session, 1);
    s->initial_options = *o;
    s->parser.reader.input = input;
    s->parser.reader.budget = &s->reading;
    start_afresh(s);
    return s;
}

void session_free(session *s)
{
    solver_free(s->solver);
    parser_clear(&s->parser);
    memory_free(s->channel);
    vec_clear(&s->scopes);
    vec_clear(&s->assertion_names);
    vec_clear(&s->sources);
    vec_clear(&s->failed_assumptions);
    vec_clear(&s->reply);
    vec_clear(&s->note);
    memory_free(s);
    memory_drop_reserve();
}

static bool command_reset(session *s)
{
    /* A client that asked for `success` waits for this one too. */
    text_add(&s->reply, s->settings.print_success ? "success" : "");
    start_afresh(s);
    return true;
}

static bool command_exit(session *s)
{
    s->has_exited = true;
    return true;
}

static bool command_echo(session *s)
{
    if (!parser_expect(&s->parser, FIRST_ARGUMENT, TOKEN_STRING, "a string"))
        return false;
    if (!s->solver->env.options.z3_replies || !*reader_text(&s->parser.reader, FIRST_ARGUMENT))
        reader_print(&s->reply, &s->parser.reader, FIRST_ARGUMENT);
    else
        text_add(&s->reply, reader_text(&s->parser.reader, FIRST_ARGUMENT));
    return true;
}

static bool command_unsupported(session *s)
{
    s->parser.unsupported = true;
    return parser_fail(&s->parser, 1, "the command '%s' is not supported",
                       reader_text(&s->parser.reader, 1));
}

typedef enum effect {
    READS,   /* the terms that it makes are not kept */
    SCOPES,  /* it runs whatever the limits */
    ADDS,    /* if it is left out, the problem is not whole */
    DEFINES, /* the same, and its first argument is a name */
} effect;

static const struct command_row {
    const char *name;
    command *run;
    uint32_t least, most;
    const char *arguments;
    effect effect;
} commands[] = {
    {"assert", command_assert, 1, 1, " term", ADDS},
    {"declare-fun", command_declare_fun, 3, 3, " name (sort ...) sort", DEFINES},
    {"declare-const", command_declare_const, 2, 2, " name sort", DEFINES},
    {"define-fun", command_define_fun, 4, 4, " name ((name sort) ...) sort term", DEFINES},
    {"define-const", command_define_const, 3, 3, " name sort term", DEFINES},
    {"declare-sort", command_declare_sort, 1, 2, " name numeral", ADDS},
    {"define-sort", command_define_sort, 3, 3, " name (name ...) sort", ADDS},
    {"push", command_push, 0, 1, " numeral", SCOPES},
    {"pop", command_pop, 0, 1, " numeral", SCOPES},
    {"check-sat", command_check_sat, 0, 0, "", READS},
    {"check-sat-assuming", command_check_sat_assuming, 1, 1, " (literal ...)", READS},
    {"check-sat-using", command_check_sat, 1, NONE, " tactic", READS},
    {"eval", command_eval, 1, NONE, " term", READS},
    {"get-model", command_get_model, 0, 0, "", READS},
    {"get-value", command_get_value, 1, 1, " (term ...)", READS},
    {"get-assignment", command_get_assignment, 0, 0, "", READS},
    {"get-assertions", command_get_assertions, 0, 0, "", READS},
    {"get-unsat-core", command_get_unsat_core, 0, 0, "", READS},
    {"get-unsat-assumptions", command_get_unsat_assumptions, 0, 0, "", READS},
    {"get-consequences", command_get_consequences, 0, 1, " (variable ...)", READS},
    {"get-info", command_get_info, 1, 1, " :keyword", READS},
    {"get-option", command_get_option, 1, 1, " :keyword", READS},
    {"set-info", command_set_info, 1, 2, " :keyword value", READS},
    {"set-option", command_set_option, 2, 2, " :keyword value", READS},
    {"set-logic", command_set_logic, 1, 1, " name", READS},
    {"echo", command_echo, 1, 1, " string", READS},
    {"reset", command_reset, 0, 0, "", SCOPES},
    {"reset-assertions", command_reset_assertions, 0, 0, "", SCOPES},
    {"exit", command_exit, 0, 0, "", READS},
    {"get-proof", command_unsupported, 0, 0, "", READS},
    {"get-objectives", command_unsupported, 0, NONE, "", READS},
    {"apply", command_unsupported, 0, NONE, "", READS},
    {"simplify", command_unsupported, 0, NONE, "", READS},
    {"labels", command_unsupported, 0, NONE, "", READS},
    {"assert-soft", command_unsupported, 0, NONE, "", ADDS},
    {"maximize", command_unsupported, 0, NONE, "", ADDS},
    {"minimize", command_unsupported, 0, NONE, "", ADDS},
    {"include", command_unsupported, 0, NONE, "", ADDS},
    {"declare-datatype", command_unsupported, 0, NONE, "", ADDS},
    {"declare-datatypes", command_unsupported, 0, NONE, "", ADDS},
    {"define-fun-rec", command_unsupported, 0, NONE, "", DEFINES},
    {"define-funs-rec", command_unsupported, 0, NONE, "", ADDS},
};

static const struct command_row *find_command(const reader *r)
{
    if (r->tokens.size < 2 || !reader_is(r, 1, TOKEN_SYMBOL))
        return NULL;
    const char *name = reader_text(r, 1);
    for (uint32_t i = 0; i < LENGTH(commands); i++)
        if (!strcmp(name, commands[i].name))
            return &commands[i];
    return NULL;
}

static bool fail_unknown_command(parser *p)
{
    if (!parser_expect(p, 1, TOKEN_SYMBOL, "a command"))
        return false;
    spelling near = {.typed = reader_text(&p->reader, 1)};
    for (uint32_t i = 0; i < LENGTH(commands); i++)
        spelling_consider(&near, commands[i].name);
    parser_fail(p, 1, "unknown command '%s'", near.typed);
    spelling_suggest(&p->error, &near);
    return false;
}

static bool run_row(session *s, const struct command_row *row)
{
    parser *p = &s->parser;
    uint32_t count = reader_count(&p->reader, 0) - 1, bindings = p->signature.bindings.size;
    if (count < row->least || count > row->most)
        return parser_fail(p, 0, "expected (%s%s)", row->name, row->arguments);
    if (s->skips_queries &&
        (!strncmp(row->name, "check-", strlen("check-")) ||
         !strncmp(row->name, "get-", strlen("get-")) || row->run == command_eval))
        return true;
    term_mark mark = term_store_mark(p->store);
    p->labels.size = 0;
    bool ok = row->run(s);
    if (!ok || row->effect == READS) {
        signature_unbind(&p->signature, bindings);
        if (term_store_mark(p->store).nodes > mark.nodes)
            solver_release_terms(s->solver, mark);
    }
    return ok;
}

static bool run_command(session *s, const struct command_row *row)
{
    parser *p = &s->parser;
    if (p->reader.error) {
        parser_fail(p, 0, "%s", p->reader.error);
        p->error_place = p->reader.error_place;
        return false;
    }
    if (p->reader.is_cut && s->reading.stopped)
        return parser_fail(p, 0, "reading stopped here (%s)", budget_reason(&s->reading));
    if (p->reader.is_cut)
        return parser_refuse(p, 0, "commands of more than 2^30 bytes");
    return row ? run_row(s, row) : fail_unknown_command(p);
}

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

static void report_error(session *s)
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

/* The name must not keep a predefined meaning that the command would have replaced. */
static void leave_out(session *s, const struct command_row *row, const char *reason)
{
    parser *p = &s->parser;
    s->omission = s->omission ? s->omission : reason;
    s->has_answer = false;
    s->lacks_names = s->lacks_names || (s->overrun && row->run != command_assert);
    if (s->overrun || row->effect != DEFINES || p->reader.tokens.size <= FIRST_ARGUMENT ||
        !reader_is(&p->reader, FIRST_ARGUMENT, TOKEN_SYMBOL))
        return;
    uint32_t name = reader_token(&p->reader, FIRST_ARGUMENT)->value;
    const binding *old = signature_find(&p->signature, name, false);
    if (!old || (old->kind == BOUND_OPERATOR && operator_is_optional(old->value)))
        signature_bind(&p->signature, (binding){.kind = BOUND_REFUSED, .name = name}, NULL, NULL);
}

static void report_failure(session *s, const struct command_row *row)
{
    parser *p = &s->parser;
    bool adds = row && row->effect >= ADDS, is_late = s->reading.stopped && !p->reader.error;
    s->reply.size = 0;
    if ((is_late || (s->lacks_names && !p->reader.error)) && row &&
        (adds || row->run == command_check_sat_assuming)) {
        s->overrun = s->overrun ? s->overrun : budget_reason(&s->reading);
        session_remark(s, 0, "note: reading stopped here (%s); the rest of the query is left out",
                       s->overrun);
        if (adds)
            leave_out(s, row, s->overrun);
        else
            command_check_sat(s);
        return;
    }
    if (p->unsupported && adds)
        leave_out(s, row, "unsupported");
    if (p->unsupported)
        text_add(&s->reply, "unsupported");
    else
        report_error(s);
    session_remark(s, NONE, "%s: %.200s", p->unsupported ? "unsupported" : "error",
                   text_string(&p->error));
    text excerpt = {0};
    reader_excerpt(&excerpt, &p->reader, p->error_place);
    for (uint32_t i = 0; i < excerpt.size; i++)
        text_format(&s->note, !i || excerpt.data[i - 1] == '\n' ? "    %c" : "%c", excerpt.data[i]);
    vec_clear(&excerpt);
}

const char *session_step(session *s)
{
    reader *r = &s->parser.reader;
    s->reply.size = s->note.size = 0;
    s->parser.unsupported = false;
    reader_forget_names(r, s->names_in_use);
    s->names_in_use = NONE;
    uint32_t names = r->names.size, bindings = s->parser.signature.bindings.size;
    session_start_reading(s);
    if (s->has_exited || !reader_start(r))
        return NULL;
    const struct command_row *row = find_command(r);
    bool adds = row && row->effect >= ADDS, skips = adds && s->overrun;
    s->queries += row && !strncmp(row->name, "check-sat", strlen("check-sat"));
    if (!row || row->run != command_exit)
        session_make_room(s);
    reader_finish(r, skips);
    if (skips && !r->error)
        leave_out(s, row, s->overrun);
    else if (!run_command(s, row))
        report_failure(s, row);
    if (!adds && s->interrupt && s->reply.size)
        atomic_store(s->interrupt, false);
    if (bindings == s->parser.signature.bindings.size && (!row || row->effect == READS || skips))
        s->names_in_use = names;
    if (!s->reply.size && s->settings.print_success)
        text_add(&s->reply, "success");
    if (s->reply.size)
        text_add(&s->reply, "\n");
    return text_string(&s->reply);
}

const char *session_note(session *s)
{
    s->note.size = s->solver->env.options.notes ? s->note.size : 0;
    return text_string(&s->note);
}

void session_watch(session *s, atomic_bool *interrupt, watcher w)
{
    s->interrupt = interrupt;
    s->reading.interrupt = s->solver->env.budget.interrupt = interrupt;
    s->reading.watcher = s->solver->env.budget.watcher = w;
}

void session_certify(session *s, sink certificates)
{
    s->certificates = certificates;
}

void session_skip_queries(session *s)
{
    s->skips_queries = true;
}

const char *session_channel(const session *s)
{
    return s->channel ? s->channel : "stdout";
}

bool session_had_errors(const session *s)
{
    return s->had_errors;
}

const stats *session_stats(const session *s)
{
    return &s->solver->env.stats;
}
