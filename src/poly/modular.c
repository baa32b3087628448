#include "poly/modular.h"

#include "poly/bridge.h"
#include "poly/fmpz.h"

#include <flint/fmpz_mod.h>
#include <flint/fmpz_mod_poly.h>
#include <flint/fmpz_mod_poly_factor.h>
#include <math.h>

enum { MAX_PRIME_BITS = 400 };

bool modular_may_be_prime(const rat *n, budget *b)
{
    if (rat_bits(n) > MAX_PRIME_BITS || !rat_bit(n, 0))
        return false;
    budget_spend(b, 200 + rat_bits(n) * rat_bits(n));
    fmpz_t z;
    fmpz_init(z);
    fmpz_from_rat(z, n);
    bool may_be = fmpz_is_probabprime(z);
    fmpz_clear(z);
    return may_be;
}

bool modular_prove_prime(const rat *n, budget *b)
{
    double ticks = rat_is_big(n) ? pow((double)rat_bits(n), 4) / 200 : 1000;
    if (rat_bits(n) > MAX_PRIME_BITS || budget_poll(b))
        return false;
    budget_spend(b, (uint64_t)ticks);
    fmpz_t z;
    fmpz_init(z);
    fmpz_from_rat(z, n);
    bool is_prime = fmpz_is_prime(z) == 1;
    fmpz_clear(z);
    return is_prime;
}

void modular_reduce(mpoly *p, const rat *modulus)
{
    rat below = {0};
    VEC_EACH (entry, &p->entries) {
        rat_euclid_mod(&entry->coef, &entry->coef, modulus);
        rat_sub(&below, &entry->coef, modulus);
        if (rat_cmp_abs(&below, &entry->coef) < 0)
            rat_set(&entry->coef, &below);
    }
    rat_clear(&below);
    linear_normalise(p);
}

bool modular_roots(rat_vec *roots, const ring *r, const mpoly *p, const rat *prime)
{
    double size = (double)mpoly_degree(r, p) * (double)rat_bits(prime);
    if (!bridge_afford(r->budget, 2000 + size * size))
        return false;
    fmpz_t z;
    fmpz_mod_ctx_t field;
    fmpz_mod_poly_t whole;
    fmpz_mod_poly_factor_t factors;
    fmpz_init(z);
    fmpz_from_rat(z, prime);
    fmpz_mod_ctx_init(field, z);
    fmpz_mod_poly_init(whole, field);
    fmpz_mod_poly_factor_init(factors, field);
    VEC_EACH (entry, &p->entries) {
        fmpz_from_rat(z, &entry->coef);
        fmpz_mod_poly_set_coeff_fmpz(whole, monomial_at(r, entry->var)->degree, z, field);
    }
    fmpz_mod_poly_roots(factors, whole, 0, field);
    for (slong i = 0; i < factors->num; i++) {
        rat root = {0};
        fmpz_mod_poly_get_coeff_fmpz(z, factors->poly + i, 0, field);
        rat_from_fmpz(&root, z);
        rat_neg(&root, &root);
        rat_euclid_mod(&root, &root, prime);
        vec_push(roots, root);
    }
    fmpz_mod_poly_factor_clear(factors, field);
    fmpz_mod_poly_clear(whole, field);
    fmpz_mod_ctx_clear(field);
    fmpz_clear(z);
    return true;
}
