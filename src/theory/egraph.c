/* Classes, congruence and backtracking. */
#include "theory/egraph_internal.h"

static uint32_t node_for(egraph *g, term t)
{
    if (index_vec_get(&g->node_of, t) == NONE) {
        uint32_t n = g->nodes.size;
        index_vec_set(&g->node_of, t, n);
        vec_push(
            &g->nodes,
            (enode){.term = t, .root = n, .next = n, .size = 1, .args = NONE, .towards = NONE});
    }
    return g->node_of.data[t];
}

void egraph_add(egraph *g, term t)
{
    node_for(g, t);
}

static void arrive(egraph *g, uint32_t arrival)
{
    vec_push(&g->arrivals, arrival);
    cdcl_wake(g->core);
}

void egraph_add_application(egraph *g, term t, uint32_t function, const term *args, uint32_t arity)
{
    uint32_t n = node_for(g, t);
    ASSERT(enode_at(g, n)->args == NONE);
    enode_at(g, n)->function = function;
    enode_at(g, n)->arity = arity;
    enode_at(g, n)->args = g->args.size;
    for (uint32_t i = 0; i < arity; i++) {
        uint32_t arg = node_for(g, args[i]);
        vec_push(&g->args, arg);
        vec_push(&enode_at(g, arg)->parents, n);
    }
    arrive(g, 2 * n);
}

void egraph_add_equation(egraph *g, lit l, term left, term right)
{
    uint32_t a = node_for(g, left), b = node_for(g, right), index = g->equations.size;
    if (map_get(&g->equation_of, enode_pair(a, b)) != NONE)
        return;
    map_put(&g->equation_of, enode_pair(a, b), index);
    vec_push(&g->equations, (equation){.lit = l,
                                       .left = a,
                                       .right = b,
                                       .next = index_vec_get(&g->first_equation, lit_var(l))});
    index_vec_set(&g->first_equation, lit_var(l), index);
    vec_push(&enode_at(g, a)->equations, index);
    vec_push(&enode_at(g, b)->equations, index);
    cdcl_attach(g->core, l, g->number);
    arrive(g, 2 * index + 1);
}

term egraph_root(const egraph *g, term t)
{
    uint32_t n = index_vec_get(&g->node_of, t);
    return n == NONE ? t : enode_at(g, enode_at(g, n)->root)->term;
}

term egraph_next(const egraph *g, term t)
{
    uint32_t n = index_vec_get(&g->node_of, t);
    return n == NONE ? t : enode_at(g, enode_at(g, n)->next)->term;
}

void egraph_list_parents(term_vec *out, const egraph *g, term t)
{
    if (index_vec_get(&g->node_of, t) == NONE)
        return;
    EGRAPH_CLASS (member, g, t)
        VEC_EACH (parent, &enode_at(g, g->node_of.data[member])->parents)
            vec_push(out, enode_at(g, *parent)->term);
}

void egraph_list_equations(index_vec *triples, const egraph *g, lit l)
{
    for (uint32_t i = index_vec_get(&g->first_equation, lit_var(l)); i != NONE;
         i = g->equations.data[i].next) {
        const equation *e = &g->equations.data[i];
        vec_push(triples, e->lit);
        vec_push(triples, enode_at(g, e->left)->term);
        vec_push(triples, enode_at(g, e->right)->term);
    }
}

static uint32_t arg_class(const egraph *g, const enode *application, uint32_t i)
{
    return enode_at(g, g->args.data[application->args + i])->root;
}

static uint64_t signature_of(const egraph *g, const enode *application)
{
    uint64_t hash = application->function;
    for (uint32_t i = 0; i < application->arity; i++)
        hash = hash_mix(hash + i, arg_class(g, application, i));
    return hash;
}

/* A signed application that is congruent to this one, or NONE. */
static uint32_t find_congruent(const egraph *g, const enode *application, uint64_t signature)
{
    CHAINS_EACH (entry, &g->signatures, signature) {
        const enode *other = enode_at(g, g->signed_nodes.data[entry]);
        bool same = other->function == application->function;
        for (uint32_t i = 0; same && i < application->arity; i++)
            same = arg_class(g, application, i) == arg_class(g, other, i);
        if (same)
            return g->signed_nodes.data[entry];
    }
    return NONE;
}

