/* Runs a program exactly, as its graph stands. A step is a visit to a head. */
#pragma once

#include "base/budget.h"
#include "program/code.h"
#include "program/space.h"

typedef struct machine machine;

typedef struct run_hooks {
    void *self;
    /* Sets the value of an input. One out of its range makes the run undefined. */
    void (*input)(void *self, rat *out, const edge *e);
    /* Hears of a step. Returns how many steps later it wants to hear again, or 0 to stop. */
    uint64_t (*visit)(void *self, uint32_t head);
    /* If the machine traces, hears of each edge with a line after it is taken, and of a check when
     * it fails. Of a branch or a check, `found` is what was found to hold. */
    void (*trace)(void *self, const edge *e, term found);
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
    index_vec counters[2];  /* by whether the copy traces and by head, where a step is counted */
    index_vec returns;      /* of the calls in progress */
    rat_vec saved;          /* and the variables that they own */
    VEC(index_vec) owned;   /* by procedure */
    index_vec operands;     /* registers; those of each operation lie together */
    uint32_t first_operand; /* of the last one */
    space space;

    /* Of the last run. */
    uint64_t steps;
    uint32_t node;       /* where it ended */
    const edge *inexact; /* the first input that it used and that is not modelled, or NULL */
    bool has_input;      /* it used any */
    bool is_uncertain;   /* another run with the same inputs might differ */
};

void machine_init(machine *m, const program *p, budget *b, bool traces);
void machine_clear(machine *m);
ending machine_run(machine *m, const run_hooks *hooks);

typedef enum fidelity { FIDELITY_EXACT, FIDELITY_INEXACT, FIDELITY_TOO_LARGE } fidelity;

/* Does an operation whose arguments have been computed. */
fidelity machine_execute(machine *m, rat *out, const edge *e, const run_hooks *hooks);

/* Asks for an input, unless it is an unset value and reading one is an error anyway. */
void machine_ask(machine *m, rat *out, const edge *e, const run_hooks *hooks);

/* An argument of the last operation. */
static inline const rat *machine_operand(const machine *m, uint32_t position)
{
    return &m->code.registers.data[m->operands.data[m->first_operand + position]];
}

static inline const rat *machine_value(const machine *m, uint32_t var)
{
    return &m->code.registers.data[var];
}
