#include "api/adopt.h"

#include "expr/member.h"

/* What unfolding may add to the pool, beyond the size of the other store. */
enum { MOST_GROWTH = 1 << 23 };

static bool is_named_leaf(const expr_node *node)
{
    return !node->arity && expr_operators[node->op].is_internal && node->op != EXPR_NUMBER;
}

/* A text that two data types have in common exactly if they are defined alike. */
static void spell_out(text *out, const expr_store *s, expr datatype)
{
    map places = {0};
    expr_vec parts = {0};
    vec_push(&parts, datatype);
    for (uint32_t i = 0; i < parts.size; i++) {
        expr e = parts.data[i];
        const expr_node *node = expr_at(s, e);
        if (map_get(&places, e) != NONE) {
            text_format(out, "@%u ", map_get(&places, e));
            continue;
        }
        map_put(&places, e, i);
        text_format(out, "%u/%u ", node->op, node->arity);
        vec_append(&parts, node->args, node->arity);
        if (node->op == EXPR_NUMBER)
            rat_print(out, expr_number_of(node));
        if (is_named_leaf(node))
            text_format(out, "%zu:%s", strlen(expr_name_of(node)), expr_name_of(node));
        bool is_defined = map_get(&s->datatypes, e) != NONE;
        text_add(out, is_defined ? "=" : ";");
        if (is_defined)
            vec_push(&parts, map_get(&s->datatypes, e));
    }
    map_clear(&places);
    vec_clear(&parts);
}

static expr adopt_datatype(adoption *a, expr datatype)
{
    pool *p = a->pool;
    text spelt = {0};
    spell_out(&spelt, a->from, datatype);
    expr key = expr_name(&p->store, text_string(&spelt));
    vec_clear(&spelt);
    if (map_get(&p->datatypes, key) == NONE) {
        map_put(&p->datatypes, expr_hold(&p->store, key),
                datatype_declare(&p->store, expr_name_of(expr_at(a->from, datatype))));
        vec_push(&a->datatypes, datatype);
    }
    return map_get(&p->datatypes, key);
}

static uint32_t highest_level(const expr_store *s, const expr_vec *terms)
{
    map seen = {0};
    expr_vec pending = {0};
    vec_append(&pending, terms->data, terms->size);
    uint32_t highest = 0;
    while (pending.size) {
        expr e = vec_pop(&pending);
        const expr_node *node = expr_at(s, e);
        if (node->level == NONE || map_get(&seen, e) != NONE)
            continue;
        map_put(&seen, e, 1);
        highest = MAX(highest, node->level);
        vec_append(&pending, node->args, node->arity);
    }
    map_clear(&seen);
    vec_clear(&pending);
    return highest;
}

/* The binders in the definition have to come above the variables in its arguments. */
static expr unfold(expr_store *s, const expr_vec *call)
{
    const expr_node *definition = expr_at(s, call->data[0]);
    return replace_and_raise(s, expr_last(definition), definition->args, call->data + 1,
                             call->size - 1,
                             definition->has_quantifier ? highest_level(s, call) : 0);
}

/* The library gives these operators two arguments. */
static expr in_pairs(expr_store *s, const expr_node *node, expr_vec *args)
{
    if (node->op == EXPR_IMPLIES) {
        expr whole = vec_last(args);
        for (uint32_t i = args->size - 1; i--;)
            whole = expr_make(s, node->op, node->sort, (expr[]){args->data[i], whole}, 2);
        return whole;
    }
    bool is_chain = node->sort == BOOL_SORT && node->op != EXPR_XOR;
    for (uint32_t i = 0; i + 1 < args->size; i++)
        args->data[i + !is_chain] = expr_make(s, node->op, node->sort, args->data + i, 2);
    if (!is_chain)
        return vec_last(args);
    return args->size > 1 ? expr_make(s, EXPR_AND, BOOL_SORT, args->data, args->size - 1)
                          : expr_bool(s, true);
}

static bool is_binary(expr_op op)
{
    return op == EXPR_IMPLIES || op == EXPR_XOR || op == EXPR_EQUAL || op == EXPR_SUBTRACT ||
           op == EXPR_DIVIDE || op == EXPR_DIV || (op >= EXPR_AT_MOST && op <= EXPR_GREATER);
}

static expr assemble(expr_store *s, const expr_node *node, expr sort, expr_vec *args)
{
    expr first = index_vec_get(args, 0);
    if (node->op == EXPR_MEMBER)
        return member_make(s, sort, args);
    if (node->op == EXPR_CALL && expr_is(s, first, EXPR_LAMBDA))
        return unfold(s, args);
    if (node->op == EXPR_CALL && mirror_root_degree(expr_at(s, first))) {
        args->data[0] = expr_number(s, RAT(mirror_root_degree(expr_at(s, first))), INT_SORT);
        return expr_make(s, EXPR_ROOT, sort, args->data, args->size);
    }
    if (is_binary(node->op) && args->size != 2 && (args->size > 1 || node->op != EXPR_SUBTRACT))
        return in_pairs(s, node, args);
    return expr_make(s, node->op, sort, args->data, args->size);
}

