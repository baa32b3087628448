/* The `mem` and `str` functions. */
#include "cfront/library.h"

enum { IS_BOUNDED = 1, GIVES_END = 2, IGNORES_CASE = 4, IS_INSIDE = 8, GIVES_POINTER = 16 };

static void check_apart(lowering *l, value to, term written, value from, term read, overlap allowed)
{
    term_store *s = l->store;
    term ways[] = {term_not(term_equal(s, to.block, from.block)),
                   term_ge(s, to.term, term_add(s, from.term, read)),
                   term_ge(s, from.term, term_add(s, to.term, written)),
                   allowed == OVERLAP_WHOLLY ? term_equal(s, to.term, from.term) : TERM_FALSE};
    /* The compiler copies whole structs, of which none lies partly in another. */
    if (allowed == OVERLAP_NEVER ||
        (allowed == OVERLAP_WHOLLY && !(to.room && from.room && to.block != from.block)))
        build_check(&l->builder, CHECK_OVERLAP, term_or(s, ways, LENGTH(ways)));
}

/* With no bytes, any pointers will do. */
void checked_copy(lowering *l, value to, value from, term bytes, overlap allowed)
{
    uint32_t empty = build_if(&l->builder, term_not(build_is(&l->builder, bytes, 0)));
    check_access(l, DO_CHECK_READ, from, bytes);
    check_access(l, DO_CHECK_WRITE, to, bytes);
    check_apart(l, to, bytes, from, bytes, allowed);
    build_label(&l->builder, empty);
    copy_bytes(l, to, from, bytes);
}

void checked_fill(lowering *l, value to, value byte, term bytes)
{
    builder *b = &l->builder;
    uint32_t empty = build_if(b, term_not(build_is(b, bytes, 0)));
    check_access(l, DO_CHECK_WRITE, to, bytes);
    build_label(b, empty);
    build_effect(
        b, DO_FILL,
        (term[]){to.block, to.term, build_wrap(b, as_raw(l, byte), (word){.bits = 8}), bytes}, 4);
    build_last(b)->site.line = 0;
}

static void check_read(library_call *c, value at, term bytes)
{
    check_access(c->lowering, DO_CHECK_READ, at, bytes);
    build_check(c->builder, CHECK_UNINITIALISED, is_set(c->lowering, at, bytes, (word){0}, 0));
}

/* An operation whose result is from 0 to `most`, or has no upper bound if that is -1. */
static term count_by(library_call *c, operation op, const term *args, uint32_t count, term most)
{
    term_store *s = c->store;
    term result = build_operation(c->builder, op, word_unbounded, args, count);
    program_bound_variable(c->lowering->program, build_last(c->builder)->subject, 0, NULL);
    if (most != term_int(s, -1))
        build_last(c->builder)->value = term_ge(s, most, result);
    return result;
}

/* The bytes that are read to find one at a distance. */
static term reach_of(library_call *c, term distance, term most)
{
    term with_last = term_add(c->store, distance, term_int(c->store, 1));
    return most == term_int(c->store, -1) ? with_last : build_least(c->builder, with_last, most);
}

static term checked_find(library_call *c, value at, term most, term byte)
{
    check_access(c->lowering, DO_CHECK_READ, at, term_int(c->store, 0));
    term distance = count_by(c, DO_FIND, (term[]){at.block, at.term, most, byte}, 4, most);
    check_read(c, at, reach_of(c, distance, most));
    return distance;
}

term checked_length(library_call *c, value at, term most)
{
    return checked_find(c, at, most, term_int(c->store, 0));
}

void store_byte(library_call *c, value at, term byte)
{
    store_plainly(c->lowering, at, number_value(byte, 8, false), (word){.bits = 8}, 0);
    build_last(c->builder)->site.line = 0;
}

/* The last argument of a function whose name has an `n`, or else -1. */
static term bound_of(library_call *c, uint32_t position)
{
    return c->variant & IS_BOUNDED ? size_argument(c, position) : term_int(c->store, -1);
}

static term length_of(library_call *c, uint32_t position)
{
    return checked_length(c, c->args.data[position], term_int(c->store, -1));
}

static term byte_argument(library_call *c)
{
    return build_wrap(c->builder, as_raw(c->lowering, c->args.data[1]), (word){.bits = 8});
}

static value model_memcpy(library_call *c)
{
    checked_copy(c->lowering, c->args.data[0], c->args.data[1], size_argument(c, 2),
                 c->variant & IS_INSIDE ? OVERLAP_ANYHOW : OVERLAP_NEVER);
    return moved_by(c->lowering, c->args.data[0],
                    c->variant & GIVES_END ? size_argument(c, 2) : term_int(c->store, 0));
}

static value model_memset(library_call *c)
{
    value zero = number_value(term_int(c->store, 0), 8, false);
    checked_fill(c->lowering, c->args.data[0], c->variant ? zero : c->args.data[1],
                 size_argument(c, c->variant ? 1 : 2));
    return c->args.data[0];
}

