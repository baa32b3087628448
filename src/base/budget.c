#include "base/budget.h"

#include "base/memory.h"

#include <time.h>

enum { POLL_INTERVAL = 4096 };

double budget_clock(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void budget_start(budget *b, uint64_t milliseconds, uint64_t megabytes, uint64_t ticks)
{
    *b = (budget){
        .turn_end = UINT64_MAX,
        .tick_limit = ticks,
        .deadline = milliseconds ? budget_clock() + 1e-3 * (double)milliseconds : 0,
        .memory_limit = megabytes << 20,
        .longest_step = b->longest_step,
        .interrupt = b->interrupt,
        .watcher = b->watcher,
    };
}

void budget_lift(budget *b)
{
    budget_start(b, 0, 0, 0);
    b->is_lifted = true;
}

bool budget_poll(budget *b)
{
    if (b->stopped)
        return true;
    if (b->is_lifted)
        b->stopped = STOP_NONE;
    else if (b->interrupt && atomic_load_explicit(b->interrupt, memory_order_relaxed))
        b->stopped = STOP_INTERRUPT;
    else if (b->tick_limit && b->ticks >= b->tick_limit)
        b->stopped = STOP_TICKS;
    else if (memory_is_short() || (b->memory_limit && memory_in_use() > b->memory_limit))
        b->stopped = STOP_MEMORY;
    else if (b->deadline > 0 && budget_clock() >= b->deadline)
        b->stopped = STOP_TIME;
    else if (b->watcher.look)
        b->stopped = b->watcher.look(b->watcher.self, b);
    b->next_poll = b->stopped ? 0 : b->ticks + POLL_INTERVAL;
    return b->stopped;
}

bool budget_has_room(budget *b, size_t bytes)
{
    memory_promise((ptrdiff_t)bytes);
    bool has_room = !budget_poll(b);
    memory_promise(-(ptrdiff_t)bytes);
    return has_room;
}

const char *budget_reason(const budget *b)
{
    static const char *const reasons[] = {[STOP_NONE] = "incomplete",
                                          [STOP_TIME] = "timeout",
                                          [STOP_MEMORY] = "memout",
                                          [STOP_TICKS] = "resourceout",
                                          [STOP_INTERRUPT] = "interrupted"};
    return reasons[b->stopped];
}
