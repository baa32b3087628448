#include "cli/arguments.h"

#include "base/spelling.h"
#include "smtlib/z3_options.h"

#include <ctype.h>
#include <unistd.h>

enum { DEFAULT_CUBES = 64, MOST_CUBES = 100000 };

static const char usage[] =
    "Usage: conifer [OPTION]... [FILE]\n"
    "       conifer eliminate [--plot=OUT.svg] [OPTION]... [FILE]\n"
    "       conifer consequences [--onto=x,y] [OPTION]... [FILE]\n"
    "       conifer summarize [OPTION]... [FILE]\n"
    "       conifer verify [OPTION]... FILE.c\n"
    "       conifer cubes [--count=N] [OPTION]... FILE DIR\n"
    "       conifer merge [--check] [OPTION]... DIR\n"
    "Runs an SMT-LIB 2.6 script, which may be packed with gzip or zstd. With no FILE,\n"
    "or with -, it holds a dialogue on standard input. It exits with 0, with 1 if a\n"
    "command had an error, or with 2 if it could not read or write.\n"
    "\nSubcommands:\n"
    "  eliminate     print the assertions without quantifiers, and draw their region\n"
    "  consequences  print what the assertions imply, about some variables or all\n"
    "  summarize     print what a loop does, given its body over x and |x'|\n"
    "  verify        prove a C program correct; see conifer verify --help\n"
    "  cubes         split a problem into at most N (64) files, to be solved apart\n"
    "  merge         give the answer, from each cube's output in DIR/CUBE.smt2.out\n"
    "\nIn place of Z3:\n"
    "  Its -smt2, -in, -file:FILE, -t:MS, -memory:MB, -model, -st, -nw, -v:N and\n"
    "  NAME=VALUE are taken too. -T:SECONDS limits the time of the whole process.\n"
    "\nCertificates:\n"
    "  --proof=OUT             for the last unsat or optimum, for conifer-check\n"
    "  --check                 merge: check each DIR/CUBE.smt2.proof, and the cover\n";

/* The flags that are not in the table of options. Each takes a value. */
static const char *const own_flags[] = {"proof", "onto", "count", "plot", NULL};

static const char *const tasks[] = {
    [TASK_SCRIPT] = "verify",     [TASK_CONSEQUENCES] = "consequences",
    [TASK_SUMMARY] = "summarize", [TASK_ELIMINATION] = "eliminate",
    [TASK_CUBES] = "cubes",       [TASK_MERGE] = "merge"};

void suggest_task(text *out, const char *name)
{
    spelling near = {.typed = name};
    for (uint32_t i = 0; i < LENGTH(tasks); i++)
        spelling_consider(&near, tasks[i]);
    spelling_suggest(out, &near);
}

static uint32_t read_number(const char *argument, const char *digits, uint32_t least, uint32_t most)
{
    char *end = NULL;
    unsigned long long number = strtoull(digits, &end, 10);
    if (!isdigit((unsigned char)*digits) || *end || number < least || number > most)
        fail("'%s' needs a whole number from %u to %u", argument, least, most);
    return (uint32_t)number;
}

static void add_path(request *r, const char *path)
{
    const char **slot =
        r->task == TASK_MERGE || (r->task == TASK_CUBES && r->path) ? &r->folder : &r->path;
    if (*slot)
        fail("expected one %s, but got '%s' and '%s'", slot == &r->path ? "file" : "folder", *slot,
             path);
    *slot = path;
}

static void set_parameter(request *r, text *notes, const char *name, const char *value)
{
    text error = {0};
    const char *own = name;
    if (!strcmp(name, "unsat_core"))
        own = "produce-unsat-cores";
    if (!strcmp(name, "smtlib2_compliant") && !strcmp(value, "true")) {
        own = "print-success";
        r->options.z3_replies = false;
    }
    z3_outcome result = own == name ? z3_option_set(&r->options, name, value, &error) : Z3_UNKNOWN;
    if (result == Z3_UNKNOWN && options_exists(own))
        result = options_set(&r->options, own, value, &error) ? Z3_APPLIED : Z3_BAD_VALUE;
    if (result == Z3_BAD_VALUE)
        fail("%s", text_string(&error));
    if (result != Z3_APPLIED)
        text_format(notes, "conifer: note: the parameter '%s' is ignored\n", name);
}

