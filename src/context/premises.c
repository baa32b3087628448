/* The certificate of a query whose terms are not just the script's assertions. Its premises are
 * those, with a flag for each quantifier, and the instances that the search has made. */
#include "context/symbols.h"

#include "expr/word.h"
#include "lower/words.h"
#include "proof/writer.h"
#include "solver/certify.h"
#include "term/build.h"

typedef struct premises {
    context *context;
    lowering *lowering;
    term_store *store;
    budget *budget;
    preamble preamble;
    introducer introducer;
    term_vec formulas;
    index_vec words; /* of the next */
} premises;

/* Takes the words. A premise that cannot be stated is left out, which may cost the refutation. */
static void add(premises *p, const char *name, term formula)
{
    bool is_stated = formula != NONE && introducer_can_state(&p->introducer, formula);
    for (uint32_t i = 0; is_stated && i < p->words.size; i += 2)
        is_stated = p->words.data[i] != WORD_TERM ||
                    introducer_can_state(&p->introducer, p->words.data[i + 1]);
    if (is_stated && formula != TERM_TRUE) {
        vec_push(&p->formulas, formula);
        preamble_add_reason(&p->preamble, name, &p->words);
    }
    p->words.size = 0;
}

static void add_input(premises *p, expr formula)
{
    if (introducer_can_read(&p->introducer, formula))
        add(p, "input", lower_term(p->lowering, formula, p->budget));
}

/* The checker also takes the parts of a conjunction that it does not read as a whole. */
static void add_assertion(premises *p, const assertion *a)
{
    const expr_node *node = expr_at(p->lowering->exprs, a->formula);
    if (!a->is_derived && introducer_can_read(&p->introducer, a->formula))
        add_input(p, a->formula);
    else
        for (uint32_t i = 0; a->has_parts && node->op == EXPR_AND && i < node->arity; i++)
            add_input(p, node->args[i]);
}

/* Sets, by variable of the binder, the constant that is in its place in `witness`, or NONE. */
static void find_constants(expr_vec *out, const expr_store *s, expr binder, expr witness)
{
    const expr_node *top = expr_at(s, binder);
    expr_vec pairs = {0};
    map seen = {0};
    out->size = 0;
    vec_fill(out, top->arity - 1, 0xff);
    vec_append(&pairs, ((expr[]){witness, expr_last(top)}), 2);
    while (pairs.size) {
        expr general = vec_pop(&pairs), special = vec_pop(&pairs);
        if (general == special || map_get(&seen, general) != NONE)
            continue;
        map_put(&seen, general, 1);
        for (uint32_t i = 0; i < out->size; i++)
            out->data[i] = top->args[i] == general ? special : out->data[i];
        for (uint32_t i = 0; i < expr_at(s, general)->arity; i++)
            vec_append(&pairs,
                       ((expr[]){expr_at(s, special)->args[i], expr_at(s, general)->args[i]}), 2);
    }
    vec_clear(&pairs);
    map_clear(&seen);
}

static expr witness_of(const premises *p, const quantifier *q)
{
    return q->has_witness ? p->lowering->witnesses.data[term_at(p->store, q->atom)->symbol] : NONE;
}

/* Appends the Skolem constants that lowering has given the outermost binder, and declares them. */
static void list_skolems(term_vec *out, premises *p, const quantifier *q)
{
    const lowering *l = p->lowering;
    expr_vec constants = {0};
    find_constants(&constants, l->exprs, q->origin, witness_of(p, q));
    for (uint32_t i = 0; i < constants.size; i++) {
        term known = index_vec_get(&l->images, constants.data[i]);
        vec_push(out, known != NONE
                          ? known
                          : term_new_var(p->store, term_at(p->store, q->vars.data[i])->sort, NULL));
        introducer_add_choice(&p->introducer, vec_last(out), q->atom, i);
    }
    vec_push(out, NONE);
    vec_clear(&constants);
}

static term instance_of(term *atom, premises *p, const quantifier *q, const term *values)
{
    const term_node *node = term_at(p->store, q->atom);
    substitution u = {.budget = p->budget};
    for (uint32_t i = 0; i < node->arity + q->vars.size; i++)
        substitution_bind(&u, i < node->arity ? node->args[i] : q->vars.data[i - node->arity],
                          values[i]);
    *atom = substitution_apply(&u, p->store, q->atom);
    term body = substitution_apply(&u, p->store, q->body);
    map_clear(&u.image);
    return *atom == NONE ? NONE : body;
}

static void add_instance(premises *p, const quantifier *q, const term *values, bool is_witness)
{
    term atom = NONE, body = instance_of(&atom, p, q, values);
    if (body == NONE || q->origin == NONE) {
        add(p, "axiom", body);
        return;
    }
    add_word(&p->words, WORD_TERM, atom);
    for (uint32_t i = 0; i < q->vars.size; i++) {
        term value = values[term_at(p->store, q->atom)->arity + i];
        add_word(&p->words, WORD_TERM, value);
        if (is_witness)
            introducer_add_choice(&p->introducer, value, atom, i);
    }
    add(p, is_witness ? "witness" : "instance",
        term_or2(p->store, term_not(atom) ^ is_witness, body ^ is_witness));
}

