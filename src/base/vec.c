#include "base/vec.h"

void *vec_grow(void *data, uint32_t *capacity, size_t needed, size_t item_size)
{
    size_t grown = MAX(needed, (size_t)*capacity + *capacity / 2 + 4);
    if (grown >= NONE)
        abort();
    *capacity = (uint32_t)grown;
    return memory_resize(data, grown * item_size);
}

static int compare_indices(const void *left, const void *right)
{
    uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

void index_vec_normalise(index_vec *v)
{
    vec_sort(v, compare_indices);
    uint32_t kept = 0;
    for (uint32_t i = 0; i < v->size; i++)
        if (!kept || v->data[i] != v->data[kept - 1])
            v->data[kept++] = v->data[i];
    v->size = kept;
}
