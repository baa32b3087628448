#include "consequence/presentation.h"

#include "algebra/cone.h"

/* By the greatest monomial in which they differ; for a monomial in both, by the coefficient. */
static int compare(const ring *r, const mpoly *a, const mpoly *b)
{
    monomial leads[] = {MONOMIAL_ONE, MONOMIAL_ONE}, differs = NONE;
    for (uint32_t k = 0; k < 2; k++) {
        VEC_EACH (entry, &(k ? b : a)->entries) {
            if (order_degree_reverse_lexical(r, entry->var, leads[k]) > 0)
                leads[k] = entry->var;
            if (!rat_equal(&entry->coef, linear_coefficient(k ? a : b, entry->var)) &&
                (differs == NONE || order_degree_reverse_lexical(r, entry->var, differs) > 0))
                differs = entry->var;
        }
    }
    if (leads[0] != leads[1] || differs == NONE)
        return order_degree_reverse_lexical(r, leads[0], leads[1]);
    return rat_cmp(linear_coefficient(b, differs), linear_coefficient(a, differs));
}

static void sort_polynomials(mpoly_vec *v, const ring *r)
{
    for (uint32_t i = 1; i < v->size; i++) {
        mpoly next = v->data[i];
        uint32_t low = 0, high = i;
        while (low < high) {
            uint32_t middle = (low + high) / 2;
            if (compare(r, &next, &v->data[middle]) < 0)
                high = middle;
            else
                low = middle + 1;
        }
        memmove(v->data + low + 1, v->data + low, (i - low) * sizeof next);
        v->data[low] = next;
    }
}

/* Judges the equations from `low` to `high`, the last first, given a basis of the others that are
 * still needed. A needless one becomes 0. */
// NOLINTNEXTLINE(misc-no-recursion): the depth is logarithmic
static void drop_generated(mpoly *equations, uint32_t low, uint32_t high, cone *others)
{
    if (high - low == 1) {
        if (cone_has_zero(NULL, others, &equations[low]) == ANSWER_SAT)
            linear_reset(&equations[low]);
        return;
    }
    uint32_t ends[] = {low, (low + high) / 2, high};
    basis_snapshot before = basis_save(&others->zeros);
    for (uint32_t half = 2; half--;) {
        for (uint32_t i = ends[2 - half]; i-- > ends[1 - half];)
            cone_add_zero(others, &equations[i], NONE);
        if (basis_complete(&others->zeros))
            drop_generated(equations, ends[half], ends[half + 1], others);
        basis_restore(&others->zeros, &before);
    }
    vec_clear(&before.members);
}

/* A Groebner basis can have members that the others generate. The bases of its subsets can be
 * far harder than the whole, so the search for them has an allowance. */
static void drop_needless_equations(mpoly_vec *equations, ring *r, env *e)
{
    enum { ALLOWANCE = 10000000 };
    uint32_t nonlinear = 0;
    VEC_EACH (p, equations)
        nonlinear += mpoly_degree(r, p) > 1;
    if (nonlinear < 2)
        return;
    cone others;
    cone_init(&others, e, r);
    uint64_t turn = budget_narrow(&e->budget, ALLOWANCE);
    drop_generated(equations->data, 0, equations->size, &others);
    budget_restore(&e->budget, turn);
    cone_clear(&others);
}

static void minimise(polyhedron *relations, ring *r, const byte_vec *roles, env *e)
{
    cone given, least;
    cone_init(&given, e, r);
    cone_init(&least, e, r);
    VEC_EACH (p, &relations->equations)
        cone_add_zero(&given, p, NONE);
    VEC_EACH (p, &relations->inequalities)
        cone_add_positive(&given, p, NONE);
    if (cone_saturate(&given) && cone_project(&least, &given, roles)) {
        polyhedron_clear(relations);
        cone_list(relations, &least);
    }
    cone_clear(&given);
    cone_clear(&least);
}

void relations_present(polyhedron *relations, ring *r, const byte_vec *roles, env *e,
                       bool is_minimal)
{
    if (!is_minimal)
        minimise(relations, r, roles, e);
    VEC_EACH (p, &relations->inequalities)
        if (mpoly_is_constant(p) && rat_sign(mpoly_constant(p)) > 0)
            linear_reset(p);
    polyhedron_tidy(relations);
    VEC_EACH (p, &relations->equations) {
        monomial lead = basis_lead(&(basis){.ring = r, .order = order_degree_reverse_lexical}, p);
        linear_divide(p, RAT(rat_sign(linear_coefficient(p, lead))));
    }
    sort_polynomials(&relations->equations, r);
    sort_polynomials(&relations->inequalities, r);
    drop_needless_equations(&relations->equations, r, e);
    polyhedron_tidy(relations);
}
