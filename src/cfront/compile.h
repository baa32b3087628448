/* Runs clang on each unit, and links the results. */
#pragma once

#include "cfront/front.h"

#include <llvm-c/Core.h>

/* Sets `out` only if it returns READING_DONE. Appends the files that were read to `files`. */
reading compile_units(LLVMModuleRef *out, string_vec *files, text *error, LLVMContextRef context,
                      const front_settings *settings, budget *b);

/* Whether the flags give signed overflow a meaning. */
bool flags_wrap(const string_vec *flags);
