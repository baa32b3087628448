/* The report in SARIF 2.1. A failure is an error, what stayed open a warning, and a note a note. */
#include "base/version.h"
#include "creport/notation.h"
#include "creport/summary.h"

#include <ctype.h>

static void write_uri(text *out, const char *path)
{
    text_add(out, path[0] == '/' ? "file://" : "");
    for (const unsigned char *c = (const unsigned char *)path; *c; c++)
        text_format(out, isalnum(*c) || strchr("/-._~", *c) ? "%c" : "%%%02X", *c);
}

/* Leaves the object open. */
static void write_location(text *out, const report *r, site where)
{
    text_add(out, "{\"physicalLocation\": {\"artifactLocation\": {\"uri\": \"");
    write_uri(out, where.line ? report_name(r, where.file) : r->settings->units.data[0].path);
    text_format(out, "\"}, \"region\": {\"startLine\": %u", MAX(where.line, 1));
    if (where.column)
        text_format(out, ", \"startColumn\": %u", where.column);
    text_add(out, "}}");
}

static void write_message(text *out, entry *e)
{
    text whole = {0};
    text_format(&whole, "%s%s%s", text_string(&e->subject), e->subject.size ? " = " : "",
                text_string(&e->detail));
    write_member(out, "\"message\": {", "text", text_string(&whole));
    text_add(out, "}");
    vec_clear(&whole);
}

static void write_flow(text *out, const report *r, summary *f, entry *failed)
{
    text_add(out, ",\n       \"codeFlows\": [{\"threadFlows\": [{\"locations\": [");
    for (entry *e = failed + 1;; e++) {
        bool is_over = e == f->entries.data + f->entries.size ||
                       e->section != MIN(MAX(e->section, INPUTS), TRACE);
        if (!is_over && (e->section != TRACE || !e->site.line))
            continue;
        text_add(out, "\n         {\"location\": ");
        write_location(out, r, (is_over ? failed : e)->site);
        text_add(out, ", ");
        write_message(out, is_over ? failed : e);
        text_add(out, is_over ? "}}]}]}]" : "}},");
        if (is_over)
            return;
    }
}

static void write_result(text *out, const report *r, summary *f, entry *e, const char *level)
{
    write_member(out, "\n      {", "ruleId", *e->kind ? e->kind : "note");
    write_member(out, ", ", "level", level);
    text_add(out, ", ");
    write_message(out, e);
    text_add(out, ",\n       \"locations\": [");
    write_location(out, r, e->site);
    text_add(out, "}]");
    if (e->section == FAILURE)
        write_flow(out, r, f, e);
    text_add(out, "}");
}

/* A verdict other than true has a result, even if it names no check. */
static void write_results(text *out, const report *r, summary *f)
{
    static const char *const levels[SECTIONS] = {
        [FAILURE] = "error", [OPEN] = "warning", [NOTES] = "note"};
    bool is_explained = r->verdict->answer == ANSWER_SAT;
    const char *before = "";
    entry whole = {.section = OPEN,
                   .kind = r->verdict->answer == ANSWER_UNSAT ? "termination" : "unknown"};
    VEC_EACH (e, &f->entries) {
        whole.site = e->section == RECURRENT ? e->site : whole.site;
        if (!levels[e->section])
            continue;
        text_add(out, before);
        write_result(out, r, f, e, levels[e->section]);
        is_explained = is_explained || e->section != NOTES;
        before = ",";
    }
    if (is_explained)
        return;
    text_add(out, before);
    text_format(&whole.detail,
                r->verdict->answer == ANSWER_UNSAT ? "a run goes on for ever, as is shown by %s"
                                                   : "there is no verdict: %s",
                r->verdict->method);
    write_result(out, r, f, &whole, r->verdict->answer == ANSWER_UNSAT ? "error" : "warning");
    vec_clear(&whole.detail);
}

void report_sarif(text *out, const report *r)
{
    summary f = summary_of(r);
    text_add(out, SARIF_START "\n  \"$schema\": "
                              "\"https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/"
                              "schemas/sarif-schema-2.1.0.json\",\n"
                              "  \"runs\": [{\n    \"tool\": {\"driver\": {\"name\": \"Conifer\", "
                              "\"version\": \"" CONIFER_VERSION "\", \"rules\": [");
    for (check_kind kind = 0; kind < CHECK_KINDS; kind++) {
        write_member(out, kind ? ",\n      {" : "\n      {", "id", check_wording[kind].kind);
        write_member(out, ", \"shortDescription\": {", "text", check_wording[kind].failure);
        text_add(out, "}}");
    }
    write_member(out, "]}},\n    \"properties\": {", "verdict", report_word(r));
    write_member(out, ", ", "property", question_names[r->settings->question]);
    write_member(out, ", ", "assumed", text_string(&f.assumed));
    text_format(out, ", \"proved\": %u},\n    \"results\": [", f.proved);
    write_results(out, r, &f);
    text_add(out, "]\n  }]\n}\n");
    summary_clear(&f);
}
