/* A variable that occurs only under remainders by constants matters only modulo their least common
 * multiple. So comparisons of such remainders are settled by trying each residue. If none satisfies
 * them, that is a lemma; otherwise the first that does is a guess at a model. */
#include "engine/lemmas/remainders.h"

#include "term/build.h"

enum { MAX_GROUPS = 16, TICKS_PER_PRODUCT = 2 };

/* The values that an open variable takes: all within its range, or else one for each residue. */
typedef struct axis {
    rat first, count;
    bool is_exact;
} axis;

typedef struct enumeration {
    remainders *x;
    bitset *supports; /* by variable: the open ones under it */
    bitset open;      /* those that are tried */
    index_vec atoms, steps;
    byte_vec has_failed; /* by position in `atoms` */
    axis *axes;          /* by variable */
    rat *values;         /* by variable */
    rat product, square, sum;
} enumeration;

static const sign_fact *fact_at(const enumeration *e, uint32_t i)
{
    return &e->x->atoms.system.facts.data[i];
}

static index_vec variables_of(const enumeration *e, const mpoly *p)
{
    index_vec vars = {0};
    mpoly_variables(&vars, &e->x->atoms.ring, p);
    return vars;
}

static bitset support_of(const enumeration *e, const mpoly *p)
{
    bitset support = {0};
    index_vec vars = variables_of(e, p);
    VEC_EACH (var, &vars)
        bitset_unite(&support, &e->supports[*var]);
    vec_clear(&vars);
    return support;
}

static void find_supports(enumeration *e)
{
    for (uint32_t var = 0; var < e->x->moduli.size; var++)
        if (remainders_is_open(e->x, var))
            bitset_add(&e->supports[var], var);
    VEC_EACH (var, &e->x->order)
        e->supports[*var] = support_of(e, &e->x->dividends.data[*var]);
}

/* Whether an atom only says that a remainder is within its bounds. */
static bool is_idle(const enumeration *e, uint32_t i)
{
    const signs *s = &e->x->atoms;
    interval bounds = {0};
    term subject = ranges_read_bound(&bounds, s->store, s->literals.data[i]);
    uint32_t var = subject == NONE ? NONE : map_get(&s->var_of, subject);
    bool holds =
        var != NONE && !remainders_is_open(e->x, var) && interval_contains(&bounds, RAT(0));
    if (holds) {
        rat last = {0};
        rat_sub(&last, &e->x->moduli.data[var], RAT(1));
        holds = interval_contains(&bounds, &last);
        rat_clear(&last);
    }
    interval_clear(&bounds);
    return holds;
}

/* Whether it has remainders, or with `open`, has open variables outside of them that are not tried
 * one by one. */
static bool has_variable(const enumeration *e, uint32_t i, bool open)
{
    index_vec vars = variables_of(e, &fact_at(e, i)->p);
    bool found = false;
    VEC_EACH (var, &vars)
        found |= remainders_is_open(e->x, *var) == open && !e->axes[*var].is_exact;
    vec_clear(&vars);
    return found;
}

/* Chooses the atoms over the open variables, and the remainders that they need. */
static void choose_atoms(enumeration *e)
{
    const remainders *x = e->x;
    index_vec needed = {0};
    e->atoms.size = e->steps.size = 0;
    for (uint32_t i = 0; i < x->atoms.literals.size; i++) {
        bitset support = support_of(e, &fact_at(e, i)->p);
        bitset_unite(&support, &e->open);
        if (bitset_equal(&support, &e->open) && !is_idle(e, i)) {
            vec_push(&e->atoms, i);
            mpoly_variables(&needed, &x->atoms.ring, &fact_at(e, i)->p);
        }
        vec_clear(&support);
    }
    for (uint32_t i = x->order.size; i--;)
        if (index_vec_has(&needed, x->order.data[i]))
            mpoly_variables(&needed, &x->atoms.ring, &x->dividends.data[x->order.data[i]]);
    VEC_EACH (var, &x->order)
        if (index_vec_has(&needed, *var))
            vec_push(&e->steps, *var);
    budget_spend(x->atoms.ring.budget, 40 * (uint64_t)x->atoms.literals.size);
    vec_clear(&needed);
}

static const interval *range_of(const enumeration *e, uint32_t var)
{
    linearisation *lin = e->x->refiner->lin;
    return ranges_get(&lin->ranges, lin->store, e->x->atoms.leaves.data[var]);
}

