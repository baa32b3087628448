/* The command line of `conifer`, in its own spelling and in that of Z3. */
#pragma once

#include "cli/tool.h"

typedef enum task {
    TASK_SCRIPT,
    TASK_CONSEQUENCES,
    TASK_SUMMARY,
    TASK_ELIMINATION,
    TASK_CUBES,
    TASK_MERGE
} task;

typedef struct request {
    task task;
    options options;
    const char *path; /* "-" for standard input */
    const char *folder, *onto;
    uint32_t count;         /* of cubes */
    uint32_t whole_seconds; /* for the process, or 0 */
    bool checks;            /* the certificates of cubes */
    bool wants_z3_stats, stands_for_z3, chooses_notes;
    output proof, plot;
} request;

/* Ends the program if they are wrong, or ask for help. */
void read_arguments(request *r, int count, char **arguments);

/* The subcommand that a name which is no file may have been meant for, as "; did you mean ...?". */
void suggest_task(text *out, const char *name);
