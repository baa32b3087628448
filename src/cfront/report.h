/* A verdict, written for people, for programs, and for other tools to check. */
#pragma once

#include "cfront/front.h"
#include "verify/verdict.h"

typedef struct report {
    const program *program;
    const verdict *verdict;
    const front_settings *settings;
    const external_vec *externals;
    const char *path;
} report;

void report_text(text *out, const report *r);
void report_json(text *out, const report *r);

/* For a failure: C that defines the missing functions so that the program fails when linked with
 * it. */
void report_harness(text *out, const report *r);

/* For a verdict on safety: SV-COMP's witness format 2.0. Returns false if the file cannot be read.
 */
bool report_witness(text *out, const report *r);

/* One obligation as an SMT-LIB script whose answer is unsat. */
void report_obligation(text *out, const report *r, const obligation *o);
