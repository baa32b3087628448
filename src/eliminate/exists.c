/* Each model that is not covered yet is projected to a piece of the result. */
#include "eliminate/eliminate.h"

#include "project/project.h"
#include "term/build.h"

/* Where projection does not apply, the model's own values are put in. That need not end. */
enum { MOST_INSTANCES = 64 };

static term project(view *v, term body, const model *m)
{
    constraint_vec constraints = {0};
    bool ok = view_implicant(&constraints, v, &(term_vec){&body, 1, 1}, NULL, m) &&
              project_reals(&constraints, NULL, v) && project_integers(&constraints, v, m);
    term piece = ok ? view_cube(v, &constraints) : NONE;
    vec_clear(&constraints);
    return piece;
}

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

static term cover(inquiry *q, view *v, const term_vec *variables, term body)
{
    solver *s = q->solver;
    term_vec pieces = {0};
    bool is_closed = is_sentence(v, body);
    solver_assert(s, body, false);
    answer left = ANSWER_SAT;
    for (uint32_t instances = 0; (left = inquiry_ask(q, TERM_TRUE, 0)) == ANSWER_SAT;) {
        term piece = is_closed ? TERM_TRUE : project(v, body, &s->model);
        if (piece == NONE && env_fits(&s->env, ++instances, MOST_INSTANCES))
            piece = instantiate(&s->store, variables, body, &s->model);
        if (piece == NONE)
            break;
        vec_push(&pieces, piece);
        solver_assert(s, term_not(piece), false);
    }
    solver_retract(s, 0);
    term result = left == ANSWER_UNSAT ? term_or(&s->store, pieces.data, pieces.size) : NONE;
    vec_clear(&pieces);
    return result;
}

term eliminate_exists(inquiry *q, const term_vec *variables, term body)
{
    view v;
    view_init(&v, &q->solver->store, &q->budget);
    VEC_EACH (var, variables)
        view_let_move(&v, *var);
    body = substitute_definitions(q, variables, body);
    term result = view_moves(&v, body) ? cover(q, &v, variables, body) : body;
    view_clear(&v);
    return result;
}
