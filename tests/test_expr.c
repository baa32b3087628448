/* Laws of the typed terms, on seeded expressions that use every operator of the table. */
#include "support.h"

#include "context/internal.h"
#include "expr/evaluate.h"
#include "expr/print.h"
#include "lower/words.h"
#include "smtlib/commands.h"
#include "term/evaluate.h"

#define DECLARATIONS \
    "(declare-const p Bool)(declare-const |q r| Bool)(declare-const x Int)(declare-const ?t!1 " \
    "Int)(declare-const r Real)(declare-fun f (Int Bool) Int)" \
    "(define-fun g ((x Int) (b Bool)) Int (ite b (f x p) (- x ?t!1)))"

enum { CONSTANTS = 5, DECLARED = 6, SORTS = 3 };

/* A session that has run DECLARATIONS, and makes expressions over them. */
typedef struct maker {
    env env;
    session *session;
    expr_store *store;
    expr_builder builder;
    expr symbols[DECLARED + 1];
    expr_vec variables, made;
    bool binds;
    uint32_t uses[EXPR_OPS];
} maker;

static void maker_init(maker *m, bool binds)
{
    *m = (maker){.binds = binds};
    env_init(&m->env);
    m->session = session_new(feed_of(DECLARATIONS, strlen(DECLARATIONS)), &m->env.options);
    while (session_step(m->session))
        continue;
    m->store = m->builder.store = &m->session->parser.store;
    const signature *names = &m->session->parser.signature;
    for (uint32_t i = 0; i <= DECLARED; i++)
        m->symbols[i] = names->bindings.data[names->bindings.size - DECLARED - 1 + i].value;
}

static void maker_clear(maker *m)
{
    session_free(m->session);
    expr_builder_clear(&m->builder);
    vec_clear(&m->variables);
    vec_clear(&m->made);
}

static expr random_leaf(maker *m, expr wanted)
{
    const expr_vec constants = {m->symbols, CONSTANTS, CONSTANTS};
    const expr_vec *lists[] = {&constants, &m->variables, &m->made};
    for (int tries = 0; tries < 4; tries++) {
        const expr_vec *list = lists[env_random(&m->env, LENGTH(lists))];
        expr e = list->size ? list->data[env_random(&m->env, list->size)] : NONE;
        if (e != NONE && expr_sort(m->store, e) == wanted)
            return e;
    }
    int64_t number = random_between(&m->env, 0, 3);
    return wanted == BOOL_SORT ? expr_bool(m->store, number % 2)
                               : expr_number(m->store, RAT(number), wanted);
}

static expr random_expr(maker *m, expr wanted, int depth);

/* Its variable has the name of a constant, or of another variable. */
static expr random_quantifier(maker *m, int depth) /* NOLINT(misc-no-recursion) */
{
    expr variable = expr_variable(m->store, env_random(&m->env, 2) ? "x" : "y",
                                  env_random(&m->env, SORTS), m->variables.size);
    vec_push(&m->variables, variable);
    expr body = random_expr(m, BOOL_SORT, depth - 1);
    if (env_random(&m->env, 2)) {
        expr trigger = random_expr(m, INT_SORT, 1);
        expr pattern = expr_make(m->store, EXPR_PATTERN, NONE, &trigger, 1);
        body = expr_make(m->store, EXPR_ANNOTATED, BOOL_SORT, (expr[]){body, pattern}, 2);
    }
    m->variables.size--;
    return expr_bind(m->store, env_random(&m->env, 2) ? EXPR_FORALL : EXPR_EXISTS,
                     (expr[]){variable, body}, 2);
}