static value model_strlen(library_call *c)
{
    return number_result(checked_length(c, c->args.data[0], bound_of(c, 1)));
}

/* Copies a string and ends it. Returns its length. */
static term put_string(library_call *c, value to, value from, term most)
{
    lowering *l = c->lowering;
    term length = checked_length(c, from, most),
         written = term_add(c->store, length, term_int(c->store, 1));
    check_access(l, DO_CHECK_WRITE, to, written);
    check_apart(l, to, written, from, reach_of(c, length, most), OVERLAP_NEVER);
    copy_bytes(l, to, from, length);
    store_byte(c, moved_by(l, to, length), term_int(c->store, 0));
    return length;
}

static value model_strcpy(library_call *c)
{
    term length = put_string(c, c->args.data[0], c->args.data[1], term_int(c->store, -1));
    return c->variant & GIVES_END ? moved_by(c->lowering, c->args.data[0], length)
                                  : c->args.data[0];
}

static value model_strncpy(library_call *c)
{
    lowering *l = c->lowering;
    value to = c->args.data[0], from = c->args.data[1];
    term size = size_argument(c, 2), length = checked_length(c, from, size);
    check_access(l, DO_CHECK_WRITE, to, size);
    check_apart(l, to, size, from, reach_of(c, length, size), OVERLAP_NEVER);
    copy_bytes(l, to, from, length);
    value end = moved_by(l, to, length);
    build_effect(
        c->builder, DO_FILL,
        (term[]){end.block, end.term, term_int(c->store, 0), term_sub(c->store, size, length)}, 4);
    return c->variant & GIVES_END ? end : to;
}

static value model_strcat(library_call *c)
{
    put_string(c, moved_by(c->lowering, c->args.data[0], length_of(c, 0)), c->args.data[1],
               bound_of(c, 2));
    return c->args.data[0];
}

static value model_strdup(library_call *c)
{
    term length = checked_length(c, c->args.data[0], bound_of(c, 1)), has_failed = NONE;
    value copy =
        allocate_heap(&has_failed, c, term_add(c->store, length, term_int(c->store, 1)), false);
    copy_bytes(c->lowering, copy, c->args.data[0], length);
    store_byte(c, moved_by(c->lowering, copy, length), term_int(c->store, 0));
    return pointer_if(c, term_not(has_failed), copy);
}

static value compare(library_call *c, term first, term second)
{
    const value *at = c->args.data;
    term args[] = {at[0].block,
                   at[0].term,
                   first,
                   at[1].block,
                   at[1].term,
                   second,
                   term_int(c->store, (c->variant & IGNORES_CASE) != 0)};
    return number_result(build_operation(
        c->builder, DO_COMPARE, (word){.bits = c->lowering->around->int_bits, .is_signed = true},
        args, LENGTH(args)));
}

static value model_memcmp(library_call *c)
{
    term bytes = size_argument(c, 2);
    uint32_t empty = build_if(c->builder, term_not(build_is(c->builder, bytes, 0)));
    check_read(c, c->args.data[0], bytes);
    check_read(c, c->args.data[1], bytes);
    build_label(c->builder, empty);
    return compare(c, bytes, bytes);
}

static value model_strcmp(library_call *c)
{
    term most = bound_of(c, 2), first = checked_length(c, c->args.data[0], most),
         second = checked_length(c, c->args.data[1], most);
    return compare(c, reach_of(c, first, most), reach_of(c, second, most));
}

static value found_at(library_call *c, term distance, term bytes)
{
    return pointer_if(c, term_gt(c->store, bytes, distance),
                      moved_by(c->lowering, c->args.data[0], distance));
}

static value model_memchr(library_call *c)
{
    term bytes = size_argument(c, 2);
    return found_at(c, checked_find(c, c->args.data[0], bytes, byte_argument(c)), bytes);
}

static value model_strchr(library_call *c)
{
    value at = c->args.data[0];
    term bytes = term_add(c->store, length_of(c, 0), term_int(c->store, 1));
    return found_at(c,
                    count_by(c, c->variant ? DO_FIND_LAST : DO_FIND,
                             (term[]){at.block, at.term, bytes, byte_argument(c)}, 4, bytes),
                    bytes);
}

static term span_of(library_call *c, value at, term length, bool is_inside)
{
    value set = c->args.data[1];
    term args[] = {at.block,
                   at.term,
                   length,
                   set.block,
                   set.term,
                   length_of(c, 1),
                   term_int(c->store, is_inside)};
    return count_by(c, DO_SPAN, args, LENGTH(args), length);
}

static value model_strspn(library_call *c)
{
    term length = length_of(c, 0),
         span = span_of(c, c->args.data[0], length, c->variant & IS_INSIDE);
    return c->variant & GIVES_POINTER ? found_at(c, span, length) : number_result(span);
}

