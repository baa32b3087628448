/* Comparisons, and the choice between two values. */
#include "cfront/lowering.h"

/* For r or r - m, where r is a remainder by m, as a division makes it: r. Both are 0 together. */
static term plain_remainder(const term_store *s, term t)
{
    const term_node *node = term_at(s, t);
    for (uint32_t i = 0;
         node->kind == KIND_SUM && node->arity == 2 && rat_is_zero(&node->numbers[2]) && i < 2;
         i++) {
        const term_node *remainder = term_at(s, node->args[i]),
                        *choice = term_at(s, node->args[1 - i]);
        if (remainder->kind != KIND_MOD || choice->kind != KIND_ITE ||
            !rat_is_one(&node->numbers[0]) || !rat_is_one(&node->numbers[1]))
            continue;
        const term_node *condition = term_at(s, choice->args[0]);
        const rat *unshifted = term_constant(s, choice->args[1]),
                  *shifted = term_constant(s, choice->args[2]),
                  *divisor = term_constant(s, remainder->args[1]);
        bool is_zero_at_zero = false;
        for (uint32_t k = 0; condition->kind == KIND_OR && k < condition->arity; k++)
            is_zero_at_zero =
                is_zero_at_zero || (term_is(s, condition->args[k], KIND_ZERO) &&
                                    !term_is_negated(condition->args[k]) &&
                                    term_at(s, condition->args[k])->args[0] == node->args[i]);
        if (is_zero_at_zero && unshifted && rat_is_zero(unshifted) && shifted && divisor &&
            !rat_cmp_abs(shifted, divisor))
            return node->args[i];
    }
    return t;
}

/* The reading in which a value needs no conversion, if it has one and is no constant. */
static int leaning(const lowering *l, value v)
{
    if (term_constant(l->store, v.term) || v.view == VIEW_TRUTH)
        return 0;
    return v.view == VIEW_SIGNED ? 1 : -1;
}

static term are_equal(lowering *l, value a, value b)
{
    term_store *s = l->store;
    if (b.view == VIEW_TRUTH)
        SWAP(a, b);
    if (a.view == VIEW_TRUTH && b.view == VIEW_TRUTH)
        return term_equal(s, a.term, b.term);
    if (a.view == VIEW_TRUTH && b.term == term_int(s, 0))
        return term_not(a.term);
    bool is_signed = leaning(l, a) + leaning(l, b) > 0 ||
                     (l->program->is_mathematical && leaning(l, a) + leaning(l, b) == 0);
    if (l->program->is_mathematical && (a.view == VIEW_RAW || b.view == VIEW_RAW))
        is_signed = true;
    term x = as_number(l, a, is_signed), y = as_number(l, b, is_signed),
         difference = term_sub(s, x, y);
    /* One remainder of the difference lets polynomials cancel. */
    if ((x != as_raw(l, a) && !term_constant(s, x)) || (y != as_raw(l, b) && !term_constant(s, y)))
        difference =
            term_mod(s, term_sub(s, as_raw(l, a), as_raw(l, b)), term_two_to(l->store, a.bits, 0));
    return term_eq_zero(s, plain_remainder(s, difference));
}

static term are_ordered(term_store *s, LLVMIntPredicate order, term x, term y)
{
    uint32_t kind = (order - LLVMIntUGT) % 4; /* >, >=, <, <= */
    if (kind >= 2)
        SWAP(x, y);
    return kind % 2 ? term_ge(s, x, y) : term_gt(s, x, y);
}

static term is_vague(const builder *b, value v)
{
    return term_or2(b->store, build_is(b, v.block, BLOCK_UNSET), build_is(b, v.block, BLOCK_WILD));
}

/* Where objects lie is not known, so some comparisons have no modelled result. */
static term compare_pointers(lowering *l, LLVMIntPredicate order, value x, value y)
{
    builder *b = &l->builder;
    term_store *s = l->store;
    term same = term_equal(s, x.block, y.block), is_known = same, holds = NONE;
    if (order > LLVMIntNE) {
        holds = are_ordered(s, order, x.term, y.term);
    } else {
        term are_bare = term_and2(s, is_bare_address(b, x), is_bare_address(b, y)),
             parts[] = {build_is(b, x.block, BLOCK_NULL), build_is(b, y.block, BLOCK_NULL),
                        are_bare, term_not(term_or2(s, is_vague(b, x), is_vague(b, y)))};
        is_known = term_or(s, parts, LENGTH(parts));
        holds = term_and2(s, term_or2(s, same, are_bare), term_equal(s, x.term, y.term)) ^
                (order == LLVMIntNE);
    }
    if (is_known == TERM_TRUE)
        return holds;
    return term_not(build_is(
        b,
        known_if(l, is_known, build_bit(b, holds), word_flag, "a comparison of unrelated pointers"),
        0));
}

value lower_comparison(lowering *l, LLVMValueRef v)
{
    LLVMIntPredicate order = LLVMGetICmpPredicate(v);
    value a = operand_of(l, v, 0), b = operand_of(l, v, 1);
    if (a.view == VIEW_POINTER)
        return truth_value(compare_pointers(l, order, a, b));
    if (order <= LLVMIntNE)
        return truth_value(are_equal(l, a, b) ^ (order == LLVMIntNE));
    term_store *s = l->store;
    bool is_signed = order >= LLVMIntSGT;
    term y = as_number(l, b, is_signed);
    /* The compiler's own checks test both ends of a signed number at once, by reading it as
     * unsigned. No size is so large that this differs. */
    if (!is_signed && order >= LLVMIntULT && a.view == VIEW_SIGNED &&
        attachment(l, v, "nosanitize"))
        return truth_value(term_and2(s, term_ge_zero(s, a.term), are_ordered(s, order, a.term, y)));
    return truth_value(are_ordered(s, order, as_number(l, a, is_signed), y));
}

value lower_selection(lowering *l, LLVMValueRef v)
{
    term_store *s = l->store;
    term condition = as_truth(l, operand_of(l, v, 0));
    value a = operand_of(l, v, 1), b = operand_of(l, v, 2);
    if (a.view == VIEW_POINTER)
        return pointer_value(l, term_ite(s, condition, a.block, b.block),
                             term_ite(s, condition, a.term, b.term));
    if (a.bits == 1)
        return truth_value(term_ite(s, condition, as_truth(l, a), as_truth(l, b)));
    bool is_signed = is_integer(LLVMTypeOf(v)) && seems_signed(l, v);
    return number_value(
        term_ite(s, condition, as_number(l, a, is_signed), as_number(l, b, is_signed)), a.bits,
        is_signed);
}
