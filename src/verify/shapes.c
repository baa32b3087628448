/* Singly linked lists of any length. At a head, blocks that only one link leads to are folded into
 * their predecessors, and all numbers but the program's own constants are forgotten. */
#include "verify/symbolic.h"

enum { MAX_BLOCKS = 40, MAX_FIELDS = 64, MAX_STATES = 200000, MAX_LEAST = 2 };

/* What a store has left in a block. */
typedef struct field {
    int64_t offset;
    word part;
    term value;  /* a constant, or NONE for any */
    term target; /* of a pointer, a constant; else NONE */
} field;

typedef VEC(field) field_vec;

typedef struct folder {
    executor *executor;
    symbolic_state *state;
    term_store *store;
    const bitset *live;
    VEC(field_vec) fields; /* by block */
    index_vec order;       /* the blocks that are not single, as they are reached */
    index_vec references;  /* by block; a variable counts twice */
    uint32_t singles;
    bool has_failed;
} folder;

static word pointer_part(const executor *x)
{
    return (word){.kind = WORD_BLOCK, .bits = x->program->pointer_bits};
}

void state_unfold(executor *x, symbolic_state *s, uint32_t number)
{
    symbolic_block first = s->blocks.data[number], rest = first;
    first.least = 0;
    if (rest.least == 1) {
        symbolic_state shorter = state_copy(s);
        shorter.blocks.data[number] = first;
        executor_defer(x, shorter);
    }
    rest.least = MAX(1, rest.least - 1);
    first.last = recall_add(&x->memory, (write_record){.earlier = first.last,
                                                       .operation = DO_STORE,
                                                       .offset = first.link,
                                                       .value = term_int(x->store, 0),
                                                       .target = term_int(x->store, s->blocks.size),
                                                       .part = pointer_part(x)});
    s->blocks.data[number] = first;
    vec_push(&s->blocks, rest);
}

static term kept_number(const folder *f, term t)
{
    const rat *value = t == NONE ? NULL : term_constant(f->store, t);
    VEC_EACH (known, &f->executor->program->constants)
        if (value && rat_equal(value, known))
            return t;
    return NONE;
}

/* Forks until a term is no choice. A copy for another way goes on from the head as it is, and is
 * folded at the next. */
static term settled(const folder *f, term t)
{
    while (t != NONE && term_is(f->store, t, KIND_ITE)) {
        const term *parts = term_at(f->store, t)->args;
        t = parts[state_decide(f->executor, f->state, parts[0]) ? 1 : 2];
    }
    return t;
}

static int compare_fields(const void *a, const void *b)
{
    const field *x = a, *y = b;
    return (x->offset > y->offset) - (x->offset < y->offset);
}

static void add_field(folder *f, field_vec *list, const symbolic_block *b, int64_t offset,
                      word part)
{
    recall *memory = &f->executor->memory;
    VEC_EACH (known, list) {
        if (known->offset <= offset &&
            8 * offset + part.bits <= 8 * known->offset + known->part.bits)
            return;
        f->has_failed = f->has_failed || (8 * known->offset < 8 * offset + part.bits &&
                                          8 * offset < 8 * known->offset + known->part.bits);
    }
    term at = term_int(f->store, offset);
    field made = {.offset = offset, .part = part, .target = NONE};
    made.value = recall_read(memory, b->last, at, part, 0,
                             part.kind == WORD_BLOCK ? WANT_OFFSET : WANT_NUMBER);
    if (part.kind == WORD_BLOCK) {
        made.target = settled(f, recall_read(memory, b->last, at, part, 0, WANT_BLOCK));
        f->has_failed =
            f->has_failed || made.target == NONE || !term_constant(f->store, made.target);
    }
    bool is_offset = part.kind == WORD_BLOCK && made.value != NONE &&
                     term_constant(f->store, made.value) &&
                     rat_bits(term_constant(f->store, made.value)) < 8;
    made.value = is_offset ? made.value : kept_number(f, made.value);
    vec_push(list, made);
    f->has_failed = f->has_failed || list->size > MAX_FIELDS;
}

static bool is_covered(const field_vec *list, int64_t offset, int64_t bytes)
{
    VEC_EACH (known, list)
        if (known->offset < offset + bytes && offset < known->offset + known->part.bits / 8)
            return true;
    return false;
}