/* A small bit-vector, or for the conversion to one an integer. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static expr random_word(maker *m, expr_op op, uint32_t width, int depth)
{
    expr args[] = {expr_number(m->store, RAT(width), INT_SORT),
                   random_expr(m, INT_SORT, depth - 1)};
    return op == EXPR_BV_FROM_INT ? args[1] : expr_apply(&m->builder, EXPR_BV_FROM_INT, args, 2);
}

/* NONE if the typing rule refuses the arguments. */
static expr random_application(maker *m, int depth) /* NOLINT(misc-no-recursion) */
{
    expr_op last = env_random(&m->env, 3) ? EXPR_BV_NOT : EXPR_OPS;
    expr_op op = EXPR_NUMBER + env_random(&m->env, last - EXPR_NUMBER);
    const expr_operator *row = &expr_operators[op];
    expr args[4], common = env_random(&m->env, SORTS);
    if (op == EXPR_CALL) {
        args[0] = random_expr(m, INT_SORT, depth - 1);
        args[1] = random_expr(m, BOOL_SORT, depth - 1);
        return expr_call(&m->builder, m->symbols[CONSTANTS + env_random(&m->env, 2)], "", args, 2);
    }
    if (row->is_internal)
        return m->binds && row->is_binder ? random_quantifier(m, depth) : NONE;
    uint32_t count =
        row->indices + (uint32_t)random_between(&m->env, row->least, MIN(row->most, 3));
    for (uint32_t i = 0; i < count; i++)
        args[i] = i < row->indices || ((op == EXPR_POWER || op == EXPR_INT_POWER) && i)
                      ? expr_number(m->store, RAT(env_random(&m->env, 4)), INT_SORT)
                  : expr_op_is_of_words(op)
                      ? random_word(m, op, 1 + 2 * common, depth)
                      : random_expr(m, op == EXPR_ITE && !i ? BOOL_SORT : common, depth - 1);
    expr e = expr_apply(&m->builder, op, args, count);
    m->uses[op] += e != NONE;
    bool is_word = e != NONE && word_width(m->store, e);
    return is_word ? expr_apply(&m->builder, EXPR_BV_TO_UNSIGNED, &e, 1) : e;
}

static expr random_expr(maker *m, expr wanted, int depth) /* NOLINT(misc-no-recursion) */
{
    for (int tries = 0; depth > 0 && tries < 4; tries++) {
        expr e = random_application(m, depth);
        if (e == NONE || expr_sort(m->store, e) != wanted)
            continue;
        if (expr_at(m->store, e)->level == NONE)
            vec_push(&m->made, e);
        return e;
    }
    return random_leaf(m, wanted);
}

/* Those of arrays need axioms, and "test_instances.py" covers them. */
static void expect_all_operators_used(const maker *m)
{
    for (expr_op op = EXPR_NUMBER; op < EXPR_OPS; op++)
        cr_expect(expr_operators[op].is_internal || op == EXPR_SELECT || op == EXPR_STORE ||
                      m->uses[op] > 10,
                  "%s", expr_operators[op].name);
}

/* Gives values to the constants, and to the function and the divisions by zero at a few points. */
static void random_model(model *out, maker *m, lowering *l, bool has_root)
{
    for (uint32_t i = 0; i < CONSTANTS; i++) {
        expr own = expr_sort(m->store, m->symbols[i]);
        real value = {.rational = RAT_INT(random_between(&m->env, own ? -3 : 0, own ? 3 : 1))};
        if (own == REAL_SORT)
            rat_div(&value.rational, &value.rational, RAT(2));
        if (own == REAL_SORT && has_root)
            real_set(&value, expr_model_get(&m->session->verdict->model, m->symbols[i], NULL, 0));
        model_set(out, term_at(l->terms, lower_term(l, m->symbols[i], &m->env.budget))->symbol,
                  &value);
        real_clear(&value);
    }
    const uint32_t functions[] = {
        lower_term(l, m->symbols[CONSTANTS], &m->env.budget), model_division_function(KIND_DIV),
        model_division_function(KIND_MOD), model_division_function(KIND_QUOTIENT)};
    for (uint32_t i = 0; i < 5 * LENGTH(functions); i++) {
        const real point[] = {{.rational = RAT_INT(random_between(&m->env, -2, 2))},
                              {.rational = RAT_INT(random_between(&m->env, 0, 1))}};
        uint32_t which = i % LENGTH(functions);
        model_define(out, functions[which], point, which ? 1 : 2,
                     REAL(RAT(random_between(&m->env, -3, 3))));
    }
}

/* Reads one term in the maker's session. */
static expr read_expr(maker *m, const char *written)
{
    parser *p = &m->session->parser;
    text source = {0};
    text_format(&source, "(eval %s)", written);
    p->reader.input = feed_of(source.data, source.size);
    p->reader.has_ended = false;
    cr_assert(reader_start(&p->reader));
    reader_finish(&p->reader, false);
    expr e = NONE;
    cr_assert(!p->reader.error && parse_term(&e, p, FIRST_ARGUMENT), "%s: %s", written,
              text_string(&p->error));
    vec_clear(&source);
    return e;
}

