/* To look ahead is to preprocess with one more literal, and to weigh what is left. The heaviest
 * leaf is split next, on the literal that makes both sides lightest (Heule, Kullmann, Wieringa and
 * Biere's cube and conquer). A short search keeps the splits away from leaves that are easy. */
#include "solver/cubes.h"

#include "simplify/simplifier.h"
#include "term/build.h"
#include "term/range.h"

#include <math.h>

enum { CANDIDATES = 12, MAX_ROUNDS = 16, MAX_ATOM_DEGREE = 16, OPEN_END_BITS = 6 };

typedef struct leaf {
    term_vec cube;
    term_vec facts; /* what preprocessing leaves of the assertions and the cube */
    double weight;  /* about the logarithm of the number of cases */
    enum { LEAF_CLOSED, LEAF_EASY, LEAF_HARD } state;
} leaf;

typedef struct candidate {
    term t;
    uint32_t uses;
} candidate;

typedef VEC(candidate) candidate_vec;

static bool is_refuted(const term_vec *facts)
{
    return facts->size && facts->data[0] == TERM_FALSE;
}

static bool is_atom(const term_node *node)
{
    return kind_is_comparison(node->kind) || (node->kind == KIND_VAR && node->sort == SORT_BOOL);
}

static double bits_of(const interval *range, sort which)
{
    if (!interval_is_bounded(range))
        return OPEN_END_BITS * (3 - range->finite[LOWER] - range->finite[UPPER]);
    double width = rat_approximate(&range->end[UPPER]) - rat_approximate(&range->end[LOWER]);
    return width > 0 && isfinite(width) ? log2(1 + width * (which == SORT_INT ? 1 : 16)) : 0;
}

static double weigh(solver *s, const term_vec *facts)
{
    ranges known = {0};
    ranges_assume(&known, &s->store, facts->data, facts->size);
    term_vec nodes = {0};
    term_list_nodes(&nodes, &s->store, facts->data, facts->size);
    double weight = 0;
    VEC_EACH (t, &nodes) {
        const term_node *node = term_at(&s->store, *t);
        if (node->kind == KIND_VAR && sort_is_arithmetic(node->sort))
            weight += bits_of(ranges_at(&known, &s->store, *t), node->sort);
        else if (node->kind == KIND_OR)
            weight += log2(node->arity) / 2;
        else
            weight += is_atom(node) || node->kind == KIND_ITE || node->kind == KIND_PRODUCT;
    }
    /* An atom that is a fact is no choice. */
    VEC_EACH (fact, facts)
        weight -= is_atom(term_at(&s->store, *fact));
    budget_spend(&s->env.budget, 30 * (uint64_t)nodes.size);
    vec_clear(&nodes);
    ranges_clear(&known);
    return weight;
}

/* Sets `out`, which may be `facts`, to what is left of them with the literal. */
static void propagate(term_vec *out, solver *s, const term_vec *facts, term literal)
{
    simplifier p;
    simplifier_init(&p, &s->env, &s->store);
    for (uint32_t i = 0; i < facts->size; i++)
        simplifier_assert(&p, facts->data[i], i);
    simplifier_assert(&p, literal, facts->size);
    simplifier_run(&p);
    out->size = 0;
    vec_append(out, p.facts.formulas.data, p.facts.formulas.size);
    simplifier_clear(&p);
}

/* The weight with the literal, or a negative number if that is refuted. */
static double look_ahead(solver *s, const leaf *l, term literal)
{
    term_mark mark = term_store_mark(&s->store);
    term_vec facts = {0};
    propagate(&facts, s, &l->facts, literal);
    double weight = is_refuted(&facts) ? -1 : weigh(s, &facts);
    vec_clear(&facts);
    solver_release_terms(s, mark);
    return weight;
}

