/* Any bytes as a script. Each reply ends a line, and the session gives all its memory back. */
#include "target.h"

#include "smtlib/session.h"

enum { QUERY_TICKS = 100000, MOST_POLLS = 300, LONGEST_PIECE = 211 };

/* A script can lift its own limits, but not this one. */
static stop_reason count_poll(void *self, const budget *b)
{
    (void)b;
    return ++*(uint32_t *)self > MOST_POLLS ? STOP_TICKS : STOP_NONE;
}

/* The input arrives in pieces whose sizes depend on what is left. */
static size_t next_piece(void *self, const char **piece)
{
    feed *rest = self;
    size_t left = (size_t)(rest->end - rest->at),
           count = MIN(left, 1 + left * left % LONGEST_PIECE);
    *piece = rest->at;
    *rest = feed_of(left ? rest->at + count : NULL, left - count);
    return count;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    options o;
    options_init(&o);
    o.tick_limit = QUERY_TICKS;
    size_t held = memory_in_use();
    feed rest = feed_of((const char *)data, size);
    session *s = session_new((feed){.fetch = next_piece, .self = &rest}, &o);
    uint32_t polls = 0;
    session_watch(s, NULL, (watcher){.look = count_poll, .self = &polls});
    for (const char *reply = NULL; (reply = session_step(s));) {
        const char *note = session_note(s);
        REQUIRE(!*reply || reply[strlen(reply) - 1] == '\n');
        REQUIRE(!*note || note[strlen(note) - 1] == '\n');
    }
    session_free(s);
    REQUIRE(memory_in_use() == held);
    return 0;
}
