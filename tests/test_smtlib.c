#include "support.h"

#define INTS "(declare-const x Int)(declare-const y Int)"

Test(smtlib, operators_have_their_standard_meaning)
{
    static const char *const truths[] = {
        "(= (div 7 2) 3 (div (- 7) (- 3)) (- (div 7 (- 2))))",
        "(= (div (- 7) 2) (- 4))",
        "(= (mod (- 7) 2) (mod 7 (- 2)) 1)",
        "(= (div 100 5 3) 6)",
        "(= (- 10 3 2) (abs (- 5)))",
        "(= (/ 1 2 4) 0.125)",
        "(= (to_int (- 1.5)) (- 2))",
        "(and (is_int 2.0) (not (is_int 0.5)))",
        "(= (to_real 2) 2.0)",
        "(and (< 1 2 3) (not (< 1 3 2)))",
        "(and (distinct 1 2 3) (not (distinct 1 2 1)))",
        "(=> false true false)",
        "(xor true true true)",
        "((_ divisible 3) 12)",
        "(let ((a 1) (b 2)) (let ((a b) (b a)) (= (- a b) 1)))",
        "(= (+ 1 (+ 2 (- 3 (- 4 5))) (+ 6)) 13)",
        "(! (as true Bool) :weight 3 :flag)",
        "(and (= (^ -2 3) (- 8)) (= (^ 0.5 2.0) 0.25) (= (^ 0 0) 1) (= -1.5 (- 1.5)))",
        "(and (= (rem 7 2) (rem -7 2) 1) (= (rem 7 -2) (rem -7 -2) -1))",
    };
    for (uint32_t i = 0; i < LENGTH(truths); i++) {
        text script = {0};
        text_format(&script, "(assert (not %s))(check-sat)", truths[i]);
        expect_replies(text_string(&script), "unsat ");
        vec_clear(&script);
    }
}

Test(smtlib, division_by_zero_is_a_function_of_the_dividend)
{
    expect_replies(INTS "(assert (and (= y 0) (= x 5) (= (div x y) 7) (= (mod x y) (- "
                        "3))))(check-sat)(get-value ((div 5 0) (mod 5 0)))",
                   "sat (((div 5 0) 7) ((mod 5 0) (- 3))) ");
    expect_replies(INTS "(assert (and (<= x y x) (distinct (div x 0) (div y 0))))(check-sat)",
                   "unsat ");
    expect_replies(INTS "(assert (distinct (mod x 0) (mod y 0)))(check-sat)", "sat ");
    expect_replies(
        "(assert (= (/ 1 0) 2))(check-sat)(get-model)",
        "sat ( (define-fun /0 ((x!0 Real) (x!1 Real)) Real (ite (= x!0 1.0) 2.0 0.0)) ) ");
    expect_replies(INTS "(assert (and (= (* y y) 0) (= (div 1 y) 4) (= (div 1 0) 5)))(check-sat)",
                   "unsat ");
}

Test(smtlib, functions_are_congruent)
{
    expect_replies("(declare-sort U 0)(declare-fun f (U) U)(declare-const a U)(assert (= (f (f (f "
                   "a))) a (f (f (f (f (f a)))))))(assert (distinct (f a) a))(check-sat)",
                   "unsat ");
    expect_replies(INTS "(declare-fun f (Int) Int)(assert (and (<= 1 x 2) (distinct (f x) (f 1)) "
                        "(distinct (f x) (f 2))))(check-sat)",
                   "unsat ");
    expect_replies(
        INTS "(declare-fun p (Bool) Bool)(assert (distinct (p (< x y)) (p (> y x))))(check-sat)",
        "unsat ");
    expect_replies("(declare-fun f (Int Bool) Int)(assert (= (f 1 true) 2))(check-sat)(get-model)",
                   "sat ( (define-fun f ((x!0 Int) (x!1 Bool)) Int (ite (and (= x!0 1) (= x!1 "
                   "true)) 2 0)) ) ");
}

Test(smtlib, definitions_take_parameters)
{
    expect_replies("(define-sort Id (T) T)(declare-const x (Id (Id Int)))(define-fun twice ((x "
                   "Int)) Int (* 2 x))(define-fun f ((y Int) (x Int)) Int (- (twice y) x))(assert "
                   "(= (f x 1) 9))(check-sat)(get-value (x))",
                   "sat ((x 5)) ");
    expect_replies(
        "(declare-sort P 2)(define-sort Q (T) (P T Int))(declare-const a (Q Bool))(declare-const b "
        "(P Bool Int))(declare-const c (Q Int))(assert (= a b))(assert (= a c))",
        "(error \"line 1 column 158: expected a term of sort (P Bool Int), not (P Int Int)\") ");
}

