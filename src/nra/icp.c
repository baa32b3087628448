#include "nra/icp.h"

#include "number/interval.h"

enum { MAX_SWEEPS = 6, MAX_CONTRACTED_TERMS = 12, MAX_BOUND_BITS = 48, ROOT_BITS = 8 };

typedef struct box {
    interval range;
    uint32_t signs;
    bitset origins;
} box;

typedef struct propagator {
    pool *pool;
    VEC(box) boxes; /* by variable */
    bool changed;
    icp_observer *observer; /* may be NULL */
    void *self;
    constraint current;
} propagator;

static uint32_t signs_in(const interval *a)
{
    int low = interval_sign(a, LOWER), high = interval_sign(a, UPPER);
    return (low < 0 ? NEGATIVE : 0U) | (low <= 0 && high >= 0 ? ZERO : 0U) |
           (high > 0 ? POSITIVE : 0U);
}

static uint32_t multiply_signs(uint32_t a, uint32_t b)
{
    return (a & POSITIVE ? b : 0) | (a & NEGATIVE ? signs_scaled(b, -1) : 0) | (a & ZERO);
}

static uint32_t add_signs(uint32_t a, uint32_t b)
{
    uint32_t strict = (a | b) & ~(uint32_t)ZERO;
    return strict == (NEGATIVE | POSITIVE) ? ANY_SIGN : strict | (a & b & ZERO);
}

/* Sets the interval of a term without the power of `except`, and returns its signs. */
static uint32_t enclose_term(interval *out, const propagator *pr, const linear_entry *entry,
                             uint32_t except)
{
    const monomial_info *info = monomial_at(&pr->pool->ring, entry->var);
    uint32_t signs = signs_of(rat_sign(&entry->coef));
    interval factor = {0};
    interval_set_point(out, &entry->coef);
    for (const power *p = info->powers; p < info->powers + info->size; p++) {
        if (p->var == except)
            continue;
        uint32_t own = pr->boxes.data[p->var].signs;
        signs = multiply_signs(
            signs, p->exponent % 2 ? own : (own & ZERO) | (own & ~(uint32_t)ZERO ? POSITIVE : 0));
        interval_pow(&factor, &pr->boxes.data[p->var].range, p->exponent);
        interval_mul(out, out, &factor);
    }
    interval_clear(&factor);
    budget_spend(pr->pool->ring.budget, 10 + 40 * (uint64_t)info->size);
    return signs;
}

/* The same for all terms but one, which may be NULL. */
static uint32_t enclose_sum(interval *out, const propagator *pr, const mpoly *p,
                            const linear_entry *except)
{
    uint32_t signs = ZERO;
    interval part = {0};
    interval_set_point(out, RAT(0));
    for (uint32_t i = 0;
         i < p->entries.size && (signs != ANY_SIGN || out->finite[LOWER] || out->finite[UPPER]);
         i++) {
        if (&p->entries.data[i] == except)
            continue;
        signs = add_signs(signs, enclose_term(&part, pr, &p->entries.data[i], NONE));
        interval_addmul(out, RAT(1), &part);
    }
    interval_clear(&part);
    return signs & signs_in(out);
}

/* Turns the interval of x^2 into one of x. */
static void take_square_root(interval *a)
{
    bool bounded = a->finite[UPPER] && rat_sign(&a->end[UPPER]) >= 0 &&
                   rat_bits(&a->end[UPPER]) <= MAX_BOUND_BITS;
    rat root = RAT_INT(bounded ? (int64_t)__builtin_sqrt(rat_approximate(&a->end[UPPER]) *
                                                         (1 << 2 * ROOT_BITS))
                               : 0),
        square = {0};
    rat_div(&root, &root, RAT(1 << ROOT_BITS));
    for (rat_mul(&square, &root, &root); bounded && rat_cmp(&square, &a->end[UPPER]) < 0;
         rat_mul(&square, &root, &root))
        rat_add(&root, &root, &(rat){.num = 1, .den_less_one = (1 << ROOT_BITS) - 1});
    interval_clear(a);
    if (bounded) {
        interval_tighten(a, UPPER, &root);
        rat_neg(&root, &root);
        interval_tighten(a, LOWER, &root);
    }
    rat_clear(&root);
    rat_clear(&square);
}

