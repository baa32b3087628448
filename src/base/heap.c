#include "base/heap.h"

static inline bool before(const heap *h, uint32_t a, uint32_t b)
{
    double x = h->score.data[a], y = h->score.data[b];
    return x > y || (x == y && a < b);
}

static inline void place(heap *h, uint32_t at, uint32_t item)
{
    h->items.data[at] = item;
    h->position.data[item] = at;
}

static void sift_up(heap *h, uint32_t at, uint32_t item)
{
    while (at && before(h, item, h->items.data[(at - 1) / 2])) {
        place(h, at, h->items.data[(at - 1) / 2]);
        at = (at - 1) / 2;
    }
    place(h, at, item);
}

void heap_insert(heap *h, uint32_t item)
{
    if (index_vec_get(&h->position, item) != NONE)
        return;
    vec_fill(&h->position, item + 1, 0xff);
    vec_fill(&h->score, item + 1, 0);
    vec_push(&h->items, item);
    sift_up(h, h->items.size - 1, item);
}

uint32_t heap_pop(heap *h)
{
    ASSERT(h->items.size);
    uint32_t top = h->items.data[0], item = vec_pop(&h->items), at = 0;
    for (uint32_t child = 1; child < h->items.size; child = 2 * at + 1) {
        if (child + 1 < h->items.size && before(h, h->items.data[child + 1], h->items.data[child]))
            child++;
        if (!before(h, h->items.data[child], item))
            break;
        place(h, at, h->items.data[child]);
        at = child;
    }
    place(h, at, item);
    h->position.data[top] = NONE;
    return top;
}

void heap_raise(heap *h, uint32_t item, double amount)
{
    h->score.data[item] += amount;
    if (h->position.data[item] != NONE)
        sift_up(h, h->position.data[item], item);
}

void heap_scale(heap *h, double factor)
{
    VEC_EACH (score, &h->score)
        *score *= factor;
}

void heap_clear(heap *h)
{
    vec_clear(&h->items);
    vec_clear(&h->position);
    vec_clear(&h->score);
}
