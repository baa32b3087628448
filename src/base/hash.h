/* Hashing, and two tables: one from 64-bit keys to indices, one that finds items by content. */
#pragma once

#include "base/vec.h"

static inline uint64_t hash_mix(uint64_t hash, uint64_t word)
{
    hash = (hash ^ word) * 0x9e3779b97f4a7c15U;
    return hash ^ (hash >> 29);
}

uint64_t hash_bytes(const char *bytes, size_t length);

static inline uint64_t pair_key(uint32_t high, uint32_t low)
{
    return (uint64_t)high << 32 | low;
}

/* A zeroed map is empty. Values are never NONE. */
typedef struct map {
    struct map_slot {
        uint64_t key;
        uint32_t value;
    } * slots;
    uint32_t size, capacity;
} map;

/* Returns NONE for an absent key. */
uint32_t map_get(const map *m, uint64_t key);
void map_put(map *m, uint64_t key, uint32_t value);
void map_clear(map *m);

/* Hash chains over items 0, 1, 2, ... that the caller stores and compares. The newest item can
 * be removed, which suits everything that backtracks. A zeroed one is empty. */
typedef struct chains {
    VEC(struct chain_link { uint32_t hash, next; }) links;
    index_vec heads;
} chains;

/* Registers the next item and returns its number. */
uint32_t chains_push(chains *c, uint64_t hash);
void chains_pop(chains *c);
void chains_clear(chains *c);

static inline uint32_t chains_match(const chains *c, uint32_t item, uint64_t hash)
{
    while (item != NONE && c->links.data[item].hash != (uint32_t)hash)
        item = c->links.data[item].next;
    return item;
}

static inline uint32_t chains_first(const chains *c, uint64_t hash)
{
    return c->heads.size ? chains_match(c, c->heads.data[hash & (c->heads.size - 1)], hash) : NONE;
}

/* Runs over the items with this hash, newest first. */
#define CHAINS_EACH(item, c, hash) \
    for (uint32_t item = chains_first(c, hash); item != NONE; \
         item = chains_match(c, (c)->links.data[item].next, hash))
