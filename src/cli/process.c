#include "cli/process.h"

#include "base/vec.h"

#include <fcntl.h>
#include <inttypes.h>
#include <malloc.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

/* Under a smaller limit, the program's own code would be much of what is resident. */
enum { LEAST_RESIDENT_LIMIT = 32 << 20, EXIT_CUT_SHORT = 2 };

static const double first_progress = 1.5, next_progress = 0.25, next_measure = 0.001;

static atomic_bool interrupt, waiting, alarm_is_held, alarm_has_rung;

static struct watch {
    bool has_terminal, is_shown;
    double started, shown_at, measured_at;
    int statm;
} watch;

static void on_interrupt(int number)
{
    if (!atomic_load(&waiting) && atomic_exchange(&interrupt, true)) {
        (void)signal(number, SIG_DFL);
        (void)raise(number);
    }
}

static void on_alarm(int number)
{
    static const char word[] = "timeout\n";
    (void)number;
    atomic_store(&alarm_has_rung, true);
    if (!atomic_load(&alarm_is_held))
        _exit(write(STDOUT_FILENO, word, sizeof word - 1) > 0 ? EXIT_SUCCESS : EXIT_CUT_SHORT);
}

static void handle(int number, void (*handler)(int))
{
    sigaction(number, &(struct sigaction){.sa_handler = handler, .sa_flags = SA_RESTART}, NULL);
}

atomic_bool *process_start(void)
{
    handle(SIGPIPE, SIG_IGN);
    handle(SIGXFSZ, SIG_IGN);
    /* A shell has a job in the background ignore it. */
    struct sigaction inherited;
    if (!sigaction(SIGINT, NULL, &inherited) && inherited.sa_handler != SIG_IGN)
        handle(SIGINT, on_interrupt);
    const char *kind = getenv("TERM");
    watch.has_terminal = isatty(STDERR_FILENO) && (!kind || strcmp(kind, "dumb") != 0);
    watch.statm = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
    return &interrupt;
}

/* 0 if the system does not say. */
static size_t resident_bytes(void)
{
#ifdef __SANITIZE_ADDRESS__
    return 0;
#else
    char line[128] = "";
    const char *second =
        pread(watch.statm, line, sizeof line - 1, 0) > 0 ? strchr(line, ' ') : NULL;
    return second ? strtoul(second, NULL, 10) * (size_t)sysconf(_SC_PAGESIZE) : 0;
#endif
}

static bool is_too_large(size_t limit)
{
    if (resident_bytes() + memory_promised() <= limit)
        return false;
    malloc_trim(0);
    return resident_bytes() + memory_promised() > limit - limit / 32;
}

bool process_is_far_past(size_t memory_limit)
{
    return memory_limit >= LEAST_RESIDENT_LIMIT &&
           resident_bytes() > memory_limit + memory_limit / 20;
}

static void show_progress(const budget *b, double now)
{
    watch.shown_at = now;
    watch.is_shown = true;
    (void)fprintf(stderr, "\rconifer: %.0f s, ", now - watch.started);
    if (b->watcher.status)
        (void)fputs(b->watcher.status, stderr);
    else
        (void)fprintf(stderr, "%" PRIu64 " million ticks", b->ticks / 1000000);
    (void)fprintf(stderr, ", %zu MB; Ctrl-C stops it\033[K",
                  MAX(resident_bytes(), memory_in_use()) >> 20);
}

/* A block with a mapping of its own grows without being held twice. */
static void avoid_large_copies(void)
{
    enum { LARGE = 1 << 20 };
    (void)mallopt(M_MMAP_THRESHOLD, LARGE);
    (void)mallopt(M_TRIM_THRESHOLD, LARGE);
}

static stop_reason look(void *self, const budget *b)
{
    (void)self;
    if (!watch.has_terminal && b->memory_limit < LEAST_RESIDENT_LIMIT)
        return STOP_NONE;
    double now = budget_clock();
    watch.started = watch.started > 0 ? watch.started : now;
    if (watch.has_terminal && now > watch.started + first_progress &&
        now > watch.shown_at + next_progress)
        show_progress(b, now);
    if (b->memory_limit < LEAST_RESIDENT_LIMIT || now < watch.measured_at + next_measure)
        return STOP_NONE;
    if (watch.measured_at <= 0)
        avoid_large_copies();
    watch.measured_at = now;
    return is_too_large(b->memory_limit) ? STOP_MEMORY : STOP_NONE;
}

watcher process_watcher(void)
{
    return (watcher){.look = look};
}

void process_set_waiting(bool is_waiting)
{
    atomic_store(&waiting, is_waiting);
    if (is_waiting)
        process_end_progress();
}

void process_end_progress(void)
{
    if (watch.is_shown)
        (void)fputs("\r\033[K", stderr);
    watch.is_shown = false;
    watch.started = 0;
}

void process_set_alarm(uint32_t seconds)
{
    handle(SIGALRM, on_alarm);
    alarm(seconds);
}

void process_hold_alarm(bool holds)
{
    atomic_store(&alarm_is_held, holds);
    if (!holds && atomic_load(&alarm_has_rung))
        on_alarm(SIGALRM);
}
