#include "verifier/request.h"

#include "cli/tool.h"

#include <errno.h>
#include <limits.h>
#include <strings.h>
#include <unistd.h>

static const char usage[] =
    "Usage: conifer verify [OPTION]... FILE.c... [-- COMPILER-FLAG...]\n"
    "       conifer verify [OPTION]... compile_commands.json [FILE.c]...\n"
    "       conifer verify [OPTION]... TASK.yml\n"
    "Prints true, false or unknown, and then the evidence. By default, true means that no\n"
    "assertion fails and that behaviour is never undefined.\n"
    "Exits with 0 for true, 10 for false and 11 for unknown; with 1 if the C is wrong; and with 2\n"
    "if it was misused, or could not read or write.\n\n"
    "The question:\n"
    "  --property=NAME         safety (the default), unreach-call, no-overflow, valid-memsafety,\n"
    "                          termination, or a FILE.prp\n"
    "  --leaks                 also check that no block of the heap is lost\n"
    "  --entry=FUNCTION        start there; its parameters take any value (main)\n"
    "  --data-model=MODEL      LP64 or ILP32 (the machine's own)\n"
    "  --integers=KIND         machine, or math for types with no bounds (machine)\n"
    "  -I DIR, -D NAME[=VALUE] as for a C compiler\n"
    "  --clang=PATH            the compiler (clang-19)\n\n"
    "The evidence:\n"
    "  --json                  print the verdict, the evidence and errors as JSON\n"
    "  --sarif=OUT             write the findings as SARIF 2.1\n"
    "  --harness=OUT.c         for a failure, write C that shows it when linked with the program\n"
    "  --witness=OUT           write a witness in SV-COMP's format 2.0\n"
    "  --dump-smt=DIR          write the proof obligations, each of which is unsat\n";

/* The first two take no value. */
static const char *const own_flags[] = {"json",       "leaks",    "property", "entry",
                                        "data-model", "integers", "clang",    "harness",
                                        "witness",    "sarif",    "dump-smt", NULL};

static bool is_second(const char *flag, const char *value, const char *first, const char *second)
{
    if (strcmp(value, first) != 0 && strcmp(value, second) != 0)
        fail("%s takes %s or %s, not '%s'", flag, first, second, value);
    return !strcmp(value, second);
}

text request_read_file(request *r, const char *path)
{
    static const char mark[] = "\xef\xbb\xbf";
    FILE *file = fopen(path, "r");
    text whole = {0};
    for (int c = 0; file && (c = getc(file)) != EOF;) {
        vec_push(&whole, (char)c);
        whole.size =
            whole.size == strlen(mark) && !memcmp(whole.data, mark, whole.size) ? 0 : whole.size;
    }
    if (!file || ferror(file))
        fail("cannot read '%s': %s", path, strerror(errno));
    (void)fclose(file);
    strings_add(&r->read, path);
    return whole;
}

text path_beside(const char *beside, const char *path)
{
    const char *slash = strrchr(beside, '/');
    text whole = {0};
    text_format(&whole, "%.*s%s", slash && path[0] != '/' ? (int)(slash + 1 - beside) : 0, beside,
                path);
    return whole;
}

void request_add_unit(request *r, const char *path, const char *folder, string_vec flags)
{
    FILE *file = fopen(path, "r");
    if (!file || (getc(file) == EOF && ferror(file)))
        fail("cannot read '%s': %s", path, strerror(errno));
    (void)fclose(file);
    strings_add(&r->read, path);
    vec_push(&r->front.units,
             (unit){.path = memory_string(path, strlen(path)),
                    .folder = folder ? memory_string(folder, strlen(folder)) : NULL,
                    .flags = flags});
}

static void read_property(request *r, const char *name)
{
    r->has_question = true;
    r->front.error_function = NULL;
    for (r->front.question = 0; r->front.question < QUESTIONS; r->front.question++)
        if (!strcmp(name, question_names[r->front.question]))
            return;
    if (access(name, F_OK))
        fail(
            "--property takes safety, unreach-call, no-overflow, valid-memsafety, termination or a "
            "file, and '%s' cannot be opened: %s",
            name, strerror(errno));
    if (!read_property_file(r, name))
        fail("%s: the property is none of 'G ! call(f())', 'G ! overflow', 'F end', and the three "
             "of valid-memsafety together",
             name);
}

