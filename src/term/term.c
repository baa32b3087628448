#include "term/term.h"

enum { DEFAULT_EXPAND_LIMIT = 400 };

/* A pass takes its tables by node in one leap. Each batch of nodes is charged for them in advance,
 * so that a limit on memory stops the work before that. */
enum { BATCH = 1 << 16, TABLE_BYTES = 32 * BATCH };

static uint32_t number_count(term_kind kind, uint32_t arity)
{
    if (kind == KIND_SUM)
        return arity + 1;
    return kind == KIND_PRODUCT ? arity : 0;
}

void term_store_init(term_store *s)
{
    *s = (term_store){.expand_limit = DEFAULT_EXPAND_LIMIT};
    term_intern(s, KIND_TRUE, SORT_BOOL, NONE, NULL, 0, NULL);
}

void term_store_clear(term_store *s)
{
    term_store_release(s, (term_mark){0, 0});
    vec_clear(&s->nodes);
    vec_clear(&s->names);
    chains_clear(&s->index);
}

term_mark term_store_mark(const term_store *s)
{
    return (term_mark){s->nodes.size, s->names.size};
}

void term_store_release(term_store *s, term_mark mark)
{
    while (s->nodes.size > mark.nodes) {
        if (s->nodes.size % BATCH == 0)
            memory_promise(-TABLE_BYTES);
        term_node *node = vec_pop(&s->nodes);
        for (uint32_t i = 0; i < number_count(node->kind, node->arity); i++)
            rat_clear(&node->numbers[i]);
        chains_pop(&s->index);
        memory_free(node);
    }
    while (s->names.size > mark.symbols)
        memory_free(vec_pop(&s->names));
}

uint32_t term_new_symbol(term_store *s, const char *name)
{
    vec_push(&s->names, name ? memory_string(name, strlen(name)) : NULL);
    return s->names.size - 1;
}

static uint32_t degree_of(const term_store *s, const term_node *node)
{
    if (node->kind != KIND_SUM && node->kind != KIND_PRODUCT)
        return 1;
    uint64_t degree = 0;
    for (uint32_t i = 0; i < node->arity; i++) {
        uint64_t part = term_at(s, node->args[i])->degree;
        degree = node->kind == KIND_SUM ? MAX(degree, part)
                                        : degree + MAX(part, 1) * term_exponent(node, i);
        degree = MIN(degree, INT32_MAX);
    }
    return (uint32_t)degree;
}

static bool is_same(const term_node *node, const term_node *wanted, const rat *numbers)
{
    if (node->kind != wanted->kind || node->symbol != wanted->symbol ||
        node->arity != wanted->arity)
        return false;
    for (uint32_t i = 0; i < node->arity; i++)
        if (node->args[i] != wanted->args[i])
            return false;
    for (uint32_t i = 0; numbers && i < number_count(node->kind, node->arity); i++)
        if (!rat_equal(&node->numbers[i], &numbers[i]))
            return false;
    return true;
}

static uint64_t hash_node(const term_node *node, const rat *numbers, uint32_t count)
{
    uint64_t hash = hash_mix(node->kind, (uint64_t)node->symbol << 8);
    for (uint32_t i = 0; i < node->arity; i++)
        hash = hash_mix(hash, node->args[i]);
    for (uint32_t i = 0; i < count; i++)
        hash = hash_mix(hash, rat_hash(&numbers[i]));
    return hash;
}

static uint32_t add_node(term_store *s, const term_node *wanted, const rat *numbers, uint32_t count)
{
    term_node *node =
        memory_alloc(sizeof *node + count * sizeof(rat) + wanted->arity * sizeof(term));
    term *copied = (term *)(node->numbers + count);
    *node = *wanted;
    node->args = copied;
    for (uint32_t i = 0; i < node->arity; i++) {
        copied[i] = wanted->args[i];
        ASSERT(term_id(copied[i]) < s->nodes.size);
        ASSERT(!term_is_negated(copied[i]) || term_at(s, copied[i])->sort == SORT_BOOL);
        ASSERT(!count || (!rat_is_zero(&numbers[i]) && (!i || copied[i - 1] < copied[i])));
    }
    for (uint32_t i = 0; i < count; i++)
        node->numbers[i] = rat_copy(&numbers[i]);
    node->degree = degree_of(s, node);
    vec_push(&s->nodes, node);
    if (s->nodes.size % BATCH == 0)
        memory_promise(TABLE_BYTES);
    return s->nodes.size - 1;
}

term term_intern(term_store *s, term_kind kind, sort result, uint32_t symbol, const term *args,
                 uint32_t arity, const rat *numbers)
{
    const term_node wanted = {
        .kind = kind, .sort = result, .arity = arity, .symbol = symbol, .args = args};
    uint32_t count = numbers ? number_count(kind, arity) : 0;
    for (uint32_t i = 0; i < count; i++)
        s->work += 8 * rat_words(&numbers[i]);
    s->work += 30 + 6 * (uint64_t)arity;
    uint64_t hash = hash_node(&wanted, numbers, count);
    CHAINS_EACH (id, &s->index, hash)
        if (is_same(s->nodes.data[id], &wanted, numbers))
            return 2 * id;
    chains_push(&s->index, hash);
    return 2 * add_node(s, &wanted, numbers, count);
}

static const rat one_and_zero[] = {{.num = 1}, {.num = 0}};

term_sum term_as_sum(const term_store *s, const term *t)
{
    const term_node *node = term_at(s, *t);
    if (node->kind == KIND_SUM)
        return (term_sum){node->arity, node->args, node->numbers};
    return (term_sum){1, t, one_and_zero};
}

term term_single_monomial(const rat **coef, const rat **constant, const term_store *s, term t)
{
    term_sum sum = term_as_sum(s, &t);
    *coef = &sum.coefs[0];
    *constant = &sum.coefs[sum.size];
    return sum.size == 1 ? sum.monomials[0] : NONE;
}
