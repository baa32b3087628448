#include "smtlib/reader.h"

void reader_clear(reader *r)
{
    VEC_EACH (name, &r->names)
        memory_free(*name);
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

static int take(reader *r)
{
    int c = getc_unlocked(r->input);
    if (c == '\n') {
        r->lines++;
        r->columns = 0;
    } else if ((c & 0xc0) != 0x80) {
        r->columns++;
    }
    return c;
}

static int peek(reader *r)
{
    return ungetc(getc_unlocked(r->input), r->input);
}

static void fault(reader *r, place where, const char *message)
{
    if (!r->error) {
        r->error = message;
        r->error_place = where;
    }
}

static bool is_digit(int c)
{
    return c >= '0' && c <= '9';
}

static bool is_space(int c)
{
    return c == ' ' || (c >= '\t' && c <= '\r');
}

static bool is_symbol_character(int c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || is_digit(c) ||
           (c > ' ' && c != ')' && strchr("~!@$%^&*_-+=<>.?/", c));
}

/* Returns the first character of the next token. */
static int skip_blanks(reader *r)
{
    for (;;) {
        int c = take(r);
        if (c == ';')
            while (c != '\n' && c != '\r' && c != EOF)
                c = take(r);
        if (c == 0xef && !r->lines && r->columns == 1 && peek(r) == 0xbb) {
            /* A byte-order mark. */
            take(r);
            take(r);
            r->columns = 0;
        } else if (!is_space(c)) {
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
        vec_push(&r->word, (char)(c == quote ? take(r) : c));
    }
}

static token_kind classify_number(reader *r, const token *t)
{
    const char *rest = text_string(&r->word);
    rest += strspn(rest, "0123456789");
    if (!*rest)
        return TOKEN_NUMERAL;
    if (*rest != '.' || !rest[1] || rest[1 + strspn(rest + 1, "0123456789")])
        fault(r, t->place, "malformed number; write digits, with at most one point between them");
    return TOKEN_DECIMAL;
}

static void read_word(reader *r, token *t, int first)
{
    vec_push(&r->word, (char)first);
    int c = 0;
    while (is_symbol_character(c = getc_unlocked(r->input))) {
        vec_push(&r->word, (char)c);
        r->columns++;
    }
    (void)ungetc(c, r->input);
    if (is_digit(first))
        t->kind = classify_number(r, t);
    else if (first == ':' || first == '#')
        t->kind = first == ':' ? TOKEN_KEYWORD : TOKEN_BITS;
    else if ((first == 0xff || first == 0xfe) && t->place.line == 1 && t->place.column == 1)
        fault(r, t->place, "the input is in UTF-16; save it as UTF-8");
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
    const char *word = text_string(&r->word);
    if (t->kind == TOKEN_SYMBOL || t->kind == TOKEN_KEYWORD) {
        t->value = reader_intern(r, word);
    } else {
        t->value = r->literals.size;
        vec_append(&r->literals, word, r->word.size + 1);
    }
}

bool reader_next(reader *r)
{
    r->tokens.size = r->literals.size = r->open.size = 0;
    r->error = NULL;
    do {
        int c = skip_blanks(r);
        token t = {.place = {r->lines + 1, r->columns}};
        if (c == EOF) {
            if (r->tokens.size)
                fault(r, r->tokens.data[0].place,
                      "the input ends inside this command; a ')' is missing");
            return r->tokens.size;
        }
        if (c == '(') {
            t.kind = TOKEN_OPEN;
            vec_push(&r->open, r->tokens.size);
        } else if (c == ')') {
            t.kind = TOKEN_CLOSE;
            if (r->open.size)
                r->tokens.data[vec_pop(&r->open)].value = r->tokens.size + 1;
        } else {
            read_atom(r, &t, c);
        }
        vec_push(&r->tokens, t);
    } while (r->open.size);
    if (!reader_is(r, 0, TOKEN_OPEN))
        fault(r, r->tokens.data[0].place,
              reader_is(r, 0, TOKEN_CLOSE) ? "this ')' closes nothing"
                                           : "expected '(' to start a command");
    return true;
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
