/* The operations of a run. An access out of bounds does nothing, as a check comes before it. */
#include "program/floats.h"
#include "program/machine.h"

#include <ctype.h>
#include <math.h>

enum { MAX_BYTES = 1 << 24 }; /* that one operation goes over */

typedef struct step {
    machine *machine;
    space *space;
    const edge *edge;
    const run_hooks *hooks;
    fidelity fidelity;
} step;

static const rat *arg(const step *s, uint32_t position)
{
    return machine_operand(s->machine, position);
}

/* What is negative or huge counts as huge. */
static uint64_t count_of(const step *s, uint32_t position)
{
    const rat *value = arg(s, position);
    return rat_is_small_int(value) && value->num >= 0 ? (uint64_t)value->num : INT64_MAX;
}

/* Bytes of memory. Without a block, there are none. */
typedef struct stretch {
    block *block;
    uint64_t offset, size;
} stretch;

static stretch stretch_at(const step *s, uint32_t position, uint64_t size)
{
    block *b = space_find(s->space, arg(s, position), arg(s, position + 1), size);
    return b ? (stretch){b, count_of(s, position + 1), size} : (stretch){0};
}

static stretch accessed(const step *s)
{
    return stretch_at(s, 0, (s->edge->first_bit + s->edge->part.bits + 7) / 8);
}

static void load_bits(rat *out, step *s, block *b, uint64_t first_bit, word part, word_kind kind)
{
    if (kind < WORD_BLOCK && space_choose(s->space, b, first_bit, part.bits, NULL)) {
        machine_ask(s->machine, out, s->edge, s->hooks);
        space_choose(s->space, b, first_bit, part.bits, out);
    }
    if (!space_load(out, s->space, b, first_bit, part, kind))
        s->fidelity = MAX(s->fidelity, FIDELITY_INEXACT);
}

static int byte_at(step *s, const stretch *bytes, uint64_t index)
{
    rat value = {0};
    load_bits(&value, s, bytes->block, 8 * (bytes->offset + index), (word){.bits = 8},
              WORD_INTEGER);
    if (s->space->work > MAX_BYTES)
        s->fidelity = FIDELITY_TOO_LARGE;
    return (int)value.num;
}

static bool goes_on(const step *s, const stretch *bytes, uint64_t index)
{
    return index < bytes->size && s->fidelity != FIDELITY_TOO_LARGE;
}

static bool is_set(step *s)
{
    const edge *e = s->edge;
    stretch bytes = e->part.bits ? accessed(s) : stretch_at(s, 0, count_of(s, 2));
    if (bytes.size > MAX_BYTES)
        s->fidelity = FIDELITY_TOO_LARGE;
    for (uint64_t i = 0; goes_on(s, &bytes, i); i++) {
        unsigned unset = space_read(s->space, bytes.block, bytes.offset + i).unset;
        if (e->part.bits && i + 1 == bytes.size)
            unset &= 0xffU >> (8 * bytes.size - e->first_bit - e->part.bits);
        if (unset >> (i ? 0 : e->first_bit))
            return false;
    }
    return true;
}

static uint64_t find_first(step *s)
{
    stretch bytes = stretch_at(s, 0, 0);
    if (bytes.block)
        bytes.size = MIN(bytes.block->size - bytes.offset, count_of(s, 2));
    uint64_t i = 0;
    while (goes_on(s, &bytes, i) && byte_at(s, &bytes, i) != arg(s, 3)->num)
        i++;
    return i;
}

static uint64_t find_last(step *s)
{
    stretch bytes = stretch_at(s, 0, count_of(s, 2));
    uint64_t found = bytes.size;
    for (uint64_t i = 0; goes_on(s, &bytes, i); i++)
        found = byte_at(s, &bytes, i) == arg(s, 3)->num ? i : found;
    return found;
}

static uint64_t find_text(step *s, const stretch *whole, const stretch *part)
{
    for (uint64_t start = 0; goes_on(s, whole, start) && start + part->size <= whole->size;
         start++) {
        uint64_t i = 0;
        while (i < part->size && byte_at(s, whole, start + i) == byte_at(s, part, i))
            i++;
        if (i == part->size)
            return start;
    }
    return whole->size;
}