/* 1 or 0, or else something that says neither. */
static term is_set(const folder *f, const symbolic_block *b, int64_t offset, int64_t bytes)
{
    return recall_read(&f->executor->memory, b->last, term_int(f->store, offset),
                       (word){.bits = 8 * (uint32_t)bytes}, 0, WANT_IS_SET);
}

/* What later stores have left of a range, in the widest words that fit. Padding stays unset. */
static void add_range(folder *f, field_vec *list, const symbolic_block *b, int64_t offset,
                      int64_t end)
{
    executor *x = f->executor;
    for (int64_t bytes = 0; offset < end && !f->has_failed; offset += MAX(bytes, 1)) {
        bytes = x->program->pointer_bits / 8;
        while (bytes &&
               (offset % bytes || offset + bytes > end || is_covered(list, offset, bytes) ||
                is_set(f, b, offset, bytes) != term_int(f->store, 1)))
            bytes /= 2;
        word part = {.bits = 8 * (uint32_t)bytes};
        bool is_pointer = part.bits == x->program->pointer_bits &&
                          recall_read(&x->memory, b->last, term_int(f->store, offset), part, 0,
                                      WANT_BLOCK) != NONE;
        if (bytes)
            add_field(f, list, b, offset, is_pointer ? pointer_part(x) : part);
        else if (!is_covered(list, offset, 1))
            f->has_failed = is_set(f, b, offset, 1) != term_int(f->store, 0) ||
                            !x->program->objects.data[b->object].blank.unset;
    }
}

/* It gives up on a block with bit-fields, or with writes at places that are no constants. */
static void read_fields(folder *f, uint32_t number)
{
    const symbolic_block *b = &f->state->blocks.data[number];
    const recall *memory = &f->executor->memory;
    field_vec *list = &f->fields.data[number];
    for (uint32_t at = b->last;
         b->storage >= STORAGE_STATIC && !f->has_failed && memory->records.data[at].earlier != NONE;
         at = memory->records.data[at].earlier) {
        const write_record w = memory->records.data[at];
        const rat *offset = term_constant(f->store, w.offset),
                  *bytes = w.part.bits ? RAT(0) : term_constant(f->store, w.bytes);
        f->has_failed = !offset || !bytes || rat_bits(offset) > 31 || rat_bits(bytes) > 12 ||
                        w.first_bit || w.part.bits % 8;
        if (!f->has_failed && w.part.bits)
            f->has_failed = is_set(f, b, offset->num, w.part.bits / 8) != term_int(f->store, 1);
        if (!f->has_failed && w.part.bits)
            add_field(f, list, b, offset->num, w.part);
        else if (!f->has_failed)
            add_range(f, list, b, offset->num, offset->num + bytes->num);
    }
    vec_sort(list, compare_fields);
}

static uint32_t number_of(const folder *f, term t)
{
    return (uint32_t)term_constant(f->store, t)->num;
}

static void refer_to(folder *f, uint32_t number, uint32_t weight)
{
    if (!f->references.data[number] && number >= f->singles)
        vec_push(&f->order, number);
    f->references.data[number] += weight;
}

static void follow_fields(folder *f, uint32_t number, bool reads)
{
    if (reads)
        read_fields(f, number);
    VEC_EACH (each, &f->fields.data[number])
        if (!f->has_failed && each->target != NONE)
            refer_to(f, number_of(f, each->target),
                     f->state->blocks.data[number].least &&
                             term_int(f->store, each->offset) != f->state->blocks.data[number].link
                         ? 2
                         : 1);
    f->has_failed = f->has_failed || (f->state->blocks.data[number].storage != STORAGE_NONE &&
                                      f->state->blocks.data[number].chained);
}

static void find_order(folder *f, bool reads)
{
    const program *p = f->executor->program;
    f->order.size = f->references.size = 0;
    vec_fill(&f->references, f->state->blocks.size, 0);
    BITSET_EACH (v, f->live)
        if (p->variables.data[v].type.kind == WORD_BLOCK)
            refer_to(f, number_of(f, f->state->values.data[v]), 2);
    for (uint32_t number = FIRST_OBJECT; number < f->singles; number++)
        follow_fields(f, number, reads);
    for (uint32_t i = 0; i < f->order.size; i++)
        follow_fields(f, f->order.data[i], reads);
}

