#include "support.h"

enum { FORMULAS = 3, WORD = 32 };

static const int64_t engines[] = {ENGINE_AUTO,     ENGINE_LEMMAS, ENGINE_SPLIT, ENGINE_MCSAT,
                                  ENGINE_BLAST,    ENGINE_LOCAL,  ENGINE_SOS,   ENGINE_VS,
                                  ENGINE_GROEBNER, ENGINE_LIRR};

static term random_bits(generator *g, term a, term b)
{
    term_store *s = g->store;
    uint32_t bits = (uint32_t)random_between(&g->env, 1, 7);
    switch (random_between(&g->env, 0, 7)) {
    case 0:
        return term_bitwise_and(s, a, b, bits);
    case 1:
        return term_bitwise_xor(s, a, term_int(s, random_between(&g->env, -128, 128)), bits);
    case 2:
        return term_low_bits(s, term_mul(s, a, b), bits);
    case 3:
        return term_shift_right(s, term_add(s, a, b), bits / 2);
    case 4:
        return term_ite(s, term_eq_zero(s, b), a, term_div(s, a, b));
    default:
        return term_bitwise(s, KIND_BIT_AND + env_random(&g->env, 3), a, b, bits);
    }
}

static void make_formulas(term *formulas, generator *g)
{
    generator mixed = *g;
    for (uint32_t i = 0; i < 4; i++) {
        term a = random_polynomial(&mixed, 1), b = mixed.numbers[(i + 1) % NUMBERS];
        mixed.numbers[i % NUMBERS] = random_bits(&mixed, a, b);
    }
    for (uint32_t i = 0; i < FORMULAS; i++)
        formulas[i] = random_formula(&mixed, 0);
    formulas[FORMULAS] = generator_box(g);
}

Test(bitwise, each_engine_agrees_with_enumeration)
{
    int answers[LENGTH(engines)][3] = {0};
    for (uint64_t seed = 0; seed < 200; seed++) {
        for (uint32_t i = 0; i < LENGTH(engines); i++) {
            options o;
            options_init(&o);
            o.engine = engines[i];
            o.tick_limit = o.engine == ENGINE_LOCAL ? 300000 : 5000000;
            solver *s = solver_new(&o);
            generator g;
            generator_init(&g, &s->store, SORT_INT, seed);
            term formulas[FORMULAS + 1];
            make_formulas(formulas, &g);
            answer right = holds_somewhere(&g, formulas, FORMULAS + 1) ? ANSWER_SAT : ANSWER_UNSAT;
            for (uint32_t k = 0; k <= FORMULAS; k++)
                solver_assert(s, formulas[k], seed & 1);
            answer result = solver_check(s, NULL, 0);
            cr_assert((result == right || !result) && !s->env.stats.rejected_models,
                      "engine %d, seed %d", (int)o.engine, (int)seed);
            answers[i][result]++;
            solver_free(s);
        }
    }
    for (uint32_t i = 0; i < LENGTH(engines); i++) {
        int64_t which = engines[i];
        if (which == ENGINE_AUTO || which == ENGINE_BLAST || which == ENGINE_LEMMAS)
            cr_expect(answers[i][ANSWER_UNKNOWN] <= (which == ENGINE_LEMMAS ? 10 : 0) &&
                          answers[i][ANSWER_SAT] > 30 && answers[i][ANSWER_UNSAT] > 30,
                      "engine %d: %d unknown", (int)which, answers[i][ANSWER_UNKNOWN]);
    }
}

typedef term claim(term_store *s, term a, term b);

static void expect_for_all_words(claim *holds, answer expected)
{
    options o;
    options_init(&o);
    o.tick_limit = 100000000;
    solver *s = solver_new(&o);
    term words[2];
    for (uint32_t i = 0; i < 2; i++) {
        words[i] = term_new_var(&s->store, SORT_INT, NULL);
        solver_assert(s, term_ge_zero(&s->store, words[i]), false);
        solver_assert(s, term_gt(&s->store, term_two_to(&s->store, WORD, 0), words[i]), false);
    }
    solver_assert(s, term_not(holds(&s->store, words[0], words[1])), false);
    cr_assert_eq(solver_check(s, NULL, 0), expected);
    solver_free(s);
}