static uint64_t span(step *s, const stretch *whole, const stretch *set)
{
    bool is_in[UINT8_MAX + 1] = {0};
    for (uint64_t i = 0; goes_on(s, set, i); i++)
        is_in[byte_at(s, set, i)] = true;
    uint64_t i = 0;
    while (goes_on(s, whole, i) && is_in[byte_at(s, whole, i)] == rat_is_one(arg(s, 6)))
        i++;
    return i;
}

static int compare(step *s, const stretch *first, const stretch *second)
{
    int difference = 0;
    for (uint64_t i = 0; !difference && goes_on(s, first, i) && i < second->size; i++) {
        int a = byte_at(s, first, i), b = byte_at(s, second, i);
        difference = rat_is_one(arg(s, 6)) ? tolower(a) - tolower(b) : a - b;
    }
    return difference;
}

static int64_t relate(step *s)
{
    stretch first = stretch_at(s, 0, count_of(s, 2)), second = stretch_at(s, 3, count_of(s, 5));
    if (s->edge->operation == DO_COMPARE)
        return compare(s, &first, &second);
    return (int64_t)(s->edge->operation == DO_SPAN ? span : find_text)(s, &first, &second);
}

static void copy(step *s)
{
    stretch to = stretch_at(s, 0, count_of(s, 4)), from = stretch_at(s, 2, count_of(s, 4));
    if (to.size > MAX_BYTES)
        s->fidelity = FIDELITY_TOO_LARGE;
    for (uint64_t i = 0; from.block && goes_on(s, &to, i); i++) {
        uint64_t at = to.offset < from.offset ? i : to.size - 1 - i;
        space_write(s->space, to.block, to.offset + at,
                    space_read(s->space, from.block, from.offset + at));
    }
}

static void fill(step *s, uint64_t size, memory_byte byte)
{
    stretch to = stretch_at(s, 0, size);
    if (to.block)
        space_fill(s->space, to.block, to.offset, to.size, byte);
}

/* Whether a load gives the value back. Bytes cannot hold every offset, or unbounded integer. */
static bool can_hold(const step *s, const rat *value)
{
    word part = s->edge->part;
    bool is_offset = part.kind == WORD_BLOCK && arg(s, 2)->num >= FIRST_OBJECT;
    if (!is_offset && (part.kind != WORD_INTEGER || !s->machine->program->is_mathematical))
        return true;
    return rat_bits(value) < part.bits && (rat_sign(value) >= 0 || is_offset || part.is_signed);
}

static void store(step *s)
{
    const edge *e = s->edge;
    stretch to = accessed(s);
    bool is_pointer = e->part.kind == WORD_BLOCK;
    const rat *value = arg(s, 2 + is_pointer);
    uint32_t target = is_pointer ? (uint32_t)arg(s, 2)->num : NONE;
    if (!can_hold(s, value))
        fill(s, to.size, (memory_byte){.kind = BYTE_UNKNOWN});
    else if (to.block)
        space_store(s->space, to.block, 8 * to.offset + e->first_bit, e->part.bits, value, target);
}

static index_vec list_blocks(const step *s, uint32_t first)
{
    index_vec blocks = {0};
    for (uint32_t i = first; i < s->edge->args.size; i++)
        vec_push(&blocks, (uint32_t)arg(s, i)->num);
    return blocks;
}

/* What a function without a body does is not known, so the run is one of many. */
static void leave_open(step *s)
{
    s->machine->is_uncertain = true;
    s->space->changes++;
}

static void escape(step *s)
{
    index_vec roots = list_blocks(s, 0);
    space_escape(s->space, &roots);
    leave_open(s);
    vec_clear(&roots);
}

/* A lost block stays lost, so a search that would cost too much is left to a later one. The roots
 * of the callers are not known inside a call. */
static bool is_lost(step *s)
{
    enum { ALLOWANCE = 200 };
    bool is_last = rat_is_one(arg(s, 0));
    s->space->credit -= MIN(s->space->credit, (uint64_t)ALLOWANCE);
    s->space->changes += s->space->credit > 0;
    if (s->machine->returns.size)
        s->machine->is_uncertain = s->machine->is_uncertain || is_last;
    if (s->machine->returns.size || (s->space->credit && !is_last))
        return false;
    index_vec roots = list_blocks(s, 1);
    bool has_lost = space_has_lost(s->space, &roots);
    s->space->credit = s->space->work;
    vec_clear(&roots);
    return has_lost;
}

