/* What an instance of the core has done, as clauses over formulas. */
#pragma once

#include "proof/record.h"
#include "smt/encoder.h"

/* Appends the clauses that give the encoder's connectives and definitions their meaning. */
void transcript_add_clause_form(record *out, encoder *e);

/* Appends those, and then the clauses that its core has logged. Lemmas that came with a witness
 * have to be there already. */
void transcript_append(record *out, encoder *e, const record *logged);
