/* The operations of symbolic execution. */
#include "verify/symbolic.h"

/* The bytes of a string that are followed one by one, and how many of those may be unknown. */
enum { MAX_BYTES = 4096, MAX_UNKNOWN = 64 };

typedef struct step {
    executor *executor;
    symbolic_state *state;
    term_store *store;
    const edge *edge;
    term *args;
} step;

/* Forks until a block is a constant. Returns false if nothing is known of it. */
static bool settle_block(const step *s, uint32_t position)
{
    term *number = &s->args[position];
    while (term_is(s->store, *number, KIND_ITE)) {
        const term *parts = term_at(s->store, *number)->args;
        *number = parts[state_decide(s->executor, s->state, parts[0]) ? 1 : 2];
    }
    return term_constant(s->store, *number);
}

static uint32_t number_at(const step *s, uint32_t position)
{
    return (uint32_t)term_constant(s->store, s->args[position])->num;
}

static symbolic_block *block_at(const step *s, uint32_t position)
{
    return &s->state->blocks.data[number_at(s, position)];
}

static term read_at(const step *s, const symbolic_block *b, term offset, word part,
                    uint32_t first_bit, facet what)
{
    recall *memory = &s->executor->memory;
    term result = recall_read(memory, b->last, offset, part, first_bit, what);
    VEC_EACH (premise, &memory->premises)
        state_assume(s->executor, s->state, *premise);
    return result;
}

static term byte_at(const step *s, uint32_t position, int64_t index, facet what)
{
    return read_at(s, block_at(s, position),
                   term_add(s->store, s->args[position + 1], term_int(s->store, index)),
                   (word){.bits = 8}, 0, what);
}

static term is_set(const step *s)
{
    const rat *bytes = term_constant(s->store, s->args[2]);
    if (s->edge->part.bits)
        return read_at(s, block_at(s, 0), s->args[1], s->edge->part, s->edge->first_bit,
                       WANT_IS_SET);
    term all = bytes && rat_cmp(bytes, RAT(MAX_BYTES)) <= 0 ? term_int(s->store, 1) : NONE;
    for (int64_t i = 0; all != NONE && i < bytes->num; i++) {
        term own = byte_at(s, 0, i, WANT_IS_SET);
        all = own == NONE ? NONE : term_ite(s->store, term_eq_zero(s->store, own), own, all);
    }
    return all;
}

/* What ends a search at an index, and what its result is then. NONE if that is not known. */
static term stops_at(term *result, const step *s, int64_t i)
{
    term_store *store = s->store;
    term index = term_int(store, i), byte = byte_at(s, 0, i, WANT_NUMBER);
    if (s->edge->operation == DO_FIND) {
        *result = index;
        term is_over = term_or2(
            store, term_ge(store, term_add(store, s->args[1], index), block_at(s, 0)->size),
            term_equal(store, s->args[2], index));
        return byte == NONE && is_over != TERM_TRUE
                   ? NONE
                   : (is_over == TERM_TRUE
                          ? is_over
                          : term_or2(store, is_over, term_equal(store, byte, s->args[3])));
    }
    term is_over =
             term_or2(store, term_ge(store, index, s->args[2]), term_ge(store, index, s->args[5])),
         other = byte_at(s, 3, i, WANT_NUMBER);
    *result = term_int(store, 0);
    if (is_over == TERM_TRUE || byte == NONE || other == NONE)
        return is_over == TERM_TRUE ? is_over : NONE;
    *result = term_ite(store, is_over, *result, term_sub(store, byte, other));
    return term_or2(store, is_over, term_not(term_equal(store, byte, other)));
}

/* For DO_FIND and DO_COMPARE. The path forks at each byte that may end it. */
static term search(const step *s)
{
    for (int64_t i = 0, unknown = 0; i < MAX_BYTES && unknown < MAX_UNKNOWN; i++) {
        term result = NONE, stops = stops_at(&result, s, i);
        if (stops == NONE || state_decide(s->executor, s->state, stops))
            return stops == NONE ? NONE : result;
        unknown += stops != TERM_FALSE;
    }
    return NONE;
}

