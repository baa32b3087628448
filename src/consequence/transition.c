#include "consequence/transition.h"

#include "term/build.h"
#include "term/walk.h"

transition transition_assume(const state_space *s, term guard)
{
    return transition_copy(&(transition){guard, s->vars});
}

transition transition_copy(const transition *t)
{
    transition copy = {.guard = t->guard};
    vec_append(&copy.post, t->post.data, t->post.size);
    return copy;
}

transition transition_sequence(const state_space *s, const transition *a, const transition *b)
{
    if (a->guard == TERM_FALSE || b->guard == TERM_FALSE)
        return transition_assume(s, TERM_FALSE);
    substitution u = {0};
    for (uint32_t i = 0; i < s->vars.size; i++)
        substitution_bind(&u, s->vars.data[i], a->post.data[i]);
    term_vec vars = {0};
    transition both = transition_copy(b);
    vec_push(&both.post, b->guard);
    term_list_variables(&vars, s->store, both.post.data, both.post.size);
    VEC_EACH (var, &vars)
        if (map_get(&u.image, *var) == NONE)
            substitution_bind(&u, *var,
                              term_new_var(s->store, term_at(s->store, *var)->sort, NULL));
    VEC_EACH (value, &both.post)
        *value = substitution_apply(&u, s->store, *value);
    both.guard = term_and2(s->store, a->guard, vec_pop(&both.post));
    budget_spend(&s->env->budget, 20 * (uint64_t)u.image.size + term_store_take_work(s->store));
    map_clear(&u.image);
    vec_clear(&vars);
    return both;
}

transition transition_choice(const state_space *s, const transition *a, const transition *b)
{
    if (a->guard == TERM_FALSE || b->guard == TERM_FALSE)
        return transition_copy(a->guard == TERM_FALSE ? b : a);
    transition either = transition_copy(a);
    term_vec sides[2] = {0};
    vec_push(&sides[0], a->guard);
    vec_push(&sides[1], b->guard);
    for (uint32_t i = 0; i < s->vars.size; i++) {
        if (a->post.data[i] == b->post.data[i])
            continue;
        ASSUME(either.post.data);
        either.post.data[i] =
            term_new_var(s->store, term_at(s->store, s->vars.data[i])->sort, NULL);
        vec_push(&sides[0], term_equal(s->store, either.post.data[i], a->post.data[i]));
        vec_push(&sides[1], term_equal(s->store, either.post.data[i], b->post.data[i]));
    }
    either.guard = term_or2(s->store, term_and(s->store, sides[0].data, sides[0].size),
                            term_and(s->store, sides[1].data, sides[1].size));
    vec_clear(&sides[0]);
    vec_clear(&sides[1]);
    return either;
}
