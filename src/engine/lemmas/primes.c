/* Equations modulo a prime of any size that is one of their coefficients. The linear ones are
 * solved, and the others factored: a prime that divides a product divides a factor. */
#include "engine/lemmas/refiner.h"

#include "poly/bridge.h"
#include "poly/modular.h"
#include "term/build.h"
#include "term/expand.h"

/* Smaller primes are left to the enumeration of residues. */
enum { LEAST_PRIME = 29, MAX_PRIMES = 3, PRIME_TICKS = 20000000 };

/* What is known of a constant. */
enum { NOT_PRIME, PROBABLE_PRIME, PROVED_PRIME };

typedef struct field {
    refiner *refiner;
    signs *equations;
    term prime;
    VEC(derived) rows; /* the origins are positions among the equations */
    VEC(struct pivot {
        uint32_t row, var;
        int sign;
    }) pivots;
} field;

static const rat *size_of(const field *f)
{
    return term_constant(f->equations->store, f->prime);
}

static bool may_be_prime(refiner *r, term constant)
{
    if (map_get(&r->primality, constant) == NONE)
        map_put(&r->primality, constant,
                modular_may_be_prime(term_constant(r->lin->store, constant), &r->lin->env->budget));
    return map_get(&r->primality, constant) != NOT_PRIME;
}

static bool is_prime(const field *f)
{
    refiner *r = f->refiner;
    budget *b = &r->lin->env->budget;
    if (map_get(&r->primality, f->prime) == PROBABLE_PRIME) {
        uint64_t started = b->ticks;
        map_put(&r->primality, f->prime,
                modular_prove_prime(size_of(f), b) ? PROVED_PRIME : NOT_PRIME);
        r->primality_ticks += b->ticks - started;
        budget_grant(b, PRIME_TICKS);
    }
    return map_get(&r->primality, f->prime) == PROVED_PRIME;
}

/* Takes the newest leaf with a coefficient of 1 or -1 out of the other rows. */
static void eliminate(field *f, const derived *row)
{
    ring *r = &f->equations->ring;
    const term *leaves = f->equations->leaves.data;
    const linear_entry *pivot = NULL;
    uint32_t var = NONE;
    VEC_EACH (entry, &row->p.entries) {
        const monomial_info *info = monomial_at(r, entry->var);
        if (info->size && rat_is_unit(&entry->coef) &&
            (!pivot || leaves[info->powers[0].var] > leaves[var])) {
            pivot = entry;
            var = info->powers[0].var;
        }
    }
    if (!pivot)
        return;
    vec_push(&f->pivots,
             (struct pivot){(uint32_t)(row - f->rows.data), var, rat_sign(&pivot->coef)});
    mpoly value = mpoly_term(RAT(1), pivot->var);
    linear_addmul(&value, RAT(-rat_sign(&pivot->coef)), &row->p);
    VEC_EACH (other, &f->rows) {
        if (other == row || !mpoly_degree_in(r, &other->p, var))
            continue;
        mpoly_substitute(&other->p, r, var, &value);
        modular_reduce(&other->p, size_of(f));
        bitset_unite(&other->origins, &row->origins);
    }
    linear_clear(&value);
}

/* Appends that the prime divides a term. Returns whether it does in the last solution. */
static bool add_case(term_vec *clause, const field *f, term t)
{
    term_store *s = f->equations->store;
    vec_push(clause, term_eq_zero(s, term_mod(s, t, f->prime)));
    return refiner_divides(f->refiner, f->prime, t);
}

/* Appends the ways in which a factor is 0. Returns whether the last solution has one of them. */
static bool add_cases(term_vec *clause, const field *f, const mpoly *factor)
{
    signs *e = f->equations;
    index_vec vars = {0};
    rat_vec roots = {0};
    mpoly reduced = linear_copy(factor);
    modular_reduce(&reduced, size_of(f));
    mpoly_variables(&vars, &e->ring, &reduced);
    bool holds = false;
    if (vars.size != 1 || mpoly_degree(&e->ring, &reduced) == 1 || !is_prime(f) ||
        !modular_roots(&roots, &e->ring, &reduced, size_of(f)))
        holds =
            add_case(clause, f, term_from_polynomial(e->store, &e->ring, factor, e->leaves.data));
    VEC_EACH (root, &roots)
        holds |=
            add_case(clause, f,
                     term_sub(e->store, e->leaves.data[vars.data[0]], term_number(e->store, root)));
    linear_clear(&reduced);
    rat_vec_clear(&roots);
    vec_clear(&vars);
    return holds;
}

