/* The check of a model on what the user asserted.
 *
 * The models of one dialogue tend to differ in few symbols. An assertion that was true in the last
 * model, and holds none of those, is not evaluated again. */
#include "context/internal.h"

#include "expr/evaluate.h"

/* Adds each symbol for which `b` departs from an entry of `a`. */
static void list_changes(map *changed, const expr_model *a, const expr_model *b)
{
    VEC_EACH (entry, &a->entries) {
        const real *args = &a->values.data[entry->values];
        if (!real_same(expr_entry_result(a, entry),
                       expr_model_get(b, entry->subject, args, entry->arity)))
            map_put(changed, entry->subject, 1);
    }
}

/* It looks only at a short formula, and takes a long one to hold them. */
static bool may_hold_any(const expr_store *s, expr formula, const map *symbols)
{
    enum { SHORT = 128 };
    expr parts[SHORT];
    uint32_t count = 0;
    parts[count++] = formula;
    for (uint32_t i = 0; symbols->size && i < count; i++) {
        const expr_node *node = expr_at(s, parts[i]);
        if (count + node->arity > SHORT ||
            (node->op == EXPR_CONSTANT && map_get(symbols, parts[i]) != NONE))
            return true;
        for (uint32_t k = 0; k < node->arity; k++)
            parts[count++] = node->args[k];
    }
    return false;
}

/* Sets `confirmed` to the number of entries before the first that is not known to be true. */
static void confirm_stack(context *c, expr_evaluator *e)
{
    map changed = {0};
    if (c->confirmed) {
        list_changes(&changed, &c->last_model, e->model);
        list_changes(&changed, e->model, &c->last_model);
    }
    /* A division does not name its function. */
    for (uint32_t i = 0; i < BY_ZERO_KINDS; i++)
        c->confirmed = map_get(&changed, c->store->by_zero[i]) == NONE ? c->confirmed : 0;
    uint32_t at = changed.size ? 0 : c->confirmed;
    for (; at < c->stack.size; at++) {
        const stack_entry *entry = &c->stack.data[at];
        expr formula = entry->assertion.formula;
        bool is_settled = entry->is_declaration ||
                          (at < c->confirmed && !may_hold_any(c->store, formula, &changed));
        if (!is_settled && !expr_evaluates_to(e, formula, true))
            break;
    }
    c->confirmed = at;
    map_clear(&changed);
}

bool context_confirm_model(context *c)
{
    env *shared = &c->solver->env;
    uint64_t started = shared->budget.ticks;
    expr_evaluator e = {.store = c->store, .model = &c->verdict.model, .budget = &shared->budget};
    confirm_stack(c, &e);
    expr_model_clear(&c->last_model);
    c->verdict_has_last_model = true;
    bool holds = c->confirmed == c->stack.size;
    VEC_EACH (formula, &c->assumptions)
        holds = holds && expr_evaluates_to(&e, *formula, true);
    expr_evaluator_clear(&e);
    shared->stats.ticks += shared->budget.ticks - started;
    return holds;
}