/* Marks, by node, the named variables and the short polynomials and comparisons over them. */
static void mark_sayable(byte_vec *sayable, const term_store *s, const term_vec *nodes)
{
    VEC_EACH (t, nodes) {
        const term_node *node = term_at(s, *t);
        bool is_plain = node->kind == KIND_VAR
                            ? s->names.data[node->symbol] && node->sort < SORT_USER
                            : node->kind == KIND_SUM || node->kind == KIND_PRODUCT ||
                                  kind_is_comparison(node->kind);
        for (uint32_t i = 0; i < node->arity; i++)
            is_plain = is_plain && byte_vec_get(sayable, term_id(node->args[i])) &&
                       (node->kind != KIND_PRODUCT || term_is(s, node->args[i], KIND_VAR));
        if (is_plain && node->degree <= MAX_ATOM_DEGREE)
            byte_vec_mark(sayable, term_id(*t), 1);
    }
}

static int compare_uses(const void *left, const void *right)
{
    const candidate *a = left, *b = right;
    return a->uses != b->uses ? (a->uses < b->uses) - (a->uses > b->uses)
                              : (a->t > b->t) - (a->t < b->t);
}

/* A bound that halves the range of a variable, or that doubles the known part of an open one. */
static term halving_bound(term_store *s, term var, const interval *range)
{
    rat at = {0};
    if (interval_is_bounded(range)) {
        rat_add(&at, &range->end[LOWER], &range->end[UPPER]);
        rat_div(&at, &at, RAT(2));
    } else if (range->finite[LOWER] || range->finite[UPPER]) {
        side known = range->finite[LOWER] ? LOWER : UPPER;
        rat_abs(&at, &range->end[known]);
        rat_add(&at, &at, RAT(1));
        (known == LOWER ? rat_add : rat_sub)(&at, &range->end[known], &at);
    }
    term bound = term_bound(s, var, true, &at);
    rat_clear(&at);
    return bound;
}

/* The atoms and the bounds on the variables that are used most, in turns. */
static void list_candidates(term_vec *literals, term_store *s, const term_vec *facts)
{
    term_vec nodes = {0};
    term_list_nodes(&nodes, s, facts->data, facts->size);
    byte_vec sayable = {0};
    mark_sayable(&sayable, s, &nodes);
    uint32_t *uses = NEW(uint32_t, s->nodes.size);
    VEC_EACH (t, &nodes)
        for (uint32_t i = 0; i < term_at(s, *t)->arity; i++)
            uses[term_id(term_at(s, *t)->args[i])] += term_is(s, *t, KIND_PRODUCT) ? 4 : 1;
    ranges known = {0};
    ranges_assume(&known, s, facts->data, facts->size);
    candidate_vec ranked[2] = {{0}};
    VEC_EACH (t, &nodes) {
        const term_node *node = term_at(s, *t);
        if (uses[term_id(*t)] && byte_vec_get(&sayable, term_id(*t)) &&
            (is_atom(node) ||
             (node->kind == KIND_VAR && !interval_is_point(ranges_at(&known, s, *t)))))
            vec_push(&ranked[!is_atom(node)], (candidate){*t, uses[term_id(*t)]});
    }
    vec_sort(&ranked[0], compare_uses);
    vec_sort(&ranked[1], compare_uses);
    for (uint32_t i = 0; i < CANDIDATES; i++) {
        if (i < ranked[0].size)
            vec_push(literals, ranked[0].data[i].t);
        if (i < ranked[1].size)
            vec_push(literals, halving_bound(s, ranked[1].data[i].t,
                                             ranges_at(&known, s, ranked[1].data[i].t)));
    }
    vec_clear(&ranked[0]);
    vec_clear(&ranked[1]);
    ranges_clear(&known);
    memory_free(uses);
    vec_clear(&sayable);
    vec_clear(&nodes);
}

/* The best literal, or NONE. If one side of a candidate is refuted, the leaf learns the other. */
static term choose_once(bool *has_learnt, solver *s, leaf *l)
{
    budget *b = &s->env.budget;
    uint64_t end = b->ticks + (uint64_t)s->env.options.cube_ticks;
    term_vec literals = {0};
    list_candidates(&literals, &s->store, &l->facts);
    term best = NONE, learnt = TERM_TRUE;
    double best_score = -1;
    for (uint32_t i = 0; i < literals.size && (i < 2 || b->ticks < end) && !budget_poll(b); i++) {
        term t = literals.data[i];
        if (index_vec_has(&l->cube, t) || index_vec_has(&l->cube, term_not(t)))
            continue;
        double with = look_ahead(s, l, t), without = look_ahead(s, l, term_not(t));
        double score = (0.1 + MAX(0, l->weight - with)) * (0.1 + MAX(0, l->weight - without));
        if (with < 0 || without < 0) {
            learnt = term_and2(&s->store, learnt, with < 0 ? term_not(t) : t);
        } else if (score > best_score) {
            best = t;
            best_score = score;
        }
    }
    vec_clear(&literals);
    *has_learnt = learnt != TERM_TRUE;
    if (*has_learnt) {
        propagate(&l->facts, s, &l->facts, learnt);
        l->weight = weigh(s, &l->facts);
    }
    return best;
}

