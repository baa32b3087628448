/* Witnesses by linear programming: a weight for each product of facts and of a fixed square, all
 * modulo the equations. */
#include "algebra/farkas.h"
#include "algebra/witness.h"

enum { MAX_CANDIDATES = 4000, MAX_SQUARES = 200, MAX_ROOT_STEPS = 12, MAX_PAIRED = 16 };

/* The monomial whose square this is, or NONE. */
static monomial half_of(ring *r, monomial m)
{
    const monomial_info *info = monomial_at(r, m);
    monomial root = MONOMIAL_ONE;
    for (uint32_t i = 0; i < info->size && root != NONE; i++)
        root = info->powers[i].exponent % 2
                   ? NONE
                   : monomial_mul(
                         r, root,
                         monomial_power(r, info->powers[i].var, info->powers[i].exponent / 2));
    return root;
}

/* The polynomial whose square agrees with a multiple of `p` in the leading terms; or 0. */
static mpoly leading_root(basis *order, const mpoly *p)
{
    ring *r = order->ring;
    monomial lead = basis_lead(order, p), half = half_of(r, lead);
    if (half == NONE || half == MONOMIAL_ONE)
        return (mpoly){0};
    mpoly root = mpoly_term(RAT(1), half);
    rat step = {0};
    for (uint32_t k = 0; k < MAX_ROOT_STEPS; k++) {
        mpoly rest = linear_copy(p);
        linear_divide(&rest, linear_coefficient(p, lead));
        mpoly_addmul(&rest, r, RAT(-1), &root, &root);
        monomial next = NONE;
        VEC_EACH (entry, &rest.entries)
            if (monomial_divides(r, half, entry->var) &&
                (next == NONE || order->order(r, entry->var, next) > 0))
                next = entry->var;
        if (next != NONE) {
            rat_div(&step, linear_coefficient(&rest, next), RAT(2));
            linear_push(&root, &step, monomial_div(r, next, half));
            linear_normalise(&root);
        }
        linear_clear(&rest);
        k = next == NONE ? MAX_ROOT_STEPS : k;
    }
    rat_clear(&step);
    return root;
}

static void add_root(mpoly_vec *roots, chains *index, mpoly root)
{
    if (mpoly_make_primitive(&root) && !mpoly_is_constant(&root) && roots->size < MAX_SQUARES)
        mpoly_vec_intern(roots, index, &root);
    linear_clear(&root);
}

/* What is worth squaring: the roots of facts, of their even monomials, and sums of two of those. */
static mpoly_vec list_roots(const sign_system *s, basis *ideal)
{
    mpoly_vec roots = {0};
    chains index = {0};
    index_vec halves = {0}, vars = {0};
    VEC_EACH (fact, &s->facts) {
        add_root(&roots, &index, leading_root(ideal, &fact->p));
        VEC_EACH (entry, &fact->p.entries) {
            if (half_of(s->ring, entry->var) != NONE)
                index_vec_include(&halves, half_of(s->ring, entry->var));
            const monomial_info *info = monomial_at(s->ring, entry->var);
            for (uint32_t i = 0; i < info->size; i++)
                if (info->powers[i].exponent > 1)
                    index_vec_include(&vars, monomial_power(s->ring, info->powers[i].var,
                                                            info->powers[i].exponent / 2));
        }
    }
    VEC_EACH (m, &vars)
        index_vec_include(&halves, *m);
    for (uint32_t i = 0; i < halves.size; i++) {
        add_root(&roots, &index, mpoly_term(RAT(1), halves.data[i]));
        for (uint32_t k = 0; halves.size <= MAX_PAIRED && k < 2 * i; k++) {
            mpoly sum = mpoly_term(RAT(1), halves.data[i]);
            linear_push(&sum, RAT(k % 2 ? 1 : -1), halves.data[k / 2]);
            linear_normalise(&sum);
            add_root(&roots, &index, sum);
        }
    }
    chains_clear(&index);
    vec_clear(&halves);
    vec_clear(&vars);
    return roots;
}

