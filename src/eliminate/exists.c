/* Each model that is not covered yet is projected to a piece of the result. */
#include "eliminate/eliminate.h"

#include "project/project.h"
#include "term/build.h"

/* Where projection does not apply, the model's own values are put in. That need not end. */
enum { MOST_INSTANCES = 64 };

static term instantiate(term_store *store, const term_vec *variables, term body, const model *m)
{
    term_vec values = {0};
    VEC_EACH (var, variables) {
        const term_node *node = term_at(store, *var);
        const real *value = model_get(m, node->symbol);
        if (!value->root)
            vec_push(&values, node->sort == SORT_BOOL ? term_bool(!real_is_zero(value))
                                                      : term_number(store, &value->rational));
    }
    term instance = values.size == variables->size
                        ? term_substitute(store, body, variables->data, values.data, values.size)
                        : NONE;
    vec_clear(&values);
    return instance;
}

/* What an equation says that a variable is, if that takes no case and no division; or NONE. */
static term solve_for(term_store *store, term equation, term var)
{
    if (!term_is(store, equation, KIND_ZERO) || term_is_negated(equation))
        return NONE;
    term p = term_at(store, equation)->args[0], value = NONE;
    term_sum sum = term_as_sum(store, &p);
    for (uint32_t i = 0; i < sum.size; i++) {
        if (sum.monomials[i] != var)
            continue;
        rat factor = {0};
        rat_div(&factor, RAT(-1), &sum.coefs[i]);
        value = term_add_scaled(store, var, &factor, p);
        rat_clear(&factor);
    }
    term_vec held = {0};
    if (value != NONE)
        term_list_variables(&held, store, &value, 1);
    bool ok = value != NONE && !index_vec_has(&held, var) &&
              (!term_is_int(store, var) || term_is_int(store, value));
    vec_clear(&held);
    return ok ? value : NONE;
}

/* This needs no model, and one of a system of equations is dear. */
static term substitute_definitions(inquiry *q, const term_vec *variables, term body)
{
    term_store *store = &q->solver->store;
    term_vec parts = {0};
    for (uint32_t i = 0; i < variables->size && !term_store_pay(store, &q->budget); i++) {
        term value = NONE;
        parts.size = 0;
        term_list_conjuncts(&parts, store, body);
        VEC_EACH (part, &parts)
            value = value == NONE ? solve_for(store, *part, variables->data[i]) : value;
        if (value != NONE && (term_at(store, value)->degree <= 1 || variables->size == 1))
            body = term_substitute(store, body, &variables->data[i], &value, 1);
    }
    vec_clear(&parts);
    return body;
}

/* Whether its truth depends on the variables that move alone. */
static bool is_sentence(view *v, term body)
{
    term_vec nodes = {0};
    term_list_nodes(&nodes, v->store, &body, 1);
    bool ok = true;
    VEC_EACH (t, &nodes) {
        const term_node *node = term_at(v->store, *t);
        const rat *divisor =
            kind_is_division(node->kind) ? term_constant(v->store, node->args[1]) : RAT(1);
        ok = ok && divisor && !rat_is_zero(divisor) && node->kind != KIND_APPLY &&
             !kind_is_enforced(node->kind) && (node->kind != KIND_VAR || view_moves(v, *t));
    }
    vec_clear(&nodes);
    return ok;
}

/* A part of the problem: the body, where some equations between the parameters hold. */
typedef struct task {
    term equations, body;
} task;

typedef struct coverer {
    inquiry *inquiry;
    view view;
    const term_vec *variables;
    VEC(task) tasks;
    term_vec pieces;
} coverer;

/* Where an equation defines a real parameter, a task of its own with one dimension less takes over.
 * That is worth it only for high degrees. Returns the equation, or NONE. */
