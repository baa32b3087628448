#include <conifer.h>
#include <criterion/criterion.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

#define APPLY(op, a, b) conifer_apply2(s, CONIFER_##op, a, b)
#define INT(n) conifer_int(s, n)

static conifer_solver *s;

static void make_solver(void)
{
    s = conifer_new();
}

static void free_solver(void)
{
    conifer_free(s);
}

TestSuite(api, .init = make_solver, .fini = free_solver);

static void expect_failure(bool has_failed, const char *part)
{
    cr_expect(has_failed && strstr(conifer_error(s), part), "%s: %s", part, conifer_error(s));
}

Test(api, operators_have_their_meaning)
{
    conifer_term yes = conifer_bool(s, true), no = conifer_bool(s, false);
    conifer_term half = conifer_number(s, "-0.5");
    const struct {
        conifer_term term;
        const char *value;
    } cases[] = {
        {conifer_apply1(s, CONIFER_NOT, yes), "false"},
        {APPLY(AND, yes, no), "false"},
        {APPLY(OR, yes, no), "true"},
        {conifer_apply(s, CONIFER_AND, NULL, 0), "true"},
        {conifer_apply(s, CONIFER_MUL, NULL, 0), "1"},
        {APPLY(IMPLIES, yes, no), "false"},
        {APPLY(IMPLIES, no, yes), "true"},
        {APPLY(XOR, yes, yes), "false"},
        {conifer_apply(s, CONIFER_ITE, (conifer_term[]){no, INT(1), half}, 3), "-1/2"},
        {APPLY(EQ, half, conifer_number(s, "-2/4")), "true"},
        {APPLY(NE, INT(1), INT(1)), "false"},
        {APPLY(LE, INT(1), INT(2)), "true"},
        {APPLY(LT, INT(1), INT(1)), "false"},
        {APPLY(LT, INT(1), INT(2)), "true"},
        {APPLY(GE, INT(1), INT(2)), "false"},
        {APPLY(GT, INT(2), INT(1)), "true"},
        {APPLY(ADD, INT(INT64_MIN), INT(-1)), "-9223372036854775809"},
        {APPLY(SUB, INT(1), half), "3/2"},
        {conifer_apply1(s, CONIFER_NEG, half), "1/2"},
        {APPLY(POW, half, INT(3)), "-1/8"},
        {APPLY(DIVIDE, INT(3), INT(6)), "1/2"},
        {APPLY(DIV, INT(-7), INT(2)), "-4"},
        {APPLY(MOD, INT(-7), INT(2)), "1"},
        {conifer_apply1(s, CONIFER_ABS, half), "1/2"},
        {conifer_apply1(s, CONIFER_TO_INT, half), "-1"},
        {conifer_apply1(s, CONIFER_IS_INT, half), "false"},
    };
    cr_assert(conifer_check(s, NULL, 0) == CONIFER_SAT);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        cr_expect_str_eq(conifer_value(s, cases[i].term), cases[i].value, "case %zu", i);
    int64_t value = 0;
    cr_assert(conifer_value_int64(s, INT(INT64_MIN), &value) == CONIFER_OK && value == INT64_MIN);
    expect_failure(conifer_value_int64(s, APPLY(ADD, INT(INT64_MAX), INT(1)), &value), "64 bits");
    expect_failure(conifer_value_int64(s, half, &value), "64 bits");
}

