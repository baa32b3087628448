/* Instances of binders. Only what holds one of the variables is visited. */
#include "expr/expr.h"

/* NONE if it is still to be made. */
static expr image_of(const map *images, const expr_store *s, expr e, uint32_t level)
{
    return expr_at(s, e)->level == level ? map_get(images, e) : e;
}

expr expr_instantiate(expr_store *s, expr binder, const expr *values, budget *b)
{
    const expr_node *top = expr_at(s, binder);
    ASSERT(top->level == NONE);
    uint32_t level = expr_at(s, top->args[0])->level;
    map images = {0};
    for (uint32_t i = 0; i + 1 < top->arity; i++)
        map_put(&images, top->args[i], values[i]);
    expr_vec pending = {0}, args = {0};
    vec_push(&pending, expr_last(top));
    while (pending.size && !budget_stopped(b)) {
        expr e = vec_last(&pending);
        if (image_of(&images, s, e, level) != NONE) {
            pending.size--;
            continue;
        }
        const expr_node *node = expr_at(s, e);
        args.size = 0;
        for (uint32_t i = 0; i < node->arity; i++) {
            vec_push(&args, image_of(&images, s, node->args[i], level));
            if (vec_last(&args) == NONE)
                vec_push(&pending, node->args[i]);
        }
        if (vec_last(&pending) == e)
            map_put(&images, e, expr_make(s, node->op, node->sort, args.data, args.size));
        budget_spend(b, 20 + 4 * (uint64_t)node->arity);
    }
    expr instance = image_of(&images, s, expr_last(top), level);
    map_clear(&images);
    vec_clear(&pending);
    vec_clear(&args);
    return instance;
}

expr expr_abstract(expr_store *s, expr_op binder, const expr_vec *constants, expr body)
{
    map images = {0};
    expr_vec parts = {0}, pending = {0}, args = {0};
    VEC_EACH (constant, constants) {
        if (map_get(&images, *constant) != NONE)
            continue;
        const expr_node *node = expr_at(s, *constant);
        vec_push(&parts, expr_variable(s, expr_name_of(node), node->sort, 0));
        map_put(&images, *constant, vec_last(&parts));
    }
    vec_push(&pending, body);
    while (pending.size) {
        expr e = vec_last(&pending);
        const expr_node *node = expr_at(s, e);
        if (map_get(&images, e) != NONE) {
            pending.size--;
            continue;
        }
        args.size = 0;
        for (uint32_t i = 0; i < node->arity; i++) {
            vec_push(&args, map_get(&images, node->args[i]));
            if (vec_last(&args) == NONE)
                vec_push(&pending, node->args[i]);
        }
        if (vec_last(&pending) == e)
            map_put(&images, e,
                    args.size ? expr_make(s, node->op, node->sort, args.data, args.size) : e);
    }
    vec_push(&parts, map_get(&images, body));
    expr whole = parts.size > 1 ? expr_bind(s, binder, parts.data, parts.size) : body;
    map_clear(&images);
    vec_clear(&parts);
    vec_clear(&pending);
    vec_clear(&args);
    return whole;
}
