#include "smt/encoder.h"

#include "term/build.h"
#include "term/walk.h"

enum { QUEUED = 1, VALUED = 2 };

void encoder_init(encoder *e, env *environment, term_store *store, const term_vec *formulas)
{
    *e = (encoder){.env = environment, .store = store, .core = cdcl_new(environment)};
    e->arith = arith_new(environment, e->core);
    term_count_parents(&e->parents, store, formulas->data, formulas->size);
    index_vec_set(&e->handles, term_id(TERM_TRUE), LIT_TRUE);
}

void encoder_clear(encoder *e)
{
    cdcl_free(e->core);
    vec_clear(&e->parents);
    vec_clear(&e->states);
    vec_clear(&e->attached);
    index_vec *lists[] = {&e->handles, &e->definitions, &e->first_clause, &e->clauses,
                          &e->pending, &e->products,    &e->lits,         &e->last_attached};
    for (uint32_t i = 0; i < LENGTH(lists); i++)
        vec_clear(lists[i]);
}

static void enqueue(encoder *e, term t)
{
    if (byte_vec_mark(&e->states, t, QUEUED))
        vec_push(&e->pending, t);
}

static uint32_t column_of(encoder *e, term monomial)
{
    if (encoder_handle(e, monomial) == NONE) {
        const term_node *node = term_at(e->store, monomial);
        bool derived = node->kind == KIND_PRODUCT || node->kind == KIND_ITE;
        index_vec_set(&e->handles, term_id(monomial),
                      arith_add_column(e->arith, node->sort == SORT_INT, derived));
        enqueue(e, monomial);
    }
    return encoder_handle(e, monomial);
}

void encoder_add_columns(encoder *e, term t)
{
    term_sum sum = term_as_sum(e->store, &t);
    for (uint32_t i = 0; i < sum.size; i++)
        column_of(e, sum.monomials[i]);
}

static bool is_plain_difference(term_sum sum)
{
    return sum.size == 2 && rat_is_one(&sum.coefs[0]) && rat_equals_int(&sum.coefs[1], -1) &&
           rat_is_zero(&sum.coefs[2]);
}

/* Lets the E-graph hear of an arithmetic equation, if that is between two plain terms. */
static void link_simple_equation(encoder *e, term atom)
{
    term p = term_at(e->store, atom)->args[0];
    term_sum sum = term_as_sum(e->store, &p);
    if (!lit_var(encoder_handle(e, atom)) || sum.size > 2 || !rat_is_one(&sum.coefs[0]))
        return;
    term left = sum.monomials[0];
    if (sum.size == 1 || is_plain_difference(sum))
        egraph_add_equation(e->graph, encoder_handle(e, atom), left, term_sub(e->store, left, p));
}

static lit comparison_literal(encoder *e, const term_node *atom)
{
    if (e->has_opaque_atoms) {
        encoder_add_columns(e, atom->args[0]);
        return cdcl_new_var(e->core);
    }
    term_sum sum = term_as_sum(e->store, &atom->args[0]);
    linear p = {.constant = rat_copy(&sum.coefs[sum.size])};
    for (uint32_t i = 0; i < sum.size; i++)
        linear_push(&p, &sum.coefs[i], column_of(e, sum.monomials[i]));
    return atom->kind == KIND_GE ? arith_ge(e->arith, &p) : arith_eq(e->arith, &p);
}

static bool is_connective(const term_node *node)
{
    return node->kind == KIND_OR || node->kind == KIND_IFF ||
           (node->kind == KIND_ITE && node->sort == SORT_BOOL);
}

static void make_literal(encoder *e, term t)
{
    const term_node *node = term_at(e->store, t);
    lit l = kind_is_comparison(node->kind) ? comparison_literal(e, node) : cdcl_new_var(e->core);
    index_vec_set(&e->handles, term_id(t), l);
    if (node->kind == KIND_ZERO && e->links_equations) {
        link_simple_equation(e, t);
    } else if (node->kind == KIND_EQUAL) {
        egraph_add_equation(e->graph, l, node->args[0], node->args[1]);
        enqueue(e, node->args[0]);
        enqueue(e, node->args[1]);
    } else if (node_is_foreign(node)) {
        enqueue(e, t);
    }
}

