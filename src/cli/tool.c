#include "cli/tool.h"

#include "base/spelling.h"
#include "base/version.h"
#include "cli/process.h"

#include <errno.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

void (*failure_listener)(const char *message);

_Noreturn void fail(const char *format, ...)
{
    text message = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vformat(&message, format, arguments);
    va_end(arguments);
    process_end_progress();
    (void)fprintf(stderr, "conifer: %s\n", text_string(&message));
    if (failure_listener)
        failure_listener(text_string(&message));
    vec_clear(&message);
    _exit(EXIT_USAGE);
}

void write_reply(const char *channel, const char *reply)
{
    FILE *out = strcmp(channel, "stdout") ? stderr : stdout;
    process_end_progress();
    process_hold_alarm(true);
    if (fputs(reply, out) == EOF || fflush(out))
        fail("cannot write to %s: %s", channel, strerror(errno));
    process_hold_alarm(false);
}

static _Noreturn void fail_unknown_option(const char *name, const char *const *others)
{
    spelling near = {.typed = name};
    spelling_consider(&near, "help");
    spelling_consider(&near, "version");
    for (; *others; others++)
        spelling_consider(&near, *others);
    if (near.best && !strcmp(near.best, name))
        fail("unknown option '%s' in this form or with this subcommand; see conifer --help", name);
    text hint = {0};
    if (near.best)
        text_format(&hint, "; did you mean '--%s'?", near.best);
    else
        options_suggest(&hint, name, "--");
    fail("unknown option '%s'%s", name, hint.size ? text_string(&hint) : "; see conifer --help");
}

void read_option(options *o, char *argument, const char *usage, const char *const *others)
{
    text out = {0};
    bool all = !strcmp(argument, "--help=all");
    if (all || !strcmp(argument, "--help") || !strcmp(argument, "-h") || !strcmp(argument, "-?")) {
        text_add(&out, usage);
        options_print_help(&out, all);
        text_add(&out, "\nHelp:\n"
                       "  --help, --help=all      print this text; add the options for tuning\n"
                       "  --version               print the version\n");
    } else if (!strcmp(argument, "--version") || !strcmp(argument, "-version")) {
        text_add(&out, "conifer " CONIFER_VERSION "\n");
    } else {
        char *value = strchr(argument, '=');
        if (value)
            *value++ = '\0';
        const char *name = argument + (argument[1] == '-' ? 2 : 1);
        if (!options_exists(name))
            fail_unknown_option(name, others);
        if (!options_set(o, name, value, &out))
            fail("%s; see conifer --help", text_string(&out));
        return;
    }
    write_reply("stdout", text_string(&out));
    vec_clear(&out);
    exit(EXIT_SUCCESS);
}

void join_values(int *count, char **arguments, const char *const *others)
{
    int kept = 1;
    bool only_files = false;
    for (int i = 1; i < *count; i++, kept++) {
        arguments[kept] = arguments[i];
        only_files = only_files || !strcmp(arguments[i], "--");
        const char *name = only_files ? NULL : after_prefix(arguments[i], "--");
        bool takes_value = name && options_takes_value(name);
        for (const char *const *other = others; name && *other; other++)
            takes_value = takes_value || !strcmp(name, *other);
        if (takes_value && i + 1 < *count) {
            text joined = {0};
            text_format(&joined, "--%s=%s", name, arguments[++i]);
            arguments[kept] = joined.data;
        }
    }
    *count = kept;
}

static _Noreturn void abandon(output *o)
{
    int cause = errno;
    if (o->draft.size)
        (void)remove(text_string(&o->draft));
    fail("cannot write '%s': %s", o->path, strerror(cause));
}

static void output_write(void *self, const char *bytes, size_t count)
{
    output *o = self;
    if (!o->stream) {
        /* A device or a pipe cannot be replaced, and a link should not be. */
        struct stat status;
        bool is_direct = !lstat(o->path, &status) && !S_ISREG(status.st_mode);
        if (!is_direct)
            text_format(&o->draft, "%s.%ld.part", o->path, (long)getpid());
        o->stream = is_direct ? fopen(o->path, "w") : fopen(text_string(&o->draft), "wx");
        if (!o->stream)
            fail("cannot write '%s': %s", o->path, strerror(errno));
    }
    if (fwrite(bytes, 1, count, o->stream) < count)
        abandon(o);
}

static void output_finish(void *self)
{
    output *o = self;
    if (fclose(o->stream) || (o->draft.size && rename(text_string(&o->draft), o->path)))
        abandon(o);
    o->stream = NULL;
    vec_clear(&o->draft);
}

sink output_sink(output *o)
{
    return (sink){output_write, output_finish, o};
}

void write_file(const char *path, text *contents)
{
    output o = {.path = path};
    output_write(&o, text_string(contents), contents->size);
    output_finish(&o);
}

bool is_same_file(const char *a, const char *b)
{
    struct stat x, y;
    return a && b && !stat(a, &x) && !stat(b, &y) && x.st_dev == y.st_dev && x.st_ino == y.st_ino;
}

const char *after_prefix(const char *argument, const char *prefix)
{
    return strncmp(argument, prefix, strlen(prefix)) ? NULL : argument + strlen(prefix);
}

void write_stats(const stats *counted)
{
    text report = {0};
    stats_print(&report, counted, true);
    text_add(&report, "\n");
    write_reply("stderr", text_string(&report));
    vec_clear(&report);
}
