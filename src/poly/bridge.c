#include "poly/bridge.h"

#include "poly/fmpz.h"

#include <flint/fmpz_mpoly.h>
#include <flint/fmpz_mpoly_factor.h>
#include <math.h>
#include <pthread.h>

/* Some tens of milliseconds. */
static const double longest_call = 2e7;

void bridge_hook_memory(void)
{
    __flint_set_memory_functions(memory_alloc, memory_zeroed, memory_resize, memory_free);
}

void bridge_release_caches(void)
{
    flint_cleanup();
}

static pthread_key_t thread_end;
static bool has_thread_end;

static void at_thread_end(void *unused)
{
    (void)unused;
    bridge_release_caches();
}

static void make_thread_end(void)
{
    has_thread_end = !pthread_key_create(&thread_end, at_thread_end);
}

void bridge_release_caches_with_thread(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    if (!pthread_once(&once, make_thread_end) && has_thread_end)
        (void)pthread_setspecific(thread_end, &thread_end);
}

bool bridge_afford(budget *b, double ticks)
{
    if (ticks > MAX(longest_call, b->longest_step) || budget_out(b) ||
        (ticks > 1e5 && budget_poll(b)))
        return false;
    budget_spend(b, (uint64_t)ticks);
    return true;
}

/* A FLINT context over just the variables of some polynomials. */
typedef struct context {
    ring *ring;
    index_vec vars;
    fmpz_mpoly_ctx_t flint;
    ulong *exponents;
} context;

static void context_init(context *c, ring *r, const mpoly *a, const mpoly *b)
{
    *c = (context){.ring = r};
    mpoly_variables(&c->vars, r, a);
    mpoly_variables(&c->vars, r, b);
    fmpz_mpoly_ctx_init(c->flint, MAX(c->vars.size, 1), ORD_LEX);
    c->exponents = NEW(ulong, c->vars.size + 1);
    budget_spend(r->budget, 200);
}

static void context_clear(context *c)
{
    fmpz_mpoly_ctx_clear(c->flint);
    vec_clear(&c->vars);
    memory_free(c->exponents);
}

/* Initialises `out`. */
static void to_flint(fmpz_mpoly_t out, context *c, const mpoly *p)
{
    fmpz_mpoly_init(out, c->flint);
    fmpz_t coef;
    fmpz_init(coef);
    VEC_EACH (entry, &p->entries) {
        for (uint32_t i = 0; i < c->vars.size; i++)
            c->exponents[i] = monomial_exponent(c->ring, entry->var, c->vars.data[i]);
        fmpz_from_rat(coef, &entry->coef);
        fmpz_mpoly_push_term_fmpz_ui(out, coef, c->exponents, c->flint);
    }
    fmpz_mpoly_sort_terms(out, c->flint);
    fmpz_clear(coef);
    budget_spend(c->ring->budget, 30 * (uint64_t)p->entries.size);
}

static mpoly from_flint(context *c, const fmpz_mpoly_t p)
{
    mpoly result = {0};
    power *powers = NEW(power, c->vars.size);
    for (slong term = 0; term < p->length; term++) {
        fmpz_mpoly_get_term_exp_ui(c->exponents, p, term, c->flint);
        for (uint32_t i = 0; i < c->vars.size; i++)
            powers[i] = (power){c->vars.data[i], (uint32_t)c->exponents[i]};
        linear_push(&result, RAT(0), monomial_make(c->ring, powers, c->vars.size));
        rat_from_fmpz(&vec_last(&result.entries).coef, p->coeffs + term);
    }
    memory_free(powers);
    linear_normalise(&result);
    budget_spend(c->ring->budget, 40 * (uint64_t)p->length);
    return result;
}

static double words_of(const fmpz_mpoly_t p)
{
    return 1 + fabs((double)fmpz_mpoly_max_bits(p)) / 64;
}

static bool afford_pair(context *c, const fmpz_mpoly_t a, const fmpz_mpoly_t b)
{
    return bridge_afford(c->ring->budget,
                         30 + (double)a->length * (double)b->length *
                                  (MAX(1, c->vars.size - 2.0) + words_of(a) * words_of(b) / 8));
}

/* For the product, and for a sum that it goes into. */
static bool has_room_for_product(context *c, const fmpz_mpoly_t a, const fmpz_mpoly_t b)
{
    double terms = (double)a->length * (double)b->length, monomials = 1;
    if (!c->ring->budget->memory_limit || terms < 1e4)
        return true;
    slong degree =
        fmpz_mpoly_total_degree_si(a, c->flint) + fmpz_mpoly_total_degree_si(b, c->flint);
    for (uint32_t i = 1; i <= c->vars.size && monomials < terms; i++)
        monomials *= (double)(degree + i) / i;
    double bytes = c->vars.size + sizeof(ulong) * (words_of(a) + words_of(b) + 4);
    return budget_has_room(c->ring->budget, (size_t)(2 * MIN(terms, monomials) * bytes));
}