Test(smtlib, scopes_hold_assertions_and_declarations)
{
    expect_replies(INTS
                   "(assert (> x 0))(push 2)(declare-const z Int)(assert (< x z 0))(check-sat)(pop "
                   "1)(check-sat)(get-info :assertion-stack-levels)(declare-const z Bool)(assert "
                   "z)(check-sat)(pop 2)",
                   "unsat sat (:assertion-stack-levels 1) sat (error \"line 1 column 217: cannot "
                   "pop 2 of 1 levels\") ");
    expect_replies(
        "(set-option :global-declarations true)(push 1)(declare-const z Int)(assert (> z z))(pop "
        "1)(assert (= z 3))(check-sat)(reset-assertions)(assert (= z 4))(check-sat)",
        "sat sat ");
    expect_replies(
        INTS "(assert false)(reset)(declare-const x Bool)(assert x)(check-sat)(exit)(check-sat)",
        "sat ");
}

Test(smtlib, cores_name_assertions_and_assumptions)
{
    expect_replies("(set-option :produce-unsat-cores true)" INTS
                   "(declare-const z Int)(assert (! (= x (+ y 1)) :named a))(assert (! (> z 0) "
                   ":named b))(assert (! (< x y) :named |c d|))(check-sat)(get-unsat-core)",
                   "unsat (a |c d|) ");
    expect_replies(INTS "(declare-const p Bool)(declare-const q Bool)(declare-const r Bool)(assert "
                        "(= p (> x 0)))(assert (or q (< x 0)))(check-sat-assuming (r p (not "
                        "q)))(get-unsat-assumptions)(check-sat-assuming (p))(get-value (q))",
                   "unsat (p (not q)) sat ((q true)) ");
}

Test(smtlib, options_and_information_are_reported)
{
    expect_replies("(set-option :print-success true)(set-logic QF_NIA)(set-option :wings "
                   "2)(get-option :print-success)(echo \"a \"\"b\"\"\")(get-info :name)",
                   "success success unsupported true \"a \"\"b\"\"\" (:name \"Conifer\") ");
    expect_replies("(set-option :produce-assertions true)" INTS
                   "(assert (! (>  x 0) :named n))(get-assertions)(check-sat)(get-assignment)",
                   "((! (> x 0) :named n)) sat ((n true)) ");
    expect_replies(
        INTS "(set-option :reproducible-resource-limit 100000)(assert (and (> x 1) (> y 1) (= (* x "
             "y) 1000000000039)))(check-sat)(get-info :reason-unknown)(assert (= y 0))(check-sat)",
        "unknown (:reason-unknown resourceout) unsat ");
}

