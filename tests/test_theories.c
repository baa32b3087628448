#include "support.h"

#include "smt/linearisation.h"

enum { FORMULAS = 5, TICKS = 3000000, VALUES = 2 * BOX + 1 };

static const int64_t engines[] = {ENGINE_AUTO,     ENGINE_LEMMAS, ENGINE_SPLIT, ENGINE_MCSAT,
                                  ENGINE_BLAST,    ENGINE_LOCAL,  ENGINE_SOS,   ENGINE_VS,
                                  ENGINE_GROEBNER, ENGINE_LIRR};

static void expect_both_answers(int64_t which, const int *answers, int least)
{
    cr_assert(which == ENGINE_LIRR || answers[ANSWER_SAT] > least, "engine %d", (int)which);
    cr_assert(which == ENGINE_LOCAL || answers[ANSWER_UNSAT] > least, "engine %d", (int)which);
    if (which == ENGINE_AUTO || which == ENGINE_LEMMAS || which == ENGINE_SPLIT)
        cr_assert(!answers[ANSWER_UNKNOWN], "engine %d", (int)which);
}

/* Formulas over three variables and two applications of one function, all within the box. */
typedef struct puzzle {
    generator g;
    term applications[2], formulas[FORMULAS + 2];
    uint32_t function, wrapper;
} puzzle;

typedef term applier(puzzle *z, term arg);

static term apply_plainly(puzzle *z, term arg)
{
    return term_apply(z->g.store, z->function, SORT_INT, &arg, 1);
}

/* That is any function too. */
static term apply_through_a_sort(puzzle *z, term arg)
{
    return apply_plainly(z, term_apply(z->g.store, z->wrapper, SORT_USER, &arg, 1));
}

static void puzzle_init(puzzle *z, term_store *store, uint64_t seed, applier *apply)
{
    generator *g = &z->g;
    generator_init(g, store, SORT_INT, seed);
    z->function = term_new_symbol(store, NULL);
    z->wrapper = term_new_symbol(store, NULL);
    const generator plain = *g;
    z->formulas[FORMULAS] = generator_box(g);
    /* The third variable and the flags stay out of it, to keep enumeration short. */
    g->numbers[2] = g->numbers[1];
    g->flags[0] = g->flags[1] = term_ge(store, g->numbers[0], g->numbers[1]);
    g->numbers[2] = z->applications[0] = apply(z, random_polynomial(g, 1));
    g->numbers[1] = z->applications[1] = apply(z, random_polynomial(g, 1));
    z->formulas[FORMULAS + 1] = generator_box(g);
    for (int i = 0; i < FORMULAS; i++)
        z->formulas[i] = random_formula(g, i % 2);
    term members[] = {g->numbers[1], g->numbers[2], random_polynomial(g, 1)};
    z->formulas[0] = term_distinct(store, members, LENGTH(members)) ^ (seed % 3 == 0);
    z->formulas[1] = term_or2(store, z->formulas[1], z->formulas[2]);
    z->formulas[2] = term_or2(store, z->formulas[2], term_not(z->formulas[3]));
    z->formulas[3] = TERM_TRUE;
    *g = plain;
}

static void define_at(model *m, puzzle *z, term application, int64_t result)
{
    evaluator e;
    evaluator_init(&e, z->g.store, m, &z->g.env.budget);
    const real *arg = evaluator_value(&e, term_at(z->g.store, application)->args[0]);
    model_define(m, z->function, arg, 1, REAL(RAT(result)));
    evaluator_clear(&e);
}

