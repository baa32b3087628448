/* The examples of Borralleras et al., "SAT Modulo Linear Arithmetic for Solving Polynomial
 * Constraints", and what each section of it promises. */
#include "support.h"

/* Runs a query by `split` alone, with no preprocessing, under both ways of widening. The
 * statistic, if given, must have the value `count`, or with NONE be positive. */
static void expect_split(const char *numbers, const char *query, const char *replies,
                         const char *statistic, uint32_t count)
{
    for (int soft = 0; soft < 2; soft++) {
        text script = {0};
        text_format(&script, "(set-option :engine split)(set-option :split-widen %s)",
                    soft ? "maxsmt" : "cores");
        text_add(&script,
                 "(set-option :simplify-equations false)(set-option :simplify-bounds false)"
                 "(set-option :simplify-factors false)(set-option :simplify-unconstrained false)");
        for (const char *name = "abcdexyz"; *name; name++)
            text_format(&script, "(declare-const %c %s)", *name, numbers);
        text_format(&script, "%s(get-info :all-statistics)", query);
        char *got = run_script(text_string(&script));
        cr_expect(!strncmp(got, replies, strlen(replies)), "for %s\ngot %s", query, got);
        unsigned long value = strtoul(strstr(got, statistic) + strlen(statistic), NULL, 10);
        cr_expect(count == NONE ? value > 0 : value == count, "for %s\n%s is %lu", query, statistic,
                  value);
        memory_free(got);
        vec_clear(&script);
    }
}

Test(split, the_introduction_takes_three_cases)
{
    expect_split(
        "Int",
        "(assert (and (= x (* y z)) (<= 0 y 2) (= x 2002) (< z 2000)))(check-sat)(get-value (y z))",
        "sat ((y 2) (z 1001))", ":split-cases", 3);
}

Test(split, example_2_names_the_sum)
{
    expect_split("Int",
                 "(set-option :expand-limit 1)(assert (and (<= 0 x 1) (<= 0 y 1) (< (* x (+ y (* y "
                 "z))) (- 5))))(check-sat)(get-value (x y))",
                 "sat ((x 1) (y 1))", ":products", 2);
}

Test(split, example_3_needs_one_intermediate_monomial)
{
    expect_split("Int",
                 "(assert (and (<= 0 a 2) (<= 0 c 2) (<= 0 d 2) (> e 7) (> (* c d) 3) (>= (- (* 2 "
                 "a a a b) (* 5 c d d e)) 0)))(check-sat)",
                 "sat", ":products", 4);
}

Test(split, example_4_takes_a_finite_set_of_rationals)
{
    expect_split("Real",
                 "(define-fun in ((v Real)) Bool (or (= v 0) (= v 0.5) (= v 1) (= v 2)))(assert "
                 "(and (in a) (in b) (in c)))"
                 "(assert (>= (+ (* 3 a b c) (* (- 4) c d) (* 2 a)) 0))(assert (= (* a b c) "
                 "0.125))(check-sat)(get-value (a b c))",
                 "sat ((a (/ 1.0 2.0)) (b (/ 1.0 2.0)) (c (/ 1.0 2.0)))", ":split-widenings", NONE);
}

Test(split, example_5_has_a_closed_set_of_six)
{
    expect_split("Int",
                 "(assert (and (<= 0 a 1) (<= 0 b 1) (<= 0 c 1) (<= 0 d 1) (<= 0 e 1)))(assert (= "
                 "3 (+ (* a b b c c c d) (* a a b b) (* b d e))))(check-sat)",
                 "sat", ":products", 6);
}

Test(split, a_fixed_denominator_is_used_and_refined)
{
    const char *query = "(set-option :split-reals grid)(set-option :split-denominator 4)(assert "
                        "(and (> x 0) (= (* 64 x x) 9)))(check-sat)(get-value (x))";
    expect_split("Real", query, "sat ((x (/ 3.0 8.0)))", ":split-widenings", 1);
}

Test(split, a_large_domain_is_split_into_digits)
{
    expect_split("Int",
                 "(assert (and (<= 0 x 1000000) (= (* x x) 1522756)))(check-sat)(get-value (x))",
                 "sat ((x 1234))", ":split-digits", NONE);
    expect_split(
        "Int",
        "(set-option :split-base 32)(assert (and (<= (- 900) x 900) (= (* x x) 5000)))(check-sat)",
        "unsat", ":split-digits", NONE);
}

Test(split, small_domains_come_first_even_with_bounds)
{
    expect_split("Int",
                 "(assert (and (<= 0 x 100000000) (<= 0 y 100000000) (= (* x y) 7)))(check-sat)",
                 "sat", ":split-cases", 2);
}

Test(split, a_core_without_artificial_bounds_refutes)
{
    expect_split("Int", "(assert (and (> (* x y) (+ z 1)) (< (* x y) z)))(check-sat)", "unsat",
                 ":split-widenings", 0);
}

Test(split, a_grid_without_a_solution_refutes_nothing)
{
    expect_split("Real", "(assert (and (<= 0 x 2) (= (* x x) 2)))(check-sat)", "unknown",
                 ":split-widenings", NONE);
}
