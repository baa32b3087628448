/* Any bytes as a script, a zero byte and a certificate. What is valid, the solver does not satisfy.
 *
 * The checker frees little, so it is built to allocate from a pool that is emptied after each run.
 */
#include "target.h"

#include "../checker/check.h"
#include "smtlib/session.h"

#include <flint/flint.h>

enum { MOST_BYTES = 16 << 20, QUERY_TICKS = 20000 };

typedef struct block {
    _Alignas(max_align_t) struct block *previous, *next;
    size_t size;
} block;

static block pool = {&pool, &pool, 0};
static size_t taken;

void *pool_calloc(size_t count, size_t size);
void pool_free(void *data);

void *pool_calloc(size_t count, size_t size)
{
    taken += count > MOST_BYTES ? MOST_BYTES : sizeof(block) + count * size;
    block *b = taken < MOST_BYTES ? calloc(1, sizeof *b + count * size) : NULL;
    if (!b)
        return NULL;
    *b = (block){&pool, pool.next, count * size};
    b->previous->next = b->next->previous = b;
    return b + 1;
}

void pool_free(void *data)
{
    if (!data)
        return;
    block *b = (block *)data - 1;
    b->previous->next = b->next;
    b->next->previous = b->previous;
    free(b);
}

static void empty_pool(void)
{
    for (block *b = pool.next, *next = NULL; b != &pool; b = next) {
        next = b->next;
        free(b);
    }
    pool = (block){&pool, &pool, 0};
    taken = 0;
}

static void *gmp_allocate(size_t size)
{
    return allocate(size, 1);
}

static void *gmp_resize(void *data, size_t old_size, size_t size)
{
    void *moved = memcpy(allocate(size, 1), data, MIN(old_size, size));
    pool_free(data);
    return moved;
}

static void gmp_free(void *data, size_t size)
{
    (void)size;
    pool_free(data);
}

static void *flint_resize(void *data, size_t size)
{
    return data ? gmp_resize(data, ((block *)data - 1)->size, size) : allocate(size, 1);
}

static int check_in_pool(const char *script, char *certificate, FILE *out)
{
    flint_cleanup();
    mp_set_memory_functions(gmp_allocate, gmp_resize, gmp_free);
    __flint_set_memory_functions(gmp_allocate, allocate, flint_resize, pool_free);
    int status = check_texts(script, certificate, LAST_QUERY, out);
    flint_cleanup();
    mp_set_memory_functions(NULL, NULL, NULL);
    __flint_set_memory_functions(malloc, calloc, realloc, free);
    empty_pool();
    return status;
}

/* Whether the first query is answered `sat`, with no error before. */
static bool is_satisfied(const char *script)
{
    options o;
    options_init(&o);
    o.tick_limit = QUERY_TICKS;
    session *s = session_new(feed_of(script, strlen(script)), &o);
    const char *reply = NULL;
    while ((reply = session_step(s)) && !*reply)
        continue;
    bool is_sat = reply && !strcmp(reply, "sat\n");
    session_free(s);
    return is_sat;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *script = memory_string((const char *)data, size), verdict[64] = "";
    char *certificate = script + MIN(strlen(script) + 1, size);
    const char *second = strchr(certificate, '\n');
    bool is_first = second && !strncmp(second, "\nquery 1\n", strlen("\nquery 1\n")) &&
                    !strstr(certificate, "optimum");
    FILE *out = fmemopen(verdict, sizeof verdict - 1, "w");
    REQUIRE(out);
    int status = check_in_pool(script, certificate, out);
    (void)fclose(out);
    REQUIRE(status >= 0 && status <= 2);
    REQUIRE(strstr(verdict, (const char *[]){"valid\n", "invalid\n", "partial\n"}[status]) ==
            verdict);
    REQUIRE(status || !is_first || !is_satisfied(script));
    memory_free(script);
    return 0;
}