static term split_off(coverer *c, const task *own, const constraint_vec *implicant)
{
    view *v = &c->view;
    uint32_t degree = 0;
    VEC_EACH (each, implicant)
        VEC_EACH (var, &pool_at(&v->pool, each->poly)->vars)
            if (view_moves(v, v->leaves.data[*var]))
                degree = MAX(degree, pool_degree_in(&v->pool, each->poly, *var));
    VEC_EACH (each, implicant) {
        term equation = degree > 2 && each->signs == ZERO ? view_formula(v, *each) : NONE;
        if (equation == NONE || view_moves(v, equation))
            continue;
        VEC_EACH (var, &pool_at(&v->pool, each->poly)->vars) {
            term leaf = v->leaves.data[*var],
                 value = term_is(v->store, leaf, KIND_VAR) && !view_is_integer(v, *var)
                             ? solve_for(v->store, equation, leaf)
                             : NONE;
            if (value == NONE)
                continue;
            vec_push(&c->tasks,
                     (task){.equations = term_and2(v->store, own->equations, equation),
                            .body = term_substitute(v->store, own->body, &leaf, &value, 1)});
            return equation;
        }
    }
    return NONE;
}

/* Returns a region around the model that needs no more looking at, or NONE. */
static term project(coverer *c, const task *own, const model *m)
{
    view *v = &c->view;
    constraint_vec constraints = {0};
    bool ok = view_implicant(&constraints, v, &(term_vec){(term[]){own->body}, 1, 1}, NULL, m);
    term done = ok ? split_off(c, own, &constraints) : NONE;
    if (ok && done == NONE && project_reals(&constraints, NULL, v) &&
        project_integers(&constraints, v, m)) {
        done = view_cube(v, &constraints);
        vec_push(&c->pieces, term_and2(v->store, own->equations, done));
    }
    vec_clear(&constraints);
    return done;
}

/* Elimination has no other way to go, so it takes long steps, as far as its limits can bear. */
static double longest_step(const budget *b)
{
    static const double endless = 1e18, ticks_for_each_second = 2e7;
    double ticks = b->tick_limit ? (double)b->tick_limit / 2 : endless;
    return b->deadline > 0 ? MIN(ticks, (b->deadline - budget_clock()) * ticks_for_each_second)
                           : ticks;
}

/* The engines take such steps only when they have all given up without them. */
static answer find_uncovered(inquiry *q)
{
    answer left = inquiry_ask(q, TERM_TRUE, 0);
    if (left != ANSWER_UNKNOWN)
        return left;
    q->solver->env.budget.longest_step = q->budget.longest_step;
    left = inquiry_ask(q, TERM_TRUE, 0);
    q->solver->env.budget.longest_step = 0;
    return left;
}

/* Returns whether the pieces cover the task. */
static bool cover(coverer *c, task own)
{
    solver *s = c->inquiry->solver;
    bool is_closed = is_sentence(&c->view, own.body);
    solver_assert(s, own.body, false);
    answer left = ANSWER_SAT;
    for (uint32_t instances = 0; (left = find_uncovered(c->inquiry)) == ANSWER_SAT;) {
        term done = is_closed ? NONE : project(c, &own, &s->model);
        if (done == NONE) {
            if (is_closed || env_fits(&s->env, ++instances, MOST_INSTANCES))
                done = is_closed ? TERM_TRUE
                                 : instantiate(&s->store, c->variables, own.body, &s->model);
            if (done == NONE)
                break;
            vec_push(&c->pieces, term_and2(&s->store, own.equations, done));
        }
        solver_assert(s, term_not(done), false);
    }
    solver_retract(s, 0);
    return left == ANSWER_UNSAT;
}

term eliminate_exists(inquiry *q, const term_vec *variables, term body)
{
    term_store *store = &q->solver->store;
    coverer c = {.inquiry = q, .variables = variables};
    view_init(&c.view, store, &q->budget);
    VEC_EACH (var, variables)
        view_let_move(&c.view, *var);
    body = substitute_definitions(q, variables, body);
    if (view_moves(&c.view, body))
        vec_push(&c.tasks, (task){.equations = TERM_TRUE, .body = body});
    else
        vec_push(&c.pieces, body);
    bool ok = true;
    q->budget.longest_step = longest_step(&q->budget);
    while (ok && c.tasks.size)
        ok = cover(&c, vec_pop(&c.tasks));
    q->budget.longest_step = 0;
    term result = ok ? term_or(store, c.pieces.data, c.pieces.size) : NONE;
    view_clear(&c.view);
    vec_clear(&c.tasks);
    vec_clear(&c.pieces);
    return result;
}