static void sign(egraph *g, uint32_t n)
{
    const enode *application = enode_at(g, n);
    uint64_t signature = signature_of(g, application);
    uint32_t other = find_congruent(g, application, signature);
    budget_spend(&g->env->budget, 10 + 2 * application->arity);
    if (other != NONE) {
        vec_push(&g->pending, (edge){.left = n, .right = other, .because = NONE});
        return;
    }
    chains_push(&g->signatures, signature);
    vec_push(&g->signed_nodes, n);
}

bool egraph_is_closed(const egraph *g)
{
    VEC_EACH (n, &g->nodes) {
        uint32_t twin = n->args == NONE ? n->root : find_congruent(g, n, signature_of(g, n));
        if (twin == NONE || enode_at(g, twin)->root != n->root ||
            enode_at(g, n->next)->root != n->root)
            return false;
    }
    VEC_EACH (e, &g->equations)
        if (enode_at(g, e->left)->root == enode_at(g, e->right)->root &&
            cdcl_value(g->core, e->lit) <= 0)
            return false;
    return g->admitted == g->arrivals.size;
}

/* Reverses the edges from `from` to its root, and joins it to `to`. */
static void add_edge(egraph *g, uint32_t from, uint32_t to, lit because)
{
    while (from != NONE) {
        enode *n = enode_at(g, from);
        SWAP(n->because, because);
        SWAP(n->towards, to);
        SWAP(from, to);
    }
}

static void rename_class(egraph *g, uint32_t member, uint32_t root)
{
    uint32_t n = member;
    do {
        enode_at(g, n)->root = root;
        n = enode_at(g, n)->next;
    } while (n != member);
}

/* Implies or refutes an equation whose sides are in one class. */
static bool settle_equation(egraph *g, uint32_t index, lit_vec *conflict)
{
    const equation *e = &g->equations.data[index];
    budget_spend(&g->env->budget, 3);
    if (enode_at(g, e->left)->root != enode_at(g, e->right)->root ||
        cdcl_value(g->core, e->lit) > 0)
        return true;
    if (cdcl_value(g->core, e->lit) < 0) {
        vec_push(conflict, lit_not(e->lit));
        egraph_explain_nodes(conflict, g, e->left, e->right, NONE);
        return false;
    }
    index_vec_set(&g->implied_by, lit_var(e->lit), index);
    cdcl_imply(g->core, e->lit, g->number);
    return true;
}

static void announce(const egraph *g, const edge *e)
{
    const merger m = {.root = enode_at(g, enode_at(g, e->right)->root)->term,
                      .absorbed = enode_at(g, e->absorbed)->term,
                      .left = enode_at(g, e->left)->term,
                      .right = enode_at(g, e->right)->term,
                      .is_congruence = e->because == NONE};
    VEC_EACH (t, cdcl_theories(g->core))
        if (t->merge)
            t->merge(t->self, &m);
}

/* The smaller class loses its name, so a node changes class at most log n times. */
static bool unite(egraph *g, edge e, lit_vec *conflict)
{
    if (enode_at(g, enode_at(g, e.left)->root)->size >
        enode_at(g, enode_at(g, e.right)->root)->size)
        SWAP(e.left, e.right);
    e.absorbed = enode_at(g, e.left)->root;
    uint32_t root = enode_at(g, e.right)->root, n = e.absorbed;
    if (e.absorbed == root)
        return true;
    announce(g, &e);
    add_edge(g, e.left, e.right, e.because);
    rename_class(g, e.absorbed, root);
    bool consistent = true;
    do {
        VEC_EACH (parent, &enode_at(g, n)->parents)
            sign(g, *parent);
        VEC_EACH (index, &enode_at(g, n)->equations)
            consistent = consistent && settle_equation(g, *index, conflict);
        n = enode_at(g, n)->next;
    } while (n != e.absorbed);
    SWAP(enode_at(g, root)->next, enode_at(g, e.absorbed)->next);
    enode_at(g, root)->size += enode_at(g, e.absorbed)->size;
    vec_push(&g->done, e);
    return consistent;
}

