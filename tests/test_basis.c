#include "support.h"

#include "algebra/basis.h"
#include "algebra/eliminant.h"
#include "algebra/gram.h"

enum { INPUTS = 4 };

static bool reduces_to_zero(basis *g, const mpoly *p)
{
    derived d = {.p = linear_copy(p)};
    bool zero = basis_reduce(g, &d) && !d.p.entries.size;
    derived_clear(&d);
    return zero;
}

static void check_is_reduced_basis(basis *g)
{
    for (uint32_t i = 0; i < g->members.size; i++) {
        for (uint32_t j = 0; j < g->members.size; j++) {
            const mpoly *a = &basis_member(g, i)->p, *b = &basis_member(g, j)->p;
            monomial lcm = monomial_lcm(g->ring, basis_lead(g, a), basis_lead(g, b));
            mpoly s = {0};
            mpoly_append(&s, g->ring, RAT(1), monomial_div(g->ring, lcm, basis_lead(g, a)), a);
            mpoly_append(&s, g->ring, RAT(-1), monomial_div(g->ring, lcm, basis_lead(g, b)), b);
            linear_normalise(&s);
            cr_assert(reduces_to_zero(g, &s));
            linear_clear(&s);
            VEC_EACH (entry, &b->entries)
                cr_assert(i == j || !monomial_divides(g->ring, basis_lead(g, a), entry->var));
        }
    }
}

/* Also that it uses no generator beyond its origins. */
static void check_cofactors(const basis *g, const derived *d)
{
    mpoly rest = linear_copy(&d->p);
    for (uint32_t i = 0; i < d->cofactors.size; i++) {
        mpoly_addmul(&rest, g->ring, RAT(-1), &d->cofactors.data[i], &g->generators.data[i].p);
        BITSET_EACH (origin, &g->generators.data[i].source.origins)
            cr_assert(!d->cofactors.data[i].entries.size || bitset_has(&d->origins, origin));
    }
    cr_assert(!rest.entries.size);
    linear_clear(&rest);
}

static void add_input(basis *g, const mpoly *p, uint32_t number)
{
    bitset origin = {0};
    bitset_add(&origin, number);
    basis_add(g, p, &origin);
    vec_clear(&origin);
}

Test(basis, obeys_its_laws_as_inputs_come_and_go)
{
    env e;
    env_init(&e);
    monomial_order *orders[] = {order_degree_reverse_lexical, order_lexical, order_eliminating};
    uint32_t rules_seen = 0, contradictions = 0;
    for (int trial = 0; trial < 300; trial++) {
        ring r;
        ring_init(&r, &e.budget);
        byte_vec_mark(&r.roles, 2, ROLE_KEPT);
        basis g;
        basis_init(&g, &r, orders[trial % 3], trial % 2 ? update_real_radical : NULL, true);
        mpoly inputs[INPUTS];
        basis_snapshot first = {0};
        for (uint32_t i = 0; i < INPUTS; i++) {
            inputs[i] = random_mpoly(&e, &r, 3, 2);
            /* The second input is taken back, for the last. */
            if (i == INPUTS - 1)
                basis_restore(&g, &first);
            add_input(&g, &inputs[i], i);
            cr_assert(basis_complete(&g));
            if (!i)
                first = basis_save(&g);
            check_is_reduced_basis(&g);
            cr_assert(reduces_to_zero(&g, &inputs[0]) && reduces_to_zero(&g, &inputs[i]));
            for (uint32_t k = 0; k < g.members.size; k++)
                check_cofactors(&g, basis_member(&g, k));
            VEC_EACH (record, &g.generators) {
                check_cofactors(&g, &record->source);
                rules_seen |= 1U << record->rule;
            }
            contradictions += basis_contradiction(&g) != NULL;
        }
        for (uint32_t k = 0; k < g.members.size; k++)
            cr_assert(!bitset_has(&basis_member(&g, k)->origins, 1));
        for (uint32_t i = 0; i < INPUTS; i++)
            linear_clear(&inputs[i]);
        vec_clear(&first.members);
        basis_clear(&g);
        ring_clear(&r);
    }
    cr_assert(contradictions && rules_seen >> RADICAL_MONOMIAL & 1 &&
              rules_seen >> RADICAL_SQUARES & 1);
}

