#include "poly/pool.h"

#include "poly/bridge.h"

void pool_init(pool *s, budget *b)
{
    *s = (pool){0};
    ring_init(&s->ring, b);
    mpoly one = mpoly_term(RAT(1), MONOMIAL_ONE);
    pool_intern(s, &one);
}

void pool_clear(pool *s)
{
    for (uint32_t i = 0; i < s->entries.size; i++) {
        pool_entry *entry = s->entries.data[i];
        linear_clear(&entry->p);
        vec_clear(&entry->vars);
        vec_clear(&entry->factors);
        memory_free(entry);
    }
    VEC_EACH (memo, &s->resultants)
        vec_clear(&memo->chain);
    vec_clear(&s->entries);
    vec_clear(&s->resultants);
    chains_clear(&s->index);
    chains_clear(&s->resultant_index);
    ring_clear(&s->ring);
}

/* A sum of even powers with positive coefficients is never negative. */
static uint32_t evident_signs(const ring *r, const mpoly *p)
{
    VEC_EACH (entry, &p->entries) {
        const monomial_info *info = monomial_at(r, entry->var);
        bool is_square = rat_sign(&entry->coef) > 0;
        for (uint32_t i = 0; is_square && i < info->size; i++)
            is_square = info->powers[i].exponent % 2 == 0;
        if (!is_square)
            return ANY_SIGN;
    }
    return rat_is_zero(mpoly_constant(p)) ? POSITIVE | ZERO : POSITIVE;
}

poly pool_intern(pool *s, mpoly *p)
{
    budget_spend(s->ring.budget, 30 + 12 * (uint64_t)p->entries.size);
    if (!mpoly_make_primitive(p))
        linear_push(p, RAT(1), MONOMIAL_ONE);
    uint64_t hash = linear_hash(p);
    CHAINS_EACH (old, &s->index, hash) {
        if (linear_same_entries(p, &pool_at(s, old)->p)) {
            linear_clear(p);
            return old;
        }
    }
    pool_entry *entry = NEW(pool_entry, 1);
    *entry = (pool_entry){
        .p = *p, .degree = mpoly_degree(&s->ring, p), .signs = evident_signs(&s->ring, p)};
    *p = (mpoly){0};
    mpoly_variables(&entry->vars, &s->ring, &entry->p);
    vec_push(&s->entries, entry);
    return chains_push(&s->index, hash);
}

constraint pool_constraint(pool *s, mpoly *p, uint32_t signs)
{
    int scale = mpoly_make_primitive(p);
    poly interned = pool_intern(s, p);
    uint32_t possible = scale ? pool_at(s, interned)->signs : ZERO;
    signs = signs_scaled(signs, scale ? scale : 1) & possible;
    if (!signs || signs == possible)
        return (constraint){POLY_ONE, signs ? ANY_SIGN : 0};
    return (constraint){interned, signs};
}

const index_vec *pool_factors(pool *s, poly p)
{
    index_vec *factors = &s->entries.data[p]->factors;
    if (factors->size || p == POLY_ONE)
        return factors;
    if (pool_at(s, p)->degree == 1) {
        vec_push(factors, p);
        return factors;
    }
    mpoly_vec parts = {0};
    if (!bridge_factor(&parts, &s->ring, &pool_at(s, p)->p))
        return NULL;
    VEC_EACH (part, &parts) {
        poly factor = pool_intern(s, part);
        vec_push(factors, factor);
        if (!pool_at(s, factor)->factors.size)
            vec_push(&s->entries.data[factor]->factors, factor);
    }
    mpoly_vec_clear(&parts);
    return factors;
}

/* The resultant with the derivative is the discriminant times the leading coefficient, which
 * would only make it dearer to factor. */
static bool discriminant(mpoly *p, ring *r, uint32_t var)
{
    mpoly_vec coefs = mpoly_coefficients(r, p, var);
    uint32_t degree = coefs.size - 1;
    bool ok = true;
    if (degree <= 2) {
        mpoly_replace(p, mpoly_term(RAT(degree < 2), MONOMIAL_ONE));
        for (uint32_t i = 1; degree == 2 && i <= 2; i++)
            mpoly_addmul(p, r, RAT(i == 1 ? 1 : -4), &coefs.data[i], &coefs.data[2 - i]);
    } else {
        mpoly derivative = mpoly_derivative(r, p, var);
        ok = bridge_eliminate(p, r, &derivative, var) && bridge_divide(p, r, &vec_last(&coefs));
        linear_clear(&derivative);
    }
    mpoly_vec_clear(&coefs);
    return ok && !r->budget->stopped;
}

static struct pool_resultant *memo_for(pool *s, poly a, poly b, uint32_t var)
{
    if (a > b)
        SWAP(a, b);
    uint64_t hash = hash_mix(hash_mix(0, pair_key(a, b)), var);
    CHAINS_EACH (i, &s->resultant_index, hash)
        if (s->resultants.data[i].a == a && s->resultants.data[i].b == b &&
            s->resultants.data[i].var == var)
            return &s->resultants.data[i];
    chains_push(&s->resultant_index, hash);
    vec_push(&s->resultants, (struct pool_resultant){.a = a, .b = b, .var = var, .result = NONE});
    return &vec_last(&s->resultants);
}

static poly intern_unless_zero(pool *s, mpoly *p)
{
    return p->entries.size ? pool_intern(s, p) : POLY_VANISHES;
}

poly pool_resultant(pool *s, poly a, poly b, uint32_t var)
{
    struct pool_resultant *memo = memo_for(s, a, b, var);
    if (memo->result != NONE)
        return memo->result;
    mpoly p = linear_copy(&pool_at(s, memo->a)->p);
    if (a == b ? discriminant(&p, &s->ring, var)
               : bridge_eliminate(&p, &s->ring, &pool_at(s, memo->b)->p, var))
        memo->result = intern_unless_zero(s, &p);
    linear_clear(&p);
    return memo->result;
}

const index_vec *pool_subresultants(pool *s, poly a, poly b, uint32_t var)
{
    struct pool_resultant *memo = memo_for(s, a, b, var);
    mpoly_vec chain = {0};
    if (!memo->chain.size &&
        !bridge_subresultants(&chain, &s->ring, &pool_at(s, a)->p, &pool_at(s, b)->p, var))
        return NULL;
    VEC_EACH (p, &chain)
        vec_push(&memo->chain, intern_unless_zero(s, p));
    mpoly_vec_clear(&chain);
    return &memo->chain;
}
