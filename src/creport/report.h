/* A verdict, written for people, for programs, and for other tools to check. */
#pragma once

#include "cfront/front.h"
#include "verify/verdict.h"

/* How the files start, by which those of an earlier run are known. */
#define HARNESS_START "/* Link this with the program, and it fails."
#define WITNESS_START "- entry_type: "
#define SARIF_START "{\n  \"version\": \"2.1.0\","

typedef struct report {
    const program *program; /* NULL if a limit stopped the reading; `around` is then not used */
    const verdict *verdict;
    const front_settings *settings;
    const surroundings *around;
    const char *remark; /* one more note, or NULL */
} report;

void report_text(text *out, const report *r);
void report_json(text *out, const report *r);
void report_sarif(text *out, const report *r);

/* For the first failure: C that defines what is missing, so that the program fails when it is
 * linked with it. */
void report_harness(text *out, const report *r);

/* For a verdict on safety: SV-COMP's witness format 2.0. Returns false if a file cannot be read. */
bool report_witness(text *out, const report *r);

/* One obligation as an SMT-LIB script whose answer is unsat. */
void report_obligation(text *out, const report *r, const obligation *o);
