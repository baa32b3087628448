#include "support.h"

#include "term/print.h"
#include "term/range.h"

Test(term, equal_polynomials_are_one_term)
{
    for (uint64_t seed = 0; seed < 300; seed++) {
        term_store s;
        term_store_init(&s);
        s.expand_limit = 1 << 20;
        generator g;
        generator_init(&g, &s, SORT_INT, seed);
        term a = random_polynomial(&g, 2), b = random_polynomial(&g, 2),
             c = random_polynomial(&g, 2);
        cr_assert(term_mul(&s, a, term_add(&s, b, c)) ==
                  term_add(&s, term_mul(&s, c, a), term_mul(&s, a, b)));
        cr_assert(term_mul(&s, a, term_mul(&s, b, c)) == term_mul(&s, term_mul(&s, a, b), c));
        cr_assert(term_equal(&s, a, b) ==
                  term_equal(&s, term_scale(&s, RAT(-6), b), term_scale(&s, RAT(-6), a)));
        term_store_clear(&s);
    }
}

Test(term, a_large_product_of_sums_stays_unexpanded)
{
    term_store s;
    term_store_init(&s);
    term sum = term_int(&s, 0);
    model m = {0};
    for (int i = 0; i < 20; i++) {
        term var = term_new_var(&s, SORT_INT, NULL);
        model_set(&m, term_at(&s, var)->symbol, REAL(RAT(i < 3)));
        sum = term_add(&s, sum, var);
    }
    term large = term_power(&s, sum, 20);
    cr_assert(s.nodes.size < 1000 && term_at(&s, large)->degree == 20);
    cr_assert(holds_in(&m, &s, (term[]){term_equal(&s, large, term_int(&s, 3486784401))}, 1));
    model_clear(&m);
    term_store_clear(&s);
}

Test(term, a_negated_atom_is_not_turned_into_another)
{
    term_store s;
    term_store_init(&s);
    term x = term_new_var(&s, SORT_INT, "x");
    cr_assert(term_not(term_bound(&s, x, true, RAT(0))) != term_bound(&s, x, false, RAT(1)));
    term_store_clear(&s);
}

Test(term, released_terms_leave_no_trace)
{
    term_store s;
    term_store_init(&s);
    generator g;
    generator_init(&g, &s, SORT_INT, 1);
    term kept = term_mul(&s, g.numbers[0], g.numbers[1]);
    term_mark mark = term_store_mark(&s);
    for (int i = 0; i < 200; i++)
        random_formula(&g, 3);
    term_store_release(&s, mark);
    cr_assert(term_mul(&s, g.numbers[1], g.numbers[0]) == kept && s.nodes.size == mark.nodes);
    cr_assert(term_id(term_mul(&s, g.numbers[2], kept)) >= mark.nodes);
    term_store_clear(&s);
}

/* Substituting numbers folds a term by the constructors, which share no code with the evaluator. */
Test(term, folding_evaluation_and_ranges_agree)
{
    for (uint64_t seed = 0; seed < 1000; seed++) {
        term_store s;
        term_store_init(&s);
        s.expand_limit = seed % 2 ? 2 : 400;
        generator g;
        generator_init(&g, &s, seed % 3 ? SORT_INT : SORT_REAL, seed);
        term t = random_polynomial(&g, 3), from[NUMBERS + FLAGS], to[NUMBERS + FLAGS];
        model m = {0};
        generator_point(&m, &g, env_random(&g.env, 500));
        ranges r = {0};
        for (int i = 0; i < NUMBERS + FLAGS; i++) {
            from[i] = i < NUMBERS ? g.numbers[i] : g.flags[i - NUMBERS];
            const rat *value = &model_get(&m, term_at(&s, from[i])->symbol)->rational;
            to[i] = i < NUMBERS ? term_number(&s, value) : term_bool(rat_is_one(value));
            if (i < NUMBERS)
                ranges_assume(
                    &r, &s,
                    (term[]){term_ge(&s, from[i], to[i]), term_bound(&s, from[i], true, RAT(BOX))},
                    2);
        }
        term folded = term_substitute(&s, t, from, to, LENGTH(from));
        cr_assert(term_constant(&s, folded) &&
                  holds_in(&m, &s, (term[]){term_equal(&s, t, folded)}, 1));
        cr_assert(interval_contains(ranges_get(&r, &s, t), term_constant(&s, folded)));
        ranges_clear(&r);
        model_clear(&m);
        term_store_clear(&s);
    }
}

Test(term, a_printed_formula_means_the_same)
{
    for (uint64_t seed = 0; seed < 100; seed++) {
        term_store s;
        term_store_init(&s);
        generator g;
        generator_init(&g, &s, SORT_INT, seed);
        term formula = random_formula(&g, 2);
        model m = {0};
        generator_point(&m, &g, env_random(&g.env, 500));
        text script = {0};
        for (uint32_t i = 0; i < NUMBERS + FLAGS; i++) {
            const rat *value =
                &model_get(&m,
                           term_at(&s, i < NUMBERS ? g.numbers[i] : g.flags[i - NUMBERS])->symbol)
                     ->rational;
            text_add(&script, "(define-const ");
            print_term(&script, &s, i < NUMBERS ? g.numbers[i] : g.flags[i - NUMBERS]);
            text_add(&script, i < NUMBERS ? " Int " : " Bool ");
            print_term(&script, &s,
                       i < NUMBERS ? term_number(&s, value) : term_bool(rat_is_one(value)));
            text_add(&script, ")");
        }
        text_add(&script, "(assert ");
        print_term(&script, &s, formula);
        text_add(&script, ")(check-sat)");
        expect_replies(text_string(&script), holds_in(&m, &s, &formula, 1) ? "sat " : "unsat ");
        vec_clear(&script);
        model_clear(&m);
        term_store_clear(&s);
    }
}
