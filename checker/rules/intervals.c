/* Interval arithmetic: a polynomial cannot have its sign within the bounds on its leaves. */
#include "rules.h"

enum { LOW, HIGH };

/* An infinite end has the value 1 or -1, and is open. */
typedef struct end {
    mpq_t value;
    bool is_infinite, is_open;
} end;

typedef struct interval {
    end ends[2];
    bool lacks_zero;
} interval;

static void set_end(end *to, const end *from)
{
    mpq_set(to->value, from->value);
    to->is_infinite = from->is_infinite;
    to->is_open = from->is_open;
}

/* One point, or with NULL the whole line. */
static void start_interval(interval *a, mpq_srcptr point)
{
    for (int s = LOW; s <= HIGH; s++) {
        mpq_init(a->ends[s].value);
        mpq_set_si(a->ends[s].value, s == LOW ? -1 : 1, 1);
        if (point)
            mpq_set(a->ends[s].value, point);
        a->ends[s].is_infinite = a->ends[s].is_open = !point;
    }
    a->lacks_zero = false;
}

static void clear_interval(interval *a)
{
    mpq_clears(a->ends[LOW].value, a->ends[HIGH].value, NULL);
}

static int compare_ends(const end *a, const end *b)
{
    if (a->is_infinite == b->is_infinite)
        return mpq_cmp(a->value, b->value);
    return a->is_infinite ? mpq_sgn(a->value) : -mpq_sgn(b->value);
}

/* Whether, on this side, the first end lets in a number that the second does not. */
static bool is_wider(const end *a, const end *b, int side)
{
    int order = compare_ends(a, b);
    return order ? (order > 0) == (side == HIGH) : !a->is_open && b->is_open;
}

static bool is_closed_zero(const end *e)
{
    return !mpq_sgn(e->value) && !e->is_open;
}

static int signs_in(const interval *a)
{
    int low = mpq_sgn(a->ends[LOW].value), high = mpq_sgn(a->ends[HIGH].value);
    bool has_zero = (low < 0 || is_closed_zero(&a->ends[LOW])) &&
                    (high > 0 || is_closed_zero(&a->ends[HIGH])) && !a->lacks_zero;
    return (low < 0 ? NEGATIVE : 0) | (has_zero ? ZERO : 0) | (high > 0 ? POSITIVE : 0);
}

static bool is_empty(const interval *a)
{
    int order = compare_ends(&a->ends[LOW], &a->ends[HIGH]);
    return order > 0 || (!order && (a->ends[LOW].is_open || a->ends[HIGH].is_open)) || !signs_in(a);
}

static void multiply_ends(end *out, const end *a, const end *b)
{
    bool is_open = (a->is_open || b->is_open) && !is_closed_zero(a) && !is_closed_zero(b);
    mpq_mul(out->value, a->value, b->value);
    out->is_infinite = (a->is_infinite || b->is_infinite) && mpq_sgn(out->value);
    out->is_open = is_open;
    if (out->is_infinite)
        mpq_set_si(out->value, mpq_sgn(out->value), 1);
}

/* Neither is empty, so the product is between the products of the ends. */
static void multiply(interval *a, const interval *b)
{
    interval result;
    end corner;
    start_interval(&result, NULL);
    mpq_init(corner.value);
    for (int i = 0; i < 4; i++) {
        multiply_ends(&corner, &a->ends[i / 2], &b->ends[i % 2]);
        for (int s = LOW; s <= HIGH; s++)
            if (!i || is_wider(&corner, &result.ends[s], s))
                set_end(&result.ends[s], &corner);
    }
    result.lacks_zero = !((signs_in(a) | signs_in(b)) & ZERO);
    mpq_clear(corner.value);
    clear_interval(a);
    *a = result;
}

static void multiply_by_power(interval *a, const interval *base, int exponent)
{
    interval power;
    start_interval(&power, one);
    for (int s = LOW; s <= HIGH; s++)
        for (int i = 0; i < exponent; i++)
            multiply_ends(&power.ends[s], &power.ends[s], &base->ends[s]);
    int signs = signs_in(base);
    power.lacks_zero = !(signs & ZERO);
    if (exponent % 2 == 0 && is_wider(&power.ends[LOW], &power.ends[HIGH], HIGH)) {
        end wider = power.ends[LOW];
        power.ends[LOW] = power.ends[HIGH];
        power.ends[HIGH] = wider;
    }
    if (exponent % 2 == 0 && signs & NEGATIVE && signs & POSITIVE) {
        mpq_set_si(power.ends[LOW].value, 0, 1);
        power.ends[LOW].is_infinite = false;
        power.ends[LOW].is_open = power.lacks_zero;
    }
    multiply(a, &power);
    clear_interval(&power);
}

