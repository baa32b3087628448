/* Reading SMT-LIB. What is not understood is refused. The one exception is the known parts of other
 * theories, which are called foreign: their names are kept apart, and an assertion that uses one is
 * left out, which can only make the query weaker. */
#pragma once

#include "check.h"

/* A list, or a token. A literal is a string or a bit vector. */
typedef struct expression {
    enum { LIST, SYMBOL, QUOTED, KEYWORD, NUMERAL, DECIMAL, LITERAL, MALFORMED } kind;
    int name; /* the number of a token's text */
    int count, line;
    struct expression *items;
} expression;

/* A sort is a `type`, FOREIGN, or a higher number from sorts.c. */
enum { FOREIGN = REAL + 1 };

/* A term with the sort that the text gives it. A foreign one is ABSENT. */
typedef struct typed {
    int term, sort;
} typed;

static const typed foreign = {ABSENT, FOREIGN};

typedef struct meaning {
    enum { DECLARED, DEFINED, SORT } kind;
    typed value; /* for a function, its body, or its symbol */
    list parameters, sorts;
    int name, hidden;
} meaning;

/* expressions.c */

void start_reading(const char *text);

/* Returns false at the end of the text. */
bool read_command(expression *out);

void free_expression(expression *e);

/* Rejects the problem, with the line and the first word of `e`. */
_Noreturn void refuse(const expression *e, const char *reason);

int name_number(const char *bytes, size_t length);
const char *name_text(int name);
bool is_name(const expression *e);
bool is_word(const expression *e, const char *word);

/* names.c */

void start_names(void);
const meaning *meaning_of(int name, bool is_sort);
int count_meanings(void);
void unbind_after(int count);

/* Hides any other meaning of the name, but for one of those from `first` on, which is refused. */
void bind_local(const expression *name, meaning m, int first);

/* Refuses a name that is in use. */
void bind_new(const expression *name, meaning m);
void bind_foreign(const expression *name, bool is_sort);

/* The names of :named attributes hold at once, and are bound when their command is over. */
void add_label(const expression *name, typed value);
const typed *label_of(int name);
bool has_labels(void);
void bind_labels(void);

/* sorts.c */

void start_sorts(void);
int parse_sort(const expression *e);
void declare_sort(const expression *name, int arity);
void define_sort(const expression *name, const expression *parameters, const expression *body);

/* Members of uninterpreted sorts are taken for reals. */
type type_of_sort(int sort);

/* foreign.c */

bool names_foreign_function(const char *name);
bool names_foreign_sort(const char *name);

/* For an expression that is not read: makes its labels foreign. */
void skip_labels(const expression *e);

/* If the command declares data types, sort parameters or recursive functions, makes their names
 * foreign and returns true. */
bool skip_declaration(const char *name, const expression *e);

/* operators.c */

bool fits(typed value, int sort);
bool is_core_operator(const char *name);
bool is_operator(const char *name);

/* No value is foreign. The result is ABSENT with another sort than FOREIGN if they do not suit. */
typed apply_operator(const char *name, typed *values, int count);

/* objectives.c */

void read_objective(script_query *q, const char *name, const expression *e);

/* Makes one objective of the soft assertions of each group, in the place of the first. */
void add_up_groups(script_query *q);

/* parse.c */

typed parse(const expression *e);