static void read_flag(request *r, char *argument)
{
    const struct {
        const char *prefix, **value;
    } plain[] = {{"--entry=", &r->front.entry}, {"--clang=", &r->front.compiler},
                 {"--harness=", &r->harness},   {"--witness=", &r->witness},
                 {"--sarif=", &r->sarif},       {"--dump-smt=", &r->dump}};
    const char *value = NULL;
    for (uint32_t i = 0; i < LENGTH(plain); i++) {
        if (!(value = after_prefix(argument, plain[i].prefix)))
            continue;
        if (!*value)
            fail("%s needs a value", plain[i].prefix);
        *plain[i].value = value;
        return;
    }
    if ((value = after_prefix(argument, "--property="))) {
        read_property(r, value);
    } else if ((value = after_prefix(argument, "--data-model="))) {
        r->front.is_32_bit = is_second("--data-model", value, "LP64", "ILP32");
        r->has_data_model = true;
    } else if ((value = after_prefix(argument, "--integers="))) {
        r->front.is_mathematical = is_second("--integers", value, "machine", "math");
    } else if (!strcmp(argument, "--leaks")) {
        r->front.checks_leaks = true;
    } else if (strcmp(argument, "--json") != 0) {
        read_option(&r->options, argument, usage, own_flags);
    }
}

static bool ends_with(const char *path, const char *ending)
{
    const char *dot = strrchr(path, '.');
    return dot && !strcasecmp(dot, ending);
}

static void read_files(request *r, string_vec *files)
{
    if (!files->size)
        fail("expected a C file; see conifer verify --help");
    string_vec rest = {.data = files->data + 1, .size = files->size - 1};
    if (ends_with(files->data[0], ".json")) {
        read_database(r, files->data[0], &rest);
    } else if (ends_with(files->data[0], ".yml") || ends_with(files->data[0], ".yaml")) {
        if (rest.size)
            fail("a task names its own files, but '%s' follows it", rest.data[0]);
        read_task(r, files->data[0]);
    } else {
        VEC_EACH (path, files)
            request_add_unit(r, *path, NULL, (string_vec){0});
    }
    strings_clear(files);
}

/* For a target with no C library. They lie beside the program, or where they are installed. */
static void add_own_headers(request *r)
{
    char own[PATH_MAX] = "";
    if (readlink("/proc/self/exe", own, sizeof own - 1) <= 0)
        return;
    const char *const places[] = {"conifer-headers", HEADERS_FROM_PROGRAM};
    for (uint32_t i = 0; i < LENGTH(places); i++) {
        text folder = path_beside(own, places[i]);
        strings_add(&r->front.flags, "-idirafter");
        strings_add(&r->front.flags, text_string(&folder));
        vec_clear(&folder);
    }
}

static void check_request(const request *r)
{
    if (r->front.question != QUESTION_TERMINATION)
        return;
    if (r->witness || r->harness)
        fail("%s", r->witness ? "format 2.0 has no witnesses for termination"
                              : "--harness is for failed checks, not termination");
    if (r->options.method != METHOD_AUTO || r->front.checks_leaks)
        fail("%s is for safety only", r->front.checks_leaks ? "--leaks" : "--method");
}

/* A unit may be compiled in another folder. */
static void add_compiler_flag(request *r, const char *flag, const char *value)
{
    char *whole = !strcmp(flag, "-I") ? realpath(value, NULL) : NULL;
    bool is_elsewhere = false;
    VEC_EACH (u, &r->front.units)
        is_elsewhere = is_elsewhere || u->folder;
    strings_add(&r->front.flags, flag);
    strings_add(&r->front.flags, whole && is_elsewhere ? whole : value);
    free(whole);
}

void request_read(request *r, int count, char **arguments)
{
    join_values(&count, arguments, own_flags + 2);
    string_vec files = {0};
    VEC(struct given { const char *flag, *value; }) given = {0};
    int i = 1;
    for (; i < count && strcmp(arguments[i], "--") != 0; i++) {
        char *argument = arguments[i];
        if (argument[0] != '-' || !argument[1]) {
            strings_add(&files, argument);
        } else if (argument[1] == 'I' || argument[1] == 'D') {
            if (!argument[2] && ++i == count)
                fail("%s needs a value", argument);
            vec_push(&given, (struct given){.flag = argument[1] == 'I' ? "-I" : "-D",
                                            .value = argument[2] ? argument + 2 : arguments[i]});
        } else {
            read_flag(r, argument);
        }
    }
    read_files(r, &files);
    VEC_EACH (each, &given)
        add_compiler_flag(r, each->flag, each->value);
    while (++i < count)
        strings_add(&r->front.flags, arguments[i]);
    add_own_headers(r);
    r->front.entry =
        r->front.entry ? r->front.entry : (r->entry.size ? text_string(&r->entry) : "main");
    r->front.compiler = r->front.compiler ? r->front.compiler : "clang-19";
    check_request(r);
    vec_clear(&given);
}

void request_clear(request *r)
{
    front_settings_clear(&r->front);
    strings_clear(&r->read);
    vec_clear(&r->entry);
    vec_clear(&r->error_function);
    vec_clear(&r->remark);
}
