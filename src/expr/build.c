#include "expr/build.h"

#include "base/capacity.h"
#include "expr/typing.h"

void expr_builder_clear(expr_builder *b)
{
    vec_clear(&b->error);
    vec_clear(&b->args);
}

static void start(expr_builder *b, const expr *args, uint32_t count)
{
    b->args.size = 0;
    vec_append(&b->args, args, count);
}

static expr finish(expr_builder *b, expr_op op, expr sort)
{
    expr e = expr_make(b->store, op, sort, b->args.data, b->args.size);
    if (expr_at(b->store, e)->degree > MOST_DEGREE)
        return typing_refuse(b, "degrees above 1000000");
    return b->store->nodes.size > MOST_TERMS ? typing_refuse(b, "more than 2^29 terms") : e;
}

static expr fail_count(expr_builder *b, const char *name, uint32_t least, uint32_t most,
                       uint32_t count)
{
    return typing_fail(b, NONE, "'%.60s' takes %s%u argument%s, not %u", name,
                       most == MANY ? "at least " : "", least, least == 1 ? "" : "s", count);
}

expr expr_apply(expr_builder *b, expr_op op, const expr *args, uint32_t count)
{
    const expr_operator *row = &expr_operators[op];
    if (count - row->indices < row->least || count - row->indices > row->most)
        return fail_count(b, row->name, row->least, row->most, count - row->indices);
    start(b, args, count);
    if (expr_op_is_sort(op))
        return row->type ? row->type(b) : finish(b, op, NONE);
    expr sort = row->type(b);
    return sort == NONE ? NONE : finish(b, op, sort);
}

expr expr_call(expr_builder *b, expr function, const char *name, const expr *args, uint32_t count)
{
    const expr_node *signature = expr_signature(b->store, function);
    uint32_t arity = signature ? signature->arity - 1 : 0;
    if (count != arity)
        return fail_count(b, name, arity, arity, count);
    if (!signature)
        return function;
    start(b, args, count);
    for (uint32_t i = 0; i < count; i++)
        if (!typing_expect(b, i, signature->args[i], b->is_lenient ? FROM_NUMBERS : FROM_INTEGERS))
            return NONE;
    vec_insert(&b->args, 0, function);
    return finish(b, EXPR_CALL, expr_last(signature));
}

expr expr_convert(expr_builder *b, expr e, expr sort)
{
    start(b, &e, 1);
    return typing_expect(b, 0, sort, FROM_INTEGERS) ? b->args.data[0] : NONE;
}
