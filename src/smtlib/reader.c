#include "smtlib/reader.h"

#include "base/capacity.h"
#include "smtlib/characters.h"

#include <stdio.h>

enum { HEAD_TOKENS = 2, TOKEN_TICKS = 16, LONG_WORD = 1 << 16 };

void reader_forget_names(reader *r, uint32_t count)
{
    while (r->names.size > count) {
        memory_free(vec_pop(&r->names));
        chains_pop(&r->name_index);
    }
}

void reader_clear(reader *r)
{
    reader_forget_names(r, 0);
    vec_clear(&r->source);
    vec_clear(&r->names);
    vec_clear(&r->tokens);
    vec_clear(&r->literals);
    vec_clear(&r->word);
    vec_clear(&r->open);
    chains_clear(&r->name_index);
}

uint32_t reader_intern(reader *r, const char *name)
{
    size_t length = strlen(name);
    uint64_t hash = hash_bytes(name, length);
    CHAINS_EACH (i, &r->name_index, hash)
        if (!strcmp(r->names.data[i], name))
            return i;
    vec_push(&r->names, memory_string(name, length));
    return chains_push(&r->name_index, hash);
}

static int peek(reader *r)
{
    return feed_has_more(&r->input) ? (uint8_t)*r->input.at : EOF;
}

static int take(reader *r)
{
    int c = peek(r);
    if (c != EOF)
        r->input.at++;
    if (c != EOF && !r->is_cut)
        vec_push(&r->source, (char)c);
    if (c == '\n') {
        r->lines++;
        r->columns = 0;
    } else if (starts_character(c)) {
        r->columns++;
    }
    return c;
}

static void fault(reader *r, place where, const char *message)
{
    if (!r->error) {
        r->error = message;
        r->error_place = where;
    }
}

/* Cuts the command if the budget has stopped or it is too long. */
static void pay(reader *r, uint64_t ticks)
{
    budget_spend(r->budget, ticks);
    r->is_cut = r->is_cut || r->source.size > MOST_BYTES || budget_stopped(r->budget);
}

static void add_to_word(reader *r, int c)
{
    if (r->word.size % LONG_WORD == LONG_WORD - 1)
        pay(r, LONG_WORD);
    if (!r->is_cut)
        vec_push(&r->word, (char)c);
}

/* Between commands, only the end of the current line is kept. */
static void trim_source(reader *r)
{
    enum { KEPT = 60 };
    uint32_t from = r->source.size, column = r->columns;
    for (; from && r->source.data[from - 1] != '\n' && column && r->columns - column < KEPT &&
           r->source.size - from < 4 * KEPT;
         from--)
        column -= starts_character(r->source.data[from - 1]);
    r->source.size -= from;
    if (r->source.size)
        memmove(r->source.data, r->source.data + from, r->source.size);
    r->source_place = (place){r->lines + 1, column};
}

/* Returns the first character of the next token. */
static int skip_blanks(reader *r)
{
    for (bool in_comment = false;;) {
        if (r->source.size % LONG_WORD == LONG_WORD - 1 && r->tokens.size)
            pay(r, LONG_WORD);
        if (!r->tokens.size && (!r->columns || r->source.size >= LONG_WORD))
            trim_source(r);
        int c = take(r);
        in_comment = c == ';' || (in_comment && c != '\n' && c != '\r' && c != EOF);
        if (!in_comment && c == 0xef && peek(r) == 0xbb) {
            /* A byte-order mark, which joining files leaves anywhere. */
            take(r);
            if (take(r) != 0xbf)
                return c;
            r->columns--;
            r->source.size -= r->is_cut ? 0 : 3;
        } else if (!in_comment && !is_space(c)) {
            return c;
        }
    }
}

static void read_quoted(reader *r, const token *t, int quote)
{
    for (;;) {
        int c = take(r);
        if (c == EOF) {
            fault(r, t->place,
                  quote == '"' ? "this string never ends" : "this quoted symbol never ends");
            return;
        }
        if (c == quote && (quote != '"' || peek(r) != '"'))
            return;
        if (!c)
            fault(r, t->place, "a zero byte cannot be quoted");
        add_to_word(r, c == quote || (c == '\r' && peek(r) == '\n') ? take(r) : c);
    }
}

static token_kind classify_number(reader *r, const token *t)
{
    const char *rest = text_string(&r->word);
    rest += strspn(rest, "0123456789");
    if (!*rest)
        return TOKEN_NUMERAL;
    if (*rest != '.' || rest[1 + strspn(rest + 1, "0123456789")])
        fault(r, t->place, "malformed number; write digits, with at most one point");
    return TOKEN_DECIMAL;
}

static void read_word(reader *r, token *t, int first)
{
    vec_push(&r->word, (char)first);
    for (int c = 0; is_symbol_character(c = peek(r)); r->input.at++) {
        add_to_word(r, c);
        r->columns++;
    }
    if (!r->is_cut)
        vec_append(&r->source, r->word.data + 1, r->word.size - 1);
    if (is_digit(first) && !r->is_cut)
        t->kind = classify_number(r, t);
    else if (first == ':' || first == '#')
        t->kind = first == ':' ? TOKEN_KEYWORD : TOKEN_BITS;
    else if (!is_symbol_character(first))
        fault(r, t->place,
              "this character can only stand in a string, a comment or a |quoted symbol|");
}

