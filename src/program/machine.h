/* Runs a program exactly, as its graph stands. A step is a visit to a head. */
#pragma once

#include "base/budget.h"
#include "program/code.h"

typedef struct machine machine;

typedef struct run_hooks {
    void *self;
    /* Sets the value of an input. One out of its range makes the run undefined. */
    void (*input)(void *self, rat *out, const edge *e);
    /* Hears of a step. Returns how many steps later it wants to hear again, or 0 to stop. */
    uint64_t (*visit)(void *self, uint32_t head);
    /* Hears of each edge after it is taken, if the machine traces. */
    void (*trace)(void *self, const edge *e);
} run_hooks;

typedef enum ending {
    ENDED_AT_NODE,
    ENDED_UNDEFINED,
    ENDED_EARLY, /* by the hook or the budget */
    ENDED_TOO_LARGE,
} ending;

struct machine {
    const program *program;
    budget *budget;
    code code;
    /* A machine that traces runs a second, plain copy of the code between these steps. */
    uint64_t quiet_from, quiet_until;
    index_vec counters[2]; /* by whether the copy traces and by head, where a step is counted */
    index_vec returns;     /* of the calls in progress */
    rat_vec saved;         /* and the variables that they own */

    /* Of the last run. */
    uint64_t steps;
    uint32_t node;       /* where it ended */
    const edge *inexact; /* the first input that it used and that is not modelled, or NULL */
    bool has_input;      /* it used any */
};

void machine_init(machine *m, const program *p, budget *b, bool traces);
void machine_clear(machine *m);
ending machine_run(machine *m, const run_hooks *hooks);

static inline const rat *machine_value(const machine *m, uint32_t var)
{
    return &m->code.registers.data[var];
}
