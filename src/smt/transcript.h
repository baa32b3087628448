/* What a linearisation has logged, as clauses of formulas that a certificate can justify. */
#pragma once

#include "smt/linearisation.h"

/* Appends the clause form, the definitions, the lemmas and the learnt clauses. With the facts they
 * are refuted by unit propagation, if the linearisation is. */
void transcript_append(record *out, linearisation *lin);
