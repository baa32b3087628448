/* Linear arithmetic as the core sees it: asserting, checking and backtracking. */
#include "lp/integral.h"
#include "theory/arith_internal.h"

static void take_conflict(const arith *a, lit_vec *conflict)
{
    VEC_EACH (blame, &a->lp.conflict)
        vec_push(conflict, a->lp.bounds.data[blame->bound].reason);
}

static bool assert_bound(arith *a, uint32_t column, side which, const delta *value, lit l)
{
    uint32_t count = a->lp.bounds.size;
    if (!simplex_assert(&a->lp, column, which, value, l))
        return false;
    if (a->lp.bounds.size > count)
        arith_imply_atoms(a, column, which, &vec_last(&a->lp.bounds).value,
                          simplex_bound_before(&a->lp, column, which, count), NONE);
    return true;
}

static void assert_disequality(arith *a, lit l)
{
    const atom *equation = arith_atom(a, l);
    uint32_t index = a->atom_of.data[lit_var(l)];
    bool touches = false;
    for (side s = LOWER; s <= UPPER; s++) {
        const lp_bound *bound = simplex_bound(&a->lp, equation->column, s);
        touches = touches || (bound && !delta_cmp(&bound->value, &equation->value));
    }
    vec_push(&a->disequalities, index);
    a->atoms.data[index].is_denied = true;
    if (touches)
        arith_split_equation(a, index);
}

static bool assign(void *self, lit l, lit_vec *conflict)
{
    arith *a = self;
    const atom *at = arith_atom(a, l);
    uint32_t column = at->column;
    const lp_column *c = simplex_column(&a->lp, column);
    budget_spend(&a->env->budget, 20);
    /* What bounds already imply tells the simplex nothing. A structural column does take a bound
     * implied through a row, as it may be rounded and can travel on through other rows. */
    if (cdcl_implied_by(a->core, l, a->number) &&
        (c->is_slack || at->cause.slack == NONE || at->is_equation))
        return true;
    if (c->is_slack)
        arith_watch_row(a, column);
    if (at->is_equation && lit_is_negated(l)) {
        assert_disequality(a, l);
        return true;
    }
    bool both = at->is_equation, consistent = true;
    delta value = delta_copy(&at->value);
    if (lit_is_negated(l)) {
        rat *part = c->is_int ? &value.real : &value.tiny;
        rat_sub(part, part, RAT(1));
    } else {
        consistent = assert_bound(a, column, LOWER, &value, l);
    }
    if (consistent && (both || lit_is_negated(l)))
        consistent = assert_bound(a, column, UPPER, &value, l);
    delta_clear(&value);
    if (!consistent)
        take_conflict(a, conflict);
    return consistent;
}

static answer propagate(void *self, lit_vec *conflict)
{
    arith *a = self;
    answer result = simplex_check(&a->lp);
    if (result == ANSWER_UNSAT)
        take_conflict(a, conflict);
    else if (result == ANSWER_SAT)
        arith_propagate_rows(a);
    return result;
}

/* The value that the atom has now costs no pivot. */
static int advise(void *self, lit l)
{
    arith *a = self;
    const atom *at = arith_atom(a, l);
    int order = delta_cmp(simplex_value(&a->lp, at->column), &at->value);
    return (at->is_equation ? order == 0 : order >= 0) ? 1 : -1;
}

static void push(void *self)
{
    arith *a = self;
    vec_push(&a->levels, (struct arith_level){a->lp.bounds.size, a->disequalities.size});
}

static void backtrack(void *self, uint32_t level)
{
    arith *a = self;
    simplex_retract(&a->lp, a->levels.data[level].bounds);
    while (a->disequalities.size > a->levels.data[level].disequalities)
        a->atoms.data[vec_pop(&a->disequalities)].is_denied = false;
    a->propagated = MIN(a->propagated, a->lp.bounds.size);
    a->levels.size = level;
}

static void destroy(void *self)
{
    arith *a = self;
    simplex_clear(&a->lp);
    VEC_EACH (column, &a->columns) {
        vec_clear(&column->atoms);
        vec_clear(&column->slacks);
    }
    VEC_EACH (each, &a->atoms)
        delta_clear(&each->value);
    vec_clear(&a->columns);
    vec_clear(&a->atoms);
    vec_clear(&a->atom_of);
    chains_clear(&a->slack_index);
    vec_clear(&a->slacks);
    vec_clear(&a->disequalities);
    vec_clear(&a->levels);
    vec_clear(&a->queue);
    rat_clear(&a->tiny);
    memory_free(a);
}

arith *arith_new(env *e, cdcl *core)
{
    arith *a = NEW(arith, 1);
    a->env = e;
    a->core = core;
    a->born = e->budget.ticks;
    simplex_init(&a->lp, e);
    a->number = cdcl_add_theory(core, &(theory){.self = a,
                                                .rule = RULE_FARKAS,
                                                .assign = assign,
                                                .propagate = propagate,
                                                .explain = arith_explain,
                                                .advise = advise,
                                                .push = push,
                                                .backtrack = backtrack,
                                                .tidy = arith_drop_idle_rows,
                                                .destroy = destroy});
    return a;
}

void arith_justify_steps(arith *a)
{
    a->lp.justifies_steps = true;
}

bool arith_settled_bound(rat *out, const arith *a, uint32_t column, side which)
{
    const lp_bound *bound = simplex_bound_before(&a->lp, column, which,
                                                 a->levels.size ? a->levels.data[0].bounds : NONE);
    if (bound)
        rat_set(out, &bound->value.real);
    return bound;
}

void arith_prefer(arith *a, uint32_t column, const rat *value)
{
    const lp_column *c = simplex_column(&a->lp, column);
    delta step = {.real = rat_copy(value)};
    if (!c->is_basic && (!c->is_int || rat_is_int(value)) &&
        !simplex_breaks(&a->lp, column, LOWER, &step) &&
        !simplex_breaks(&a->lp, column, UPPER, &step)) {
        delta_sub(&step, &step, &c->value);
        if (delta_cmp(&step, &(delta){0}))
            simplex_move(&a->lp, column, &step);
    }
    delta_clear(&step);
}

bool arith_shift(arith *a, uint32_t column, const rat *amount)
{
    return integral_shift(&a->lp, column, amount);
}

static void add_concrete(rat *sum, const arith *a, const rat *factor, const delta *value)
{
    rat concrete = rat_copy(&value->real);
    rat_addmul(&concrete, &a->tiny, &value->tiny);
    rat_addmul(sum, factor, &concrete);
    rat_clear(&concrete);
}

void arith_add_value(rat *sum, const arith *a, const rat *factor, uint32_t column)
{
    add_concrete(sum, a, factor, &simplex_column(&a->lp, column)->value);
}

bool arith_settle_values(arith *a)
{
    simplex_choose_delta(&a->tiny, &a->lp);
    bool satisfied = true;
    for (uint32_t i = 0; i < a->disequalities.size; i++) {
        const atom *equation = &a->atoms.data[a->disequalities.data[i]];
        rat value = {0};
        add_concrete(&value, a, RAT(1), simplex_value(&a->lp, equation->column));
        if (rat_equal(&value, &equation->value.real)) {
            arith_split_equation(a, a->disequalities.data[i]);
            satisfied = false;
        }
        rat_clear(&value);
    }
    budget_spend(&a->env->budget, 6 * (uint64_t)a->disequalities.size);
    return satisfied;
}