static term and_is_no_greater(term_store *s, term a, term b)
{
    return term_ge(s, a, term_bitwise_and(s, a, b, WORD));
}

static term and_is_the_least(term_store *s, term a, term b)
{
    return term_equal(s, term_ite(s, term_ge(s, a, b), b, a), term_bitwise_and(s, a, b, WORD));
}

Test(bitwise, bounds_an_and)
{
    expect_for_all_words(and_is_no_greater, ANSWER_UNSAT);
    expect_for_all_words(and_is_the_least, ANSWER_SAT);
}

static term without_common(term_store *s, term a, term b, int64_t times)
{
    return term_add_scaled(s, term_add(s, a, b), RAT(-times), term_bitwise_and(s, a, b, WORD));
}

static term swaps_by_sums(term_store *s, term a, term b)
{
    term both = without_common(s, a, b, 2), first = without_common(s, both, b, 2);
    return term_and2(s, term_equal(s, first, a),
                     term_equal(s, without_common(s, both, first, 2), b));
}

static term swaps(term_store *s, term a, term b)
{
    term both = term_bitwise_xor(s, a, b, WORD), first = term_bitwise_xor(s, both, b, WORD);
    return term_and2(s, term_equal(s, first, a),
                     term_equal(s, term_bitwise_xor(s, both, first, WORD), b));
}

Test(bitwise, swaps_by_exclusive_or)
{
    expect_for_all_words(swaps, ANSWER_UNSAT);
}

Test(bitwise, swaps_by_sums_and_ands)
{
    expect_for_all_words(swaps_by_sums, ANSWER_UNSAT);
}

static term rounds_up(term_store *s, term a, term b)
{
    term one = term_int(s, 1), smeared = term_low_bits(s, term_sub(s, a, one), WORD);
    for (uint32_t shift = 1; shift < WORD; shift *= 2)
        smeared = without_common(s, smeared, term_shift_right(s, smeared, shift), 1);
    term rounded = term_low_bits(s, term_add(s, smeared, one), WORD);
    term parts[] = {term_ge(s, rounded, a), term_gt(s, term_shift_left(s, a, 1), rounded),
                    term_eq_zero(s, term_bitwise_and(s, rounded, term_sub(s, rounded, one), WORD))};
    b = term_two_to(s, WORD - 1, 0);
    return term_or(s, (term[]){term_eq_zero(s, a), term_gt(s, a, b), term_and(s, parts, 3)}, 3);
}

Test(bitwise, rounds_up_to_a_power_of_two)
{
    expect_for_all_words(rounds_up, ANSWER_UNSAT);
}

static term masked(term_store *s, term a, uint32_t shift, int64_t mask)
{
    return term_bitwise_and(s, term_shift_right(s, a, shift), term_int(s, mask), WORD);
}

static term counts_in_parallel(term_store *s, term a, term b)
{
    b = term_int(s, 0);
    for (uint32_t i = 0; i < WORD; i++)
        b = term_add(s, b, masked(s, a, i, 1));
    a = term_low_bits(s, term_sub(s, a, masked(s, a, 1, 0x55555555)), WORD);
    a = term_add(s, masked(s, a, 0, 0x33333333), masked(s, a, 2, 0x33333333));
    a = masked(s, term_add(s, a, term_shift_right(s, a, 4)), 0, 0x0f0f0f0f);
    a = term_low_bits(s, term_scale(s, RAT(0x01010101), a), WORD);
    return term_equal(s, term_shift_right(s, a, 24), b);
}

Test(bitwise, counts_bits_in_parallel)
{
    expect_for_all_words(counts_in_parallel, ANSWER_UNSAT);
}
