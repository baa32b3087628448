#include "poly/ring.h"

void ring_init(ring *r, budget *b)
{
    *r = (ring){.budget = b};
    monomial_make(r, NULL, 0);
}

void ring_clear(ring *r)
{
    VEC_EACH (info, &r->monomials)
        memory_free(*info);
    vec_clear(&r->monomials);
    vec_clear(&r->scratch);
    vec_clear(&r->roles);
    chains_clear(&r->index);
}

static monomial intern_scratch(ring *r)
{
    uint64_t hash = 0;
    uint32_t size = r->scratch.size;
    VEC_EACH (p, &r->scratch)
        hash = hash_mix(hash, pair_key(p->var, p->exponent));
    budget_spend(r->budget, 4 + size);
    CHAINS_EACH (m, &r->index, hash)
        if (monomial_at(r, m)->size == size &&
            (!size || !memcmp(monomial_at(r, m)->powers, r->scratch.data, size * sizeof(power))))
            return m;
    monomial_info *info = memory_zeroed(1, sizeof *info + size * sizeof(power));
    VEC_EACH (p, &r->scratch) {
        info->powers[info->size++] = *p;
        info->degree += p->exponent;
        info->mask |= (uint64_t)1 << p->var % 64;
    }
    vec_push(&r->monomials, info);
    return chains_push(&r->index, hash);
}

monomial monomial_make(ring *r, const power *powers, uint32_t count)
{
    r->scratch.size = 0;
    for (uint32_t i = 0; i < count; i++)
        if (powers[i].exponent)
            vec_push(&r->scratch, powers[i]);
    return intern_scratch(r);
}

enum { MERGE_ADD, MERGE_SUBTRACT, MERGE_MAX };

static monomial merge(ring *r, monomial left, monomial right, int how)
{
    if (right == MONOMIAL_ONE)
        return left;
    const monomial_info *a = monomial_at(r, left), *b = monomial_at(r, right);
    r->scratch.size = 0;
    for (uint32_t i = 0, j = 0; i < a->size || j < b->size;) {
        uint32_t var =
            MIN(i < a->size ? a->powers[i].var : NONE, j < b->size ? b->powers[j].var : NONE);
        uint32_t x = i < a->size && a->powers[i].var == var ? a->powers[i++].exponent : 0;
        uint32_t y = j < b->size && b->powers[j].var == var ? b->powers[j++].exponent : 0;
        uint32_t exponent = how == MERGE_MAX ? MAX(x, y) : x + (how == MERGE_ADD ? y : -y);
        if (exponent)
            vec_push(&r->scratch, (power){var, exponent});
    }
    return intern_scratch(r);
}

monomial monomial_mul(ring *r, monomial a, monomial b)
{
    return merge(r, MAX(a, b), MIN(a, b), MERGE_ADD);
}

monomial monomial_lcm(ring *r, monomial a, monomial b)
{
    return merge(r, a, b, MERGE_MAX);
}

monomial monomial_div(ring *r, monomial a, monomial b)
{
    return merge(r, a, b, MERGE_SUBTRACT);
}

uint32_t monomial_exponent(const ring *r, monomial m, uint32_t var)
{
    const monomial_info *info = monomial_at(r, m);
    for (uint32_t i = 0; i < info->size; i++)
        if (info->powers[i].var == var)
            return info->powers[i].exponent;
    return 0;
}

bool monomial_divides(const ring *r, monomial divisor, monomial m)
{
    const monomial_info *info = monomial_at(r, divisor);
    bool divides = !(info->mask & ~monomial_at(r, m)->mask);
    for (uint32_t i = 0; divides && i < info->size; i++)
        divides = info->powers[i].exponent <= monomial_exponent(r, m, info->powers[i].var);
    return divides;
}

mpoly mpoly_term(const rat *coef, monomial m)
{
    mpoly p = {0};
    if (!rat_is_zero(coef))
        linear_push(&p, coef, m);
    return p;
}

void mpoly_append(mpoly *p, ring *r, const rat *coef, monomial m, const mpoly *q)
{
    VEC_EACH (entry, &q->entries) {
        linear_push(p, coef, monomial_mul(r, m, entry->var));
        rat *product = &vec_last(&p->entries).coef;
        rat_mul(product, product, &entry->coef);
        budget_spend(r->budget, 12 + 10 * rat_words(product));
    }
}

bool mpoly_afford_sorting(ring *r, uint32_t terms)
{
    enum { MANY = 1 << 15 };
    return terms < MANY || budget_has_room(r->budget, terms * sizeof(linear_entry));
}

/* If the budget stops, only the first `settled` are kept. */
static void collect_terms(mpoly *p, ring *r, uint32_t settled)
{
    if (!mpoly_afford_sorting(r, p->entries.size))
        while (p->entries.size > settled)
            rat_clear(&vec_pop(&p->entries).coef);
    linear_normalise(p);
}

void mpoly_addmul(mpoly *p, ring *r, const rat *coef, const mpoly *a, const mpoly *b)
{
    rat factor = {0};
    uint32_t settled = p->entries.size;
    for (uint32_t i = 0; i < a->entries.size && !budget_stopped(r->budget); i++) {
        rat_mul(&factor, coef, &a->entries.data[i].coef);
        mpoly_append(p, r, &factor, a->entries.data[i].var, b);
        if (p->entries.size > 4 * (uint64_t)settled + 4096) {
            collect_terms(p, r, settled);
            settled = p->entries.size;
        }
    }
    collect_terms(p, r, settled);
    rat_clear(&factor);
}

