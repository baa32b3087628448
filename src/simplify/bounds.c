/* Derives bounds on variables, and simplifies terms by their intervals.
 *
 * Every bound that is used stays a fact, so other facts may be simplified away by it. */
#include "simplify/passes.h"
#include "term/range.h"

enum { PROPAGATION_SWEEPS = 2, MAX_DERIVED_BITS = 512 };

typedef struct bounds {
    simplifier *s;
    ranges ranges;
    index_vec bound_steps[2]; /* by side and node, for variables */
    index_vec support;        /* by node, the bounds behind its interval */
    term_walk supported;
    term_vec derived; /* variables with a bound that is not a fact yet */
} bounds;

static const interval *range_of(step *why, bounds *b, term t)
{
    simplifier *s = b->s;
    TERM_WALK (next, &b->supported, s->store, t) {
        const term_node *node = term_at(s->store, next);
        step all = derivation_join(&s->proof, index_vec_get(&b->bound_steps[LOWER], term_id(next)),
                                   index_vec_get(&b->bound_steps[UPPER], term_id(next)));
        for (uint32_t i = 0; sort_is_arithmetic(node->sort) && i < node->arity; i++)
            all = derivation_join(&s->proof, all, b->support.data[term_id(node->args[i])]);
        index_vec_set(&b->support, term_id(next), all);
        budget_spend(&s->env->budget, 20 + 10 * (uint64_t)node->arity);
    }
    *why = derivation_join(&s->proof, *why, b->support.data[term_id(t)]);
    return ranges_get(&b->ranges, s->store, t);
}

/* Makes later intervals take the newest bounds into account. */
static void refresh(bounds *b)
{
    b->ranges.walk.seen.size = 0;
    b->supported.seen.size = 0;
}

static term bounded_variable(interval *out, const term_store *store, term formula)
{
    term t = ranges_read_bound(out, store, formula);
    return t != NONE && term_is(store, t, KIND_VAR) ? t : NONE;
}

static void tighten(bounds *b, term var, const interval *to, step why, bool is_fact)
{
    simplifier *s = b->s;
    for (side end = LOWER; end <= UPPER; end++) {
        if (!to->finite[end] ||
            !interval_tighten(ranges_at(&b->ranges, s->store, var), end, &to->end[end]))
            continue;
        step bound =
            is_fact
                ? why
                : derivation_add(&s->proof, RULE_BOUND,
                                 term_bound(s->store, var, end == UPPER, &to->end[end]), why, NONE);
        index_vec_set(&b->bound_steps[end], term_id(var), bound);
        step *support = term_id(var) < b->support.size ? &b->support.data[term_id(var)] : NULL;
        if (support)
            *support = derivation_join(&s->proof, *support, bound);
        if (!is_fact)
            vec_push(&b->derived, var);
    }
}

/* A disjunction of bounds on one variable gives their hull. */
static void take_hull(bounds *b, term fact, step why)
{
    const term_node *node = term_at(b->s->store, fact);
    interval hull = {0}, part = {0};
    term var = bounded_variable(&hull, b->s->store, node->args[0]);
    for (uint32_t i = 1; var != NONE && i < node->arity; i++) {
        var = bounded_variable(&part, b->s->store, node->args[i]) == var ? var : NONE;
        interval_join(&hull, &part);
    }
    if (var != NONE)
        tighten(b, var, &hull, why, false);
    interval_clear(&hull);
    interval_clear(&part);
}

/* From sign * (p + gap) >= 0: each summand is at least minus the most that the others can be. */
static void propagate(bounds *b, term p, int sign, int gap, step why)
{
    term_store *store = b->s->store;
    term_sum sum = term_as_sum(store, &p);
    side most = sign > 0 ? UPPER : LOWER;
    uint32_t open = NONE;
    for (uint32_t i = 0; i < sum.size; i++) {
        if (ranges_get(&b->ranges, store, sum.monomials[i])
                ->finite[side_through(most, &sum.coefs[i])])
            continue;
        if (open != NONE)
            return;
        open = i;
    }
    rat total = {0};
    rat_add(&total, &sum.coefs[sum.size], RAT(gap));
    for (uint32_t i = 0; i < sum.size; i++)
        rat_addmul(&total, &sum.coefs[i],
                   &range_of(&why, b, sum.monomials[i])->end[side_through(most, &sum.coefs[i])]);
    interval implied = {0};
    for (uint32_t i = 0; i < sum.size; i++) {
        term var = sum.monomials[i];
        if ((open != NONE && open != i) || !term_is(store, var, KIND_VAR) ||
            !term_is_int(store, var))
            continue;
        side used = side_through(most, &sum.coefs[i]), end = side_flip(used);
        rat *value = &implied.end[end];
        rat_div(value, &total, &sum.coefs[i]);
        rat_sub(value, &ranges_at(&b->ranges, store, var)->end[used], value);
        (end == LOWER ? rat_ceil : rat_floor)(value, value);
        implied.finite[end] = rat_bits(value) <= MAX_DERIVED_BITS;
        tighten(b, var, &implied, why, false);
        interval_clear(&implied);
    }
    rat_clear(&total);
}

