/* What the operators of bit-vectors mean. Each computes an integer, of which the low bits count. */
#include "expr/evaluate.h"
#include "expr/word.h"
#include "number/bits.h"

static const expr_node *node_in_hand(const expr_evaluator *e)
{
    return expr_at(e->store, vec_last(&e->frames).e);
}

static uint32_t operand_width(const expr_evaluator *e)
{
    return word_width(e->store, expr_last(node_in_hand(e)));
}

/* a = a / b, rounded towards 0, or what remains of that. `b` is not 0. */
static void divide_towards_zero(rat *a, const rat *b, bool is_remainder)
{
    const rat *sign = RAT(rat_sign(a));
    rat_abs(a, a);
    (is_remainder ? rat_euclid_mod : rat_euclid_div)(a, a, b);
    rat_mul(a, a, sign);
}

static void divide(expr_op op, rat *a, rat *b, uint32_t width)
{
    bool is_quotient = op == EXPR_BV_UDIV || op == EXPR_BV_SDIV;
    if (op != EXPR_BV_UDIV && op != EXPR_BV_UREM) {
        rat_wrap_signed(a, a, width);
        rat_wrap_signed(b, b, width);
    }
    if (!rat_is_zero(b))
        divide_towards_zero(a, b, !is_quotient);
    else if (is_quotient)
        rat_set(a, RAT(rat_sign(a) < 0 ? 1 : -1));
    if (op == EXPR_BV_SMOD && rat_sign(a) * rat_sign(b) < 0)
        rat_add(a, a, b);
}

static void shift(expr_op op, rat *a, const rat *b, uint32_t width)
{
    int64_t places = rat_cmp(b, RAT(width)) < 0 ? b->num : width;
    if (op == EXPR_BV_ASHR)
        rat_wrap_signed(a, a, width);
    rat_shift(a, a, op == EXPR_BV_SHL ? places : -places);
}

static void combine(expr_op op, rat *a, rat *b, uint32_t width)
{
    if (op == EXPR_BV_AND || op == EXPR_BV_NAND)
        rat_bitwise(a, BITS_AND, a, b, width);
    else if (op == EXPR_BV_OR || op == EXPR_BV_NOR)
        rat_bitwise(a, BITS_OR, a, b, width);
    else if (op == EXPR_BV_XOR || op == EXPR_BV_XNOR)
        rat_bitwise(a, BITS_XOR, a, b, width);
    else if (op == EXPR_BV_ADD || op == EXPR_BV_SUB)
        rat_addmul(a, b, RAT(op == EXPR_BV_ADD ? 1 : -1));
    else if (op == EXPR_BV_MUL)
        rat_mul(a, a, b);
    else if (op == EXPR_BV_COMP)
        rat_set(a, RAT(rat_equal(a, b)));
    else if (op == EXPR_BV_SHL || op == EXPR_BV_LSHR || op == EXPR_BV_ASHR)
        shift(op, a, b, width);
    else
        divide(op, a, b, width);
    if (op == EXPR_BV_NAND || op == EXPR_BV_NOR || op == EXPR_BV_XNOR)
        rat_sub(a, RAT(-1), a);
}

bool evaluate_word(expr_value *out, expr_evaluator *e, expr_value *args, uint32_t count)
{
    expr_op op = node_in_hand(e)->op;
    uint32_t width = operand_width(e);
    rat *a = &out->number.rational;
    rat_set(a, &args[0].number.rational);
    if (op == EXPR_BV_NOT || op == EXPR_BV_NEG)
        rat_sub(a, RAT(-(op == EXPR_BV_NOT)), a);
    else if (op == EXPR_BV_REDOR || op == EXPR_BV_REDAND)
        rat_set(a, RAT(rat_count_ones(a) >= (op == EXPR_BV_REDOR ? 1 : width)));
    rat_wrap(a, a, width);
    for (uint32_t i = 1; i < count; i++) {
        combine(op, a, &args[i].number.rational, width);
        rat_wrap(a, a, width);
    }
    return true;
}

