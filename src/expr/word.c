/* The sorts, literals and typing rules of bit-vectors. */
#include "expr/word.h"

#include "base/capacity.h"
#include "expr/print.h"
#include "expr/typing.h"
#include "number/bits.h"

expr word_sort(expr_builder *b, const rat *width)
{
    if (rat_sign(width) <= 0)
        return typing_fail(b, NONE, "a bit-vector has at least one bit");
    if (rat_cmp(width, RAT(MOST_WIDTH)) > 0)
        return typing_refuse(b, "bit-vectors of more than 262144 bits");
    expr index = expr_number(b->store, width, INT_SORT);
    return expr_make(b->store, EXPR_WORD_SORT, NONE, &index, 1);
}

void print_word(text *out, const rat *value, uint32_t width)
{
    uint32_t step = width % 4 ? 1 : 4;
    text_add(out, step == 1 ? "#b" : "#x");
    for (uint32_t at = width; at; at -= step) {
        uint32_t digit = 0;
        for (uint32_t i = 1; i <= step; i++)
            digit = 2 * digit + rat_bit(value, at - i);
        vec_push(out, "0123456789abcdef"[digit]);
    }
}

static const rat *index_at(const expr_builder *b, uint32_t at)
{
    return expr_number_of(expr_at(b->store, b->args.data[at]));
}

/* 0 after a failure. */
static uint32_t expect_word(expr_builder *b, uint32_t at)
{
    uint32_t width = word_width(b->store, b->args.data[at]);
    if (!width) {
        typing_fail(b, at, "expected a bit-vector, not a term of sort ");
        print_sort(&b->error, b->store, expr_sort(b->store, b->args.data[at]));
    }
    return width;
}

expr type_word_sort(expr_builder *b)
{
    return word_sort(b, index_at(b, 0));
}

expr type_word(expr_builder *b)
{
    expr sort = expect_word(b, 0) ? expr_sort(b->store, b->args.data[0]) : NONE;
    for (uint32_t i = 1; sort != NONE && i < b->args.size; i++)
        sort = typing_expect(b, i, sort, FROM_INTEGERS) ? sort : NONE;
    return sort;
}

expr type_word_flag(expr_builder *b)
{
    return type_word(b) == NONE ? NONE : word_sort(b, RAT(1));
}

expr type_word_test(expr_builder *b)
{
    return type_word(b) == NONE ? NONE : BOOL_SORT;
}

expr type_concat(expr_builder *b)
{
    int64_t total = 0;
    for (uint32_t i = 0; i < b->args.size; i++) {
        if (!expect_word(b, i))
            return NONE;
        total += word_width(b->store, b->args.data[i]);
    }
    return word_sort(b, RAT(total));
}

expr type_extract(expr_builder *b)
{
    uint32_t width = expect_word(b, 2);
    if (!width)
        return NONE;
    const rat *high = index_at(b, 0), *low = index_at(b, 1);
    if (rat_cmp(high, RAT(width)) >= 0 || rat_cmp(low, high) > 0)
        return typing_fail(b, NONE, "(_ extract i j) needs j <= i < %u, the width", width);
    return word_sort(b, RAT(high->num - low->num + 1));
}

/* The sort whose width `combine` makes of the index and of the argument's width. */
static expr resized(expr_builder *b, void (*combine)(rat *, const rat *, const rat *))
{
    rat width = RAT_INT(expect_word(b, 1));
    if (rat_is_zero(&width))
        return NONE;
    combine(&width, &width, index_at(b, 0));
    expr sort = word_sort(b, &width);
    rat_clear(&width);
    return sort;
}

expr type_repeat(expr_builder *b)
{
    return resized(b, rat_mul);
}

expr type_extend(expr_builder *b)
{
    return resized(b, rat_add);
}

expr type_rotate(expr_builder *b)
{
    return expect_word(b, 1) ? expr_sort(b->store, b->args.data[1]) : NONE;
}

expr type_word_of_int(expr_builder *b)
{
    return typing_expect(b, 1, INT_SORT, FROM_INTEGERS) ? word_sort(b, index_at(b, 0)) : NONE;
}

expr type_int_of_word(expr_builder *b)
{
    return expect_word(b, 0) ? INT_SORT : NONE;
}
