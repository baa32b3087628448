/* Where a long text comes from, piece by piece. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct feed {
    const char *at, *end; /* what has arrived, and has not been taken */
    /* Waits for the next piece and returns its size, which is 0 at the end. The piece lasts until
     * the next call. NULL if nothing follows. */
    size_t (*fetch)(void *self, const char **piece);
    void *self;
} feed;

/* The bytes stay the caller's. */
static inline feed feed_of(const char *bytes, size_t count)
{
    return (feed){.at = bytes, .end = count ? bytes + count : bytes};
}

/* Waits only if all that has arrived has been taken. */
static inline bool feed_has_more(feed *f)
{
    if (f->at == f->end && f->fetch) {
        const char *piece = NULL;
        size_t count = f->fetch(f->self, &piece);
        *f = count ? (feed){piece, piece + count, f->fetch, f->self} : (feed){0};
    }
    return f->at != f->end;
}
