#include "support.h"

#include "smtlib/session.h"

static session *open_script(const text *script, int64_t megabytes)
{
    options o;
    options_init(&o);
    o.memory_limit = megabytes;
    return session_new(feed_of(script->data, script->size), &o);
}

/* Whichever request is refused, no answer is wrong, the next query works and nothing leaks. */
Test(memory, a_refused_allocation_gives_unknown_at_worst)
{
    static const char *const cases[][2] = {
        {"(declare-const x Int)(declare-const y Int)(assert (and (< 1 x y) (= (* x y) 8633)))",
         "sat "},
        {"(declare-const x Real)(declare-const y Real)(assert (and (< (+ (* x x) (* y y)) 1) (> (* "
         "x y) 1)))",
         "unsat "},
        {"(set-option :engine blast)(declare-const x Int)(declare-const y Int)"
         "(assert (and (< 1 x y 200) (= (* x y) 8633)))",
         "sat "},
        {"(set-option :engine blast)(declare-const x Int)(declare-const y Int)"
         "(assert (and (< 1 x y 200) (= (* x y) 8629)))",
         "unsat "},
        {"(declare-const x Int)(define-fun odd ((n Int)) Bool (exists ((k Int)) (= n (+ k k "
         "1))))(assert (odd x))(assert (odd (+ x 1)))",
         "unsat "},
    };
    for (uint32_t i = 0; i < LENGTH(cases); i++) {
        text script = {0};
        text_format(&script, "%s(check-sat)", cases[i][0]);
        size_t held = memory_in_use();
        uint32_t unknown = 0;
        for (uint64_t count = 1, left = 0; !left; count += 1 + count / 30) {
            memory_inject_failure(count);
            char *replies = run_script(text_string(&script));
            left = memory_inject_failure(0);
            bool is_unknown = !strcmp(replies, "unknown ");
            cr_assert((is_unknown && !left) || !strcmp(replies, cases[i][1]), "%u: %s", i, replies);
            unknown += is_unknown;
            memory_free(replies);
            cr_assert(memory_in_use() == held);
        }
        cr_assert(unknown > 10);
        vec_clear(&script);
    }
}

Test(memory, the_query_after_a_refused_allocation_works)
{
    memory_inject_failure(1000);
    expect_replies(
        "(declare-const x Int)(declare-const y Int)(assert (and (< 1 x y) (= (* x y) 8633)))"
        "(check-sat)(get-info :reason-unknown)(check-sat)(get-value (x))",
        "unknown (:reason-unknown memout) sat ((x 89)) ");
}

Test(memory, rounds_of_push_and_pop_leave_nothing)
{
    enum { ROUNDS = 3000, EARLY = 100 };
    text script = {0};
    text_add(&script, "(declare-const x Int)");
    for (int i = 0; i < ROUNDS; i++)
        text_format(
            &script,
            "(push)(declare-sort U%d 0)(declare-const u%d U%d)(declare-const y%d Int)"
            "(assert (and (= (* x y%d) 6) (> %d x 1)))(check-sat)(get-value (-%d))(pop)(echo \"\")",
            i, i, i, i, i, i + 9, i);
    session *s = open_script(&script, 0);
    size_t most[2] = {0};
    int rounds = 0, answers = 0;
    for (const char *reply = NULL; (reply = session_step(s));) {
        answers += !strcmp(reply, "sat\n");
        rounds += *reply == '"';
        most[rounds >= EARLY] = MAX(most[rounds >= EARLY], memory_in_use());
    }
    cr_assert(answers == ROUNDS);
    cr_assert(most[1] < most[0] + 10000, "%zu, then %zu", most[0], most[1]);
    session_free(s);
    vec_clear(&script);
}

/* Forty definitions make a term of 2^40 nodes. */
static void expect_replies_in_memory(text *script, const char *wanted)
{
    enum { MEGABYTES = 8 };
    text replies = {0};
    session *s = open_script(script, MEGABYTES);
    for (const char *reply = NULL; (reply = session_step(s));) {
        text_add(&replies, reply);
        cr_assert(memory_in_use() < (MEGABYTES + 2) << 20);
    }
    cr_assert_str_eq(text_string(&replies), wanted);
    session_free(s);
    vec_clear(script);
    vec_clear(&replies);
}

Test(memory, reading_stops_at_the_limit)
{
    text script = {0};
    text_add(&script, "(declare-const x Int)(push)(assert (> (+ x");
    for (int i = 0; i < 400000; i++)
        text_format(&script, " %d", i);
    text_add(&script, ") 0)) ; (\n(assert (= \")\" |(|))(check-sat)(get-info :reason-unknown)"
                      "(assert (< x x))(check-sat)(pop)(assert (> x 0))(check-sat)");
    expect_replies_in_memory(&script, "unknown\n(:reason-unknown memout)\nunknown\nsat\n");
}

Test(memory, unfolding_stops_at_the_limit)
{
    text script = {0};
    text_add(&script, "(declare-fun f0 (Int) Int)");
    for (int i = 0; i < 40; i++)
        text_format(&script, "(define-fun f%d ((a Int)) Int (f%d (f%d a)))", i + 1, i, i);
    text_add(&script, "(check-sat)(push)(assert (> (f40 0) 0))(check-sat)(get-info :reason-unknown)"
                      "(pop)(assert (> (f0 0) 0))(check-sat)");
    expect_replies_in_memory(&script, "sat\nunknown\n(:reason-unknown memout)\nsat\n");
}
