/* Runs SMT-LIB 2.6 commands. It prints nothing itself: replies go to the caller. */
#pragma once

#include "base/budget.h"
#include "base/feed.h"
#include "base/options.h"
#include "base/sink.h"
#include "base/stats.h"

typedef struct session session;

session *session_new(feed input, const options *o);
void session_free(session *s);

/* Reads and runs one command. Returns its reply, which may be empty and lasts until the next
 * call, or NULL after `exit` or at the end of the input. */
const char *session_step(session *s);

/* What a person should know about the last command, as whole lines that start with "LINE:COLUMN: "
 * or with a space. It may be empty. */
const char *session_note(session *s);

/* A query stops when the flag is raised, which is lowered with the next answer. Queries and reading
 * call the watcher. */
void session_watch(session *s, atomic_bool *interrupt, watcher w);

/* From now on, each `unsat` sends a certificate there. */
void session_certify(session *s, sink certificates);

/* Says that a person sees each reply before giving the next command. A command with an error then
 * counts as never given, and does not keep later answers from being `sat`. */
void session_attend(session *s);

/* From now on, commands that only ask something are read but not run. */
void session_skip_queries(session *s);

/* Each text lasts until the next call. */
typedef struct deduction {
    const char *error; /* if not NULL, there is nothing else */
    const char *result;
    const char *shortfall; /* why it is not the strongest, or NULL */
    const char *obstacle;  /* why there is no picture, or NULL */
} deduction;

/* What the assertions imply about the variables between commas in `names`, or for NULL about all.
 */
deduction session_consequences(session *s, const char *names);

/* The summary of the loop whose body the assertions describe. */
deduction session_summary(session *s);

/* An equivalent of the assertions without quantifiers; with a shortfall, some are left. Unless
 * `svg` is NULL, a picture of it is appended to that. */
deduction session_elimination(session *s, text *svg);

/* Where the script wants replies: "stdout" or "stderr". */
const char *session_channel(const session *s);

/* Whether any command was answered with an error. */
bool session_had_errors(const session *s);

const stats *session_stats(const session *s);

/* Lines of comments on the quantifiers with the most instances, in the last query that had any. */
const text *session_most_instantiated(const session *s);