/* Whether two blocks differ only in their numbers and in the link. */
static bool are_alike(const folder *f, uint32_t first, uint32_t second, uint32_t link)
{
    const symbolic_block *a = &f->state->blocks.data[first], *b = &f->state->blocks.data[second];
    const field_vec *x = &f->fields.data[first], *y = &f->fields.data[second];
    const object *objects = f->executor->program->objects.data;
    term at = term_int(f->store, x->data[link].offset);
    bool are = a->storage == STORAGE_HEAP && b->storage == STORAGE_HEAP && a->size == b->size &&
               x->size == y->size &&
               objects[a->object].blank.kind == objects[b->object].blank.kind &&
               (!a->least || a->link == at) && (!b->least || b->link == at);
    for (uint32_t i = 0; are && i < x->size; i++)
        are = x->data[i].offset == y->data[i].offset &&
              x->data[i].part.bits == y->data[i].part.bits &&
              (i == link ? y->data[i].target != NONE
                         : x->data[i].target == y->data[i].target &&
                               (x->data[i].target == NONE || x->data[i].value == y->data[i].value));
    return are;
}

/* A block that a variable holds stays apart, as it is about to be used. */
static bool fold_next(folder *f, uint32_t first)
{
    field_vec *own = &f->fields.data[first];
    for (uint32_t link = 0; link < own->size; link++) {
        const field *at = &own->data[link];
        uint32_t second = at->target == NONE ? 0 : number_of(f, at->target);
        if (second < f->singles || second == first || at->value != term_int(f->store, 0) ||
            f->references.data[second] != 1 || f->references.data[first] != 1 ||
            !are_alike(f, first, second, link))
            continue;
        symbolic_block *a = &f->state->blocks.data[first], *b = &f->state->blocks.data[second];
        a->least = MAX_LEAST;
        a->link = term_int(f->store, at->offset);
        a->object = MIN(a->object, b->object);
        b->storage = STORAGE_NONE;
        for (uint32_t i = 0; i < own->size; i++)
            own->data[i].value = own->data[i].value == f->fields.data[second].data[i].value
                                     ? own->data[i].value
                                     : NONE;
        own->data[link] = f->fields.data[second].data[link];
        f->fields.data[second].size = 0;
        return true;
    }
    return false;
}

static term renumbered(const folder *f, term number)
{
    for (uint32_t i = 0; number != NONE && i < f->order.size; i++)
        if (f->order.data[i] == number_of(f, number))
            return term_int(f->store, f->singles + i);
    return number;
}

/* A field with any value is as if something unknown had written it. */
static symbolic_block rebuild_block(term_vec *signature, folder *f, uint32_t number)
{
    executor *x = f->executor;
    symbolic_block b = f->state->blocks.data[number];
    term none = term_int(f->store, -1);
    b.last = recall_add(
        &x->memory, (write_record){.earlier = NONE, .operation = DO_ALLOCATE, .object = b.object});
    f->has_failed =
        f->has_failed || (b.storage != STORAGE_NONE && !term_constant(f->store, b.size));
    vec_push(
        signature,
        term_int(f->store, b.storage == STORAGE_NONE ? 0 : (int64_t)b.object * 8 + b.least + 1));
    vec_push(signature, b.storage == STORAGE_NONE ? none : b.size);
    vec_push(signature, b.least ? b.link : none);
    vec_push(signature, term_int(f->store, f->fields.data[number].size));
    VEC_EACH (each, &f->fields.data[number]) {
        write_record made = {.earlier = b.last,
                             .operation = each->value == NONE ? DO_SCRAMBLE : DO_STORE,
                             .offset = term_int(f->store, each->offset),
                             .bytes = term_int(f->store, each->part.bits / 8),
                             .value = each->value,
                             .target = renumbered(f, each->target),
                             .part = each->part};
        f->has_failed = f->has_failed || (each->value == NONE && each->target != NONE);
        b.last = recall_add(&x->memory, made);
        vec_push(signature, term_int(f->store, each->offset << 16 | each->part.bits << 1 |
                                                   each->part.is_signed));
        vec_push(signature, each->value == NONE ? TERM_TRUE : each->value);
        vec_push(signature, made.target == NONE ? none : made.target);
    }
    return b;
}