static value model_strstr(library_call *c)
{
    term_store *s = c->store;
    const value *at = c->args.data;
    term bytes = term_add(s, length_of(c, 0), term_int(s, 1)), wanted = length_of(c, 1),
         distance = count_by(
             c, DO_FIND_TEXT,
             (term[]){at[0].block, at[0].term, bytes, at[1].block, at[1].term, wanted}, 6, bytes);
    edge *e = build_last(c->builder);
    e->value = term_and2(s, e->value,
                         term_or2(s, term_equal(s, distance, bytes),
                                  term_gt(s, bytes, term_add(s, distance, wanted))));
    return found_at(c, distance, bytes);
}

/* `strtok` keeps its place in a global, and `strtok_r` where its last argument says. */
static value model_strtok(library_call *c)
{
    lowering *l = c->lowering;
    builder *b = c->builder;
    term_store *s = c->store;
    word part = {.kind = WORD_BLOCK, .bits = l->program->pointer_bits};
    term size = term_int(s, part.bits / 8), zero = term_int(s, 0);
    if (!c->variant && !l->token)
        l->token = add_hidden_global(l, "strtok", part.bits / 8);
    value kept = c->variant ? c->args.data[2] : pointer_value(l, term_int(s, l->token), zero);
    place start = make_temporary(l, LLVMTypeOf(LLVMGetOperand(c->instruction, 0)), false);
    check_access(l, DO_CHECK_WRITE, kept, size);
    place_set(l, start, c->args.data[0]);
    uint32_t is_given = build_if(b, build_is(b, c->args.data[0].block, BLOCK_NULL));
    check_read(c, kept, size);
    place_set(l, start, load_plainly(l, kept, part, 0));
    build_label(b, is_given);
    value at = place_get(l, start);
    term length = checked_length(c, at, term_int(s, -1)), skipped = span_of(c, at, length, true),
         rest = term_sub(s, length, skipped);
    at = moved_by(l, at, skipped);
    term own = span_of(c, at, rest, false), is_cut = term_gt(s, rest, own);
    value end = moved_by(l, at, own);
    uint32_t is_last = build_if(b, is_cut);
    check_access(l, DO_CHECK_WRITE, end, term_int(s, 1));
    store_byte(c, end, zero);
    build_label(b, is_last);
    store_plainly(l, kept, moved_by(l, end, build_bit(b, is_cut)), part, 0);
    return pointer_if(c, term_gt(s, rest, zero), at);
}

const library_function string_functions[] = {
    {.names = "memcpy ", .parameters = "ppi", .model = model_memcpy},
    {.names = "mempcpy ", .parameters = "ppi", .model = model_memcpy, .variant = GIVES_END},
    {.names = "memmove ", .parameters = "ppi", .model = model_memcpy, .variant = IS_INSIDE},
    {.names = "memset ", .parameters = "pii", .model = model_memset},
    {.names = "bzero explicit_bzero ", .parameters = "pi", .model = model_memset, .variant = true},
    {.names = "memcmp bcmp ", .parameters = "ppi", .model = model_memcmp},
    {.names = "memchr ", .parameters = "pii", .model = model_memchr},
    {.names = "strlen ", .parameters = "p", .model = model_strlen},
    {.names = "strnlen ", .parameters = "pi", .model = model_strlen, .variant = IS_BOUNDED},
    {.names = "strcpy ", .parameters = "pp", .model = model_strcpy},
    {.names = "stpcpy ", .parameters = "pp", .model = model_strcpy, .variant = GIVES_END},
    {.names = "strncpy ", .parameters = "ppi", .model = model_strncpy},
    {.names = "stpncpy ", .parameters = "ppi", .model = model_strncpy, .variant = GIVES_END},
    {.names = "strcat ", .parameters = "pp", .model = model_strcat},
    {.names = "strncat ", .parameters = "ppi", .model = model_strcat, .variant = IS_BOUNDED},
    {.names = "strdup ", .parameters = "p", .model = model_strdup},
    {.names = "strndup ", .parameters = "pi", .model = model_strdup, .variant = IS_BOUNDED},
    {.names = "strcmp strcoll ", .parameters = "pp", .model = model_strcmp},
    {.names = "strncmp ", .parameters = "ppi", .model = model_strcmp, .variant = IS_BOUNDED},
    {.names = "strcasecmp ", .parameters = "pp", .model = model_strcmp, .variant = IGNORES_CASE},
    {.names = "strncasecmp ",
     .parameters = "ppi",
     .model = model_strcmp,
     .variant = IS_BOUNDED | IGNORES_CASE},
    {.names = "strchr ", .parameters = "pi", .model = model_strchr},
    {.names = "strrchr ", .parameters = "pi", .model = model_strchr, .variant = true},
    {.names = "strspn ", .parameters = "pp", .model = model_strspn, .variant = IS_INSIDE},
    {.names = "strcspn ", .parameters = "pp", .model = model_strspn},
    {.names = "strpbrk ", .parameters = "pp", .model = model_strspn, .variant = GIVES_POINTER},
    {.names = "strstr ", .parameters = "pp", .model = model_strstr},
    {.names = "strtok ", .parameters = "pp", .model = model_strtok},
    {.names = "strtok_r ", .parameters = "ppp", .model = model_strtok, .variant = true},
    {0},
};
