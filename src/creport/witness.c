/* SV-COMP's witness format 2.0. */
#include "base/version.h"
#include "creport/notation.h"
#include "creport/summary.h"

#include <sha2.h>
#include <stdio.h>
#include <time.h>

static void write_field(text *out, const char *indent, const char *key, const char *string)
{
    text_format(out, "%s%s: ", indent, key);
    write_quoted(out, string);
    text_add(out, "\n");
}

/* Under the default, it is SV-COMP's property for the failure that was found. */
static void write_specification(text *out, const report *r)
{
    static const char *const of_memory[] = {"valid-free", "valid-deref", "valid-memtrack"};
    const front_settings *settings = r->settings;
    check_kind kind = settings->question == QUESTION_NO_OVERFLOW     ? CHECK_OVERFLOW
                      : settings->question == QUESTION_MEMORY_SAFETY ? CHECK_FREE
                                                                     : CHECK_ASSERTION;
    if (r->verdict->failures.size)
        kind = r->program->nodes.data[r->verdict->failures.data[0].node].check;
    for (uint32_t i = 0; i < (kind >= CHECK_NULL ? LENGTH(of_memory) : 1); i++) {
        text_format(out, "%sCHECK( init(%s()), LTL(G ", i ? "\n" : "", settings->entry);
        if (kind == CHECK_ASSERTION)
            text_format(out, "! call(%s())",
                        settings->error_function ? settings->error_function : "reach_error");
        else
            text_add(out, kind >= CHECK_NULL
                              ? of_memory[i]
                              : (kind == CHECK_OVERFLOW ? "! overflow" : "def-behavior"));
        text_add(out, ") )");
    }
}

static bool write_metadata(text *out, const report *r, const text *content)
{
    char now[32] = "", hash[SHA256_DIGEST_STRING_LENGTH];
    struct tm parts;
    (void)strftime(now, sizeof now, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&(time_t){time(NULL)}, &parts));
    text files = {0}, hashes = {0}, line = {0};
    bool is_read = true;
    VEC_EACH (u, &r->settings->units) {
        is_read = is_read && SHA256File(u->path, hash);
        text_add(&files, "\n        - ");
        write_quoted(&files, u->path);
        text_add(&hashes, "\n        ");
        write_quoted(&hashes, u->path);
        text_format(&hashes, ": \"%s\"", is_read ? hash : "");
    }
    text_format(&line, "%s%s", now, text_string(&hashes));
    vec_append(&line, content->data, content->size);
    SHA256Data((const uint8_t *)line.data, line.size, hash);
    text_format(
        out,
        "  metadata:\n    format_version: \"2.0\"\n    uuid: \"%.8s-%.4s-4%.3s-8%.3s-%.12s\"\n"
        "    creation_time: \"%s\"\n    producer:\n      name: \"Conifer\"\n      version: "
        "\"" CONIFER_VERSION "\"\n    task:\n      input_files:%s\n      input_file_hashes:%s\n",
        hash, hash + 8, hash + 12, hash + 16, hash + 20, now, text_string(&files),
        text_string(&hashes));
    line.size = 0;
    write_specification(&line, r);
    write_field(out, "      ", "specification", text_string(&line));
    text_format(out, "      data_model: \"%s\"\n      language: \"C\"\n",
                r->program->pointer_bits == 64 ? "LP64" : "ILP32");
    vec_clear(&files);
    vec_clear(&hashes);
    vec_clear(&line);
    return is_read;
}

static void write_location(text *out, const report *r, const char *indent, const site *where)
{
    text_format(out, "%slocation:\n%s", indent, indent);
    write_field(out, "  ", "file_name", report_name(r, where->file));
    text_format(out, "%s  line: %u\n%s  column: %u\n", indent, where->line, indent, where->column);
    if (where->function != NONE) {
        text_add(out, indent);
        write_field(out, "  ", "function", report_name(r, where->function));
    }
}

static bool is_at(const report *r, uint32_t head, const site *where)
{
    return !memcmp(&program_head(r->program, head)->site, where, sizeof *where);
}

