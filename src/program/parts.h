/* The parts of a few small terms in a large store. Unlike the walks of "term/walk.h", these take no
 * time for the rest of the store. */
#pragma once

#include "term/term.h"

/* These add to a sorted set, in which children come first. */
void list_nodes(term_vec *out, const term_store *s, const term *roots, uint32_t count);
void list_variables(term_vec *out, const term_store *s, const term *roots, uint32_t count);

/* Appends, each once, the applications of a function in a term. */
void list_applications(term_vec *out, const term_store *s, term t, uint32_t symbol);

/* Whether `part`, or for NONE anything that is neither a number nor a formula, occurs in a term. */
bool occurs_in(const term_store *s, term part, term t);
