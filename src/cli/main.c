/* The `conifer` command. */
#include "cli/arguments.h"
#include "cli/cluster.h"
#include "cli/input.h"
#include "cli/process.h"
#include "cli/sibling.h"
#include "poly/bridge.h"

#include <errno.h>
#include <unistd.h>

/* A client that never reads standard error must not be left waiting once that pipe is full. */
enum { MOST_NOTE_BYTES = 16384 };

/* The verifier needs libclang, which is slow to load, so it is a program of its own beside this. */
static _Noreturn void start_verifier(char **arguments)
{
    text path = {0};
    sibling_path(&path, "conifer-verify");
    execvp(text_string(&path), arguments);
    fail("cannot start '%s': %s; it is built only where LLVM 19 is installed (on Debian or "
         "Ubuntu: apt install clang-19 llvm-19-dev libjansson-dev libyaml-dev libmd-dev)",
         text_string(&path), strerror(errno));
}

typedef struct run {
    request request;
    session *session;
    partition partition;
    size_t note_bytes;
} run;

static void write_note(run *r)
{
    const char *name = strcmp(r->request.path, "-") ? r->request.path : "<stdin>";
    const char *line = session_note(r->session);
    if (!*line || r->note_bytes > MOST_NOTE_BYTES)
        return;
    text out = {0};
    for (size_t length = 0; *line; line += length + 1) {
        length = strcspn(line, "\n");
        text_format(&out, "%s%s%.*s\n", *line == ' ' ? "" : name, *line == ' ' ? "" : ":",
                    (int)length, line);
    }
    r->note_bytes += isatty(STDERR_FILENO) ? 0 : out.size;
    if (r->note_bytes > MOST_NOTE_BYTES)
        text_add(&out, "conifer: further notes are left out\n");
    process_end_progress();
    (void)fputs(text_string(&out), stderr);
    vec_clear(&out);
}

static void run_commands(run *r)
{
    session *s = r->session;
    task wanted = r->request.task;
    if (wanted != TASK_SCRIPT)
        session_skip_queries(s);
    for (const char *reply = NULL; (reply = session_step(s));) {
        if (wanted == TASK_SCRIPT && *reply)
            write_reply(session_channel(s), reply);
        else if (after_prefix(reply, "(error"))
            write_reply("stderr", reply);
        write_note(r);
        const char *obstacle = wanted == TASK_CUBES ? partition_record(&r->partition, s) : NULL;
        if (obstacle)
            fail("cannot split '%s': %s", r->request.path, obstacle);
    }
}

static void split(run *r)
{
    partition *p = &r->partition;
    cluster_prepare(r->request.folder);
    const char *obstacle = partition_split(p, r->session, r->request.count);
    if (obstacle)
        fail("cannot split '%s': %s", r->request.path, obstacle);
    cluster_write(r->request.folder, p);
    text report = {0};
    text_format(&report, "%u cube%s in %s", p->cubes.size, p->cubes.size > 1 ? "s" : "",
                r->request.folder);
    if (p->cubes.size < r->request.count)
        text_format(&report, " (%s)", p->shortfall ? p->shortfall : "nothing is left to split on");
    text_add(&report, "\n");
    write_reply("stdout", text_string(&report));
    vec_clear(&report);
}

static void deduce(session *s, const request *r)
{
    deduction d = r->task == TASK_SUMMARY ? session_summary(s) : session_consequences(s, r->onto);
    if (d.error)
        fail("%s: %s", r->path, d.error);
    write_reply("stdout", d.result);
    if (d.shortfall)
        (void)fprintf(stderr, "conifer: incomplete (%s): this is proved, but more may follow\n",
                      d.shortfall);
}

/* Returns whether all that was asked for has been done. */
static bool eliminate(session *s, request *r)
{
    text svg = {0};
    deduction d = session_elimination(s, r->plot.path ? &svg : NULL);
    if (d.error)
        fail("%s: %s", r->path, d.error);
    write_reply("stdout", d.result);
    if (d.shortfall)
        (void)fprintf(
            stderr, "conifer: this is equivalent, but its quantifiers could not be removed (%s)\n",
            d.shortfall);
    if (d.obstacle)
        (void)fprintf(stderr, "conifer: cannot plot the result: %s\n", d.obstacle);
    if (svg.size) {
        sink file = output_sink(&r->plot);
        file.write(file.self, svg.data, svg.size);
        file.finish(file.self);
    }
    vec_clear(&svg);
    return !d.obstacle;
}

static void write_z3_stats(const stats *counted)
{
    text report = {0};
    stats_print(&report, counted, false);
    text_add(&report, "\n");
    write_reply("stdout", text_string(&report));
    vec_clear(&report);
}

static int run_script(run *r, atomic_bool *interrupt)
{
    request *asked = &r->request;
    input *in = input_open(asked->path);
    if (input_is_file(in, asked->proof.path))
        fail("'%s' is the input, and would be overwritten", asked->proof.path);
    if (input_is_file(in, asked->plot.path))
        fail("'%s' is the input, and would be overwritten", asked->plot.path);
    if (input_is_file(in, "/dev/stdout"))
        fail("standard output is the input, which would be overwritten");
    session *s = r->session = session_new(input_feed(in), &asked->options);
    session_watch(s, interrupt, process_watcher());
    if (input_is_terminal(in))
        session_attend(s);
    if (asked->proof.path)
        session_certify(s, output_sink(&asked->proof));
    run_commands(r);
    input_close(in);
    bool ok = !session_had_errors(s);
    if (ok && asked->task == TASK_CUBES)
        split(r);
    else if (ok && asked->task == TASK_ELIMINATION)
        ok = eliminate(s, asked);
    else if (ok && asked->task != TASK_SCRIPT)
        deduce(s, asked);
    if (asked->options.stats) {
        write_stats(session_stats(s));
        const text *named = session_most_instantiated(s);
        if (named->size)
            (void)fwrite(named->data, 1, named->size, stderr);
    }
    if (asked->wants_z3_stats)
        write_z3_stats(session_stats(s));
    int status = ok ? EXIT_SUCCESS : EXIT_INPUT_ERROR;
#ifdef __SANITIZE_ADDRESS__
    /* Otherwise the system takes the memory back, which is much faster. */
    session_free(s);
    partition_clear(&r->partition);
#endif
    return status;
}

int main(int count, char **arguments)
{
    if (count > 1 && !strcmp(arguments[1], "verify"))
        start_verifier(arguments + 1);
    memory_hook_gmp();
    bridge_hook_memory();
    atomic_bool *interrupt = process_start();
    run r = {0};
    read_arguments(&r.request, count, arguments);
    process_set_alarm(r.request.whole_seconds);
    int status = EXIT_SUCCESS;
    if (r.request.task == TASK_MERGE)
        cluster_merge(r.request.folder, &r.request.options, r.request.checks, interrupt);
    else
        status = run_script(&r, interrupt);
    process_end_progress();
    bridge_release_caches();
    return status;
}