static void list_witness(index_vec *words, const field *f, const derived *row,
                         const mpoly_vec *factors)
{
    signs *e = f->equations;
    add_word(words, WORD_WEIGHT, f->prime);
    add_word(words, WORD_STEP, 0);
    VEC_EACH (p, &f->pivots) {
        if (!bitset_has(&row->origins, p->row))
            continue;
        words->data[3]++;
        add_word(words, WORD_TERM, e->leaves.data[p->var]);
        add_word(words, WORD_TERM,
                 term_scale(e->store, RAT(-p->sign), e->polynomials.data[p->row]));
    }
    add_word(words, WORD_TERM, e->polynomials.data[row - f->rows.data]);
    for (uint32_t i = 0; i <= factors->size; i++)
        add_word(words, WORD_TERM,
                 term_from_polynomial(e->store, &e->ring, i ? &factors->data[i - 1] : &row->p,
                                      e->leaves.data));
}

static void factor_row(const field *f, const derived *row)
{
    signs *e = f->equations;
    mpoly_vec factors = {0};
    term_vec clause = {0};
    bool holds = !bridge_factor(&factors, &e->ring, &row->p);
    VEC_EACH (factor, &factors)
        holds = holds || add_cases(&clause, f, factor);
    /* With one non-linear case the clause would only repeat the row. */
    bool says_more = factors.size != 1 || clause.size != 1 ||
                     mpoly_degree(&e->ring, factors.data) < mpoly_degree(&e->ring, &row->p);
    BITSET_EACH (i, &row->origins)
        vec_push(&clause, term_not(e->literals.data[i]));
    if (!holds && says_more && is_prime(f)) {
        index_vec words = {0};
        if (linearisation_is_logged(f->refiner->lin))
            list_witness(&words, f, row, &factors);
        refiner_add_witnessed(f->refiner, RULE_PRIME, &clause, &words);
    }
    mpoly_vec_clear(&factors);
    vec_clear(&clause);
}

static void try_prime(refiner *r, signs *equations, term prime)
{
    field f = {.refiner = r, .equations = equations, .prime = prime};
    VEC_EACH (fact, &equations->system.facts) {
        vec_push(&f.rows, (derived){.p = linear_copy(&fact->p)});
        modular_reduce(&vec_last(&f.rows).p, size_of(&f));
        bitset_add(&vec_last(&f.rows).origins, f.rows.size - 1);
    }
    VEC_EACH (row, &f.rows)
        if (mpoly_degree(&equations->ring, &row->p) == 1)
            eliminate(&f, row);
    VEC_EACH (row, &f.rows) {
        if (mpoly_degree(&equations->ring, &row->p) > 1 && !linearisation_stopped(r->lin))
            factor_row(&f, row);
        derived_clear(row);
    }
    vec_clear(&f.rows);
    vec_clear(&f.pivots);
}

void refine_by_primes(refiner *r, signs *equations)
{
    term_vec primes = {0};
    rat size = {0};
    VEC_EACH (fact, &equations->system.facts) {
        VEC_EACH (entry, &fact->p.entries) {
            rat_abs(&size, &entry->coef);
            if (entry->var != MONOMIAL_ONE && primes.size < MAX_PRIMES &&
                rat_cmp(&size, RAT(LEAST_PRIME)) >= 0 &&
                may_be_prime(r, term_number(r->lin->store, &size)))
                index_vec_include(&primes, term_number(r->lin->store, &size));
        }
    }
    uint64_t turn = budget_grant(&r->lin->env->budget, PRIME_TICKS);
    VEC_EACH (prime, &primes)
        try_prime(r, equations, *prime);
    budget_restore(&r->lin->env->budget, turn);
    rat_clear(&size);
    vec_clear(&primes);
}
