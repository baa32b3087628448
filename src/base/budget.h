/* Effort, counted in ticks, and the limits that end a query.
 *
 * A tick is about one memory access of an inner loop. Turns are measured in ticks alone, so a
 * run does not depend on the clock; the clock and the memory account can only end it. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum stop_reason {
    STOP_NONE,
    STOP_TIME,
    STOP_MEMORY,
    STOP_TICKS,
    STOP_INTERRUPT
} stop_reason;

struct budget;

/* Is called at each poll, to show progress or to apply a limit of its own. */
typedef struct watcher {
    stop_reason (*look)(void *self, const struct budget *b);
    void *self;
    const char *status; /* what the query has reached so far, for a person; or NULL */
} watcher;

typedef struct budget {
    uint64_t ticks;
    uint64_t turn_end;   /* resumable work pauses here */
    uint64_t next_poll;  /* the limits are looked at again here */
    uint64_t tick_limit; /* each limit is 0 if absent */
    double deadline;
    size_t memory_limit;
    stop_reason stopped;
    bool is_lifted;

    /* These three may be absent, and last from one query to the next. Another thread or a signal
     * handler may raise the flag; whoever owns it lowers it. */
    double longest_step; /* in ticks, of one that cannot be interrupted, if more than usual */
    const atomic_bool *interrupt;
    watcher watcher;
} budget;

/* Starts a query with an endless turn. A limit of 0 is no limit. `b` is zeroed or has been used. */
void budget_start(budget *b, uint64_t milliseconds, uint64_t megabytes, uint64_t ticks);

/* As `budget_start`, for work that has to finish: nothing stops it, not even an interrupt. */
void budget_lift(budget *b);

/* Looks at the limits now. For use after a step whose cost is not known. */
bool budget_poll(budget *b);

/* Before a leap in memory: stops the query, and returns false, if that would pass the limit. */
bool budget_has_room(budget *b, size_t bytes);

/* Why there is no answer: "timeout", "memout", "resourceout", "interrupted", or with no limit
 * reached, "incomplete". */
const char *budget_reason(const budget *b);

double budget_clock(void);

static inline void budget_spend(budget *b, uint64_t ticks)
{
    b->ticks += ticks;
}

/* Whether the query is over. Work that cannot pause polls this. */
static inline bool budget_stopped(budget *b)
{
    return b->ticks >= b->next_poll && budget_poll(b);
}

/* Whether the turn or the query is over. */
static inline bool budget_out(budget *b)
{
    return budget_stopped(b) || b->ticks >= b->turn_end;
}

/* Starts a turn of `ticks`. Returns the end of the turn around it, for `budget_restore`. */
static inline uint64_t budget_grant(budget *b, uint64_t ticks)
{
    uint64_t end = b->turn_end;
    b->turn_end = b->ticks + ticks;
    return end;
}

/* The same, but the new turn ends no later than the one around it. */
static inline uint64_t budget_narrow(budget *b, uint64_t ticks)
{
    uint64_t end = budget_grant(b, ticks);
    b->turn_end = b->turn_end < end ? b->turn_end : end;
    return end;
}

static inline void budget_restore(budget *b, uint64_t end)
{
    b->turn_end = end;
}
