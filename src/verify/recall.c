#include "verify/recall.h"

enum { MAX_DEPTH = 600, MAX_IMAGE = 256 };

void recall_init(recall *r, program *p)
{
    *r = (recall){.program = p, .store = p->store, .builder = {.program = p, .store = p->store}};
    space_init(&r->start, p);
}

void recall_clear(recall *r)
{
    space_clear(&r->start);
    vec_clear(&r->records);
    vec_clear(&r->choices);
    vec_clear(&r->premises);
}

uint32_t recall_add(recall *r, write_record made)
{
    vec_push(&r->records, made);
    return r->records.size - 1;
}

/* What is asked for. */
typedef struct query {
    term offset;
    word part;
    uint32_t first_bit;
    facet what;
    uint32_t depth;
} query;

static term constant(const recall *r, int64_t value)
{
    return term_int(r->store, value);
}

static term bits_of_term(const recall *r, term t, uint32_t first, uint32_t count)
{
    return term_mod(r->store, term_div(r->store, t, term_two_to(r->store, first, 0)),
                    term_two_to(r->store, count, 0));
}

static term as_part(const recall *r, term t, word from, word to)
{
    bool keeps =
        r->program->is_mathematical || (from.is_signed == to.is_signed && from.bits == to.bits);
    return keeps ? t : build_wrap(&r->builder, t, to);
}

/* Two reads of one place give one value. Reads of places that only may be the same are unrelated.
 */
static term read_unset(recall *r, uint32_t record, const query *q)
{
    term chosen = NONE;
    for (uint32_t i = r->choices.size; chosen == NONE && i--; r->work++) {
        const choice *c = &r->choices.data[i];
        chosen = c->record == record && c->offset == q->offset && c->first_bit == q->first_bit &&
                         c->part.bits == q->part.bits && c->part.is_signed == q->part.is_signed
                     ? c->variable
                     : NONE;
    }
    if (chosen == NONE) {
        chosen = term_new_var(r->store, SORT_INT, NULL);
        vec_push(&r->choices, (choice){.record = record,
                                       .offset = q->offset,
                                       .variable = chosen,
                                       .part = q->part,
                                       .first_bit = q->first_bit});
    }
    interval range = word_range(r->program->is_mathematical ? word_unbounded : q->part);
    vec_push(&r->premises, term_within(r->store, chosen, &range));
    interval_clear(&range);
    r->unset = chosen;
    return chosen;
}

static term read_image_at(recall *r, uint32_t which, int64_t offset, const query *q)
{
    rat value = {0};
    bool is_known = space_load(&value, &r->start, &r->start.blocks.data[which],
                               8 * (uint64_t)offset + q->first_bit, q->part,
                               (word_kind[]){WORD_INTEGER, WORD_BLOCK, WORD_OFFSET}[q->what]);
    term result = is_known ? term_number(r->store, &value) : NONE;
    rat_clear(&value);
    return result;
}

static term read_start(recall *r, uint32_t record, const query *q)
{
    const write_record *w = &r->records.data[record];
    const object *o = &r->program->objects.data[w->object];
    const rat *offset = term_constant(r->store, q->offset);
    if (q->what == WANT_IS_SET)
        return constant(r, !o->blank.unset);
    if (o->blank.kind == BYTE_OPEN && q->what == WANT_NUMBER)
        return read_unset(r, record, q);
    if (o->blank.kind != BYTE_DATA)
        return NONE;
    if (offset)
        return rat_sign(offset) >= 0 && rat_cmp(offset, RAT(o->image.size)) < 0
                   ? read_image_at(r, w->object, offset->num, q)
                   : constant(r, 0);
    int64_t bytes = (q->part.bits + 7) / 8;
    if (o->image.size > MAX_IMAGE * bytes ||
        term_mod(r->store, q->offset, constant(r, bytes)) != constant(r, 0))
        return o->image.size ? NONE : constant(r, 0);
    term result = constant(r, 0);
    for (int64_t at = 0; result != NONE && at < o->image.size; at += bytes) {
        term own = read_image_at(r, w->object, at, q);
        result = own == NONE
                     ? NONE
                     : term_ite(r->store, build_is(&r->builder, q->offset, at), own, result);
    }
    return result;
}

