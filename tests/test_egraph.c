#include "support.h"

#include "theory/egraph.h"

enum { LEAVES = 5, TERMS = 24, EQUATIONS = 30, MOST_ASSUMED = 9, FUNCTIONS = 2 };

/* Terms are numbered from 0. Function i has i + 1 arguments. */
typedef struct world {
    env env;
    cdcl *core;
    egraph *graph;
    uint32_t terms, equations;
    struct shape {
        uint32_t function;
        term args[FUNCTIONS];
    } shapes[TERMS];
    struct stated {
        lit lit;
        term left, right;
    } stated[EQUATIONS];
    term_vec heard;   /* pairs */
    index_vec levels; /* of `heard` */
} world;

static void unite(uint32_t *classes, term a, term b)
{
    uint32_t from = classes[a], to = classes[b];
    for (term t = 0; t < TERMS; t++)
        classes[t] = classes[t] == from ? to : classes[t];
}

static bool are_congruent(const world *w, const uint32_t *classes, term a, term b)
{
    bool same = w->shapes[a].function == w->shapes[b].function;
    for (uint32_t i = 0; same && i <= w->shapes[a].function; i++)
        same = classes[w->shapes[a].args[i]] == classes[w->shapes[b].args[i]];
    return same;
}

/* Congruence closure by brute force. Returns whether the literals are consistent. */
static bool close_over(uint32_t *classes, const world *w, const lit_vec *lits)
{
    for (term t = 0; t < TERMS; t++)
        classes[t] = t;
    for (uint32_t i = 0; i < w->equations; i++)
        if (index_vec_has(lits, w->stated[i].lit))
            unite(classes, w->stated[i].left, w->stated[i].right);
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        for (term a = LEAVES; a < w->terms; a++) {
            for (term b = LEAVES; b < a; b++) {
                if (classes[a] != classes[b] && are_congruent(w, classes, a, b)) {
                    unite(classes, a, b);
                    has_changed = true;
                }
            }
        }
    }
    for (uint32_t i = 0; i < w->equations; i++)
        if (index_vec_has(lits, lit_not(w->stated[i].lit)) &&
            classes[w->stated[i].left] == classes[w->stated[i].right])
            return false;
    return true;
}

static void hear(void *self, const merger *m)
{
    world *w = self;
    cr_assert(m->root != m->absorbed);
    cr_assert(egraph_root(w->graph, m->left) == m->absorbed);
    cr_assert(egraph_root(w->graph, m->right) == m->root);
    EGRAPH_CLASS (member, w->graph, m->absorbed)
        cr_assert(egraph_root(w->graph, member) == m->absorbed);
    vec_append(&w->heard, ((term[]){m->left, m->right}), 2);
}

static void push(void *self)
{
    world *w = self;
    vec_push(&w->levels, w->heard.size);
}

static void backtrack(void *self, uint32_t level)
{
    world *w = self;
    w->heard.size = w->levels.data[level];
    w->levels.size = level;
}

static void add_term(world *w)
{
    struct shape *s = &w->shapes[w->terms];
    s->function = env_random(&w->env, FUNCTIONS);
    for (uint32_t i = 0; i <= s->function; i++)
        s->args[i] = env_random(&w->env, MIN(w->terms, 2 * LEAVES));
    egraph_add_application(w->graph, w->terms++, s->function, s->args, s->function + 1);
}

/* Some share a variable with an earlier one, which may have its value already. */
static void add_equation(world *w)
{
    struct stated s = {.left = env_random(&w->env, w->terms),
                       .right = env_random(&w->env, w->terms)};
    for (uint32_t i = 0; i < w->equations; i++)
        if (MIN(s.left, s.right) == MIN(w->stated[i].left, w->stated[i].right) &&
            MAX(s.left, s.right) == MAX(w->stated[i].left, w->stated[i].right))
            return;
    s.lit = w->equations && !env_random(&w->env, 8)
                ? w->stated[env_random(&w->env, w->equations)].lit
                : cdcl_new_var(w->core);
    cdcl_need(w->core, s.lit);
    cdcl_need(w->core, lit_not(s.lit));
    egraph_add_equation(w->graph, s.lit, s.left, s.right);
    w->stated[w->equations++] = s;
}

