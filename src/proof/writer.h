/* The text of a certificate, as docs/certificates.md describes it. */
#pragma once

#include "base/env.h"
#include "base/sink.h"
#include "poly/real.h"
#include "term/copy.h"
#include "term/walk.h"

typedef struct writer {
    env *env;
    term_store *store;
    const copier *copier; /* if the terms are copies, which have no names of their own */
    sink sink;
    text buffer;
    term_walk walk;
    index_vec numbers; /* by node */
    uint32_t terms, steps;
    uint32_t root_function; /* see "proof/log.h" */
} writer;

/* A witness is a list of pairs: one of these and a value, or a letter of the rule `arith` and its
 * term. A step is any plain number, and a weight is a constant term. */
enum { WORD_STEP = 1, WORD_TERM, WORD_WEIGHT, WORD_KEY };

/* The values of WORD_KEY. Those below KEY_ROOT are sets of signs, for a relation to 0. */
enum {
    KEY_ZERO = 2,
    KEY_ROOT = 7,
    KEY_ALL,
    KEY_EQUATION,
    KEY_MCCALLUM,
    KEY_COLLINS,
    KEY_FROM,
    KEY_RESIDUES
};

static inline void add_word(index_vec *words, uint32_t kind, uint32_t value)
{
    vec_push(words, kind);
    vec_push(words, value);
}

void add_real(index_vec *words, term_store *store, const real *value);

/* `claim` has further lines of the heading. */
void writer_start(writer *w, env *e, term_store *store, sink to, uint32_t query, const text *claim);

/* A space and the number, as a certificate has it. */
void writer_format_real(text *out, const real *value);

/* Ends the certificate, whose last step was the empty clause, and frees the writer. */
void writer_finish(writer *w);

/* From now on the variable is written as the term. */
void writer_alias(writer *w, term variable, term t);

/* A line that is no step. */
void writer_note(writer *w, const char *name, const uint32_t *words, uint32_t count);

/* Each writes the terms that are new, then a step, and returns its number. */
uint32_t writer_step(writer *w, const char *name, const term *clause, uint32_t size,
                     const uint32_t *words, uint32_t count);
uint32_t writer_trust(writer *w, const char *kind, const term *clause, uint32_t size);