lit encoder_literal(encoder *e, term formula)
{
    if (encoder_handle(e, formula) == NONE)
        make_literal(e, term_positive(formula));
    if (is_connective(term_at(e->store, formula)))
        enqueue(e, formula);
    return encoder_handle(e, formula);
}

term encoder_equation(encoder *e, term left, term right)
{
    term equation = term_equal(e->store, left, right);
    encoder_literal(e, equation);
    if (e->links_equations && term_is(e->store, equation, KIND_ZERO) &&
        sort_is_arithmetic(term_at(e->store, left)->sort))
        egraph_add_equation(e->graph, encoder_handle(e, equation), left, right);
    return equation;
}

void encoder_assert(encoder *e, term formula)
{
    /* An asserted connective needs no variable: its clauses hold outright. */
    if (is_connective(term_at(e->store, formula)) && encoder_handle(e, formula) == NONE)
        index_vec_set(&e->handles, term_id(formula), LIT_TRUE ^ (formula & 1));
    lit l = encoder_literal(e, formula);
    if (l != LIT_TRUE)
        cdcl_add_clause(e->core, RULE_CLAUSE_FORM, &l, 1, GROUP_ALWAYS);
}

void encoder_attach(encoder *e, term trigger, const term *formulas, uint32_t count)
{
    vec_push(&e->attached,
             (struct attached_clause){.start = e->clauses.size,
                                      .previous = index_vec_get(&e->last_attached, trigger)});
    index_vec_set(&e->last_attached, trigger, e->attached.size - 1);
    vec_append(&e->clauses, formulas, count);
    vec_append(&e->clauses, ((term[]){NONE, NONE}), 2);
}

/* Lists the disjuncts of `t`, with those of nested disjunctions that nothing else uses. */
static void list_disjuncts(term_vec *out, const encoder *e, term t)
{
    term_vec stack = {0};
    vec_push(&stack, term_positive(t));
    while (stack.size) {
        term next = vec_pop(&stack);
        const term_node *node = term_at(e->store, next);
        bool nested = node->kind == KIND_OR && !term_is_negated(next) &&
                      byte_vec_get(&e->parents, term_id(next)) == 1;
        if (!nested && next != term_positive(t)) {
            vec_push(out, next);
            continue;
        }
        for (uint32_t i = node->arity; i--;)
            vec_push(&stack, node->args[i]);
    }
    vec_clear(&stack);
}

/* Appends the clauses that a signed connective implies. */
static void list_clauses(term_vec *out, const encoder *e, term t)
{
    const term_node *node = term_at(e->store, t);
    const term *args = node->args;
    term sign = t & 1;
    if (node->kind != KIND_OR) {
        term otherwise = node->kind == KIND_ITE ? args[2] : term_not(args[1]);
        vec_append(
            out,
            ((term[]){term_not(args[0]), args[1] ^ sign, NONE, args[0], otherwise ^ sign, NONE}),
            6);
    } else if (!sign) {
        list_disjuncts(out, e, t);
        vec_push(out, NONE);
    } else {
        term_vec disjuncts = {0};
        list_disjuncts(&disjuncts, e, t);
        VEC_EACH (disjunct, &disjuncts)
            vec_append(out, ((term[]){term_not(*disjunct), NONE}), 2);
        vec_clear(&disjuncts);
    }
    vec_push(out, NONE);
}

static void define_connective(encoder *e, term t)
{
    uint32_t at = e->clauses.size;
    index_vec_set(&e->first_clause, t, at);
    list_clauses(&e->clauses, e, t);
    lit own = encoder_handle(e, t);
    for (; e->clauses.data[at] != NONE; at++) {
        if (own == LIT_TRUE && e->clauses.data[at + 1] == NONE) {
            encoder_assert(e, e->clauses.data[at++]);
            continue;
        }
        e->lits.size = 0;
        vec_push(&e->lits, lit_not(own));
        for (; e->clauses.data[at] != NONE; at++)
            vec_push(&e->lits, encoder_literal(e, e->clauses.data[at]));
        cdcl_add_clause(e->core, RULE_CLAUSE_FORM, e->lits.data, e->lits.size, GROUP_ALWAYS);
    }
}

