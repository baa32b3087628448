/* Terms over the variables of a program, written in its own names. */
#pragma once

#include "base/text.h"
#include "verify/verdict.h"

/* For people: C's operators, but on numbers that never overflow. A variable of a function other
 * than `function` has that function's name before its own. */
void write_term(text *out, const program *p, uint32_t function, term t);

/* The same for a term that may speak of the arrays of a verdict. */
void write_claim(text *out, const program *p, const verdict *v, uint32_t function, term t);

/* An expression of C that is true at a node wherever a formula holds. Returns false, appending
 * nothing, if there is none. */
bool write_as_c(text *out, const program *p, const program_node *node, term formula);

/* A value of a type. For a float that is its bits. */
void write_value(text *out, word type, const rat *value);

void write_variable(text *out, const program *p, uint32_t function, uint32_t var);

/* A string of JSON, which is one of YAML too. */
void write_quoted(text *out, const char *string);

/* A member of an object of JSON, whose value is a string. */
void write_member(text *out, const char *before, const char *key, const char *string);
