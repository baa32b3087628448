#include "theory/equations.h"

typedef struct equations {
    const theory_host *host;
    term_vec congruent, shortcuts; /* pairs */
} equations;

static void merge(void *self, const merger *m)
{
    equations *e = self;
    if (m->is_congruence && sort_is_arithmetic(term_at(e->host->store, m->left)->sort))
        vec_append(&e->congruent, ((term[]){m->left, m->right}), 2);
}

/* The E-graph implies the literal whenever the two are in one class. */
static void name_equality(const theory_host *h, term left, term right)
{
    cdcl_need(h->core, h->literal(h->self, h->equation(h->self, left, right)));
}

static answer propagate(void *self, lit_vec *conflict)
{
    (void)conflict;
    equations *e = self;
    const theory_host *h = e->host;
    while (e->congruent.size) {
        term left = vec_pop(&e->congruent), right = vec_pop(&e->congruent);
        if (egraph_root(h->graph, left) != egraph_root(h->graph, right))
            continue;
        name_equality(h, left, right);
        h->env->stats.shared_equalities++;
    }
    egraph_take_shortcuts(&e->shortcuts, h->graph);
    while (e->shortcuts.size) {
        term left = vec_pop(&e->shortcuts), right = vec_pop(&e->shortcuts);
        if (term_at(h->store, left)->sort == SORT_BOOL)
            continue;
        name_equality(h, left, right);
        h->env->stats.shortcuts++;
    }
    return ANSWER_SAT;
}

static void destroy(void *self)
{
    equations *e = self;
    vec_clear(&e->congruent);
    vec_clear(&e->shortcuts);
    memory_free(e);
}

void equations_join(const theory_host *host)
{
    equations *e = NEW(equations, 1);
    e->host = host;
    cdcl_add_theory(
        host->core,
        &(theory){.self = e, .merge = merge, .propagate = propagate, .destroy = destroy});
}