/* By enumeration, for the formulas with a bit in `chosen`. */
static bool is_solvable(uint64_t seed, uint32_t chosen)
{
    term_store store;
    term_store_init(&store);
    puzzle z;
    puzzle_init(&z, &store, seed, apply_plainly);
    for (uint32_t i = 0; i < FORMULAS; i++)
        z.formulas[i] = chosen >> i & 1 ? z.formulas[i] : TERM_TRUE;
    bool found = false;
    for (uint32_t i = 0; !found && i < VALUES * VALUES * VALUES * VALUES; i++) {
        model m = {0};
        generator_point(&m, &z.g, i % (VALUES * VALUES));
        define_at(&m, &z, z.applications[0], (int64_t)(i / VALUES / VALUES % VALUES) - BOX);
        define_at(&m, &z, z.applications[1], (int64_t)(i / VALUES / VALUES / VALUES) - BOX);
        found = holds_in(&m, &store, z.formulas, LENGTH(z.formulas));
        model_clear(&m);
    }
    term_store_clear(&store);
    return found;
}

static options options_for(int64_t which, uint64_t seed)
{
    options o;
    options_init(&o);
    o.engine = which;
    o.tick_limit = which == ENGINE_LOCAL ? TICKS / 10 : TICKS;
    o.turn_ticks = 1;
    o.restart_interval = seed & 8 ? 1 : 50;
    o.expand_limit = seed & 1 ? 2 : 400; /* with 2, `distinct` stays one constraint */
    return o;
}

static answer solve_puzzle(stats *total, int64_t which, uint64_t seed)
{
    options o = options_for(which, seed);
    solver *s = solver_new(&o);
    puzzle z;
    puzzle_init(&z, &s->store, seed, seed & 2 ? apply_through_a_sort : apply_plainly);
    bool is_tracked = seed & 4;
    for (uint32_t i = 0; i < LENGTH(z.formulas); i++)
        solver_assert(s, z.formulas[i], is_tracked && i < FORMULAS);
    answer result = solver_check(s, NULL, 0);
    cr_assert(!s->env.stats.rejected_models, "engine %d, seed %d", (int)which, (int)seed);
    if (result == ANSWER_SAT)
        cr_assert(holds_in(&s->model, &s->store, z.formulas, LENGTH(z.formulas)));
    uint32_t core = 0;
    VEC_EACH (i, &s->core)
        core |= 1U << *i;
    if (result == ANSWER_UNSAT && is_tracked)
        cr_assert(!is_solvable(seed, core), "engine %d, seed %d", (int)which, (int)seed);
    stats_add(total, &s->env.stats);
    solver_free(s);
    return result;
}

Test(theories, each_engine_agrees_with_enumeration_beside_functions)
{
    int answers[LENGTH(engines)][3] = {0};
    stats total = {0};
    for (uint64_t seed = 0; seed < 240; seed++) {
        answer right = is_solvable(seed, NONE) ? ANSWER_SAT : ANSWER_UNSAT;
        for (uint32_t i = 0; i < LENGTH(engines); i++) {
            answer result = solve_puzzle(&total, engines[i], seed);
            cr_assert(result == right || result == ANSWER_UNKNOWN, "engine %d, seed %d",
                      (int)engines[i], (int)seed);
            answers[i][result]++;
        }
    }
    for (uint32_t i = 0; i < LENGTH(engines); i++)
        expect_both_answers(engines[i], answers[i], 35);
    cr_assert(total.congruence_lemmas && total.distinct_lemmas && total.separations &&
              total.shared_equalities && total.abstractions);
}

/* A theory from outside: the function adds 1 to its wrapper, and that squares. The first is found
 * out by the final check, whose lemma brings a new term, and the second as that term comes. */
typedef struct squares {
    const theory_host *host;
    uint32_t function, wrapper;
} squares;

static void state(const theory_host *h, term t, term value)
{
    term equation = h->equation(h->self, t, value);
    h->lemma(
        h->self,
        &(theory_lemma){.rule = RULE_DEFINITION, .formulas = &equation, .count = 1, .trigger = t});
}

static void square_wrapper(void *self, term t)
{
    const squares *q = self;
    const term_node *node = term_at(q->host->store, t);
    if (node->kind == KIND_APPLY && node->symbol == q->wrapper)
        state(q->host, t, term_power(q->host->store, node->args[0], 2));
}