static bool multiply(context *c, fmpz_mpoly_t a, const fmpz_mpoly_t b)
{
    if (!afford_pair(c, a, b) || !has_room_for_product(c, a, b))
        return false;
    fmpz_mpoly_mul(a, a, b, c->flint);
    return true;
}

/* The division is exact. */
static bool divide(context *c, fmpz_mpoly_t a, const fmpz_mpoly_t b)
{
    return fmpz_mpoly_is_one(b, c->flint) ||
           (afford_pair(c, a, b) && fmpz_mpoly_divides(a, a, b, c->flint));
}

/* A polynomial in one variable, by its coefficients. */
typedef VEC(fmpz_mpoly_struct) dense;

static dense to_dense(context *c, const mpoly *p, uint32_t var)
{
    mpoly_vec coefs = mpoly_coefficients(c->ring, p, var);
    dense result = {0};
    vec_fill(&result, coefs.size, 0);
    for (uint32_t i = 0; i < coefs.size; i++)
        to_flint(&result.data[i], c, &coefs.data[i]);
    mpoly_vec_clear(&coefs);
    return result;
}

static void dense_clear(context *c, dense *p)
{
    VEC_EACH (coef, p)
        fmpz_mpoly_clear(coef, c->flint);
    vec_clear(p);
}

/* a = lc(b)^(deg a - deg b + 1) * a mod b */
static bool pseudo_remainder(context *c, dense *a, const dense *b)
{
    fmpz_mpoly_t product;
    fmpz_mpoly_init(product, c->flint);
    bool ok = true;
    while (ok && a->size >= b->size) {
        uint32_t shift = a->size - b->size;
        for (uint32_t i = 0; ok && i + 1 < a->size; i++) {
            ok = multiply(c, &a->data[i], &vec_last(b));
            if (!ok || i < shift)
                continue;
            fmpz_mpoly_set(product, &vec_last(a), c->flint);
            ok = multiply(c, product, &b->data[i - shift]);
            fmpz_mpoly_sub(&a->data[i], &a->data[i], product, c->flint);
        }
        fmpz_mpoly_clear(&vec_pop(a), c->flint);
    }
    while (a->size && fmpz_mpoly_is_zero(&vec_last(a), c->flint))
        fmpz_mpoly_clear(&vec_pop(a), c->flint);
    fmpz_mpoly_clear(product, c->flint);
    return ok;
}

/* h = g^gap / h^(gap - 1), by Lazard's steps, each of which divides exactly. */
static bool next_principal(context *c, fmpz_mpoly_t h, const fmpz_mpoly_t g, uint32_t gap)
{
    if (!gap)
        return true;
    fmpz_mpoly_t next;
    fmpz_mpoly_init(next, c->flint);
    fmpz_mpoly_set(next, g, c->flint);
    bool ok = true;
    for (uint32_t i = 1; ok && i < gap; i++)
        ok = multiply(c, next, g) && divide(c, next, h);
    fmpz_mpoly_swap(h, next, c->flint);
    fmpz_mpoly_clear(next, c->flint);
    return ok;
}

/* The subresultant sequence of Collins and of Brown, one FLINT operation at a time. */
static bool run_sequence(mpoly_vec *out, context *c, dense *a, dense *b, uint32_t wanted)
{
    fmpz_mpoly_t g, h;
    fmpz_mpoly_init(g, c->flint);
    fmpz_mpoly_init(h, c->flint);
    fmpz_mpoly_one(g, c->flint);
    fmpz_mpoly_one(h, c->flint);
    vec_fill(out, MIN(b->size - 1, wanted), 0);
    bool ok = true;
    while (ok && b->size) {
        uint32_t gap = a->size - b->size;
        if (b->size == 1)
            dense_clear(c, a);
        ok = pseudo_remainder(c, a, b);
        for (uint32_t i = 0; ok && a->size && i < gap; i++)
            ok = multiply(c, g, h);
        for (uint32_t i = 0; ok && i < a->size; i++)
            ok = divide(c, &a->data[i], g);
        fmpz_mpoly_set(g, &vec_last(b), c->flint);
        ok = ok && next_principal(c, h, g, gap);
        /* The result has to be small enough to convert and to work with. */
        ok = ok && (b->size > out->size ||
                    bridge_afford(c->ring->budget, (double)h->length * (60 + 60 * c->vars.size)));
        if (ok && b->size <= out->size)
            out->data[b->size - 1] = from_flint(c, h);
        SWAP(*a, *b);
    }
    fmpz_mpoly_clear(g, c->flint);
    fmpz_mpoly_clear(h, c->flint);
    return ok;
}