static void read_atom(reader *r, token *t, int first)
{
    r->word.size = 0;
    t->quoted = first == '|';
    t->kind = first == '"' ? TOKEN_STRING : TOKEN_SYMBOL;
    if (first == '"' || first == '|')
        read_quoted(r, t, first);
    else
        read_word(r, t, first);
    if (r->is_cut)
        return;
    const char *word = text_string(&r->word);
    if (t->kind == TOKEN_SYMBOL || t->kind == TOKEN_KEYWORD) {
        t->value = reader_intern(r, word);
    } else {
        t->value = r->literals.size;
        vec_append(&r->literals, word, r->word.size + 1);
    }
}

static void fault_at_end(reader *r)
{
    r->has_ended = true;
    if (r->tokens.size)
        fault(r, r->tokens.data[0].place, "the input ends inside this command; a ')' is missing");
}

/* With a byte-order mark or without. None of the rest would make sense. */
static bool is_utf16(reader *r, int c)
{
    return !r->tokens.size && (!c || (c == '(' && !peek(r)) || (c >= 0xfe && !r->lines));
}

static void read_token(reader *r)
{
    int c = skip_blanks(r);
    token t = {.place = {r->lines + 1, r->columns}};
    if (c == EOF) {
        fault_at_end(r);
        return;
    }
    if (is_utf16(r, c)) {
        fault(r, t.place, "the input is in UTF-16, or is not text; save it as UTF-8");
        r->source.size = 0;
        r->has_ended = true;
        t.kind = TOKEN_CLOSE;
    } else if (c == '(') {
        t.kind = TOKEN_OPEN;
        r->depth++;
        if (!r->is_cut)
            vec_push(&r->open, r->tokens.size);
    } else if (c == ')') {
        t.kind = TOKEN_CLOSE;
        r->depth -= r->depth > 0;
        if (r->open.size && !r->is_cut)
            r->tokens.data[vec_pop(&r->open)].value = r->tokens.size + 1;
    } else {
        read_atom(r, &t, c);
    }
    if (!r->is_cut || !r->tokens.size)
        vec_push(&r->tokens, t);
}

/* A command that has been cut leaves a lot of memory unused, which the next may need. */
static void release_buffers(reader *r)
{
    if (r->source.capacity < LONG_WORD)
        return;
    vec_clear(&r->tokens);
    vec_clear(&r->literals);
    vec_clear(&r->word);
    vec_clear(&r->open);
    r->source.data = memory_resize(r->source.data, r->source.size);
    r->source.capacity = r->source.size;
}

bool reader_start(reader *r)
{
    r->source.size = r->is_cut ? 0 : r->source.size;
    trim_source(r);
    release_buffers(r);
    r->tokens.size = r->literals.size = r->open.size = 0;
    r->error = NULL;
    r->depth = 0;
    r->is_cut = false;
    while (!r->has_ended &&
           (!r->tokens.size || (r->depth && !r->is_cut && r->tokens.size < HEAD_TOKENS)))
        read_token(r);
    if (r->tokens.size && !reader_is(r, 0, TOKEN_OPEN))
        fault(r, r->tokens.data[0].place,
              reader_is(r, 0, TOKEN_CLOSE) ? "this ')' closes nothing"
                                           : "expected '(' to start a command");
    return r->tokens.size;
}

void reader_finish(reader *r, bool skip)
{
    enum { ALWAYS_READ = 64 };
    r->is_cut = r->is_cut || skip;
    while (r->depth && !r->has_ended) {
        read_token(r);
        if (r->tokens.size > ALWAYS_READ && r->depth)
            pay(r, TOKEN_TICKS);
    }
}

void reader_excerpt(text *out, const reader *r, place where)
{
    enum { BEFORE = 60, AFTER = 40 };
    place at = r->source_place;
    text caret = {0};
    uint32_t started = out->size, first = where.column > BEFORE ? where.column - BEFORE : 1;
    VEC_EACH (c, &r->source) {
        bool starts = starts_character(*c);
        at = *c == '\n' ? (place){at.line + 1, 0} : (place){at.line, at.column + starts};
        if (at.line != where.line || at.column < first || at.column > where.column + AFTER ||
            out->size - started > 4 * (BEFORE + AFTER))
            continue;
        vec_push(out, (char)((uint8_t)*c < ' ' || *c == 0x7f ? ' ' : *c));
        if (starts && at.column < where.column)
            vec_push(&caret, ' ');
    }
    if (out->size > started)
        text_format(out, "\n%s^\n", text_string(&caret));
    vec_clear(&caret);
}

const char *reader_text(const reader *r, uint32_t at)
{
    const token *t = reader_token(r, at);
    if (t->kind == TOKEN_OPEN || t->kind == TOKEN_CLOSE)
        return t->kind == TOKEN_OPEN ? "(" : ")";
    return t->kind == TOKEN_SYMBOL || t->kind == TOKEN_KEYWORD ? r->names.data[t->value]
                                                               : r->literals.data + t->value;
}

uint32_t reader_count(const reader *r, uint32_t at)
{
    uint32_t count = 0;
    for (at++; !reader_is(r, at, TOKEN_CLOSE); at = reader_skip(r, at))
        count++;
    return count;
}

void print_string(text *out, const char *string)
{
    vec_push(out, '"');
    for (; *string; string++) {
        if (*string == '"')
            vec_push(out, '"');
        vec_push(out, *string);
    }
    vec_push(out, '"');
}

void reader_print(text *out, const reader *r, uint32_t at)
{
    for (uint32_t i = at; i < reader_skip(r, at); i++) {
        if (i > at && !reader_is(r, i, TOKEN_CLOSE) && !reader_is(r, i - 1, TOKEN_OPEN))
            vec_push(out, ' ');
        if (reader_is(r, i, TOKEN_STRING))
            print_string(out, reader_text(r, i));
        else
            text_format(out, reader_token(r, i)->quoted ? "|%s|" : "%s", reader_text(r, i));
    }
}
