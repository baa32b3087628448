#include "expr/meaning.h"

#include "expr/evaluate.h"

/* Which signs of a - b a comparison allows. */
enum { BELOW = 1, LEVEL = 2, ABOVE = 4 };

static bool answer_with(expr_value *out, bool truth)
{
    out->number.rational = RAT_INT(truth);
    return true;
}

static bool take(expr_value *out, expr_value *arg)
{
    SWAP(*out, *arg);
    return out->state == VALUE_KNOWN;
}

bool skips_attributes(const expr_value *args, uint32_t at)
{
    (void)args;
    return at;
}

bool skips_after_false(const expr_value *args, uint32_t at)
{
    return args[at - 1].state == VALUE_SKIPPED || value_is(&args[at - 1], false);
}

bool skips_after_true(const expr_value *args, uint32_t at)
{
    return args[at - 1].state == VALUE_SKIPPED || value_is(&args[at - 1], true);
}

bool skips_other_branch(const expr_value *args, uint32_t at)
{
    return !value_is(&args[0], at == 1);
}

/* One argument with the value `decisive` gives the result that value, whatever the others are. */
static bool join(expr_value *out, const expr_value *args, uint32_t count, bool decisive)
{
    bool is_known = true;
    for (uint32_t i = 0; i < count; i++) {
        if (value_is(&args[i], decisive))
            return answer_with(out, decisive);
        is_known = is_known && args[i].state == VALUE_KNOWN;
    }
    return is_known && answer_with(out, !decisive);
}

static bool chain(expr_value *out, expr_evaluator *e, const expr_value *args, uint32_t count,
                  int allowed)
{
    for (uint32_t i = 1; i < count; i++) {
        int sign = 0;
        if (!value_compare(&sign, &e->field, &args[i - 1], &args[i]))
            return false;
        if (!(allowed & (sign ? (sign < 0 ? BELOW : ABOVE) : LEVEL)))
            return answer_with(out, false);
    }
    return answer_with(out, true);
}

/* v = v / a, v div a or v mod a. */
static bool divide(expr_value *v, expr_evaluator *e, by_zero kind, expr_value *a)
{
    if (!value_settle(a, &e->field))
        return false;
    if (real_is_zero(&a->number)) {
        expr_value dividend = {0};
        SWAP(dividend, *v);
        bool ok = expr_evaluate_call(v, e, e->store->by_zero[kind], &dividend, 1);
        value_clear(&dividend);
        return ok;
    }
    if (kind == DIVIDE_BY_ZERO)
        return value_divide(v, &e->field, a);
    rat *r = &v->number.rational;
    (kind == DIV_BY_ZERO ? rat_euclid_div : rat_euclid_mod)(r, r, &a->number.rational);
    return true;
}

static bool divide_in_turn(expr_value *out, expr_evaluator *e, expr_value *args, uint32_t count,
                           by_zero kind)
{
    bool ok = take(out, &args[0]);
    for (uint32_t i = 1; ok && i < count; i++)
        ok = divide(out, e, kind, &args[i]);
    return ok;
}

/* All evaluations have one signature, of which most need only a part. */
#pragma GCC diagnostic ignored "-Wunused-parameter"
/* NOLINTBEGIN(misc-unused-parameters) */

bool evaluate_first(expr_value *out, expr_evaluator *e, expr_value *args, uint32_t count)
{
    return take(out, &args[0]);
}

bool evaluate_not(expr_value *out, expr_evaluator *e, expr_value *args, uint32_t count)
{
    return answer_with(out, value_is(&args[0], false));
}

bool evaluate_and(expr_value *out, expr_evaluator *e, expr_value *args, uint32_t count)
{
    return join(out, args, count, false);
}

bool evaluate_or(expr_value *out, expr_evaluator *e, expr_value *args, uint32_t count)
{
    return join(out, args, count, true);
}

bool evaluate_implies(expr_value *out, expr_evaluator *e, expr_value *args, uint32_t count)
{
    for (uint32_t i = 0; i + 1 < count; i++)
        answer_with(&args[i], value_is(&args[i], false));
    return join(out, args, count, true);
}

bool evaluate_xor(expr_value *out, expr_evaluator *e, expr_value *args, uint32_t count)
{
    bool is_odd = false;
    for (uint32_t i = 0; i < count; i++)
        is_odd ^= value_is(&args[i], true);
    return answer_with(out, is_odd);
}

bool evaluate_equal(expr_value *out, expr_evaluator *e, expr_value *args, uint32_t count)
{
    return chain(out, e, args, count, LEVEL);
}

bool evaluate_distinct(expr_value *out, expr_evaluator *e, expr_value *args, uint32_t count)
{
    if (count == 2)
        return chain(out, e, args, count, BELOW | ABOVE);
    chains seen = {0};
    bool ok = true, repeats = false;
    for (uint32_t i = 0; ok && !repeats && i < count; i++) {
        ok = value_settle(&args[i], &e->field);
        uint64_t hash = real_hash(&args[i].number);
        CHAINS_EACH (other, &seen, hash)
            repeats = repeats || real_same(&args[other].number, &args[i].number);
        chains_push(&seen, hash);
    }
    chains_clear(&seen);
    return ok && answer_with(out, !repeats);
}