Test(expr, lowering_keeps_the_value)
{
    maker m;
    maker_init(&m, false);
    expr root_of_two = read_expr(&m, "(= (* r r) 2)");
    m.session->verdict = context_check(m.session->context, &root_of_two, 1);
    cr_assert(m.session->verdict->answer == ANSWER_SAT);
    for (int round = 0; round < 4000; round++) {
        solver *s = solver_new(&m.env.options);
        lowering l = {.exprs = m.store, .terms = &s->store};
        model values = {0};
        random_model(&values, &m, &l, round % 4 == 0);
        m.made.size = 0;
        expr e = random_expr(&m, env_random(&m.env, SORTS), 3);
        term t = lower_term(&l, e, &m.env.budget);
        expr_model raised = {.store = m.store};
        lower_model_back(&raised, &l, &values);

        evaluator below;
        evaluator_init(&below, &s->store, &values, &m.env.budget);
        expr_evaluator above = {.store = m.store, .model = &raised, .budget = &m.env.budget};
        const real *lowered = evaluator_value(&below, t), *written = expr_evaluate(&above, e);
        cr_assert(lowered && written && !real_cmp(lowered, written, &m.env.budget), "%d", round);
        evaluator_clear(&below);
        expr_evaluator_clear(&above);
        expr_model_clear(&raised);
        model_clear(&values);
        lowering_clear(&l);
        solver_free(s);
    }
    expect_all_operators_used(&m);
    maker_clear(&m);
}

/* Each step adds to, subtracts from or scales an earlier one. The check of the model compares the
 * solver's sum with the one that is written. */
Test(expr, a_long_sum_in_steps_keeps_its_value)
{
    static const char *const steps[][2] = {{"(+ ", ")"},           {"(- ", ")"},
                                           {"(+ (* 3 ", "))"},     {"(+ (/ ", " 2))"},
                                           {"(- (* ", " (- 1)))"}, {"(+ (* 0 ", ") s70)"}};
    env e;
    env_init(&e);
    for (int round = 0; round < 20; round++) {
        enum { STEPS = 300, FIRST_SCALED = 80 };
        text script = {0};
        text_add(&script, "(define-fun s0 () Real 0)");
        for (uint32_t i = 1; i <= STEPS; i++) {
            const char *const *step = steps[env_random(&e, i < FIRST_SCALED ? 2 : LENGTH(steps))];
            text_format(&script, "(declare-const x%u Real)(define-fun s%u () Real (+ x%u %ss%u%s))",
                        i, i, i, step[0], i - 1 - env_random(&e, i < FIRST_SCALED ? 1 : 2),
                        step[1]);
        }
        text_add(&script, "(assert (and (= s300 7) (< 0");
        for (uint32_t i = 1; i < STEPS; i++)
            text_format(&script, " x%u", i);
        text_add(&script, ")))(check-sat)");
        expect_replies(text_string(&script), "sat ");
        vec_clear(&script);
    }
}