/* It keeps those attributes that are for a quantifier. */
static expr adopt_quantifier(adoption *a, const expr_node *node)
{
    walk *w = &a->walk;
    expr_store *s = &a->pool->store;
    if (!walk_ask_node(w, node, 0))
        return NONE;
    const expr_node *body = expr_at(a->from, expr_last(node));
    for (uint32_t i = 1; body->op == EXPR_ANNOTATED && i < body->arity; i++)
        if (!expr_is(a->from, body->args[i], EXPR_LABEL_IF_TRUE) &&
            !expr_is(a->from, body->args[i], EXPR_LABEL_IF_FALSE))
            vec_push(&w->args, walk_ask(w, body->args[i]));
    if (index_vec_has(&w->args, NONE))
        return NONE;
    uint32_t last = node->arity - 1;
    if (w->args.size > node->arity)
        w->args.data[last] =
            expr_make(s, EXPR_ANNOTATED, BOOL_SORT, w->args.data + last, w->args.size - last);
    return expr_make(s, node->op, BOOL_SORT, w->args.data, node->arity);
}

/* The solver's numbers have gaps. 0 stays, as it is the value of all that a model leaves out. */
static expr adopt_member(adoption *a, const rat *number, expr sort)
{
    uint32_t last = map_get(&a->last_members, sort), own = 0;
    if (!rat_is_zero(number)) {
        own = last == NONE ? 1 : last + 1;
        map_put(&a->last_members, sort, own);
    }
    vec_push(&a->members, expr_number(&a->pool->store, RAT(own), sort));
    return vec_last(&a->members);
}

static expr adopt_leaf(adoption *a, expr e, expr sort)
{
    const expr_node *node = expr_at(a->from, e);
    if (node->op == EXPR_CONSTANT && (a->mirror || !expr_name_of(node)))
        return NONE;
    if (node->op == EXPR_CONSTANT && sort == NONE && sort_is_datatype(a->from, e))
        return adopt_datatype(a, e);
    if (node->op == EXPR_NUMBER && sort_is_uninterpreted(a->from, node->sort))
        return adopt_member(a, expr_number_of(node), sort);
    return copy_leaf(&a->pool->store, node, node->op == EXPR_NUMBER ? NULL : expr_name_of(node),
                     sort);
}

static expr adopt_step(walk *w, expr e)
{
    adoption *a = (adoption *)w;
    expr_store *s = &a->pool->store;
    expr origin = a->mirror ? mirror_origin(a->mirror, e) : NONE;
    if (origin != NONE || s->nodes.size > a->most_nodes)
        return origin;
    const expr_node *node = expr_at(a->from, e);
    expr sort = node->sort == NONE ? NONE : walk_ask(w, node->sort);
    if (sort == NONE && node->sort != NONE)
        return NONE;
    if (node->op == EXPR_ANNOTATED)
        return walk_ask(w, node->args[0]);
    if (expr_is_quantifier(node))
        return adopt_quantifier(a, node);
    if (node->op == EXPR_NUMBER || is_named_leaf(node))
        return adopt_leaf(a, e, sort);
    return walk_ask_node(w, node, 0) ? assemble(s, node, sort, &w->args) : NONE;
}

adoption adoption_start(pool *p, expr_store *from, const mirror *m)
{
    return (adoption){.walk.step = adopt_step,
                      .pool = p,
                      .from = from,
                      .mirror = m,
                      .most_nodes = p->store.nodes.size + 2 * from->nodes.size + MOST_GROWTH};
}

void adoption_clear(adoption *a)
{
    walk_clear(&a->walk);
    vec_clear(&a->datatypes);
    vec_clear(&a->members);
    map_clear(&a->last_members);
}

expr adopt(adoption *a, expr e)
{
    expr_store *s = &a->pool->store;
    expr image = walk_run(&a->walk, e);
    uint32_t most_nodes = a->most_nodes;
    a->most_nodes = NONE;
    while (a->datatypes.size) {
        expr datatype = vec_pop(&a->datatypes), own = map_get(&a->walk.images, datatype);
        datatype_define(s, own, walk_run(&a->walk, map_get(&a->from->datatypes, datatype)));
        map_put(&s->bases, own, datatype_base(a->from, datatype));
    }
    a->most_nodes = most_nodes;
    return image;
}