static term choose(solver *s, leaf *l)
{
    term best = NONE;
    bool has_learnt = true;
    for (uint32_t round = 0; has_learnt && round < MAX_ROUNDS && (best == NONE || round < 2);
         round++) {
        term found = choose_once(&has_learnt, s, l);
        best = found == NONE ? best : found;
    }
    return is_refuted(&l->facts) ? NONE : best;
}

/* Whether a short search of its own settles the leaf. */
static bool is_easy(solver *s, const leaf *l, const options *asked)
{
    env outer = s->env;
    s->env.options = *asked;
    s->env.options.tick_limit = asked->cube_ticks;
    if (outer.budget.deadline > 0)
        s->env.options.time_limit =
            1 + (int64_t)(1000 * MAX(0, outer.budget.deadline - budget_clock()));
    uint32_t assertions = s->assertions.size;
    VEC_EACH (literal, &l->cube)
        solver_assert(s, *literal, false);
    answer result = solver_check(s, NULL, 0);
    solver_retract(s, assertions);
    budget_spend(&outer.budget, s->env.budget.ticks);
    s->env.budget = outer.budget;
    s->env.options = outer.options;
    return result != ANSWER_UNKNOWN;
}

static leaf child_of(solver *s, const leaf *parent, term literal, const options *asked)
{
    leaf l = {0};
    vec_append(&l.cube, parent->cube.data, parent->cube.size);
    if (literal != TERM_TRUE)
        vec_push(&l.cube, literal);
    propagate(&l.facts, s, &parent->facts, literal);
    l.weight = weigh(s, &l.facts);
    l.state = parent->state == LEAF_EASY || s->env.budget.stopped || is_easy(s, &l, asked)
                  ? LEAF_EASY
                  : LEAF_HARD;
    return l;
}

static int compare_leaves(const void *left, const void *right)
{
    const leaf *a = left, *b = right;
    if (a->state != b->state)
        return a->state > b->state ? -1 : 1;
    return (a->weight < b->weight) - (a->weight > b->weight);
}

void cubes_split(cube_list *out, solver *s, uint32_t count)
{
    /* These two passes keep satisfiability, but not what a variable or an atom stands for. */
    options asked = s->env.options;
    s->env.options.simplify_unconstrained = s->env.options.simplify_ites = false;
    VEC(leaf) leaves = {0};
    vec_push(&leaves,
             child_of(s, &(leaf){.facts = s->assertions, .state = LEAF_HARD}, TERM_TRUE, &asked));
    while (leaves.size < count && !budget_poll(&s->env.budget)) {
        leaf *next = leaves.data;
        VEC_EACH (l, &leaves)
            next = compare_leaves(l, next) < 0 ? l : next;
        if (next->state == LEAF_CLOSED)
            break;
        term literal = choose(s, next);
        if (literal == NONE) {
            next->state = LEAF_CLOSED;
            continue;
        }
        leaf parent = *next;
        *next = child_of(s, &parent, literal, &asked);
        vec_push(&leaves, child_of(s, &parent, term_not(literal), &asked));
        vec_clear(&parent.cube);
        vec_clear(&parent.facts);
    }
    vec_sort(&leaves, compare_leaves);
    VEC_EACH (l, &leaves) {
        vec_push(out, l->cube);
        vec_clear(&l->facts);
    }
    vec_clear(&leaves);
    s->env.options = asked;
}

void cube_list_clear(cube_list *cubes)
{
    VEC_EACH (cube, cubes)
        vec_clear(cube);
    vec_clear(cubes);
}
