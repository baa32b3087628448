#include "support.h"

#include "algebra/basis.h"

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