/* NOLINTBEGIN(misc-no-recursion): MAX_DEPTH limits the depth. */

static term look_up(recall *r, uint32_t last, query q);

/* What a write that is no store gives for bytes that it covers. */
static term read_covered(recall *r, const write_record *w, query q)
{
    if (w->operation == DO_COPY) {
        q.offset = term_add(r->store, w->value, term_sub(r->store, q.offset, w->offset));
        return look_up(r, w->source, q);
    }
    if (q.what == WANT_IS_SET)
        return constant(r, 1);
    if (w->operation == DO_SCRAMBLE || w->value == constant(r, 0))
        return w->operation == DO_FILL ? w->value : NONE;
    if (q.what != WANT_NUMBER || r->program->is_mathematical)
        return NONE;
    term sum = constant(r, 0);
    for (uint32_t i = 0; i < q.first_bit + q.part.bits; i += 8)
        sum = term_add_scaled(r->store, w->value, RAT(256), sum);
    return build_wrap(&r->builder, bits_of_term(r, sum, q.first_bit, q.part.bits), q.part);
}

/* What a store gives for some of its bits, from `first` on. */
static term read_stored(const recall *r, const write_record *w, const query *q, uint32_t first)
{
    bool is_whole = w->part.bits == q->part.bits;
    if (q->what == WANT_IS_SET)
        return constant(r, 1);
    if (w->part.kind == WORD_BLOCK && w->target != constant(r, BLOCK_NULL))
        return is_whole && q->what != WANT_NUMBER ? (q->what == WANT_BLOCK ? w->target : w->value)
                                                  : NONE;
    if (w->value == constant(r, 0) ||
        (is_whole && q->what == WANT_OFFSET && w->part.kind == WORD_BLOCK))
        return w->value;
    if (q->what != WANT_NUMBER || (!is_whole && r->program->is_mathematical))
        return NONE;
    return as_part(r, term_div(r->store, w->value, term_two_to(r->store, first, 0)), w->part,
                   q->part);
}

/* Puts a value together from two parts, which are read apart. */
static term read_in_parts(recall *r, uint32_t last, query q, uint32_t low_bits)
{
    query low = q, high = q;
    low.part = (word){.bits = low_bits};
    high.part.bits -= low_bits;
    high.offset = term_add(r->store, q.offset, constant(r, (q.first_bit + low_bits) / 8));
    high.first_bit = (q.first_bit + low_bits) % 8;
    low.what = high.what = q.what == WANT_IS_SET ? WANT_IS_SET : WANT_NUMBER;
    term first = look_up(r, last, low), second = first == NONE ? NONE : look_up(r, last, high);
    r->unset = NONE;
    if (second == NONE || (q.what != WANT_IS_SET && r->program->is_mathematical))
        return NONE;
    if (q.what == WANT_IS_SET)
        return term_ite(r->store, build_is(&r->builder, first, 0), first, second);
    term whole =
        term_add(r->store, first, term_mul(r->store, second, term_two_to(r->store, low_bits, 0)));
    return q.what == WANT_NUMBER || whole == constant(r, 0) ? whole : NONE;
}

static term choose(recall *r, term condition, term then, uint32_t last, query q)
{
    term otherwise = then == NONE || condition == TERM_TRUE ? then : look_up(r, last, q);
    r->unset = condition == TERM_TRUE ? r->unset : NONE;
    return otherwise == NONE ? NONE : term_ite(r->store, condition, then, otherwise);
}

