#include "support.h"

#include "consequence/transition.h"
#include "term/walk.h"

#define REALS "(declare-const x Real)(declare-const y Real)(declare-const z Real)"
#define INTS "(declare-const x Int)(declare-const y Int)(declare-const z Int)"
#define PRETTY "(set-option :pretty true)"

Test(consequences, projection_joins_and_cuts)
{
    expect_replies(REALS "(assert (and (= x (* z z)) (= y (* z z z))))(get-consequences (x y))",
                   "(and (= (* y y) (* x x x)) (>= x 0.0)) ");
    expect_replies(PRETTY INTS "(assert (and (= x (* 2 z)) (<= 1 x 7)))(get-consequences (x))",
                   "x >= 2 x <= 6 ");
    expect_replies(PRETTY INTS "(assert (= y (abs x)))(get-consequences (y x))",
                   "y^2 = x^2 x + y >= 0 y >= x ");
    expect_replies(INTS "(get-consequences)(assert (< x x))(get-consequences ())", "true false ");
}

Test(consequences, the_size_of_the_numbers_does_not_matter_to_the_hull)
{
    expect_replies(PRETTY INTS "(assert (and (<= 0 z 1000000000000) (<= 1 (- (* 3 x) z) 2)"
                               "(= (* 2 y) z)))(get-consequences (x))",
                   "x >= 1 x <= 333333333334 ");
}

Test(consequences, a_member_of_the_basis_that_the_others_generate_is_left_out)
{
    expect_replies(PRETTY REALS
                   "(assert (and (= (* x y) z) (= (* y y) x)))(get-consequences (x y z))",
                   "z = x*y y^2 = x x >= 0 ");
}

Test(consequences, strengthening_knows_squares_and_signs)
{
    const char *formulas[][2] = {{"(= z (* (- x y 1) (- x y 1)))", "true z >= 0 "},
                                 {"(and (>= x 2) (>= y 3) (= z (* x y)))", "true z >= 6 "},
                                 {"(and (<= x y 0) (= z (* x y)))", "true z >= 0 "}};
    for (uint32_t i = 0; i < LENGTH(formulas); i++) {
        text script = {0};
        text_format(&script,
                    PRETTY REALS "(assert %s)(set-option :strengthen false)(get-consequences (z))"
                                 "(set-option :strengthen true)(get-consequences (z))",
                    formulas[i][0]);
        expect_replies(text_string(&script), formulas[i][1]);
        vec_clear(&script);
    }
}

Test(consequences, out_of_budget_it_says_so_and_keeps_what_is_stated)
{
    expect_replies(INTS "(set-option :tick-limit 2000)(assert (>= x 7))"
                        "(assert (or (= y 1) (= y 2) (= y 5) (= y 9)))(get-consequences (x y))",
                   "(! (>= x 7) :incomplete resourceout) ");
    char *replies = run_script(INTS "(declare-const p Bool)(get-consequences (x p))");
    cr_assert(strstr(replies, "column 107: 'p' is not a declared constant"), "%s", replies);
    memory_free(replies);
}

static solver *new_solver(generator *g, sort which, uint64_t seed)
{
    options o;
    options_init(&o);
    o.tick_limit = 3000000;
    solver *s = solver_new(&o);
    generator_init(g, &s->store, which, seed);
    return s;
}

Test(consequences, the_other_engines_refute_none)
{
    uint32_t confirmed = 0;
    for (uint64_t seed = 0; seed < 200; seed++) {
        generator g;
        solver *s = new_solver(&g, seed % 2 ? SORT_INT : SORT_REAL, seed);
        consequence_query q = {0};
        for (uint64_t i = 0; i < 2 + seed % 2; i++)
            vec_push(&q.formulas, i == 2 ? generator_box(&g) : random_formula(&g, 1));
        vec_append(&q.subjects, g.numbers, 1 + (uint32_t)(seed % NUMBERS));
        solver_start_budget(s);
        consequences c;
        consequences_find(&c, &s->env, &s->store, &q);
        term implied = consequences_formula(&c, &s->store, q.subjects.data);
        VEC_EACH (formula, &q.formulas)
            solver_assert(s, *formula, false);
        answer result = solver_check(s, (term[]){term_not(implied)}, 1);
        cr_assert_neq(result, ANSWER_SAT, "seed %d", (int)seed);
        confirmed += result == ANSWER_UNSAT && implied != TERM_TRUE;
        consequences_clear(&c);
        consequence_query_clear(&q);
        solver_free(s);
    }
    cr_assert_gt(confirmed, 80);
}

