/* The state of a session, and its commands. A command finds its arguments from position
 * FIRST_ARGUMENT on, their number having been checked. If it fails it has changed nothing, apart
 * from terms and bindings, which the session takes back. */
#pragma once

#include "smtlib/parser.h"
#include "smtlib/session.h"
#include "solver/solver.h"

enum { FIRST_ARGUMENT = 2 };

/* The state at a `push`. */
typedef struct scope {
    uint64_t depth; /* how many levels were pushed at once */
    uint32_t assertions, bindings, sources, names;
    term_mark terms, sorts;
    const char *omission;
    bool lacks_names;
} scope;

typedef struct settings {
    bool print_success, produce_models, produce_unsat_cores, produce_unsat_assumptions,
        produce_assignments, produce_assertions, global_declarations;
} settings;

struct session {
    options initial_options;
    parser parser;
    solver *solver;
    char *channel; /* NULL for standard output */
    settings settings;
    bool has_logic;
    VEC(scope) scopes; /* the first is the state before any command */
    uint64_t depth;
    index_vec assertion_names; /* by assertion, or NONE */
    text sources;              /* the assertions as written, if they are to be produced */
    /* If not NULL, why something was left out. A model of the rest would prove nothing. */
    const char *omission;
    uint32_t names_in_use; /* the reader may forget the rest; NONE keeps all */
    uint32_t queries;      /* commands so far that start with check-sat, faulty ones too */

    atomic_bool *interrupt;
    budget reading;
    const char *overrun; /* the limit that reading has passed since then, or NULL */
    bool lacks_names;    /* definitions were skipped, so that lasts as long as their scope */
    bool holds_query;    /* the solver still has what the last query built */

    bool has_answer; /* and the assertions have not changed since */
    answer answer;
    const char *reason_unknown;
    text failed_assumptions;
    const char *shortfall; /* why the last consequences are not the strongest, or NULL */
    sink certificates;

    text reply, note;
    bool skips_queries, had_errors, has_exited;
};

typedef bool command(session *s);

/* Binds the names from :named attributes in the command. */
bool session_bind_labels(session *s);

command command_declare_sort, command_define_sort, command_declare_fun, command_declare_const,
    command_define_fun, command_define_const;
command command_assert, command_push, command_pop, command_reset_assertions, command_check_sat,
    command_check_sat_assuming;
command command_eval, command_get_model, command_get_value, command_get_assignment,
    command_get_assertions, command_get_unsat_core, command_get_unsat_assumptions,
    command_get_consequences;
command command_set_logic, command_set_option, command_get_option, command_set_info,
    command_get_info;

/* Adds a line to the note, about the token at `at`. */
void session_remark(session *s, uint32_t at, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* limits.c */

/* Sets the limits for the next command. */
void session_start_reading(session *s);

/* Frees what the last query built, if memory is limited. */
void session_make_room(session *s);

/* Gives the next query its whole time. */
void session_restart_clock(session *s);

/* These two run under what reading has left of the limits. */
answer session_solve(session *s, const term_vec *assumptions);
void session_start_budget(session *s);

/* Opens a scope of `depth` levels. */
void session_open_scope(session *s, uint64_t depth);
