/* From the tokens of a command to sorts and terms, without recursion. A function that fails
 * returns false, with the message and its place in the parser. */
#pragma once

#include "expr/build.h"
#include "expr/generic.h"
#include "smtlib/reader.h"
#include "smtlib/signature.h"

typedef struct parser {
    reader reader;
    expr_store store;
    expr_builder builder;
    signature signature;
    specialiser specialiser;
    bool has_sort_parameters; /* some have been declared since the last reset */
    bool is_weak;             /* the logic is a weak one */
    /* An atom that cannot be read becomes a new constant. */
    bool is_sketching;

    /* From the :named attributes of this command. They are bound when it has succeeded. */
    VEC(struct label {
        uint32_t at;
        binding named;
    }) labels;
    map label_index; /* by name */

    text error;
    place error_place;
    bool unsupported; /* the input may be right, but is beyond this solver */

    expr_vec values;     /* finished subterms */
    index_vec positions; /* and where each was written */
    VEC(struct parse_frame {
        int kind;
        uint32_t open, next, end;
        uint32_t values, bindings, level; /* as they were when it opened */
        uint32_t filled;                  /* the values before its latest argument */
    }) frames;
    uint32_t level; /* binders around the place that is being read */
} parser;

/* Starts anew with only the predefined names. The parser is zeroed, apart from its reader, or has
 * been used; nothing else may hold one of its expressions. It must not move afterwards. */
void parser_reset(parser *p);
void parser_clear(parser *p);

void parser_forget_labels(parser *p);

/* `at` is NONE for a fault that has no place. */
bool parser_fail(parser *p, uint32_t at, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
bool parser_refuse(parser *p, uint32_t at, const char *what);

/* Fails with the builder's fault. */
bool parser_fail_building(parser *p, uint32_t at);

/* Fails as the name is unknown or of another theory, and suggests a near name that is bound. */
bool parser_fail_unknown(parser *p, uint32_t at, bool is_sort);

/* Pays for a step. Fails if the reader's budget has stopped. */
bool parser_pay(parser *p, uint32_t at);

/* Fails unless the token is of this kind; `what` names it for the message. */
bool parser_expect(parser *p, uint32_t at, token_kind kind, const char *what);

/* Converts the term written at `at` to the sort, or fails. An Int may stand for a Real. */
bool parser_expect_sort(parser *p, expr *e, uint32_t at, expr sort);

/* Whether the token is this word of the language, which no quoted symbol is. */
bool parser_is_word(const parser *p, uint32_t at, const char *word);

/* The value of a numeral or a decimal, which may have a sign. */
bool parse_number(expr *out, parser *p, uint32_t at);

/* Reads `(_ name index ...)`, which opens at `at`, and appends the indices. */
bool parse_indexed(expr_op *out, expr_vec *indices, parser *p, uint32_t at, bool is_sort);

bool parse_sort(expr *out, parser *p, uint32_t at);

/* A term that may hold sort parameters, and one that may not. */
bool parse_generic_term(expr *out, parser *p, uint32_t at);
bool parse_term(expr *out, parser *p, uint32_t at);

/* A term of sort Bool. */
bool parse_formula(expr *out, parser *p, uint32_t at);

/* parse_word.c */

/* Whether it starts like #b101, #x5 or (_ bv5 3). */
bool parser_is_word_literal(const parser *p, uint32_t at);
bool parse_word_literal(expr *out, parser *p, uint32_t at);

/* names.c */

/* The latest meaning of the symbol at `at` in a term, or NULL. */
const binding *parser_find(const parser *p, uint32_t at);

/* Fails unless the token is a symbol that has no meaning, or only one that it may lose. */
bool parser_expect_new_name(parser *p, uint32_t at, bool is_sort);

/* Gives the symbol at `at` one more meaning in terms. Fails if it has one of the same sort. */
bool parser_add_meaning(parser *p, uint32_t at, binding_kind kind, expr value);

/* Gives the symbol at `at` a meaning in sorts. */
void parser_bind_sort(parser *p, uint32_t at, binding_kind kind, expr value, uint32_t arity);

/* Binds a parameter of a sort for each name in the list that opens at `at`. */
bool parse_sort_parameters(parser *p, uint32_t at);

/* Keeps the symbol at `at` from meaning what a command that was left out would have replaced. */
void parser_refuse_name(parser *p, uint32_t at, bool is_sort);

/* The meaning of the symbol at `at` that suits these arguments, and unless it is NONE this sort of
 * the result. NULL after a failure. */
const binding *parser_resolve(parser *p, uint32_t at, const expr *args, uint32_t count,
                              expr result);

/* The function of a binding, with the sorts that suit such an application. NONE if that leaves a
 * parameter open. */
expr parser_specialise(parser *p, const binding *b, const expr *args, uint32_t count, expr result);

/* Fails if two of the bindings from `first` on have one name. */
bool parser_expect_distinct(parser *p, uint32_t at, uint32_t first);

/* Binds a variable for each `(name sort)` in the list that opens at `at`. */
bool parse_variables(parser *p, uint32_t at);

/* The binder of the variables that are bound from `first` on, which it unbinds. With none, it is
 * the body. */
expr parser_close_binder(parser *p, expr_op binder, uint32_t first, expr body);
