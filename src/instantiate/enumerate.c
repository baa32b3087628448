/* Instances without patterns, after Reynolds, Barbosa and Fontaine's "Revisiting Enumerative
 * Instantiation". */
#include "instantiate/schema.h"

#include "term/build.h"
#include "term/walk.h"

typedef struct domain {
    term_vec terms;
    map seen; /* by class */
    uint32_t at;
} domain;

static void offer(domain *d, classes *c, term var, term t)
{
    if (term_is_int(c->store, var) && !term_is_int(c->store, t))
        return;
    uint32_t own = classes_of(c, t);
    if (map_get(&d->seen, own) == NONE)
        vec_push(&d->terms, t);
    map_put(&d->seen, own, 1);
}

static bool holds_variable(const schema *m, const term_store *s, term t)
{
    term_vec vars = {0};
    term_list_variables(&vars, s, &t, 1);
    bool holds = false;
    VEC_EACH (var, &vars)
        holds = holds || index_vec_has(&m->quantifier.vars, *var);
    vec_clear(&vars);
    return holds;
}

/* The value of the variable at which a comparison is tight, if no other variable has a say. */
static term boundary_of(const schema *m, term_store *s, const term_node *comparison, term var)
{
    term_sum sum = term_as_sum(s, comparison->args);
    for (uint32_t i = 0; i < sum.size; i++) {
        if (sum.monomials[i] != var)
            continue;
        rat factor = {0};
        rat_div(&factor, RAT(-1), &sum.coefs[i]);
        term value = term_add_scaled(s, var, &factor, comparison->args[0]);
        rat_clear(&factor);
        return holds_variable(m, s, value) ? NONE : value;
    }
    return NONE;
}

static void offer_boundaries(domain *d, const schema *m, term atom, classes *c, term var)
{
    term_store *s = c->store;
    VEC_EACH (t, &m->nodes) {
        term value = kind_is_comparison(term_at(s, *t)->kind)
                         ? boundary_of(m, s, term_at(s, *t), var)
                         : NONE;
        budget_spend(c->budget, 10 + term_store_take_work(s));
        if (value == NONE)
            continue;
        value = term_substitute(s, value, m->slots.data, term_at(s, atom)->args, m->parameters);
        value = term_is_int(s, var) ? term_floor(s, value) : value;
        offer(d, c, var, value);
        offer(d, c, var, term_add(s, value, term_int(s, 1)));
        offer(d, c, var, term_add(s, value, term_int(s, -1)));
    }
}

/* A sort with no term yet gets a new one. */
static void fill_domain(domain *d, const schema *m, term atom, classes *c, term var, uint32_t most)
{
    sort which = term_at(c->store, var)->sort;
    if (sort_is_arithmetic(which)) {
        offer_boundaries(d, m, atom, c, var);
        offer(d, c, var, term_int(c->store, 0));
        which = SORT_REAL;
    }
    for (uint32_t i = 0; i < c->all.size && d->terms.size < most; i++)
        if (c->all.data[i].sort == which && c->all.data[i].member != NONE)
            offer(d, c, var, c->all.data[i].member);
    budget_spend(c->budget, 2 * (uint64_t)c->all.size);
    if (!d->terms.size)
        vec_push(&d->terms, term_new_var(c->store, which, NULL));
}

/* For an array, the constant ones of the oldest elements, and of their successors. */
static void offer_constants(domain *d, classes *c, term constant)
{
    enum { MOST_CONSTANTS = 6 };
    term var = term_at(c->store, constant)->args[0];
    sort which = term_is_int(c->store, var) ? SORT_REAL : term_at(c->store, var)->sort;
    for (uint32_t i = 0, count = 0; i < c->all.size && count < MOST_CONSTANTS; i++) {
        term element = c->all.data[i].member;
        if (c->all.data[i].sort != which || element == NONE ||
            (term_is_int(c->store, var) && !term_is_int(c->store, element)))
            continue;
        vec_push(&d->terms, term_rebuild(c->store, constant, &element));
        if (which == SORT_REAL) {
            element = term_add(c->store, element, term_int(c->store, 1));
            vec_push(&d->terms, term_rebuild(c->store, constant, &element));
        }
        count++;
    }
}

/* Moves to the next tuple of positions up to `stage`, in which the first at `stage` is at `pinned`.
 */
static bool advance(domain *domains, uint32_t count, uint32_t stage, uint32_t pinned)
{
    for (uint32_t i = 0; i < count; i++) {
        if (i == pinned)
            continue;
        if (++domains[i].at < MIN(domains[i].terms.size, stage + (i > pinned)))
            return true;
        domains[i].at = 0;
    }
    return false;
}

void schema_enumerate(const schema *m, term atom, classes *c, const index_vec *generations,
                      const map *constants, uint32_t most, match_listener *listener, void *self)
{
    uint32_t count = m->quantifier.vars.size, stages = 0;
    domain *domains = NEW(domain, count);
    for (uint32_t i = 0; i < count; i++) {
        term constant = map_get(constants, term_at(c->store, m->quantifier.vars.data[i])->sort);
        if (constant != NONE)
            offer_constants(&domains[i], c, constant);
        fill_domain(&domains[i], m, atom, c, m->quantifier.vars.data[i], most);
        stages = MAX(stages, domains[i].terms.size);
    }
    term_vec values = {0};
    vec_append(&values, term_at(c->store, atom)->args, m->parameters);
    for (uint32_t stage = 0; most && stage < stages; stage++) {
        for (uint32_t pinned = 0; most && pinned < (stage ? count : 1); pinned++) {
            for (uint32_t i = 0; i < count; i++)
                domains[i].at = i == pinned ? stage : 0;
            for (bool is_left = stage < domains[pinned].terms.size; most && is_left;
                 is_left = advance(domains, count, stage, pinned)) {
                uint32_t generation = generation_of(generations, atom);
                values.size = m->parameters;
                for (uint32_t i = 0; i < count; i++) {
                    vec_push(&values, domains[i].terms.data[domains[i].at]);
                    generation = MAX(generation, generation_of(generations, vec_last(&values)));
                }
                most = listener(self, values.data, generation) && !budget_stopped(c->budget)
                           ? most - 1
                           : 0;
            }
        }
    }
    for (uint32_t i = 0; i < count; i++) {
        vec_clear(&domains[i].terms);
        map_clear(&domains[i].seen);
    }
    memory_free(domains);
    vec_clear(&values);
}