static void derive_from(bounds *b, term fact, step why)
{
    const term_node *node = term_at(b->s->store, fact);
    bool negated = term_is_negated(fact);
    if (node->kind == KIND_OR) {
        take_hull(b, fact, why);
    } else if (node->kind == KIND_ZERO && !negated) {
        propagate(b, node->args[0], 1, 0, why);
        propagate(b, node->args[0], -1, 0, why);
    } else if (node->kind == KIND_GE) {
        term p = node->args[0];
        propagate(b, p, negated ? -1 : 1, negated && term_is_int(b->s->store, p), why);
    }
}

static term decide_atom(term atom, term_kind kind, const interval *range)
{
    if (interval_sign(range, UPPER) < 0)
        return TERM_FALSE;
    if (kind == KIND_GE)
        return interval_sign(range, LOWER) >= 0 ? TERM_TRUE : atom;
    if (interval_sign(range, LOWER) > 0)
        return TERM_FALSE;
    return interval_is_point(range) ? TERM_TRUE : atom;
}

/* A division whose quotient is known is linear. */
static term decide_division(step *why, bounds *b, term t)
{
    term_store *store = b->s->store;
    const term_node *node = term_at(store, t);
    const interval *range = range_of(why, b, term_div(store, node->args[0], node->args[1]));
    if (!interval_is_point(range))
        return t;
    term quotient = term_number(store, &range->end[LOWER]);
    return node->kind == KIND_DIV
               ? quotient
               : term_sub(store, node->args[0], term_mul(store, quotient, node->args[1]));
}

static void decide(void *self, term old, image *rebuilt)
{
    (void)old;
    bounds *b = self;
    term t = term_positive(rebuilt->t), decided = t;
    const term_node *node = term_at(b->s->store, t);
    step why = rebuilt->why;
    if (kind_is_comparison(node->kind))
        decided = decide_atom(t, node->kind, range_of(&why, b, node->args[0]));
    else if (node->kind == KIND_DIV || node->kind == KIND_MOD)
        decided = decide_division(&why, b, t);
    if (decided != t)
        *rebuilt = (image){decided ^ (rebuilt->t & 1), why};
}

/* Adds the bounds of a variable as facts, as one equation or `false` where they meet or cross. */
static void state_bounds(bounds *b, term var)
{
    simplifier *s = b->s;
    step steps[] = {index_vec_get(&b->bound_steps[LOWER], term_id(var)),
                    index_vec_get(&b->bound_steps[UPPER], term_id(var))};
    const interval *range = ranges_at(&b->ranges, s->store, var);
    if (interval_is_point(range) || interval_is_empty(range)) {
        term formula = interval_is_empty(range)
                           ? TERM_FALSE
                           : term_equal(s->store, var, term_number(s->store, &range->end[LOWER]));
        simplifier_add(s, formula,
                       derivation_add(&s->proof, RULE_BOUND, formula, steps[LOWER], steps[UPPER]));
    }
    for (side end = LOWER; end <= UPPER; end++)
        if (steps[end] != NONE)
            simplifier_add(s, s->proof.data[steps[end]].formula, steps[end]);
}

static void rewrite_facts(bounds *b, const fact_list *old)
{
    simplifier *s = b->s;
    rewriter r = {.simplifier = s, .rule = RULE_RANGES, .refine = decide, .self = b};
    interval read = {0};
    for (uint32_t i = 0; i < old->formulas.size && rewriter_visit(&r, old->formulas.data[i]); i++) {
        term fact = old->formulas.data[i], var = bounded_variable(&read, s->store, fact);
        if (var != NONE)
            state_bounds(b, var);
        rewriter_add(&r, fact, old->steps.data[i], rewriter_image(&r, fact));
    }
    VEC_EACH (var, &b->derived)
        state_bounds(b, *var);
    interval_clear(&read);
    rewriter_clear(&r);
}

void simplify_bounds(simplifier *s)
{
    bounds b = {.s = s};
    fact_list old = simplifier_take_facts(s);
    interval read = {0};
    for (uint32_t i = 0; i < old.formulas.size && !simplifier_stopped(s); i++) {
        term var = bounded_variable(&read, s->store, old.formulas.data[i]);
        if (var != NONE)
            tighten(&b, var, &read, old.steps.data[i], true);
    }
    interval_clear(&read);
    for (uint32_t sweep = 0; sweep < PROPAGATION_SWEEPS; sweep++) {
        uint32_t derived = b.derived.size;
        for (uint32_t i = 0; i < old.formulas.size && !simplifier_stopped(s); i++)
            derive_from(&b, old.formulas.data[i], old.steps.data[i]);
        if (derived == b.derived.size)
            break;
        refresh(&b);
    }
    rewrite_facts(&b, &old);
    fact_list_clear(&old);
    ranges_clear(&b.ranges);
    vec_clear(&b.bound_steps[LOWER]);
    vec_clear(&b.bound_steps[UPPER]);
    vec_clear(&b.support);
    vec_clear(&b.derived);
    term_walk_clear(&b.supported);
}
