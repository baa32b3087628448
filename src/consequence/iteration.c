/* The loop operator. */
#include "consequence/transition.h"

#include "term/build.h"
#include "term/expand.h"
#include "term/walk.h"
#include "weak/strengthen.h"

static consequence_query query_on(const state_space *s, const transition *body)
{
    consequence_query q = {.hull_ticks = s->hull_ticks};
    vec_push(&q.formulas, body->guard);
    if (s->env->options.strengthen == SWITCH_ON)
        strengthen(&q.formulas, s->env, s->store);
    return q;
}

static void add_differences(consequence_query *q, const state_space *s, const transition *body,
                            const index_vec *changed)
{
    VEC_EACH (i, changed)
        vec_push(&q->subjects, term_sub(s->store, s->vars.data[*i], body->post.data[*i]));
    q->linear = changed->size;
}

/* The variables that the body reads and never writes. Those it does not read are of no interest. */
static void list_constants(term_vec *out, const state_space *s, const transition *body)
{
    term_vec roots = {0}, read = {0};
    vec_push(&roots, body->guard);
    for (uint32_t i = 0; i < s->vars.size; i++)
        if (body->post.data[i] != s->vars.data[i])
            vec_push(&roots, body->post.data[i]);
    term_list_variables(&read, s->store, roots.data, roots.size);
    for (uint32_t i = 0; i < s->vars.size; i++)
        VEC_EACH (var, &read)
            if (*var == s->vars.data[i] && *var == body->post.data[i])
                vec_push(out, *var);
    vec_clear(&roots);
    vec_clear(&read);
}

/* An equation among the differences and 1. The invariants are the combinations without the 1. */
static bool find_invariants(recurrences *r, const state_space *s, const transition *body)
{
    consequence_query q = query_on(s, body);
    q.only_equations = true;
    add_differences(&q, s, body, &r->changed);
    consequences c;
    consequences_find(&c, s->env, s->store, &q);
    term_vec values = {0};
    VEC_EACH (i, &r->changed)
        vec_push(&values, s->vars.data[*i]);
    bitset one = {0};
    bitset_add(&one, MONOMIAL_ONE);
    mpoly_vec_clear(&c.relations.inequalities);
    polyhedron_solve_equations(&c.relations, &one, s->env);
    VEC_EACH (p, &c.relations.equations)
        if (rat_is_zero(mpoly_constant(p)))
            vec_push(&r->invariants, term_from_polynomial(s->store, &c.ring, p, values.data));
    bool complete = c.is_complete;
    vec_clear(&one);
    vec_clear(&values);
    consequences_clear(&c);
    consequence_query_clear(&q);
    return complete;
}

void recurrences_find(recurrences *out, const state_space *s, const transition *body)
{
    *out = (recurrences){0};
    for (uint32_t i = 0; i < s->vars.size; i++)
        if (body->post.data[i] != s->vars.data[i])
            vec_push(&out->changed, i);
    list_constants(&out->invariants, s, body);
    bool complete = find_invariants(out, s, body);
    consequence_query q = query_on(s, body);
    vec_append(&q.subjects, out->invariants.data, out->invariants.size);
    add_differences(&q, s, body, &out->changed);
    consequences_find(&out->found, s->env, s->store, &q);
    out->found.is_complete = out->found.is_complete && complete;
    consequence_query_clear(&q);
}

void recurrences_clear(recurrences *r)
{
    vec_clear(&r->invariants);
    vec_clear(&r->changed);
    consequences_clear(&r->found);
}

/* The differences add up over the runs, and the rest is the same in each. */
static term closed_form(const recurrences *r, term_store *store, const mpoly *p, const term *values,
                        term count)
{
    mpoly parts[2] = {0};
    VEC_EACH (entry, &p->entries) {
        const monomial_info *info = monomial_at(&r->found.ring, entry->var);
        linear_push(&parts[info->size && info->powers[0].var >= r->invariants.size], &entry->coef,
                    entry->var);
    }
    term each = term_from_polynomial(store, &r->found.ring, &parts[0], values),
         total = term_from_polynomial(store, &r->found.ring, &parts[1], values);
    linear_clear(&parts[0]);
    linear_clear(&parts[1]);
    return term_add(store, total, term_mul(store, count, each));
}

