/* Colour refinement. A node's shape is a hash of its parts, and a symbol's colour a hash of the
 * places where it occurs. When no more colours come apart, one of several alike is singled out. */
#include "term/canonical.h"

enum { MIN_ROUNDS = 3, MAX_VISITS = 1500000, HEIGHT_BITS = 10, NEGATION = 0x5bd1e995 };

typedef struct colouring {
    const term_store *store;
    const term_vec *roots;
    const byte_vec *unordered;
    term_vec nodes; /* under the roots, oldest first */
    index_vec symbols;
    uint64_t *shapes, *places; /* by node */
    uint64_t *colours;         /* by symbol */
    uint64_t edges;
} colouring;

static uint64_t scramble(uint64_t a, uint64_t b)
{
    return hash_mix(hash_mix(a + 0x2545f4914f6cdd1dU, b), 1);
}

static bool has_symbol(const term_node *node)
{
    return node->kind == KIND_VAR || node->kind == KIND_APPLY;
}

static void list_nodes(colouring *c)
{
    byte_vec is_used = {0}, is_listed = {0};
    VEC_EACH (root, c->roots)
        byte_vec_mark(&is_used, term_id(*root), 1);
    for (uint32_t id = is_used.size, count = 0; id--;) {
        const term *parts = term_parts(&count, c->store, term_at(c->store, 2 * id));
        for (uint32_t i = 0; is_used.data[id] && i < count; i++, c->edges++)
            is_used.data[term_id(parts[i])] = 1;
    }
    for (uint32_t id = 0; id < is_used.size; id++) {
        const term_node *node = term_at(c->store, 2 * id);
        if (is_used.data[id])
            vec_push(&c->nodes, 2 * id);
        if (is_used.data[id] && has_symbol(node) && byte_vec_mark(&is_listed, node->symbol, 1))
            vec_push(&c->symbols, node->symbol);
    }
    vec_clear(&is_used);
    vec_clear(&is_listed);
}

static uint64_t hash_number(const rat *value, bool is_negated)
{
    if (rat_is_small_int(value))
        return (uint64_t)(is_negated ? -value->num : value->num);
    rat size = {0};
    rat_abs(&size, value);
    uint64_t hash = rat_hash(&size) + ((rat_sign(value) < 0) != is_negated);
    rat_clear(&size);
    return hash;
}

/* What the i-th part is to its node; past the last part of a polynomial, its constant. */
static uint64_t label(const colouring *c, const term_node *node, uint32_t i, bool is_negated)
{
    if (node->kind == KIND_ZERO)
        return hash_number(&term_as_sum(c->store, node->args).coefs[i], is_negated);
    if (node->kind == KIND_SUM || node->kind == KIND_PRODUCT)
        return hash_number(&node->numbers[i], false);
    bool is_ordered = node->kind != KIND_OR && node->kind != KIND_IFF && node->kind != KIND_EQUAL &&
                      node->kind != KIND_DISTINCT;
    if (node->kind == KIND_APPLY && c->unordered)
        is_ordered = !byte_vec_get(c->unordered, node->symbol);
    if (kind_is_bitwise(node->kind))
        return i == 2;
    return 2 * (uint64_t)(is_ordered ? i : 0) + term_is_negated(node->args[i]);
}

static uint64_t hash_parts(const colouring *c, const term_node *node, bool is_negated)
{
    uint32_t count = 0;
    const term *parts = term_parts(&count, c->store, node);
    uint64_t sum =
        node->kind == KIND_ZERO || node->kind == KIND_SUM ? label(c, node, count, is_negated) : 0;
    for (uint32_t i = 0; i < count; i++)
        sum += scramble(c->shapes[term_id(parts[i])], label(c, node, i, is_negated));
    return scramble(sum, 8 * (uint64_t)node->kind + MIN(node->sort, SORT_USER));
}

static void find_shapes(colouring *c)
{
    VEC_EACH (t, &c->nodes) {
        const term_node *node = term_at(c->store, *t);
        uint64_t shape = hash_parts(c, node, false);
        if (node->kind == KIND_ZERO)
            shape = MIN(shape, hash_parts(c, node, true));
        c->shapes[term_id(*t)] =
            has_symbol(node) ? scramble(shape, c->colours[node->symbol]) : shape;
        c->places[term_id(*t)] = 0;
    }
}

static void find_colours(colouring *c)
{
    VEC_EACH (root, c->roots)
        c->places[term_id(*root)] += term_is_negated(*root) ? NEGATION : 1;
    for (uint32_t k = c->nodes.size, count = 0; k--;) {
        uint32_t id = term_id(c->nodes.data[k]);
        const term_node *node = term_at(c->store, 2 * id);
        const term *parts = term_parts(&count, c->store, node);
        uint64_t place = scramble(c->places[id], c->shapes[id]);
        /* An equation has the sign that gave its shape. If both do, they count alike. */
        for (int sign = 0; sign < (node->kind == KIND_ZERO ? 2 : 1); sign++)
            if (node->kind != KIND_ZERO || hash_parts(c, node, sign) == c->shapes[id])
                for (uint32_t i = 0; i < count; i++)
                    c->places[term_id(parts[i])] += scramble(place, label(c, node, i, sign));
        if (has_symbol(node))
            c->colours[node->symbol] += place;
    }
}

/* Counts the colours. Sets `tied` to a symbol of the least colour that several have, or NONE. */
static uint32_t count_colours(uint32_t *tied, const colouring *c)
{
    map first = {0};
    *tied = NONE;
    VEC_EACH (symbol, &c->symbols) {
        uint64_t colour = c->colours[*symbol];
        if (map_get(&first, colour) == NONE)
            map_put(&first, colour, *symbol);
        else if (*tied == NONE || colour < c->colours[*tied])
            *tied = *symbol;
    }
    uint32_t count = first.size;
    map_clear(&first);
    return count;
}

uint64_t *canonical_keys(const term_store *s, const term_vec *roots, const byte_vec *unordered,
                         budget *b)
{
    colouring c = {.store = s, .roots = roots, .unordered = unordered};
    c.shapes = NEW(uint64_t, s->nodes.size);
    c.places = NEW(uint64_t, s->nodes.size);
    c.colours = NEW(uint64_t, s->names.size);
    list_nodes(&c);
    find_shapes(&c);
    uint32_t known = 0, tied = 0;
    for (uint64_t round = 0; tied != NONE && !budget_poll(b) &&
                             (round < MIN_ROUNDS || round * (c.edges + c.nodes.size) < MAX_VISITS);
         round++) {
        find_colours(&c);
        uint32_t count = count_colours(&tied, &c);
        if (count == known && tied != NONE)
            c.colours[tied]++;
        known = count;
        find_shapes(&c);
        budget_spend(b, 6 * (c.edges + c.nodes.size));
    }
    /* Low terms come first. */
    VEC_EACH (t, &c.nodes) {
        uint32_t count = 0;
        const term *parts = term_parts(&count, s, term_at(s, *t));
        uint64_t height = 0;
        for (uint32_t i = 0; i < count; i++)
            height = MAX(height, 1 + (c.shapes[term_id(parts[i])] >> (64 - HEIGHT_BITS)));
        c.shapes[term_id(*t)] = MIN(height, (1U << HEIGHT_BITS) - 1) << (64 - HEIGHT_BITS) |
                                c.shapes[term_id(*t)] >> HEIGHT_BITS;
    }
    memory_free(c.places);
    memory_free(c.colours);
    vec_clear(&c.nodes);
    vec_clear(&c.symbols);
    return c.shapes;
}