/* a * x^i + b * y^j */
static mpoly binomial(ring *r, const int64_t *parts)
{
    mpoly p = mpoly_term(RAT(parts[0]), monomial_power(r, 0, (uint32_t)parts[1]));
    linear_push(&p, RAT(parts[2]), monomial_power(r, 1, (uint32_t)parts[3]));
    linear_normalise(&p);
    return p;
}

Test(basis, a_stop_at_any_tick_leaves_a_true_identity_to_go_on_from)
{
    env e;
    env_init(&e);
    uint32_t stops = 0;
    for (uint64_t ticks = 1; ticks < 6000; ticks += 13) {
        ring r;
        ring_init(&r, &e.budget);
        basis g;
        basis_init(&g, &r, order_degree_reverse_lexical, NULL, true);
        mpoly inputs[INPUTS];
        for (uint32_t i = 0; i < INPUTS; i++) {
            inputs[i] = random_mpoly(&e, &r, 3, 2);
            add_input(&g, &inputs[i], i);
        }
        budget_start(&e.budget, 0, 0, ticks);
        e.budget.next_poll = ticks;
        stops += !basis_complete(&g);
        budget_start(&e.budget, 0, 0, 0);
        VEC_EACH (d, &g.waiting)
            check_cofactors(&g, d);
        cr_assert(basis_complete(&g));
        check_is_reduced_basis(&g);
        for (uint32_t i = 0; i < INPUTS; i++) {
            cr_assert(reduces_to_zero(&g, &inputs[i]));
            linear_clear(&inputs[i]);
        }
        basis_clear(&g);
        ring_clear(&r);
    }
    cr_assert(stops > 50);
}

Test(basis, only_the_radical_operator_draws_real_conclusions)
{
    static const struct {
        int64_t given[4], wanted[4];
        bool follows;
    } cases[] = {
        {{1, 3, 0, 0}, {1, 1, 0, 0}, true},    {{1, 2, 3, 4}, {0, 0, 1, 1}, true},
        {{1, 2, 1, 0}, {1, 0, 0, 0}, true},    {{1, 9, -1, 3}, {1, 3, -1, 1}, true},
        {{1, 2, -1, 2}, {1, 1, -1, 1}, false}, {{1, 6, -1, 2}, {1, 3, -1, 1}, false},
        {{1, 3, -2, 3}, {1, 1, -1, 1}, false},
    };
    env e;
    env_init(&e);
    ring r;
    ring_init(&r, &e.budget);
    for (uint32_t i = 0; i < 2 * LENGTH(cases); i++) {
        basis g;
        basis_init(&g, &r, order_degree_reverse_lexical, i % 2 ? update_real_radical : NULL, false);
        mpoly given = binomial(&r, cases[i / 2].given), wanted = binomial(&r, cases[i / 2].wanted);
        add_input(&g, &given, 0);
        cr_assert(basis_complete(&g) &&
                      reduces_to_zero(&g, &wanted) == (i % 2 && cases[i / 2].follows),
                  "case %u", i);
        linear_clear(&given);
        linear_clear(&wanted);
        basis_clear(&g);
    }
    ring_clear(&r);
}

static basis basis_of(ring *r, const mpoly_vec *inputs, update_operator *update)
{
    basis g;
    basis_init(&g, r, order_degree_reverse_lexical, update, false);
    for (uint32_t i = 0; i < inputs->size; i++)
        add_input(&g, &inputs->data[i], i);
    return g;
}

