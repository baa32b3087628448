/* What belongs to the whole process: signals, the terminal, and the memory that is resident. */
#pragma once

#include "base/budget.h"

/* From now on a closed pipe is an error of the write, and Ctrl-C raises the flag that this returns.
 * Ctrl-C while the flag is still raised ends the process. */
atomic_bool *process_start(void);

/* Shows a line of progress if standard error is a terminal, and holds the resident memory, which
 * the account can only estimate, to the budget's limit. */
watcher process_watcher(void);

/* Whether a twentieth more than that is resident. Any thread may ask. */
bool process_is_far_past(size_t memory_limit);

/* While the process waits for input, there is nothing to interrupt, and no progress to show. */
void process_set_waiting(bool is_waiting);

/* Takes the line of progress away. The next one comes after a new stretch of work. */
void process_end_progress(void);

/* After so long, prints "timeout" and exits with 0, as Z3 does. */
void process_set_alarm(uint32_t seconds);

/* Keeps the alarm from cutting a reply short. */
void process_hold_alarm(bool holds);