static void reach(index_vec *list, const step *s, term number)
{
    const rat *known = number == NONE ? NULL : term_constant(s->store, number);
    if (known)
        index_vec_include(list, (uint32_t)known->num);
}

/* 0 if every block of the heap is surely reached. */
static term is_lost(const step *s)
{
    const symbolic_state *state = s->state;
    recall *memory = &s->executor->memory;
    index_vec list = {0};
    term_vec offsets = {0};
    for (uint32_t i = 1; i < s->edge->args.size; i++)
        reach(&list, s, s->args[i]);
    uint32_t on_heap = 0;
    for (uint32_t number = 0; number < state->blocks.size; number++) {
        on_heap += state->blocks.data[number].storage == STORAGE_HEAP;
        if (state->blocks.data[number].storage == STORAGE_STATIC ||
            state->blocks.data[number].storage == STORAGE_STACK)
            index_vec_include(&list, number);
    }
    for (uint32_t i = 0; on_heap && i < list.size; i++) {
        const symbolic_block *b = &state->blocks.data[list.data[i]];
        on_heap -= b->storage == STORAGE_HEAP;
        offsets.size = 0;
        if (b->storage != STORAGE_NONE)
            recall_list_pointers(&offsets, memory, b->last);
        VEC_EACH (offset, &offsets)
            reach(
                &list, s,
                recall_read(memory, b->last, *offset,
                            (word){.kind = WORD_BLOCK, .bits = s->executor->program->pointer_bits},
                            0, WANT_BLOCK));
        memory->work += list.size;
    }
    vec_clear(&list);
    vec_clear(&offsets);
    return on_heap ? NONE : term_int(s->store, 0);
}

static void add_write(const step *s)
{
    const edge *e = s->edge;
    symbolic_block *b = block_at(s, 0);
    bool is_pointer = e->operation == DO_STORE && e->part.kind == WORD_BLOCK;
    write_record made = {.earlier = b->last,
                         .operation = e->operation,
                         .offset = s->args[1],
                         .bytes = s->args[e->args.size - 1],
                         .value = s->args[2 + (is_pointer || e->operation == DO_COPY)],
                         .target = is_pointer ? s->args[2] : NONE,
                         .part = e->part,
                         .first_bit = e->first_bit,
                         .source = e->operation == DO_COPY ? block_at(s, 2)->last : NONE};
    b->last = recall_add(&s->executor->memory, made);
}

static term allocate(const step *s)
{
    const object *o = &s->executor->program->objects.data[s->edge->name];
    symbolic_block made = {
        .object = s->edge->name,
        .storage = o->storage,
        .size = s->args[0],
        .chained = number_at(s, 1),
        .last = recall_add(
            &s->executor->memory,
            (write_record){.earlier = NONE, .operation = DO_ALLOCATE, .object = s->edge->name})};
    uint32_t number = o->is_single ? s->edge->name : s->state->blocks.size;
    vec_fill(&s->state->blocks, number + 1, 0);
    s->state->blocks.data[number] = made;
    return term_int(s->store, number);
}

/* On constants, it is what a run does. */
static term calculate(const step *s)
{
    machine m = {.program = s->executor->program};
    bool is_known = true;
    for (uint32_t i = 0; i < s->edge->args.size; i++) {
        const rat *value = term_constant(s->store, s->args[i]);
        is_known = is_known && value;
        vec_push(&m.code.registers, value ? *value : RAT_INT(0)); /* borrowed */
        vec_push(&m.operands, i);
    }
    rat value = {0};
    term result = is_known && machine_execute(&m, &value, s->edge, NULL) == FIDELITY_EXACT
                      ? term_number(s->store, &value)
                      : NONE;
    rat_clear(&value);
    vec_clear(&m.code.registers);
    vec_clear(&m.operands);
    return result;
}