Test(smtlib, an_error_has_its_place_and_changes_nothing_if_each_reply_is_seen)
{
    static const char *const cases[][2] = {
        {"(assert (and false z))", "line 2 column 20: unknown symbol 'z'"},
        {"(assert (! false :named n) 1)", "line 2 column 1: expected (assert term)"},
        {"(assert (and (! false :named n) x))",
         "line 2 column 33: expected a term of sort Bool, not Int"},
        {"(assert (and (! false :named n) (! true :named n)))",
         "line 2 column 48: 'n' is already declared"},
        {"(assert (let ((n false) (n false)) n))",
         "line 2 column 14: 'n' is bound twice in this list"},
        {"(define-fun n ((a Int)) Bool a)",
         "line 2 column 30: expected a term of sort Bool, not Int"},
        {"(declare-const x Int)", "line 2 column 16: 'x' is already declared"},
        {"(declare-fun n (Foo) Int)", "line 2 column 17: unknown sort 'Foo'"},
        {"(assert (= (mod x) 1))", "line 2 column 13: 'mod' takes 2 arguments, not 1"},
        {"(assert (= x 1.2.3))",
         "line 2 column 14: malformed number; write digits, with at most one point"},
        {"(assert (= |\xc3\xa9| x [))", "line 2 column 18: this character can only stand in a "
                                        "string, a comment or a |quoted symbol|"},
        {")", "line 2 column 1: this ')' closes nothing"},
        {"(asert false)", "line 2 column 2: unknown command 'asert'; did you mean 'assert'?"},
        {"(assert (distnict x x))",
         "line 2 column 10: unknown symbol 'distnict'; did you mean 'distinct'?"},
        {"(declare-const n int)", "line 2 column 18: unknown sort 'int'; did you mean 'Int'?"},
        {"(assert (exists ((n Int)) n))",
         "line 2 column 27: expected a term of sort Bool, not Int"},
        {"(set-option :timeout soon)",
         "line 2 column 22: 'timeout' takes a whole number, not 'soon'"},
        {"()", "line 2 column 2: expected a command, not ')'"},
        {"(get-model)", "line 2 column 2: 'get-model' needs the answer sat or unknown, with no "
                        "change to the assertions since"},
        {"(set-option :engine fast)",
         "line 2 column 21: option 'engine' takes one of "
         "auto|split|lemmas|blast|mcsat|vs|groebner|lirr|local|sos, not 'fast'"},
    };
    for (uint32_t i = 0; i < LENGTH(cases); i++) {
        text script = {0}, replies = {0};
        text_format(&script,
                    INTS "(set-option :print-success true)\n%s\n(declare-const n Int)(assert (= x "
                         "n 2))(check-sat)",
                    cases[i][0]);
        text_format(&replies, "success (error \"%s\") success success sat ", cases[i][1]);
        expect_replies(text_string(&script), text_string(&replies));
        vec_clear(&script);
        vec_clear(&replies);
    }
    expect_replies(
        "(check-sat)\n (assert (not",
        "sat (error \"line 2 column 2: the input ends inside this command; a ')' is missing\") ");
}

static void expect_ending(const char *script, const char *ending)
{
    char *got = run_script(script);
    size_t length = strlen(got), wanted = strlen(ending);
    cr_expect(length >= wanted && !strcmp(got + length - wanted, ending), "for %s\ngot: %s", script,
              got);
    memory_free(got);
}

Test(smtlib, sat_is_not_claimed_in_the_scope_of_a_command_that_was_left_out)
{
    static const char *const commands[] = {"(assert (< widht widht))",
                                           "(assert x)",
                                           "(asert false)",
                                           "(assert false true)",
                                           "(assert)",
                                           "(assert (< 1x 0))",
                                           "(assert (and true)) false)",
                                           "(declare-const z Itn)",
                                           "(define-fun x () Int 1)",
                                           "(define-fun h ((a Int)) Bool a)",
                                           "(define-sort S () Itn)",
                                           "(declare-fun h Int Int)",
                                           "(assert (! false :named x))"};
    for (uint32_t i = 0; i < LENGTH(commands); i++) {
        text script = {0};
        text_format(&script,
                    INTS "(push)%s(check-sat)(get-info :reason-unknown)(push)(check-sat (> x 0))"
                         "(pop)(check-sat)(assert (< x x))(check-sat)(pop)(check-sat)",
                    commands[i]);
        expect_ending(text_string(&script),
                      "\") unknown (:reason-unknown error) unknown unknown unsat sat ");
        vec_clear(&script);
    }
    expect_ending("(assert z)(check-sat)(reset-assertions)(check-sat)", "\") unknown sat ");
    expect_ending("(assert z)(check-sat)(reset)(check-sat)", "\") unknown sat ");
    /* A question or a setting that fails leaves nothing out. */
    expect_ending("(get-value (z))(get-modle)(set-option :timeout z)(check-sat z)(pop)(check-sat)",
                  "levels\") sat ");
    /* A refused definition of `abs` must not leave the usual one to refute the script. */
    expect_ending("(define-fun abs ((a Int)) Int (- b))(assert (< (abs 1) 0))(check-sat)",
                  "\") unsupported unknown ");
}

Test(smtlib, the_newer_standard_is_solved_or_refused)
{
    expect_replies(INTS "(assert (< (** x 2) 0))(check-sat)", "unsat ");
    expect_replies(INTS "(assert (< (** 2 (abs x)) 0))(check-sat)", "unsat ");
    expect_replies(INTS
                   "(define-fun id ((a String)) Int x)(assert (distinct (id \"\") x))(check-sat)",
                   "unsupported unsupported unknown ");
    expect_replies(
        "(declare-datatypes ((P 0)) (((mk (a Int)))))(declare-const p P)(assert (< (a p) "
        "(a p)))(check-sat)",
        "unsat ");
}

