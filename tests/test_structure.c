/* Formulas whose size is linear must not cost a quadratic or an exponential. Each runs within
 * limits on ticks and on memory that allow for no more than a few passes. */
#include "support.h"

enum { MEGABYTES = 40 };

static solver *new_solver(term_vec *variables, sort which, uint32_t count, int64_t ticks)
{
    options o;
    options_init(&o);
    o.tick_limit = ticks;
    o.memory_limit = MEGABYTES;
    solver *s = solver_new(&o);
    for (uint32_t i = 0; i < count; i++)
        vec_push(variables, term_new_var(&s->store, which, NULL));
    return s;
}

static void expect_answer(solver *s, term assumption, answer right)
{
    answer result = solver_check(s, &assumption, assumption != TERM_TRUE);
    cr_assert(result == right, "got %d after %ld ticks", result, (long)s->env.budget.ticks);
}

static void finish(solver *s, term_vec *variables)
{
    solver_free(s);
    vec_clear(variables);
}

Test(structure, a_long_chain_of_comparisons)
{
    for (sort which = SORT_INT; which <= SORT_REAL; which++) {
        term_vec x = {0};
        solver *s = new_solver(&x, which, 5000, 60000000);
        for (uint32_t i = 1; i < x.size; i++)
            solver_assert(s, term_gt(&s->store, x.data[i], x.data[i - 1]), false);
        expect_answer(s, TERM_TRUE, ANSWER_SAT);
        expect_answer(s, term_ge(&s->store, x.data[0], vec_last(&x)), ANSWER_UNSAT);
        finish(s, &x);
    }
}

Test(structure, a_long_distinct)
{
    for (sort which = SORT_INT; which <= SORT_USER; which++) {
        term_vec x = {0};
        solver *s = new_solver(&x, which, 2000, 20000000);
        term_store *store = &s->store;
        term all_differ = term_distinct(store, x.data, x.size);
        for (uint32_t i = 0; which != SORT_USER && i < 2 * x.size; i++)
            solver_assert(s,
                          term_bound(store, x.data[i / 2], i % 2,
                                     RAT(i % 2 ? (which == SORT_INT ? x.size - 1 : 1) : 0)),
                          false);
        expect_answer(s, all_differ, ANSWER_SAT);
        expect_answer(s, term_not(all_differ), ANSWER_SAT);
        solver_assert(s, all_differ, false);
        expect_answer(s,
                      term_or2(store, term_equal(store, x.data[3], x.data[7]),
                               term_equal(store, x.data[5], x.data[1])),
                      ANSWER_UNSAT);
        finish(s, &x);
    }
}

Test(structure, many_applications_of_one_function)
{
    term_vec x = {0};
    solver *s = new_solver(&x, SORT_INT, 1000, 20000000);
    term_store *store = &s->store;
    uint32_t f = term_new_symbol(store, NULL);
    term nested[] = {x.data[0], x.data[1]};
    for (uint32_t i = 1; i < x.size; i++) {
        solver_assert(s,
                      term_gt(store, term_apply(store, f, SORT_INT, &x.data[i - 1], 1),
                              term_apply(store, f, SORT_INT, &x.data[i], 1)),
                      false);
        nested[i % 2] = term_apply(store, f, SORT_INT, &nested[i % 2], 1);
    }
    solver_assert(s, term_gt(store, nested[0], nested[1]), false);
    expect_answer(s, TERM_TRUE, ANSWER_SAT);
    cr_assert(s->env.stats.congruence_lemmas < x.size);
    finish(s, &x);
}

Test(structure, applications_to_sums_that_share_variables)
{
    term_vec x = {0};
    solver *s = new_solver(&x, SORT_INT, 500, 30000000);
    term_store *store = &s->store;
    uint32_t f = term_new_symbol(store, NULL);
    for (uint32_t i = 1; i < x.size; i++) {
        term sum = term_add(store, x.data[i - 1], x.data[i]);
        solver_assert(s,
                      term_gt(store, term_apply(store, f, SORT_INT, &sum, 1),
                              term_apply(store, f, SORT_INT, &x.data[i], 1)),
                      false);
    }
    expect_answer(s, TERM_TRUE, ANSWER_SAT);
    finish(s, &x);
}

static void refute_diamonds(sort which)
{
    term_vec x = {0};
    solver *s = new_solver(&x, which, 3 * 60 + 1, 20000000);
    term_store *store = &s->store;
    for (const term *at = x.data; at < &vec_last(&x); at += 3) {
        term ways[2];
        for (int k = 0; k < 2; k++)
            ways[k] = term_and2(store, term_equal(store, at[0], at[1 + k]),
                                term_equal(store, at[1 + k], at[3]));
        solver_assert(s, term_or(store, ways, 2), false);
    }
    expect_answer(s, term_not(term_equal(store, x.data[0], vec_last(&x))), ANSWER_UNSAT);
    finish(s, &x);
}

Test(structure, a_chain_of_diamonds)
{
    for (sort which = SORT_INT; which <= SORT_USER; which++)
        refute_diamonds(which);
}
