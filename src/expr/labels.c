#include "expr/labels.h"

typedef struct goal {
    expr formula;
    bool truth;
} goal;

typedef VEC(goal) goal_vec;

/* What the argument of a disjunction, a conjunction or an implication does for `truth`. */
static goal part_of(const expr_node *node, uint32_t at, bool truth)
{
    return (goal){node->args[at], truth != (node->op == EXPR_IMPLIES && at + 1 < node->arity)};
}

static goal choose_part(expr_evaluator *e, const expr_node *node, bool truth)
{
    uint32_t open = NONE;
    for (uint32_t i = 0; i < node->arity; i++) {
        goal part = part_of(node, i, truth);
        if (expr_evaluates_to(e, part.formula, part.truth))
            return part;
        if (open == NONE && !expr_evaluates_to(e, part.formula, !part.truth))
            open = i;
    }
    return part_of(node, open == NONE ? node->arity - 1 : open, truth);
}

static void push_parts(goal_vec *goals, expr_evaluator *e, const expr_node *node, bool truth)
{
    if (truth != (node->op == EXPR_AND))
        vec_push(goals, choose_part(e, node, truth));
    else
        for (uint32_t i = node->arity; i--;)
            vec_push(goals, part_of(node, i, truth));
}

/* A formula that is only a value to what is around it has to keep that value. */
static void push_as_it_is(goal_vec *goals, expr_evaluator *e, expr formula)
{
    if (expr_sort(e->store, formula) == BOOL_SORT)
        vec_push(goals, (goal){formula, !expr_evaluates_to(e, formula, false)});
}

static void push_reasons(goal_vec *goals, expr_evaluator *e, goal g)
{
    const expr_node *node = expr_at(e->store, g.formula);
    if (node->op == EXPR_AND || node->op == EXPR_OR || node->op == EXPR_IMPLIES) {
        push_parts(goals, e, node, g.truth);
    } else if (node->op == EXPR_NOT || node->op == EXPR_ANNOTATED) {
        vec_push(goals, (goal){node->args[0], g.truth != (node->op == EXPR_NOT)});
    } else if (node->op == EXPR_ITE) {
        push_as_it_is(goals, e, node->args[0]);
        bool condition = vec_last(goals).truth;
        vec_push(goals, (goal){node->args[condition ? 1 : 2], g.truth});
    } else if (expr_is_redex(e->store, node)) {
        expr body = expr_instantiate(e->store, node->args[0], node->args + 1, e->budget);
        if (body != NONE)
            vec_push(goals, (goal){body, g.truth});
    } else if (expr_is_quantifier(node)) {
        const expr_entry *entry = e->model ? expr_model_quantifier(e->model, g.formula) : NULL;
        if (entry && entry->witness != NONE && g.truth == (node->op == EXPR_EXISTS))
            vec_push(goals, (goal){entry->witness, g.truth});
    } else {
        for (uint32_t i = 0; i < node->arity; i++)
            push_as_it_is(goals, e, node->args[i]);
    }
}

static void note_labels(expr_vec *names, map *noted, const expr_store *s, goal g)
{
    const expr_node *node = expr_at(s, g.formula);
    for (uint32_t i = 1; node->op == EXPR_ANNOTATED && i < node->arity; i++) {
        const expr_node *attribute = expr_at(s, node->args[i]);
        if (attribute->op == (g.truth ? EXPR_LABEL_IF_TRUE : EXPR_LABEL_IF_FALSE) &&
            map_get(noted, attribute->args[0]) == NONE) {
            map_put(noted, attribute->args[0], 1);
            vec_push(names, attribute->args[0]);
        }
    }
}

void expr_list_labels(expr_vec *names, expr_evaluator *e, const expr *formulas, uint32_t count)
{
    goal_vec goals = {0};
    map seen = {0}, noted = {0};
    while (count--)
        vec_push(&goals, (goal){formulas[count], true});
    while (goals.size) {
        goal g = vec_pop(&goals);
        if (!expr_at(e->store, g.formula)->arity ||
            map_get(&seen, pair_key(g.formula, g.truth)) != NONE)
            continue;
        map_put(&seen, pair_key(g.formula, g.truth), 1);
        note_labels(names, &noted, e->store, g);
        push_reasons(&goals, e, g);
    }
    vec_clear(&goals);
    map_clear(&seen);
    map_clear(&noted);
}
