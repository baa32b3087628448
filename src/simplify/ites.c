/* Moves comparisons into ite terms that choose among constants, such as program counters:
 * (= (ite c 1 t) 2) becomes (and (not c) (= t 2)). */
#include "simplify/passes.h"
#include "term/range.h"

enum { FILTER_WORDS = 4, LIFTS_PER_NODE = 40, MIN_LIFTS = 10000 };

/* The values that a term can take, modulo 256. */
typedef struct filter {
    uint64_t words[FILTER_WORDS];
    bool liftable; /* it is a constant, or an ite with a liftable branch, or affine in one */
} filter;

typedef struct ites {
    simplifier *s;
    ranges ranges;
    term_walk walk;
    VEC(filter) filters; /* by node */
    index_vec lifted;    /* by node, for comparisons */
    term_vec pending;
    uint64_t allowance;
} ites;

static uint32_t filter_bit(const rat *value)
{
    return (uint32_t)(rat_is_small_int(value) ? (uint64_t)value->num : rat_hash(value)) % (64 * FILTER_WORDS);
}

static filter make_filter(const ites *it, const term_node *node)
{
    filter f = {0};
    if (node->kind == KIND_SUM && !node->arity) {
        uint32_t bit = filter_bit(node->numbers);
        f.words[bit / 64] = (uint64_t)1 << bit % 64;
        f.liftable = true;
    } else if (node->kind == KIND_ITE && sort_is_arithmetic(node->sort)) {
        const filter *a = &it->filters.data[term_id(node->args[1])], *b = &it->filters.data[term_id(node->args[2])];
        for (int i = 0; i < FILTER_WORDS; i++)
            f.words[i] = a->words[i] | b->words[i];
        f.liftable = it->s->env->options.xa & 8 ? a->liftable && b->liftable : a->liftable || b->liftable;
    } else {
        memset(f.words, 0xff, sizeof f.words);
        f.liftable = node->kind == KIND_SUM && node->arity == 1 && it->filters.data[term_id(node->args[0])].liftable;
    }
    return f;
}

static const filter *filter_of(ites *it, term t)
{
    vec_fill(&it->filters, it->s->store->nodes.size, 0);
    TERM_WALK(next, &it->walk, it->s->store, t)
        it->filters.data[term_id(next)] = make_filter(it, term_at(it->s->store, next));
    return &it->filters.data[term_id(t)];
}

/* The truth of a comparison of one liftable monomial with a constant, or NONE. */
static term decide(ites *it, const term_node *atom, term_sum sum)
{
    const interval *range = ranges_get(&it->ranges, it->s->store, atom->args[0]);
    if (interval_sign(range, UPPER) < 0)
        return TERM_FALSE;
    if (atom->kind == KIND_GE)
        return interval_sign(range, LOWER) >= 0 ? TERM_TRUE : NONE;
    rat root = {0};
    rat_neg(&root, &sum.coefs[1]);
    uint32_t bit = filter_bit(&root);
    rat_clear(&root);
    return filter_of(it, sum.monomials[0])->words[bit / 64] >> bit % 64 & 1 ? NONE : TERM_FALSE;
}

static term lifted(const ites *it, term t)
{
    if (!kind_is_comparison(term_at(it->s->store, t)->kind))
        return t;
    return index_vec_get(&it->lifted, term_id(t));
}

/* The lifted form of a comparison, or NONE after making its branches pending. */
static term try_lift(ites *it, term t)
{
    term_store *store = it->s->store;
    const term_node *atom = term_at(store, t);
    term_sum sum = term_as_sum(store, &atom->args[0]);
    if (sum.size != 1 || !filter_of(it, sum.monomials[0])->liftable)
        return t;
    term decided = decide(it, atom, sum);
    if (decided != NONE)
        return decided;
    const term *parts = term_at(store, sum.monomials[0])->args;
    term branches[2];
    bool ready = true;
    for (int i = 0; i < 2; i++) {
        term p = term_affine(store, &sum.coefs[0], parts[1 + i], &sum.coefs[1]);
        term branch = atom->kind == KIND_GE ? term_ge_zero(store, p) : term_eq_zero(store, p);
        branches[i] = lifted(it, branch);
        if (branches[i] == NONE) {
            vec_push(&it->pending, branch);
            ready = false;
        }
    }
    return ready ? term_ite(store, parts[0], branches[0], branches[1]) : NONE;
}

static void lift(void *self, term old, image *rebuilt)
{
    (void)old;
    ites *it = self;
    term atom = term_positive(rebuilt->t);
    vec_push(&it->pending, atom);
    while (it->pending.size) {
        term t = vec_last(&it->pending), result = lifted(it, t);
        if (result == NONE) {
            result = it->allowance && !simplifier_stopped(it->s) ? try_lift(it, t) : t;
            it->allowance -= it->allowance > 0;
        }
        if (result != NONE) {
            index_vec_set(&it->lifted, term_id(t), result);
            it->pending.size--;
        }
    }
    rebuilt->t = lifted(it, atom) ^ (rebuilt->t & 1);
}

void simplify_ites(simplifier *s)
{
    ites it = {.s = s, .allowance = MIN_LIFTS + (uint64_t)LIFTS_PER_NODE * s->store->nodes.size};
    rewriter_finish(&(rewriter){.simplifier = s, .rule = RULE_ITE, .refine = lift, .self = &it});
    ranges_clear(&it.ranges);
    term_walk_clear(&it.walk);
    vec_clear(&it.filters);
    vec_clear(&it.lifted);
    vec_clear(&it.pending);
}
