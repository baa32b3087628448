#include "proof/derivation.h"

step derivation_add(derivation *d, rule why, term formula, step first, step second)
{
    ASSERT(why == RULE_INPUT || first == NONE || first < d->size);
    ASSERT(second == NONE || second < d->size);
    vec_push(d,
             (derivation_step){
                 .rule = why, .formula = formula, .premises = {first, second}, .variable = NONE});
    return d->size - 1;
}

step derivation_input(derivation *d, term formula, uint32_t assertion)
{
    return derivation_add(d, RULE_INPUT, formula, assertion, NONE);
}

step derivation_solve(derivation *d, term variable, term value, step equation)
{
    vec_push(d, (derivation_step){.rule = RULE_SOLVED,
                                  .formula = value,
                                  .premises = {equation, NONE},
                                  .variable = variable});
    return d->size - 1;
}

step derivation_join(derivation *d, step first, step second)
{
    if (first == NONE || first == second)
        return second;
    return second == NONE ? first : derivation_add(d, RULE_JOIN, TERM_TRUE, first, second);
}

void derivation_origins(index_vec *assertions, const derivation *d, const step *steps,
                        uint32_t count)
{
    byte_vec seen = {0};
    index_vec pending = {0};
    vec_append(&pending, steps, count);
    while (pending.size) {
        step next = vec_pop(&pending);
        if (next == NONE || !byte_vec_mark(&seen, next, 1))
            continue;
        if (d->data[next].rule == RULE_INPUT)
            vec_push(assertions, d->data[next].premises[0]);
        else
            vec_append(&pending, d->data[next].premises, 2);
    }
    index_vec_normalise(assertions);
    vec_clear(&seen);
    vec_clear(&pending);
}

void derivation_spread(byte_vec *out, const derivation *d, const byte_vec *marked)
{
    out->size = 0;
    VEC_EACH (s, d) {
        if (s->rule == RULE_INPUT)
            vec_push(out, byte_vec_get(marked, s->premises[0]));
        else
            vec_push(out, (uint8_t)(byte_vec_get(out, s->premises[0]) |
                                    byte_vec_get(out, s->premises[1])));
    }
}
