/* The `conifer` command. */
#include "base/version.h"
#include "poly/bridge.h"
#include "smtlib/session.h"

#include <errno.h>

enum { EXIT_SCRIPT_ERROR = 1, EXIT_USAGE = 2 };

static const char usage[] =
    "Usage: conifer [OPTION]... [FILE]\n"
    "Runs an SMT-LIB 2.6 script. With no FILE, or with -, holds a dialogue on standard input.\n"
    "Exits with 0, with 1 if a command had an error, or with 2 if it could not read or write.\n\n"
    "  --help\n        print this text\n"
    "  --version\n        print the version\n";

static _Noreturn void fail(const char *format, ...) __attribute__((format(printf, 1, 2)));

static _Noreturn void fail(const char *format, ...)
{
    text message = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vformat(&message, format, arguments);
    va_end(arguments);
    (void)fprintf(stderr, "conifer: %s\n", text_string(&message));
    vec_clear(&message);
    exit(EXIT_USAGE);
}

static void write_reply(const char *channel, const char *reply)
{
    bool is_file = strcmp(channel, "stdout") != 0 && strcmp(channel, "stderr") != 0;
    FILE *out = strcmp(channel, "stdout") ? stderr : stdout;
    if (is_file)
        out = fopen(channel, "a");
    if (!out || fputs(reply, out) == EOF || (is_file ? fclose(out) : fflush(out)))
        fail("cannot write to %s: %s", channel, strerror(errno));
}

static void read_option(options *o, char *argument)
{
    text out = {0};
    if (!strcmp(argument, "--help") || !strcmp(argument, "-h")) {
        text_add(&out, usage);
        options_print_help(&out);
    } else if (!strcmp(argument, "--version")) {
        text_add(&out, "conifer " CONIFER_VERSION "\n");
    } else {
        char *value = strchr(argument, '=');
        if (value)
            *value++ = '\0';
        if (!options_set(o, argument[1] == '-' ? argument + 2 : argument, value, &out))
            fail("%s; see conifer --help", text_string(&out));
        return;
    }
    write_reply("stdout", text_string(&out));
    vec_clear(&out);
    exit(EXIT_SUCCESS);
}

/* Returns the file to read, or "-". */
static const char *read_arguments(options *o, int count, char **arguments)
{
    const char *path = NULL;
    bool only_files = false;
    for (int i = 1; i < count; i++) {
        if (!only_files && !strcmp(arguments[i], "--"))
            only_files = true;
        else if (!only_files && arguments[i][0] == '-' && arguments[i][1])
            read_option(o, arguments[i]);
        else if (path)
            fail("expected one file, but got '%s' and '%s'", path, arguments[i]);
        else
            path = arguments[i];
    }
    return path ? path : "-";
}

int main(int count, char **arguments)
{
    memory_hook_gmp();
    bridge_hook_memory();
    options o;
    options_init(&o);
    const char *path = read_arguments(&o, count, arguments);
    FILE *input = strcmp(path, "-") ? fopen(path, "r") : stdin;
    if (!input)
        fail("cannot open '%s': %s", path, strerror(errno));

    session *s = session_new(input, &o);
    for (const char *reply = NULL; (reply = session_step(s));)
        if (*reply)
            write_reply(session_channel(s), reply);
    if (ferror(input))
        fail("cannot read '%s': %s", path, strerror(errno));
    if (o.stats) {
        text report = {0};
        stats_print(&report, session_stats(s), true);
        text_add(&report, "\n");
        write_reply("stderr", text_string(&report));
        vec_clear(&report);
    }
    int status = session_had_errors(s) ? EXIT_SCRIPT_ERROR : EXIT_SUCCESS;
#ifdef __SANITIZE_ADDRESS__
    /* Otherwise the system takes the memory back, which is much faster. */
    session_free(s);
    bridge_release_caches();
#endif
    return status;
}