static void add_squares(witness *candidates, const sign_system *s, basis *ideal, uint32_t degree)
{
    mpoly_vec roots = list_roots(s, ideal);
    for (uint32_t i = 0, products = candidates->size;
         i < products && candidates->size < MAX_CANDIDATES; i++) {
        uint32_t own = 0;
        VEC_EACH (k, &candidates->data[i].factors)
            own += mpoly_degree(s->ring, &s->facts.data[*k].p);
        VEC_EACH (root, &roots) {
            if (own + 2 * mpoly_degree(s->ring, root) > degree)
                continue;
            summand scaled = {RAT_INT(1), {0}, linear_copy(root)};
            vec_append(&scaled.factors, candidates->data[i].factors.data,
                       candidates->data[i].factors.size);
            vec_push(candidates, scaled);
        }
    }
    mpoly_vec_clear(&roots);
}

/* A candidate is useless if no other can cancel one of its monomials. */
static void drop_uncancelled(byte_vec *dropped, const mpoly_vec *values, budget *b)
{
    for (bool changed = true; changed;) {
        byte_vec signs = {0};
        changed = false;
        for (uint32_t pass = 0; pass < 2; pass++) {
            for (uint32_t i = 0; i < values->size; i++) {
                for (uint32_t k = 0; !byte_vec_get(dropped, i) && k < values->data[i].entries.size;
                     k++) {
                    const linear_entry *entry = &values->data[i].entries.data[k];
                    if (!pass)
                        byte_vec_mark(&signs, entry->var, rat_sign(&entry->coef) > 0 ? 1 : 2);
                    else if (byte_vec_get(&signs, entry->var) != 3)
                        changed = byte_vec_mark(dropped, i, 1);
                }
                budget_spend(b, 2 + values->data[i].entries.size);
            }
        }
        vec_clear(&signs);
    }
}

static bool weigh(witness *out, witness *candidates, const sign_system *s, basis *ideal)
{
    mpoly_vec values = {0};
    for (uint32_t i = 0; i < candidates->size && !budget_out(s->ring->budget); i++) {
        vec_push(&values, summand_value(s, &candidates->data[i]));
        if (ideal)
            reduce_modulo(&vec_last(&values), ideal);
    }
    byte_vec dropped = {0};
    drop_uncancelled(&dropped, &values, s->ring->budget);
    farkas f;
    farkas_init(&f, s->env);
    index_vec kept = {0};
    bitset strict = {0};
    for (uint32_t i = 0; i < values.size; i++) {
        if (byte_vec_get(&dropped, i))
            continue;
        if (summand_is_positive(s, &candidates->data[i]))
            bitset_add(&strict, kept.size);
        farkas_add(&f, &values.data[i]);
        vec_push(&kept, i);
    }
    linear weights = {0};
    bool found = farkas_refute(&weights, &f, &strict);
    VEC_EACH (entry, &weights.entries) {
        summand *chosen = &candidates->data[index_vec_get(&kept, entry->var)];
        rat_mul(&chosen->weight, &chosen->weight, &entry->coef);
        vec_push(out, *chosen);
        *chosen = (summand){0};
    }
    linear_clear(&weights);
    farkas_clear(&f);
    mpoly_vec_clear(&values);
    vec_clear(&dropped);
    vec_clear(&kept);
    vec_clear(&strict);
    return found && witness_complete(out, s, ideal);
}

static bool by_sums(witness *out, const sign_system *s)
{
    witness candidates = {0};
    vec_push(&candidates, (summand){.weight = RAT_INT(1)});
    for (uint32_t i = 0; i < s->facts.size; i++) {
        sign_kind kind = s->facts.data[i].kind;
        for (int64_t sign = kind == SIGN_ZERO ? -1 : 1; kind != SIGN_NOT_ZERO && sign <= 1;
             sign += 2) {
            vec_push(&candidates, (summand){.weight = RAT_INT(sign)});
            vec_push(&vec_last(&candidates).factors, i);
        }
    }
    bool found = weigh(out, &candidates, s, NULL);
    witness_clear(&candidates);
    return found;
}

bool witness_by_products(witness *out, const sign_system *s, const witness_stage *r)
{
    if (r->method == WITNESS_LINEAR)
        return by_sums(out, s);
    uint32_t degree = witness_degree(s, r);
    witness candidates = {0};
    basis ideal;
    witness_ideal(&ideal, s);
    witness_list_products(&candidates, s, degree, r->factors, MAX_CANDIDATES / 2);
    add_squares(&candidates, s, &ideal, degree);
    bool found = weigh(out, &candidates, s, &ideal);
    witness_clear(&candidates);
    basis_clear(&ideal);
    return found;
}
