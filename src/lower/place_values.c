#include "lower/place_values.h"

#include "expr/word.h"
#include "number/bits.h"

static const rat *number_in(const expr_store *s, expr e)
{
    return expr_is(s, e, EXPR_NUMBER) ? expr_number_of(expr_at(s, e)) : NULL;
}

/* Which side of an equation is no number. */
static uint32_t tested_side(const expr_store *s, const expr_node *test)
{
    return expr_is(s, test->args[0], EXPR_NUMBER);
}

bool is_place_value(const expr_store *s, const expr_node *node)
{
    if (node->op != EXPR_ITE || node->sort != INT_SORT)
        return false;
    const expr_node *test = expr_at(s, node->args[0]);
    if (test->op != EXPR_EQUAL || test->arity != 2)
        return false;
    expr bit = test->args[tested_side(s, test)], value = test->args[!tested_side(s, test)];
    if (!expr_is(s, bit, EXPR_BV_EXTRACT) || word_width(s, bit) != 1 || !number_in(s, value))
        return false;
    bool tests_set = rat_is_one(number_in(s, value));
    const rat *set = number_in(s, node->args[2 - tests_set]);
    const rat *clear = number_in(s, node->args[1 + tests_set]);
    const rat *position = number_in(s, expr_at(s, bit)->args[0]);
    return set && clear && position && rat_is_zero(clear) &&
           rat_equals_int(position, rat_log_two(set));
}

/* The number without its lowest so many bits. */
static expr rounded_down(expr_store *s, expr word, uint32_t bits)
{
    if (bits == word_width(s, word))
        return expr_number(s, RAT(0), INT_SORT);
    rat power = {0};
    rat_two_to(&power, bits, 0);
    expr parts[] = {expr_make(s, EXPR_BV_TO_UNSIGNED, INT_SORT, &word, 1),
                    expr_number(s, &power, INT_SORT)};
    rat_clear(&power);
    parts[0] = expr_make(s, EXPR_DIV, INT_SORT, parts, 2);
    return expr_make(s, EXPR_MULTIPLY, INT_SORT, parts, 2);
}

expr place_value_by_quotients(expr_store *s, const expr_node *node)
{
    const expr_node *test = expr_at(s, node->args[0]);
    const expr_node *slice = expr_at(s, test->args[tested_side(s, test)]);
    uint32_t position = (uint32_t)expr_number_of(expr_at(s, slice->args[0]))->num;
    expr parts[] = {rounded_down(s, expr_last(slice), position),
                    rounded_down(s, expr_last(slice), position + 1)};
    return expr_make(s, EXPR_SUBTRACT, INT_SORT, parts, 2);
}
