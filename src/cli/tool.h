/* What the executables share. */
#pragma once

#include "base/options.h"
#include "base/sink.h"
#include "base/stats.h"

#include <stdio.h>

enum { EXIT_INPUT_ERROR = 1, EXIT_USAGE = 2 };

/* Prints the message on standard error, and exits with EXIT_USAGE. */
_Noreturn void fail(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* If it is set, `fail` tells it the message too. */
extern void (*failure_listener)(const char *message);

/* To "stdout" or "stderr". */
void write_reply(const char *channel, const char *reply);

/* A file that appears whole or not at all. Only `path` needs to be set. */
typedef struct output {
    const char *path;
    text draft;
    FILE *stream;
} output;

/* Each finished text replaces the file. A failure ends the program. */
sink output_sink(output *o);

void write_file(const char *path, text *contents);

/* Sets an option of the table, or prints the help or the version and exits. `others` are the names
 * of the program's own flags, up to a NULL, in case one of them was meant. */
void read_option(options *o, char *argument, const char *usage, const char *const *others);

/* Turns `--name value` into `--name=value`, for the options of the table that need a value and for
 * `others`, up to a NULL. The new arguments last as long as the program. */
void join_values(int *count, char **arguments, const char *const *others);

/* Either may be NULL. */
bool is_same_file(const char *a, const char *b);

/* What follows `prefix` in `argument`, or NULL. */
const char *after_prefix(const char *argument, const char *prefix);

void write_stats(const stats *counted);
