/* A failing run as C: each function that the program lacks gives the values of that run. They are
 * named by labels, so that no declaration of the program or of a header can contradict them. */
#include "creport/notation.h"
#include "creport/summary.h"
#include "program/floats.h"

#include <math.h>

static const char preamble[] =
    "#include <stdio.h>\n#include <stdlib.h>\n#include <unistd.h>\n\n"
    "__attribute__((unused)) static void harness_fail(const char *why)\n{\n"
    "    fprintf(stderr, \"harness: %s\\n\", why);\n    abort();\n}\n\n"
    "__attribute__((unused)) static void harness_stray(void)\n{\n"
    "    fputs(\"harness: the run has left its course\\n\", stderr);\n    _Exit(0);\n}\n";

/* A sanitizer has an allocator of its own, and the C library calls these too. */
static const char allocator_preamble[] =
    "\n#ifdef __clang__\n#define HARNESS_BARE __attribute__((disable_sanitizer_instrumentation))\n"
    "#else\n#define HARNESS_BARE __attribute__((no_sanitize(\"address\", \"undefined\")))\n#endif\n"
    "extern char __executable_start[], etext[];\n"
    "void *harness_find(void *, const char *) __asm__(\"dlsym\");\n"
    "static int harness_has_started;\n"
    "__attribute__((constructor(101))) static void harness_start(void)\n{\n    harness_has_started "
    "= 1;\n}\n";

typedef VEC(const event *) event_list;

/* The argument that holds an input at a depth from the outside, or NULL. */
static const call_argument *argument_at(const program *p, const event *input, uint32_t depth)
{
    uint32_t length = 0, at = input->edge->order;
    for (uint32_t i = at; i != NONE; i = p->arguments.data[i].outer)
        length++;
    for (; length > depth + 1; length--)
        at = p->arguments.data[at].outer;
    return length > depth ? &p->arguments.data[at] : NULL;
}

static void reverse(const event **inputs, uint32_t count)
{
    for (uint32_t i = 0; i < count / 2; i++)
        SWAP(inputs[i], inputs[count - 1 - i]);
}

/* gcc evaluates the arguments of a call from the last to the first. */
/* NOLINTNEXTLINE(misc-no-recursion): as deep as calls are nested in the text. */
static void order_for_gcc(const program *p, const event **inputs, uint32_t count, uint32_t depth)
{
    for (uint32_t first = 0, end = 0; first < count; first = MAX(end, first + 1)) {
        const call_argument *call = argument_at(p, inputs[first], depth), *own = call, *next = NULL;
        uint32_t start = end = first;
        while (own) {
            next = ++end < count ? argument_at(p, inputs[end], depth) : NULL;
            next =
                next && next->call == call->call && next->position >= own->position ? next : NULL;
            if (!next || next->position != own->position) {
                order_for_gcc(p, inputs + start, end - start, depth + 1);
                reverse(inputs + start, end - start);
                start = end;
            }
            own = next;
        }
        reverse(inputs + first, end - first);
    }
}

static void write_literal(text *out, const program *p, const event *input)
{
    ASSUME(input);
    word type = p->variables.data[input->edge->subject].type;
    if (type.kind == WORD_FLOAT) {
        double number = float_from_bits(&input->value, type.bits);
        if (isfinite(number))
            text_format(out, "%a", number);
        else
            text_format(out, "%s%s", signbit(number) ? "-" : "",
                        isnan(number) ? "__builtin_nan(\"\")" : "__builtin_inf()");
        return;
    }
    rat size = {0}, high = {0}, modulus = {0};
    rat_abs(&size, &input->value);
    rat_pow(&modulus, RAT(2), 64);
    rat_euclid_div(&high, &size, &modulus);
    rat_euclid_mod(&size, &size, &modulus);
    text_add(out, rat_sign(&input->value) < 0 ? "-" : "");
    if (!rat_is_zero(&high)) {
        text_add(out, "((unsigned __int128)");
        rat_print(out, &high);
        text_add(out, "ULL << 64 | ");
    }
    rat_print(out, &size);
    text_format(out, "%s%s", rat_bits(&size) > 31 ? "ULL" : "", rat_is_zero(&high) ? "" : ")");
    rat_clear(&size);
    rat_clear(&high);
    rat_clear(&modulus);
}

