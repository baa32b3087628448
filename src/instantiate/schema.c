/* Patterns as lists of steps. */
#include "instantiate/schema.h"

#include "term/walk.h"

static void trigger_clear(trigger *t)
{
    VEC_EACH (step, &t->steps)
        vec_clear(&step->nodes);
    vec_clear(&t->steps);
}

void schema_clear(schema *m)
{
    VEC_EACH (t, &m->triggers)
        trigger_clear(t);
    vec_clear(&m->triggers);
    vec_clear(&m->slots);
    vec_clear(&m->nodes);
    map_clear(&m->slot_of);
    quantifier_clear(&m->quantifier);
}

/* Appends the nodes under a term, children first, without the slots. Returns whether each slot
 * among them is filled. */
static bool list_nodes(term_vec *out, const schema *m, const term_store *s, term t,
                       const byte_vec *filled, budget *b)
{
    term_vec nodes = {0};
    term_list_nodes(&nodes, s, &t, 1);
    bool is_closed = true;
    VEC_EACH (node, &nodes) {
        uint32_t slot = map_get(&m->slot_of, *node);
        if (slot == NONE)
            vec_push(out, *node);
        else
            is_closed = is_closed && byte_vec_get(filled, slot);
    }
    budget_spend(b, 30 * (uint64_t)nodes.size);
    vec_clear(&nodes);
    return is_closed;
}

void schema_prepare(schema *m, const term_store *s, budget *b)
{
    const term_node *atom = term_at(s, m->quantifier.atom);
    m->parameters = atom->arity;
    vec_append(&m->slots, atom->args, atom->arity);
    vec_append(&m->slots, m->quantifier.vars.data, m->quantifier.vars.size);
    for (uint32_t i = 0; i < m->slots.size; i++)
        map_put(&m->slot_of, m->slots.data[i], i);
    list_nodes(&m->nodes, m, s, m->quantifier.body, &(byte_vec){0}, b);
    VEC_EACH (t, &m->nodes)
        m->applies_functions = m->applies_functions || term_is(s, *t, KIND_APPLY);
}

typedef struct compiler {
    const schema *schema;
    const term_store *store;
    budget *budget;
    trigger trigger;
    byte_vec *filled;
    index_vec waiting; /* pairs of a pattern and a register, which need more slots filled */
} compiler;

/* The one slot of a sum that is not filled, if it can be solved for; else NONE. */
static uint32_t unknown_of(const compiler *k, const term_node *sum)
{
    uint32_t unknown = NONE;
    for (uint32_t i = 0; sum->kind == KIND_SUM && i < sum->arity; i++) {
        uint32_t slot = map_get(&k->schema->slot_of, sum->args[i]);
        term_vec nodes = {0};
        bool is_closed =
            list_nodes(&nodes, k->schema, k->store, sum->args[i], k->filled, k->budget);
        vec_clear(&nodes);
        if (!is_closed && (slot == NONE || unknown != NONE))
            return NONE;
        unknown = is_closed ? unknown : slot;
    }
    return unknown;
}

/* Returns false if it has to wait. */
static bool add_arithmetic(compiler *k, term pattern, uint32_t source, bool may_solve)
{
    match_step step = {.kind = STEP_COMPARE, .pattern = pattern, .source = source};
    if (!list_nodes(&step.nodes, k->schema, k->store, pattern, k->filled, k->budget)) {
        vec_clear(&step.nodes);
        step.kind = STEP_SOLVE;
        step.slot = may_solve ? unknown_of(k, term_at(k->store, pattern)) : NONE;
        if (step.slot == NONE)
            return false;
        byte_vec_mark(k->filled, step.slot, 1);
        k->trigger.penalty = MAX(k->trigger.penalty, 1);
    }
    vec_push(&k->trigger.steps, step);
    return true;
}

