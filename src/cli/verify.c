/* The `conifer verify` command. */
#include "cfront/report.h"
#include "cli/process.h"
#include "cli/sentry.h"
#include "cli/tool.h"
#include "poly/bridge.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

static const char usage[] =
    "Usage: conifer verify [OPTION]... FILE.c\n"
    "Prints true, false or unknown, and then the evidence.\n"
    "Exits with 0, with 1 if the C is wrong, or with 2 if it could not read or write.\n\n"
    "  --property=unreach-call|termination|FILE.prp\n        what to verify (unreach-call)\n"
    "  --data-model=LP64|ILP32\n        the sizes of the types (LP64)\n"
    "  --integers=machine|math\n        with math, no type has bounds (machine)\n"
    "  -I DIR, -D NAME[=VALUE]\n        as for a C compiler\n"
    "  --json\n        print the verdict and the evidence as JSON\n"
    "  --harness=OUT.c\n        for a failure, write C that shows it when linked with the program\n"
    "  --witness=OUT\n        write a witness in SV-COMP's format 2.0\n"
    "  --dump-smt=DIR\n        write the proof obligations, each of which is unsat\n";

typedef struct request {
    options options;
    front_settings front;
    const char *path, *harness, *witness, *dump;
    bool wants_json;
    char entry[64], error_function[64];
} request;

static bool is_second(const char *flag, const char *value, const char *first, const char *second)
{
    if (strcmp(value, first) != 0 && strcmp(value, second) != 0)
        fail("%s takes %s or %s, not '%s'", flag, first, second, value);
    return !strcmp(value, second);
}

static void read_property_file(request *r, const char *path)
{
    FILE *file = fopen(path, "r");
    if (!file)
        fail("--property takes unreach-call, termination or a file, and '%s' cannot be opened: %s",
             path, strerror(errno));
    text bare = {0};
    for (int c = 0; (c = getc(file)) != EOF;)
        if (c > ' ' && c < 0x7f)
            vec_push(&bare, (char)c);
    (void)fclose(file);
    int safety = 0, termination = 0;
    (void)sscanf(text_string(&bare), "CHECK(init(%63[^(]()),LTL(G!call(%63[^(]())))%n", r->entry,
                 r->error_function, &safety);
    (void)sscanf(text_string(&bare), "CHECK(init(%63[^(]()),LTL(Fend))%n", r->entry, &termination);
    if (!bare.size || (uint32_t)(safety + termination) != bare.size)
        fail("%s: the property is neither 'G ! call(f())' nor 'F end'", path);
    r->front.entry = r->entry;
    r->front.error_function = safety ? r->error_function : NULL;
    r->front.is_for_termination = termination;
    vec_clear(&bare);
}

static void read_flag(request *r, char *argument)
{
    static const char *const own[] = {"property", "data-model", "integers", "harness",
                                      "witness",  "dump-smt",   "json",     NULL};
    const char *value = NULL;
    if ((value = after_prefix(argument, "--property="))) {
        r->front.is_for_termination = !strcmp(value, "termination");
        if (!r->front.is_for_termination && strcmp(value, "unreach-call") != 0)
            read_property_file(r, value);
    } else if ((value = after_prefix(argument, "--data-model="))) {
        r->front.is_32_bit = is_second("--data-model", value, "LP64", "ILP32");
    } else if ((value = after_prefix(argument, "--integers="))) {
        r->front.is_mathematical = is_second("--integers", value, "machine", "math");
    } else if ((value = after_prefix(argument, "--harness="))) {
        r->harness = value;
    } else if ((value = after_prefix(argument, "--witness="))) {
        r->witness = value;
    } else if ((value = after_prefix(argument, "--dump-smt="))) {
        r->dump = value;
    } else if (!strcmp(argument, "--json")) {
        r->wants_json = true;
    } else {
        read_option(&r->options, argument, usage, own);
    }
}

static void check_request(const request *r)
{
    if (!r->path)
        fail("expected a C file; see conifer verify --help");
    FILE *file = fopen(r->path, "r");
    if (!file || (getc(file) == EOF && ferror(file)))
        fail("cannot read '%s': %s", r->path, strerror(errno));
    (void)fclose(file);
    if (r->front.is_for_termination && (r->witness || r->harness))
        fail("%s", r->witness ? "format 2.0 has no witnesses for termination"
                              : "--harness is for failed assertions, not termination");
    if (is_same_file(r->path, r->harness) || is_same_file(r->path, r->witness))
        fail("'%s' would be overwritten", r->path);
    if (r->front.is_for_termination && r->options.method != METHOD_AUTO)
        fail("--method is for safety only");
}