static bool is_impossible(const consequences *c)
{
    return c->relations.equations.size && mpoly_is_constant(c->relations.equations.data);
}

term recurrences_after(const recurrences *r, const state_space *s, const term *post, term count)
{
    term_store *store = s->store;
    term_vec values = {0}, parts = {0};
    vec_append(&values, r->invariants.data, r->invariants.size);
    VEC_EACH (i, &r->changed) {
        vec_push(&values, term_sub(store, s->vars.data[*i], post[*i]));
        if (is_impossible(&r->found))
            vec_push(&parts, term_eq_zero(store, vec_last(&values)));
    }
    VEC_EACH (p, &r->found.relations.equations)
        vec_push(&parts, term_eq_zero(store, closed_form(r, store, p, values.data, count)));
    VEC_EACH (p, &r->found.relations.inequalities)
        vec_push(&parts, term_ge_zero(store, closed_form(r, store, p, values.data, count)));
    vec_push(&parts, term_ge_zero(store, count));
    term result = term_and(store, parts.data, parts.size);
    vec_clear(&values);
    vec_clear(&parts);
    return result;
}

/* What the body implies about the `given` state, said of the state `values`. */
static term consequences_on(const state_space *s, const transition *body, const term_vec *given,
                            const term_vec *values)
{
    consequence_query q = query_on(s, body);
    term_vec images = {0};
    list_constants(&images, s, body);
    vec_append(&q.subjects, images.data, images.size);
    for (uint32_t i = 0; i < s->vars.size; i++) {
        if (body->post.data[i] != s->vars.data[i]) {
            vec_push(&q.subjects, given->data[i]);
            vec_push(&images, values->data[i]);
        }
    }
    consequences c;
    consequences_find(&c, s->env, s->store, &q);
    term result = consequences_formula(&c, s->store, images.data);
    consequences_clear(&c);
    consequence_query_clear(&q);
    vec_clear(&images);
    return result;
}

transition transition_iterate(const state_space *s, const transition *body)
{
    term_store *store = s->store;
    budget *b = &s->env->budget;
    /* Each of the three parts gets its share of the turn, so that one cannot starve the others. */
    uint64_t part = b->turn_end > b->ticks ? (b->turn_end - b->ticks) / 3 : 0,
             turn = budget_narrow(b, part);
    recurrences r;
    recurrences_find(&r, s, body);
    transition loop = transition_assume(s, TERM_TRUE);
    term count = term_new_var(store, SORT_INT, NULL);
    term_vec none = {0};
    vec_push(&none, term_eq_zero(store, count));
    VEC_EACH (i, &r.changed) {
        loop.post.data[*i] = term_new_var(store, term_at(store, s->vars.data[*i])->sort, NULL);
        vec_push(&none, term_equal(store, loop.post.data[*i], s->vars.data[*i]));
    }
    term some[] = {term_bound(store, count, false, RAT(1)), TERM_TRUE, TERM_TRUE};
    for (uint32_t end = 0; end < 2; end++) {
        budget_restore(b, turn);
        budget_narrow(b, part);
        some[1 + end] =
            consequences_on(s, body, end ? &body->post : &s->vars, end ? &loop.post : &s->vars);
    }
    budget_restore(b, turn);
    loop.guard = term_and2(store, recurrences_after(&r, s, loop.post.data, count),
                           term_or2(store, term_and(store, none.data, none.size),
                                    term_and(store, some, LENGTH(some))));
    vec_clear(&none);
    recurrences_clear(&r);
    return loop;
}
