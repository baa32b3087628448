/* Congruence closure. */
#include "rules.h"

static int class_of(dictionary *parents, int term)
{
    for (int parent = ABSENT; (parent = *look_up(parents, &term, sizeof term)) != ABSENT;)
        term = parent;
    return term;
}

static bool unite(dictionary *parents, int a, int b)
{
    a = class_of(parents, a);
    b = class_of(parents, b);
    if (a != b)
        *look_up(parents, &a, sizeof a) = b;
    return a != b;
}

/* Unites the functions, among `terms`, whose arguments are in the same classes. */
static bool unite_congruent(dictionary *parents, const list *terms)
{
    dictionary seen = {0};
    bool changed = false;
    for (int i = 0; i < terms->count; i++) {
        const node *n = node_of(terms->at[i]);
        list key = {0};
        add(&key, (int)n->shape);
        add(&key, n->symbol);
        for (int k = 0; k < n->arguments.count; k++)
            add(&key, class_of(parents, n->arguments.at[k]));
        int *first = look_up(&seen, key.at, (size_t)key.count * sizeof(int));
        *first = *first == ABSENT ? terms->at[i] : *first;
        changed = unite(parents, *first, terms->at[i]) || changed;
        free(key.at);
    }
    forget(&seen);
    return changed;
}

static void list_functions(list *terms)
{
    dictionary seen = {0};
    list pending = *terms;
    *terms = (list){0};
    while (pending.count) {
        int term = pending.at[--pending.count] & ~1, *mark = look_up(&seen, &term, sizeof term);
        const node *n = node_of(term);
        if (*mark != ABSENT || (n->shape != CALL && n->shape <= POLYNOMIAL))
            continue;
        *mark = 1;
        add(terms, term);
        for (int k = 0; k < n->arguments.count; k++)
            add(&pending, n->arguments.at[k]);
    }
    free(pending.at);
    forget(&seen);
}

void check_equalities(checker *c)
{
    dictionary parents = {0};
    list terms = {0}, apart = {0};
    add(&apart, TRUE);
    add(&apart, FALSE);
    for (const char *word = NULL; (word = next_word(c));) {
        int a = read_term(c, word), b = read_term(c, next_word(c));
        if ((node_of(a)->type == BOOLEAN) != (node_of(b)->type == BOOLEAN))
            reject("a formula is compared with a number");
        int truth = truth_of(c, make_equal(a, b));
        if (truth == 1)
            unite(&parents, a, b);
        for (int k = 0; k < 2; k++) {
            add(&terms, k ? b : a);
            if (!truth)
                add(&apart, k ? b : a);
        }
    }
    list_functions(&terms);
    for (bool changed = true; changed;)
        changed = unite_congruent(&parents, &terms);
    bool is_refuted = false;
    for (int i = 0; i < apart.count; i += 2)
        is_refuted = is_refuted ||
                     class_of(&parents, get(&apart, i)) == class_of(&parents, get(&apart, i + 1));
    if (!is_refuted)
        reject("congruence does not give this clause");
    forget(&parents);
    free(terms.at);
    free(apart.at);
}
