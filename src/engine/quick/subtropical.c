#include "engine/quick/quick.h"

#include "smt/linearisation.h"
#include "term/build.h"

enum { MAX_DEGREE = 1000, MAX_EXPONENT = 256, MAX_SQUARINGS = 7 };

typedef struct tropical {
    term_store *store;
    term_vec variables, exponents, negatives; /* side by side */
    index_vec place;                          /* by node */
} tropical;

/* The exponent of the base in a monomial along the curve, and whether the monomial is negative. */
static term height_of(term *negative, const tropical *t, term monomial_term)
{
    linear factors = {0}, height = {0};
    term_collect_factors(&factors, t->store, monomial_term);
    *negative = TERM_FALSE;
    VEC_EACH (factor, &factors.entries) {
        uint32_t i = index_vec_get(&t->place, term_id(factor->var));
        ASSUME(i < t->exponents.size && i < t->negatives.size);
        term_collect(&height, t->store, &factor->coef, t->exponents.data[i]);
        if (factor->coef.num % 2)
            *negative = term_not(term_equal(t->store, *negative, t->negatives.data[i]));
    }
    linear_clear(&factors);
    return term_from_linear(t->store, &height);
}

/* Some summand of this sign is higher than all of the other sign. */
static term dominates(const tropical *t, term p, int sign)
{
    term_store *store = t->store;
    term_sum sum = term_as_sum(store, &p);
    term threshold = term_new_var(store, SORT_REAL, NULL);
    term_vec winners = {0}, conditions = {0};
    for (uint32_t i = 0; i < sum.size + !rat_is_zero(&sum.coefs[sum.size]); i++) {
        term negative = TERM_FALSE,
             height = i < sum.size ? height_of(&negative, t, sum.monomials[i]) : term_int(store, 0);
        term agrees = negative ^ (rat_sign(&sum.coefs[i]) == sign);
        vec_push(&winners,
                 term_and2(store, agrees,
                           term_bound(store, term_sub(store, height, threshold), false, RAT(1))));
        vec_push(&conditions, term_or2(store, agrees, term_ge(store, threshold, height)));
    }
    vec_push(&conditions, term_or(store, winners.data, winners.size));
    term result = term_and(store, conditions.data, conditions.size);
    vec_clear(&winners);
    vec_clear(&conditions);
    return result;
}

/* Whether a node is plain polynomial arithmetic over real variables. */
static bool is_plain(const term_store *store, const term_node *node)
{
    for (uint32_t i = 0; node->kind == KIND_PRODUCT && i < node->arity; i++)
        if (!term_is(store, node->args[i], KIND_VAR) || node->degree > MAX_DEGREE)
            return false;
    return node->sort == SORT_BOOL || node->kind == KIND_SUM || node->kind == KIND_PRODUCT ||
           (node->kind == KIND_VAR && node->sort == SORT_REAL);
}

/* States in linear arithmetic that the formulas hold far along the curve, where no polynomial is
 * 0. Returns false if that cannot be done, or cannot be so. */
static bool pose(problem *linear_problem, tropical *t, const term_vec *formulas)
{
    term_store *store = t->store;
    term_vec nodes = {0}, atoms = {0}, stand_ins = {0};
    term_list_nodes(&nodes, store, formulas->data, formulas->size);
    bool ok = true;
    VEC_EACH (formula, formulas)
        ok = ok && (!term_is(store, *formula, KIND_ZERO) || term_is_negated(*formula));
    for (uint32_t i = 0; ok && i < nodes.size; i++) {
        const term_node *node = term_at(store, nodes.data[i]);
        budget_spend(&linear_problem->env->budget, 10 + term_store_take_work(store));
        ok = is_plain(store, node) && !budget_out(&linear_problem->env->budget);
        if (ok && node->kind == KIND_VAR && node->sort == SORT_REAL) {
            index_vec_set(&t->place, term_id(nodes.data[i]), t->variables.size);
            vec_push(&t->variables, nodes.data[i]);
            vec_push(&t->exponents, term_new_var(store, SORT_REAL, NULL));
            vec_push(&t->negatives, term_new_var(store, SORT_BOOL, NULL));
        } else if (ok && kind_is_comparison(node->kind)) {
            term positive = term_new_var(store, SORT_BOOL, NULL);
            vec_push(&linear_problem->facts,
                     term_ite(store, positive, dominates(t, node->args[0], 1),
                              dominates(t, node->args[0], -1)));
            vec_push(&atoms, nodes.data[i]);
            vec_push(&stand_ins, node->kind == KIND_GE ? positive : TERM_FALSE);
        }
    }
    if (ok)
        vec_push(&linear_problem->facts,
                 term_substitute(store, term_and(store, formulas->data, formulas->size), atoms.data,
                                 stand_ins.data, atoms.size));
    vec_clear(&nodes);
    vec_clear(&atoms);
    vec_clear(&stand_ins);
    return ok;
}

/* `m` holds the direction. Sets the variables to the point of the curve for base 2^bits. */
static bool place_on_curve(model *m, const tropical *t, uint32_t bits)
{
    rat unit = {0}, steps = {0}, value = {0};
    VEC_EACH (exponent, &t->exponents)
        rat_gcd(&unit, &unit, &model_get(m, term_at(t->store, *exponent)->symbol)->rational);
    bool fits = true;
    for (uint32_t i = 0; fits && i < t->variables.size; i++) {
        rat_div(&steps, &model_get(m, term_at(t->store, t->exponents.data[i])->symbol)->rational,
                rat_is_zero(&unit) ? RAT(1) : &unit);
        fits = rat_cmp_abs(&steps, RAT(MAX_EXPONENT)) <= 0;
        rat_pow(&value, RAT(2), fits ? bits * (uint32_t)labs(steps.num) : 0);
        if (rat_sign(&steps) < 0)
            rat_div(&value, RAT(1), &value);
        if (rat_is_one(&model_get(m, term_at(t->store, t->negatives.data[i])->symbol)->rational))
            rat_neg(&value, &value);
        model_set(m, term_at(t->store, t->variables.data[i])->symbol, REAL(&value));
    }
    rat_clear(&unit);
    rat_clear(&steps);
    rat_clear(&value);
    return fits;
}

bool subtropical_search(problem *p)
{
    tropical t = {.store = p->store};
    problem linear_problem = {.env = p->env, .store = p->store};
    term_vec formulas = {0};
    problem_list_formulas(&formulas, p);
    bool has_direction =
        pose(&linear_problem, &t, &formulas) &&
        linearisation_search(linearisation_of(&linear_problem), NONE) == SEARCH_MODEL;
    bool found = false;
    for (uint32_t i = 0; has_direction && !found && i < MAX_SQUARINGS &&
                         place_on_curve(&linear_problem.model, &t, 1U << i);
         i++) {
        evaluator e;
        evaluator_init(&e, p->store, &linear_problem.model, &p->env->budget);
        found = evaluator_confirms(&e, formulas.data, formulas.size);
        evaluator_clear(&e);
    }
    if (found)
        SWAP(p->model, linear_problem.model);
    p->env->stats.subtropical_models += found;
    problem_clear(&linear_problem);
    index_vec *lists[] = {&formulas, &t.variables, &t.exponents, &t.negatives, &t.place};
    for (uint32_t i = 0; i < LENGTH(lists); i++)
        vec_clear(lists[i]);
    return found;
}
