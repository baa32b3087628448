/* Passes over many commands at once, where a limit has ended the reading. */
#pragma once

#include "smtlib/reader.h"

/* Between commands: skips the plain assertions, and with `names` also the declarations and
 * definitions of functions, that the input has ready. It may skip none, and never waits. */
void reader_skip_ready(reader *r, bool names);
