#include "smt/support.h"

#include "term/build.h"

typedef struct tracer {
    const encoder *encoder;
    byte_vec seen; /* by term */
    term_vec pending;
} tracer;

static void reach(tracer *tr, term t)
{
    if (t != NONE && byte_vec_mark(&tr->seen, t, 1))
        vec_push(&tr->pending, t);
}

/* Reaches a true formula of each clause, if possible one that is reached anyway. */
static void reach_clauses(tracer *tr, const term *clause)
{
    for (; *clause != NONE; clause++) {
        term chosen = NONE;
        for (; *clause != NONE; clause++)
            if (encoder_truth(tr->encoder, *clause) > 0 &&
                (chosen == NONE || byte_vec_get(&tr->seen, *clause)))
                chosen = *clause;
        ASSERT(chosen != NONE);
        reach(tr, chosen);
        budget_spend(&tr->encoder->env->budget, 6);
    }
}

static void reach_arguments(tracer *tr, const term_node *node)
{
    for (uint32_t i = 0; i < node->arity; i++) {
        term arg = node->args[i];
        bool is_false = term_at(tr->encoder->store, arg)->sort == SORT_BOOL &&
                        encoder_truth(tr->encoder, arg) < 0;
        reach(tr, is_false ? term_not(arg) : arg);
    }
}

void support_trace(term_vec *atoms, term_vec *leaves, const encoder *e, const term_vec *roots)
{
    tracer tr = {.encoder = e};
    atoms->size = leaves->size = 0;
    VEC_EACH (root, roots)
        reach(&tr, *root);
    while (tr.pending.size) {
        term t = vec_pop(&tr.pending);
        const term_node *node = term_at(e->store, t);
        budget_spend(&e->env->budget, 8 + 2 * (uint64_t)node->arity);
        for (uint32_t i = index_vec_get(&e->last_attached, t); i != NONE;
             i = e->attached.data[i].previous)
            reach_clauses(&tr, e->clauses.data + e->attached.data[i].start);
        if (index_vec_get(&e->first_clause, t) != NONE) {
            reach_clauses(&tr, e->clauses.data + e->first_clause.data[t]);
            continue;
        }
        reach(&tr, index_vec_get(&e->definitions, term_id(t)));
        if (node->kind != KIND_ITE && (e->graph || !node_is_foreign(node)))
            reach_arguments(&tr, node);
        if (kind_is_comparison(node->kind))
            vec_push(atoms, t);
        else if (kind_is_leaf(node->kind))
            vec_push(leaves, term_positive(t));
    }
    index_vec_normalise(leaves);
    budget_spend(&e->env->budget, 10 * (uint64_t)leaves->size + tr.seen.size / 16);
    vec_clear(&tr.seen);
    vec_clear(&tr.pending);
}

/* The values that products would have if they were multiplied out. */
typedef struct exact_values {
    linearisation *lin;
    map place; /* of each product in `values`; absent if that is the value of its column */
    rat_vec values;
    byte_vec blamed; /* by node */
} exact_values;

/* Returns false if it is the value in the solution, for lack of an inexact product. */
static bool exact_value(rat *out, const exact_values *x, term t)
{
    term_sum sum = term_as_sum(x->lin->store, &t);
    bool differs = false;
    rat part = {0};
    rat_set(out, &sum.coefs[sum.size]);
    for (uint32_t i = 0; i < sum.size; i++) {
        uint32_t place = map_get(&x->place, sum.monomials[i]);
        bool inexact = place < x->values.size;
        if (!inexact)
            linearisation_value(&part, x->lin, sum.monomials[i]);
        if (!add_to_long_sum(out, &sum.coefs[i], inexact ? &x->values.data[place] : &part,
                             &x->lin->env->budget))
            break;
        differs = differs || inexact;
    }
    rat_clear(&part);
    return differs;
}

static void blame(exact_values *x, term t)
{
    term_sum sum = term_as_sum(x->lin->store, &t);
    for (uint32_t i = 0; i < sum.size; i++)
        if (map_get(&x->place, sum.monomials[i]) != NONE &&
            byte_vec_mark(&x->blamed, term_id(sum.monomials[i]), 1))
            vec_push(&x->lin->wrong, sum.monomials[i]);
}

static void multiply_out(exact_values *x, term product, const term_node *node)
{
    rat exact = RAT_INT(1), value = {0};
    bool fits = true;
    for (uint32_t i = 0; fits && i < node->arity; i++) {
        exact_value(&value, x, node->args[i]);
        fits = multiply_by_power(&exact, &value, term_exponent(node, i), &x->lin->env->budget);
    }
    linearisation_value(&value, x->lin, product);
    if (!fits || !rat_equal(&exact, &value)) {
        map_put(&x->place, product, x->values.size);
        vec_push(&x->values, rat_copy(&exact));
    }
    if (!fits)
        blame(x, product);
    rat_clear(&exact);
    rat_clear(&value);
}

/* The theories have judged the solution, so the arguments that they saw have to be exact. */
static void blame_arguments(exact_values *x, const term_node *node)
{
    bool is_judged = node_is_foreign(node);
    if (kind_is_division(node->kind)) {
        rat divisor = {0};
        exact_value(&divisor, x, node->args[1]);
        is_judged = rat_is_zero(&divisor);
        rat_clear(&divisor);
    }
    for (uint32_t i = 0; is_judged && i < node->arity; i++)
        blame(x, node->args[i]);
}

void support_find_wrong_products(linearisation *lin)
{
    exact_values x = {.lin = lin};
    lin->wrong.size = 0;
    VEC_EACH (leaf, &lin->leaves) {
        const term_node *node = term_at(lin->store, *leaf);
        if (node->kind == KIND_PRODUCT && !linearisation_stopped(lin))
            multiply_out(&x, *leaf, node);
        else if (x.values.size)
            blame_arguments(&x, node);
    }
    rat value = {0};
    for (uint32_t i = 0; x.values.size && i < lin->atoms.size && !linearisation_stopped(lin); i++) {
        term atom = lin->atoms.data[i];
        const term_node *node = term_at(lin->store, atom);
        if (term_at(lin->store, node->args[0])->degree < 2 ||
            !exact_value(&value, &x, node->args[0]))
            continue;
        if ((node->kind == KIND_GE ? rat_sign(&value) >= 0 : rat_is_zero(&value)) ==
            term_is_negated(atom))
            blame(&x, node->args[0]);
    }
    for (uint32_t i = 0; i < lin->wrong.size; i++) {
        const term_node *node = term_at(lin->store, lin->wrong.data[i]);
        for (uint32_t j = 0; j < node->arity; j++)
            blame(&x, node->args[j]);
    }
    rat_clear(&value);
    map_clear(&x.place);
    rat_vec_clear(&x.values);
    vec_clear(&x.blamed);
}

void support_complete_model(linearisation *lin)
{
    rat value = {0};
    model_clear(&lin->problem->model);
    VEC_EACH (leaf, &lin->leaves) {
        if (!term_is(lin->store, *leaf, KIND_VAR))
            continue;
        linearisation_value(&value, lin, *leaf);
        model_set(&lin->problem->model, term_at(lin->store, *leaf)->symbol, REAL(&value));
    }
    rat_clear(&value);
}
