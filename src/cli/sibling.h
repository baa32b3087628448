/* The programs that are installed beside this one. */
#pragma once

#include "base/text.h"

void sibling_path(text *out, const char *name);

/* Runs `conifer-check`, and sets `verdict` to what it prints. Returns whether that is `valid`.
 * Ends the program if it cannot be started. */
bool sibling_check(text *verdict, const char *script, const char *certificate);
