/* The update operator that keeps real zeros and moves towards the real radical. */
#include "algebra/basis.h"
#include "algebra/gram.h"

static monomial squarefree_part(ring *r, monomial m)
{
    const monomial_info *info = monomial_at(r, m);
    monomial part = MONOMIAL_ONE;
    for (uint32_t i = 0; i < info->size; i++)
        part = monomial_mul(r, part, monomial_power(r, info->powers[i].var, 1));
    return part;
}

static bool has_only_squares(const ring *r, const mpoly *p)
{
    VEC_EACH (entry, &p->entries) {
        const monomial_info *info = monomial_at(r, entry->var);
        if (rat_sign(&entry->coef) != rat_sign(&p->entries.data[0].coef))
            return false;
        for (uint32_t i = 0; i < info->size; i++)
            if (info->powers[i].exponent % 2)
                return false;
    }
    return true;
}

/* x^a - y^b, where a and b are odd and the smaller, b > 1, divides the other, gives x^(a/b) - y. */
static bool take_odd_root(mpoly_vec *replacements, ring *r, const mpoly *p)
{
    const linear_entry *terms = p->entries.data;
    if (rat_cmp_abs(&terms[0].coef, &terms[1].coef) ||
        rat_sign(&terms[0].coef) == rat_sign(&terms[1].coef))
        return false;
    const monomial_info *x = monomial_at(r, terms[0].var), *y = monomial_at(r, terms[1].var);
    if (x->degree < y->degree)
        SWAP(x, y);
    if (x->size != 1 || y->size != 1 || x->powers[0].var == y->powers[0].var || y->degree == 1 ||
        x->degree % 2 == 0 || x->degree % y->degree)
        return false;
    mpoly root = mpoly_term(RAT(1), monomial_power(r, x->powers[0].var, x->degree / y->degree));
    linear_push(&root, RAT(-1), monomial_power(r, y->powers[0].var, 1));
    linear_normalise(&root);
    vec_push(replacements, root);
    return true;
}

int update_real_radical(mpoly_vec *replacements, ring *r, const mpoly *p)
{
    bool is_monomial = p->entries.size == 1;
    if (is_monomial && squarefree_part(r, p->entries.data[0].var) == p->entries.data[0].var)
        return 0;
    if (p->entries.size == 2 && take_odd_root(replacements, r, p))
        return RADICAL_ODD_POWERS;
    if (!is_monomial && !has_only_squares(r, p))
        return gram_find_squares(replacements, r, p) ? RADICAL_SQUARES : 0;
    VEC_EACH (entry, &p->entries)
        vec_push(replacements, mpoly_term(RAT(1), squarefree_part(r, entry->var)));
    return is_monomial ? RADICAL_MONOMIAL : RADICAL_SQUARES;
}
