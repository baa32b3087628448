/* The commands that set or report options and information. */
#include "smtlib/commands.h"

#include "base/spelling.h"
#include "base/version.h"
#include "smtlib/z3_options.h"

#include <inttypes.h>

enum { KEYWORD = FIRST_ARGUMENT, VALUE };

static const struct flag_row {
    const char *name;
    size_t offset;
    bool comes_first; /* it cannot change once there are assertions or levels */
} flags[] = {
    {":print-success", offsetof(settings, print_success), false},
    {":produce-models", offsetof(settings, produce_models), false},
    {":produce-assignments", offsetof(settings, produce_assignments), false},
    {":produce-unsat-assumptions", offsetof(settings, produce_unsat_assumptions), false},
    {":produce-unsat-cores", offsetof(settings, produce_unsat_cores), true},
    {":produce-assertions", offsetof(settings, produce_assertions), true},
    {":smtlib2_compliant", offsetof(settings, print_success), false},
    {":model_v2", offsetof(settings, model_v2), false},
    {":model.v2", offsetof(settings, model_v2), false},
    {":model", offsetof(settings, produce_models), false},
    {":unsat_core", offsetof(settings, produce_unsat_cores), true},
    {":interactive-mode", offsetof(settings, produce_assertions), true},
    {":global-decls", offsetof(settings, global_declarations), true},
    {":global-declarations", offsetof(settings, global_declarations), true},
};

static const struct flag_row *find_flag(const char *keyword)
{
    for (uint32_t i = 0; i < LENGTH(flags); i++)
        if (!strcmp(keyword, flags[i].name) || z3_is_named(keyword, flags[i].name))
            return &flags[i];
    return NULL;
}

static bool *flag_value(session *s, const struct flag_row *flag)
{
    return (bool *)((char *)&s->settings + flag->offset);
}

/* The name in the option table for a keyword, or NULL. */
static const char *table_name(const char *keyword)
{
    if (!strcmp(keyword, ":random-seed"))
        return "seed";
    if (!strcmp(keyword, ":reproducible-resource-limit"))
        return "tick-limit";
    return options_exists(keyword + 1) ? keyword + 1 : NULL;
}

static const char *read_keyword(session *s)
{
    return parser_expect(&s->parser, KEYWORD, TOKEN_KEYWORD, "a keyword")
               ? reader_text(&s->parser.reader, KEYWORD)
               : NULL;
}

bool command_set_logic(session *s)
{
    if (!parser_expect(&s->parser, FIRST_ARGUMENT, TOKEN_SYMBOL, "the name of a logic"))
        return false;
    if (s->has_logic)
        return parser_fail(&s->parser, 1, "the logic is already set");
    const char *name = reader_text(&s->parser.reader, FIRST_ARGUMENT);
    bool is_weak = !strcmp(name, "QF_LRR") || !strcmp(name, "QF_LIRR");
    if (is_weak && (context_size(s->context) ||
                    s->parser.signature.bindings.size > s->scopes.data[0].bindings))
        return parser_fail(&s->parser, FIRST_ARGUMENT, "%s must be set before any term", name);
    s->parser.is_weak = is_weak;
    context_set_weak(s->context, is_weak);
    s->has_logic = true;
    return true;
}

bool command_set_info(session *s)
{
    return read_keyword(s);
}

static bool set_flag(session *s, const struct flag_row *flag, const char *value)
{
    bool on = !strcmp(value, "true");
    if (!on && strcmp(value, "false") != 0)
        return parser_fail(&s->parser, VALUE, "expected true or false, not '%s'", value);
    if (flag->comes_first && on != *flag_value(s, flag) && (s->has_assertions || s->depth))
        return parser_fail(&s->parser, KEYWORD, "'%s' must be set before any assert or push",
                           flag->name);
    *flag_value(s, flag) = on;
    return true;
}

static bool set_table_option(session *s, const char *name, const char *value)
{
    text error = {0};
    options *o = &s->env->options;
    bool ok = options_set(o, name, value, &error) ||
              parser_fail(&s->parser, VALUE, "%s", text_string(&error));
    vec_clear(&error);
    return ok;
}

static void refuse_option(session *s, const char *keyword)
{
    spelling near = {.typed = keyword};
    for (uint32_t i = 0; i < LENGTH(flags); i++)
        spelling_consider(&near, flags[i].name);
    s->parser.unsupported = true;
    parser_fail(&s->parser, KEYWORD, "there is no option '%s'", keyword);
    if (near.best)
        spelling_suggest(&s->parser.error, &near);
    else
        options_suggest(&s->parser.error, keyword + 1, ":");
}

