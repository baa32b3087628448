/* Replaces a term by a new variable when a variable that occurs nowhere else can give it any
 * value. The new variable may be unconstrained in its turn. */
#include "simplify/passes.h"

typedef struct unconstrained {
    simplifier *s;
    rewriter rewriter;
    byte_vec parents;
    byte_vec replaced; /* by node */
} unconstrained;

/* The variable that stands for an argument, with the argument's sign, if it is free. Else NONE. */
static term free_variable(const unconstrained *u, term arg)
{
    if (u->parents.data[term_id(arg)] != 1 ||
        !(simplifier_may_eliminate(u->s, arg) || byte_vec_get(&u->replaced, term_id(arg))))
        return NONE;
    return rewriter_image(&u->rewriter, arg).t;
}

static void define(unconstrained *u, term signed_var, term value)
{
    simplifier_eliminate(u->s, term_positive(signed_var), value ^ (signed_var & 1));
}

static term replace_sum(unconstrained *u, const term_node *node, term rebuilt)
{
    term_store *store = u->s->store;
    for (uint32_t i = 0; i < node->arity; i++) {
        term var = free_variable(u, node->args[i]);
        if (var == NONE || (term_is_int(store, var) &&
                            !(node->sort == SORT_INT && rat_is_unit(&node->numbers[i]))))
            continue;
        term fresh = term_new_var(store, term_at(store, var)->sort, NULL);
        rat inverse = {0};
        rat_div(&inverse, RAT(1), &node->numbers[i]);
        define(u, var, term_add_scaled(store, var, &inverse, term_sub(store, fresh, rebuilt)));
        rat_clear(&inverse);
        return fresh;
    }
    return NONE;
}

static term replace_comparison(unconstrained *u, const term_node *node)
{
    term_store *store = u->s->store;
    term var = free_variable(u, node->args[0]);
    if (var == NONE)
        return NONE;
    term fresh = term_new_var(store, SORT_BOOL, NULL);
    define(u, var, term_ite(store, fresh, term_int(store, 0), term_int(store, -1)));
    return fresh;
}

static term replace_iff(unconstrained *u, const term_node *node)
{
    int at = free_variable(u, node->args[1]) != NONE;
    term var = free_variable(u, node->args[at]);
    if (var == NONE)
        return NONE;
    term fresh = term_new_var(u->s->store, SORT_BOOL, NULL);
    define(u, var,
           term_equal(u->s->store, fresh, rewriter_image(&u->rewriter, node->args[1 - at]).t));
    return fresh;
}

static term replace_ite(unconstrained *u, const term_node *node)
{
    term_store *store = u->s->store;
    term then = free_variable(u, node->args[1]), otherwise = free_variable(u, node->args[2]);
    if (then == NONE || otherwise == NONE ||
        term_at(store, then)->sort != term_at(store, otherwise)->sort)
        return NONE;
    term fresh = term_new_var(store, term_at(store, then)->sort, NULL);
    define(u, then, fresh);
    define(u, otherwise, fresh);
    return fresh;
}

static void replace(void *self, term old, image *rebuilt)
{
    unconstrained *u = self;
    const term_node *node = term_at(u->s->store, old);
    term fresh = NONE;
    if (node->kind == KIND_SUM)
        fresh = replace_sum(u, node, rebuilt->t);
    else if (kind_is_comparison(node->kind))
        fresh = replace_comparison(u, node);
    else if (node->kind == KIND_IFF)
        fresh = replace_iff(u, node);
    else if (node->kind == KIND_ITE)
        fresh = replace_ite(u, node);
    if (fresh != NONE) {
        rebuilt->t = fresh;
        byte_vec_mark(&u->replaced, term_id(old), 1);
    }
}

void simplify_unconstrained(simplifier *s)
{
    unconstrained u = {
        .s = s,
        .rewriter = {.simplifier = s, .rule = RULE_UNCONSTRAINED, .refine = replace, .self = &u}};
    term_count_parents(&u.parents, s->store, s->facts.formulas.data, s->facts.formulas.size);
    rewriter_finish(&u.rewriter);
    vec_clear(&u.parents);
    vec_clear(&u.replaced);
}
