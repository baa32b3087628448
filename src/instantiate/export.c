#include "instantiate/export.h"

#include "term/build.h"
#include "term/walk.h"

typedef struct exporter {
    instantiation *query;
    ground *ground;
    const instances *instances;
    copier back;
    term_walk walk;
} exporter;

/* The slots of a copy may be in another order than the parameters and the variables. */
static uint32_t place_of(exporter *x, const schema *m, term slot)
{
    return map_get(&m->slot_of, copier_copy(&x->ground->copier, slot));
}

static void copy_atom_back(exporter *x, term t, const schema *m)
{
    term_store *to = x->back.to;
    const term_node *atom = term_at(to, x->query->quantifiers->data[m->position].atom);
    term_vec args = {0};
    for (uint32_t i = 0; i < atom->arity; i++)
        vec_push(&args, copier_copy(&x->back,
                                    term_at(x->back.from, t)->args[place_of(x, m, atom->args[i])]));
    index_vec_set(&x->back.images, term_id(t),
                  term_apply(to, atom->symbol, SORT_BOOL, args.data, args.size));
    vec_clear(&args);
}

static term copy_back(exporter *x, term value)
{
    const instances *n = x->instances;
    TERM_WALK (t, &x->walk, n->store, value) {
        const term_node *node = term_at(n->store, t);
        uint32_t which = node->kind == KIND_APPLY ? map_get(&n->by_symbol, node->symbol) : NONE;
        if (which != NONE)
            copy_atom_back(x, t, &n->schemas.data[which]);
    }
    return copier_copy(&x->back, value);
}

static void export_values(exporter *x, const schema *m, const term *values)
{
    const quantifier *q = &x->query->quantifiers->data[m->position];
    const term_node *atom = term_at(x->back.to, q->atom);
    for (uint32_t i = 0; i < atom->arity + q->vars.size; i++) {
        term slot = i < atom->arity ? atom->args[i] : q->vars.data[i - atom->arity];
        vec_push(&x->query->values, copy_back(x, values[place_of(x, m, slot)]));
    }
}

void export_instances(instantiation *query, ground *g, const instances *n)
{
    exporter x = {
        .query = query,
        .ground = g,
        .instances = n,
        .back = {.from = n->store, .to = &query->solver->store, .budget = &g->env->budget}};
    vec_append(&x.back.symbols, g->copier.origins.data, g->copier.origins.size);
    for (uint32_t i = 0; i < n->history.size && !g->env->budget.stopped;) {
        const schema *m = &n->schemas.data[n->history.data[i]];
        vec_push(&query->made, (struct made_instance){.quantifier = m->position,
                                                      .is_witness = n->history.data[i + 1],
                                                      .values = query->values.size});
        export_values(&x, m, n->history.data + i + 2);
        i += 2 + m->slots.size;
    }
    copier_clear(&x.back);
    term_walk_clear(&x.walk);
}
