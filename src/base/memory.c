#include "base/memory.h"

#include <gmp.h>
#include <malloc.h>
#include <stdlib.h>
#include <string.h>

/* Signed, because a block may be freed by another thread than the one that took it. */
static _Thread_local ptrdiff_t account;

static ptrdiff_t footprint(void *block)
{
    return block ? (ptrdiff_t)(malloc_usable_size(block) + sizeof(size_t)) : 0;
}

static void *charged(void *block)
{
    if (!block)
        abort();
    account += footprint(block);
    return block;
}

void *memory_alloc(size_t bytes)
{
    return charged(malloc(bytes ? bytes : 1));
}

void *memory_zeroed(size_t count, size_t size)
{
    return charged(calloc(count ? count : 1, size));
}

void *memory_resize(void *block, size_t bytes)
{
    account -= footprint(block);
    return charged(realloc(block, bytes ? bytes : 1));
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

size_t memory_in_use(void)
{
    return account > 0 ? (size_t)account : 0;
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