/* A store at a distance that is not known is read at each distance that it may have. */
static term read_near_store(recall *r, uint32_t last, query q, term distance)
{
    term_store *s = r->store;
    const write_record w = r->records.data[last];
    int64_t bytes = (q.first_bit + q.part.bits + 7) / 8, own = (w.first_bit + w.part.bits + 7) / 8;
    term result = look_up(r, w.earlier, q);
    for (int64_t at = 1 - bytes; result != NONE && at < own; at++) {
        term is_there = build_is(&r->builder, distance, at);
        if (is_there == TERM_FALSE)
            continue;
        query there = q;
        there.offset = term_add(s, w.offset, constant(r, at));
        term value = look_up(r, last, there);
        result = value == NONE ? NONE : term_ite(s, is_there, value, result);
    }
    r->unset = NONE;
    return result;
}

/* A range is read in whole if no end of it can fall inside what is read. */
static term read_near_range(recall *r, uint32_t last, query q, term distance)
{
    term_store *s = r->store;
    const write_record w = r->records.data[last];
    term bytes = constant(r, (q.first_bit + q.part.bits + 7) / 8), none = constant(r, 0),
         covers = term_and2(s, term_ge_zero(s, distance),
                            term_ge(s, w.bytes, term_add(s, distance, bytes))),
         touches = term_and2(s, term_gt(s, term_add(s, distance, bytes), none),
                             term_gt(s, w.bytes, distance));
    if (touches == TERM_FALSE)
        return look_up(r, w.earlier, q);
    bool is_aligned = term_mod(s, distance, bytes) == none && term_mod(s, w.bytes, bytes) == none;
    if (covers == TERM_TRUE || is_aligned)
        return choose(r, covers, read_covered(r, &w, q), w.earlier, q);
    return read_in_parts(r, last, q, 8 - q.first_bit);
}

static term look_up(recall *r, uint32_t last, query q)
{
    if (++q.depth > MAX_DEPTH)
        return NONE;
    for (;; last = r->records.data[last].earlier) {
        const write_record *w = &r->records.data[last];
        if (w->operation == DO_ALLOCATE)
            return read_start(r, last, &q);
        const rat *here = term_constant(r->store, q.offset),
                  *there = term_constant(r->store, w->offset);
        bool are_plain = here && there && rat_bits(here) < 48 && rat_bits(there) < 48;
        term distance =
            are_plain && w->operation == DO_STORE ? NONE : term_sub(r->store, q.offset, w->offset);
        const rat *known =
            are_plain ? RAT(here->num - there->num) : term_constant(r->store, distance);
        r->work += 2;
        if (w->operation != DO_STORE)
            return read_near_range(r, last, q, distance);
        if (!known || rat_bits(known) > 50)
            return known ? NONE : read_near_store(r, last, q, distance);
        int64_t first = 8 * known->num + q.first_bit - w->first_bit, end = first + q.part.bits;
        if (end <= 0 || first >= w->part.bits)
            continue;
        if (first >= 0 && end <= w->part.bits)
            return read_stored(r, w, &q, (uint32_t)first);
        return read_in_parts(r, last, q, (uint32_t)(first < 0 ? -first : w->part.bits - first));
    }
}

/* NOLINTEND(misc-no-recursion) */

term recall_read(recall *r, uint32_t last, term offset, word part, uint32_t first_bit, facet what)
{
    r->premises.size = 0;
    r->unset = NONE;
    return look_up(r, last,
                   (query){.offset = offset, .part = part, .first_bit = first_bit, .what = what});
}

void recall_list_pointers(term_vec *offsets, recall *r, uint32_t last)
{
    enum { MAX_COPIED = 256 };
    int64_t width = r->program->pointer_bits / 8;
    for (; last != NONE; last = r->records.data[last].earlier, r->work++) {
        const write_record *w = &r->records.data[last];
        const rat *bytes = w->operation == DO_COPY ? term_constant(r->store, w->bytes) : NULL;
        if (w->operation == DO_STORE && w->part.kind == WORD_BLOCK)
            index_vec_include(offsets, w->offset);
        for (int64_t at = 0; bytes && at < MAX_COPIED && rat_cmp(bytes, RAT(at + width)) >= 0;
             at += width)
            index_vec_include(offsets, term_add(r->store, w->offset, constant(r, at)));
    }
}