Test(api, misuse_is_an_error_and_changes_nothing)
{
    conifer_solver *other = conifer_new();
    conifer_term x = conifer_variable(s, "x", CONIFER_INT), foreign = conifer_bool(other, false);
    conifer_term f = conifer_function(s, "f", (conifer_sort[]){CONIFER_INT}, 1, CONIFER_BOOL);
    conifer_push(s);
    conifer_term stale = conifer_variable(s, "p", CONIFER_BOOL);
    conifer_pop(s);
    cr_assert(conifer_variable(s, "p", CONIFER_BOOL));
    expect_failure(conifer_assert(s, stale), "popped");
    expect_failure(conifer_assert(s, foreign), "another solver");
    expect_failure(conifer_assert(s, x), "sort Bool, not Int");
    expect_failure(conifer_assert(s, f), "not a function");
    expect_failure(conifer_assert(s, APPLY(GT, x, conifer_number(s, "1/0"))), "denominator");
    expect_failure(!conifer_number(s, "1e5"), "expected a number");
    expect_failure(!conifer_variable(s, "x", CONIFER_REAL), "already declared");
    expect_failure(!conifer_variable(s, "a|b", CONIFER_REAL), "without '|'");
    expect_failure(!conifer_variable(s, "y", (conifer_sort)9), "not a sort");
    expect_failure(!conifer_call(s, f, (conifer_term[]){x, x}, 2), "takes 1");
    expect_failure(!conifer_apply(s, CONIFER_ADD, NULL, 2), "array");
    expect_failure(!conifer_apply1(s, (conifer_operator)99, x), "not an operator");
    expect_failure(!APPLY(POW, x, APPLY(DIVIDE, x, INT(2))), "exponent");
    expect_failure(!APPLY(POW, APPLY(POW, x, INT(2000)), INT(2000)), "degree");
    expect_failure(conifer_pop(s), "no level");
    expect_failure(!conifer_value(s, x), "needs the answer sat");
    expect_failure(conifer_set_option(s, "timelimit", "1"), "did you mean 'time-limit'");
    cr_assert(conifer_check(NULL, NULL, 0) == CONIFER_ERROR && !conifer_int(NULL, 1));
    cr_assert(conifer_check(s, NULL, 0) == CONIFER_SAT);
    expect_failure(conifer_value_int64(s, x, NULL), "NULL");
    conifer_free(other);
}

Test(api, the_text_of_a_term_is_short_and_keeps_its_symbols)
{
    conifer_term tower = APPLY(POW, APPLY(POW, INT(INT64_MAX), INT(5000)), INT(2000));
    cr_assert(strlen(conifer_term_text(s, tower)) < 1000000);
    conifer_term x = conifer_variable(s, "?t!2", CONIFER_INT);
    cr_assert(strstr(conifer_term_text(s, APPLY(MUL, x, x)), "(let ((?t!!"));
}

Test(api, a_core_holds_tracked_assertions_and_assumptions)
{
    conifer_term x = conifer_variable(s, "x", CONIFER_INT),
                 y = conifer_variable(s, "y", CONIFER_INT);
    conifer_term square = APPLY(EQ, APPLY(MUL, x, x), INT(9));
    conifer_term assumed[] = {APPLY(LT, y, INT(5)), APPLY(GT, x, INT(3))};
    conifer_assert_tracked(s, APPLY(GT, y, INT(0)));
    conifer_assert_tracked(s, square);
    const conifer_term *core = NULL;
    size_t count = 0;
    cr_assert(conifer_check(s, assumed, 2) == CONIFER_UNSAT);
    cr_assert(conifer_core(s, &core, &count) == CONIFER_OK);
    cr_assert(count == 2 && core[0] == square && core[1] == assumed[1]);
    cr_assert(conifer_check(s, assumed, 1) == CONIFER_SAT);
}

Test(api, consequences_are_implied_and_strong)
{
    conifer_term v[] = {conifer_variable(s, "x", CONIFER_REAL),
                        conifer_variable(s, "y", CONIFER_REAL)};
    conifer_term t = conifer_variable(s, "t", CONIFER_REAL), found = CONIFER_NO_TERM;
    conifer_term body =
        APPLY(AND, APPLY(EQ, v[0], APPLY(ADD, t, INT(1))), APPLY(EQ, v[1], APPLY(MUL, t, t)));
    conifer_push(s);
    conifer_assert(s, body);
    cr_assert(conifer_consequences(s, v, 2, &found) == CONIFER_OK);
    cr_assert(conifer_check(s, (conifer_term[]){conifer_apply1(s, CONIFER_NOT, found)}, 1) ==
              CONIFER_UNSAT);
    cr_assert(strstr(conifer_term_text(s, found), "(* x x)"));
}

