/* Allocation, charged to an account of the calling thread. */
#pragma once

#include <stddef.h>

/* These never return NULL. A budget with a memory limit trips long before the system refuses;
 * if it does refuse, the process aborts, as it would inside GMP. */
void *memory_alloc(size_t bytes) __attribute__((returns_nonnull));
void *memory_zeroed(size_t count, size_t size) __attribute__((returns_nonnull));
void *memory_resize(void *block, size_t bytes) __attribute__((returns_nonnull));
void memory_free(void *block);

/* Returns a copy of `length` bytes with a terminating zero. The caller frees it. */
char *memory_string(const char *bytes, size_t length) __attribute__((returns_nonnull));

/* Adds to the account what a library with its own allocator is thought to hold. */
void memory_charge(ptrdiff_t bytes);

size_t memory_in_use(void);

/* Routes GMP through the account. This is global, so it is the program's call to make. */
void memory_hook_gmp(void);

#define NEW(type, count) ((type *)memory_zeroed((count), sizeof(type)))