typedef struct harness {
    text *out;
    const report *report;
    const program *program;
    const failure *run;
    event_list orders[2]; /* the results of calls, as clang and as gcc ask for them */
    uint32_t functions;
} harness;

/* The table of what a function gives, and a counter. Returns its length. */
static uint32_t write_table(harness *h, uint32_t name, const char *type)
{
    text tables[2] = {0};
    uint32_t count = 0;
    for (uint32_t i = 0; i < LENGTH(tables); i++) {
        count = 0;
        text_format(&tables[i], "    static %s const values[] = {", type);
        VEC_EACH (input, &h->orders[i]) {
            if ((*input)->edge->name != name)
                continue;
            text_add(&tables[i], ++count % 8 ? "" : "\n        ");
            write_literal(&tables[i], h->program, *input);
            text_add(&tables[i], ", ");
        }
        text_add(&tables[i], "0};\n");
    }
    if (strcmp(text_string(&tables[0]), text_string(&tables[1])) != 0)
        text_format(h->out,
                    "#if defined __clang__ || !(defined __x86_64__ || defined "
                    "__i386__)\n%s#else\n%s#endif\n",
                    text_string(&tables[0]), text_string(&tables[1]));
    else
        text_add(h->out, text_string(&tables[0]));
    text_add(h->out, "    static unsigned long next;\n");
    vec_clear(&tables[0]);
    vec_clear(&tables[1]);
    return count;
}

static void write_label(harness *h, const char *name)
{
    text_add(h->out, " __asm__(\"");
    for (const unsigned char *c = (const unsigned char *)name; *c; c++)
        text_format(h->out, *c < ' ' || *c == '"' || *c == '\\' ? "\\%03o" : "%c", *c);
    text_add(h->out, "\");\n");
}

static void start_function(harness *h, const char *type, const char *name, const char *parameters)
{
    text_format(h->out, "\n%s harness_%u(%s)", type, ++h->functions, parameters);
    write_label(h, name);
    text_format(h->out, "%s harness_%u(%s)\n{\n", type, h->functions, parameters);
}

static void write_external(harness *h, const external *e)
{
    const char *name = program_text(h->program, e->name);
    text parameter = {0};
    if (e->role == EXTERNAL_DATA) {
        text_format(h->out, "\n__attribute__((aligned(16))) char harness_%u[%llu]", ++h->functions,
                    (unsigned long long)MAX(e->size, 1));
        write_label(h, name);
        return;
    }
    bool has_condition = e->role == EXTERNAL_ASSERT || e->role == EXTERNAL_ASSUME,
         gives = e->role == EXTERNAL_INPUT && e->type;
    text_format(&parameter, has_condition ? "%s holds" : "void", e->type ? e->type : "int");
    start_function(h, gives ? e->type : "void", name, text_string(&parameter));
    if (gives && strchr(e->type, '*'))
        text_add(h->out, "    return 0;\n");
    else if (gives)
        text_format(h->out,
                    "    if (next == %u)\n        harness_stray();\n    return values[next++];\n",
                    write_table(h, e->name, e->type));
    else if (e->role != EXTERNAL_INPUT)
        text_format(h->out, "    %s%s;\n", has_condition ? "if (!holds)\n        " : "",
                    e->role == EXTERNAL_ERROR    ? "harness_fail(\"the error function was called\")"
                    : e->role == EXTERNAL_ASSERT ? "harness_fail(\"an assertion failed\")"
                                                 : "harness_stray()");
    text_add(h->out, "}\n");
    vec_clear(&parameter);
}

/* Each allocator takes at most two words. */
static void write_allocator(harness *h, uint32_t name)
{
    const char *own = program_text(h->program, name);
    text_format(h->out,
                "\nvoid *harness_real_%s(size_t, size_t) __asm__(\"__interceptor_%s\") "
                "__attribute__((weak));",
                own, own);
    start_function(h, "HARNESS_BARE void *", own, "size_t a, size_t b");
    uint32_t count = write_table(h, name, "char");
    text_format(
        h->out,
        "    char *caller = __builtin_return_address(0);\n"
        "    if (harness_has_started && caller >= __executable_start && caller < etext &&\n"
        "        next < %u && values[next++])\n        return 0;\n"
        "    if (harness_real_%s)\n        return harness_real_%s(a, b);\n"
        "    return ((void *(*)(size_t, size_t))harness_find((void *)-1, \"%s\"))(a, b);\n}\n",
        count, own, own, own);
}

