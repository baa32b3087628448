#include "support.h"

#include "engine/local/climb.h"
#include "engine/local/local.h"
#include "engine/local/zeros.h"

#include <math.h>

#define LOCAL "(set-option :engine local)(set-option :tick-limit 40000000)"
#define XYZ(sort) "(declare-const x " sort ")(declare-const y " sort ")(declare-const z " sort ")"

/* A problem of random formulas within the box. It must not move. */
typedef struct sample {
    term_store store;
    generator generator;
    problem problem;
} sample;

static void sample_init(sample *s, sort numbers, uint64_t seed)
{
    term_store_init(&s->store);
    s->store.expand_limit = seed % 4 ? 400 : 2;
    generator_init(&s->generator, &s->store, numbers, seed);
    s->problem = (problem){.env = &s->generator.env, .store = &s->store};
    term_list_conjuncts(&s->problem.facts, &s->store, generator_box(&s->generator));
    for (int i = 0; i < 3; i++)
        vec_push(&s->problem.facts, random_formula(&s->generator, i % 2));
}

static void sample_clear(sample *s)
{
    problem_clear(&s->problem);
    term_store_clear(&s->store);
}

static outcome run_in_turns(problem *p, uint64_t turn, uint64_t total)
{
    void *state = local_engine.create(p);
    outcome result = OUTCOME_PAUSED;
    while (result == OUTCOME_PAUSED && p->env->budget.ticks < total) {
        budget_grant(&p->env->budget, MIN(turn, total - p->env->budget.ticks));
        result = local_engine.run(state);
    }
    local_engine.destroy(state);
    return result;
}

Test(local, finds_most_models_and_never_refutes)
{
    int possible[2] = {0}, found[2] = {0};
    for (uint64_t seed = 0; seed < 400; seed++) {
        sample s;
        sample_init(&s, seed % 2 ? SORT_REAL : SORT_INT, seed / 2);
        const term_vec *facts = &s.problem.facts;
        outcome result = run_in_turns(&s.problem, 50000, 500000);
        cr_assert(result != OUTCOME_UNSAT);
        cr_assert(result != OUTCOME_SAT ||
                  holds_in(&s.problem.model, &s.store, facts->data, facts->size));
        if (holds_somewhere(&s.generator, facts->data, facts->size)) {
            possible[seed % 2]++;
            found[seed % 2] += result == OUTCOME_SAT;
        }
        sample_clear(&s);
    }
    for (int i = 0; i < 2; i++)
        cr_assert(possible[i] > 80 && 10 * found[i] > 9 * possible[i], "%d of %d", found[i],
                  possible[i]);
}

Test(local, pauses_change_nothing)
{
    for (uint64_t seed = 0; seed < 100; seed++) {
        sample s[2];
        outcome results[2];
        for (int i = 0; i < 2; i++) {
            sample_init(&s[i], seed % 2 ? SORT_REAL : SORT_INT, seed);
            results[i] = run_in_turns(&s[i].problem, i ? 1 : 100000, 100000);
        }
        cr_assert(results[0] == results[1]);
        cr_assert(s[0].problem.env->stats.local_moves == s[1].problem.env->stats.local_moves);
        sample_clear(&s[0]);
        sample_clear(&s[1]);
    }
}

static int64_t false_weight(const position *p)
{
    int64_t weight = 0;
    for (uint32_t i = 0; i < p->landscape->clauses.size; i++) {
        bool holds =
            clause_holds(p->landscape, p->landscape->clauses.data[i], p->point, &p->env->budget);
        cr_assert(holds != index_vec_has(&p->falsified, i));
        weight += holds ? 0 : p->clauses[i].weight;
    }
    return weight;
}

/* By trying every value of a bounded integer. */
static int64_t best_gain(position *p, uint32_t var, uint32_t clause)
{
    const double *end = p->landscape->vars.data[var].end, old = p->point[var];
    int64_t before = false_weight(p), best = INT64_MIN;
    for (int64_t value = (int64_t)end[LOWER]; value <= (int64_t)end[UPPER]; value++) {
        position_move(p, var, (double)value);
        int64_t gain = before - false_weight(p);
        best = p->clauses[clause].true_literals ? MAX(best, gain) : best;
    }
    position_move(p, var, old);
    return best;
}

