#include "theory/functions.h"

#include "proof/writer.h"

typedef struct functions {
    const theory_host *host;
    model tables;       /* of the last valuation */
    term_vec arguments; /* of all their entries */
    term_vec repeats;   /* pairs with equal arguments */
    term_vec clashes;   /* those of them with different results */
    bool has_separated; /* in the last check */
} functions;

bool functions_add_congruence(const theory_host *host, term left, term right)
{
    const term_node *a = term_at(host->store, left), *b = term_at(host->store, right);
    term_vec clause = {0};
    index_vec words = {0};
    for (uint32_t i = 0; i <= a->arity; i++) {
        term sides[] = {i < a->arity ? a->args[i] : left, i < a->arity ? b->args[i] : right};
        vec_push(&clause, host->equation(host->self, sides[0], sides[1]) ^ (i < a->arity));
        add_word(&words, WORD_TERM, sides[0]);
        add_word(&words, WORD_TERM, sides[1]);
    }
    bool is_new = host->lemma(host->self, &(theory_lemma){.rule = RULE_CONGRUENCE,
                                                          .formulas = clause.data,
                                                          .count = clause.size,
                                                          .witness = &words});
    host->env->stats.congruence_lemmas += is_new;
    vec_clear(&clause);
    vec_clear(&words);
    return is_new;
}

static void new_term(void *self, term t)
{
    const functions *f = self;
    const term_node *node = term_at(f->host->store, t);
    if (node->kind == KIND_APPLY)
        egraph_add_application(f->host->graph, t, node->symbol, node->args, node->arity);
}

/* Whether the value of a term comes from the table of a function. */
static bool is_tabulated(const valuation *v, const term_node *node)
{
    if (!kind_is_division(node->kind))
        return node->kind == KIND_APPLY;
    real divisor = {0};
    v->value(&divisor, v->self, node->args[1]);
    bool is_zero = real_is_zero(&divisor);
    real_clear(&divisor);
    return is_zero;
}

/* A term is compared with the last that had its arguments. Were it always the first, each round of
 * lemmas might set only that one apart. */
static void tabulate(functions *f, const valuation *v)
{
    model_clear(&f->tables);
    f->arguments.size = f->repeats.size = f->clashes.size = 0;
    term_vec latest = {0}; /* by entry */
    real_vec values = {0}, results = {0};
    VEC_EACH (t, v->relevant) {
        const term_node *node = term_at(f->host->store, *t);
        if (!is_tabulated(v, node))
            continue;
        uint32_t arity = 0, function = model_function_of(&arity, node);
        vec_fill(&values, arity + 1, 0);
        for (uint32_t i = 0; i <= arity; i++)
            v->value(&values.data[i], v->self, i < arity ? node->args[i] : *t);
        vec_append(&f->arguments, node->args, arity);
        const real *result = &values.data[arity];
        uint32_t entry = model_define(&f->tables, function, values.data, arity, result);
        vec_fill(&results, entry + 1, 0);
        if (entry < latest.size)
            vec_append(&f->repeats, ((term[]){latest.data[entry], *t}), 2);
        if (entry < latest.size && !real_same(&results.data[entry], result))
            vec_append(&f->clashes, ((term[]){latest.data[entry], *t}), 2);
        index_vec_set(&latest, entry, *t);
        real_set(&results.data[entry], result);
        budget_spend(&f->host->env->budget, 40);
    }
    vec_clear(&latest);
    real_vec_clear(&values);
    real_vec_clear(&results);
}

/* An argument of `left` or of `right` that is equal to its partner only by chance, or NONE. */
static term loose_argument(const theory_host *h, term left, term right)
{
    const term_node *a = term_at(h->store, left), *b = term_at(h->store, right);
    for (uint32_t i = 0; a->kind == KIND_APPLY && i < a->arity; i++)
        if (sort_is_arithmetic(term_at(h->store, a->args[i])->sort) &&
            egraph_root(h->graph, a->args[i]) != egraph_root(h->graph, b->args[i]))
            return term_constant(h->store, b->args[i]) ? a->args[i] : b->args[i];
    return NONE;
}

/* Pairs that agree move too, as their results may be the arguments of others. */
static bool separate_arguments(const functions *f, const valuation *v)
{
    term_vec movable = {0};
    for (uint32_t i = 0; i < f->repeats.size; i += 2) {
        term loose = loose_argument(f->host, f->repeats.data[i], f->repeats.data[i + 1]);
        if (loose != NONE)
            vec_push(&movable, loose);
    }
    index_vec_normalise(&movable);
    bool has_moved = movable.size && v->separate(v->self, &movable, &f->arguments);
    vec_clear(&movable);
    return has_moved;
}

static final_result final_check(void *self, const valuation *v)
{
    functions *f = self;
    tabulate(f, v);
    /* Moves may bring other clashes, so lemmas have their turn in between. */
    f->has_separated =
        f->clashes.size && !f->has_separated && v->separate && separate_arguments(f, v);
    for (uint32_t i = 0; !f->has_separated && i < f->clashes.size; i += 2)
        functions_add_congruence(f->host, f->clashes.data[i], f->clashes.data[i + 1]);
    return f->clashes.size ? FINAL_REFINED : FINAL_ACCEPTED;
}

static void add_tables(void *self, model *m)
{
    const functions *f = self;
    model_add_tables(m, &f->tables);
}

static void destroy(void *self)
{
    functions *f = self;
    model_clear(&f->tables);
    vec_clear(&f->arguments);
    vec_clear(&f->repeats);
    vec_clear(&f->clashes);
    memory_free(f);
}

void functions_join(const theory_host *host)
{
    functions *f = NEW(functions, 1);
    f->host = host;
    cdcl_add_theory(host->core, &(theory){.self = f,
                                          .new_term = new_term,
                                          .final_check = final_check,
                                          .model = add_tables,
                                          .destroy = destroy});
}