static void choose_axis(enumeration *e, uint32_t var)
{
    axis *a = &e->axes[var];
    rat_clear(&a->first);
    rat_set(&a->count, RAT(1));
    VEC_EACH (step, &e->steps)
        if (mpoly_degree_in(&e->x->atoms.ring, &e->x->dividends.data[*step], var))
            rat_lcm(&a->count, &e->x->moduli.data[*step]);
    const interval *range = range_of(e, var);
    rat_sub(&e->sum, &range->end[UPPER], &range->end[LOWER]);
    a->is_exact = interval_is_bounded(range) && rat_is_int(&range->end[LOWER]) &&
                  rat_is_int(&e->sum) && rat_sign(&e->sum) >= 0 && rat_cmp(&e->sum, &a->count) <= 0;
    if (a->is_exact) {
        rat_set(&a->first, &range->end[LOWER]);
        rat_add(&a->count, &e->sum, RAT(1));
    }
}

static void multiply(rat *a, const rat *b, const rat *modulus)
{
    rat_mul(a, a, b);
    if (modulus)
        rat_euclid_mod(a, a, modulus);
}

/* Sets `sum` to the value of `p`, or to its residue. Returns the ticks. */
static uint64_t evaluate(enumeration *e, const mpoly *p, const rat *modulus)
{
    uint64_t products = p->entries.size;
    rat_clear(&e->sum);
    VEC_EACH (entry, &p->entries) {
        const monomial_info *info = monomial_at(&e->x->atoms.ring, entry->var);
        rat_set(&e->product, &entry->coef);
        for (uint32_t i = 0; i < info->size; i++) {
            rat_set(&e->square, &e->values[info->powers[i].var]);
            for (uint32_t k = info->powers[i].exponent; k; k /= 2, products++) {
                if (k % 2)
                    multiply(&e->product, &e->square, modulus);
                if (k > 1)
                    multiply(&e->square, &e->square, modulus);
            }
        }
        rat_add(&e->sum, &e->sum, &e->product);
    }
    if (modulus)
        rat_euclid_mod(&e->sum, &e->sum, modulus);
    return products * TICKS_PER_PRODUCT * (modulus && rat_bits(modulus) > 32 ? 10 : 1);
}

/* Whether all atoms hold at the present point. Otherwise the first that fails is noted. */
static bool try_point(enumeration *e)
{
    budget *b = e->x->atoms.ring.budget;
    VEC_EACH (var, &e->steps) {
        budget_spend(b, evaluate(e, &e->x->dividends.data[*var], &e->x->moduli.data[*var]));
        rat_set(&e->values[*var], &e->sum);
    }
    for (uint32_t i = 0; i < e->atoms.size; i++) {
        const sign_fact *fact = fact_at(e, e->atoms.data[i]);
        budget_spend(b, evaluate(e, &fact->p, NULL));
        int sign = rat_sign(&e->sum);
        bool holds[] = {[SIGN_NOT_NEGATIVE] = sign >= 0,
                        [SIGN_POSITIVE] = sign > 0,
                        [SIGN_ZERO] = sign == 0,
                        [SIGN_NOT_ZERO] = sign != 0};
        if (!holds[fact->kind]) {
            byte_vec_mark(&e->has_failed, i, 1);
            return false;
        }
    }
    return true;
}

/* False after the last. */
static bool next_point(enumeration *e)
{
    BITSET_EACH (var, &e->open) {
        const axis *a = &e->axes[var];
        rat *value = &e->values[var];
        rat_add(value, value, RAT(1));
        rat_sub(&e->sum, value, &a->first);
        if (rat_cmp(&e->sum, &a->count) < 0)
            return true;
        rat_set(value, &a->first);
    }
    return false;
}

static void list_axes(index_vec *words, const enumeration *e)
{
    const signs *s = &e->x->atoms;
    BITSET_EACH (var, &e->open) {
        const axis *a = &e->axes[var];
        add_word(words, WORD_TERM, s->leaves.data[var]);
        add_word(words, WORD_WEIGHT, term_number(s->store, &a->count));
        add_word(words, WORD_KEY, a->is_exact ? KEY_FROM : KEY_RESIDUES);
        if (a->is_exact)
            add_word(words, WORD_WEIGHT, term_number(s->store, &a->first));
    }
}