bool evaluate_ite(expr_value *out, expr_evaluator *e, expr_value *args, uint32_t count)
{
    return take(out, &args[value_is(&args[0], true) ? 1 : 2]);
}

bool evaluate_add(expr_value *out, expr_evaluator *e, expr_value *args, uint32_t count)
{
    bool ok = take(out, &args[0]);
    for (uint32_t i = 1; ok && i < count; i++)
        ok = value_add(out, &e->field, 1, &args[i]);
    return ok;
}

bool evaluate_subtract(expr_value *out, expr_evaluator *e, expr_value *args, uint32_t count)
{
    bool ok = count == 1 || take(out, &args[0]);
    for (uint32_t i = count > 1; ok && i < count; i++)
        ok = value_add(out, &e->field, -1, &args[i]);
    return ok;
}

bool evaluate_multiply(expr_value *out, expr_evaluator *e, expr_value *args, uint32_t count)
{
    bool ok = take(out, &args[0]);
    for (uint32_t i = 1; ok && i < count; i++)
        ok = value_multiply(out, &e->field, &args[i], 1);
    return ok;
}

bool evaluate_divide(expr_value *out, expr_evaluator *e, expr_value *args, uint32_t count)
{
    return divide_in_turn(out, e, args, count, DIVIDE_BY_ZERO);
}

bool evaluate_div(expr_value *out, expr_evaluator *e, expr_value *args, uint32_t count)
{
    return divide_in_turn(out, e, args, count, DIV_BY_ZERO);
}

bool evaluate_mod(expr_value *out, expr_evaluator *e, expr_value *args, uint32_t count)
{
    return divide_in_turn(out, e, args, count, MOD_BY_ZERO);
}

/* As in Z3: the sign follows the divisor. */
bool evaluate_rem(expr_value *out, expr_evaluator *e, expr_value *args, uint32_t count)
{
    bool ok = evaluate_mod(out, e, args, count);
    if (rat_sign(&args[1].number.rational) < 0)
        rat_neg(&out->number.rational, &out->number.rational);
    return ok;
}

/* The base to the magnitude of the exponent. Only an integer has a large or a negative one. */
static bool raise_to_magnitude(expr_value *out, expr_evaluator *e, const expr_value *args)
{
    const rat *exponent = &args[1].number.rational;
    bool is_large = rat_cmp_abs(exponent, RAT(INT32_MAX)) > 0;
    if (is_large && rat_bits(&args[0].number.rational) > 1)
        return false;
    out->number.rational = RAT_INT(1);
    return value_multiply(out, &e->field, &args[0],
                          is_large ? 2U - rat_bit(exponent, 0) : (uint32_t)llabs(exponent->num));
}

/* As in Z3, a negative exponent gives the reciprocal, and 0 for the base 0. */
bool evaluate_power(expr_value *out, expr_evaluator *e, expr_value *args, uint32_t count)
{
    rat *result = &out->number.rational;
    bool ok = raise_to_magnitude(out, e, args);
    if (ok && rat_sign(&args[1].number.rational) < 0 && !rat_is_zero(result))
        rat_div(result, RAT(1), result);
    return ok;
}

/* For a negative n, it is (div 1 (** m (- n))). */
bool evaluate_int_power(expr_value *out, expr_evaluator *e, expr_value *args, uint32_t count)
{
    if (rat_sign(&args[1].number.rational) >= 0 || rat_is_unit(&args[0].number.rational))
        return raise_to_magnitude(out, e, args);
    out->number.rational = RAT_INT(1);
    return divide(out, e, DIV_BY_ZERO, &args[0]);
}

bool evaluate_abs(expr_value *out, expr_evaluator *e, expr_value *args, uint32_t count)
{
    int sign = 0;
    return value_compare(&sign, &e->field, &args[0], out) &&
           value_add(out, &e->field, sign < 0 ? -1 : 1, &args[0]);
}

bool evaluate_at_most(expr_value *out, expr_evaluator *e, expr_value *args, uint32_t count)
{
    return chain(out, e, args, count, BELOW | LEVEL);
}

bool evaluate_less(expr_value *out, expr_evaluator *e, expr_value *args, uint32_t count)
{
    return chain(out, e, args, count, BELOW);
}

bool evaluate_at_least(expr_value *out, expr_evaluator *e, expr_value *args, uint32_t count)
{
    return chain(out, e, args, count, ABOVE | LEVEL);
}

bool evaluate_greater(expr_value *out, expr_evaluator *e, expr_value *args, uint32_t count)
{
    return chain(out, e, args, count, ABOVE);
}

bool evaluate_to_int(expr_value *out, expr_evaluator *e, expr_value *args, uint32_t count)
{
    if (!value_settle(&args[0], &e->field))
        return false;
    real_floor(&out->number.rational, &args[0].number, e->budget);
    return true;
}

bool evaluate_is_int(expr_value *out, expr_evaluator *e, expr_value *args, uint32_t count)
{
    return value_settle(&args[0], &e->field) &&
           answer_with(out, !args[0].number.root && rat_is_int(&args[0].number.rational));
}

bool evaluate_divisible(expr_value *out, expr_evaluator *e, expr_value *args, uint32_t count)
{
    rat *rest = &args[1].number.rational;
    rat_euclid_mod(rest, rest, &args[0].number.rational);
    return answer_with(out, rat_is_zero(rest));
}

/* NOLINTEND(misc-unused-parameters) */