/* a /= divisor, where 0 is not in the divisor. */
static void divide(interval *a, const interval *divisor)
{
    interval inverse = {.finite = {true, true}};
    for (side s = LOWER; s <= UPPER; s++)
        if (divisor->finite[s])
            rat_div(&inverse.end[side_flip(s)], RAT(1), &divisor->end[s]);
    interval_mul(a, a, &inverse);
    interval_clear(&inverse);
}

/* That the variable less the value has one of the signs. */
static constraint compare(const propagator *pr, uint32_t var, const rat *value, uint32_t signs)
{
    mpoly p = mpoly_term(value, MONOMIAL_ONE);
    linear_push(&p, RAT(-1), monomial_power(&pr->pool->ring, var, 1));
    return pool_constraint(pr->pool, &p, signs_scaled(signs, -1));
}

/* Tells that the present constraint cannot hold within the boxes; and unless `var` is NONE, with
 * that variable on this side of the value. */
static void tell(const propagator *pr, uint32_t var, const rat *value, int sign)
{
    if (!pr->observer)
        return;
    constraint_vec conflict = {0};
    vec_push(&conflict, pr->current);
    if (var != NONE)
        vec_push(&conflict, compare(pr, var, value, signs_of(sign)));
    VEC_EACH (each, &pool_at(pr->pool, pr->current.poly)->vars) {
        const box *b = &pr->boxes.data[*each];
        for (side s = LOWER; s <= UPPER; s++)
            if (b->range.finite[s])
                vec_push(&conflict, compare(pr, *each, &b->range.end[s],
                                            ZERO | (s == LOWER ? POSITIVE : NEGATIVE)));
        for (int other = -1; other <= 1; other++)
            if (!(b->signs & signs_of(other)))
                vec_push(&conflict, compare(pr, *each, RAT(0), ANY_SIGN ^ signs_of(other)));
    }
    pr->observer(pr->self, &conflict);
    vec_clear(&conflict);
}

static void narrow(propagator *pr, uint32_t var, const interval *range, uint32_t signs,
                   const bitset *origins)
{
    box *b = &pr->boxes.data[var];
    bool changed = b->signs & ~signs;
    for (side s = LOWER; s <= UPPER; s++) {
        if (!range->finite[s] || rat_bits(&range->end[s]) > MAX_BOUND_BITS)
            continue;
        if (pr->observer &&
            (!b->range.finite[s] || side_tighter(s, rat_cmp(&range->end[s], &b->range.end[s]))))
            tell(pr, var, &range->end[s], s == LOWER ? -1 : 1);
        changed |= interval_tighten(&b->range, s, &range->end[s]);
    }
    signs &= interval_is_empty(&b->range) ? 0 : signs_in(&b->range);
    for (int sign = -1; sign <= 1; sign++)
        if (b->signs & ~signs & signs_of(sign))
            tell(pr, var, RAT(0), sign);
    b->signs &= signs;
    for (side s = LOWER; s <= UPPER; s++)
        if (b->signs && !(b->signs & (s == LOWER ? NEGATIVE : POSITIVE)))
            interval_tighten(&b->range, s, RAT(0));
    if (changed)
        bitset_unite(&b->origins, origins);
    pr->changed |= changed;
}