void mpoly_mul(mpoly *p, ring *r, const mpoly *q)
{
    mpoly product = {0};
    mpoly_addmul(&product, r, RAT(1), p, q);
    mpoly_replace(p, product);
}

mpoly_vec mpoly_coefficients(ring *r, const mpoly *p, uint32_t var)
{
    mpoly_vec coefs = {0};
    VEC_EACH (entry, &p->entries) {
        uint32_t exponent = monomial_exponent(r, entry->var, var);
        vec_fill(&coefs, exponent + 1, 0);
        ASSUME(coefs.data);
        linear_push(&coefs.data[exponent], &entry->coef,
                    exponent ? monomial_div(r, entry->var, monomial_power(r, var, exponent))
                             : entry->var);
    }
    VEC_EACH (coef, &coefs)
        linear_normalise(coef);
    budget_spend(r->budget, 10 * (uint64_t)p->entries.size);
    return coefs;
}

void mpoly_vec_clear(mpoly_vec *v)
{
    VEC_EACH (p, v)
        linear_clear(p);
    vec_clear(v);
}

mpoly_vec mpoly_vec_copy(const mpoly_vec *v)
{
    mpoly_vec copy = {0};
    VEC_EACH (p, v)
        vec_push(&copy, linear_copy(p));
    return copy;
}

uint32_t mpoly_vec_find(const mpoly_vec *v, const chains *index, const mpoly *p)
{
    uint64_t hash = linear_hash(p);
    CHAINS_EACH (i, index, hash)
        if (linear_same_entries(&v->data[i], p))
            return i;
    return NONE;
}

uint32_t mpoly_vec_intern(mpoly_vec *v, chains *index, mpoly *p)
{
    uint32_t known = mpoly_vec_find(v, index, p);
    if (known != NONE)
        return known;
    vec_push(v, *p);
    *p = (mpoly){0};
    return chains_push(index, linear_hash(&vec_last(v)));
}

static void multiply_repeatedly(mpoly *p, ring *r, const mpoly *q, uint32_t times)
{
    enum { MANY = 16 };
    mpoly square = {0};
    if (times >= MANY && q->entries.size == 1) {
        for (square = linear_copy(q), q = &square; times > 1; times /= 2) {
            if (times % 2)
                mpoly_mul(p, r, q);
            mpoly_mul(&square, r, q);
        }
    }
    for (; times; times--)
        mpoly_mul(p, r, q);
    linear_clear(&square);
}

mpoly mpoly_compose(ring *r, const mpoly *p, const mpoly_vec *images)
{
    mpoly sum = {0};
    VEC_EACH (entry, &p->entries) {
        const monomial_info *info = monomial_at(r, entry->var);
        mpoly product = mpoly_term(&entry->coef, MONOMIAL_ONE);
        for (uint32_t i = 0; i < info->size; i++)
            multiply_repeatedly(&product, r, &images->data[info->powers[i].var],
                                info->powers[i].exponent);
        linear_append(&sum, RAT(1), &product);
        linear_clear(&product);
    }
    linear_normalise(&sum);
    return sum;
}

mpoly mpoly_derivative(ring *r, const mpoly *p, uint32_t var)
{
    mpoly result = {0};
    VEC_EACH (entry, &p->entries) {
        uint32_t exponent = monomial_exponent(r, entry->var, var);
        if (!exponent)
            continue;
        linear_push(&result, RAT(exponent), monomial_div(r, entry->var, monomial_power(r, var, 1)));
        rat_mul(&vec_last(&result.entries).coef, &vec_last(&result.entries).coef, &entry->coef);
    }
    linear_normalise(&result);
    return result;
}

void mpoly_substitute(mpoly *p, ring *r, uint32_t var, const mpoly *value)
{
    if (!mpoly_degree_in(r, p, var))
        return;
    mpoly_vec coefs = mpoly_coefficients(r, p, var);
    for (uint32_t i = coefs.size; i-- > 1;)
        mpoly_addmul(&coefs.data[i - 1], r, RAT(1), &coefs.data[i], value);
    if (coefs.size)
        SWAP(*p, coefs.data[0]);
    mpoly_vec_clear(&coefs);
}

void mpoly_variables(index_vec *vars, const ring *r, const mpoly *p)
{
    uint64_t small = 0;
    VEC_EACH (entry, &p->entries) {
        const monomial_info *info = monomial_at(r, entry->var);
        for (uint32_t i = 0; i < info->size; i++) {
            uint32_t var = info->powers[i].var;
            if (var >= 64 || !(small >> var & 1))
                vec_push(vars, var);
            small |= var < 64 ? (uint64_t)1 << var : 0;
        }
    }
    index_vec_normalise(vars);
}

uint32_t mpoly_degree_in(const ring *r, const mpoly *p, uint32_t var)
{
    uint32_t degree = 0;
    VEC_EACH (entry, &p->entries)
        degree = MAX(degree, monomial_exponent(r, entry->var, var));
    budget_spend(r->budget, 2 * (uint64_t)p->entries.size);
    return degree;
}

uint32_t mpoly_degree(const ring *r, const mpoly *p)
{
    uint32_t degree = 0;
    VEC_EACH (entry, &p->entries)
        degree = MAX(degree, monomial_at(r, entry->var)->degree);
    return degree;
}

int mpoly_make_primitive(mpoly *p)
{
    if (!p->entries.size)
        return 0;
    int sign = rat_sign(&vec_last(&p->entries).coef);
    rat content = {0};
    linear_content(&content, p);
    rat_mul(&content, &content, RAT(sign));
    linear_divide(p, &content);
    rat_clear(&content);
    return sign;
}
