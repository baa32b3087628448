/* Algebraic program analysis: heads are eliminated one by one, the innermost first, and each loop
 * is replaced by its summary. With refinement, after Cyphert et al., "Refinement of Path
 * Expressions for Static Analysis", the paths of a loop that can only come in one order are
 * summarised apart. */
#include "consequence/transition.h"
#include "program/graph.h"
#include "term/build.h"
#include "verify/prover.h"

enum { MAX_PATHS = 10, HULL_TICKS = 300000 };

typedef VEC(transition) transition_vec;

typedef struct analysis {
    prover *prover;
    state_space space;
    bool is_refined;
    uint64_t loop_ticks;
    uint32_t size;         /* the heads, and last, the targets */
    transition_vec *paths; /* by where they start and end */
    transition *loops;     /* by head, once it is eliminated */
} analysis;

static transition_vec *paths_between(const analysis *a, uint32_t from, uint32_t to)
{
    return &a->paths[from * a->size + to];
}

static void transitions_clear(transition_vec *list)
{
    VEC_EACH (t, list)
        transition_clear(t);
    vec_clear(list);
}

static void replace(transition *t, transition value)
{
    transition_clear(t);
    *t = value;
}

/* The choice among the paths in a set, or for NULL, among all. */
static transition any_of(const analysis *a, const transition_vec *list, const bitset *chosen)
{
    transition result = transition_assume(&a->space, TERM_FALSE);
    for (uint32_t i = 0; i < list->size; i++)
        if (!chosen || bitset_has(chosen, i))
            replace(&result, transition_choice(&a->space, &result, &list->data[i]));
    return result;
}

static void add_path(const analysis *a, transition_vec *list, transition t)
{
    if (list->size < MAX_PATHS && t.guard != TERM_FALSE) {
        vec_push(list, t);
        return;
    }
    if (list->size)
        replace(&vec_last(list), transition_choice(&a->space, &vec_last(list), &t));
    transition_clear(&t);
}

static void add_segment(const analysis *a, const segment *s)
{
    const prover *p = a->prover;
    term_vec context = {0};
    prover_list_context(&context, p, s);
    transition t = transition_assume(&a->space, term_and(p->store, context.data, context.size));
    for (uint32_t i = 0; i < s->path.values.size; i++)
        for (uint32_t k = 0; k < t.post.size; k++)
            if (a->space.vars.data[k] == p->system.vars.data[s->to].data[i])
                t.post.data[k] = s->path.values.data[i];
    add_path(a, paths_between(a, s->from, s->to == NONE ? a->size - 1 : s->to), t);
    vec_clear(&context);
}

static transition iterate(const analysis *a, const transition_vec *list, const bitset *chosen)
{
    budget *b = &a->prover->env->budget;
    transition body = any_of(a, list, chosen);
    uint64_t turn = budget_narrow(b, a->loop_ticks);
    replace(&body, transition_iterate(&a->space, &body));
    budget_restore(b, turn);
    return body;
}

static graph which_can_follow(const analysis *a, const transition_vec *list)
{
    graph g = {0};
    vec_fill(&g, list->size, 0);
    for (uint32_t i = 0; i < list->size * list->size; i++) {
        transition both = transition_sequence(&a->space, &list->data[i / list->size],
                                              &list->data[i % list->size]);
        if (i / list->size == i % list->size ||
            oracle_check(a->prover->oracle, &(term_vec){&both.guard, 1, 0}, 0, LINEARISED) !=
                ANSWER_UNSAT)
            graph_link(&g, i / list->size, i % list->size);
        transition_clear(&both);
    }
    graph_close(&g);
    return g;
}

/* The summaries of the strongly connected sets of paths, in an order that every run keeps. */
static transition refine(const analysis *a, const transition_vec *list)
{
    graph g = which_can_follow(a, list);
    transition result = transition_assume(&a->space, TERM_TRUE);
    bitset done = {0};
    for (uint32_t reach = list->size; reach; reach--) {
        for (uint32_t i = 0; i < list->size; i++) {
            if (bitset_has(&done, i) || bitset_count_common(&g.data[i], &g.data[i]) != reach)
                continue;
            bitset phase = {0};
            BITSET_EACH (j, &g.data[i])
                if (graph_has(&g, j, i))
                    bitset_add(&phase, j);
            transition loop = iterate(a, list, &phase);
            replace(&result, transition_sequence(&a->space, &result, &loop));
            bitset_unite(&done, &phase);
            transition_clear(&loop);
            vec_clear(&phase);
        }
    }
    vec_clear(&done);
    graph_clear(&g);
    return result;
}

