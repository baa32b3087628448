/* The choice of patterns. Inferred ones are the smallest applications that hold all variables, or
 * else sets of applications that do so together. */
#include "instantiate/schema.h"

enum { MOST_CANDIDATES = 200, MOST_SETS = 3 };

/* What is known of a node of the body. */
enum { HAS_VARIABLE = 1, HAS_INNER_VARIABLE = 2, HAS_TRIGGER = 4, IS_SEEN = 8 };

typedef struct inference {
    schema *schema;
    const term_store *store;
    budget *budget;
    map marks;
    term_vec nodes; /* children first */
    term_vec candidates;
} inference;

static uint32_t marks_of(const inference *f, term t)
{
    uint32_t marks = map_get(&f->marks, term_positive(t));
    return marks == NONE ? 0 : marks;
}

static const schema *schema_of(const schema_vec *all, const map *by_symbol, const term_node *node)
{
    uint32_t at = node->kind == KIND_APPLY ? map_get(by_symbol, node->symbol) : NONE;
    return at == NONE ? NULL : &all->data[at];
}

/* The bodies of the quantifiers directly within it may have patterns too. */
static void list_nodes(inference *f, const schema_vec *all, const map *by_symbol)
{
    const schema *m = f->schema;
    VEC_EACH (var, &m->quantifier.vars)
        map_put(&f->marks, *var, HAS_VARIABLE);
    vec_append(&f->nodes, m->nodes.data, m->nodes.size);
    VEC_EACH (t, &m->nodes) {
        const schema *inner = schema_of(all, by_symbol, term_at(f->store, *t));
        if (!inner)
            continue;
        VEC_EACH (var, &inner->quantifier.vars)
            map_put(&f->marks, *var, HAS_INNER_VARIABLE);
        vec_append(&f->nodes, inner->nodes.data, inner->nodes.size);
    }
}

static uint32_t count_filled(const schema *m, const byte_vec *filled)
{
    uint32_t count = 0;
    for (uint32_t i = m->parameters; i < m->slots.size; i++)
        count += byte_vec_get(filled, i);
    return count;
}

/* Divisions by constants are everywhere among bit-vectors, and say little. */
static bool may_be_pattern(const inference *f, const term_node *node)
{
    return node->kind == KIND_APPLY ||
           (kind_is_division(node->kind) && !term_constant(f->store, node->args[1]));
}

/* A trigger that needs arithmetic hides none around it, as it matches less surely. */
static void find_single_patterns(inference *f, const schema_vec *all, const map *by_symbol)
{
    schema *m = f->schema;
    VEC_EACH (t, &f->nodes) {
        const term_node *node = term_at(f->store, *t);
        if (marks_of(f, *t) & IS_SEEN)
            continue;
        uint32_t marks = IS_SEEN;
        for (uint32_t i = 0; i < node->arity; i++)
            marks |= marks_of(f, node->args[i]);
        if (may_be_pattern(f, node) && marks == (IS_SEEN | HAS_VARIABLE) &&
            !schema_of(all, by_symbol, node) && !index_vec_has(&m->quantifier.excluded, *t) &&
            f->candidates.size < MOST_CANDIDATES) {
            if (!schema_add_trigger(m, f->store, t, 1, 0, f->budget))
                vec_push(&f->candidates, *t);
            else if (!vec_last(&m->triggers).penalty)
                marks |= HAS_TRIGGER;
        }
        map_put(&f->marks, *t, marks);
    }
}

/* The candidate that fills the most slots beside those, or NONE if none fills any. */
static term best_addition(const inference *f, const byte_vec *filled, const term_vec *avoided)
{
    const schema *m = f->schema;
    term best = NONE;
    int64_t most = 0;
    byte_vec after = {0};
    VEC_EACH (t, &f->candidates) {
        after.size = 0;
        vec_append(&after, filled->data, filled->size);
        int64_t penalty = schema_cover(&after, m, f->store, *t, f->budget);
        int64_t gain = count_filled(m, &after) - count_filled(m, filled);
        int64_t score =
            gain ? 1000 + 2 * gain - 100 * penalty - 10L * index_vec_has(avoided, *t) : 0;
        best = score > most ? *t : best;
        most = MAX(most, score);
    }
    vec_clear(&after);
    return best;
}

static void find_sets(inference *f)
{
    schema *m = f->schema;
    term_vec used = {0}, set = {0};
    byte_vec filled = {0};
    for (uint32_t round = 0; round < MOST_SETS && !budget_stopped(f->budget); round++) {
        set.size = filled.size = 0;
        bool is_new = false;
        for (term next; (next = best_addition(f, &filled, &used)) != NONE;) {
            schema_cover(&filled, m, f->store, next, f->budget);
            vec_push(&set, next);
            is_new = is_new || !index_vec_has(&used, next);
        }
        if (!is_new)
            break;
        schema_add_trigger(m, f->store, set.data, set.size, round > 0, f->budget);
        vec_append(&used, set.data, set.size);
    }
    vec_clear(&used);
    vec_clear(&set);
    vec_clear(&filled);
}

static bool has_plain_trigger(const schema *m)
{
    VEC_EACH (t, &m->triggers)
        if (!t->penalty)
            return true;
    return false;
}

void schema_choose_triggers(schema *m, const schema_vec *all, const map *by_symbol,
                            const term_store *s, budget *b)
{
    const term_vec *given = &m->quantifier.patterns;
    for (uint32_t first = 0, i = 0; i < given->size; i++) {
        if (given->data[i] != NONE)
            continue;
        schema_add_trigger(m, s, given->data + first, i - first, 0, b);
        first = i + 1;
    }
    if (m->triggers.size || m->quantifier.origin == NONE)
        return;
    inference f = {.schema = m, .store = s, .budget = b};
    list_nodes(&f, all, by_symbol);
    find_single_patterns(&f, all, by_symbol);
    if (!has_plain_trigger(m))
        find_sets(&f);
    map_clear(&f.marks);
    vec_clear(&f.nodes);
    vec_clear(&f.candidates);
}
