#include "support.h"

#define REALS "(declare-const x Real)(declare-const y Real)(declare-const z Real)"
#define INTS "(declare-const x Int)(declare-const y Int)(declare-const z Int)"
#define LRR "(set-logic QF_LRR)" REALS
#define LIRR "(set-logic QF_LIRR)" REALS
#define ENGINE "(set-option :engine lirr)"

Test(weak, the_order_is_partial_and_knows_nothing_of_products)
{
    static const char *const satisfiable[] = {
        "(and (not (<= x y)) (not (<= y x)))",
        "(< (* x x) 0)",
        "(and (= (* x x) 0) (distinct x 0))",
        "(and (>= x 0) (>= y 0) (< (* x y) 0))",
        "(and (is_int x) (is_int y) (not (is_int (* x y))))",
        "(and (is_int x) (< 0 x 1))",
    };
    for (uint32_t i = 0; i < LENGTH(satisfiable); i++) {
        text script = {0};
        text_format(&script, LIRR "(assert %s)(check-sat)", satisfiable[i]);
        expect_replies(text_string(&script), "sat ");
        vec_clear(&script);
    }
}

Test(weak, units_make_an_ideal_and_integers_make_cuts)
{
    expect_replies(
        LRR "(assert (and (<= x y) (<= y z) (<= z x) (distinct (* x y) (* z z))))(check-sat)",
        "unsat ");
    expect_replies(LRR "(assert (and (< x y) (< y x)))(check-sat)", "unsat ");
    expect_replies(LIRR "(assert (and (is_int x) (<= 0.25 x 0.75)))(check-sat)", "unsat ");
    expect_replies(LIRR "(assert (and (is_int x) (<= 0.5 x 1.5) (distinct (* x y) y)))(check-sat)",
                   "unsat ");
    expect_replies(LIRR
                   "(assert (and (is_int x) (is_int (+ x y)) (not (is_int (* 2 y)))))(check-sat)",
                   "unsat ");
    /* The cuts are those of the projection onto the integers, and not the mixed hull. */
    expect_replies(
        LIRR
        "(assert (and (is_int x) (>= y (- x 0.5)) (>= y (- 0.5 x)) (not (>= y 0.5))))(check-sat)",
        "sat ");
}

Test(weak, functions_see_the_equations_of_the_ideal)
{
    expect_replies(LRR "(declare-sort U 0)(declare-fun f (Real) U)(declare-fun p (U Bool) Bool)"
                       "(assert (and (<= x y) (<= y x) (p (f (* x z)) (>= x 0))))(check-sat)"
                       "(assert (not (p (f (* y z)) (>= y 0))))(check-sat)",
                   "sat unsat ");
}

Test(weak, a_long_distinct_is_its_pairs)
{
    expect_replies("(set-option :expand-limit 2)" LRR
                   "(assert (distinct x z (* y z)))(check-sat)(get-model)"
                   "(assert (<= 1 y 1))(check-sat)",
                   "sat ( (zeros) (positives 1) (integers 1) ) unsat ");
}

Test(weak, a_model_is_a_cone)
{
    expect_replies(LIRR
                   "(declare-const p Bool)(assert (and p (>= (+ x 1) (* 2 y)) (>= (+ x (* 2 y)) 0)"
                   "(<= x 0) (is_int (* 2 x)) (is_int (* 2 y))))(check-sat)(get-model)",
                   "sat ( (zeros x) (positives y (+ (* (- 2.0) y) 1.0)) (integers 1 (* 2.0 y)) "
                   "(define-fun p () Bool true) ) ");
    char *replies = run_script(LRR "(check-sat)(get-value (x))");
    cr_assert(strstr(replies, "has no values"));
    memory_free(replies);
    replies = run_script(REALS "(set-logic QF_LRR)");
    cr_assert(strstr(replies, "must be set before any term"));
    memory_free(replies);
}

Test(weak, cores_and_scopes_work)
{
    expect_replies("(set-option :produce-unsat-cores true)" LRR
                   "(assert (! (= x y) :named a))(assert (! (>= z 0) :named b))(push 1)"
                   "(assert (! (not (>= (* x z) (* y z))) :named c))(check-sat)(get-unsat-core)"
                   "(pop 1)(check-sat)",
                   "unsat (a c) sat ");
}

Test(weak, in_a_standard_logic_a_weak_model_is_no_answer)
{
    expect_replies(ENGINE REALS "(check-sat)(assert (< (* x x) 0))(check-sat)"
                                "(set-option :strengthen true)(check-sat)",
                   "unknown unknown unsat ");
    expect_replies(ENGINE REALS "(assert (and (not (<= x y)) (not (<= y x))))(check-sat)",
                   "unsat ");
    expect_replies(ENGINE INTS "(assert (and (<= 0 x 1) (distinct (* x x) x)))(check-sat)"
                               "(assert (distinct x 0))(check-sat)",
                   "unknown unsat ");
}

Test(weak, the_engine_refutes_nothing_that_has_a_solution)
{
    uint32_t refuted = 0;
    for (uint64_t seed = 0; seed < 400; seed++) {
        options o;
        options_init(&o);
        o.engine = ENGINE_LIRR;
        o.tick_limit = 1000000;
        o.strengthen = seed % 3 == 0;
        solver *s = solver_new(&o);
        generator g;
        generator_init(&g, &s->store, seed % 2 ? SORT_INT : SORT_REAL, seed);
        for (int i = 0; i < 5; i++)
            solver_assert(s, i ? random_formula(&g, 1) : generator_box(&g), false);
        answer result = solver_check(s, NULL, 0);
        cr_assert_neq(result, ANSWER_SAT);
        cr_assert(result != ANSWER_UNSAT ||
                      !holds_somewhere(&g, s->assertions.data, s->assertions.size),
                  "seed %d", (int)seed);
        refuted += result == ANSWER_UNSAT;
        solver_free(s);
    }
    cr_assert_gt(refuted, 40);
}
