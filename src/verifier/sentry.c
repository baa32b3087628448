#include "verifier/sentry.h"

#include "cli/process.h"
#include "cli/tool.h"

#include <time.h>

/* Ctrl-C can wait longer than a limit for the report of what stayed open. */
static const double grace = 0.02, grace_for_interrupt = 0.5;

static void *keep_watch(void *self)
{
    static const struct timespec pause = {.tv_nsec = 1000000};
    sentry *s = self;
    budget *b = &s->budget;
    for (double undisturbed = budget_clock(); !atomic_load(&s->is_relieved);
         nanosleep(&pause, NULL)) {
        double now = budget_clock();
        undisturbed = atomic_load(b->interrupt) ? undisturbed : now;
        if (now > undisturbed + grace_for_interrupt)
            b->stopped = STOP_INTERRUPT;
        else if (b->deadline > 0 && now > b->deadline + grace)
            b->stopped = STOP_TIME;
        else if (process_is_far_past(b->memory_limit))
            b->stopped = STOP_MEMORY;
        if (b->stopped)
            s->give_up(s->self, budget_reason(b));
    }
    return NULL;
}

void sentry_post(sentry *s)
{
    int error = pthread_create(&s->thread, NULL, keep_watch, s);
    if (error)
        fail("cannot start a thread: %s", strerror(error));
}

void sentry_relieve(sentry *s)
{
    atomic_store(&s->is_relieved, true);
    pthread_join(s->thread, NULL);
}