/* Whether the exact result differs from the one that fits. The operands have their signs. */
static bool overflows(expr_op op, rat *a, const rat *b, uint32_t width, bool is_signed)
{
    if (op == EXPR_BV_UMULO || op == EXPR_BV_SMULO)
        rat_mul(a, a, b);
    else if (op == EXPR_BV_NEGO || op == EXPR_BV_SDIVO)
        rat_mul(a, a, RAT(op == EXPR_BV_NEGO || rat_equals_int(b, -1) ? -1 : 0));
    else
        rat_addmul(a, b, RAT(op == EXPR_BV_UADDO || op == EXPR_BV_SADDO ? 1 : -1));
    rat kept = {0};
    (is_signed ? rat_wrap_signed : rat_wrap)(&kept, a, width);
    bool differs = !rat_equal(&kept, a);
    rat_clear(&kept);
    return differs;
}

bool evaluate_word_test(expr_value *out, expr_evaluator *e, expr_value *args, uint32_t count)
{
    expr_op op = node_in_hand(e)->op;
    uint32_t width = operand_width(e);
    bool is_signed = expr_operators[op].name[strlen("bv")] != 'u';
    for (uint32_t i = 0; is_signed && i < count; i++)
        rat_wrap_signed(&args[i].number.rational, &args[i].number.rational, width);
    rat *a = &args[0].number.rational, *b = &args[count - 1].number.rational;
    bool holds = false;
    if (op == EXPR_BV_ULT || op == EXPR_BV_SLT)
        holds = rat_cmp(a, b) < 0;
    else if (op == EXPR_BV_ULE || op == EXPR_BV_SLE)
        holds = rat_cmp(a, b) <= 0;
    else if (op == EXPR_BV_UGT || op == EXPR_BV_SGT)
        holds = rat_cmp(a, b) > 0;
    else if (op == EXPR_BV_UGE || op == EXPR_BV_SGE)
        holds = rat_cmp(a, b) >= 0;
    else
        holds = overflows(op, a, b, width, is_signed);
    out->number.rational = RAT_INT(holds);
    return true;
}

static void append(rat *a, const rat *b, uint32_t width)
{
    rat_shift(a, a, width);
    rat_add(a, a, b);
}

bool evaluate_concat(expr_value *out, expr_evaluator *e, expr_value *args, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        append(&out->number.rational, &args[i].number.rational,
               word_width(e->store, node_in_hand(e)->args[i]));
    return true;
}

bool evaluate_reshaping(expr_value *out, expr_evaluator *e, expr_value *args, uint32_t count)
{
    const expr_node *node = node_in_hand(e);
    uint32_t width = operand_width(e);
    rat *a = &out->number.rational, *index = &args[0].number.rational;
    const rat *given = &args[count - 1].number.rational;
    rat_set(a, given);
    if (node->op == EXPR_BV_EXTRACT) {
        rat_shift(a, a, -args[1].number.rational.num);
    } else if (node->op == EXPR_BV_REPEAT) {
        for (uint32_t done = width; done < index->num * width; done *= 2) {
            rat half = rat_copy(a);
            append(a, &half, done);
            rat_clear(&half);
        }
    } else if (node->op == EXPR_BV_SIGN_EXTEND || node->op == EXPR_BV_TO_SIGNED) {
        rat_wrap_signed(a, a, width);
    } else if (node->op == EXPR_BV_ROTATE_LEFT || node->op == EXPR_BV_ROTATE_RIGHT) {
        rat_euclid_mod(index, index, RAT(width));
        append(a, given, width);
        rat_shift(a, a, node->op == EXPR_BV_ROTATE_LEFT ? index->num - width : -index->num);
    }
    if (node->sort != INT_SORT)
        rat_wrap(a, a, word_sort_width(e->store, node->sort));
    return true;
}
