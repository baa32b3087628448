#include "term/signs.h"

#include "term/build.h"
#include "term/expand.h"
#include "term/relation.h"

void signs_init(signs *s, env *e, term_store *store)
{
    *s = (signs){.store = store, .system = {.env = e, .ring = &s->ring}};
    ring_init(&s->ring, &e->budget);
}

void signs_clear(signs *s)
{
    sign_system_clear(&s->system);
    ring_clear(&s->ring);
    map_clear(&s->var_of);
    vec_clear(&s->leaves);
    vec_clear(&s->literals);
    vec_clear(&s->polynomials);
}

static mpoly leaf_variable(void *self, term leaf)
{
    signs *s = self;
    if (map_get(&s->var_of, leaf) == NONE) {
        map_put(&s->var_of, leaf, s->leaves.size);
        vec_push(&s->leaves, leaf);
    }
    return mpoly_term(RAT(1), monomial_power(&s->ring, map_get(&s->var_of, leaf), 1));
}

bool signs_expand(mpoly *out, signs *s, term t)
{
    return term_expand(out, &s->ring, s->store, t, leaf_variable, s);
}

bool signs_add(signs *s, term literal)
{
    const term_node *node = term_at(s->store, literal);
    if (!kind_is_comparison(node->kind))
        return false;
    term p = node->args[0];
    sign_fact fact = {.kind = node->kind == KIND_GE ? SIGN_NOT_NEGATIVE : SIGN_ZERO};
    if (term_is_negated(literal) && node->kind == KIND_ZERO) {
        fact.kind = SIGN_NOT_ZERO;
    } else if (term_is_negated(literal)) {
        bool rounds = term_is_int(s->store, p) && !s->keeps_strict;
        fact.kind = rounds ? SIGN_NOT_NEGATIVE : SIGN_POSITIVE;
        p = term_affine(s->store, RAT(-1), p, RAT(-rounds));
    }
    if (!signs_expand(&fact.p, s, p))
        return false;
    vec_push(&s->system.facts, fact);
    vec_push(&s->literals, literal);
    vec_push(&s->polynomials, p);
    return true;
}

void signs_list_support(term_vec *literals, const signs *s, const witness *w)
{
    index_vec used = {0};
    witness_support(&used, w);
    VEC_EACH (i, &used)
        vec_push(literals, s->literals.data[*i]);
    vec_clear(&used);
}

static void explain_summand(text *out, const signs *s, const summand *part, const index_vec *used)
{
    bool is_equation = false;
    rat_print(out, &part->weight);
    VEC_EACH (i, &part->factors) {
        uint32_t number = 0;
        while (used->data[number++] != *i)
            continue;
        text_format(out, " * c%u%s", number,
                    s->system.facts.data[*i].kind == SIGN_NOT_ZERO ? "^2" : "");
        is_equation = is_equation || s->system.facts.data[*i].kind == SIGN_ZERO;
    }
    if (!part->extra.entries.size)
        return;
    text_add(out, " * (");
    print_polynomial(
        out,
        &(notation){
            .ring = &s->ring, .store = s->store, .leaves = s->leaves.data, .is_infix = true},
        &part->extra);
    text_add(out, is_equation ? ")" : ")^2");
}

void signs_explain(text *out, const signs *s, const witness *w)
{
    static const char *const relations[] = {">=", ">", "=", "!="};
    index_vec used = {0};
    witness_support(&used, w);
    text_add(out, "; The assertions say:");
    for (uint32_t i = 0; i < used.size; i++) {
        const sign_fact *fact = &s->system.facts.data[used.data[i]];
        text_format(out, "\n;   c%u = ", i + 1);
        print_polynomial(
            out,
            &(notation){
                .ring = &s->ring, .store = s->store, .leaves = s->leaves.data, .is_infix = true},
            &fact->p);
        text_format(out, " %s 0", relations[fact->kind]);
    }
    text_add(out, "\n; So this sum is positive, but it multiplies out to 0:");
    VEC_EACH (part, w) {
        text_format(out, "\n;   %s ", part == w->data ? " " : "+");
        explain_summand(out, s, part, &used);
    }
    text_add(out, "\n");
    vec_clear(&used);
}
