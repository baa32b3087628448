/* Passes over input without making tokens of it, where a limit has ended the reading. */
#pragma once

#include "smtlib/reader.h"

/* Goes to the end of the command that has been started. Returns false if the input ends first. */
bool reader_skip_rest(reader *r);

/* Between commands: skips those with one of these names, as far as they have arrived. It may skip
 * none, and never waits. */
void reader_skip_commands(reader *r, const index_vec *names);
