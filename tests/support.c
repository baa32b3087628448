#include "support.h"

#include "smtlib/session.h"

char *run_script(const char *script)
{
    options o;
    options_init(&o);
    o.tick_limit = 200000000;
    session *s = session_new(feed_of(script, strlen(script)), &o);
    text all = {0};
    for (const char *reply = NULL; (reply = session_step(s));)
        for (; *reply; reply++)
            if (*reply != ' ' || !all.size || vec_last(&all) != ' ')
                vec_push(&all, (char)(*reply == '\n' ? ' ' : *reply));
    session_free(s);
    text_string(&all);
    return all.data;
}

void expect_replies(const char *script, const char *replies)
{
    char *got = run_script(script);
    cr_expect(!strcmp(got, replies), "for %.600s\nexpected: %s\n     got: %s", script, replies,
              got);
    memory_free(got);
}

int64_t random_between(env *e, int64_t least, int64_t greatest)
{
    return least + env_random(e, (uint32_t)(greatest - least + 1));
}

static rat random_integer(env *e)
{
    static const uint32_t powers[] = {0, 0, 0, 5, 31, 32, 62, 63, 63, 64, 130};
    rat value = {0};
    rat_pow(&value, RAT(2), powers[env_random(e, LENGTH(powers))]);
    rat_add(&value, &value, RAT(random_between(e, -6, 6)));
    rat_mul(&value, &value, RAT(env_random(e, 2) ? 1 : -1));
    return value;
}

rat random_rat(env *e, bool integer)
{
    rat value = random_integer(e), divisor = random_integer(e);
    if (!integer && !rat_is_zero(&divisor) && env_random(e, 3))
        rat_div(&value, &value, &divisor);
    rat_clear(&divisor);
    return value;
}

mpoly random_mpoly(env *e, ring *r, uint32_t variables, uint32_t degree)
{
    mpoly p = {0};
    for (int64_t terms = random_between(e, 1, 4); terms; terms--) {
        monomial m = MONOMIAL_ONE;
        for (uint32_t factors = env_random(e, degree + 2); factors;
             factors -= factors > degree ? 2 : 1)
            m = monomial_mul(r, m, monomial_power(r, env_random(e, variables), 1));
        linear_push(&p, RAT(random_between(e, -2, 2)), m);
    }
    linear_normalise(&p);
    return p;
}

void generator_init(generator *g, term_store *store, sort which, uint64_t seed)
{
    env_init(&g->env);
    g->env.random = hash_mix(seed, 1);
    g->store = store;
    for (int i = 0; i < NUMBERS; i++)
        g->numbers[i] = term_new_var(store, which, NULL);
    for (int i = 0; i < FLAGS; i++)
        g->flags[i] = term_new_var(store, SORT_BOOL, NULL);
}

static term random_constant(generator *g)
{
    return term_int(g->store, random_between(&g->env, -4, 4));
}

static term random_division(generator *g, term a, term b)
{
    term_store *s = g->store;
    if (!term_is_int(s, a) || !term_is_int(s, b))
        return term_quotient(s, a, term_ite(s, term_eq_zero(s, b), term_int(s, 3), b));
    const rat *sign = RAT(env_random(&g->env, 3) ? 1 : -1);
    term divisor = term_affine(s, sign, term_mod(s, b, term_int(s, 4)), sign);
    return env_random(&g->env, 2) ? term_div(s, a, divisor) : term_mod(s, a, divisor);
}

/* NOLINTBEGIN(misc-no-recursion): the depth is small. */
term random_polynomial(generator *g, int depth)
{
    if (depth <= 0)
        return env_random(&g->env, 4) ? g->numbers[env_random(&g->env, NUMBERS)]
                                      : random_constant(g);
    term a = random_polynomial(g, depth - 1),
         b = random_polynomial(g, depth - 1 - (int)env_random(&g->env, 2));
    switch (env_random(&g->env, 8)) {
    case 0:
        return random_division(g, a, b);
    case 1:
        return term_ite(g->store, random_formula(g, depth - 2), a, b);
    case 2:
        a = random_constant(g);
        return term_ite(g->store, random_formula(g, depth - 2), a, b);
    case 3:
    case 4:
        return term_mul(g->store, a, b);
    default:
        return term_add_scaled(g->store, a, RAT(random_between(&g->env, -3, 3)), b);
    }
}

term random_formula(generator *g, int depth)
{
    term sign = env_random(&g->env, 2);
    uint32_t choice = env_random(&g->env, depth > 0 ? 9 : 5);
    if (!choice)
        return g->flags[env_random(&g->env, FLAGS)] ^ sign;
    if (choice < 5) {
        term left = random_polynomial(g, depth + 1), right = random_polynomial(g, depth - 1);
        return (choice < 3 ? term_equal(g->store, left, right) : term_ge(g->store, left, right)) ^
               sign;
    }
    term a = random_formula(g, depth - 1), b = random_formula(g, depth - 1);
    if (choice == 5)
        return term_ite(g->store, random_formula(g, 0), a, b);
    return (choice == 6 ? term_equal(g->store, a, b) : term_or2(g->store, a, b)) ^ sign;
}
/* NOLINTEND(misc-no-recursion) */

term generator_box(generator *g)
{
    term bounds[2 * NUMBERS];
    for (int i = 0; i < 2 * NUMBERS; i++)
        bounds[i] = term_bound(g->store, g->numbers[i / 2], i % 2, RAT(i % 2 ? BOX : -BOX));
    return term_and(g->store, bounds, LENGTH(bounds));
}

bool generator_point(model *m, const generator *g, uint32_t index)
{
    for (int i = 0; i < NUMBERS; i++, index /= 2 * BOX + 1)
        model_set(m, term_at(g->store, g->numbers[i])->symbol,
                  REAL(RAT((int64_t)(index % (2 * BOX + 1)) - BOX)));
    for (int i = 0; i < FLAGS; i++, index /= 2)
        model_set(m, term_at(g->store, g->flags[i])->symbol, REAL(RAT(index % 2)));
    return !index;
}

bool holds_in(const model *m, const term_store *store, const term *formulas, uint32_t count)
{
    budget unlimited = {0};
    budget_start(&unlimited, 0, 0, 0);
    evaluator e;
    evaluator_init(&e, store, m, &unlimited);
    bool holds = evaluator_confirms(&e, formulas, count);
    evaluator_clear(&e);
    return holds;
}

bool holds_somewhere(const generator *g, const term *formulas, uint32_t count)
{
    model m = {0};
    bool found = false;
    for (uint32_t i = 0; !found && generator_point(&m, g, i); i++)
        found = holds_in(&m, g->store, formulas, count);
    model_clear(&m);
    return found;
}