static void add_witnesses(premises *p, const quantifier_vec *quantifiers, const term *skolems)
{
    VEC_EACH (q, quantifiers) {
        if (!q->has_witness)
            continue;
        add_word(&p->words, WORD_TERM, q->atom);
        while (*skolems++ != NONE)
            add_word(&p->words, WORD_TERM, skolems[-1]);
        term body = lower_term(p->lowering, witness_of(p, q), p->budget);
        add(p, "witness",
            body == NONE ? NONE : term_or2(p->store, q->atom, term_not(body) ^ (q->atom & 1)));
    }
}

/* The checker knows the width of each constant and function that gives a bit-vector. */
static void add_ranges(premises *p)
{
    const lowering *l = p->lowering;
    term_vec nodes = {0};
    term_list_nodes(&nodes, p->store, p->formulas.data, p->formulas.size);
    VEC_EACH (t, &nodes) {
        const term_node *node = term_at(p->store, *t);
        expr origin = node->kind == KIND_VAR || node->kind == KIND_APPLY
                          ? index_vec_get(&l->origins, node->symbol)
                          : NONE;
        const expr_node *sorts = origin == NONE ? NULL : expr_signature(l->exprs, origin);
        if (origin != NONE)
            add(p, "axiom",
                lower_word_range(p->store, l->exprs,
                                 sorts ? expr_last(sorts) : expr_sort(l->exprs, origin), *t));
    }
    vec_clear(&nodes);
}

static void list_premises(premises *p, const instantiation *query)
{
    const context *c = p->context;
    /* A constant has to be known as a choice before it is met in a formula. */
    term_vec skolems = {0};
    VEC_EACH (q, query->quantifiers)
        if (q->has_witness)
            list_skolems(&skolems, p, q);
    VEC_EACH (entry, &c->stack)
        if (!entry->is_declaration)
            add_assertion(p, &entry->assertion);
    VEC_EACH (assumption, &c->assumptions)
        if (!c->gaps.has_foreign_query)
            add_input(p, *assumption);
    add_witnesses(p, query->quantifiers, skolems.data);
    VEC_EACH (q, query->quantifiers)
        if (!q->vars.size)
            add(p, "axiom", q->body);
    for (uint32_t i = 0; i < query->made.size && !budget_stopped(p->budget); i++) {
        const struct made_instance *m = &query->made.data[i];
        add_instance(p, &query->quantifiers->data[m->quantifier], query->values.data + m->values,
                     m->is_witness);
    }
    vec_clear(&skolems);
}

void context_certify_premises(context *c, const instantiation *query, const term_vec *trusted,
                              term claim)
{
    solver *s = c->solver;
    premises p = {.context = c,
                  .lowering = &c->lowering,
                  .store = &s->store,
                  .budget = &s->env.budget,
                  .preamble.has_theories = true};
    p.introducer =
        (introducer){.context = c, .quantifiers = query->quantifiers, .preamble = &p.preamble};
    uint64_t effort = s->env.budget.ticks;
    introducer_start(&p.introducer);
    list_premises(&p, query);
    VEC_EACH (lemma, trusted) {
        preamble_add_text(&p.words, &p.preamble, "quantifier");
        add(&p, "trust", *lemma);
    }
    add(&p, "input", claim);
    add_ranges(&p);
    c->lowering.ranges.size = 0;
    certify_premises(s, &p.formulas, &p.preamble, effort);
    s->env.stats.ticks += s->env.budget.ticks - effort;
    introducer_clear(&p.introducer);
    vec_clear(&p.formulas);
    vec_clear(&p.words);
}

static bool is_plain(const context *c)
{
    const solver *s = c->solver;
    return !s->assumes_derived && !(c->gaps.has_foreign_query && c->assumptions.size) &&
           !(s->is_derived.size && memchr(s->is_derived.data, 1, s->is_derived.size));
}

answer context_solve_certified(context *c, const term_vec *assumptions, term claim)
{
    solver *s = c->solver;
    if (!s->certificates.write || context_is_weak(c) || is_plain(c))
        return context_solve(c, assumptions);
    sink certificates = s->certificates;
    s->certificates = (sink){0};
    answer result = context_solve(c, assumptions);
    s->certificates = certificates;
    quantifier_vec quantifiers = {0};
    if (result == ANSWER_UNSAT) {
        lower_quantifiers(&quantifiers, &c->lowering, &s->assertions, &s->env.budget);
        context_certify_premises(c, &(instantiation){.quantifiers = &quantifiers}, &(term_vec){0},
                                 claim);
    }
    quantifiers_clear(&quantifiers);
    return result;
}