static bool take_equation(egraph *g, uint32_t index, lit_vec *conflict)
{
    const equation *e = &g->equations.data[index];
    if (cdcl_value(g->core, e->lit) <= 0)
        return settle_equation(g, index, conflict);
    vec_push(&g->pending, (edge){.left = e->left, .right = e->right, .because = e->lit});
    return true;
}

static bool close_under_congruence(egraph *g, bool consistent, lit_vec *conflict)
{
    while (consistent && g->pending.size)
        consistent = unite(g, vec_pop(&g->pending), conflict);
    g->pending.size = 0;
    return consistent;
}

static bool assign(void *self, lit l, lit_vec *conflict)
{
    egraph *g = self;
    bool consistent = true;
    for (uint32_t i = g->first_equation.data[lit_var(l)]; consistent && i != NONE;
         i = g->equations.data[i].next)
        consistent = take_equation(g, i, conflict);
    return close_under_congruence(g, consistent, conflict);
}

static answer admit_arrivals(void *self, lit_vec *conflict)
{
    egraph *g = self;
    bool consistent = true;
    while (consistent && g->admitted < g->arrivals.size) {
        uint32_t next = g->arrivals.data[g->admitted++];
        if (next & 1)
            consistent = take_equation(g, next / 2, conflict);
        else
            sign(g, next / 2);
        consistent = close_under_congruence(g, consistent, conflict);
        /* Theories that come before this one may have heard of merges. */
        cdcl_wake(g->core);
    }
    return consistent ? ANSWER_SAT : ANSWER_UNSAT;
}

static void explain(void *self, lit l, lit_vec *reason)
{
    egraph *g = self;
    const equation *e = &g->equations.data[g->implied_by.data[lit_var(l)]];
    egraph_explain_nodes(reason, g, e->left, e->right, cdcl_level(g->core, l));
}

static void push(void *self)
{
    egraph *g = self;
    vec_push(&g->levels, (struct egraph_level){.merges = g->done.size,
                                               .signatures = g->signed_nodes.size,
                                               .admitted = g->admitted});
}

static void backtrack(void *self, uint32_t level)
{
    egraph *g = self;
    const struct egraph_level *kept = &g->levels.data[level];
    while (g->done.size > kept->merges) {
        edge e = vec_pop(&g->done);
        enode *absorbed = enode_at(g, e.absorbed), *root = enode_at(g, absorbed->root);
        ASSERT(root != absorbed && root->size > absorbed->size);
        SWAP(root->next, absorbed->next);
        root->size -= absorbed->size;
        rename_class(g, e.absorbed, e.absorbed);
        /* Later merges may have turned the edge round. */
        enode_at(g, enode_at(g, e.left)->towards == e.right ? e.left : e.right)->towards = NONE;
    }
    for (; g->signed_nodes.size > kept->signatures; g->signed_nodes.size--)
        chains_pop(&g->signatures);
    g->admitted = kept->admitted;
    g->levels.size = level;
}

static void destroy(void *self)
{
    egraph *g = self;
    VEC_EACH (n, &g->nodes) {
        vec_clear(&n->parents);
        vec_clear(&n->equations);
    }
    index_vec *lists[] = {&g->node_of,    &g->args,         &g->first_equation,
                          &g->implied_by, &g->signed_nodes, &g->arrivals,
                          &g->pairs,      &g->path,         &g->shortcuts};
    for (uint32_t i = 0; i < LENGTH(lists); i++)
        vec_clear(lists[i]);
    vec_clear(&g->nodes);
    vec_clear(&g->equations);
    vec_clear(&g->pending);
    vec_clear(&g->done);
    vec_clear(&g->levels);
    map_clear(&g->equation_of);
    map_clear(&g->detours);
    chains_clear(&g->signatures);
    memory_free(g);
}

egraph *egraph_new(env *e, cdcl *core)
{
    egraph *g = NEW(egraph, 1);
    g->env = e;
    g->core = core;
    g->number = cdcl_add_theory(core, &(theory){.self = g,
                                                .rule = RULE_EQUALITY,
                                                .assign = assign,
                                                .propagate = admit_arrivals,
                                                .explain = explain,
                                                .push = push,
                                                .backtrack = backtrack,
                                                .destroy = destroy});
    return g;
}