static void read_arguments(request *r, int count, char **arguments)
{
    join_values(&count, arguments, (const char *[]){NULL});
    bool only_files = false;
    for (int i = 1; i < count; i++) {
        char *argument = arguments[i];
        if (only_files || argument[0] != '-' || !argument[1]) {
            if (r->path)
                fail("expected one file, but got '%s' and '%s'", r->path, argument);
            r->path = argument;
        } else if (argument[1] == 'I' || argument[1] == 'D') {
            vec_push(&r->front.arguments, argument);
            if (!argument[2] && ++i == count)
                fail("%s needs a value", argument);
            if (!argument[2])
                vec_push(&r->front.arguments, arguments[i]);
        } else if (!strcmp(argument, "--")) {
            only_files = true;
        } else {
            read_flag(r, argument);
        }
    }
    check_request(r);
}

/* Obligations of an earlier run would pass for this one's, so they go. */
static void prepare_folder(const char *folder)
{
    DIR *listing = mkdir(folder, 0777) && errno != EEXIST ? NULL : opendir(folder);
    if (!listing)
        fail("cannot use the folder '%s': %s", folder, strerror(errno));
    for (struct dirent *item = NULL; (item = readdir(listing));) {
        int length = 0;
        (void)sscanf(item->d_name, "obligation-%*[0-9].smt2%n", &length);
        text path = {0};
        text_format(&path, "%s/%s", folder, item->d_name);
        if (length && !item->d_name[length] && remove(text_string(&path)))
            fail("cannot replace '%s': %s", text_string(&path), strerror(errno));
        vec_clear(&path);
    }
    (void)closedir(listing);
}

static void write_files(const request *r, const report *made)
{
    const verdict *v = made->verdict;
    text out = {0}, path = {0};
    if (r->harness && v->answer == ANSWER_UNSAT) {
        report_harness(&out, made);
        write_file(r->harness, &out);
    }
    out.size = 0;
    if (r->witness && v->answer != ANSWER_UNKNOWN) {
        if (!report_witness(&out, made))
            fail("cannot read '%s': %s", r->path, strerror(errno));
        write_file(r->witness, &out);
    }
    if (r->dump)
        prepare_folder(r->dump);
    for (uint32_t i = 0; r->dump && v->answer != ANSWER_UNKNOWN && i < v->obligations.size; i++) {
        out.size = path.size = 0;
        text_format(&path, "%s/obligation-%04u.smt2", r->dump, i + 1);
        report_obligation(&out, made, &v->obligations.data[i]);
        write_file(text_string(&path), &out);
    }
    vec_clear(&out);
    vec_clear(&path);
}

static text compose(const request *r, const report *made)
{
    text out = {0};
    (r->wants_json ? report_json : report_text)(&out, made);
    return out;
}

static void deliver(const request *r, const report *made, text out, const stats *counted)
{
    write_files(r, made);
    write_reply("stdout", text_string(&out));
    if (r->options.stats)
        write_stats(counted);
    vec_clear(&out);
}

/* The program and the counts are in use on the other thread, so this verdict names no place. */
static void give_up(void *self, const char *reason)
{
    const request *r = self;
    verdict v = {.answer = ANSWER_UNKNOWN, .method = reason};
    report made = {.verdict = &v, .settings = &r->front, .path = r->path};
    deliver(r, &made, compose(r, &made), &(stats){0});
    _exit(EXIT_SUCCESS);
}

static void answer_request(const request *r, const program *subject, const external_vec *externals,
                           env *e, sentry *limits)
{
    verdict v = {.wants_obligations = r->dump};
    verify(&v, subject, r->front.is_for_termination ? PROPERTY_TERMINATION : PROPERTY_SAFETY, e);
    report made = {subject, &v, &r->front, externals, r->path};
    text out = compose(r, &made);
    sentry_relieve(limits);
    deliver(r, &made, out, &e->stats);
    verdict_clear(&v);
}

int main(int count, char **arguments)
{
    memory_hook_gmp();
    bridge_hook_memory();
    request r = {.front.entry = "main"};
    options_init(&r.options);
    read_arguments(&r, count, arguments);
    env e = {.options = r.options, .random = (uint64_t)r.options.seed};
    e.budget.interrupt = process_start();
    e.budget.watcher = process_watcher();
    memory_hold_reserve();
    budget_start(&e.budget, (uint64_t)r.options.time_limit, (uint64_t)r.options.memory_limit,
                 (uint64_t)r.options.tick_limit);

    term_store store;
    term_store_init(&store);
    store.expand_limit = (uint32_t)r.options.expand_limit;
    program subject;
    program_init(&subject, &store);
    external_vec externals = {0};
    text error = {0};
    sentry limits = {.budget = e.budget, .give_up = give_up, .self = &r};
    sentry_post(&limits);
    bool is_read = front_read(&subject, &externals, r.path, &r.front, &error);
    if (is_read) {
        answer_request(&r, &subject, &externals, &e, &limits);
    } else {
        sentry_relieve(&limits);
        (void)fprintf(stderr, "%s\n", text_string(&error));
    }

    vec_clear(&error);
    vec_clear(&externals);
    vec_clear(&r.front.arguments);
    program_clear(&subject);
    term_store_clear(&store);
    bridge_release_caches();
    return is_read ? EXIT_SUCCESS : EXIT_INPUT_ERROR;
}
