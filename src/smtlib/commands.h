/* The state of a session, and its commands. A command finds its arguments from position
 * FIRST_ARGUMENT on, their number having been checked. If it fails it has changed nothing, apart
 * from bindings, which the session takes back. */
#pragma once

#include "context/context.h"
#include "smtlib/parser.h"
#include "smtlib/session.h"

enum { FIRST_ARGUMENT = 2 };

/* A command that was left out of the problem. A model of the rest would prove nothing. */
typedef struct omission {
    const char *reason; /* for unknown; NULL if nothing is left out */
    const char *command;
    place place;
    /* Memory ran out, so all that adds to the problem is left out from there on. */
    bool is_lasting;
    bool is_partial; /* some of what it says is in the problem */
} omission;

/* The state at a `push`. */
typedef struct scope {
    uint64_t depth; /* how many levels were pushed at once */
    uint32_t entries, bindings, sources, names;
    uint32_t generic, instances, specialised;
    bool has_assertions;
    omission omission;
} scope;

typedef struct settings {
    bool print_success, produce_models, produce_unsat_cores, produce_unsat_assumptions,
        produce_assignments, produce_assertions, global_declarations;
    bool model_v2; /* models are printed in Z3's old format */
} settings;

struct session {
    options initial_options;
    parser parser;
    context *context;
    env *env; /* of the context */
    settings settings;
    bool has_logic, has_assertions, replies_on_stderr;
    VEC(scope) scopes; /* the first is the state before any command */
    uint64_t depth;
    text sources;           /* the assertions as written, if they are to be produced */
    VEC(assertion) generic; /* those with sort parameters; they are held */
    expr_vec instances;     /* of those, as far as the context has them */
    omission omission;
    uint32_t names_in_use; /* the reader may forget the rest; NONE keeps all */
    uint32_t queries;      /* commands so far that start with check-sat, faulty ones too */

    atomic_bool *interrupt;
    budget reading;   /* it has only the limit on memory */
    bool holds_query; /* the context still has what the last query built */

    const verdict *verdict; /* NULL if the assertions have changed since the last query */
    answer answer;          /* as it was printed */
    const char *reason_unknown;
    text failed_assumptions;
    const char *shortfall; /* why the last consequences are not the strongest, or NULL */
    sink certificates;

    text reply, note;
    bool is_attended, skips_queries, had_errors, has_exited;
};

typedef bool command(session *s);

command command_declare_sort, command_define_sort, command_declare_fun, command_declare_const,
    command_define_fun, command_define_const, command_define_fun_rec, command_define_funs_rec,
    command_declare_sort_parameter, command_declare_datatype, command_declare_datatypes;
command command_assert, command_push, command_pop, command_reset_assertions;
command command_check_sat, command_check_sat_assuming, command_check_sat_using;
command command_eval, command_get_model, command_get_value, command_get_assignment,
    command_get_assertions, command_get_unsat_core, command_get_unsat_assumptions,
    command_get_consequences, command_labels;
command command_maximize, command_minimize, command_assert_soft, command_get_objectives,
    command_apply;
command command_set_logic, command_set_option, command_get_option, command_set_info,
    command_get_info;

/* What a command does to the problem. */
typedef enum effect {
    READS,
    QUERIES,
    SCOPES,
    ADDS,         /* from here on, the problem is not whole if it is left out */
    DEFINES,      /* its first argument is a new name */
    DEFINES_SORT, /* the same, for a sort */
    DEFINES_MANY, /* any symbol in its lists of declarations may be a new name */
} effect;

typedef struct command_row {
    const char *name;
    command *run;
    uint32_t least, most;
    const char *arguments;
    effect effect;
} command_row;

/* Binds the names from :named attributes in the command. */
bool session_bind_labels(session *s);

/* Opens a scope of `depth` levels. */
void session_open_scope(session *s, uint64_t depth);

/* Drops the assertions. Z3 keeps the names and the levels. A script that follows the standard
 * declares the names again, so that is allowed too. */
void session_reset_as_z3_does(session *s);

/* Answers a query with unknown, as memory is full. */
bool session_give_up_query(session *s);

/* After an `assert` has been left out: asserts it with the atoms that cannot be read left open. */
void session_sketch_assertion(session *s);

/* polymorphic.c */

/* Asserts a formula that may hold sort parameters. */
void session_assert(session *s, assertion a);

/* Before a query: asserts the instances of such formulas that may matter to it. */
void session_assert_instances(session *s, const expr_vec *assumptions);

/* Drops the formulas and the instances that have come since the scope was opened. */
void session_retract_generic(session *s, const scope *to);

/* failures.c */

/* Adds a line to the note, about the token at `at`. */
void session_remark(session *s, uint32_t at, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Sets the reply and the note for the parser's fault, and takes account of what has been left out.
 * `row` is NULL if the command is unknown. */
void session_report_failure(session *s, const command_row *row);
