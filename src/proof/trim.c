/* Finds the hints of the learnt clauses that a refutation needs. */
#include "proof/record.h"

enum { SEEN = 1, ASSUMED = 2 };

typedef struct clause_watch {
    uint32_t clause, blocker;
} clause_watch;

typedef struct trimmer {
    trimmed *out;
    record *record;
    budget *budget;
    uint32_t active; /* clauses from here on are gone */
    int8_t *values;  /* by literal */
    VEC(clause_watch) *watches;
    uint32_t *reasons; /* by variable */
    uint8_t *marks;
    index_vec trail, marked, stack;
    uint32_t head, settled; /* the first `settled` literals of the trail are units */
} trimmer;

static uint32_t *literals_of(const trimmer *t, uint32_t clause)
{
    return t->record->words.data + t->record->clauses.data[clause].start;
}

static uint32_t size_of(const trimmer *t, uint32_t clause)
{
    return t->record->clauses.data[clause].size;
}

static void assign(trimmer *t, uint32_t literal, uint32_t reason)
{
    t->values[literal] = 1;
    t->values[literal ^ 1] = -1;
    t->reasons[literal / 2] = reason;
    vec_push(&t->trail, literal);
}

static void retract(trimmer *t, uint32_t size)
{
    while (t->trail.size > size) {
        uint32_t literal = vec_pop(&t->trail);
        t->values[literal] = t->values[literal ^ 1] = 0;
    }
    t->head = size;
}

/* Returns false if the watch has moved to another literal. */
static bool visit(uint32_t *conflict, trimmer *t, clause_watch *w, uint32_t falsified)
{
    uint32_t *own = literals_of(t, w->clause), size = size_of(t, w->clause);
    w->blocker = own[0] ^ own[1] ^ falsified;
    budget_spend(t->budget, 4 + size / 4);
    if (t->values[w->blocker] > 0)
        return true;
    for (uint32_t k = 2; k < size; k++) {
        if (t->values[own[k]] >= 0) {
            own[0] = w->blocker;
            own[1] = own[k];
            own[k] = falsified;
            vec_push(&t->watches[own[1]], *w);
            return false;
        }
    }
    if (t->values[w->blocker])
        *conflict = w->clause;
    else
        assign(t, w->blocker, w->clause);
    return true;
}

/* Returns a clause in conflict, or NONE. */
static uint32_t propagate(trimmer *t)
{
    uint32_t conflict = NONE;
    while (conflict == NONE && t->head < t->trail.size) {
        uint32_t falsified = t->trail.data[t->head++] ^ 1, kept = 0;
        VEC_EACH (w, &t->watches[falsified])
            if (w->clause < t->active && (conflict != NONE || t->values[w->blocker] > 0 ||
                                          visit(&conflict, t, w, falsified)))
                t->watches[falsified].data[kept++] = *w;
        t->watches[falsified].size = kept;
        budget_spend(t->budget, 4 + kept / 2);
    }
    return conflict;
}

/* Returns a clause in conflict, or NONE. */
static uint32_t activate_next(trimmer *t)
{
    uint32_t clause = t->active++, *own = literals_of(t, clause), size = size_of(t, clause),
             open = 0;
    for (uint32_t k = 0; k < size && open < 2; k++) {
        if (t->values[own[k]] >= 0) {
            SWAP(own[open], own[k]);
            open++;
        }
    }
    budget_spend(t->budget, 20 + size);
    if (!open)
        return clause;
    for (uint32_t k = 0; open == 2 && k < 2; k++)
        vec_push(&t->watches[own[k]], (clause_watch){clause, own[1 - k]});
    if (open == 1 && !t->values[own[0]])
        assign(t, own[0], clause);
    uint32_t conflict = propagate(t);
    for (; t->settled < t->trail.size; t->settled++) {
        uint32_t literal = t->trail.data[t->settled];
        index_vec_set(&t->out->unit_of, literal / 2, t->settled);
        vec_push(&t->out->units, (struct trimmed_unit){.literal = literal,
                                                       .reason = t->reasons[literal / 2],
                                                       .after = clause});
    }
    return conflict;
}

static void need_unit(trimmer *t, uint32_t unit)
{
    for (vec_reserve(&t->stack, 1), t->stack.data[t->stack.size++] = unit; t->stack.size;) {
        struct trimmed_unit *u = &t->out->units.data[vec_pop(&t->stack)];
        if (u->is_needed)
            continue;
        u->is_needed = true;
        byte_vec_mark(&t->out->is_needed, u->reason, 1);
        for (uint32_t k = 0; k < size_of(t, u->reason); k++)
            vec_push(&t->stack, t->out->unit_of.data[literals_of(t, u->reason)[k] / 2]);
    }
}