/* A guarded assignment, whose increments are constants, variables or their squares. */
static transition random_step(generator *g, const state_space *space)
{
    term_store *store = g->store;
    term bounded = g->numbers[env_random(&g->env, NUMBERS)];
    transition t = transition_assume(space, term_bound(store, bounded, env_random(&g->env, 2),
                                                       RAT(random_between(&g->env, -3, 3))));
    for (uint32_t i = 1; i < NUMBERS; i++) {
        term by = g->numbers[env_random(&g->env, i)],
             amount = term_int(store, random_between(&g->env, -2, 2));
        uint32_t degree = env_random(&g->env, 3);
        t.post.data[i] =
            term_add(store, t.post.data[i], term_mul(store, amount, term_power(store, by, degree)));
    }
    return t;
}

static state_space space_of(solver *s, generator *g)
{
    return (state_space){&s->env, &s->store, {g->numbers, NUMBERS, 0}, 0};
}

/* Whether the transition can lead from one state to the other. */
static bool may_lead(solver *s, const state_space *space, const transition *t, const term *from,
                     const term *to)
{
    term_vec parts = {0};
    vec_push(&parts, t->guard);
    for (uint32_t i = 0; i < NUMBERS; i++) {
        vec_push(&parts, term_equal(&s->store, space->vars.data[i], from[i]));
        vec_push(&parts, term_equal(&s->store, t->post.data[i], to[i]));
    }
    answer result = solver_check(s, parts.data, parts.size);
    vec_clear(&parts);
    cr_assert_neq(result, ANSWER_UNKNOWN);
    return result == ANSWER_SAT;
}

Test(consequences, a_summary_holds_on_runs_of_the_loop)
{
    uint32_t steps = 0, excluded = 0;
    for (uint64_t seed = 0; seed < 60; seed++) {
        generator g;
        solver *s = new_solver(&g, SORT_INT, seed);
        state_space space = space_of(s, &g);
        transition ways[] = {random_step(&g, &space), random_step(&g, &space)};
        transition body =
            (seed % 4 ? transition_choice : transition_sequence)(&space, &ways[0], &ways[1]);
        solver_start_budget(s);
        transition loop = transition_iterate(&space, &body);
        term start[NUMBERS], now[NUMBERS], next[NUMBERS];
        for (uint32_t i = 0; i < NUMBERS; i++)
            start[i] = now[i] = term_int(&s->store, random_between(&g.env, -3, 3));
        for (uint32_t k = 0; k < 6; k++) {
            const transition *taken = seed % 4 ? &ways[env_random(&g.env, 2)] : &body;
            if (term_substitute(&s->store, taken->guard, g.numbers, now, NUMBERS) == TERM_TRUE) {
                for (uint32_t i = 0; i < NUMBERS; i++)
                    next[i] =
                        term_substitute(&s->store, taken->post.data[i], g.numbers, now, NUMBERS);
                memcpy(now, next, sizeof now);
                steps++;
            }
            cr_assert(may_lead(s, &space, &loop, start, now), "seed %d", (int)seed);
        }
        now[1] = term_add(&s->store, now[1], term_int(&s->store, 1));
        excluded += !may_lead(s, &space, &loop, start, now);
        transition *all[] = {&ways[0], &ways[1], &body, &loop};
        for (uint32_t i = 0; i < LENGTH(all); i++)
            transition_clear(all[i]);
        solver_free(s);
    }
    cr_assert(steps > 60 && excluded > 15, "%u %u", steps, excluded);
}

Test(consequences, a_stronger_body_never_gives_a_weaker_summary)
{
    uint32_t compared = 0;
    for (uint64_t seed = 0; seed < 100; seed++) {
        generator g;
        solver *s = new_solver(&g, SORT_REAL, seed);
        state_space space = space_of(s, &g);
        transition a = random_step(&g, &space), b = random_step(&g, &space),
                   body = transition_choice(&space, &a, &b);
        term count = term_new_var(&s->store, SORT_REAL, NULL), summaries[2], after[NUMBERS];
        for (uint32_t i = 0; i < NUMBERS; i++)
            after[i] = term_new_var(&s->store, SORT_REAL, NULL);
        bool complete = true;
        for (uint32_t stronger = 0; stronger < 2; stronger++) {
            solver_start_budget(s);
            recurrences r;
            recurrences_find(&r, &space, &body);
            summaries[stronger] = recurrences_after(&r, &space, after, count) ^ !stronger;
            complete = complete && r.found.is_complete;
            recurrences_clear(&r);
            body.guard = term_and2(
                &s->store, body.guard,
                term_equal(&s->store, body.post.data[1], seed % 2 ? a.post.data[1] : g.numbers[1]));
        }
        s->env.options.engine = ENGINE_LIRR;
        cr_assert(!complete || solver_check(s, summaries, 2) == ANSWER_UNSAT, "seed %d", (int)seed);
        compared += complete;
        transition_clear(&a);
        transition_clear(&b);
        transition_clear(&body);
        solver_free(s);
    }
    cr_assert_gt(compared, 90);
}
