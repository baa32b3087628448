/* Terms over the variables of a program, written in its own names. */
#pragma once

#include "base/text.h"
#include "program/program.h"

/* For people: C's operators, but on numbers that never overflow. A variable of a function other
 * than `function` has that function's name before its own. */
void write_term(text *out, const program *p, uint32_t function, term t);

/* The same as an expression that C evaluates alike in that function. Returns false, appending
 * nothing, if there is none. */
bool write_as_c(text *out, const program *p, uint32_t function, term t);

void write_variable(text *out, const program *p, uint32_t function, uint32_t var);

/* A string of JSON, which is one of YAML too. */
void write_quoted(text *out, const char *string);