Test(api, a_long_sum_in_steps_takes_little_memory)
{
    conifer_set_option(s, "memory-limit", "30");
    conifer_term sum = INT(0);
    for (int i = 0; i < 10000; i++) {
        char name[16];
        (void)snprintf(name, sizeof name, "x%d", i);
        sum = APPLY(ADD, sum, conifer_variable(s, name, CONIFER_INT));
    }
    conifer_assert(s, APPLY(EQ, sum, INT(5)));
    cr_assert(conifer_check(s, NULL, 0) == CONIFER_SAT);
    cr_assert_str_eq(conifer_value(s, sum), "5");
}

Test(api, limits_and_interrupts_end_one_query)
{
    conifer_term p = conifer_variable(s, "p", CONIFER_INT),
                 q = conifer_variable(s, "q", CONIFER_INT);
    conifer_assert(s, APPLY(AND, APPLY(LT, INT(1), p), APPLY(LT, p, q)));
    conifer_assert(s, APPLY(EQ, APPLY(MUL, p, q), INT(8633)));
    conifer_interrupt(s);
    cr_assert(conifer_check(s, NULL, 0) == CONIFER_UNKNOWN);
    cr_assert_str_eq(conifer_reason_unknown(s), "interrupted");
    conifer_set_option(s, "tick-limit", "10");
    cr_assert(conifer_check(s, NULL, 0) == CONIFER_UNKNOWN);
    cr_assert_str_eq(conifer_reason_unknown(s), "resourceout");

    /* What another solver holds does not count. */
    conifer_solver *other = conifer_new();
    for (int i = 0; i < 200000; i++)
        conifer_int(other, i);
    conifer_set_option(other, "memory-limit", "10");
    conifer_assert(other, conifer_variable(other, "b", CONIFER_BOOL));
    cr_assert(conifer_check(other, NULL, 0) == CONIFER_UNKNOWN);
    cr_assert_str_eq(conifer_reason_unknown(other), "memout");
    conifer_set_option(s, "tick-limit", "0");
    conifer_set_option(s, "memory-limit", "10");
    cr_assert(conifer_check(s, NULL, 0) == CONIFER_SAT);
    conifer_free(other);
}

/* Counts the n for which an n-th root of 2 is found between 1 and 2, with a solver of its own. */
static void *find_roots(void *found)
{
    conifer_solver *own = conifer_new();
    conifer_term x = conifer_variable(own, "x", CONIFER_REAL);
    conifer_assert(own, conifer_apply2(own, CONIFER_GT, x, conifer_int(own, 0)));
    for (int n = 2; n < 22; n++) {
        conifer_term power = conifer_apply2(own, CONIFER_POW, x, conifer_int(own, n));
        conifer_term goal = conifer_apply2(own, CONIFER_EQ, power, conifer_int(own, 2));
        const char *low = "", *high = "";
        *(int *)found += conifer_check(own, &goal, 1) == CONIFER_SAT &&
                         conifer_value_bounds(own, x, 0, &low, &high) == CONIFER_OK &&
                         !strcmp(low, "1") && !strcmp(high, "2");
    }
    conifer_free(own);
    return NULL;
}

Test(api, solvers_run_side_by_side)
{
    enum { THREADS = 4 };
    pthread_t threads[THREADS];
    int found[THREADS] = {0};
    for (int i = 0; i < THREADS; i++)
        cr_assert(!pthread_create(&threads[i], NULL, find_roots, &found[i]));
    for (int i = 0; i < THREADS; i++)
        cr_assert(!pthread_join(threads[i], NULL) && found[i] == 20);
}

