/* Constants, variables and functions. */
#include "api/handles.h"

#include "base/capacity.h"

_Static_assert((int)CONIFER_BOOL == BOOL_SORT && (int)CONIFER_INT == INT_SORT &&
                   (int)CONIFER_REAL == REAL_SORT,
               "the sorts are numbered alike");

conifer_term conifer_bool(conifer_solver *s, bool value)
{
    return api_enter(s) ? api_finish_with(s, expr_bool(&s->store, value)) : CONIFER_NO_TERM;
}

conifer_term conifer_int(conifer_solver *s, int64_t value)
{
    if (!api_enter(s))
        return CONIFER_NO_TERM;
    /* The least value is too large for a small rational. */
    rat number = RAT_INT(value / 2);
    rat_add(&number, &number, RAT(value - value / 2));
    expr made = expr_number(&s->store, &number, INT_SORT);
    rat_clear(&number);
    return api_finish_with(s, made);
}

static bool read_number(rat *out, conifer_solver *s, const char *written)
{
    static const char decimal[] = "0123456789";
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
    if (!api_enter(s))
        return CONIFER_NO_TERM;
    rat number = {0};
    expr made = NONE;
    if (!digits)
        api_fail(s, "expected a number, not NULL");
    else if (read_number(&number, s, digits))
        made = expr_number(&s->store, &number, strpbrk(digits, "./") ? REAL_SORT : INT_SORT);
    rat_clear(&number);
    return api_finish_with(s, made);
}

static const char *name_of(const conifer_solver *s, expr symbol)
{
    return expr_name_of(expr_at(&s->store, symbol));
}

/* A script has to be able to declare it, for certificates. */
static bool expect_new_name(conifer_solver *s, const char *name)
{
    if (!name || strpbrk(name, "|\\\r"))
        return api_fail(s, "expected a name without '|', '\\' or a carriage return");
    if (expr_is_operator_name(name))
        return api_fail(s, "'%s' is the name of an operator", name);
    uint64_t hash = hash_bytes(name, strlen(name));
    CHAINS_EACH (i, &s->name_index, hash)
        if (!strcmp(name, name_of(s, s->declared.data[i])))
            return api_fail(s, "'%.60s' is already declared", name);
    return true;
}

static bool expect_sorts(conifer_solver *s, const conifer_sort *sorts, size_t count)
{
    if ((count && !sorts) || count > MOST_TERMS)
        return api_fail(s, "expected an array of %zu sorts", count);
    for (size_t i = 0; i < count; i++)
        if ((unsigned)sorts[i] > CONIFER_REAL)
            return api_fail(s, "%d is not a sort", (int)sorts[i]);
    return true;
}

static expr function_sort(expr_store *store, const conifer_sort *parameters, size_t count,
                          conifer_sort result)
{
    expr_vec sorts = {0};
    for (size_t i = 0; i <= count; i++)
        vec_push(&sorts, i < count ? parameters[i] : result);
    expr sort = count ? expr_make(store, EXPR_FUNCTION_SORT, NONE, sorts.data, sorts.size) : result;
    vec_clear(&sorts);
    return sort;
}

conifer_term conifer_function(conifer_solver *s, const char *name, const conifer_sort *parameters,
                              size_t count, conifer_sort result)
{
    if (!api_enter(s))
        return CONIFER_NO_TERM;
    expr symbol = NONE;
    if (expect_new_name(s, name) && expect_sorts(s, parameters, count) &&
        expect_sorts(s, &result, 1))
        symbol =
            expr_constant(&s->store, name, function_sort(&s->store, parameters, count, result));
    conifer_term made = api_new_handle(s, symbol);
    if (made != CONIFER_NO_TERM) {
        const char *kept = name_of(s, symbol);
        context_declare(s->context, symbol);
        vec_push(&s->declared, symbol);
        chains_push(&s->name_index, hash_bytes(kept, strlen(kept)));
    }
    api_leave(s);
    return made;
}

conifer_term conifer_variable(conifer_solver *s, const char *name, conifer_sort which)
{
    return conifer_function(s, name, NULL, 0, which);
}

conifer_term conifer_call(conifer_solver *s, conifer_term function, const conifer_term *arguments,
                          size_t count)
{
    if (!api_enter(s))
        return CONIFER_NO_TERM;
    expr f = api_find(s, function, true), made = NONE;
    expr_vec args = {0};
    if (f != NONE && api_collect(&args, s, arguments, count, NONE))
        made = api_built(s, expr_call(&s->builder, f, name_of(s, f), args.data, args.size));
    vec_clear(&args);
    return api_finish_with(s, made);
}