/* Makes a formula a node of the E-graph, equal to that of `true` or of `false`. */
static void link_formula(encoder *e, term formula)
{
    if (term_positive(formula) == TERM_TRUE || !byte_vec_mark(&e->states, formula, VALUED))
        return;
    lit l = encoder_literal(e, formula);
    encoder_literal(e, term_not(formula));
    egraph_add_equation(e->graph, l, formula, TERM_TRUE);
    egraph_add_equation(e->graph, lit_not(l), formula, TERM_FALSE);
}

/* With no foreign term and few equations, the E-graph would only repeat what arithmetic finds. */
static void start_linking(encoder *e)
{
    e->links_equations = true;
    egraph_add_equation(e->graph, LIT_FALSE, TERM_TRUE, TERM_FALSE);
    for (term t = 0; t < 2 * e->handles.size; t += 2)
        if (encoder_handle(e, t) != NONE && term_is(e->store, t, KIND_ZERO))
            link_simple_equation(e, t);
}

void encoder_link_if_equational(encoder *e)
{
    uint32_t equations = 0, others = 0;
    for (term t = 0; !e->links_equations && t < 2 * e->handles.size; t += 2) {
        const term_node *node = term_at(e->store, t);
        if (encoder_handle(e, t) == NONE || !kind_is_comparison(node->kind))
            continue;
        bool is_plain =
            node->kind == KIND_ZERO && is_plain_difference(term_as_sum(e->store, node->args));
        equations += is_plain;
        others += !is_plain;
    }
    if (equations > others && !e->products.size)
        start_linking(e);
}

static void define_argument(encoder *e, term arg)
{
    egraph_add(e->graph, arg);
    if (term_at(e->store, arg)->sort == SORT_BOOL) {
        link_formula(e, arg);
        cdcl_require(e->core, encoder_handle(e, arg));
    } else if (sort_is_arithmetic(term_at(e->store, arg)->sort)) {
        encoder_add_columns(e, arg);
    } else {
        enqueue(e, arg);
    }
}

static void define_foreign(encoder *e, term t, const term_node *node)
{
    if (!e->links_equations)
        start_linking(e);
    egraph_add(e->graph, t);
    for (uint32_t i = 0; node->kind != KIND_ITE && i < node->arity; i++)
        define_argument(e, node->args[i]);
    if (node->sort == SORT_BOOL)
        link_formula(e, t);
    VEC_EACH (each, cdcl_theories(e->core))
        if (each->new_term)
            each->new_term(each->self, t);
}

static void define_by_formula(encoder *e, term t, const term_node *node)
{
    for (uint32_t i = 0; node->kind != KIND_ITE && i < node->arity; i++)
        encoder_add_columns(e, node->args[i]);
    if (node->kind == KIND_PRODUCT)
        vec_push(&e->products, t);
    term definition = term_definition(e->store, t);
    index_vec_set(&e->definitions, term_id(t), definition);
    encoder_assert(e, definition);
}

static void define(encoder *e, term t)
{
    const term_node *node = term_at(e->store, t);
    if (is_connective(node))
        define_connective(e, t);
    else if (node->kind == KIND_ITE || (node->kind != KIND_VAR && !node_is_foreign(node)))
        define_by_formula(e, t, node);
    if (e->graph && node_is_foreign(node))
        define_foreign(e, t, node);
}

void encoder_flush(encoder *e)
{
    /* A theory may add terms as it hears of one. */
    if (e->is_flushing)
        return;
    e->is_flushing = true;
    while (e->pending_head < e->pending.size && !budget_stopped(&e->env->budget)) {
        define(e, e->pending.data[e->pending_head++]);
        budget_spend(&e->env->budget, 20 + term_store_take_work(e->store));
    }
    e->pending.size = e->pending_head = 0;
    e->is_flushing = false;
}
