/* Tokens and lists. */
#include "script.h"

#include <ctype.h>

static dictionary name_index;
static char **names;
static int name_count;

static const char *source;
static int line;
static char line_end; /* a return, in a text with no line feed */

void start_reading(const char *text)
{
    name_index = (dictionary){0};
    names = NULL;
    name_count = 0;
    source = text;
    line = 1;
    line_end = strchr(text, '\n') ? '\n' : '\r';
}

_Noreturn void refuse(const expression *e, const char *reason)
{
    const expression *word = e->count ? e->items : e;
    if (word->kind == LIST)
        reject("line %d of the problem: %s", e->line, reason);
    reject("line %d of the problem, at '%.60s': %s", e->line, name_text(word->name), reason);
}

static _Noreturn void refuse_here(const char *reason)
{
    refuse(&(expression){.kind = LIST, .line = line}, reason);
}

int name_number(const char *bytes, size_t length)
{
    int *number = look_up(&name_index, bytes, length);
    if (*number == ABSENT) {
        names = extended(names, name_count);
        names[name_count] = memcpy(allocate(length + 1, 1), bytes, length);
        *number = name_count++;
    }
    return *number;
}

const char *name_text(int name)
{
    return names[name];
}

bool is_name(const expression *e)
{
    return e->kind == SYMBOL || e->kind == QUOTED;
}

bool is_word(const expression *e, const char *word)
{
    return (e->kind == SYMBOL || e->kind == KEYWORD) && !strcmp(name_text(e->name), word);
}

static void advance(size_t length)
{
    for (; length; length--)
        line += *source++ == line_end;
}

static void skip_comment(void)
{
    advance(strcspn(source, "\r\n"));
    const char *next = source + strspn(source, "\r");
    if (line_end == '\n' && *next && *next != '\n')
        refuse_here("solvers differ on whether a lone carriage return ends a comment");
}

static void skip_blanks(void)
{
    for (;;) {
        if (*source == ';')
            skip_comment();
        else if (isspace((unsigned char)*source))
            advance(1);
        else if (!strncmp(source, "\xef\xbb\xbf", 3))
            advance(3);
        else
            return;
    }
}

/* A string, in which a quote is doubled, or a symbol between bars. */
static void read_enclosed(expression *out)
{
    const char *end = strchr(source + 1, *source);
    while (end && *source == '"' && end[1] == '"')
        end = strchr(end + 2, '"');
    if (!end)
        refuse_here("a string or a quoted symbol does not end");
    if (*source == '|' && end[-1] == '\\')
        refuse_here("solvers differ on whether a bar after a backslash ends a symbol");
    out->kind = *source == '|' ? QUOTED : LITERAL;
    out->name = name_number(source + 1, (size_t)(end - source - 1));
    advance((size_t)(end - source + 1));
}

static void read_word(expression *out)
{
    static const char decimal[] = "0123456789";
    size_t length = strcspn(source, " \t\r\n\f\v();|\""), digits = strspn(source, decimal);
    if (*source == '#' && source[1] != 'x' && source[1] != 'b')
        refuse_here("'#' starts no bit vector");
    if (!digits)
        out->kind = *source == ':' ? KEYWORD : (*source == '#' ? BITS : SYMBOL);
    else if (digits == length)
        out->kind = NUMERAL;
    else if (source[digits] == '.' && digits + 1 + strspn(source + digits + 1, decimal) == length)
        out->kind = DECIMAL;
    else
        out->kind = MALFORMED;
    out->name = name_number(source, length);
    source += length;
}

/* NOLINTBEGIN(misc-no-recursion): the checker runs on a stack of a gigabyte. */

static bool read_expression(expression *out)
{
    skip_blanks();
    if (!*source || *source == ')')
        return false;
    *out = (expression){.kind = LIST, .line = line};
    if (*source != '(') {
        (*source == '|' || *source == '"' ? read_enclosed : read_word)(out);
        return true;
    }
    source++;
    for (expression item; read_expression(&item); out->items[out->count++] = item) {
        if (out->count & (out->count - 1))
            continue;
        expression *larger = allocate(2 * (size_t)out->count + 2, sizeof item);
        if (out->items)
            memcpy(larger, out->items, (size_t)out->count * sizeof item);
        free(out->items);
        out->items = larger;
    }
    if (!*source)
        refuse(out, "the problem ends inside this");
    source++;
    return true;
}

void free_expression(expression *e)
{
    for (int i = 0; i < e->count; i++)
        free_expression(&e->items[i]);
    free(e->items);
}

/* NOLINTEND(misc-no-recursion) */

void read_apart(expression *out, const char *text)
{
    source = text;
    if (!read_expression(out) || *source)
        reject("expected one expression");
}

bool read_command(expression *out)
{
    if (!read_expression(out)) {
        if (*source)
            refuse_here("a parenthesis closes nothing");
        return false;
    }
    if (!out->count || !is_name(out->items))
        refuse(out, "this is no command");
    return true;
}