static bool subresultants(mpoly_vec *out, ring *r, const mpoly *a, const mpoly *b, uint32_t var,
                          uint32_t wanted)
{
    context c;
    context_init(&c, r, a, b);
    dense x = to_dense(&c, a, var), y = to_dense(&c, b, var);
    if (x.size < y.size)
        SWAP(x, y);
    bool ok = run_sequence(out, &c, &x, &y, wanted);
    dense_clear(&c, &x);
    dense_clear(&c, &y);
    context_clear(&c);
    if (!ok)
        mpoly_vec_clear(out);
    return ok;
}

bool bridge_subresultants(mpoly_vec *out, ring *r, const mpoly *a, const mpoly *b, uint32_t var)
{
    return subresultants(out, r, a, b, var, NONE);
}

bool bridge_eliminate(mpoly *a, ring *r, const mpoly *b, uint32_t var)
{
    mpoly_vec chain = {0};
    bool ok = subresultants(&chain, r, a, b, var, 1);
    if (chain.size)
        SWAP(*a, chain.data[0]);
    mpoly_vec_clear(&chain);
    return ok;
}

static double gcd_cost(const context *c, const fmpz_mpoly_t p)
{
    double degree = (double)fmpz_mpoly_total_degree_si(p, c->flint);
    return 2000 + ((double)p->length + degree) * (40 + 8 * degree) * (c->vars.size + words_of(p)) *
                      MAX(1, c->vars.size / 3.0);
}

/* Lifting factors can take exponentially long in the number of variables, so with many of them a
 * part is left whole unless it is small. So is one of high degree, whose time is hard to foresee.
 */
static bool add_factors(mpoly_vec *out, context *c, const fmpz_mpoly_t part)
{
    enum { MAX_DEGREE = 256 };
    double cost = gcd_cost(c, part);
    if (fmpz_mpoly_total_degree_si(part, c->flint) > MAX_DEGREE ||
        ldexp(cost, MAX((int)c->vars.size - 4, 0)) > longest_call) {
        vec_push(out, from_flint(c, part));
        return true;
    }
    fmpz_mpoly_factor_t factors;
    fmpz_mpoly_factor_init(factors, c->flint);
    bool ok = bridge_afford(c->ring->budget, cost) && fmpz_mpoly_factor(factors, part, c->flint);
    for (slong i = 0; ok && i < factors->num; i++)
        vec_push(out, from_flint(c, factors->poly + i));
    fmpz_mpoly_factor_clear(factors, c->flint);
    return ok;
}

bool bridge_factor(mpoly_vec *out, ring *r, const mpoly *p)
{
    context c;
    context_init(&c, r, p, p);
    fmpz_mpoly_t whole;
    fmpz_mpoly_factor_t parts;
    to_flint(whole, &c, p);
    fmpz_mpoly_factor_init(parts, c.flint);
    bool ok = bridge_afford(r->budget, gcd_cost(&c, whole) / 2) &&
              fmpz_mpoly_factor_squarefree(parts, whole, c.flint);
    for (slong i = 0; ok && i < parts->num; i++)
        ok = add_factors(out, &c, parts->poly + i);
    if (!ok)
        mpoly_vec_clear(out);
    fmpz_mpoly_factor_clear(parts, c.flint);
    fmpz_mpoly_clear(whole, c.flint);
    context_clear(&c);
    return ok;
}

static bool divide_or_gcd(mpoly *out, ring *r, const mpoly *a, const mpoly *b, bool is_gcd)
{
    context c;
    context_init(&c, r, a, b);
    fmpz_mpoly_t x, y;
    to_flint(x, &c, a);
    to_flint(y, &c, b);
    bool ok = is_gcd ? bridge_afford(r->budget, gcd_cost(&c, x) + gcd_cost(&c, y)) &&
                           fmpz_mpoly_gcd(x, x, y, c.flint)
                     : divide(&c, x, y);
    if (ok)
        mpoly_replace(out, from_flint(&c, x));
    fmpz_mpoly_clear(x, c.flint);
    fmpz_mpoly_clear(y, c.flint);
    context_clear(&c);
    return ok;
}

bool bridge_divide(mpoly *a, ring *r, const mpoly *b)
{
    return divide_or_gcd(a, r, a, b, false);
}

bool bridge_gcd(mpoly *out, ring *r, const mpoly *a, const mpoly *b)
{
    return divide_or_gcd(out, r, a, b, true);
}
