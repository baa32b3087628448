/* Replacing parts of a term. Each changed operation is typed anew. */
#include "api/handles.h"

#include "api/walk.h"

typedef struct substitution {
    walk walk;
    conifer_solver *solver;
} substitution;

static expr substitute_step(walk *w, expr e)
{
    conifer_solver *s = ((substitution *)w)->solver;
    const expr_node *node = expr_at(s->store, e);
    const expr_operator *row = &expr_operators[node->op];
    if (!node->arity || node->op == EXPR_ALGEBRAIC || node->op == EXPR_WEIGHT)
        return e;
    if (!walk_ask_node(w, node, row->indices))
        return NONE;
    if (!memcmp(w->args.data, node->args, node->arity * sizeof *node->args))
        return e;
    if (!row->type)
        return expr_make(s->store, node->op, node->sort, w->args.data, w->args.size);
    /* The sort of a power depends on its exponent, but that of an integer's power has to stay. */
    expr_op op = node->op == EXPR_POWER && node->sort == INT_SORT ? EXPR_INT_POWER : node->op;
    op = w->args.data[node->arity - 1] == expr_last(node) ? node->op : op;
    expr made = expr_apply(s->builder, op, w->args.data, w->args.size);
    return api_built(s, made == NONE ? NONE : expr_convert(s->builder, made, node->sort));
}

static bool add_pairs(walk *w, conifer_solver *s, const expr_vec *from, const expr_vec *to)
{
    for (uint32_t i = from->size; i--;) {
        expr image =
            api_built(s, expr_convert(s->builder, to->data[i], expr_sort(s->store, from->data[i])));
        if (image == NONE)
            return false;
        map_put(&w->images, from->data[i], image);
    }
    return true;
}

conifer_term conifer_substitute(conifer_solver *s, conifer_term t, const conifer_term *from,
                                const conifer_term *to, size_t count)
{
    if (!api_enter(s))
        return CONIFER_NO_TERM;
    substitution u = {.walk.step = substitute_step, .solver = s};
    expr_vec old = {0}, fresh = {0};
    expr e = api_find(s, t, ANYTHING);
    bool ok = e != NONE && api_find_all(&old, s, from, count, A_TERM | A_FUNCTION) &&
              api_find_all(&fresh, s, to, count, A_TERM | A_FUNCTION) &&
              add_pairs(&u.walk, s, &old, &fresh);
    e = ok ? walk_run(&u.walk, e) : NONE;
    walk_clear(&u.walk);
    vec_clear(&old);
    vec_clear(&fresh);
    return api_finish_with(s, e);
}