static bool set_z3_option(session *s, const char *keyword, const char *value)
{
    text error = {0};
    z3_outcome result = z3_option_set(&s->env->options, keyword + 1, value, &error);
    if (result == Z3_BAD_VALUE)
        parser_fail(&s->parser, VALUE, "%s", text_string(&error));
    else if (result == Z3_IGNORED)
        session_remark(s, KEYWORD, "note: the option '%.60s' is ignored", keyword);
    else if (result == Z3_UNKNOWN)
        refuse_option(s, keyword);
    vec_clear(&error);
    return result == Z3_APPLIED || result == Z3_IGNORED;
}

/* A script may lower a limit of its caller, but not lift it. */
static void hold_limits(session *s)
{
    static const size_t limits[] = {offsetof(options, time_limit), offsetof(options, memory_limit),
                                    offsetof(options, tick_limit)};
    for (uint32_t i = 0; i < LENGTH(limits); i++) {
        int64_t *own = (int64_t *)((char *)&s->env->options + limits[i]),
                most = *(int64_t *)((char *)&s->initial_options + limits[i]);
        if (most && (!*own || *own > most)) {
            *own = most;
            session_remark(s, VALUE, "note: the limit stays at that of the command line");
        }
    }
}

static bool set_channel(session *s, const char *name)
{
    if (!parser_expect(&s->parser, VALUE, TOKEN_STRING, "a string"))
        return false;
    if (strcmp(name, "stdout") != 0 && strcmp(name, "stderr") != 0)
        return parser_fail(&s->parser, VALUE,
                           "a script cannot write to a file; the channel is stdout or stderr");
    s->replies_on_stderr = !strcmp(name, "stderr");
    return true;
}

bool command_set_option(session *s)
{
    const char *keyword = read_keyword(s);
    if (!keyword)
        return false;
    const char *value = reader_text(&s->parser.reader, VALUE);
    if (find_flag(keyword))
        return set_flag(s, find_flag(keyword), value);
    if (!strcmp(keyword, ":regular-output-channel"))
        return set_channel(s, value);
    if (!strcmp(keyword, ":diagnostic-output-channel") || !strcmp(keyword, ":verbosity") ||
        (!strcmp(keyword, ":produce-proofs") && !strcmp(value, "false")))
        return true;
    bool ok = table_name(keyword) ? set_table_option(s, table_name(keyword), value)
                                  : set_z3_option(s, keyword, value);
    hold_limits(s);
    return ok;
}

bool command_get_option(session *s)
{
    const char *keyword = read_keyword(s);
    if (!keyword)
        return false;
    if (find_flag(keyword))
        text_add(&s->reply, *flag_value(s, find_flag(keyword)) ? "true" : "false");
    else if (table_name(keyword))
        options_print_value(&s->reply, &s->env->options, table_name(keyword));
    else if (!strcmp(keyword, ":regular-output-channel"))
        print_string(&s->reply, session_channel(s));
    else
        text_add(&s->reply, "unsupported");
    return true;
}

static bool report_reason(session *s, const char *keyword)
{
    const char *reason = s->verdict && s->answer == ANSWER_UNKNOWN ? s->reason_unknown : NULL;
    if (s->env->options.z3_replies)
        reason = z3_reason_unknown(reason);
    if (!reason)
        return parser_fail(&s->parser, KEYWORD, "the last answer was not unknown");
    text_format(&s->reply, "(%s %s)", keyword, reason);
    return true;
}

bool command_get_info(session *s)
{
    static const char *const fixed[][2] = {
        {":name", "\"Conifer\""},
        {":version", "\"" CONIFER_VERSION "\""},
        {":authors", "\"The Conifer developers\""},
        {":error-behavior", "continued-execution"},
    };
    const char *keyword = read_keyword(s);
    if (!keyword)
        return false;
    for (uint32_t i = 0; i < LENGTH(fixed); i++)
        if (!strcmp(keyword, fixed[i][0]))
            text_format(&s->reply, "(%s %s)", keyword, fixed[i][1]);
    if (!strcmp(keyword, ":assertion-stack-levels")) {
        text_format(&s->reply, "(%s %" PRIu64 ")", keyword, s->depth);
    } else if (!strcmp(keyword, ":all-statistics")) {
        stats_print(&s->reply, session_stats(s), false);
    } else if (!strcmp(keyword, ":reason-unknown")) {
        return report_reason(s, keyword);
    } else if (!strcmp(keyword, ":rlimit")) {
        text_format(&s->reply, "(%s %" PRIu64 ")", keyword, z3_resource_count(s->env->stats.ticks));
    } else if (!s->reply.size) {
        text_add(&s->reply, "unsupported");
    }
    return true;
}