Test(smtlib, the_forms_of_z3_have_its_meaning)
{
    static const char *const truths[] = {
        "(and (implies false p) (iff p p) (= (if true 1 2) 1))",
        "(= 1. 1.0 (- -1.))",
        "(and (<= 0 (+ p q) 2) (= (* 3 true) 3) (= (= p 1) p) (= (ite p true 0) p))",
        "(and (and) (not (or)) (= (and p) (or p) (xor p) (=> p) p))",
        "(and (= (+ x) (* x) (div x) x) (distinct x) (= x) (< x))",
        "(= (div 7.5 2) 3)",
        "(= ((as + Int) x 0) x)",
        "(or (! (> x 0) :named positive) (not positive))",
        "(= (! (+ x 1) :named next) (+ (- next 1) 1))",
    };
    for (uint32_t i = 0; i < LENGTH(truths); i++) {
        text script = {0};
        text_format(&script,
                    INTS "(declare-const p Bool)(declare-const q Bool)(check-sat %s)"
                         "(reset-assertions)",
                    truths[i]);
        text_format(&script,
                    INTS "(declare-const p Bool)(declare-const q Bool)(assert (not %s))(check-sat)",
                    truths[i]);
        expect_replies(text_string(&script), "sat unsat ");
        vec_clear(&script);
    }
    expect_replies("(declare-const p Bool)(declare-const q Bool)(assert (not p))(check-sat q p)"
                   "(get-unsat-assumptions)(check-sat)",
                   "unsat (p) sat ");
}

Test(smtlib, a_name_may_have_a_meaning_for_each_sort)
{
    expect_replies(
        "(declare-fun f (Int) Int)(declare-fun f (Real) Int)(define-fun f ((b Bool)) Int "
        "7)(declare-const f Int)(assert (< (f 1) (f 1.0) (f true) f))(check-sat)"
        "(get-value ((f false)))(assert (= (f (+ 0 1)) (f 1.0)))(check-sat)",
        "sat (((f false) 7)) unsat ");
    expect_replies("(declare-sort U 0)(declare-fun + (U U) U)(declare-const u U)(assert (distinct "
                   "(+ u u) u))(assert (= (+ 1 1) 2))(check-sat)",
                   "sat ");
    expect_replies(
        "(declare-const c Int)(push)(declare-const c Bool)(assert (and (as c Bool) (= (as "
        "c Int) 4)))(check-sat)(get-model)(eval c)(pop)(assert (< c c))(check-sat)",
        "sat ( (define-fun c () Int 4) (define-fun c () Bool true) ) (error \"line 1 "
        "column 121: 'c' has several meanings here; write (as c sort)\") unsat ");
}

Test(smtlib, names_outlast_reset_assertions_only_as_in_z3)
{
#define AS_Z3 "(set-option :z3-replies true)"
    expect_replies(AS_Z3 INTS "(assert (> x 0))(reset-assertions)(assert (< x 0))(check-sat)"
                              "(assert (< (* x x) 0))(check-sat)",
                   "sat unsat ");
    expect_replies(AS_Z3 INTS "(reset-assertions)(declare-const x Bool)(assert x)(check-sat)"
                              "(get-model)",
                   "sat ( (define-fun y () Int 0) (define-fun x () Bool true) ) ");
    expect_ending(INTS "(reset-assertions)(assert (< (* x x) 0))(check-sat)",
                  "unknown symbol 'x'\") unknown ");
}

Test(smtlib, unknown_leaves_a_candidate_model)
{
    expect_replies(INTS
                   "(declare-fun f (Int) Int)(assert (forall ((a Int)) (> (f a) a)))(assert (< "
                   "2 x 4))(check-sat)(get-value (x (> (f x) x)))",
                   "unknown ((x 3) ((> (f x) x) true)) ");
    expect_replies(AS_Z3 "(get-info :rlimit)(declare-fun f (Int) Int)"
                         "(assert (forall ((a Int)) (> (f a) a)))(check-sat)(get-info "
                         ":reason-unknown)",
                   "(:rlimit 0) unknown (:reason-unknown incomplete) ");
}