static void forbid(enumeration *e)
{
    const signs *s = &e->x->atoms;
    term_vec clause = {0};
    for (uint32_t i = 0; i < e->atoms.size; i++)
        if (byte_vec_get(&e->has_failed, i))
            vec_push(&clause, term_not(s->literals.data[e->atoms.data[i]]));
    BITSET_EACH (var, &e->open) {
        const axis *a = &e->axes[var];
        if (!a->is_exact)
            continue;
        rat_add(&e->sum, &a->first, &a->count);
        clause_assume(&clause, term_bound(s->store, s->leaves.data[var], false, &a->first));
        vec_push(&clause, term_bound(s->store, s->leaves.data[var], false, &e->sum));
    }
    index_vec words = {0};
    if (linearisation_is_logged(e->x->refiner->lin))
        list_axes(&words, e);
    refiner_add_witnessed(e->x->refiner, RULE_PERIODS, &clause, &words);
    vec_clear(&clause);
}

/* Moves a residue to the first number that has it, from the value in the last solution on. */
static void move_near_solution(enumeration *e, uint32_t var)
{
    const rat *period = &e->axes[var].count;
    rat *value = &e->values[var];
    linearisation_value(&e->sum, e->x->refiner->lin, e->x->atoms.leaves.data[var]);
    rat_ceil(&e->sum, &e->sum);
    rat_sub(value, value, &e->sum);
    rat_euclid_mod(value, value, period);
    rat_add(value, value, &e->sum);
    if (!interval_contains(range_of(e, var), value))
        rat_sub(value, value, period);
}

static void guess(enumeration *e)
{
    const term *leaves = e->x->atoms.leaves.data;
    BITSET_EACH (var, &e->open) {
        if (!e->axes[var].is_exact)
            move_near_solution(e, var);
        refiner_guess(e->x->refiner, leaves[var], &e->values[var]);
    }
    VEC_EACH (var, &e->steps)
        refiner_guess(e->x->refiner, leaves[*var], &e->values[*var]);
}

/* Sets the axes, the first point and the atoms that can be told there. Returns the points. */
static double prepare(enumeration *e)
{
    choose_atoms(e);
    double points = 1;
    BITSET_EACH (var, &e->open) {
        choose_axis(e, var);
        rat_set(&e->values[var], &e->axes[var].first);
        points *= rat_approximate(&e->axes[var].count);
    }
    uint32_t kept = 0;
    VEC_EACH (i, &e->atoms)
        if (!has_variable(e, *i, true))
            e->atoms.data[kept++] = *i;
    e->atoms.size = kept;
    e->has_failed.size = 0;
    return points;
}

/* Returns whether it has added a lemma. */
static bool try_group(enumeration *e, uint64_t ticks)
{
    budget *b = e->x->atoms.ring.budget;
    double points = prepare(e);
    uint64_t started = b->ticks;
    bool holds = try_point(e);
    if (points * (double)(1 + b->ticks - started) > (double)ticks)
        return false;
    while (!holds && next_point(e)) {
        if (budget_out(b))
            return false;
        holds = try_point(e);
    }
    if (holds)
        guess(e);
    else
        forbid(e);
    return !holds;
}

void remainders_enumerate(remainders *x, uint64_t ticks)
{
    uint32_t count = x->moduli.size;
    enumeration e = {.x = x,
                     .supports = NEW(bitset, count),
                     .axes = NEW(axis, count),
                     .values = NEW(rat, count)};
    find_supports(&e);
    /* Each atom about remainders proposes its open variables. */
    VEC(bitset) groups = {0};
    for (uint32_t i = 0; i < x->atoms.literals.size && groups.size < MAX_GROUPS; i++) {
        bitset support = support_of(&e, &fact_at(&e, i)->p);
        bool is_new = has_variable(&e, i, false) && !is_idle(&e, i);
        VEC_EACH (group, &groups)
            is_new = is_new && !bitset_equal(group, &support);
        if (is_new)
            vec_push(&groups, support);
        else
            vec_clear(&support);
    }
    bool is_refuted = false;
    VEC_EACH (group, &groups) {
        e.open = *group;
        is_refuted = is_refuted || try_group(&e, ticks);
        vec_clear(group);
    }
    for (uint32_t var = 0; var < count; var++) {
        vec_clear(&e.supports[var]);
        rat_clear(&e.axes[var].first);
        rat_clear(&e.axes[var].count);
        rat_clear(&e.values[var]);
    }
    vec_clear(&groups);
    memory_free(e.supports);
    memory_free(e.axes);
    vec_clear(&e.atoms);
    vec_clear(&e.steps);
    vec_clear(&e.has_failed);
    memory_free(e.values);
    rat_clear(&e.product);
    rat_clear(&e.square);
    rat_clear(&e.sum);
}
