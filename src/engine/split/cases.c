/* The clauses of a domain: linearisation rules 1 to 5 of the paper.
 *
 * The clauses hold whatever the domain is. What is artificial about it is in the bounds and in
 * `no_gaps`, which are only ever assumed. */
#include "engine/split/domain.h"

#include "term/build.h"
#include "term/evaluate.h"

static void list_value(domain *dom, const rat *value)
{
    VEC_EACH (old, &dom->values)
        if (rat_equal(old, value))
            return;
    if (interval_contains(&dom->current, value))
        vec_push(&dom->values, rat_copy(value));
}

/* Lists the multiples of 1 / denominator, but no more than `count` on each side of the one
 * nearest to 0. */
static void list_grid(domain *dom, int64_t denominator, int64_t count)
{
    rat centre = {0}, value = {0};
    if (!interval_contains(&dom->current, &centre)) {
        rat_mul(&centre, &dom->current.end[interval_sign(&dom->current, LOWER) > 0 ? LOWER : UPPER],
                RAT(denominator));
        rat_floor(&centre, &centre);
    }
    for (int64_t i = -count; i <= count; i++) {
        rat_add(&value, &centre, RAT(i));
        rat_div(&value, &value, RAT(denominator));
        list_value(dom, &value);
    }
    rat_clear(&centre);
    rat_clear(&value);
}

/* Section 3.2 of the paper is the grid. Section 3.3 takes any finite set: here, few values of
 * each denominator up to a bound. */
static void list_real_values(const options *o, domain *dom)
{
    if (o->split_reals == REALS_GRID) {
        list_grid(dom, o->split_denominator << dom->fineness, o->split_max);
    } else {
        for (uint32_t i = 0; i <= dom->fineness; i++)
            list_grid(dom, o->split_denominator * (i < 4 ? i + 1 : 1U << (i - 1)),
                      4 + 2 * (int64_t)dom->fineness);
    }
    list_value(dom, &dom->current.end[LOWER]);
    list_value(dom, &dom->current.end[UPPER]);
}

static int compare_values(const void *left, const void *right)
{
    return rat_cmp(left, right);
}

static void forbid_gaps(domains *d, domain *dom)
{
    encoder *e = &d->lin->encoder;
    if (dom->no_gaps != NONE)
        cdcl_add_clause(e->core, RULE_RESTRICTION, (lit[]){lit_not(dom->no_gaps)}, 1, GROUP_ALWAYS);
    dom->no_gaps = cdcl_new_var(e->core);
    rat_vec sorted = {0}; /* borrowed */
    vec_append(&sorted, dom->values.data, dom->values.size);
    vec_sort(&sorted, compare_values);
    for (uint32_t i = 1; i < sorted.size; i++) {
        lit clause[] = {
            lit_not(dom->no_gaps),
            encoder_literal(e, term_bound(e->store, dom->factor, true, &sorted.data[i - 1])),
            encoder_literal(e, term_bound(e->store, dom->factor, false, &sorted.data[i])),
        };
        cdcl_add_clause(e->core, RULE_RESTRICTION, clause, LENGTH(clause), d->lin->group);
    }
    vec_clear(&sorted);
}

/* Rules 1 to 3: factor = value implies target = value^exponent * rest. */
static void add_case(domains *d, const domain *dom, const split_case *c, const rat *value)
{
    linearisation *lin = d->lin;
    term_store *store = lin->store;
    rat scale = RAT_INT(-1);
    if (!multiply_by_power(&scale, value, c->exponent, &lin->env->budget))
        return;
    term error = term_add_scaled(store, c->target, &scale, c->rest);
    rat_clear(&scale);
    term beyond[] = {term_not(term_bound(store, dom->factor, false, value)),
                     term_not(term_bound(store, dom->factor, true, value))};
    lin->env->stats.split_cases++;
    const interval *rest = linearisation_range(lin, c->rest);
    bool negative = interval_sign(rest, UPPER) <= 0;
    bool monotone = c->exponent % 2 || interval_sign(&dom->natural, LOWER) >= 0;
    if (!monotone || (!negative && interval_sign(rest, LOWER) < 0)) {
        linearisation_lemma(lin, RULE_CASE,
                            (term[]){beyond[LOWER], beyond[UPPER], term_eq_zero(store, error)}, 3);
        return;
    }
    /* The target grows or falls with the factor, so each bound alone gives half the equation.
     * These clauses are shorter, and explain conflicts for a whole range of values. */
    term other_sign = term_not(term_bound(store, c->rest, negative, RAT(0)));
    term other_half = c->exponent % 2 ? TERM_FALSE : term_not(term_ge_zero(store, dom->factor));
    for (side s = LOWER; s <= UPPER; s++)
        linearisation_lemma(lin, RULE_CASE,
                            (term[]){beyond[s], other_sign, other_half,
                                     term_bound(store, error, (s == UPPER) != negative, RAT(0))},
                            4);
}