Test(api, optima_are_exact_and_follow_the_levels)
{
    conifer_term x = conifer_variable(s, "x", CONIFER_REAL);
    conifer_bound low, high;
    conifer_assert(s, APPLY(LT, APPLY(MUL, x, x), INT(2)));
    conifer_push(s);
    conifer_maximize(s, x);
    cr_assert_eq(conifer_check(s, NULL, 0), CONIFER_SAT);
    cr_assert_eq(conifer_optimum(s, 0, &low, &high), CONIFER_OK);
    cr_expect_str_eq(low.value, "(root-obj (+ (^ x 2) (- 2)) 2)");
    cr_expect_str_eq(high.value, low.value);
    cr_expect(!low.infinity && low.epsilon == -1 && high.epsilon == -1);
    cr_expect_float_eq(low.approximation, 1.4142135623730951, 1e-14);
    expect_failure(conifer_optimum(s, 1, &low, &high) == CONIFER_ERROR, "only 1 objective");
    conifer_pop(s);
    conifer_assert_soft(s, APPLY(GE, x, INT(1)), INT(3), NULL);
    conifer_assert_soft(s, APPLY(LE, x, INT(0)), INT(2), NULL);
    conifer_minimize(s, x);
    conifer_want_certificates(s, true);
    cr_assert_eq(conifer_check(s, NULL, 0), CONIFER_SAT);
    conifer_optimum(s, 0, &low, &high);
    cr_expect_str_eq(low.value, "2");
    cr_expect_str_eq(conifer_value(s, x), "1");
    const char *script = NULL, *certificate = NULL;
    cr_assert_eq(conifer_certificate(s, &script, &certificate), CONIFER_OK);
    cr_expect(strstr(script, "(minimize x)") && strstr(certificate, "\nbound reached 2\n"));
    expect_failure(conifer_maximize(s, conifer_bool(s, true)) == CONIFER_ERROR, "Int or Real");
}

Test(api, variables_are_eliminated)
{
    conifer_term b = conifer_variable(s, "b", CONIFER_REAL);
    conifer_term c = conifer_variable(s, "c", CONIFER_REAL);
    conifer_term x = conifer_variable(s, "x", CONIFER_REAL), found = CONIFER_NO_TERM;
    conifer_term p = APPLY(ADD, APPLY(MUL, x, APPLY(ADD, x, b)), c);
    conifer_assert(s, conifer_bool(s, false));
    cr_assert_eq(conifer_eliminate(s, CONIFER_EXISTS, &x, 1, APPLY(EQ, p, INT(0)), &found),
                 CONIFER_OK);
    cr_expect_str_eq(conifer_term_infix(s, found), "4*c <= b^2");
    cr_assert_eq(conifer_eliminate(s, CONIFER_FORALL, &b, 1, found, &found), CONIFER_OK);
    cr_expect_str_eq(conifer_term_infix(s, found), "c <= 0");
    conifer_term n = conifer_variable(s, "n", CONIFER_INT);
    conifer_term k = conifer_variable(s, "k", CONIFER_INT);
    cr_expect_eq(
        conifer_eliminate(s, CONIFER_EXISTS, &k, 1, APPLY(EQ, n, APPLY(MUL, k, k)), &found),
        CONIFER_UNKNOWN);
    cr_expect_eq(found, CONIFER_NO_TERM);
    expect_failure(conifer_eliminate(s, CONIFER_EXISTS, &p, 1, APPLY(EQ, p, p), &found) ==
                       CONIFER_ERROR,
                   "only a variable");
}

Test(api, terms_are_shared_and_last_until_they_are_released)
{
    conifer_solver *other = conifer_new_sharing(s);
    conifer_push(other);
    conifer_term scoped = conifer_symbol(other, "x", NULL, 0, CONIFER_INT);
    conifer_term x = conifer_keep(other, scoped);
    conifer_pop(other);
    conifer_term square = APPLY(EQ, APPLY(MUL, x, x), INT(49));
    cr_assert_eq(conifer_assert(other, square), CONIFER_OK);
    cr_assert_eq(conifer_release(s, square), CONIFER_OK);
    expect_failure(conifer_assert(s, square), "released");
    expect_failure(conifer_release(s, scoped), "popped");
    cr_assert_eq(conifer_check(other, (conifer_term[]){APPLY(LT, x, INT(0))}, 1), CONIFER_SAT);
    conifer_model *m = conifer_get_model(other);
    conifer_free(other);
    conifer_term y = conifer_symbol(s, "y", NULL, 0, CONIFER_INT), sum = APPLY(ADD, x, y);
    cr_expect_str_eq(conifer_term_smtlib(s, conifer_evaluate(s, m, sum, false)), "(+ (- 7) y)");
    cr_expect_str_eq(conifer_term_smtlib(s, conifer_evaluate(s, m, sum, true)), "(- 7)");
    conifer_solver *stranger = conifer_new();
    cr_expect(!conifer_evaluate(stranger, m, conifer_int(stranger, 1), true));
    conifer_free(stranger);
    conifer_model_free(m);
}

