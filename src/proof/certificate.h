/* From the record of a refutation to its certificate. */
#pragma once

#include "proof/derivation.h"
#include "proof/record.h"
#include "proof/writer.h"

/* What the clauses of a record rest on. */
typedef struct certificate_sources {
    /* It has used only the rules for conjuncts, units, substitution and ites. */
    const derivation *preprocessing;
    const choice_notes *notes;
    /* For a lemma with no simple witness: sets clauses from which it follows, or returns false. */
    bool (*prove)(void *self, record *out, const term_vec *clause);
    void *self;
} certificate_sources;

/* Writes the steps up to the empty clause, and appends the numbers of the assertions that they use.
 * The literals of `clauses` are formulas, and the details of each are the words of its witness; but
 * those of RULE_INPUT are one step of preprocessing. Writes nothing and returns false if the
 * clauses are not refuted, or the budget stops before the first step. */
bool certificate_write(index_vec *inputs, writer *w, record *clauses,
                       const certificate_sources *sources);