static void eliminate(const analysis *a, uint32_t head)
{
    transition_vec *own = paths_between(a, head, head);
    transition *loop = &a->loops[head];
    if (!own->size)
        *loop = transition_assume(&a->space, TERM_TRUE);
    else
        *loop = a->is_refined ? refine(a, own) : iterate(a, own, NULL);
    for (uint32_t from = 0; from < head; from++) {
        VEC_EACH (into, paths_between(a, from, head)) {
            replace(into, transition_sequence(&a->space, into, loop));
            for (uint32_t to = 1; to < a->size; to++)
                for (uint32_t i = 0;
                     (to < head || to == a->size - 1) && i < paths_between(a, head, to)->size; i++)
                    add_path(
                        a, paths_between(a, from, to),
                        transition_sequence(&a->space, into, &paths_between(a, head, to)->data[i]));
        }
    }
}

/* By head, what follows from all paths to it. The paths into each now end with its loop. */
static term_vec *find_invariants(const analysis *a)
{
    prover *p = a->prover;
    term_vec *found = NEW(term_vec, p->heads.size);
    transition_vec reach = {0};
    vec_push(&reach, transition_assume(&a->space, TERM_TRUE));
    for (uint32_t head = 1; head < p->heads.size; head++) {
        transition all = transition_assume(&a->space, TERM_FALSE);
        for (uint32_t from = 0; from < head; from++) {
            transition last = any_of(a, paths_between(a, from, head), NULL);
            replace(&last, transition_sequence(&a->space, &reach.data[from], &last));
            replace(&all, transition_choice(&a->space, &all, &last));
            transition_clear(&last);
        }
        vec_push(&reach, all);
        consequence_query q = {.hull_ticks = HULL_TICKS};
        vec_push(&q.formulas, all.guard);
        VEC_EACH (var, &p->system.vars.data[head])
            for (uint32_t k = 0; k < all.post.size; k++)
                if (a->space.vars.data[k] == *var)
                    vec_push(&q.subjects, all.post.data[k]);
        uint64_t turn = budget_narrow(&p->env->budget, a->loop_ticks / 4);
        consequences c;
        consequences_find(&c, p->env, p->store, &q);
        budget_restore(&p->env->budget, turn);
        term_list_conjuncts(&found[head], p->store,
                            consequences_formula(&c, p->store, p->system.vars.data[head].data));
        consequences_clear(&c);
        consequence_query_clear(&q);
    }
    transitions_clear(&reach);
    return found;
}

static bool rules_out_targets(const analysis *a)
{
    prover *p = a->prover;
    const transition_vec *list = paths_between(a, 0, a->size - 1);
    uint64_t effort = p->oracle->effort;
    p->oracle->effort *= 8;
    bool safe = true;
    VEC_EACH (t, list)
        safe = safe && oracle_decide(p->oracle, &(term_vec){&t->guard, 1, 0}, 0) == ANSWER_UNSAT;
    p->oracle->effort = effort;
    for (uint32_t i = 0; safe && i < list->size; i++)
        verdict_oblige(p->verdict, "no error is reached through the summaries of the loops", 0, 0,
                       &(term_vec){&list->data[i].guard, 1, 0});
    return safe;
}

bool try_summaries(prover *p, bool refined)
{
    enum { MAX_HEADS = 100 };
    const budget *b = &p->env->budget;
    if (p->heads.size > MAX_HEADS || prover_is_out(p))
        return false;
    analysis a = {.prover = p,
                  .space = {p->env, p->store, {0}, HULL_TICKS},
                  .is_refined = refined,
                  .loop_ticks = (b->turn_end - b->ticks) / (p->heads.size + 1),
                  .size = p->heads.size + 1};
    a.paths = NEW(transition_vec, (size_t)a.size * a.size);
    a.loops = NEW(transition, a.size);
    VEC_EACH (vars, &p->system.vars)
        vec_append(&a.space.vars, vars->data, vars->size);
    index_vec_normalise(&a.space.vars);
    VEC_EACH (s, &p->system.segments)
        add_segment(&a, s);
    for (uint32_t head = p->heads.size; --head && !prover_is_out(p);)
        eliminate(&a, head);
    bool is_whole = !prover_is_out(p), safe = is_whole && rules_out_targets(&a);
    if (is_whole) {
        term_vec *found = find_invariants(&a);
        /* They hold, but only those that are inductive become facts, which others can check. */
        if (!safe && p->env->options.method == METHOD_AUTO)
            learn_facts(p, 0, found);
        for (uint32_t head = 1; safe && head < p->heads.size; head++) {
            vec_push(&p->verdict->claims, (claim){.kind = CLAIM_SUMMARISED,
                                                  .head = head,
                                                  .terms = found[head],
                                                  .condition = TERM_TRUE});
            found[head] = (term_vec){0};
        }
        term_lists_free(found, p->heads.size);
    }
    if (safe) {
        p->verdict->answer = ANSWER_SAT;
        p->verdict->method = refined ? "refined loop summaries" : "loop summaries";
    }
    for (uint32_t i = 0; i < a.size * a.size; i++)
        transitions_clear(&a.paths[i]);
    for (uint32_t i = 0; i < a.size; i++)
        transition_clear(&a.loops[i]);
    memory_free(a.paths);
    memory_free(a.loops);
    vec_clear(&a.space.vars);
    return safe;
}
