#include "lp/optimum.h"

/* Tries a bound. If it fails, it is taken back and eased to what the conflict proves. */
static answer try_bound(simplex *s, uint32_t column, side which, delta *value)
{
    uint32_t own = s->bounds.size;
    answer result = simplex_assert(s, column, which, value, 0) ? simplex_check(s) : ANSWER_UNSAT;
    if (result != ANSWER_UNSAT)
        return result;
    delta excess = {0};
    rat weight = {0}, factor = {0};
    VEC_EACH (blame, &s->conflict) {
        const lp_bound *bound = &s->bounds.data[blame->bound];
        rat_mul(&factor, &blame->weight, RAT(bound->side == LOWER ? 1 : -1));
        delta_addmul(&excess, &factor, &bound->value);
        if (blame->bound == own)
            rat_add(&weight, &weight, &factor);
    }
    if (rat_is_zero(&weight)) {
        result = ANSWER_UNKNOWN;
    } else {
        delta_div(&excess, &excess, &weight);
        delta_sub(value, value, &excess);
    }
    simplex_retract(s, own);
    delta_clear(&excess);
    rat_clear(&weight);
    rat_clear(&factor);
    return result;
}

/* It overshoots, and then follows the conflicts back. Each proves a nearer bound than the last, so
 * the first of those that is feasible is the optimum. */
answer simplex_push(simplex *s, uint32_t column, side towards)
{
    delta target = delta_copy(simplex_value(s, column));
    rat step = RAT_INT(1 << 10);
    answer result = ANSWER_SAT;
    while (result == ANSWER_SAT) {
        rat_addmul(&target.real, &step, RAT(towards == LOWER ? -1 : 1));
        rat_mul(&step, &step, &step);
        result = try_bound(s, column, side_flip(towards), &target);
    }
    while (result == ANSWER_UNSAT)
        result = try_bound(s, column, side_flip(towards), &target);
    delta_clear(&target);
    rat_clear(&step);
    return result;
}

answer simplex_recedes(simplex *cone, const simplex *s, uint32_t column, side towards)
{
    VEC_EACH (bound, &s->bounds)
        simplex_assert(cone, bound->column, bound->side, &(delta){0}, 0);
    delta step = {.real = RAT_INT(towards == LOWER ? -1 : 1)};
    answer result = simplex_assert(cone, column, side_flip(towards), &step, 0) ? simplex_check(cone)
                                                                               : ANSWER_UNSAT;
    simplex_retract(cone, 0);
    return result;
}