/* The conjuncts at a head that C can say. */
static void write_conjuncts(text *out, const report *r, uint32_t head)
{
    uint32_t start = out->size;
    VEC_EACH (c, &r->verdict->claims) {
        for (uint32_t i = 0; c->head == head && i < c->terms.size; i++) {
            uint32_t before = out->size;
            text_add(out, before > start ? " && " : "");
            if (!write_as_c(out, r->program, program_head(r->program, head), c->terms.data[i]))
                out->size = before;
        }
    }
    text_add(out, out->size > start ? "" : "1");
}

/* A loop of an inlined function has a head for each call, and one of their invariants holds.
 * Where it cannot repeat, it has no head, and nothing is known. */
static void write_invariants(text *out, const report *r)
{
    const program *p = r->program;
    for (uint32_t head = 1; head < p->heads.size; head++) {
        const program_node *node = program_head(p, head);
        bool is_first = node->kind == NODE_LOOP || node->kind == NODE_LABEL;
        VEC_EACH (other, &p->order)
            is_first =
                is_first &&
                (p->nodes.data[*other].head != NONE || p->nodes.data[*other].kind != node->kind ||
                 memcmp(&p->nodes.data[*other].site, &node->site, sizeof node->site) != 0);
        text formula = {0};
        for (uint32_t other = 1; is_first && other < p->heads.size; other++) {
            if (!is_at(r, other, &node->site))
                continue;
            is_first = other >= head;
            text_add(&formula, formula.size ? " || (" : "(");
            write_conjuncts(&formula, r, other);
            text_add(&formula, ")");
        }
        if (is_first) {
            text_format(out, "    - invariant:\n        type: \"%s_invariant\"\n",
                        node->kind == NODE_LOOP ? "loop" : "location");
            write_location(out, r, "        ", &node->site);
            write_field(out, "        ", "value", text_string(&formula));
            text_add(out, "        format: \"c_expression\"\n");
        }
        vec_clear(&formula);
    }
}

/* The format wants the closing bracket of a call, of which the compiler gives the start. */
static site end_of_call(const report *r, site start)
{
    FILE *file = fopen(report_name(r, start.file), "r");
    site at = start;
    at.line = 1;
    at.column = 0;
    int depth = 0, c = 0;
    while (file && (c = getc(file)) != EOF) {
        at.line += c == '\n';
        at.column = c == '\n' ? 0 : at.column + 1;
        if (at.line < start.line || (at.line == start.line && at.column < start.column))
            continue;
        depth += (c == '(') - (c == ')');
        if (c == ';' || (c == ')' && depth <= 0))
            break;
    }
    if (file)
        (void)fclose(file);
    return c == ')' ? at : start;
}

static void write_violation(text *out, const report *r)
{
    static const char waypoint[] = "    - segment:\n        - waypoint:\n            type: "
                                   "\"%s\"\n            action: \"follow\"\n",
                      indent[] = "            ";
    const failure *run = r->verdict->failures.data;
    VEC(site) ends = {0}; /* by edge */
    vec_fill(&ends, r->program->edges.size, 0);
    VEC_EACH (input, &run->inputs) {
        if (input->edge->origin != ORIGIN_CALL)
            continue;
        site *end = &ends.data[input->edge - r->program->edges.data];
        *end = end->line ? *end : end_of_call(r, input->edge->site);
        text_format(out, waypoint, "function_return");
        text_format(out, "%sconstraint:\n%s  value: \"\\\\result == ", indent, indent);
        write_value(out, r->program->variables.data[input->edge->subject].type, &input->value);
        text_format(out, "\"\n%s  format: \"acsl_expression\"\n", indent);
        write_location(out, r, indent, end);
    }
    text_format(out, waypoint, "target");
    write_location(out, r, indent, &r->program->nodes.data[run->node].cause);
    vec_clear(&ends);
}

bool report_witness(text *out, const report *r)
{
    bool holds = r->verdict->answer == ANSWER_SAT;
    text content = {0};
    (holds ? write_invariants : write_violation)(&content, r);
    text_format(out, WITNESS_START "\"%s\"\n", holds ? "invariant_set" : "violation_sequence");
    bool is_read = write_metadata(out, r, &content);
    text_format(out, "  content:%s\n%s", content.size ? "" : " []", text_string(&content));
    vec_clear(&content);
    return is_read;
}
