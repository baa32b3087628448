/* Equals for equals in a formula. */
#include "rules.h"

/* Reads two terms, of which the first is to be replaced by the second. Returns their equation. */
static int read_replacement(dictionary *replacements, checker *c, const char *word)
{
    int from = read_term(c, word), to = read_term(c, next_word(c)), positive = from & ~1;
    if ((node_of(from)->type == BOOLEAN) != (node_of(to)->type == BOOLEAN))
        reject("a formula is compared with a number");
    *look_up(replacements, &positive, sizeof positive) = to ^ (from & 1);
    return make_equal(from, to);
}

static void conclude(const checker *c, int premise, dictionary *replacements)
{
    if (!is_denied(c, replace(premise, replacements, false)))
        reject("the replacements give another formula");
    forget(replacements);
}

void check_rewriting(checker *c)
{
    int premise = read_unit(c, next_word(c));
    dictionary replacements = {0};
    for (const char *word = NULL; (word = next_word(c));) {
        int reason = read_unit(c, word);
        if (read_replacement(&replacements, c, next_word(c)) != reason && reason != FALSE)
            reject("step %s does not say that these are equal", word);
    }
    conclude(c, premise, &replacements);
}

void check_replacing(checker *c)
{
    int premise = read_literal(c, next_word(c));
    dictionary replacements = {0};
    if (!is_assumed(c, premise))
        reject("the clause does not give the formula");
    for (const char *word = NULL; (word = next_word(c));)
        if (!is_assumed(c, read_replacement(&replacements, c, word)))
            reject("the clause does not give that term %s equals the next", word);
    conclude(c, premise, &replacements);
}

void check_reforming(checker *c)
{
    if (!is_denied(c, reform(read_unit(c, next_word(c)), &c->forms, &c->images)))
        reject("the forms give another formula");
}
