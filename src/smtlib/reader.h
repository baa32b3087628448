/* Reads one command at a time as a flat list of tokens. It never reads past the command's end,
 * so it suits a dialogue. */
#pragma once

#include "base/budget.h"
#include "base/feed.h"
#include "base/hash.h"
#include "base/text.h"

typedef enum token_kind {
    TOKEN_OPEN,
    TOKEN_CLOSE,
    TOKEN_SYMBOL,
    TOKEN_KEYWORD,
    TOKEN_NUMERAL,
    TOKEN_DECIMAL,
    TOKEN_STRING,
    TOKEN_BITS, /* #b... or #x... */
} token_kind;

typedef struct place {
    uint32_t line, column; /* from 1; a column counts characters */
} place;

typedef struct token {
    token_kind kind;
    bool quoted;
    place place;
    /* The number of a symbol's or keyword's name; for a bracket that opens, the position after
     * the one that closes it; else where its text is in `literals`. */
    uint32_t value;
} token;

/* Apart from `input` and `budget`, a reader starts zeroed. */
typedef struct reader {
    feed input;
    budget *budget;
    bool has_ended;
    uint32_t lines, columns; /* passed so far */
    VEC(token) tokens;
    text literals, word;
    index_vec open; /* the positions of the brackets that are not closed yet */
    uint64_t depth; /* their number, which is kept in a cut command too */
    chains name_index;
    VEC(char *) names;
    text source;        /* the command as written, after a little of what precedes it on its line */
    place source_place; /* of the character before that */
    bool is_cut;        /* the command's end was skipped, so its tokens are not whole */
    const char *error;  /* the first fault in the command, or NULL */
    place error_place;
} reader;

void reader_clear(reader *r);

/* Reads up to the name of the next command. Returns false at the end of the input. */
bool reader_start(reader *r);

/* Reads the rest, unless `skip` is set or the budget stops: then it cuts the command. Either way,
 * and after a fault too, the input is at the command's end. */
void reader_finish(reader *r, bool skip);

uint32_t reader_intern(reader *r, const char *name);

/* Drops all but the first `count` names. */
void reader_forget_names(reader *r, uint32_t count);

/* Appends two lines: the source around a place in the command, and a caret under it. */
void reader_excerpt(text *out, const reader *r, place where);

/* The name of a symbol or keyword, or the contents of a literal. */
const char *reader_text(const reader *r, uint32_t at);

/* Appends the expression at a position as it was written, apart from spacing. */
void reader_print(text *out, const reader *r, uint32_t at);

/* Appends a string literal. */
void print_string(text *out, const char *string);

static inline const token *reader_token(const reader *r, uint32_t at)
{
    return &r->tokens.data[at];
}

static inline bool reader_is(const reader *r, uint32_t at, token_kind kind)
{
    return r->tokens.data[at].kind == kind;
}

/* The position after the expression at `at`. */
static inline uint32_t reader_skip(const reader *r, uint32_t at)
{
    return reader_is(r, at, TOKEN_OPEN) ? r->tokens.data[at].value : at + 1;
}

/* The number of expressions in the list that opens at `at`. */
uint32_t reader_count(const reader *r, uint32_t at);