/* A verifier follows the function from 0 until it is negative. */
Test(smtlib, a_candidate_has_a_path_through_what_could_not_be_solved)
{
    static const char *const atoms[] = {"(= (+ (* x x x) (* y y y) (* z z z)) 33)",
                                        "(= (select a x) 1)", "(let ((v (sin 1))) (= v v))",
                                        "(forall ((i Int)) (> (f i) (- i 7)))"};
    for (uint32_t i = 0; i < 2 * LENGTH(atoms); i++) {
        text script = {0};
        text_format(&script,
                    INTS "(declare-const z Int)(declare-const w Int)(declare-fun f (Int) Int)"
                         "(set-option :tick-limit %d)"
                         "(assert (let ((bad %s)) (and (= (f 0) 4) (= (f 4) (- 2)) bad)))"
                         "(check-sat (= (* 2 w) 4))(get-value ((f 0) (f 4) w))",
                    i % 2 ? 1 : 1000000, atoms[i / 2]);
        expect_ending(text_string(&script), "unknown (((f 0) 4) ((f 4) (- 2)) (w 2)) ");
        vec_clear(&script);
    }
}

Test(smtlib, what_cannot_be_read_spoils_only_its_atom)
{
    static const char *const cases[][2] = {
        {"(and (< x 0 x) (> (sin x) 0))", "unsat (a) "},
        {"(let ((s (sin x)) (n (< x x))) (and n (> s 0)))", "unsat (a) "},
        {"(or (< x 0 x) (> (sin x) 0))", "unknown "},
        {"(not (and (> x x) (> (sin x) 0)))", "unknown "},
        {"(let ((x (sin x))) (distinct x y (- y y)))", "unknown "},
        {"(and (= x 0) (let ((x (sin y))) (> x 0)))", "unknown "},
        {"(and (! (< x x) :named n) (let ((n (sin y)) oops) n))", "unsat (a) "},
        {"(and (not (! (< x x) :named n)) (let ((n (fp.isNaN y))) n))", "unknown "},
        {"(exists ((i Int)) (and (> (sin i) 0) (not (> (sin (+ i 1)) 0))))", "unknown "},
    };
    for (uint32_t i = 0; i < LENGTH(cases); i++) {
        text script = {0}, replies = {0};
        text_format(&script,
                    "(set-option :produce-unsat-cores true)" INTS
                    "(assert (! %s :named a))(check-sat)%s",
                    cases[i][0], strchr(cases[i][1], '(') ? "(get-unsat-core)" : "");
        text_format(&replies, "unsupported %s", cases[i][1]);
        expect_replies(text_string(&script), text_string(&replies));
        vec_clear(&script);
        vec_clear(&replies);
    }
}

/* As Boogie writes them: each assertion of the program is negated, with a label. */
Test(smtlib, labels_lead_to_an_assertion_that_fails)
{
#define CONDITION(second) \
    INTS "(assert (not (=> (! (> x 0) :lblpos +1) (and (! (>= x 1) :lblneg @2) (! " second \
         " :lblneg @3)))))(check-sat)(labels)"
    expect_replies(CONDITION("(>= x 2)"), "sat (labels +1 @3) ");
    expect_replies(CONDITION("(exists ((a Int)) (< 0 a 1))"), "sat (labels +1 @3) ");
    expect_replies(CONDITION("(> (sin x) 2)"), "unsupported unknown (labels +1 @3) ");
    expect_ending(CONDITION("(> x -1)"), "since\") ");
}

Test(smtlib, sat_is_not_claimed_past_an_unsupported_assertion)
{
    expect_replies("(push 1)(assert (> (sin 1) 2))(check-sat)(get-info "
                   ":reason-unknown)(pop 1)(check-sat)",
                   "unsupported unknown "
                   "(:reason-unknown unsupported) sat ");
}

Test(smtlib, files_read_the_same_however_they_were_saved)
{
    expect_replies("\xef\xbb\xbf; caf\xc3\xa9\r\n(declare-const\t|\xc3\xa9 x| Int)\r\n(assert (= "
                   "|\xc3\xa9 x| 1))\r\n(check-sat)(get-model)",
                   "sat ( (define-fun |\xc3\xa9 x| () Int 1) ) ");
    expect_replies(
        "(declare-const |a\r\nb| Int)\xef\xbb\xbf(assert (< |a\nb| |a\r\nb|))(check-sat)",
        "unsat ");
    expect_replies("(declare-const -7 Int)(declare-const |push| Int)(assert (= -7 push "
                   "2))(check-sat)(get-model)",
                   "sat ( (define-fun |-7| () Int 2) (define-fun |push| () Int 2) ) ");
}

