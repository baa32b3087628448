#include "poly/linear.h"

#include "base/hash.h"

void linear_reset(linear *p)
{
    VEC_EACH (entry, &p->entries)
        rat_clear(&entry->coef);
    p->entries.size = 0;
    rat_clear(&p->constant);
}

void linear_clear(linear *p)
{
    linear_reset(p);
    vec_clear(&p->entries);
}

linear linear_copy(const linear *p)
{
    linear copy = {0};
    linear_append(&copy, RAT(1), p);
    return copy;
}

static void push_product(linear *p, const rat *factor, const linear_entry *entry)
{
    linear_push(p, &entry->coef, entry->var);
    rat_mul(&vec_last(&p->entries).coef, &vec_last(&p->entries).coef, factor);
}

void linear_append(linear *p, const rat *factor, const linear *q)
{
    vec_reserve(&p->entries, p->entries.size + q->entries.size);
    VEC_EACH (entry, &q->entries)
        push_product(p, factor, entry);
    rat_addmul(&p->constant, factor, &q->constant);
}

static int compare_entries(const void *left, const void *right)
{
    uint32_t a = ((const linear_entry *)left)->var, b = ((const linear_entry *)right)->var;
    return (a > b) - (a < b);
}

/* Sorting cannot poll, and on long lists this is much faster than `qsort`. */
static void sort_by_digits(linear_entry *entries, uint32_t size)
{
    linear_entry *from = entries, *to = memory_alloc(size * sizeof *entries);
    for (uint32_t shift = 0; shift < 32; shift += 8) {
        uint32_t starts[UINT8_MAX + 2] = {0};
        for (uint32_t i = 0; i < size; i++)
            starts[1 + (uint8_t)(from[i].var >> shift)]++;
        for (uint32_t digit = 0; digit < UINT8_MAX; digit++)
            starts[digit + 1] += starts[digit];
        for (uint32_t i = 0; i < size; i++)
            to[starts[(uint8_t)(from[i].var >> shift)]++] = from[i];
        SWAP(from, to);
    }
    memory_free(to);
}

void linear_normalise(linear *p)
{
    enum { LONG = 256 };
    linear_entry *entries = p->entries.data;
    uint32_t size = p->entries.size, sorted = 1, kept = 0;
    while (sorted < size && entries[sorted - 1].var <= entries[sorted].var)
        sorted++;
    if (sorted < size && size >= LONG)
        sort_by_digits(entries, size);
    else if (sorted < size)
        vec_sort(&p->entries, compare_entries);
    for (uint32_t i = 0; i < size;) {
        linear_entry sum = entries[i++];
        for (; i < size && entries[i].var == sum.var; i++) {
            rat_add(&sum.coef, &sum.coef, &entries[i].coef);
            rat_clear(&entries[i].coef);
        }
        if (!rat_is_zero(&sum.coef))
            entries[kept++] = sum;
    }
    p->entries.size = kept;
}

bool linear_is_normal(const linear *p)
{
    const linear_entry *entries = p->entries.data;
    for (uint32_t i = 0; i < p->entries.size; i++)
        if (rat_is_zero(&entries[i].coef) || (i && entries[i - 1].var >= entries[i].var))
            return false;
    return true;
}

void linear_addmul(linear *p, const rat *factor, const linear *q)
{
    ASSERT(!rat_is_zero(factor) && linear_is_normal(p) && linear_is_normal(q));
    linear sum = {.constant = p->constant};
    vec_reserve(&sum.entries, p->entries.size + q->entries.size);
    uint32_t i = 0;
    VEC_EACH (entry, &q->entries) {
        while (i < p->entries.size && p->entries.data[i].var < entry->var)
            vec_push(&sum.entries, p->entries.data[i++]);
        if (i == p->entries.size || p->entries.data[i].var > entry->var) {
            push_product(&sum, factor, entry);
            continue;
        }
        linear_entry both = p->entries.data[i++];
        rat_addmul(&both.coef, factor, &entry->coef);
        if (!rat_is_zero(&both.coef))
            vec_push(&sum.entries, both);
    }
    vec_append(&sum.entries, p->entries.data + i, p->entries.size - i);
    rat_addmul(&sum.constant, factor, &q->constant);
    vec_clear(&p->entries);
    *p = sum;
}

void linear_divide(linear *p, const rat *divisor)
{
    if (rat_is_one(divisor))
        return;
    VEC_EACH (entry, &p->entries)
        rat_div(&entry->coef, &entry->coef, divisor);
    rat_div(&p->constant, &p->constant, divisor);
}

void linear_content(rat *out, const linear *p)
{
    rat_clear(out);
    VEC_EACH (entry, &p->entries)
        if (!rat_is_one(out) || !rat_is_int(&entry->coef))
            rat_gcd(out, out, &entry->coef);
}

const rat *linear_coefficient(const linear *p, uint32_t var)
{
    static const rat zero;
    const linear_entry *entry = p->entries.size
                                    ? bsearch(&(linear_entry){.var = var}, p->entries.data,
                                              p->entries.size, sizeof *entry, compare_entries)
                                    : NULL;
    return entry ? &entry->coef : &zero;
}

uint64_t linear_hash(const linear *p)
{
    uint64_t hash = 0;
    VEC_EACH (entry, &p->entries)
        hash = hash_mix(hash + entry->var, rat_hash(&entry->coef));
    return hash;
}

bool linear_same_entries(const linear *p, const linear *q)
{
    if (p->entries.size != q->entries.size)
        return false;
    for (uint32_t i = 0; i < p->entries.size; i++)
        if (p->entries.data[i].var != q->entries.data[i].var ||
            !rat_equal(&p->entries.data[i].coef, &q->entries.data[i].coef))
            return false;
    return true;
}
