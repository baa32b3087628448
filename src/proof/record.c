#include "proof/record.h"

void record_add(record *r, rule why, const uint32_t *literals, uint32_t size,
                const index_vec *details)
{
    uint32_t start = r->words.size;
    vec_append(&r->words, literals, size);
    index_vec own = {size ? r->words.data + start : NULL, size, size};
    index_vec_normalise(&own);
    r->words.size = start;
    for (uint32_t i = 0; i < own.size; i++) {
        if (!own.data[i] || (i && own.data[i] == (own.data[i - 1] ^ 1))) {
            r->words.size = start;
            return;
        }
        if (own.data[i] != 1)
            r->words.data[r->words.size++] = own.data[i];
    }
    vec_push(&r->clauses, (recorded){.rule = why,
                                     .start = start,
                                     .size = r->words.size - start,
                                     .details = details ? details->size : 0});
    if (details)
        vec_append(&r->words, details->data, details->size);
}

void record_append(record *r, const record *more)
{
    VEC_EACH (c, &more->clauses) {
        vec_push(&r->clauses, *c);
        vec_last(&r->clauses).start += r->words.size;
    }
    vec_append(&r->words, more->words.data, more->words.size);
}

void record_clear(record *r)
{
    vec_clear(&r->clauses);
    vec_clear(&r->words);
}
