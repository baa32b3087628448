/* The report as text and as JSON. */
#include "creport/notation.h"
#include "creport/summary.h"

#include <inttypes.h>

enum { MAX_SHOWN_INPUTS = 60 };

static const char *const keys[] = {[FAILURE] = "failure",       [INPUTS] = "inputs",
                                   [TRACE] = "trace",           [OPEN] = "open",
                                   [INVARIANTS] = "invariants", [RANKINGS] = "ranking",
                                   [RECURRENT] = "recurrent",   [NOTES] = "notes"};
static const char *const titles[SECTIONS] = {[INPUTS] = "inputs",
                                             [TRACE] = "trace",
                                             [INVARIANTS] = "invariants",
                                             [RANKINGS] =
                                                 "ranking functions, in lexicographic order",
                                             [RECURRENT] = "recurrent set"};

/* `of` is the number of a failure, or NONE for any. */
static bool belongs(const entry *e, section part, uint32_t of)
{
    return e->section == part && (of == NONE || e->failure == of);
}

static void write_section(text *out, const report *r, summary *f, section part, uint32_t of)
{
    uint32_t count = 0;
    VEC_EACH (e, &f->entries) {
        if (!belongs(e, part, of) || (++count > MAX_SHOWN_INPUTS && part == INPUTS))
            continue;
        if (count == 1 && titles[part])
            text_format(out, "%s%s:\n", titles[part],
                        part == INPUTS && r->settings->question == QUESTION_TERMINATION
                            ? ", each time"
                            : "");
        text_add(out, titles[part] ? "  " : (part == NOTES ? "note: " : ""));
        if (e->site.line &&
            (e->site.file || r->settings->units.size > 1 || r->settings->units.data[0].folder))
            text_format(out, "%s ", report_name(r, e->site.file));
        if (e->site.line)
            text_format(out, "line %u: ", e->site.line);
        text_format(out, "%s%s%s\n", text_string(&e->subject), e->subject.size ? " = " : "",
                    text_string(&e->detail));
    }
    if (count > MAX_SHOWN_INPUTS && part == INPUTS)
        text_format(out, "  and %u more, which --json gives\n", count - MAX_SHOWN_INPUTS);
}

void report_text(text *out, const report *r)
{
    const verdict *v = r->verdict;
    text_format(out, "%s\n%s%s", report_word(r), v->answer == ANSWER_UNKNOWN ? "reason: " : "by ",
                v->method);
    if (v->steps && v->answer != ANSWER_UNKNOWN)
        text_format(out, " (%" PRIu64 " step%s)", v->steps, v->steps == 1 ? "" : "s");
    text_add(out, "\n");
    summary f = summary_of(r);
    for (uint32_t of = 0; of < MAX(f.failed, 1); of++)
        for (section part = FAILURE; part <= TRACE; part++)
            write_section(out, r, &f, part, of);
    for (section part = OPEN; part < SECTIONS; part++)
        write_section(out, r, &f, part, NONE);
    if (r->program && r->settings->question != QUESTION_TERMINATION)
        text_format(out, "checks: %u proved%s, %u failed, %u open\n", f.proved,
                    f.is_partial ? " for the runs that reach nothing unsupported" : "", f.failed,
                    f.open);
    if (r->program)
        text_format(out, "assumed: %s\n", text_string(&f.assumed));
    summary_clear(&f);
}

static void write_entry(text *out, const report *r, entry *e)
{
    write_member(out, "{", "file", report_name(r, e->site.file));
    text_format(out, ", \"line\": %u, \"column\": %u", e->site.line, e->site.column);
    write_member(out, ", ", "function", report_name(r, e->site.function));
    if (*e->kind)
        write_member(out, ", ", "kind", e->kind);
    write_member(out, ", ", "name", text_string(&e->subject));
    write_member(out, ", ", "value", text_string(&e->detail));
}

/* NOLINTNEXTLINE(misc-no-recursion): a failure holds two lists, which hold none. */
static void write_list(text *out, const report *r, summary *f, section part, uint32_t of,
                       int indent)
{
    const char *before = "";
    text_format(out, ",\n%*s\"%s\": [", indent, "", keys[part]);
    VEC_EACH (e, &f->entries) {
        if (!belongs(e, part, of))
            continue;
        text_format(out, "%s\n%*s", before, indent + 2, "");
        write_entry(out, r, e);
        for (section inner = INPUTS; part == FAILURE && inner <= TRACE; inner++)
            write_list(out, r, f, inner, e->failure, indent + 3);
        text_add(out, "}");
        before = ",";
    }
    text_format(out, "%s%*s]", *before ? "\n" : "", *before ? indent : 0, "");
}

void report_json(text *out, const report *r)
{
    const verdict *v = r->verdict;
    summary f = summary_of(r);
    write_member(out, "{\n  ", "verdict", report_word(r));
    write_member(out, ",\n  ", "property", question_names[r->settings->question]);
    write_member(out, ",\n  ", v->answer == ANSWER_UNKNOWN ? "reason" : "method", v->method);
    write_member(out, ",\n  ", "assumed", text_string(&f.assumed));
    text_format(out,
                ",\n  \"steps\": %" PRIu64
                ",\n  \"checks\": {\"proved\": %u, \"failed\": %u, \"open\": %u}",
                v->steps, f.proved, f.failed, f.open);
    for (section part = 0; part < SECTIONS; part++)
        write_list(out, r, &f, part, part == INPUTS || part == TRACE ? 0 : NONE, 2);
    text_add(out, "\n}\n");
    summary_clear(&f);
}