/* Solves the constraint for each power in one term. Returns a box that became empty, or NULL. */
static const box *contract(propagator *pr, constraint c, const linear_entry *entry,
                           const bitset *origins)
{
    interval rest = {0}, factor = {0}, range = {0};
    uint32_t term_signs = add_signs(
        c.signs, signs_scaled(enclose_sum(&rest, pr, &pool_at(pr->pool, c.poly)->p, entry), -1));
    const monomial_info *info = monomial_at(&pr->pool->ring, entry->var);
    const box *empty = NULL;
    for (const power *p = info->powers; !empty && p < info->powers + info->size; p++) {
        uint32_t others = enclose_term(&factor, pr, entry, p->var), signs = 0;
        for (int sign = -1; sign <= 1; sign++)
            if (multiply_signs(others, signs_of(p->exponent % 2 ? sign : sign * sign)) & term_signs)
                signs |= signs_of(sign);
        interval_clear(&range);
        if (p->exponent <= 2 && !(signs_in(&factor) & ZERO)) {
            range = (interval){.finite = {!(c.signs & NEGATIVE), !(c.signs & POSITIVE)}};
            interval_addmul(&range, RAT(-1), &rest);
            divide(&range, &factor);
        }
        if (p->exponent == 2)
            take_square_root(&range);
        narrow(pr, p->var, &range, signs, origins);
        empty = pr->boxes.data[p->var].signs ? NULL : &pr->boxes.data[p->var];
    }
    interval_clear(&rest);
    interval_clear(&factor);
    interval_clear(&range);
    return empty;
}

static bool revise(bitset *core, propagator *pr, constraint c, uint32_t place)
{
    const pool_entry *entry = pool_at(pr->pool, c.poly);
    bitset origins = {0};
    bitset_add(&origins, place);
    VEC_EACH (var, &entry->vars) {
        while (pr->boxes.size <= *var)
            vec_push(&pr->boxes, (box){.signs = ANY_SIGN});
        bitset_unite(&origins, &pr->boxes.data[*var].origins);
    }
    ASSUME(pr->boxes.data);
    pr->current = c;
    interval all = {0};
    bool refuted = !(enclose_sum(&all, pr, &entry->p, NULL) & c.signs);
    for (uint32_t i = 0;
         !refuted && entry->p.entries.size <= MAX_CONTRACTED_TERMS && i < entry->p.entries.size;
         i++)
        refuted = entry->p.entries.data[i].var != MONOMIAL_ONE &&
                  contract(pr, c, &entry->p.entries.data[i], &origins);
    if (refuted) {
        bitset_unite(core, &origins);
        tell(pr, NONE, NULL, 0);
    }
    interval_clear(&all);
    vec_clear(&origins);
    return refuted;
}

static bool propagate(bitset *core, propagator pr, const constraint *constraints, uint32_t count)
{
    pool *s = pr.pool;
    pr.changed = true;
    vec_push(&pr.boxes, (box){.signs = ANY_SIGN});
    bool refuted = false;
    for (uint32_t sweep = 0; sweep < MAX_SWEEPS && pr.changed; sweep++) {
        pr.changed = !sweep;
        for (uint32_t i = 0; !refuted && i < count && !budget_out(s->ring.budget); i++) {
            /* Constraints on one variable come first, and plain bounds have no more to give. */
            const pool_entry *entry = pool_at(s, constraints[i].poly);
            if (entry->vars.size > 1 ? sweep > 0 : sweep < 2 || entry->degree > 1)
                refuted = revise(core, &pr, constraints[i], i);
        }
    }
    VEC_EACH (b, &pr.boxes) {
        interval_clear(&b->range);
        vec_clear(&b->origins);
    }
    vec_clear(&pr.boxes);
    return refuted;
}

bool icp_refute(bitset *core, pool *s, const constraint *constraints, uint32_t count)
{
    return propagate(core, (propagator){.pool = s}, constraints, count);
}

void icp_replay(pool *s, const constraint *constraints, uint32_t count, icp_observer *observer,
                void *self)
{
    bitset core = {0};
    propagate(&core, (propagator){.pool = s, .observer = observer, .self = self}, constraints,
              count);
    vec_clear(&core);
}
