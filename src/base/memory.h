/* Allocation, charged to an account of the calling thread. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* These never return NULL. If the system refuses, the thread's reserve is given up, which stops its
 * budgets, and the request is made again. If that fails too, the process says so and aborts, as
 * it would inside GMP. */
void *memory_alloc(size_t bytes) __attribute__((returns_nonnull));
void *memory_zeroed(size_t count, size_t size) __attribute__((returns_nonnull));
void *memory_resize(void *block, size_t bytes) __attribute__((returns_nonnull));
void memory_free(void *block);

/* For a caller that can do without: if the system refuses, the reserve is given up all the same,
 * and the result is NULL. */
void *memory_try_alloc(size_t bytes);

/* Returns a copy of `length` bytes with a terminating zero. The caller frees it. */
char *memory_string(const char *bytes, size_t length) __attribute__((returns_nonnull));

/* Adds to the account what a library with its own allocator is thought to hold. */
void memory_charge(ptrdiff_t bytes);

/* The same for memory that is about to be taken. */
void memory_promise(ptrdiff_t bytes);

size_t memory_in_use(void);

/* The part of that which is only promised. */
size_t memory_promised(void);

/* Puts another account in the thread's place, and returns the one that was there. */
ptrdiff_t memory_exchange_account(ptrdiff_t other);

/* Sets address space aside for the calling thread, unless it has some, and ends any shortage. */
void memory_hold_reserve(void);
void memory_drop_reserve(void);

/* Whether the reserve has been given up. */
bool memory_is_short(void);

/* For tests: the thread's `count`-th request from now is refused once; 0 is none. Returns how many
 * requests the last such call still had to wait for. */
uint64_t memory_inject_failure(uint64_t count);

/* Routes GMP through the account. This is global, so it is the program's call to make. */
void memory_hook_gmp(void);

#define NEW(type, count) ((type *)memory_zeroed((count), sizeof(type)))
