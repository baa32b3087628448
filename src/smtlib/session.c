#include "smtlib/commands.h"

#include "base/spelling.h"

static void start_afresh(session *s)
{
    stats counted = s->context ? s->env->stats : (stats){0};
    if (s->context)
        context_free(s->context);
    parser_reset(&s->parser);
    s->context = context_new(&s->parser.store, &s->initial_options);
    context_allow_rules(s->context);
    s->env = context_env(s->context);
    s->env->stats = counted;
    session_watch(s, s->interrupt, s->reading.watcher);
    s->settings = (settings){.produce_models = true,
                             .print_success = s->initial_options.print_success,
                             .produce_unsat_cores = s->initial_options.produce_unsat_cores};
    s->has_logic = s->has_assertions = s->replies_on_stderr = s->holds_query = false;
    s->verdict = NULL;
    s->omission = (omission){0};
    s->names_in_use = NONE;
    s->scopes.size = s->sources.size = s->generic.size = s->instances.size = 0;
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
    context_free(s->context);
    parser_clear(&s->parser);
    vec_clear(&s->scopes);
    vec_clear(&s->sources);
    vec_clear(&s->generic);
    vec_clear(&s->instances);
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
    if (!s->env->options.z3_replies || !*reader_text(&s->parser.reader, FIRST_ARGUMENT))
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

static const command_row commands[] = {
    {"assert", command_assert, 1, 1, " term", ADDS},
    {"declare-fun", command_declare_fun, 3, 3, " name (sort ...) sort", DEFINES},
    {"declare-const", command_declare_const, 2, 2, " name sort", DEFINES},
    {"define-fun", command_define_fun, 4, 4, " name ((name sort) ...) sort term", DEFINES},
    {"define-const", command_define_const, 3, 3, " name sort term", DEFINES},
    {"declare-sort", command_declare_sort, 1, 2, " name numeral", DEFINES_SORT},
    {"define-sort", command_define_sort, 3, 3, " name (name ...) sort", DEFINES_SORT},
    {"push", command_push, 0, 1, " numeral", SCOPES},
    {"pop", command_pop, 0, 1, " numeral", SCOPES},
    {"check-sat", command_check_sat, 0, NONE, "", QUERIES},
    {"check-sat-assuming", command_check_sat_assuming, 1, 1, " (literal ...)", QUERIES},
    {"check-sat-using", command_check_sat_using, 1, NONE, " tactic", QUERIES},
    {"eval", command_eval, 1, NONE, " term", READS},
    {"get-model", command_get_model, 0, 0, "", READS},
    {"get-value", command_get_value, 1, 1, " (term ...)", READS},
    {"get-assignment", command_get_assignment, 0, 0, "", READS},
    {"get-assertions", command_get_assertions, 0, 0, "", READS},
    {"get-unsat-core", command_get_unsat_core, 0, 0, "", READS},
    {"get-unsat-assumptions", command_get_unsat_assumptions, 0, 0, "", READS},
    {"get-consequences", command_get_consequences, 0, 1, " (variable ...)", READS},
    {"labels", command_labels, 0, 0, "", READS},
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
    {"get-objectives", command_get_objectives, 0, 0, "", READS},
    {"apply", command_apply, 1, NONE, " tactic", READS},
    {"simplify", command_unsupported, 0, NONE, "", READS},
    {"assert-soft", command_assert_soft, 1, 5, " term :weight number :id name", ADDS},
    {"maximize", command_maximize, 1, 1, " term", ADDS},
    {"minimize", command_minimize, 1, 1, " term", ADDS},
    {"include", command_unsupported, 0, NONE, "", ADDS},
    {"declare-datatype", command_declare_datatype, 2, 2, " name (constructor ...)", DEFINES_MANY},
    {"declare-datatypes", command_declare_datatypes, 2, 2,
     " ((name arity) ...) ((constructor ...) ...)", DEFINES_MANY},
    {"declare-sort-parameter", command_declare_sort_parameter, 1, 1, " name", DEFINES_SORT},
    {"define-fun-rec", command_define_fun_rec, 4, 4, " name ((name sort) ...) sort term", DEFINES},
    {"define-funs-rec", command_define_funs_rec, 2, 2, " (declaration ...) (term ...)",
     DEFINES_MANY},
};

static const command_row *find_command(const reader *r)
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

static bool only_asks(const command_row *row)
{
    return row->effect == QUERIES || !strncmp(row->name, "get-", strlen("get-")) ||
           row->run == command_eval || row->run == command_labels || row->run == command_apply;
}

static bool run_row(session *s, const command_row *row)
{
    parser *p = &s->parser;
    uint32_t count = reader_count(&p->reader, 0) - 1, bindings = p->signature.bindings.size;
    if (count < row->least || count > row->most)
        return parser_fail(p, 0, "expected (%s%s)", row->name, row->arguments);
    if (s->skips_queries && only_asks(row))
        return true;
    bool ok = row->run(s);
    if (!ok)
        signature_unbind(&p->signature, bindings);
    return ok;
}

static bool run_command(session *s, const command_row *row)
{
    parser *p = &s->parser;
    if (p->reader.error) {
        parser_fail(p, 0, "%s", p->reader.error);
        p->error_place = p->reader.error_place;
        return false;
    }
    bool is_full = s->omission.is_lasting || s->reading.stopped;
    if (is_full && row && row->effect == QUERIES)
        return s->skips_queries || session_give_up_query(s);
    if (s->omission.is_lasting && row && row->effect >= ADDS)
        return true;
    if (p->reader.is_cut && s->reading.stopped)
        return parser_pay(p, 0);
    if (p->reader.is_cut)
        return parser_refuse(p, 0, "commands of more than 2^30 bytes");
    return row ? run_row(s, row) : fail_unknown_command(p);
}

/* Frees what the last command left. With a limit on memory, that includes what a query built. */
static void start_command(session *s)
{
    parser *p = &s->parser;
    s->reply.size = s->note.size = 0;
    p->unsupported = false;
    p->level = 0;
    parser_forget_labels(p);
    expr_store_sweep(&p->store);
    reader_forget_names(&p->reader, s->names_in_use);
    s->names_in_use = NONE;
    if (s->holds_query && s->env->options.memory_limit)
        context_make_room(s->context);
    s->holds_query = false;
    memory_hold_reserve();
    s->reading.stopped = STOP_NONE;
    s->reading.memory_limit = (size_t)s->env->options.memory_limit << 20;
}

const char *session_step(session *s)
{
    if (s->has_exited)
        return NULL;
    reader *r = &s->parser.reader;
    start_command(s);
    uint32_t names = r->names.size, bindings = s->parser.signature.bindings.size;
    if (!reader_start(r))
        return NULL;
    const command_row *row = find_command(r);
    bool adds = row && row->effect >= ADDS;
    s->queries += row && row->effect == QUERIES;
    reader_finish(r, adds && s->omission.is_lasting);
    if (!run_command(s, row))
        session_report_failure(s, row);
    if (!adds && s->interrupt && s->reply.size)
        atomic_store(s->interrupt, false);
    if (bindings == s->parser.signature.bindings.size && (!row || row->effect != SCOPES))
        s->names_in_use = names;
    if (!s->reply.size && s->settings.print_success)
        text_add(&s->reply, "success");
    if (s->reply.size)
        text_add(&s->reply, "\n");
    return text_string(&s->reply);
}

const char *session_note(session *s)
{
    s->note.size = s->env->options.notes ? s->note.size : 0;
    return text_string(&s->note);
}

void session_watch(session *s, atomic_bool *interrupt, watcher w)
{
    s->env->budget.interrupt = s->interrupt = interrupt;
    s->reading.watcher = s->env->budget.watcher = w;
}

void session_certify(session *s, sink certificates)
{
    s->certificates = certificates;
}

void session_attend(session *s)
{
    s->is_attended = true;
}

void session_skip_queries(session *s)
{
    s->skips_queries = true;
}

const char *session_channel(const session *s)
{
    return s->replies_on_stderr ? "stderr" : "stdout";
}

bool session_had_errors(const session *s)
{
    return s->had_errors;
}

const text *session_most_instantiated(const session *s)
{
    return context_most_instantiated(s->context);
}

const stats *session_stats(const session *s)
{
    return &s->env->stats;
}