static void mark(trimmer *t, uint32_t var, uint8_t bits)
{
    if (!t->marks[var])
        vec_push(&t->marked, var);
    t->marks[var] |= bits;
}

/* Appends a clause to `reasons`, and to the hints the units that it needs. */
static void use(index_vec *reasons, trimmer *t, uint32_t clause)
{
    vec_push(reasons, 2 * clause);
    byte_vec_mark(&t->out->is_needed, clause, 1);
    for (uint32_t k = 0; k < size_of(t, clause); k++) {
        uint32_t var = literals_of(t, clause)[k] / 2, unit = index_vec_get(&t->out->unit_of, var);
        if (!t->marks[var] && unit < t->settled) {
            need_unit(t, unit);
            vec_push(&t->out->hints, 2 * unit + 1);
        }
        mark(t, var, SEEN);
    }
    budget_spend(t->budget, 10 + 4 * (uint64_t)size_of(t, clause));
}

static void list_hints(trimmer *t, uint32_t conflict)
{
    index_vec reasons = {0};
    use(&reasons, t, conflict);
    for (uint32_t at = t->trail.size; at-- > t->settled;)
        if (t->marks[t->trail.data[at] / 2] == SEEN)
            use(&reasons, t, t->reasons[t->trail.data[at] / 2]);
    while (reasons.size)
        vec_push(&t->out->hints, vec_pop(&reasons));
    vec_clear(&reasons);
}

/* Returns where its hints start, or NONE. */
static uint32_t check(trimmer *t, const uint32_t *own, uint32_t size, uint32_t conflict)
{
    uint32_t first = t->out->hints.size, satisfied = NONE;
    for (uint32_t k = 0; k < size; k++) {
        mark(t, own[k] / 2, ASSUMED);
        if (t->values[own[k]] > 0)
            satisfied = t->out->unit_of.data[own[k] / 2];
        else if (!t->values[own[k]])
            assign(t, own[k] ^ 1, NONE);
    }
    if (satisfied != NONE) {
        need_unit(t, satisfied);
        vec_push(&t->out->hints, 2 * satisfied + 1);
    } else {
        conflict = conflict == NONE ? propagate(t) : conflict;
        if (conflict != NONE)
            list_hints(t, conflict);
    }
    while (t->marked.size)
        t->marks[vec_pop(&t->marked)] = 0;
    retract(t, t->settled);
    vec_push(&t->out->hints, NONE);
    return t->out->hints.size > first + 1 ? first : NONE;
}

bool record_trim(trimmed *out, record *r, const index_vec *goal, uint32_t variables, budget *b)
{
    trimmer t = {.out = out, .record = r, .budget = b};
    t.values = NEW(int8_t, 2 * (size_t)variables);
    t.watches = NEW(__typeof__(*t.watches), 2 * (size_t)variables);
    t.reasons = NEW(uint32_t, variables);
    t.marks = NEW(uint8_t, variables);
    uint32_t conflict = NONE;
    while (conflict == NONE && t.active < r->clauses.size && !budget_stopped(b))
        conflict = activate_next(&t);
    out->last_hint = check(&t, goal->data, conflict == NONE ? goal->size : 0, conflict);
    while (out->last_hint != NONE && t.active && !budget_stopped(b)) {
        uint32_t clause = --t.active;
        while (t.settled && out->units.data[t.settled - 1].after == clause)
            t.settled--;
        retract(&t, t.settled);
        if (byte_vec_get(&out->is_needed, clause) && r->clauses.data[clause].rule == RULE_LEARNT)
            index_vec_set(&out->first_hint, clause,
                          check(&t, literals_of(&t, clause), size_of(&t, clause), NONE));
    }
    for (uint32_t i = 0; i < 2 * variables; i++)
        vec_clear(&t.watches[i]);
    memory_free(t.values);
    memory_free(t.watches);
    memory_free(t.reasons);
    memory_free(t.marks);
    vec_clear(&t.trail);
    vec_clear(&t.marked);
    vec_clear(&t.stack);
    return out->last_hint != NONE && !t.active;
}

void trimmed_clear(trimmed *t)
{
    vec_clear(&t->is_needed);
    vec_clear(&t->first_hint);
    vec_clear(&t->units);
    vec_clear(&t->unit_of);
    vec_clear(&t->hints);
}
