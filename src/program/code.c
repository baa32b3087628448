#include "program/code.h"

#include "term/walk.h"

enum { MAX_WORDS = 512, LEAST_WORD_BITS = 8 };

void code_init(code *c, const program *p)
{
    *c = (code){.store = p->store, .variable_of = &p->variable_of};
    vec_fill(&c->registers, p->variables.size, 0);
}

void code_clear(code *c)
{
    rat_vec_clear(&c->registers);
    vec_clear(&c->instructions);
    map_clear(&c->constants);
    map_clear(&c->results);
}

bool is_word_modulus(const term_store *s, term t)
{
    const rat *value = term_constant(s, t);
    if (!value || rat_bits(value) <= LEAST_WORD_BITS)
        return false;
    rat power = {0};
    rat_pow(&power, RAT(2), (uint32_t)rat_bits(value) - 1);
    bool is_word = rat_equal(&power, value);
    rat_clear(&power);
    return is_word;
}

uint32_t code_emit(code *c, opcode op, uint32_t out, uint32_t a, uint32_t b)
{
    vec_push(&c->instructions, (instruction){op, out, a, b});
    return c->instructions.size - 1;
}

static uint32_t new_register(code *c, const rat *value)
{
    vec_push(&c->registers, rat_copy(value));
    return c->registers.size - 1;
}

static uint32_t constant(code *c, const rat *value)
{
    uint32_t known = map_get(&c->constants, rat_hash(value));
    if (known != NONE && rat_equal(&c->registers.data[known], value))
        return known;
    map_put(&c->constants, rat_hash(value), c->registers.size);
    return new_register(c, value);
}

static uint32_t compute(code *c, opcode op, uint32_t a, uint32_t b)
{
    uint32_t out = new_register(c, RAT(0));
    code_emit(c, op, out, a, b);
    return out;
}

/* Of a term whose node is compiled. */
static uint32_t operand(code *c, term t)
{
    uint32_t own = map_get(&c->results, term_positive(t));
    return term_is_negated(t) ? compute(c, OP_EQUAL, own, constant(c, RAT(0))) : own;
}

static uint32_t compile_sum(code *c, const term_node *node)
{
    uint32_t sum = constant(c, &node->numbers[node->arity]);
    for (uint32_t i = 0; i < node->arity; i++) {
        uint32_t arg = operand(c, node->args[i]);
        if (rat_is_one(&node->numbers[i])) {
            sum = compute(c, OP_ADD, sum, arg);
            continue;
        }
        sum = i ? sum : compute(c, OP_SET, sum, 0);
        code_emit(c, OP_ADDMUL, sum, arg, constant(c, &node->numbers[i]));
    }
    return sum;
}

static uint32_t compile_bitwise(code *c, const term_node *node)
{
    rat power = {0};
    rat_pow(&power, RAT(2), term_bitwise_width(c->store, node));
    uint32_t modulus = constant(c, &power),
             first = compute(c, OP_MOD, operand(c, node->args[0]), modulus);
    rat_clear(&power);
    return compute(c, OP_AND + (node->kind - KIND_BIT_AND), first,
                   compute(c, OP_MOD, operand(c, node->args[1]), modulus));
}

static uint32_t compile_node(code *c, term t, const term_node *node)
{
    const term *args = node->args;
    uint32_t out = NONE;
    switch (node->kind) {
    case KIND_VAR:
        return map_get(c->variable_of, t);
    case KIND_SUM:
        return compile_sum(c, node);
    case KIND_PRODUCT:
        for (uint32_t i = 0; i < node->arity; i++)
            for (uint32_t k = 0; k < term_exponent(node, i); k++)
                out = out == NONE ? operand(c, args[i])
                                  : compute(c, OP_MUL, out, operand(c, args[i]));
        return out;
    case KIND_DIV:
    case KIND_MOD:
        return compute(c, node->kind == KIND_DIV ? OP_DIV : OP_MOD, operand(c, args[0]),
                       operand(c, args[1]));
    case KIND_BIT_AND:
    case KIND_BIT_OR:
    case KIND_BIT_XOR:
        return compile_bitwise(c, node);
    case KIND_GE:
    case KIND_ZERO:
        return compute(c, node->kind == KIND_GE ? OP_AT_LEAST : OP_EQUAL, operand(c, args[0]),
                       constant(c, RAT(0)));
    case KIND_IFF:
        return compute(c, OP_EQUAL, operand(c, args[0]), operand(c, args[1]));
    case KIND_OR:
        out = compute(c, OP_SET, operand(c, args[0]), 0);
        for (uint32_t i = 1; i < node->arity; i++)
            code_emit(c, OP_SET_IF, out, operand(c, args[i]), constant(c, RAT(1)));
        return out;
    case KIND_ITE:
    case KIND_APPLY:
        out = compute(c, OP_SET, operand(c, args[2]), 0);
        code_emit(c, node->kind == KIND_ITE ? OP_SET_IF : OP_IS_POWER, out, operand(c, args[0]),
                  operand(c, args[1]));
        return out;
    default:
        return constant(c, RAT(1));
    }
}

uint32_t code_value(code *c, term t)
{
    term_vec pending = {0};
    vec_push(&pending, term_positive(t));
    while (pending.size) {
        term next = vec_last(&pending);
        const term_node *node = term_at(c->store, next);
        uint32_t waiting = pending.size;
        for (uint32_t i = 0; i < node->arity; i++)
            if (map_get(&c->results, term_positive(node->args[i])) == NONE)
                vec_push(&pending, term_positive(node->args[i]));
        if (pending.size > waiting)
            continue;
        if (map_get(&c->results, next) == NONE)
            map_put(&c->results, next, compile_node(c, next, node));
        pending.size--;
    }
    vec_clear(&pending);
    return operand(c, t);
}

