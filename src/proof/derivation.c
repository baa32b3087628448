#include "proof/derivation.h"

#include "proof/writer.h"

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

void derivation_list_replacements(index_vec *out, const derivation *d, step user,
                                  index_vec *visited)
{
    index_vec pending = {0};
    vec_push(&pending, d->data[user].premises[1]);
    while (pending.size) {
        step next = vec_pop(&pending);
        if (next == NONE || index_vec_get(visited, next) == user)
            continue;
        index_vec_set(visited, next, user);
        const derivation_step *s = &d->data[next];
        if (s->rule == RULE_JOIN)
            vec_append(&pending, s->premises, 2);
        else if (s->rule == RULE_SOLVED)
            vec_append(out, ((uint32_t[]){s->premises[0], s->variable, s->formula}), 3);
        else
            vec_append(out, ((uint32_t[]){next, s->formula, TERM_TRUE}), 3);
    }
    vec_clear(&pending);
}

void derivation_transcribe(record *out, const derivation *d)
{
    index_vec visited = {0}, found = {0}, clause = {0}, words = {0};
    for (step at = 0; at < d->size; at++) {
        const derivation_step *s = &d->data[at];
        if (s->rule == RULE_INPUT || s->rule == RULE_JOIN || s->rule == RULE_SOLVED)
            continue;
        term premise = d->data[s->premises[0]].formula;
        found.size = clause.size = words.size = 0;
        vec_append(&clause, ((term[]){term_not(premise), s->formula}), 2);
        add_word(&words, WORD_TERM, premise);
        derivation_list_replacements(&found, d, at, &visited);
        for (uint32_t i = 0; i < found.size; i += 3) {
            vec_push(&clause, term_not(d->data[found.data[i]].formula));
            add_word(&words, WORD_TERM, found.data[i + 1]);
            add_word(&words, WORD_TERM, found.data[i + 2]);
        }
        record_add(out, s->rule == RULE_CONJUNCT ? RULE_CONNECTIVE : RULE_SUBSTITUTE, clause.data,
                   clause.size, &words);
    }
    index_vec *lists[] = {&visited, &found, &clause, &words};
    for (uint32_t i = 0; i < LENGTH(lists); i++)
        vec_clear(lists[i]);
}