Test(smtlib, deep_nesting_needs_no_stack)
{
    enum { DEPTH = 50000 };
    text script = {0};
    text_add(&script, INTS "(declare-const p Bool)(declare-const q Bool)(assert ");
    for (int i = 0; i < DEPTH; i++)
        text_add(&script,
                 i % 2 ? "(let ((p (xor q p)) (x (+ x 1))) " : "(let ((p (or p (= y 3)))) ");
    text_format(&script, "(and p (= x %d))", DEPTH / 2 + 7);
    for (int i = 0; i < DEPTH; i++)
        text_add(&script, ")");
    text_add(&script, ")(check-sat)(get-value (x))");
    expect_replies(text_string(&script), "sat ((x 7)) ");
    vec_clear(&script);
}

/* Squaring again and again passes every limit on degrees and on the size of numbers. */
Test(smtlib, towers_of_squares_end_in_an_answer)
{
    static const char *const bases[] = {"x", "r", "(+ r x 1)", "3"};
    for (uint32_t i = 0; i < 2 * LENGTH(bases); i++) {
        int height = i % 2 ? 13 : 70;
        text script = {0};
        text_format(&script,
                    "(set-option :tick-limit 3000000)" INTS
                    "(declare-const r Real)(assert (let ((t %s)) ",
                    bases[i / 2]);
        for (int k = 0; k < height; k++)
            text_add(&script, "(let ((t (* t t))) ");
        text_add(&script, "(> t (+ r 5) 6)");
        for (int k = 0; k < height; k++)
            text_add(&script, ")");
        text_add(&script, "))(check-sat)");
        char *replies = run_script(text_string(&script));
        cr_expect(i % 2 ? !strcmp(replies, "sat ") || !strcmp(replies, "unknown ")
                        : !strcmp(replies, i < 6 ? "unsupported unknown " : "unknown "),
                  "%u: %s", i, replies);
        memory_free(replies);
        vec_clear(&script);
    }
}

Test(smtlib, contradictory_bounds_on_a_divisor_are_refuted)
{
    expect_replies(INTS
                   "(assert (and (<= 1 y 0) (<= (- 9) x 9) (> (div x y) (mod x y))))(check-sat)",
                   "unsat ");
}

/* Every prefix, and every deletion of one character, ends in replies and not in a crash. */
Test(smtlib, damaged_scripts_get_errors)
{
    const char *whole = "(define-sort S (T) T)(declare-sort U 1)(declare-fun f ((U Int) (S Int)) "
                        "Int)(declare-const u (U Int))"
                        "(define-fun g ((a Int)) Bool (let ((b (as a Int))) ((_ divisible 2) "
                        "b)))(push 1)(assert (! (g (f u 1)) :named n))"
                        "(check-sat-assuming (n))(get-value (u (ite n 1 2.5)))(echo \"|\")(pop 1)";
    size_t length = strlen(whole), errors = 0;
    for (size_t i = 1; i < 2 * length; i++) {
        char *script = memory_string(whole, i < length ? i : length);
        if (i >= length)
            memmove(script + i - length, script + i - length + 1, 2 * length - i);
        char *replies = run_script(script);
        errors += strstr(replies, "(error \"line 1 column ") != NULL;
        memory_free(replies);
        memory_free(script);
    }
    cr_assert(errors > 3 * length / 2);
}

Test(smtlib, what_callers_of_z3_send_is_taken)
{
    expect_replies("(set-option :print-success true)(set-option :smt.arith.solver 2)(set-option "
                   ":auto_config false)(set-option :model true)(set-option :timeout 4294967295)"
                   "(get-option :time-limit)(set-option :produce-proofs true)",
                   "success success success success success 0 unsupported ");
    expect_replies(
        INTS
        "(push)(assert (= (^ x 3) -27))(check-sat-using qfnia)(eval (+ x 1) :completion true)(pop)",
        "sat (- 2) ");
    expect_replies(INTS "(set-option :rlimit 10)(assert (and (> x 1) (> y 1) (= (* x y) "
                        "1000003)))(check-sat)(get-info :reason-unknown)",
                   "unknown (:reason-unknown resourceout) ");
}

