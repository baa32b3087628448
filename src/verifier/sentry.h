/* Ends the process from another thread when work goes on past a limit, as LLVM's may. */
#pragma once

#include "base/budget.h"

#include <pthread.h>

typedef struct sentry {
    budget budget; /* a copy of that of the work */
    /* Is called on the other thread, while the work goes on, and does not return. */
    void (*give_up)(void *self, const char *reason);
    void *self;

    pthread_t thread;
    atomic_bool is_relieved;
} sentry;

/* The first three members are set. Work that polls its budget has a moment to end by itself. */
void sentry_post(sentry *s);

/* Does not return if it has given up. */
void sentry_relieve(sentry *s);
