#include "smtlib/skip.h"

#if defined(__GLIBC__) && defined(__SSE2__)

#include <emmintrin.h>

enum { CHUNK = 16 };

static bool starts_with(const char *at, const char *end, const char *word)
{
    return (size_t)(end - at) >= strlen(word) && !memcmp(at, word, strlen(word));
}

static bool is_skipped(const char *at, const char *end, bool names)
{
    return starts_with(at, end, "(assert ") || (names && (starts_with(at, end, "(declare-fun ") ||
                                                          starts_with(at, end, "(declare-const ") ||
                                                          starts_with(at, end, "(define-fun ")));
}

static inline __m128i matches(__m128i bytes, char c)
{
    return _mm_cmpeq_epi8(bytes, _mm_set1_epi8(c));
}

/* A bit for each byte of a chunk that is a bracket, ends a line, quotes, or starts a comment. */
static uint32_t find_marks(const char *chunk)
{
    __m128i bytes;
    memcpy(&bytes, chunk, CHUNK);
    return (uint32_t)_mm_movemask_epi8(matches(bytes, '(') | matches(bytes, ')') |
                                       matches(bytes, '\n') | matches(bytes, '"') |
                                       matches(bytes, '|') | matches(bytes, ';'));
}

/* The position after the command, or NULL if that is near `end` or the command quotes something or
 * has a comment. */
static char *pass_command(uint32_t *lines, char *at, const char *end)
{
    for (uint32_t depth = 0; end - at >= CHUNK; at += CHUNK) {
        for (uint32_t marks = find_marks(at); marks; marks &= marks - 1) {
            char *mark = at + __builtin_ctz(marks);
            if (*mark == '(')
                depth++;
            else if (*mark == '\n')
                ++*lines;
            else if (*mark != ')')
                return NULL;
            else if (!--depth)
                return mark + 1;
        }
    }
    return NULL;
}

/* It reads the buffer of the stream in place, as `getc_unlocked` does, and skips whole lines. */
void reader_skip_ready(reader *r, bool names)
{
    const char *end = r->input->_IO_read_end;
    uint32_t lines = r->lines;
    for (char *at = r->input->_IO_read_ptr; at && at < end;) {
        if (*at == '\n') {
            r->input->_IO_read_ptr = ++at;
            r->lines = ++lines;
            r->columns = r->source.size = 0;
        } else if (*at == ' ' || *at == '\r') {
            at++;
        } else {
            at = is_skipped(at, end, names) ? pass_command(&lines, at, end) : NULL;
        }
    }
}

#else

void reader_skip_ready(reader *r, bool names)
{
    (void)r;
    (void)names;
}

#endif
