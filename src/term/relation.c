#include "term/relation.h"

#include "algebra/basis.h"
#include "expr/literal.h"
#include "term/print.h"

typedef struct listed {
    const ring *ring;
    const linear_entry *entry;
} listed;

static int compare_listed(const void *left, const void *right)
{
    const listed *a = left, *b = right;
    uint32_t x = monomial_at(a->ring, a->entry->var)->degree,
             y = monomial_at(a->ring, b->entry->var)->degree;
    return x != y ? (x < y) - (x > y)
                  : order_degree_reverse_lexical(a->ring, a->entry->var, b->entry->var);
}

static sort sort_of(const notation *n, const mpoly *p)
{
    index_vec vars = {0};
    mpoly_variables(&vars, n->ring, p);
    bool is_int = true;
    VEC_EACH (var, &vars)
        is_int = is_int && term_is_int(n->store, n->leaves[*var]);
    VEC_EACH (entry, &p->entries)
        is_int = is_int && rat_is_int(&entry->coef);
    vec_clear(&vars);
    return is_int ? SORT_INT : SORT_REAL;
}

static void print_infix_summand(text *out, const notation *n, const linear_entry *entry)
{
    const monomial_info *info = monomial_at(n->ring, entry->var);
    bool scaled = !info->size || !rat_is_one(&entry->coef);
    if (scaled)
        rat_print(out, &entry->coef);
    for (uint32_t i = 0; i < info->size; i++) {
        term leaf = n->leaves[info->powers[i].var];
        const term_node *node = term_at(n->store, leaf);
        text_add(out, i || scaled ? "*" : "");
        if (node->kind == KIND_VAR && n->store->names.data[node->symbol])
            text_add(out, n->store->names.data[node->symbol]);
        else
            print_term(out, n->store, leaf);
        if (info->powers[i].exponent > 1)
            text_format(out, "^%u", info->powers[i].exponent);
    }
}

static void print_prefix_summand(text *out, const notation *n, const linear_entry *entry,
                                 sort which)
{
    const monomial_info *info = monomial_at(n->ring, entry->var);
    bool scaled = !info->size || !rat_is_one(&entry->coef), several = info->degree + scaled > 1;
    text_add(out, several ? "(* " : "");
    if (scaled)
        print_number(out, &entry->coef, which == SORT_REAL);
    for (uint32_t i = 0; i < info->size; i++) {
        term leaf = n->leaves[info->powers[i].var];
        bool converted = which == SORT_REAL && term_is_int(n->store, leaf);
        text factor = {0};
        text_add(&factor, converted ? "(to_real " : "");
        print_term(&factor, n->store, leaf);
        text_add(&factor, converted ? ")" : "");
        for (uint32_t k = 0; k < info->powers[i].exponent; k++) {
            text_add(out, scaled || i || k ? " " : "");
            vec_append(out, factor.data, factor.size);
        }
        vec_clear(&factor);
    }
    text_add(out, several ? ")" : "");
}

/* The summands of this sign, made positive; or for sign 0, all as they are. */
static void print_side(text *out, const notation *n, const mpoly *p, int sign, sort which)
{
    VEC(listed) chosen = {0};
    VEC_EACH (entry, &p->entries)
        if (rat_sign(&entry->coef) != -sign)
            vec_push(&chosen, (listed){n->ring, entry});
    vec_sort(&chosen, compare_listed);
    linear part = {0};
    VEC_EACH (each, &chosen)
        linear_push(&part, &each->entry->coef, each->entry->var);
    vec_clear(&chosen);
    linear_divide(&part, RAT(sign ? sign : 1));
    if (!part.entries.size)
        linear_push(&part, RAT(0), MONOMIAL_ONE);
    bool bracketed = !n->is_infix && part.entries.size > 1;
    text_add(out, bracketed ? "(+ " : "");
    VEC_EACH (entry, &part.entries) {
        if (entry != part.entries.data)
            text_add(out, n->is_infix ? (rat_sign(&entry->coef) < 0 ? " - " : " + ") : " ");
        else if (n->is_infix && rat_sign(&entry->coef) < 0)
            text_add(out, "-");
        if (n->is_infix)
            rat_abs(&entry->coef, &entry->coef);
        if (n->is_infix)
            print_infix_summand(out, n, entry);
        else
            print_prefix_summand(out, n, entry, which);
    }
    text_add(out, bracketed ? ")" : "");
    linear_clear(&part);
}

void print_polynomial(text *out, const notation *n, const mpoly *p)
{
    print_side(out, n, p, 0, sort_of(n, p));
}

void print_relation(text *out, const notation *n, const mpoly *p, bool is_equation)
{
    if (mpoly_is_constant(p)) {
        int sign = rat_sign(mpoly_constant(p));
        text_add(out, !sign || (sign > 0 && !is_equation) ? "true" : "false");
        return;
    }
    /* The latest variable goes on the left, as the one that the relation says something about. */
    const linear_entry *subject = &vec_last(&p->entries);
    VEC_EACH (entry, &p->entries)
        if (order_lexical(n->ring, entry->var, subject->var) > 0)
            subject = entry;
    int left = rat_sign(&subject->coef);
    const char *name = is_equation ? "=" : (left > 0 ? ">=" : "<=");
    sort which = sort_of(n, p);
    if (!n->is_infix)
        text_format(out, "(%s ", name);
    print_side(out, n, p, left, which);
    text_format(out, " %s%s", n->is_infix ? name : "", n->is_infix ? " " : "");
    print_side(out, n, p, -left, which);
    text_add(out, n->is_infix ? "" : ")");
}

void print_conjunction(text *out, const notation *n, const mpoly_vec *equations,
                       const mpoly_vec *inequalities)
{
    uint32_t count = equations->size + inequalities->size;
    bool bracketed = count > 1 && !n->is_infix;
    text_add(out, bracketed ? "(and " : (count ? "" : "true"));
    for (uint32_t i = 0; i < count; i++) {
        bool is_equation = i < equations->size;
        if (i)
            text_add(out, bracketed ? "\n     " : "\n");
        print_relation(out, n,
                       is_equation ? &equations->data[i] : &inequalities->data[i - equations->size],
                       is_equation);
    }
    text_add(out, bracketed ? ")" : "");
}
