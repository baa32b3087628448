#include "engine/sos/selection.h"

#include "term/build.h"
#include "term/expand.h"
#include "term/signs.h"

enum { MAX_SIGNS = 6 };

/* Appends what is neither a sum nor a product under an arithmetic term, in increasing order. */
static void list_leaves(term_vec *out, const term_store *store, term t)
{
    term_vec pending = {0};
    vec_push(&pending, t);
    while (pending.size) {
        term next = vec_pop(&pending);
        const term_node *node = term_at(store, next);
        if (node->kind == KIND_SUM || node->kind == KIND_PRODUCT)
            vec_append(&pending, node->args, node->arity);
        else
            vec_push(out, next);
    }
    vec_clear(&pending);
    index_vec_normalise(out);
}

static term representative(map *parents, term t)
{
    term root = t;
    while (map_get(parents, root) != NONE)
        root = map_get(parents, root);
    for (term next = NONE; t != root; t = next) {
        next = map_get(parents, t);
        map_put(parents, t, root);
    }
    return root;
}

/* Puts the leaves of a term into one class with `member`. */
static void unite(map *parents, linearisation *lin, term member, term t)
{
    term_vec leaves = {0};
    list_leaves(&leaves, lin->store, t);
    VEC_EACH (leaf, &leaves)
        if (representative(parents, *leaf) != representative(parents, member))
            map_put(parents, representative(parents, *leaf), representative(parents, member));
    budget_spend(&lin->env->budget, 40 * (uint64_t)leaves.size);
    vec_clear(&leaves);
}

/* Integers that are not equal are at least 1 apart, which the reals do not know. */
static term choose_side(linearisation *lin, term atom)
{
    const term_node *node = term_at(lin->store, atom);
    if (node->kind != KIND_ZERO || !term_is_negated(atom) ||
        !term_is_int(lin->store, node->args[0]))
        return atom;
    rat value = {0};
    linearisation_value(&value, lin, node->args[0]);
    term chosen = term_not(term_bound(lin->store, node->args[0], rat_sign(&value) > 0, RAT(0)));
    rat_clear(&value);
    return chosen;
}

void select_linked(term_vec *out, linearisation *lin)
{
    map parents = {0};
    VEC_EACH (atom, &lin->atoms)
        unite(&parents, lin, *atom, term_at(lin->store, *atom)->args[0]);
    VEC_EACH (product, &lin->wrong)
        unite(&parents, lin, TERM_TRUE, *product);
    VEC_EACH (atom, &lin->atoms)
        if (representative(&parents, *atom) == representative(&parents, TERM_TRUE))
            vec_push(out, choose_side(lin, *atom));
    index_vec_normalise(out);
    map_clear(&parents);
}

void select_signs(term_vec *out, linearisation *lin, const term_vec *atoms)
{
    term_vec leaves = {0}, unsigned_leaves = {0};
    VEC_EACH (atom, atoms)
        list_leaves(&leaves, lin->store, term_at(lin->store, *atom)->args[0]);
    VEC_EACH (leaf, &leaves) {
        const interval *range = ranges_get(&lin->ranges, lin->store, *leaf);
        if (interval_sign(range, LOWER) < 0 && interval_sign(range, UPPER) > 0)
            vec_push(&unsigned_leaves, *leaf);
    }
    rat value = {0};
    bool are_few = env_fits(lin->env, unsigned_leaves.size, MAX_SIGNS);
    for (uint32_t i = 0; are_few && i < unsigned_leaves.size; i++) {
        linearisation_value(&value, lin, unsigned_leaves.data[i]);
        vec_push(out, term_ge_zero(lin->store, unsigned_leaves.data[i]) ^ (rat_sign(&value) < 0));
    }
    rat_clear(&value);
    vec_clear(&leaves);
    vec_clear(&unsigned_leaves);
}

answer select_core(term_vec *core, problem *p, const term_vec *atoms, int64_t which, uint64_t ticks)
{
    /* Witnesses know nothing of what divisions and choices mean, nor of integers. */
    term_store store;
    term_store_init(&store);
    signs s;
    signs_init(&s, p->env, p->store);
    VEC_EACH (atom, atoms)
        signs_add(&s, *atom);
    term_vec vars = {0};
    VEC_EACH (leaf, &s.leaves)
        vec_push(&vars,
                 term_new_var(&store,
                              which == ENGINE_SPLIT ? term_at(p->store, *leaf)->sort : SORT_REAL,
                              NULL));
    problem sub = {.env = p->env, .store = &store};
    VEC_EACH (fact, &s.system.facts) {
        term t = term_from_polynomial(&store, &s.ring, &fact->p, vars.data);
        if (fact->kind == SIGN_ZERO || fact->kind == SIGN_NOT_ZERO)
            t = term_eq_zero(&store, t) ^ (fact->kind == SIGN_NOT_ZERO);
        else
            t = fact->kind == SIGN_POSITIVE ? term_gt(&store, t, term_int(&store, 0))
                                            : term_ge_zero(&store, t);
        vec_push(&sub.assumptions, t);
    }
    answer result = p->subquery(&sub, which, ticks);
    core->size = 0;
    for (uint32_t i = 0; i < sub.assumptions.size; i++)
        if (index_vec_has(&sub.core, sub.assumptions.data[i]))
            vec_push(core, s.literals.data[i]);
    problem_clear(&sub);
    term_store_clear(&store);
    signs_clear(&s);
    vec_clear(&vars);
    return result;
}