static uint32_t new_digit(domains *d)
{
    domain *digit = domain_of(d, term_new_var(d->lin->store, SORT_INT, NULL));
    digit->is_digit = true;
    return d->all.size - 1;
}

static void make_digits(domains *d, domain *dom)
{
    linearisation *lin = d->lin;
    int64_t base = lin->env->options.split_base;
    dom->high = new_digit(d);
    dom->low = new_digit(d);
    domain *high = d->all.data[dom->high], *low = d->all.data[dom->low];
    interval_set(&low->current, &(interval){{RAT_INT(0), RAT_INT(base - 1)}, {true, true}});
    term parts[] = {
        term_equal(lin->store, dom->factor,
                   term_add_scaled(lin->store, low->factor, RAT(base), high->factor)),
        term_ge_zero(lin->store, low->factor),
        term_bound(lin->store, low->factor, true, RAT(base - 1)),
    };
    /* Stated for either value of a new variable, the definition is no unit. Other engines then
     * need not find digits for their solutions. */
    term either = term_new_var(lin->store, SORT_BOOL, NULL);
    for (uint32_t i = 0; i < 2 * LENGTH(parts); i++)
        linearisation_lemma(lin, RULE_DIGITS, (term[]){parts[i / 2], either ^ (i & 1)}, 2);
    lin->env->stats.split_digits++;
}

static void bound_high_digit(domains *d, const domain *dom)
{
    linearisation *lin = d->lin;
    domain *high = d->all.data[dom->high];
    for (side s = LOWER; s <= UPPER; s++) {
        rat_euclid_div(&high->current.end[s], &dom->current.end[s],
                       RAT(lin->env->options.split_base));
        term clause[] = {
            term_not(term_bound(lin->store, dom->factor, s == UPPER, &dom->current.end[s])),
            term_bound(lin->store, high->factor, s == UPPER, &high->current.end[s]),
        };
        linearisation_lemma(lin, RULE_DIGITS, clause, LENGTH(clause));
    }
}

static term times(term_store *store, term factor, term rest)
{
    return term_constant(store, rest) ? factor : term_mul_monomials(store, factor, rest);
}

/* Rules 4 and 5: with z = factor^(exponent - 1) * rest, target = base * (high * z) + low * z. */
static void add_digit_cases(domains *d, domain *dom, split_case c)
{
    term_store *store = d->lin->store;
    term z = c.rest;
    if (c.exponent > 1) {
        linear lower_power = {0};
        linear_push(&lower_power, RAT(c.exponent - 1), dom->factor);
        z = times(store, term_from_factors(store, &lower_power), c.rest);
        if (z != dom->factor)
            domain_add_case(dom, z, c.exponent - 1, c.rest);
    }
    domain *high = d->all.data[dom->high];
    term y = times(store, high->factor, z);
    domain_add_case(high, y, 1, z);
    domain_add_case(d->all.data[dom->low],
                    term_add_scaled(store, c.target, RAT(-d->lin->env->options.split_base), y), 1,
                    z);
}

static void linearise_large(domains *d, domain *dom)
{
    if (dom->high == NONE)
        make_digits(d, dom);
    bound_high_digit(d, dom);
    for (uint32_t i = 0; i < dom->cases.size && !linearisation_stopped(d->lin); i++) {
        if (!dom->cases.data[i].has_digits)
            add_digit_cases(d, dom, dom->cases.data[i]);
        dom->cases.data[i].has_digits = true;
    }
}

static void linearise(domains *d, domain *dom)
{
    const options *o = &d->lin->env->options;
    uint64_t most = (uint64_t)(dom->is_digit ? o->split_base : MAX(o->split_max, o->split_base));
    uint64_t width = interval_width(&dom->current, most + 1);
    uint32_t listed = dom->values.size;
    if (!term_is_int(d->lin->store, dom->factor)) {
        list_real_values(o, dom);
        if (dom->values.size > listed)
            forbid_gaps(d, dom);
    } else if (width > most) {
        linearise_large(d, dom);
        return;
    } else {
        list_grid(dom, 1, (int64_t)width);
    }
    VEC_EACH (c, &dom->cases)
        for (; c->listed < dom->values.size && !linearisation_stopped(d->lin); c->listed++)
            add_case(d, dom, c, &dom->values.data[c->listed]);
}

void domains_linearise(domains *d)
{
    /* Digits come after the domain that they belong to, and so are reached too. */
    for (uint32_t i = 0; i < d->all.size && !linearisation_stopped(d->lin); i++)
        linearise(d, d->all.data[i]);
}