/* The facts of the head are all that is known of the numbers that are forgotten. */
static void rebuild_variables(term_vec *signature, folder *f)
{
    executor *x = f->executor;
    symbolic_state *s = f->state;
    substitution u = {0};
    s->guard = s->inputs = NONE;
    BITSET_EACH (v, f->live) {
        const variable *own = &x->program->variables.data[v];
        term value = s->values.data[v];
        const rat *known = term_constant(f->store, value);
        if (own->type.kind == WORD_BLOCK)
            value = renumbered(f, value);
        else if (own->type.kind != WORD_OFFSET || !known || rat_bits(known) >= 8)
            value = kept_number(f, value);
        vec_push(signature, value == NONE ? TERM_TRUE : value);
        s->values.data[v] = value == NONE ? state_any(x, s, &own->range) : value;
        substitution_bind(&u, own->term, s->values.data[v]);
    }
    VEC_EACH (fact, &x->prover->facts[x->program->nodes.data[s->node].head]) {
        index_vec vars = {0};
        program_list_variables(&vars, x->program, fact, 1);
        bool is_plain = true;
        VEC_EACH (var, &vars)
            is_plain = is_plain && x->program->variables.data[*var].type.kind != WORD_BLOCK;
        if (is_plain)
            state_assume(x, s, substitution_apply(&u, f->store, *fact));
        vec_clear(&vars);
    }
    map_clear(&u.image);
}

static bool rebuild(folder *f)
{
    symbolic_state *s = f->state;
    term_vec signature = {0};
    __typeof__(s->blocks) blocks = {0};
    vec_push(&signature, term_int(f->store, s->node));
    for (uint32_t i = 0; i < f->singles + f->order.size; i++)
        vec_push(&blocks,
                 rebuild_block(&signature, f, i < f->singles ? i : f->order.data[i - f->singles]));
    rebuild_variables(&signature, f);
    SWAP(blocks, s->blocks);
    term whole = term_apply(f->store, SYMBOL_TUPLE, SORT_BOOL, signature.data, signature.size);
    bool is_new = map_get(&f->executor->seen, whole) == NONE;
    map_put(&f->executor->seen, whole, 1);
    vec_clear(&blocks);
    vec_clear(&signature);
    return is_new;
}

static bool settle_pointers(folder *f)
{
    BITSET_EACH (v, f->live) {
        if (f->executor->program->variables.data[v].type.kind != WORD_BLOCK)
            continue;
        f->state->values.data[v] = settled(f, f->state->values.data[v]);
        if (!term_constant(f->store, f->state->values.data[v]))
            return false;
    }
    return true;
}

bool state_fold(executor *x, symbolic_state *s)
{
    folder f = {.executor = x,
                .state = s,
                .store = x->store,
                .live = &x->program->nodes.data[s->node].live[LIVE_RUN],
                .singles = x->program->objects.size};
    f.has_failed = !settle_pointers(&f);
    vec_fill(&f.fields, s->blocks.size, 0);
    if (!f.has_failed)
        find_order(&f, true);
    for (uint32_t i = 0; !f.has_failed && i < f.order.size; i++)
        while (fold_next(&f, f.order.data[i]))
            find_order(&f, false);
    for (uint32_t number = f.singles; !f.has_failed && number < s->blocks.size; number++)
        f.has_failed = !f.references.data[number] &&
                       s->blocks.data[number].storage == STORAGE_HEAP &&
                       program_checks(x->program, CHECK_LEAK);
    f.has_failed = f.has_failed || f.order.size > MAX_BLOCKS || x->seen.size > MAX_STATES;
    bool is_new = !f.has_failed && rebuild(&f);
    x->is_incomplete = x->is_incomplete || f.has_failed;
    budget_spend(&x->prover->env->budget, 200 * (uint64_t)s->blocks.size);
    VEC_EACH (list, &f.fields)
        vec_clear(list);
    vec_clear(&f.fields);
    vec_clear(&f.order);
    vec_clear(&f.references);
    return is_new;
}