static void write_allocators(harness *h)
{
    index_vec failing = {0};
    VEC_EACH (input, &h->run->inputs)
        if (input->edge->origin == ORIGIN_ALLOCATION && !rat_is_zero(&input->value))
            index_vec_include(&failing, input->edge->name);
    text_add(h->out, failing.size ? allocator_preamble : "");
    VEC_EACH (name, &failing)
        write_allocator(h, *name);
    vec_clear(&failing);
}

/* `main` is started again with as many arguments as the run has. */
static void write_restart(harness *h, const event *count)
{
    enum { MAX_COUNT = 10000 };
    if (rat_sign(&count->value) <= 0 || rat_cmp(&count->value, RAT(MAX_COUNT)) > 0) {
        text_add(h->out, "\n/* No harness can set this: the count of arguments has to be ");
        rat_print(h->out, &count->value);
        text_add(h->out, ". */\n");
        return;
    }
    text_format(
        h->out,
        "\n__attribute__((constructor)) static void harness_restart(int count, char **given)\n{\n"
        "    enum { WANTED = %d };\n    static char *wanted[WANTED + 1];\n"
        "    for (int i = 0; i < WANTED; i++)\n        wanted[i] = given[0];\n"
        "    if (count != WANTED)\n        execv(\"/proc/self/exe\", wanted);\n}\n",
        (int)count->value.num);
}

static void write_start(harness *h)
{
    const surroundings *around = h->report->around;
    const char *start = h->report->settings->entry;
    const event *next = h->run->inputs.data;
    if (!strcmp(start, "main")) {
        if (h->run->inputs.size && next->edge->origin == ORIGIN_PARAMETER)
            write_restart(h, next);
        return;
    }
    text types = {0}, values = {0};
    VEC_EACH (type, &around->parameters) {
        text_format(&types, "%s%s", types.size ? ", " : "", *type ? *type : "void *");
        text_add(&values, values.size ? ", " : "");
        if (*type)
            write_literal(&values, h->program, next++);
        else
            text_add(&values, "0");
    }
    if (!around->is_entry_static) {
        text_format(h->out, "\nvoid harness_entry(%s)", types.size ? text_string(&types) : "void");
        write_label(h, start);
    }
    text_format(h->out, "\n%s(void)\n{\n    %s(%s);\n    harness_stray();\n}\n",
                around->has_main ? "__attribute__((constructor)) static void harness_run"
                                 : "int main",
                around->is_entry_static ? start : "harness_entry", text_string(&values));
    vec_clear(&types);
    vec_clear(&values);
}

static void write_instructions(harness *h)
{
    check_kind kind = h->program->nodes.data[h->run->node].check;
    const char *tool =
        "cc -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all";
    if (kind <= CHECK_INVARIANT || kind == CHECK_UNINITIALISED)
        tool = kind <= CHECK_INVARIANT ? "cc" : "clang -fsanitize=memory";
    text_format(h->out,
                HARNESS_START
                "\n *\n *     %s%s -D__CONIFER__ %sPROGRAM.c THIS.c && ./a.out\n */\n",
                tool, h->program->pointer_bits == 32 && sizeof(void *) == 8 ? " -m32" : "",
                h->report->around->is_entry_static ? "-include " : "");
    VEC_EACH (input, &h->run->inputs) {
        if (input->edge->origin != ORIGIN_UNINITIALISED)
            continue;
        text_format(h->out,
                    "/* No harness can set this: on line %u, an uninitialised value has to be ",
                    input->edge->site.line);
        rat_print(h->out, &input->value);
        text_add(h->out, ". */\n");
    }
}

void report_harness(text *out, const report *r)
{
    harness h = {.out = out, .report = r, .program = r->program, .run = r->verdict->failures.data};
    for (uint32_t i = 0; i < LENGTH(h.orders); i++)
        VEC_EACH (input, &h.run->inputs)
            if (input->edge->origin <= ORIGIN_ALLOCATION)
                vec_push(&h.orders[i], input);
    order_for_gcc(h.program, h.orders[1].data, h.orders[1].size, 0);
    write_instructions(&h);
    text_add(out, preamble);
    VEC_EACH (e, &r->around->externals)
        write_external(&h, e);
    write_allocators(&h);
    write_start(&h);
    vec_clear(&h.orders[0]);
    vec_clear(&h.orders[1]);
}