static void act_as_z3(request *r)
{
    r->options.z3_replies = !r->options.print_success;
    r->stands_for_z3 = true;
}

/* Returns whether it is one of Z3's. */
static bool read_z3_flag(request *r, text *notes, const char *argument)
{
    const char *value = NULL;
    if (!strcmp(argument, "-in") || !strcmp(argument, "-smt2"))
        act_as_z3(r);
    else if (!strcmp(argument, "-st"))
        r->wants_z3_stats = true;
    else if (!strcmp(argument, "-nw"))
        r->options.notes = false;
    else if (!strcmp(argument, "-model"))
        r->options.model = true;
    else if ((value = after_prefix(argument, "-t:")))
        set_parameter(r, notes, "timeout", value);
    else if ((value = after_prefix(argument, "-memory:")))
        set_parameter(r, notes, "memory_max_size", value);
    else if ((value = after_prefix(argument, "-T:")))
        r->whole_seconds = read_number(argument, value, 0, UINT32_MAX);
    else if ((value = after_prefix(argument, "-file:")))
        add_path(r, value);
    else
        return after_prefix(argument, "-v:");
    return true;
}

static void read_flag(request *r, char *argument)
{
    const char *value = NULL;
    r->chooses_notes = r->chooses_notes || after_prefix(argument, "--notes");
    if (r->task == TASK_CONSEQUENCES && (value = after_prefix(argument, "--onto=")))
        r->onto = value;
    else if (r->task == TASK_SCRIPT && (value = after_prefix(argument, "--proof=")))
        r->proof.path = value;
    else if (r->task == TASK_ELIMINATION && (value = after_prefix(argument, "--plot=")))
        r->plot.path = value;
    else if (r->task == TASK_CUBES && (value = after_prefix(argument, "--count=")))
        r->count = read_number(argument, value, 1, MOST_CUBES);
    else if (r->task == TASK_MERGE && !strcmp(argument, "--check"))
        r->checks = true;
    else
        read_option(&r->options, argument, usage, own_flags);
}

/* NAME=VALUE, unless a file has that name. */
static bool is_parameter(const char *argument)
{
    size_t name =
        strspn(argument, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-");
    const char *ending = strstr(argument, ".smt");
    return name && argument[name] == '=' && (!ending || ending < argument + name) &&
           access(argument, F_OK);
}

void read_arguments(request *r, int count, char **arguments)
{
    *r = (request){.count = DEFAULT_CUBES};
    options_init(&r->options);
    join_values(&count, arguments, own_flags);
    for (uint32_t i = TASK_SCRIPT + 1; count > 1 && i < LENGTH(tasks); i++)
        r->task = strcmp(arguments[1], tasks[i]) ? r->task : (task)i;
    bool only_files = false;
    text notes = {0};
    for (int i = r->task == TASK_SCRIPT ? 1 : 2; i < count; i++) {
        char *argument = arguments[i];
        if (!only_files && !strcmp(argument, "--")) {
            only_files = true;
        } else if (!only_files && argument[0] == '-' && argument[1]) {
            if (!read_z3_flag(r, &notes, argument))
                read_flag(r, argument);
        } else if (!only_files && r->task == TASK_SCRIPT && is_parameter(argument)) {
            char *value = strchr(argument, '=');
            *value = '\0';
            set_parameter(r, &notes, argument, value + 1);
        } else {
            add_path(r, argument);
        }
    }
    if (r->task >= TASK_CUBES && !r->folder)
        fail("expected %s; see conifer --help",
             r->task == TASK_CUBES ? "a file and a folder" : "a folder");
    r->path = r->path ? r->path : "-";
    /* Boogie takes whatever comes on standard error for an error of the prover. */
    if (r->stands_for_z3 && !r->chooses_notes && !isatty(STDERR_FILENO))
        r->options.notes = false;
    if (r->options.notes)
        (void)fputs(text_string(&notes), stderr);
    vec_clear(&notes);
}
