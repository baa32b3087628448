/* What a rule may rely on: the negated literals of its clause, and earlier steps. */
#include "rules.h"

bool is_assumed(const checker *c, int literal)
{
    return literal == TRUE || get(&c->assumed, literal) == current_step;
}

bool is_denied(const checker *c, int literal)
{
    return is_assumed(c, literal ^ 1);
}

int truth_of(const checker *c, int formula)
{
    return is_assumed(c, formula) ? 1 : (is_denied(c, formula) ? 0 : ABSENT);
}

const int *read_step(const checker *c, const char *word)
{
    long number = read_count(word);
    if (number < 1 || number >= current_step)
        reject("step %ld does not come before this one", number);
    return &c->clauses.at[c->starts.at[number]];
}

int read_unit(const checker *c, const char *word)
{
    const int *literals = read_step(c, word);
    if (literals[0] != ABSENT && literals[1] != ABSENT)
        reject("step %s has more than one literal", word);
    return literals[0] == ABSENT ? FALSE : literals[0];
}

/* A sum of squares, or of their negatives, has the sign of its coefficients or is 0. */
static int evident_signs(const polynomial *p)
{
    int signs = p->count && !p->parts[0].monomial ? 0 : ZERO;
    for (int i = 0; i < p->count; i++) {
        const list *leaves = leaves_of(p->parts[i].monomial);
        for (int k = 0; k < leaves->count; k += 2)
            if (leaves->at[k] != get(leaves, k + 1))
                return ANY_SIGN;
        signs |= signs_of(mpq_sgn(p->parts[i].coefficient));
    }
    return signs & NEGATIVE && signs & POSITIVE ? ANY_SIGN : signs;
}

int possible_signs(const checker *c, int number)
{
    const struct {
        int formula, signs;
    } tests[] = {
        {make_comparison(NOT_NEGATIVE, number), ZERO | POSITIVE},
        {make_comparison(NOT_NEGATIVE, make_sum(make_integer(0), -1, number)), NEGATIVE | ZERO},
        {make_comparison(IS_ZERO, number), ZERO}};
    int signs = evident_signs(&node_of(number)->value);
    for (size_t i = 0; i < sizeof tests / sizeof *tests; i++)
        if (truth_of(c, tests[i].formula) != ABSENT)
            signs &= truth_of(c, tests[i].formula) ? tests[i].signs : ~tests[i].signs;
    return signs;
}

sign_condition read_condition(checker *c, const char *word)
{
    static const char *const relations[ANY_SIGN] = {"", "<", "=", "<=", ">", "!=", ">="};
    for (int signs = 1; word && signs < ANY_SIGN; signs++) {
        if (strcmp(word, relations[signs]) != 0)
            continue;
        const char *name = next_word(c);
        int number = read_number_term(c, name);
        if (possible_signs(c, number) & ~signs)
            reject("the clause does not give that term %s is %s 0", name, word);
        return (sign_condition){number, signs};
    }
    reject("expected a relation to 0");
}