static void bitwise_and(rat *out, const rat *a, const rat *b)
{
    if (rat_is_small_int(a) && rat_is_small_int(b) && (a->num >= 0 || b->num >= 0)) {
        rat_set(out, RAT(a->num & b->num));
        return;
    }
    uint32_t bits = (uint32_t)MAX(rat_bits(a), rat_bits(b)) + 1;
    rat_bitwise(out, BITS_AND, a, b, bits);
    rat_wrap_signed(out, out, bits);
}

static void calculate(rat *out, step *s)
{
    const edge *e = s->edge;
    uint32_t width = s->machine->program->variables.data[e->subject].type.bits;
    if (e->operation == DO_FLOAT_FROM) {
        s->fidelity = float_from_integer(out, arg(s, 0), width) ? FIDELITY_EXACT : FIDELITY_INEXACT;
        return;
    }
    double a = float_from_bits(arg(s, 0), e->part.bits),
           b = e->args.size > 1 ? float_from_bits(arg(s, 1), e->part.bits) : 0;
    if (e->operation == DO_FLOAT_TRUNCATE)
        float_truncate(out, a);
    else if (e->operation == DO_FLOAT_COMPARE)
        rat_set(out, RAT(arg(s, 2)->num >> (isunordered(a, b) ? 3 : (a > b) + 2 * (a < b)) & 1));
    else if (e->operation == DO_FLOAT_RESIZE)
        float_to_bits(out, a, width);
    else
        float_to_bits(out, (double[]){a + b, a - b, a * b, a / b}[e->operation - DO_FLOAT_ADD],
                      width);
}

static void inspect(rat *out, step *s)
{
    const block *b = &s->space->blocks.data[arg(s, 0)->num];
    if (s->edge->operation == DO_SIZE)
        rat_set(out, RAT((int64_t)b->size));
    else if (s->edge->operation == DO_STORAGE)
        rat_set(out, RAT(b->storage));
    else if (b->object == BLOCK_NULL || b->object == BLOCK_WILD)
        rat_set(out, arg(s, 1));
    else
        s->fidelity = FIDELITY_INEXACT;
}

static void load(rat *out, step *s)
{
    const edge *e = s->edge;
    stretch from = accessed(s);
    if (from.offset > INT64_MAX / 8)
        s->fidelity = FIDELITY_TOO_LARGE;
    else if (from.block)
        load_bits(out, s, from.block, 8 * from.offset + e->first_bit, e->part,
                  s->machine->program->variables.data[e->subject].type.kind);
}

fidelity machine_execute(machine *m, rat *out, const edge *e, const run_hooks *hooks)
{
    step own = {.machine = m, .space = &m->space, .edge = e, .hooks = hooks}, *s = &own;
    switch (e->operation) {
    case DO_AND:
        bitwise_and(out, arg(s, 0), arg(s, 1));
        break;
    case DO_UNCHANGED:
        rat_set(out, arg(s, 0));
        leave_open(s);
        break;
    case DO_ADDRESS:
    case DO_SIZE:
    case DO_STORAGE:
        inspect(out, s);
        break;
    case DO_IS_LOST:
    case DO_IS_SET:
        rat_set(out, RAT((e->operation == DO_IS_SET ? is_set : is_lost)(s)));
        break;
    case DO_LOAD:
        load(out, s);
        break;
    case DO_FIND:
    case DO_FIND_LAST:
        rat_set(out, RAT((int64_t)(e->operation == DO_FIND ? find_first : find_last)(s)));
        break;
    case DO_FIND_TEXT:
    case DO_SPAN:
    case DO_COMPARE:
        rat_set(out, RAT(relate(s)));
        break;
    case DO_ESCAPE:
        escape(s);
        break;
    case DO_COPY:
        copy(s);
        break;
    case DO_STORE:
        store(s);
        break;
    case DO_FILL:
        fill(s, count_of(s, 3), (memory_byte){.value = (uint8_t)count_of(s, 2)});
        break;
    case DO_SCRAMBLE:
        fill(s, count_of(s, 2), (memory_byte){.kind = BYTE_UNKNOWN});
        break;
    case DO_ALLOCATE:
        rat_set(out,
                RAT(space_allocate(s->space, e->name, count_of(s, 0), (uint32_t)arg(s, 1)->num)));
        break;
    case DO_RELEASE:
        space_release(s->space, (uint32_t)arg(s, 0)->num);
        break;
    default:
        ASSERT(e->operation >= DO_FLOAT_ADD && e->operation <= DO_FLOAT_TRUNCATE);
        calculate(out, s);
    }
    return own.fidelity;
}
