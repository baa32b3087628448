/* The parameters that callers of Z3 send, on the command line or by `set-option`, and the words
 * that they expect back. */
#pragma once

#include "base/options.h"

typedef enum z3_outcome {
    Z3_APPLIED,
    Z3_IGNORED,   /* it tunes something that is not here */
    Z3_BAD_VALUE, /* what is wrong has been appended to `error` */
    Z3_UNKNOWN,   /* it does not look like one of Z3's */
} z3_outcome;

/* `name` has no colon. */
z3_outcome z3_option_set(options *o, const char *name, const char *value, text *error);

/* Z3 takes names in any case, and '-' for '_'. */
bool z3_is_named(const char *name, const char *wanted);

/* The value of :reason-unknown for one of our reasons, or for NULL if the answer was not unknown.
 * Boogie takes any word that it does not know for a fault of the prover. */
const char *z3_reason_unknown(const char *reason);

/* Ticks in the units of `rlimit`. Boogie reads the count into 32 bits, so it stops there. */
uint64_t z3_resource_count(uint64_t ticks);