Test(local, a_jump_is_the_best_on_its_line)
{
    int jumps = 0;
    for (uint64_t seed = 0; seed < 200; seed++) {
        sample s;
        landscape l;
        position p;
        climber c;
        sample_init(&s, SORT_INT, seed);
        bool is_usable = landscape_init(&l, &s.problem);
        position_init(&p, &l, s.problem.env);
        climber_init(&c, &p);
        if (is_usable)
            position_reset(&p);
        for (uint32_t step = 0; step < 30 && p.falsified.size; step++) {
            /* The box comes first, so these are its variables. */
            uint32_t var = step % NUMBERS, clause = p.falsified.data[0];
            jump j = jump_find(&c.sweeper, &p, var, clause, (bool[]){true, true});
            cr_assert(j.gain == best_gain(&p, var, clause), "seed %d", (int)seed);
            jumps += j.var != NONE;
            climber_step(&c);
        }
        climber_clear(&c);
        position_clear(&p);
        landscape_clear(&l);
        sample_clear(&s);
    }
    cr_assert(jumps > 200);
}

Test(local, zeros_are_those_that_were_multiplied)
{
    env e;
    env_init(&e);
    for (uint32_t trial = 0; trial < 600; trial++) {
        uint32_t degree = 1 + trial % 6;
        double coefs[8] = {3}, wanted[8], roots[8], root = -7;
        for (uint32_t i = 0; i < degree; i++) {
            wanted[i] = root += (double)random_between(&e, 1, 12) / 4;
            for (uint32_t k = i + 2; k--;)
                coefs[k] = (k ? coefs[k - 1] : 0) - root * coefs[k];
        }
        cr_assert(zeros_find(roots, coefs, degree + 1, &e.budget) == degree);
        for (uint32_t i = 0; i < degree; i++)
            cr_assert(fabs(roots[i] - wanted[i]) < 1e-7);
    }
}

Test(local, equations_are_made_exact)
{
    expect_replies(LOCAL XYZ("Real") "(assert (= (+ (* x x) (* y y) (* z z)) 7))"
                                     "(assert (< 1 x y z (+ x 0.1)))(check-sat)",
                   "sat ");
    expect_replies(LOCAL XYZ("Real") "(set-option :simplify-equations false)"
                                     "(assert (= (+ (* 9973 x) (* 101 y)) 1))"
                                     "(assert (= (- (* 103 x) (* 9967 y)) 2))"
                                     "(assert (= z (* x y)))(check-sat)",
                   "sat ");
}

Test(local, rounding_errors_make_no_model)
{
    expect_replies(LOCAL XYZ("Real") "(set-option :tick-limit 2000000)(assert (= (* x x) 2))"
                                     "(assert (= (* x x x x) 4.00000000000000000001))(check-sat)"
                                     "(get-info :reason-unknown)",
                   "unknown (:reason-unknown resourceout) ");
}

Test(local, the_sieve_reaches_far_solutions)
{
    expect_replies(LOCAL XYZ("Int") "(assert (= (+ (* x x x) (* y y y) (* z z z)) 51))(check-sat)",
                   "sat ");
    expect_replies(LOCAL XYZ("Int") "(assert (= (* x x) (+ (* 46 y y) 1)))(assert (> x y 0))"
                                    "(check-sat)(get-value (x y))",
                   "sat ((x 24335) (y 3588)) ");
}

Test(local, a_root_may_pass_a_machine_word)
{
    expect_replies(LOCAL XYZ("Int") "(assert (= (* x y) (- (^ 2 70))))(assert (< 0 x 3))"
                                    "(check-sat)(eval (* x y))",
                   "sat (- 1180591620717411303424) ");
}

Test(local, the_hint_is_the_best_point)
{
    sample s;
    sample_init(&s, SORT_INT, 1);
    term x = s.generator.numbers[0], y = s.generator.numbers[1];
    term facts[] = {term_equal(&s.store, term_mul(&s.store, x, x), term_int(&s.store, 2)),
                    term_equal(&s.store, term_mul(&s.store, y, y), term_int(&s.store, 49))};
    s.problem.facts.size = 0;
    vec_append(&s.problem.facts, facts, LENGTH(facts));
    cr_assert(run_in_turns(&s.problem, 10000, 100000) == OUTCOME_PAUSED);
    cr_assert(s.problem.hint_version && holds_in(&s.problem.hint, &s.store, &facts[1], 1));
    sample_clear(&s);
}
