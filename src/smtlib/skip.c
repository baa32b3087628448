#include "smtlib/skip.h"

#include "smtlib/characters.h"

typedef struct nesting {
    int64_t depth;
    char opener; /* of the string, quoted symbol or comment that it is in, or 0 */
} nesting;

/* What a byte adds to the depth. One test after each then finds an opener and the end alike. */
#define OPENER (INT64_MIN / 2)
static const int64_t steps[UINT8_MAX + 1] = {
    ['('] = 1, [')'] = -1, ['"'] = OPENER, ['|'] = OPENER, [';'] = OPENER};

/* The position after the closer, or NULL. */
static const char *pass_closer(char opener, const char *at, const char *end)
{
    if (opener != ';') {
        at = memchr(at, opener, (size_t)(end - at));
        return at ? at + 1 : NULL;
    }
    for (; at < end; at++)
        if (*at == '\n' || *at == '\r')
            return at + 1;
    return NULL;
}

/* The position after the command, or NULL if that is beyond `end`. */
static const char *pass_command(nesting *n, const char *at, const char *end)
{
    while (!n->opener || (at = pass_closer(n->opener, at, end))) {
        int64_t depth = n->depth;
        while (at < end && depth > 0)
            depth += steps[(uint8_t)*at++];
        *n = depth < 0 ? (nesting){depth - OPENER, at[-1]} : (nesting){depth, 0};
        if (depth >= 0)
            return depth ? NULL : at;
    }
    return NULL;
}

/* The position of the next token, or NULL. */
static const char *pass_blanks(const char *at, const char *end)
{
    while (at && at < end && (is_space(*at) || *at == ';'))
        at = *at == ';' ? pass_closer(';', at, end) : at + 1;
    return at == end ? NULL : at;
}

/* The position after the bracket and the name, or NULL if they are not there. */
static const char *pass_head(const char *name, const char *at, const char *end)
{
    if (*at++ != '(')
        return NULL;
    for (; *name && at < end && *at == *name; name++)
        at++;
    return !*name && at < end && !is_symbol_character(*at) ? at : NULL;
}

static bool ends_line(int c)
{
    return c == '\n';
}

/* Short sums let the compiler take many bytes at once. */
static inline uint32_t count_bytes(const char *at, const char *end, bool (*counts)(int))
{
    enum { SHORT = 192 };
    uint32_t count = 0;
    for (; end - at >= SHORT; at += SHORT) {
        uint8_t part = 0;
        for (uint32_t i = 0; i < SHORT; i++)
            part = (uint8_t)(part + counts(at[i]));
        count += part;
    }
    for (; at < end; at++)
        count += counts(*at);
    return count;
}

static void move_to(reader *r, const char *stop)
{
    const char *line = r->input.at;
    uint32_t lines = count_bytes(line, stop, ends_line);
    if (lines)
        for (line = stop; !ends_line(line[-1]);)
            line--;
    r->lines += lines;
    r->columns = (lines ? 0 : r->columns) + count_bytes(line, stop, starts_character);
    r->input.at = stop;
}

bool reader_skip_rest(reader *r)
{
    nesting n = {.depth = r->open.size};
    while (n.depth && feed_has_more(&r->input)) {
        const char *stop = pass_command(&n, r->input.at, r->input.end);
        move_to(r, stop ? stop : r->input.end);
    }
    return !n.depth;
}

void reader_skip_commands(reader *r, const index_vec *names)
{
    const char *stop = r->input.at, *end = r->input.end;
    for (const char *start = NULL; (start = pass_blanks(stop, end));) {
        const char *at = NULL;
        for (uint32_t i = names->size; !at && i--;)
            at = pass_head(r->names.data[names->data[i]], start, end);
        if (!at || !(at = pass_command(&(nesting){.depth = 1}, at, end)))
            break;
        stop = at;
    }
    move_to(r, stop);
}