Test(smtlib, other_theories_never_give_a_wrong_answer)
{
    static const char *const commands[] = {
        "(assert (> (sin x) 2))",         "(assert (= (^ 2.5 x) 3))",
        "(assert (= (^ x 0.5) -1))",      "(assert (= (** 0.5 -1) 3))",
        "(assert (= (^ x 1000001) 3))",   "(assert (= (^ (^ x 2000) 2000) 3))",
        "(assert (= (str.len \"a\") 2))", "(declare-const s String)",
    };
    for (uint32_t i = 0; i < LENGTH(commands); i++) {
        text script = {0};
        text_format(&script, INTS "%s(check-sat)(assert (< x x))(check-sat)", commands[i]);
        expect_replies(text_string(&script), "unsupported unknown unsat ");
        vec_clear(&script);
    }
    /* The refused name does not fall back to its usual meaning. */
    expect_replies("(define-fun abs ((a Int)) Int (str.len a))(assert (< (abs 1) 0))(check-sat)",
                   "unsupported unsupported unknown ");
}

Test(smtlib, quantifiers_are_solved_under_any_sign)
{
    static const char *const cases[][2] = {
        {"(assert (exists ((a Int)) (= (* a a) x 49)))(check-sat)(get-model)",
         "sat ( (define-fun x () Int 49) (define-fun y () Int 0) ) "},
        {"(assert (not (forall ((a Int) (b Real)) (>= (* a a b b) 0))))(check-sat)", "unsat "},
        {"(assert (=> (forall ((a Int)) (> a x)) (< x x)))(check-sat)", "sat "},
        {"(assert (forall ((a Int)) (> a x)))(check-sat)", "unsat "},
        {"(assert (forall ((a Int)) (exists ((b Int)) (> b a))))(check-sat)", "sat "},
        {"(assert (and (< x 0 x) (forall ((a Int)) (> a x))))(check-sat)", "unsat "},
        {"(assert (= (> x x) (exists ((a Int)) (> a x))))(check-sat)", "unsat "},
        {"(assert (= 1 (ite (exists ((a Int)) (> a x)) 0 1)))(check-sat)", "unsat "},
        {"(assert (let ((e (exists ((a Int)) (> a x)))) (and (or e (> y 0)) (or (not e) (< x "
         "x)))))(check-sat)",
         "unsat "},
        /* Each use of a definition has constants of its own. */
        {"(define-fun even ((n Int)) Bool (exists ((k Int)) (= n (* 2 k))))(assert (and (even x) "
         "(even (+ x 2))))(assert (even (+ x 4)))(check-sat)(assert (even (+ x 1)))(check-sat)",
         "sat unsat "},
        {"(define-fun is ((n Int) (p Bool)) Bool (exists ((k Int)) (and (= k n) p)))(assert (is 1 "
         "(is 2 (is 3 (> x 0)))))(check-sat)",
         "sat "},
        {"(check-sat)(get-value ((exists ((a Int)) (> a x))))", "sat unsupported "},
    };
    for (uint32_t i = 0; i < LENGTH(cases); i++) {
        text script = {0};
        text_format(&script, INTS "%s", cases[i][0]);
        expect_replies(text_string(&script), cases[i][1]);
        vec_clear(&script);
    }
}

/* Long sums are added up late. The chain uses each of them twice, with both signs. */
Test(smtlib, long_sums_keep_their_value)
{
    enum { VARIABLES = 100, STEPS = 400 };
    env e;
    env_init(&e);
    int64_t now[VARIABLES], before[VARIABLES] = {0};
    text script = {0};
    for (int i = 0; i < VARIABLES; i++)
        text_format(&script, "(declare-const x%d Int)", i);
    text_add(&script, "(assert (let ((u 0) (t (+");
    for (int i = 0; i < VARIABLES; i++) {
        text_format(&script, " x%d", i);
        now[i] = 1;
    }
    text_add(&script, "))) ");
    for (int step = 0; step < STEPS; step++) {
        uint32_t added = env_random(&e, VARIABLES);
        text_format(&script, "(let ((u t) (t (- (+ t x%u) u))) ", added);
        for (uint32_t i = 0; i < VARIABLES; i++) {
            int64_t next = now[i] + (i == added) - before[i];
            before[i] = now[i];
            now[i] = next;
        }
    }
    text_add(&script, "(distinct t (+");
    for (int i = 0; i < VARIABLES; i++)
        text_format(&script, " (* %d x%d)", (int)now[i], i);
    for (int i = 0; i < STEPS + 4; i++)
        text_add(&script, ")");
    text_add(&script, "(check-sat)");
    expect_replies(text_string(&script), "unsat ");
    vec_clear(&script);
}