/* The position of the second block among the arguments, or NONE. */
static uint32_t second_block(operation op)
{
    if (op == DO_COPY)
        return 2;
    return op >= DO_FIND_TEXT && op <= DO_COMPARE ? 3 : NONE;
}

static bool prepare_block(const step *s, uint32_t position)
{
    if (!settle_block(s, position))
        return false;
    if (block_at(s, position)->least && s->edge->operation > DO_STORAGE)
        state_unfold(s->executor, s->state, number_at(s, position));
    return true;
}

static term use_memory(const step *s)
{
    const edge *e = s->edge;
    word_kind kind = e->subject == NONE
                         ? WORD_INTEGER
                         : s->executor->program->variables.data[e->subject].type.kind;
    switch (e->operation) {
    case DO_SIZE:
        return block_at(s, 0)->size;
    case DO_STORAGE:
        return term_int(s->store, block_at(s, 0)->storage);
    case DO_IS_SET:
        return is_set(s);
    case DO_LOAD:
        return read_at(s, block_at(s, 0), s->args[1], e->part, e->first_bit,
                       kind < WORD_BLOCK ? WANT_NUMBER
                                         : (kind == WORD_BLOCK ? WANT_BLOCK : WANT_OFFSET));
    case DO_FIND:
    case DO_COMPARE:
        return e->operation == DO_FIND || s->args[6] == term_int(s->store, 0) ? search(s) : NONE;
    case DO_RELEASE:
        for (symbolic_block *b = block_at(s, 0); b->storage >= STORAGE_STACK;
             b = &s->state->blocks.data[b->chained])
            b->storage = STORAGE_NONE;
        return NONE;
    default:
        if (edge_writes(e))
            add_write(s);
        return NONE;
    }
}

/* Returns false where that is not all: it may free a block, or leave one unset. */
static bool escape(const step *s)
{
    const program *p = s->executor->program;
    bool is_doubtful = false;
    for (uint32_t number = FIRST_OBJECT; number < s->state->blocks.size; number++) {
        symbolic_block *b = &s->state->blocks.data[number];
        if (b->storage < STORAGE_STATIC || !bitset_has(&s->executor->escaped, b->object))
            continue;
        is_doubtful =
            is_doubtful || b->storage == STORAGE_HEAP ||
            (p->objects.data[b->object].blank.unset && program_checks(p, CHECK_UNINITIALISED));
        b->last = recall_add(&s->executor->memory, (write_record){.earlier = b->last,
                                                                  .operation = DO_SCRAMBLE,
                                                                  .offset = term_int(s->store, 0),
                                                                  .bytes = b->size});
    }
    return !is_doubtful;
}

bool state_operate(term *out, executor *x, symbolic_state *state, uint32_t index, term *args)
{
    const edge *e = &x->program->edges.data[index];
    step own = {.executor = x, .state = state, .store = x->store, .edge = e}, *s = &own;
    own.args = args;
    if (e->operation == DO_ESCAPE) {
        x->is_incomplete = !escape(s) || x->is_incomplete;
    } else if (e->operation == DO_IS_LOST) {
        for (uint32_t i = 1; i < e->args.size; i++)
            settle_block(s, i);
        *out = is_lost(s);
    } else if (e->operation == DO_ALLOCATE) {
        if (!settle_block(s, 1))
            return false;
        *out = allocate(s);
    } else if (e->operation > DO_ADDRESS) {
        if (!prepare_block(s, 0) ||
            (second_block(e->operation) != NONE && !prepare_block(s, second_block(e->operation))))
            return false;
        *out = use_memory(s);
    } else if (e->operation != DO_UNCHANGED && e->operation != DO_ADDRESS) {
        *out = calculate(s);
    }
    return true;
}
