/* Truth values, numbers and constant arrays. */
#include "api/handles.h"

#include "base/capacity.h"
#include "expr/word.h"
#include "number/bits.h"

conifer_term conifer_bool(conifer_solver *s, bool value)
{
    return api_enter(s) ? api_finish_with(s, expr_bool(s->store, value)) : CONIFER_NO_TERM;
}

conifer_term conifer_int(conifer_solver *s, int64_t value)
{
    if (!api_enter(s))
        return CONIFER_NO_TERM;
    /* The least value is too large for a small rational. */
    rat number = RAT_INT(value / 2);
    rat_add(&number, &number, RAT(value - value / 2));
    expr made = expr_number(s->store, &number, INT_SORT);
    rat_clear(&number);
    return api_finish_with(s, made);
}

static bool read_number(rat *out, conifer_solver *s, const char *written)
{
    static const char decimal[] = "0123456789";
    if (!written)
        return api_fail(s, "expected a number, not NULL");
    const char *digits = written + (*written == '-'), *mark = digits + strspn(digits, decimal);
    bool has_two_parts =
        (*mark == '.' || *mark == '/') && mark[1] && !mark[1 + strspn(mark + 1, decimal)];
    if (mark == digits || (*mark && !has_two_parts))
        return api_fail(s, "expected a number such as -12, 3/4 or 0.75, not '%.60s'", written);
    if (strlen(digits) > MOST_DIGITS)
        return api_fail(s, "the number has more than %d digits", MOST_DIGITS);
    char *first = memory_string(digits, strcspn(digits, "/"));
    rat_parse(out, first);
    memory_free(first);
    rat divisor = {0};
    rat_parse(&divisor, *mark == '/' ? mark + 1 : "1");
    bool ok = !rat_is_zero(&divisor) || api_fail(s, "the denominator is 0");
    if (ok)
        rat_div(out, out, &divisor);
    if (*written == '-')
        rat_neg(out, out);
    rat_clear(&divisor);
    return ok;
}

conifer_term conifer_number(conifer_solver *s, const char *digits)
{
    return conifer_number_of(s, digits,
                             digits && strpbrk(digits, "./") ? CONIFER_REAL : CONIFER_INT);
}

static expr number_of(conifer_solver *s, rat *number, expr sort)
{
    uint32_t width = word_sort_width(s->store, sort);
    if (!width && !expr_sort_is_numeric(sort))
        return api_refuse(s, "only Int, Real and bit-vectors have numbers");
    if (sort != REAL_SORT && !rat_is_int(number))
        return api_refuse(s, "expected an integer, not a fraction");
    if (width)
        rat_wrap(number, number, width);
    return expr_number(s->store, number, sort);
}

conifer_term conifer_number_of(conifer_solver *s, const char *digits, conifer_sort which)
{
    if (!api_enter(s))
        return CONIFER_NO_TERM;
    rat number = {0};
    expr sort = api_find_sort(s, which);
    expr made =
        sort != NONE && read_number(&number, s, digits) ? number_of(s, &number, sort) : NONE;
    rat_clear(&number);
    return api_finish_with(s, made);
}

conifer_term conifer_constant_array(conifer_solver *s, conifer_sort indices, conifer_term element)
{
    if (!api_enter(s))
        return CONIFER_NO_TERM;
    expr from = api_find_sort(s, indices);
    expr e = from == NONE ? NONE : api_find(s, element, A_TERM);
    if (e == NONE)
        return api_finish_with(s, NONE);
    expr sort =
        expr_make(s->store, EXPR_ARRAY_SORT, NONE, (expr[]){from, expr_sort(s->store, e)}, 2);
    return api_finish_with(s, expr_make(s->store, EXPR_CONSTANT_ARRAY, sort, &e, 1));
}