static void check_class(world *w, const uint32_t *classes, const uint32_t *heard, term t)
{
    term_vec members = {0}, parents = {0};
    EGRAPH_CLASS (member, w->graph, t)
        vec_push(&members, member);
    egraph_list_parents(&parents, w->graph, t);
    for (term other = 0; other < w->terms; other++) {
        bool is_equal = classes[other] == classes[t], is_parent = false;
        cr_assert((egraph_root(w->graph, other) == egraph_root(w->graph, t)) == is_equal);
        cr_assert(index_vec_has(&members, other) == is_equal);
        cr_assert((heard[other] == heard[t]) == is_equal);
        for (uint32_t i = 0; other >= LEAVES && i <= w->shapes[other].function; i++)
            is_parent = is_parent || classes[w->shapes[other].args[i]] == classes[t];
        cr_assert(index_vec_has(&parents, other) == is_parent);
    }
    vec_clear(&members);
    vec_clear(&parents);
}

static void check_explanation(world *w, term t)
{
    lit_vec reason = {0};
    uint32_t classes[TERMS];
    term other = egraph_next(w->graph, t);
    egraph_explain(&reason, w->graph, t, other);
    VEC_EACH (l, &reason)
        cr_assert(cdcl_value(w->core, *l) > 0);
    close_over(classes, w, &reason);
    cr_assert(classes[t] == classes[other]);
    vec_clear(&reason);
}

static void check_solution(world *w)
{
    lit_vec assigned = {0};
    for (uint32_t i = 0; i < w->equations; i++)
        if (cdcl_value(w->core, w->stated[i].lit))
            vec_push(&assigned, w->stated[i].lit ^ (cdcl_value(w->core, w->stated[i].lit) < 0));
    uint32_t classes[TERMS], heard[TERMS];
    cr_assert(close_over(classes, w, &assigned));
    for (uint32_t i = 0; i < w->equations; i++)
        if (classes[w->stated[i].left] == classes[w->stated[i].right])
            cr_assert(cdcl_value(w->core, w->stated[i].lit) > 0);
    for (term t = 0; t < TERMS; t++)
        heard[t] = t;
    for (uint32_t i = 0; i < w->heard.size; i += 2)
        unite(heard, w->heard.data[i], w->heard.data[i + 1]);
    for (term t = 0; t < w->terms; t++)
        check_class(w, classes, heard, t);
    check_explanation(w, env_random(&w->env, w->terms));
    vec_clear(&assigned);
}

/* Terms and equations come while the assumptions of the last round stand, and most of those stay.
 */
static answer play_round(world *w, lit_vec *assumed)
{
    if (w->terms < TERMS)
        add_term(w);
    add_equation(w);
    if (assumed->size == MOST_ASSUMED || !env_random(&w->env, 5))
        assumed->size = env_random(&w->env, assumed->size + 1) / 2;
    vec_push(assumed, w->stated[env_random(&w->env, w->equations)].lit ^ !env_random(&w->env, 3));
    cdcl_assume(w->core, assumed->data, assumed->size, assumed->size);
    answer result = cdcl_solve(w->core);
    if (result == ANSWER_SAT) {
        check_solution(w);
        return result;
    }
    cr_assert(result == ANSWER_UNSAT);
    /* An equation whose sides are equal makes those with the same literal hold too. */
    lit_vec implied = {0};
    vec_append(&implied, cdcl_core(w->core)->data, cdcl_core(w->core)->size);
    VEC_EACH (l, &implied)
        cr_assert(index_vec_has(assumed, *l));
    uint32_t classes[TERMS];
    for (uint32_t known = NONE; close_over(classes, w, &implied);) {
        cr_assert(known != implied.size);
        known = implied.size;
        for (uint32_t i = 0; i < w->equations; i++)
            if (classes[w->stated[i].left] == classes[w->stated[i].right])
                index_vec_include(&implied, w->stated[i].lit);
    }
    vec_clear(&implied);
    assumed->size /= 2;
    return result;
}

Test(egraph, agrees_with_brute_force_as_terms_arrive_during_the_search)
{
    int answers[3] = {0};
    for (uint64_t seed = 0; seed < 300; seed++) {
        world w = {.terms = LEAVES};
        env_init(&w.env);
        w.env.random = hash_mix(seed, 1);
        w.core = cdcl_new(&w.env);
        cdcl_add_theory(w.core,
                        &(theory){.self = &w, .merge = hear, .push = push, .backtrack = backtrack});
        w.graph = egraph_new(&w.env, w.core);
        lit_vec assumed = {0};
        for (int round = 0; round < EQUATIONS; round++)
            answers[play_round(&w, &assumed)]++;
        cdcl_free(w.core);
        vec_clear(&assumed);
        vec_clear(&w.heard);
        vec_clear(&w.levels);
    }
    cr_assert(answers[ANSWER_SAT] > 3000 && answers[ANSWER_UNSAT] > 500);
}
