/* The rules of propositional logic, and the assertions and definitions that they start from. */
#include "rules.h"

void check_input(checker *c)
{
    int formula = c->clause.count == 1 ? c->clause.at[0] : ABSENT;
    if (formula != ABSENT && get(&c->asserted, formula) == ABSENT) {
        for (int i = 0; c->assertions && i < c->assertions->count; i++)
            put(&c->asserted, normal_form(c->assertions->at[i]), 1);
        c->assertions = NULL;
        formula = normal_form(formula);
    }
    if (formula != TRUE && get(&c->asserted, formula) == ABSENT)
        reject("the problem does not assert this");
}

void check_definition(checker *c)
{
    if (!is_denied(c, definition_of(read_number_term(c, next_word(c)))))
        reject("this is not the definition of that term");
}

void check_connective(checker *c)
{
    int formula = read_literal(c, next_word(c)) & ~1, value = ABSENT;
    const node *n = node_of(formula);
    const int *arguments = n->arguments.at;
    if (n->shape == OR) {
        value = 0;
        for (int i = 0; i < n->arguments.count && value != 1; i++)
            value = truth_of(c, arguments[i]) ? truth_of(c, arguments[i]) : value;
    } else if ((n->shape == IFF || n->shape == ITE) && truth_of(c, arguments[0]) != ABSENT) {
        int otherwise = n->shape == IFF ? arguments[1] ^ 1 : arguments[2];
        value = truth_of(c, truth_of(c, arguments[0]) ? arguments[1] : otherwise);
    }
    if (value == ABSENT || truth_of(c, formula) != !value)
        reject("the meaning of the connective does not give this clause");
}

void check_resolution(checker *c)
{
    for (const char *word = NULL; (word = next_word(c));) {
        int open = ABSENT;
        for (const int *literal = read_step(c, word); *literal != ABSENT; literal++) {
            if (is_denied(c, *literal) || *literal == open)
                continue;
            if (open != ABSENT)
                reject("step %s is not a unit at its turn", word);
            open = *literal;
        }
        if (open == ABSENT)
            return;
        put(&c->assumed, open, (int)current_step);
    }
    reject("the hints lead to no conflict");
}