Test(basis, a_sum_of_squares_of_linear_forms_vanishes_where_each_does)
{
    env e;
    env_init(&e);
    for (int trial = 0; trial < 200; trial++) {
        ring r;
        ring_init(&r, &e.budget);
        mpoly_vec forms = {0}, sum = {0};
        vec_fill(&sum, 1, 0);
        for (int i = 0; i <= trial % 4; i++) {
            vec_push(&forms, random_mpoly(&e, &r, 5, 1));
            mpoly_addmul(sum.data, &r, RAT(random_between(&e, 1, 9) * (trial % 3 ? 1 : -1)),
                         &vec_last(&forms), &vec_last(&forms));
        }
        basis found = basis_of(&r, &sum, update_real_radical), wanted = basis_of(&r, &forms, NULL);
        cr_assert(basis_complete(&found) && basis_complete(&wanted));
        VEC_EACH (form, &forms)
            cr_assert(reduces_to_zero(&found, form), "trial %d", trial);
        for (uint32_t i = 0; i < found.members.size; i++)
            cr_assert(reduces_to_zero(&wanted, &basis_member(&found, i)->p), "trial %d", trial);
        basis_clear(&found);
        basis_clear(&wanted);
        mpoly_vec_clear(&forms);
        mpoly_vec_clear(&sum);
        ring_clear(&r);
    }
}

/* Its value at the point whose coordinates are the digits of `index` in base 3, less 1. */
static bool vanishes_at(ring *r, const mpoly *p, uint32_t index)
{
    mpoly_vec point = {0};
    for (; point.size < 3; index /= 3)
        vec_push(&point, mpoly_term(RAT((int64_t)(index % 3) - 1), MONOMIAL_ONE));
    mpoly value = mpoly_compose(r, p, &point);
    bool is_zero = !value.entries.size;
    linear_clear(&value);
    mpoly_vec_clear(&point);
    return is_zero;
}

Test(basis, what_is_squared_has_the_zeros_of_the_sum)
{
    env e;
    env_init(&e);
    uint32_t found = 0, zeros = 0;
    for (int trial = 0; trial < 300; trial++) {
        ring r;
        ring_init(&r, &e.budget);
        mpoly sum = {0};
        mpoly_vec roots = {0};
        for (int i = 0; i < 2 + trial % 2; i++) {
            mpoly p = random_mpoly(&e, &r, 3, 2);
            mpoly_addmul(&sum, &r, RAT(i == 2 ? -1 : 1 + i), &p, &p);
            linear_clear(&p);
        }
        bool is_found = sum.entries.size && gram_find_squares(&roots, &r, &sum);
        found += is_found && trial % 2 == 0;
        for (uint32_t index = 0; is_found && index < 27; index++) {
            bool all_vanish = true;
            VEC_EACH (root, &roots)
                all_vanish &= vanishes_at(&r, root, index);
            cr_assert(all_vanish == vanishes_at(&r, &sum, index), "trial %d", trial);
            zeros += all_vanish;
        }
        mpoly_vec_clear(&roots);
        linear_clear(&sum);
        ring_clear(&r);
    }
    cr_assert(found > 120 && zeros > 100, "%u found, %u zeros", found, zeros);
}

Test(basis, an_eliminant_is_in_the_ideal_of_its_origins)
{
    env e;
    env_init(&e);
    uint32_t found = 0;
    for (uint32_t trial = 0; trial < 200; trial++) {
        ring r;
        ring_init(&r, &e.budget);
        mpoly_vec inputs = {0}, origins = {0};
        while (inputs.size < 3)
            vec_push(&inputs, random_mpoly(&e, &r, 3, 2));
        basis g = basis_of(&r, &inputs, NULL);
        derived eliminant = {0};
        cr_assert(basis_complete(&g));
        if (eliminant_find(&eliminant, &g, trial % 3, 8)) {
            found++;
            VEC_EACH (entry, &eliminant.p.entries)
                cr_assert(entry->var ==
                          monomial_power(&r, trial % 3, monomial_at(&r, entry->var)->degree));
            BITSET_EACH (i, &eliminant.origins)
                vec_push(&origins, linear_copy(&inputs.data[i]));
            basis own = basis_of(&r, &origins, NULL);
            cr_assert(eliminant.p.entries.size && basis_complete(&own) &&
                      reduces_to_zero(&own, &eliminant.p));
            basis_clear(&own);
        }
        derived_clear(&eliminant);
        basis_clear(&g);
        mpoly_vec_clear(&inputs);
        mpoly_vec_clear(&origins);
        ring_clear(&r);
    }
    cr_assert(found > 30, "%u found", found);
}
