/* A real that equals a sum of integers brings that sum into its products, whose monomials are then
 * known to be integers. */
#include "engine/lemmas/refiner.h"

#include "term/build.h"

/* The position of the one real in a sum that has integers too, or NONE. */
static uint32_t lone_real(const term_store *s, term_sum sum)
{
    uint32_t found = NONE, count = 0;
    for (uint32_t i = 0; i < sum.size; i++) {
        if (!term_is_int(s, sum.monomials[i])) {
            found = i;
            count++;
        }
    }
    return count == 1 && sum.size > 1 ? found : NONE;
}

/* What an equation says that its one real is. */
static term solve(term_store *s, term equation)
{
    term p = term_at(s, equation)->args[0];
    term_sum sum = term_as_sum(s, &p);
    uint32_t at = lone_real(s, sum);
    rat factor = {0};
    rat_div(&factor, RAT(-1), &sum.coefs[at]);
    term value = term_add_scaled(s, sum.monomials[at], &factor, p);
    rat_clear(&factor);
    return value;
}

static void replace_factors(refiner *r, term product, const map *equation_of)
{
    term_store *s = r->lin->store;
    const term_node *node = term_at(s, product);
    term_vec factors = {0}, clause = {0};
    for (uint32_t i = 0; i < node->arity; i++) {
        term equation = map_get(equation_of, node->args[i]);
        vec_push(&factors, equation == NONE ? node->args[i] : solve(s, equation));
        if (equation != NONE)
            vec_push(&clause, term_not(equation));
    }
    bool is_integral = clause.size;
    for (uint32_t i = 0; i < node->arity; i++)
        is_integral &= factors.data[i] != node->args[i] || term_is_int(s, node->args[i]);
    if (is_integral) {
        vec_push(&clause, term_equal(s, product, term_rebuild(s, product, factors.data)));
        refiner_add(r, RULE_MULTIPLY, clause.data, clause.size);
    }
    vec_clear(&factors);
    vec_clear(&clause);
}

void refine_integral_factors(refiner *r)
{
    linearisation *lin = r->lin;
    map equation_of = {0};
    bool has_any = false;
    VEC_EACH (atom, &lin->atoms) {
        term p = term_at(lin->store, *atom)->args[0];
        if (!term_is(lin->store, *atom, KIND_ZERO) || term_is_negated(*atom) ||
            term_is_int(lin->store, p))
            continue;
        term_sum sum = term_as_sum(lin->store, &p);
        uint32_t at = lone_real(lin->store, sum);
        if (at != NONE) {
            map_put(&equation_of, sum.monomials[at], *atom);
            has_any = true;
        }
    }
    for (uint32_t i = 0; has_any && i < lin->wrong.size && !linearisation_stopped(lin); i++)
        replace_factors(r, lin->wrong.data[i], &equation_of);
    map_clear(&equation_of);
}
