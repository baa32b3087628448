/* Makes a program smaller, and keeps its runs and the variables that its text names. */
#pragma once

#include "program/flow.h"

/* Repeats the three passes below while they gain something. */
void program_optimise(program *p, budget *b);

/* Replaces hidden variables by what they stand for, and drops what is set in vain. Returns whether
 * a formula has become a constant, or something was dropped. */
bool program_propagate(program *p, budget *b);

/* Takes a way that sets a hidden variable to a constant past the branches that this decides.
 * Returns whether there was one. */
bool program_thread(program *p);

/* Drops the edges that do nothing or cannot be reached, and the variables that no edge has. */
void program_compact(program *p);

/* Applies a substitution to all terms of an edge. */
void edge_substitute(edge *e, substitution *u, term_store *s);
