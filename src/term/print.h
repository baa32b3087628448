/* The solver's terms in SMT-LIB syntax. */
#pragma once

#include "term/term.h"

/* Shared parts are bound by `let`, so the text is as long as the term is large. */
void print_term(text *out, const term_store *s, term t);
