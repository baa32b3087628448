#include "term/expand.h"

#include "term/build.h"

enum { MAX_DEGREE = 2000, MAX_PRODUCT_WORK = 1 << 20 };

term term_from_polynomial(term_store *s, const ring *r, const mpoly *p, const term *values)
{
    linear sum = {0};
    VEC_EACH (entry, &p->entries) {
        const monomial_info *info = monomial_at(r, entry->var);
        term product = term_int(s, 1);
        for (uint32_t i = 0; i < info->size; i++)
            product = term_mul(
                s, product, term_power(s, values[info->powers[i].var], info->powers[i].exponent));
        term_collect(&sum, s, &entry->coef, product);
    }
    return term_from_linear(s, &sum);
}

static bool is_composite(const term_node *node)
{
    return node->kind == KIND_SUM || node->kind == KIND_PRODUCT;
}

static bool combine(mpoly *out, ring *r, const term_node *node, const map *place,
                    const mpoly_vec *done)
{
    bool is_sum = node->kind == KIND_SUM;
    *out = mpoly_term(is_sum ? &node->numbers[node->arity] : RAT(1), MONOMIAL_ONE);
    for (uint32_t i = 0; i < node->arity; i++) {
        ASSUME(done->data);
        const mpoly *arg = &done->data[map_get(place, node->args[i])];
        if (is_sum)
            linear_append(out, &node->numbers[i], arg);
        for (uint32_t k = 0; !is_sum && k < term_exponent(node, i); k++) {
            if ((uint64_t)out->entries.size * arg->entries.size > MAX_PRODUCT_WORK)
                return false;
            mpoly_mul(out, r, arg);
        }
    }
    linear_normalise(out);
    budget_spend(r->budget, 20 + 10 * (uint64_t)out->entries.size);
    return !budget_stopped(r->budget);
}

bool term_expand(mpoly *out, ring *r, const term_store *s, term t, leaf_polynomial *leaf,
                 void *self)
{
    map place = {0};
    mpoly_vec done = {0};
    term_vec pending = {0};
    vec_push(&pending, t);
    bool ok = term_at(s, t)->degree <= MAX_DEGREE;
    while (ok && pending.size) {
        term next = vec_last(&pending);
        const term_node *node = term_at(s, next);
        uint32_t waiting = pending.size;
        for (uint32_t i = 0; is_composite(node) && i < node->arity; i++)
            if (map_get(&place, node->args[i]) == NONE)
                vec_push(&pending, node->args[i]);
        if (pending.size > waiting)
            continue;
        pending.size--;
        if (map_get(&place, next) != NONE)
            continue;
        mpoly p = {0};
        if (is_composite(node))
            ok = combine(&p, r, node, &place, &done);
        else
            p = leaf(self, next);
        map_put(&place, next, done.size);
        vec_push(&done, p);
    }
    if (ok && done.size)
        mpoly_replace(out, vec_pop(&done));
    map_clear(&place);
    mpoly_vec_clear(&done);
    vec_clear(&pending);
    return ok;
}

typedef struct numbering {
    ring *ring;
    term_vec *leaves;
} numbering;

static mpoly numbered_leaf(void *self, term leaf)
{
    const numbering *n = self;
    index_vec_include(n->leaves, leaf);
    uint32_t at = 0;
    while (n->leaves->data[at] != leaf)
        at++;
    return mpoly_term(RAT(1), monomial_power(n->ring, at, 1));
}

bool term_expand_over(mpoly *out, ring *r, const term_store *s, term t, term_vec *leaves)
{
    return term_expand(out, r, s, t, numbered_leaf, &(numbering){r, leaves});
}