Test(api, a_loop_that_releases_its_terms_does_not_grow)
{
    conifer_set_option(s, "memory-limit", "2");
    conifer_term x = conifer_symbol(s, "x", NULL, 0, CONIFER_INT);
    for (int i = 0; i < 100000; i++) {
        conifer_term n = INT(i);
        conifer_release(s, APPLY(GT, x, n));
        conifer_release(s, n);
    }
    conifer_assert(s, APPLY(GT, x, INT(0)));
    cr_assert_eq(conifer_check(s, NULL, 0), CONIFER_SAT);
}

Test(api, every_operator_is_named_and_comes_back_from_inspection)
{
    conifer_sort byte = conifer_bit_vector_sort(s, 8);
    conifer_term array = conifer_constant_array(s, CONIFER_INT, INT(1));
    const conifer_term samples[] = {conifer_bool(s, true), INT(2), conifer_number_of(s, "3", byte)};
    for (conifer_operator op = 0; op <= CONIFER_BV_TO_SIGNED; op++) {
        conifer_term made = op == CONIFER_CONSTANT_ARRAY ? array : CONIFER_NO_TERM;
        for (size_t tries = 0; !made && tries < 36; tries++) {
            conifer_term last = samples[tries % 3], firsts[] = {last, INT(2), array};
            size_t count = (7 - tries / 9) % 4;
            conifer_term args[] = {firsts[tries / 3 % 3], tries / 3 % 3 ? INT(2) : last, last};
            args[count ? count - 1 : 0] = last;
            made = conifer_apply(s, op, args, count);
        }
        conifer_shape shape;
        cr_assert(conifer_operator_name(op));
        if (op == CONIFER_ALGEBRAIC)
            made = conifer_apply(s, op, (conifer_term[]){INT(1), INT(-2), INT(0), INT(1)}, 4);
        cr_assert_eq(conifer_inspect(s, made, &shape), CONIFER_OK, "%s", conifer_operator_name(op));
        cr_expect(shape.kind == CONIFER_KIND_OPERATION);
        cr_expect_str_eq(conifer_operator_name(shape.op), conifer_operator_name(op));
    }
    cr_expect(!conifer_operator_name(CONIFER_BV_TO_SIGNED + 1));
    expect_failure(!APPLY(BV_ZERO_EXTEND, INT(-1), samples[2]), "natural number");
    expect_failure(!conifer_apply(s, CONIFER_BV_EXTRACT, NULL, 0), "two natural numbers");
}

