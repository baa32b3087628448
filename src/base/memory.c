#include "base/memory.h"

#include <gmp.h>
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

/* Enough to reach the next poll. It is never touched, so it takes no real memory. */
enum { RESERVE_BYTES = 32 << 20 };

/* Signed, because a block may be freed by another thread than the one that took it. */
static _Thread_local ptrdiff_t account, promised;
static _Thread_local void *reserve;
static _Thread_local bool is_short;
static _Thread_local uint64_t until_failure;

static ptrdiff_t footprint(void *block)
{
    return block ? (ptrdiff_t)(malloc_usable_size(block) + sizeof(size_t)) : 0;
}

void memory_hold_reserve(void)
{
    is_short = false;
    if (reserve)
        return;
    void *pages =
        mmap(NULL, RESERVE_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    reserve = pages == MAP_FAILED ? NULL : pages;
}

void memory_drop_reserve(void)
{
    if (reserve)
        munmap(reserve, RESERVE_BYTES);
    reserve = NULL;
    is_short = false;
}

bool memory_is_short(void)
{
    return is_short;
}

uint64_t memory_inject_failure(uint64_t count)
{
    uint64_t left = until_failure;
    until_failure = count;
    return left;
}

static bool is_granted(void)
{
    return !until_failure || --until_failure;
}

/* Makes room for a second try. */
static void give_up_reserve(void)
{
    memory_drop_reserve();
    is_short = true;
}

static void *charged(void *block)
{
    if (!block) {
        (void)fputs("conifer: out of memory\n", stderr);
        abort();
    }
    account += footprint(block);
    return block;
}

void *memory_alloc(size_t bytes)
{
    bytes = bytes ? bytes : 1;
    void *block = is_granted() ? malloc(bytes) : NULL;
    return charged(block ? block : (give_up_reserve(), malloc(bytes)));
}

void *memory_try_alloc(size_t bytes)
{
    void *block = is_granted() ? malloc(bytes ? bytes : 1) : NULL;
    if (!block)
        give_up_reserve();
    account += footprint(block);
    return block;
}

void *memory_zeroed(size_t count, size_t size)
{
    count = count ? count : 1;
    void *block = is_granted() ? calloc(count, size) : NULL;
    return charged(block ? block : (give_up_reserve(), calloc(count, size)));
}

void *memory_resize(void *block, size_t bytes)
{
    account -= footprint(block);
    bytes = bytes ? bytes : 1;
    void *moved = is_granted() ? realloc(block, bytes) : NULL;
    return charged(moved ? moved : (give_up_reserve(), realloc(block, bytes)));
}

void memory_free(void *block)
{
    account -= footprint(block);
    free(block);
}

char *memory_string(const char *bytes, size_t length)
{
    char *copy = memory_zeroed(length + 1, 1);
    if (length)
        memcpy(copy, bytes, length);
    return copy;
}

void memory_charge(ptrdiff_t bytes)
{
    account += bytes;
}

void memory_promise(ptrdiff_t bytes)
{
    account += bytes;
    promised += bytes;
}

size_t memory_promised(void)
{
    return promised > 0 ? (size_t)promised : 0;
}

size_t memory_in_use(void)
{
    return account > 0 ? (size_t)account : 0;
}

ptrdiff_t memory_exchange_account(ptrdiff_t other)
{
    ptrdiff_t old = account;
    account = other;
    return old;
}

static void *gmp_resize(void *block, size_t old_bytes, size_t bytes)
{
    (void)old_bytes;
    return memory_resize(block, bytes);
}

static void gmp_free(void *block, size_t bytes)
{
    (void)bytes;
    memory_free(block);
}

void memory_hook_gmp(void)
{
    mp_set_memory_functions(memory_alloc, gmp_resize, gmp_free);
}