static final_result check_squares(void *self, const valuation *v)
{
    const squares *q = self;
    term_store *store = q->host->store;
    final_result result = FINAL_ACCEPTED;
    VEC_EACH (t, v->relevant) {
        const term_node *node = term_at(store, *t);
        if (node->kind != KIND_APPLY || node->symbol != q->function)
            continue;
        term wrapped = term_apply(store, q->wrapper, SORT_INT, node->args, 1);
        if (index_vec_has(v->relevant, wrapped))
            continue;
        state(q->host, *t, term_add(store, wrapped, term_int(store, 1)));
        result = FINAL_REFINED;
    }
    return result;
}

static term apply_the_meaning(puzzle *z, term arg)
{
    return term_add(z->g.store, term_power(z->g.store, arg, 2), term_int(z->g.store, 1));
}

static answer solve_with_squares(int64_t which, uint64_t seed)
{
    options o = options_for(which, 0);
    solver *s = solver_new(&o);
    solver_start_budget(s);
    puzzle z, meant;
    puzzle_init(&z, &s->store, seed, apply_plainly);
    problem p = {.env = &s->env, .store = &s->store};
    linearisation *lin = linearisation_of(&p);
    squares q = {.host = &lin->host, .function = z.function, .wrapper = z.wrapper};
    cdcl_add_theory(
        lin->host.core,
        &(theory){.self = &q, .new_term = square_wrapper, .final_check = check_squares});
    vec_append(&p.assumptions, z.formulas + 1, LENGTH(z.formulas) - 1);
    problem_survey(&p);
    linearisation_pose_again(lin);
    schedule turns = {0};
    answer result = schedule_run(&turns, &p, NULL, NULL);
    /* A new store numbers the symbols alike. */
    term_store store;
    term_store_init(&store);
    puzzle_init(&meant, &store, seed, apply_the_meaning);
    if (result == ANSWER_SAT)
        cr_assert(holds_in(&p.model, &store, meant.formulas + 1, LENGTH(meant.formulas) - 1),
                  "engine %d, seed %d", (int)which, (int)seed);
    model m = {0};
    for (uint32_t i = 0; result == ANSWER_UNSAT && i < VALUES * VALUES; i++) {
        generator_point(&m, &meant.g, i);
        cr_assert(!holds_in(&m, &store, meant.formulas + 1, LENGTH(meant.formulas) - 1));
    }
    model_clear(&m);
    term_store_clear(&store);
    schedule_clear(&turns);
    problem_clear(&p);
    solver_free(s);
    return result;
}

Test(theories, a_new_theory_works_with_each_engine)
{
    for (uint32_t i = 0; i < LENGTH(engines); i++) {
        int answers[3] = {0};
        for (uint64_t seed = 0; seed < 100; seed++)
            answers[solve_with_squares(engines[i], seed)]++;
        expect_both_answers(engines[i], answers, 10);
    }
}

Test(theories, a_function_keeps_no_engine_from_its_answer)
{
    expect_replies("(declare-fun f (Int) Int)(declare-const x Int)(declare-const y Int)"
                   "(declare-const z Int)(assert (= (+ (* x x x) (* y y y) (* z z z)) 87))"
                   "(assert (> (f x) 0))(check-sat)",
                   "sat ");
    expect_replies("(declare-fun f (Real) Real)(declare-const x Real)(declare-const y Real)"
                   "(assert (= (* x x) (* y y) 2.0))(assert (= (f x) y))(assert (= (f y) x))"
                   "(assert (< (f x) (f y)))(check-sat)(get-value ((> x 0.0) (= (f x) y)))"
                   "(assert (< x 0.0))(check-sat)",
                   "sat (((> x 0.0) true) ((= (f x) y) true)) unsat ");
}
