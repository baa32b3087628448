/* Invariants of the code. Neither macro is for bad input, and a condition has no side effect. */
#pragma once

#include <assert.h>

/* Debug builds check it and abort if it fails. Other builds compile it, but do not run it. */
#ifdef NDEBUG
#define ASSERT(condition) ((void)sizeof(!(condition)))
#else
#define ASSERT(condition) assert(condition)
#endif

/* The same, and the optimiser and the analyser may rely on it. */
#define ASSUME(condition) (ASSERT(condition), (condition) ? (void)0 : __builtin_unreachable())
