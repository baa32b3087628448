/* What a report says, as one list from which each of its forms is written. */
#pragma once

#include "creport/report.h"

typedef enum section {
    FAILURE,
    INPUTS,
    TRACE,
    OPEN,
    INVARIANTS,
    RANKINGS,
    RECURRENT,
    NOTES,
    SECTIONS
} section;

typedef struct entry {
    section section;
    site site;
    const char *kind; /* of a failure, a note, or what is open */
    uint32_t failure; /* to which inputs and a trace belong */
    text subject, detail;
} entry;

typedef struct summary {
    VEC(entry) entries;            /* each failure is followed by its inputs and its trace */
    uint32_t proved, failed, open; /* checks */
    bool is_partial;               /* what is not supported may be reached */
    text assumed;
    map listed;
} summary;

typedef struct check_words {
    const char *kind, *failure, *doubt;
} check_words;

extern const check_words check_wording[CHECK_KINDS];

summary summary_of(const report *r);
void summary_clear(summary *f);

/* "true", "false" or "unknown". */
const char *report_word(const report *r);
const char *report_name(const report *r, uint32_t name);
