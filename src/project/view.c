#include "project/view.h"

#include "poly/point.h"
#include "term/build.h"
#include "term/expand.h"

void view_init(view *v, term_store *store, budget *b)
{
    *v = (view){.store = store};
    pool_init(&v->pool, b);
}

void view_clear(view *v)
{
    pool_clear(&v->pool);
    vec_clear(&v->leaves);
    map_clear(&v->var_of);
    map_clear(&v->constraint_of);
    vec_clear(&v->constraints);
    vec_clear(&v->moves);
    term_walk_clear(&v->walk);
    real_vec_clear(&v->point);
}

bool view_moves(view *v, term t)
{
    TERM_WALK (part, &v->walk, v->store, t) {
        const term_node *node = term_at(v->store, part);
        for (uint32_t i = 0; i < node->arity; i++)
            if (byte_vec_get(&v->moves, term_id(node->args[i])))
                byte_vec_mark(&v->moves, term_id(part), 1);
    }
    return byte_vec_get(&v->moves, term_id(t));
}

uint32_t view_variable(view *v, term leaf)
{
    if (map_get(&v->var_of, leaf) == NONE) {
        map_put(&v->var_of, leaf, v->leaves.size);
        vec_push(&v->leaves, leaf);
        vec_fill(&v->point, v->leaves.size, 0);
    }
    return map_get(&v->var_of, leaf);
}

static mpoly leaf_variable(void *self, term leaf)
{
    view *v = self;
    return mpoly_term(RAT(1), monomial_power(&v->pool.ring, view_variable(v, leaf), 1));
}

bool view_polynomial(mpoly *out, view *v, term t)
{
    return term_expand(out, &v->pool.ring, v->store, t, leaf_variable, v);
}

bool view_constraint(constraint *out, view *v, term formula)
{
    if (map_get(&v->constraint_of, formula) == NONE) {
        const term_node *node = term_at(v->store, formula);
        mpoly p = {0};
        if (!kind_is_comparison(node->kind))
            p = leaf_variable(v, term_positive(formula));
        else if (!view_polynomial(&p, v, node->args[0]))
            return false;
        uint32_t signs = node->kind == KIND_GE     ? ZERO | POSITIVE
                         : node->kind == KIND_ZERO ? ZERO
                                                   : POSITIVE;
        map_put(&v->constraint_of, formula, v->constraints.size);
        vec_push(
            &v->constraints,
            pool_constraint(&v->pool, &p, term_is_negated(formula) ? signs ^ ANY_SIGN : signs));
    }
    *out = v->constraints.data[map_get(&v->constraint_of, formula)];
    return true;
}

term view_truth_leaf(const view *v, poly p)
{
    const index_vec *vars = &pool_at(&v->pool, p)->vars;
    term leaf = vars->size ? v->leaves.data[vars->data[0]] : NONE;
    return leaf != NONE && term_at(v->store, leaf)->sort == SORT_BOOL ? leaf : NONE;
}

term view_formula(view *v, constraint c)
{
    term leaf = view_truth_leaf(v, c.poly);
    if (leaf != NONE)
        return term_ite(v->store, leaf, term_bool(c.signs & POSITIVE), term_bool(c.signs & ZERO));
    term p = term_from_polynomial(v->store, &v->pool.ring, &pool_at(&v->pool, c.poly)->p,
                                  v->leaves.data);
    uint32_t weak = c.signs & ZERO ? c.signs : c.signs ^ ANY_SIGN;
    term formula = weak == ANY_SIGN ? TERM_TRUE
                   : weak == ZERO   ? term_eq_zero(v->store, p)
                                    : term_bound(v->store, p, weak & NEGATIVE, RAT(0));
    return weak == c.signs ? formula : term_not(formula);
}

term view_cube(view *v, const constraint_vec *constraints)
{
    term_vec parts = {0};
    VEC_EACH (c, constraints)
        vec_push(&parts, view_formula(v, *c));
    term cube = term_and(v->store, parts.data, parts.size);
    vec_clear(&parts);
    return cube;
}

bool view_take_point(view *v, evaluator *e)
{
    for (uint32_t var = 0; var < v->leaves.size; var++) {
        const real *value = evaluator_value(e, v->leaves.data[var]);
        if (!value)
            return false;
        real_set(&v->point.data[var], value);
    }
    return true;
}

bool view_signs(uint32_t *signs, view *v, poly p)
{
    int sign = 0;
    bool ok = point_sign(&sign, &v->pool.ring, &pool_at(&v->pool, p)->p, &v->point);
    *signs = signs_of(sign);
    return ok;
}
