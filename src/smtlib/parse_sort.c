/* Sorts. */
#include "smtlib/parser.h"

/* Definitions of sorts can double in size with each line. This allows some 100,000 parts. */
enum { SORT_TICKS = 1 << 22 };

static const binding *find_sort(parser *p, uint32_t at)
{
    if (!parser_expect(p, at, TOKEN_SYMBOL, "a sort"))
        return NULL;
    const binding *b = signature_find(&p->signature, reader_token(&p->reader, at)->value, true);
    if (!b)
        parser_fail_unknown(p, at, true);
    else if (b->kind == BOUND_REFUSED)
        parser_refuse(p, at, "sorts whose definitions were left out");
    return b && b->kind != BOUND_REFUSED ? b : NULL;
}

/* Replaces the top `count` of the stack by the row of the table applied to them. */
static bool apply_row(parser *p, expr_vec *stack, expr_op op, uint32_t at, uint32_t count)
{
    if (p->is_weak && op == EXPR_ARRAY_SORT)
        return parser_refuse(p, at, "arrays in a weak logic");
    stack->size -= count;
    vec_push(stack, expr_apply(&p->builder, op, count ? stack->data + stack->size : NULL, count));
    return vec_last(stack) != NONE || parser_fail_building(p, at);
}

/* The same for the sort that is named at `at`. */
static bool apply_name(parser *p, expr_vec *stack, uint32_t at, uint32_t count, budget *effort)
{
    const binding *b = find_sort(p, at);
    if (!b || b->kind == BOUND_OPERATOR)
        return b && apply_row(p, stack, b->value, at, count);
    if (b->arity != count)
        return parser_fail(p, at, "the sort '%s' takes %u arguments, not %u",
                           reader_text(&p->reader, at), b->arity, count);
    uint32_t first = stack->size - count;
    vec_insert(stack, first, b->value);
    expr *parts = stack->data + first;
    if (count)
        parts[0] = b->kind == BOUND_DECLARED
                       ? expr_make(&p->store, EXPR_CALL, NONE, parts, count + 1)
                       : expr_instantiate(&p->store, b->value, parts + 1, effort);
    stack->size = first + 1;
    return parts[0] != NONE || parser_refuse(p, at, "sorts of more than 100000 parts");
}

bool parse_sort(expr *out, parser *p, uint32_t at)
{
    const reader *r = &p->reader;
    budget effort = {.tick_limit = SORT_TICKS};
    expr_vec stack = {0};
    index_vec heads = {0};
    bool ok = true;
    for (uint32_t i = at; ok && i < reader_skip(r, at); i++) {
        expr_op op = EXPR_OPS;
        if (reader_is(r, i, TOKEN_OPEN) && parser_is_word(p, i + 1, "_")) {
            ok = parse_indexed(&op, &stack, p, i, true) &&
                 apply_row(p, &stack, op, i, expr_operators[op].indices);
            i = reader_skip(r, i) - 1;
        } else if (reader_is(r, i, TOKEN_OPEN)) {
            vec_push(&heads, ++i);
            ok = find_sort(p, i);
        } else if (reader_is(r, i, TOKEN_CLOSE) && heads.size) {
            uint32_t head = vec_pop(&heads);
            ok = apply_name(p, &stack, head, reader_count(r, head - 1) - 1, &effort);
        } else {
            ok = apply_name(p, &stack, i, 0, &effort);
        }
    }
    if (ok && stack.size)
        *out = stack.data[0];
    vec_clear(&stack);
    vec_clear(&heads);
    return ok;
}