static void add_interval(interval *a, const interval *b)
{
    for (int s = LOW; s <= HIGH; s++) {
        if (b->ends[s].is_infinite)
            set_end(&a->ends[s], &b->ends[s]);
        else if (!a->ends[s].is_infinite)
            mpq_add(a->ends[s].value, a->ends[s].value, b->ends[s].value);
        a->ends[s].is_open = a->ends[s].is_open || b->ends[s].is_open;
    }
}

/* By the conditions on a * leaf + b. */
static void start_with_bounds(interval *out, int leaf, const list *bounds)
{
    mpq_t slope;
    end bound = {.is_infinite = false};
    mpq_inits(slope, bound.value, NULL);
    start_interval(out, NULL);
    for (int i = 0; i < bounds->count; i += 2) {
        list k = coefficients_in(bounds->at[i], leaf);
        int signs = bounds->at[i + 1];
        if (k.count == 2 && is_constant(bound.value, k.at[0]) && is_constant(slope, k.at[1])) {
            mpq_div(bound.value, bound.value, slope);
            mpq_neg(bound.value, bound.value);
            bound.is_open = !(signs & ZERO);
            out->lacks_zero = out->lacks_zero || (bound.is_open && !mpq_sgn(bound.value));
            for (int s = LOW; s <= HIGH; s++)
                if (!(signs & signs_of(s == LOW ? -mpq_sgn(slope) : mpq_sgn(slope))) &&
                    is_wider(&out->ends[s], &bound, s))
                    set_end(&out->ends[s], &bound);
        }
        free(k.at);
    }
    for (int s = LOW; s <= HIGH; s++)
        out->ends[s].is_open |= out->lacks_zero && !mpq_sgn(out->ends[s].value);
    mpq_clears(slope, bound.value, NULL);
}

/* Returns false if a leaf can have no value. */
static bool multiply_by_monomial(interval *a, const list *leaves, const list *bounds)
{
    bool has_values = true;
    for (int i = 0, exponent = 0; has_values && i < leaves->count; i += exponent) {
        for (exponent = 1; get(leaves, i + exponent) == leaves->at[i];)
            exponent++;
        interval base;
        start_with_bounds(&base, leaves->at[i], bounds);
        has_values = !is_empty(&base);
        if (has_values)
            multiply_by_power(a, &base, exponent);
        clear_interval(&base);
    }
    return has_values;
}

static int signs_within(const polynomial *p, const list *bounds)
{
    mpq_t fixed; /* the sum of the summands that have only one value */
    mpq_init(fixed);
    interval sum, part;
    start_interval(&sum, fixed);
    int varying = 0, signs = ANY_SIGN;
    bool has_values = true;
    for (int i = 0; has_values && i < p->count; i++) {
        start_interval(&part, p->parts[i].coefficient);
        has_values = multiply_by_monomial(&part, leaves_of(p->parts[i].monomial), bounds);
        add_interval(&sum, &part);
        if (compare_ends(&part.ends[LOW], &part.ends[HIGH]))
            signs = varying++ ? ANY_SIGN : signs_in(&part);
        else
            mpq_add(fixed, fixed, part.ends[LOW].value);
        clear_interval(&part);
    }
    signs = signs_in(&sum) & (mpq_sgn(fixed) ? ANY_SIGN : signs);
    clear_interval(&sum);
    mpq_clear(fixed);
    return has_values ? signs : 0;
}

void check_intervals(checker *c)
{
    sign_condition goal = read_condition(c, next_word(c));
    list bounds = {0}; /* pairs of a number and its signs */
    for (const char *word = NULL; (word = next_word(c));) {
        sign_condition next = read_condition(c, word);
        add(&bounds, next.number);
        add(&bounds, next.signs);
    }
    if (signs_within(&node_of(goal.number)->value, &bounds) & possible_signs(c, goal.number))
        reject("the first condition may hold within the bounds");
    free(bounds.at);
}