Test(api, data_types_arrays_and_patterns_work_together)
{
    conifer_sort byte = conifer_bit_vector_sort(s, 8), list = CONIFER_NO_SORT, again = list;
    const conifer_field fields[] = {{"head", byte}, {"tail", CONIFER_OWN_SORT(0)}};
    const conifer_case cases[] = {{"cons", fields, 2}, {"nil", NULL, 0}};
    cr_assert(!conifer_datatypes(s, &(conifer_datatype){"List", cases, 2}, 1, &list));
    cr_assert(!conifer_datatypes(s, &(conifer_datatype){"List", cases, 2}, 1, &again));
    cr_expect_eq(list, again);
    expect_failure(conifer_datatypes(s, &(conifer_datatype){"Endless", cases, 1}, 1, &again),
                   "no finite member");
    conifer_term a = conifer_variable(s, "a", conifer_array_sort(s, CONIFER_INT, list));
    conifer_term cell = APPLY(SELECT, a, INT(4));
    conifer_term parts[] = {conifer_number_of(s, "-1", byte), conifer_constructor(s, list, 1)};
    conifer_assert(s, APPLY(EQ, cell, conifer_call(s, conifer_constructor(s, list, 0), parts, 2)));
    cr_assert_eq(conifer_check(s, NULL, 0), CONIFER_SAT);
    cr_expect_str_eq(conifer_value(s, cell), "(cons #xff nil)");

    conifer_term i = conifer_variable(s, "i", CONIFER_INT), read = APPLY(SELECT, a, i);
    conifer_term pattern = conifer_attribute(s, ":pattern", &read, 1);
    conifer_term is_nil = conifer_call(s, conifer_tester(s, list, 1), &read, 1);
    conifer_term all = conifer_quantify(s, CONIFER_FORALL, &i, 1, is_nil, &pattern, 1);
    cr_expect_str_eq(conifer_term_smtlib(s, all),
                     "(forall ((i Int)) (! ((_ is nil) (select a i)) :pattern ((select a i))))");
    expect_failure(conifer_assert(s, pattern), "not an attribute");
    expect_failure(conifer_check(s, &all, 1) == CONIFER_ERROR, "quantifiers in assumptions");
    conifer_assert(s, all);
    cr_assert_eq(conifer_check(s, NULL, 0), CONIFER_UNSAT);
    const char *name = NULL;
    uint64_t queries = 0;
    cr_assert_eq(conifer_statistic(s, 0, &name, &queries), CONIFER_OK);
    cr_expect(!strcmp(name, "queries") && queries >= 2);
}

Test(api, a_script_is_read_with_given_names)
{
    conifer_term x = conifer_variable(s, "x", CONIFER_INT);
    const conifer_binding names[] = {{.name = "n", .symbol = x},
                                     {.name = "Byte", .sort = conifer_bit_vector_sort(s, 8)}};
    const conifer_statement *found = NULL;
    size_t count = 0;
    cr_assert(!conifer_read(s,
                            "(define-fun twice ((k Int)) Int (* 2 k)) (declare-const b Byte)"
                            "(assert (< 0 (twice n) 9)) (check-sat) (maximize b)",
                            names, 2, &found, &count));
    cr_assert(count == 2 && found[0].role == CONIFER_ASSERTION &&
              found[1].role == CONIFER_MAXIMIZE);
    conifer_term formula = found[0].term, objective = found[1].term;
    conifer_term at_three = conifer_substitute(s, formula, &x, (conifer_term[]){INT(3)}, 1);
    cr_expect_str_eq(conifer_term_infix(s, at_three), "0 < 2*3\nand 2*3 < 9");
    conifer_maximize(s, objective);
    cr_assert_eq(conifer_check(s, &formula, 1), CONIFER_SAT);
    cr_expect_str_eq(conifer_term_smtlib(s, conifer_optimum_term(s, 0, true)), "255");
    expect_failure(conifer_read(s, "(assert (> n 0))\n(assert z)", NULL, 0, &found, &count),
                   "line 2 column 9: unknown symbol 'z'");
}

static bool meddle_and_stop(void *refusals)
{
    *(int *)refusals += conifer_push(s) == CONIFER_ERROR;
    return true;
}

Test(api, a_poll_ends_a_query_and_cannot_change_its_solver)
{
    conifer_term cubes[3];
    for (int i = 0; i < 3; i++) {
        conifer_term x = conifer_variable(s, (char[]){(char)('x' + i), 0}, CONIFER_INT);
        cubes[i] = APPLY(POW, x, INT(3));
    }
    conifer_assert(s, APPLY(EQ, conifer_apply(s, CONIFER_ADD, cubes, 3), INT(33)));
    int refusals = 0;
    conifer_set_poll(s, meddle_and_stop, &refusals);
    cr_assert_eq(conifer_check(s, NULL, 0), CONIFER_UNKNOWN);
    cr_expect_str_eq(conifer_reason_unknown(s), "interrupted");
    cr_expect_geq(refusals, 1);
}