void code_assign(code *c, uint32_t var, term t)
{
    uint32_t before = c->instructions.size, value = code_value(c, t);
    if (c->instructions.size > before && vec_last(&c->instructions).op < OP_ADDMUL &&
        vec_last(&c->instructions).out == value)
        vec_last(&c->instructions).out = var;
    else
        code_emit(c, OP_SET, var, value, 0);
    code_forget(c);
}

uint32_t code_jump_if(code *c, term formula)
{
    const term_node *node = term_at(c->store, formula);
    bool negated = term_is_negated(formula), is_order = node->kind == KIND_GE;
    uint32_t sides[] = {0, constant(c, RAT(0))};
    const rat *coef = NULL, *offset = NULL;
    term single = kind_is_comparison(node->kind)
                      ? term_single_monomial(&coef, &offset, c->store, node->args[0])
                      : NONE;
    if (single != NONE && rat_is_unit(coef)) {
        rat bound = {0};
        rat_mul(&bound, offset, RAT(-rat_sign(coef)));
        sides[rat_sign(coef) < 0] = code_value(c, single);
        sides[rat_sign(coef) > 0] = constant(c, &bound);
        rat_clear(&bound);
    } else if (kind_is_comparison(node->kind)) {
        sides[0] = code_value(c, node->args[0]);
    } else {
        sides[0] = code_value(c, term_positive(formula));
        negated = !negated;
    }
    code_forget(c);
    return code_emit(c, (is_order ? OP_JUMP_AT_LEAST : OP_JUMP_EQUAL) + negated, NONE, sides[0],
                     sides[1]);
}

static void divide(code *c, rat *out, const rat *a, const rat *b, bool remainder)
{
    if (rat_is_zero(b)) {
        rat_clear(out);
    } else if (!remainder) {
        rat_euclid_div(out, a, b);
    } else {
        c->has_wrapped =
            c->has_wrapped || (rat_bits(b) > 32 && (rat_sign(a) < 0 || rat_cmp(a, b) >= 0));
        rat_euclid_mod(out, a, b);
    }
}

static void is_power(rat *value, const rat *factor, const rat *base)
{
    rat scaled = rat_copy(base);
    while (!rat_is_zero(&scaled) && rat_cmp_abs(&scaled, value) < 0)
        rat_mul(&scaled, &scaled, factor);
    rat_set(value, RAT(rat_equal(&scaled, value)));
    rat_clear(&scaled);
}

uint32_t code_run(code *c, uint32_t at)
{
    rat *r = c->registers.data;
    uint64_t executed = 0;
    for (const instruction *all = c->instructions.data;; executed++) {
        const instruction *i = &all[at++];
        switch (i->op) {
        case OP_SET:
            rat_set(&r[i->out], &r[i->a]);
            break;
        case OP_ADD:
            rat_add(&r[i->out], &r[i->a], &r[i->b]);
            break;
        case OP_MUL:
            if (rat_words(&r[i->a]) + rat_words(&r[i->b]) > MAX_WORDS) {
                c->is_too_large = true;
                c->fuel = 1;
            } else {
                rat_mul(&r[i->out], &r[i->a], &r[i->b]);
            }
            break;
        case OP_MOD:
            if (rat_all_small_ints(&r[i->out], &r[i->a], &r[i->b]) && r[i->a].num >= 0 &&
                r[i->a].num < r[i->b].num)
                r[i->out].num = r[i->a].num;
            else
                divide(c, &r[i->out], &r[i->a], &r[i->b], true);
            break;
        case OP_DIV:
            divide(c, &r[i->out], &r[i->a], &r[i->b], false);
            break;
        case OP_AND:
        case OP_OR:
        case OP_XOR:
            rat_bitwise(&r[i->out], (bit_operation)(i->op - OP_AND), &r[i->a], &r[i->b],
                        (uint32_t)MAX(rat_bits(&r[i->a]), rat_bits(&r[i->b])));
            break;
        case OP_AT_LEAST:
            rat_set(&r[i->out], RAT(rat_cmp(&r[i->a], &r[i->b]) >= 0));
            break;
        case OP_EQUAL:
            rat_set(&r[i->out], RAT(rat_equal(&r[i->a], &r[i->b])));
            break;
        case OP_ADDMUL:
            rat_addmul(&r[i->out], &r[i->a], &r[i->b]);
            break;
        case OP_SET_IF:
            if (!rat_is_zero(&r[i->a]))
                rat_set(&r[i->out], &r[i->b]);
            break;
        case OP_IS_POWER:
            is_power(&r[i->out], &r[i->a], &r[i->b]);
            break;
        case OP_JUMP:
            at = i->out;
            break;
        case OP_JUMP_AT_LEAST:
        case OP_JUMP_BELOW:
            if ((rat_cmp(&r[i->a], &r[i->b]) < 0) == (i->op == OP_JUMP_BELOW))
                at = i->out;
            break;
        case OP_JUMP_EQUAL:
        case OP_JUMP_UNEQUAL:
            if (rat_equal(&r[i->a], &r[i->b]) == (i->op == OP_JUMP_EQUAL))
                at = i->out;
            break;
        case OP_COUNT:
            if (--c->fuel)
                break;
            c->executed = executed;
            return at - 1;
        case OP_YIELD:
            c->executed = executed;
            return at - 1;
        }
    }
}