/* Whether they differ at most in the names and levels of their variables. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static bool are_alike(const expr_store *s, expr a, expr b, map *bound)
{
    const expr_node *x = expr_at(s, a), *y = expr_at(s, b);
    if (x->op != y->op || x->sort != y->sort || x->arity != y->arity)
        return false;
    if (!x->arity)
        return b == (x->op == EXPR_VARIABLE ? map_get(bound, a) : a);
    uint32_t outer = map_get(bound, x->args[0]);
    if (expr_is_quantifier(x))
        map_put(bound, x->args[0], y->args[0]);
    bool alike = true;
    for (uint32_t i = 0; alike && i < x->arity; i++)
        alike = are_alike(s, x->args[i], y->args[i], bound);
    if (expr_is_quantifier(x) && outer != NONE)
        map_put(bound, x->args[0], outer);
    return alike;
}

Test(expr, what_is_printed_reads_back)
{
    maker m;
    maker_init(&m, true);
    m.symbols[DECLARED] = m.symbols[CONSTANTS];
    uint32_t quantified = 0, shared = 0;
    for (int round = 0; round < 4500; round++) {
        m.made.size = 0;
        expr e = random_expr(&m, env_random(&m.env, SORTS), 3);
        text written = {0};
        print_expr(&written, m.store, e);
        expr back = read_expr(&m, text_string(&written));
        map bound = {0};
        cr_assert(are_alike(m.store, e, back, &bound), "%s", written.data);
        cr_assert(back == e || expr_at(m.store, e)->has_quantifier);
        quantified += strstr(written.data, ":pattern") != NULL;
        shared += strstr(written.data, "(let ") != NULL;
        map_clear(&bound);
        vec_clear(&written);
    }
    cr_assert(quantified > 100 && shared > 100, "%u, %u", quantified, shared);
    expect_all_operators_used(&m);
    maker_clear(&m);
}

static uint32_t count_live(const expr_store *s)
{
    return s->nodes.size - s->unused.size;
}

Test(expr, a_sweep_frees_all_but_what_is_held)
{
    maker m;
    maker_init(&m, true);
    expr_store_sweep(m.store);
    uint32_t at_first = count_live(m.store);
    for (int round = 0; round < 300; round++) {
        m.made.size = 0;
        expr kept = expr_hold(m.store, random_expr(&m, BOOL_SORT, 3));
        text before = {0}, after = {0};
        print_expr(&before, m.store, kept);
        expr_store_sweep(m.store);
        m.made.size = 0;
        random_expr(&m, BOOL_SORT, 3);
        print_expr(&after, m.store, kept);
        cr_assert_str_eq(text_string(&after), text_string(&before));
        expr_drop(m.store, kept);
        expr_store_sweep(m.store);
        cr_assert(count_live(m.store) == at_first);
        vec_clear(&before);
        vec_clear(&after);
    }
    maker_clear(&m);
}

Test(expr, terms_stay_as_they_were_written)
{
    static const char *const terms[] = {
        "(- (* 1 (+ x 0)) x)", "(not (not (>= 2 x 1)))", "(distinct r 2.0 r)",
        ("(forall ((y Int)) (! (> (f y p) y) :pattern ((f y p)) :no-pattern (+ y 1) :weight 2 "
         ":qid |a b|))")};
    maker m;
    maker_init(&m, false);
    for (uint32_t i = 0; i < LENGTH(terms); i++) {
        text written = {0};
        print_expr(&written, m.store, read_expr(&m, terms[i]));
        cr_expect_str_eq(text_string(&written), terms[i]);
        vec_clear(&written);
    }
    maker_clear(&m);
}

/* The solver is given another formula than the user's, as a faulty rewrite would. */
Test(expr, a_model_is_checked_on_what_the_user_asserted)
{
    maker m;
    maker_init(&m, false);
    context *c = m.session->context;
    context_assert(c, (assertion){.formula = read_expr(&m, "(> (* x x) 3)"), .tag = NONE});
    cr_assert(context_prepare(c));
    vec_last(&c->solver->assertions) = term_not(vec_last(&c->solver->assertions));
    cr_assert(context_check(c, NULL, 0)->answer == ANSWER_UNKNOWN);
    cr_assert(context_env(c)->stats.rejected_models == 1);
    maker_clear(&m);
}

/* The solver loses an assertion that was true in the first model, and is made to break it. */
Test(expr, a_later_model_is_checked_on_what_it_changes)
{
    static const char *const cases[][2] = {
        {"(= x 0)", "(= x 1)"},
        {"(= x 1)", "(= x 0)"},
        {"(= (f 1 true) 2)", "(= (f 1 true) 0)"},
        {"(= (f 1 true) 0)", "(= (f 1 true) 2)"},
        {"(= (g 1 false) 1)", "(= ?t!1 5)"},
        {"(= (div 1 0) 0)", "(= (div 1 0) 3)"},
        {"(exists ((y Int)) (= y x 2))", "(= x 3)"},
    };
    for (uint32_t i = 0; i < LENGTH(cases); i++) {
        maker m;
        maker_init(&m, false);
        context *c = m.session->context;
        context_assert(c, (assertion){.formula = read_expr(&m, cases[i][0]), .tag = NONE});
        cr_assert(context_check(c, NULL, 0)->answer == ANSWER_SAT);
        solver_retract(c->solver, 0);
        solver_assert(c->solver, TERM_TRUE, false);
        expr breaking = read_expr(&m, cases[i][1]);
        cr_expect(context_check(c, &breaking, 1)->answer == ANSWER_UNKNOWN, "%s", cases[i][0]);
        cr_expect(context_env(c)->stats.rejected_models == 1);
        maker_clear(&m);
    }
}
