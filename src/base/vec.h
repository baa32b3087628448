/* Growable arrays. A zeroed one is empty. The macros may evaluate the vector more than once. */
#pragma once

#include "base/check.h"
#include "base/memory.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* The absent index. */
#define NONE UINT32_MAX

#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define LENGTH(array) ((uint32_t)(sizeof(array) / sizeof((array)[0])))
#define SWAP(a, b) \
    do { \
        __typeof__(a) swapped_ = (a); \
        (a) = (b); \
        (b) = swapped_; \
    } while (0)

#define VEC(...) \
    struct { \
        __VA_ARGS__ *data; \
        uint32_t size, capacity; \
    }

typedef VEC(uint32_t) index_vec;
typedef VEC(uint8_t) byte_vec;

void *vec_grow(void *data, uint32_t *capacity, size_t needed, size_t item_size)
    __attribute__((returns_nonnull));

#define vec_reserve(v, n) \
    ((size_t)(n) > (v)->capacity \
         ? (void)((v)->data = vec_grow((v)->data, &(v)->capacity, (n), sizeof *(v)->data)) \
         : (void)0)

/* The item may be read from the vector itself, and computing it may change the vector. */
#define vec_push(v, ...) \
    do { \
        __typeof__(*(v)->data) pushed_ = (__VA_ARGS__); \
        vec_reserve(v, (size_t)(v)->size + 1); \
        ASSUME((v)->data); \
        (v)->data[(v)->size++] = pushed_; \
    } while (0)

#define vec_pop(v) ((v)->data[--(v)->size])
#define vec_last(v) ((v)->data[(v)->size - 1])

/* The static analyser cannot tell that a table of no items is never indexed. */
#ifdef __clang_analyzer__
#define ASSUME_FOR_ANALYSIS(condition) ASSUME(condition)
#else
#define ASSUME_FOR_ANALYSIS(condition) (void)0
#endif

/* Grows to at least `n` items. Every byte of the new ones is `byte`: 0xff makes indices NONE. */
#define vec_fill(v, n, byte) \
    do { \
        uint32_t wanted_ = (n); \
        if (wanted_ > (v)->size) { \
            vec_reserve(v, wanted_); \
            memset((v)->data + (v)->size, (byte), (wanted_ - (v)->size) * sizeof *(v)->data); \
            (v)->size = wanted_; \
        } \
        ASSUME_FOR_ANALYSIS((v)->data); \
    } while (0)

#define vec_append(v, items, n) \
    do { \
        uint32_t added_ = (n); \
        if (added_) { \
            vec_reserve(v, (size_t)(v)->size + added_); \
            memcpy((v)->data + (v)->size, (items), added_ * sizeof *(v)->data); \
            (v)->size += added_; \
        } \
    } while (0)

#define vec_insert(v, at, item) \
    do { \
        __typeof__(*(v)->data) inserted_ = (item); \
        vec_push(v, inserted_); \
        memmove((v)->data + (at) + 1, (v)->data + (at), \
                ((v)->size - 1 - (at)) * sizeof *(v)->data); \
        (v)->data[at] = inserted_; \
    } while (0)

#define vec_sort(v, compare) \
    ((v)->size > 1 ? qsort((v)->data, (v)->size, sizeof *(v)->data, compare) : (void)0)

#define vec_clear(v) (memory_free((v)->data), (v)->data = NULL, (v)->size = (v)->capacity = 0)

/* Runs over pointers to the items. The body must not grow the vector. */
#define VEC_EACH(item, v) \
    for (__typeof__(*(v)->data) *item = (v)->data, *item##_end = item ? item + (v)->size : NULL; \
         item != item##_end; item++)

/* Sorts and drops repeats. */
void index_vec_normalise(index_vec *v);

static inline bool index_vec_has(const index_vec *v, uint32_t item)
{
    for (uint32_t i = 0; i < v->size; i++)
        if (v->data[i] == item)
            return true;
    return false;
}

/* Appends the item unless it is there. */
static inline void index_vec_include(index_vec *v, uint32_t item)
{
    if (!index_vec_has(v, item))
        vec_push(v, item);
}

/* The item at `at`, or NONE past the end. */
static inline uint32_t index_vec_get(const index_vec *v, uint32_t at)
{
    return at < v->size ? v->data[at] : NONE;
}

/* Sets the item at `at`, filling any gap with NONE. */
static inline void index_vec_set(index_vec *v, uint32_t at, uint32_t value)
{
    vec_fill(v, at + 1, 0xff);
    ASSUME(v->data);
    v->data[at] = value;
}

static inline uint8_t byte_vec_get(const byte_vec *v, uint32_t at)
{
    return at < v->size ? v->data[at] : 0;
}

/* Sets `bits` in the byte at `at`. Returns false if they were all set before. */
static inline bool byte_vec_mark(byte_vec *v, uint32_t at, uint8_t bits)
{
    vec_fill(v, at + 1, 0);
    ASSUME(v->data);
    bool fresh = (v->data[at] & bits) != bits;
    v->data[at] |= bits;
    return fresh;
}