static void add_search(compiler *k, index_vec *pending, match_step step, const term_vec *args)
{
    step.target = k->trigger.registers;
    k->trigger.registers += args->size;
    for (uint32_t i = args->size; i--;) {
        uint32_t slot = map_get(&k->schema->slot_of, args->data[i]);
        if (slot != NONE && byte_vec_get(k->filled, slot)) {
            step.slot = slot;
            step.position = i;
        }
        /* Plain arguments come first, as they are quick to rule a match out. */
        bool is_plain = !term_at(k->store, args->data[i])->arity;
        uint32_t at = is_plain ? pending->size : 0;
        vec_insert(pending, at, step.target + i);
        vec_insert(pending, at, args->data[i]);
    }
    if (!term_is(k->store, step.pattern, KIND_APPLY))
        k->trigger.penalty = MAX(k->trigger.penalty, 1);
    vec_push(&k->trigger.steps, step);
}

/* Returns false unless the pattern is an application of a reasonable size. */
static bool add_pattern(compiler *k, term whole)
{
    enum { MOST_STEPS = 1000 };
    index_vec pending = {0};
    term_vec args = {0};
    vec_append(&pending, ((uint32_t[]){whole, NONE}), 2);
    bool ok = application_split(&args, k->store, whole) != NONE;
    while (ok && pending.size) {
        match_step step = {.source = vec_pop(&pending)};
        step.pattern = vec_pop(&pending);
        step.slot = map_get(&k->schema->slot_of, step.pattern);
        args.size = 0;
        step.function =
            term_is_negated(step.pattern) ? NONE : application_split(&args, k->store, step.pattern);
        bool must_search = step.source == NONE || term_is(k->store, step.pattern, KIND_APPLY);
        if (step.slot != NONE && byte_vec_mark(k->filled, step.slot, 1)) {
            step.kind = STEP_ASSIGN;
            vec_push(&k->trigger.steps, step);
        } else if (step.function != NONE &&
                   (must_search || !add_arithmetic(k, step.pattern, step.source, false))) {
            add_search(k, &pending, step, &args);
        } else if (step.function == NONE && !add_arithmetic(k, step.pattern, step.source, false)) {
            vec_append(&k->waiting, ((uint32_t[]){step.pattern, step.source}), 2);
        }
        ok = k->trigger.registers < MOST_STEPS;
    }
    vec_clear(&pending);
    vec_clear(&args);
    return ok;
}

/* Returns whether nothing is left waiting. */
static bool compile(compiler *k, const term *patterns, uint32_t count)
{
    for (uint32_t i = 0; i < k->schema->parameters; i++)
        byte_vec_mark(k->filled, i, 1);
    bool ok = count;
    for (uint32_t i = 0; ok && i < count; i++)
        ok = add_pattern(k, patterns[i]);
    for (uint32_t before = NONE; ok && before != k->waiting.size;) {
        before = k->waiting.size;
        k->waiting.size = 0;
        for (uint32_t i = 0; i < before; i += 2) {
            uint32_t pair[] = {k->waiting.data[i], k->waiting.data[i + 1]};
            if (!add_arithmetic(k, pair[0], pair[1], true))
                vec_append(&k->waiting, pair, 2);
        }
    }
    ok = ok && !k->waiting.size;
    vec_clear(&k->waiting);
    return ok;
}

uint32_t schema_cover(byte_vec *filled, const schema *m, const term_store *s, term pattern,
                      budget *b)
{
    compiler k = {.schema = m, .store = s, .budget = b, .filled = filled};
    bool is_whole = compile(&k, &pattern, 1);
    trigger_clear(&k.trigger);
    return k.trigger.penalty + !is_whole;
}

bool schema_add_trigger(schema *m, const term_store *s, const term *patterns, uint32_t count,
                        uint32_t penalty, budget *b)
{
    byte_vec filled = {0};
    compiler k = {.schema = m, .store = s, .budget = b, .filled = &filled};
    bool ok = compile(&k, patterns, count);
    for (uint32_t i = 0; i < m->slots.size; i++)
        ok = ok && byte_vec_get(&filled, i);
    vec_clear(&filled);
    k.trigger.penalty += penalty;
    if (ok)
        vec_push(&m->triggers, k.trigger);
    else
        trigger_clear(&k.trigger);
    return ok;
}
