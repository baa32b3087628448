#include "algebra/witness.h"

void witness_clear(witness *w)
{
    VEC_EACH (part, w) {
        rat_clear(&part->weight);
        vec_clear(&part->factors);
        linear_clear(&part->extra);
    }
    vec_clear(w);
}

void sign_system_clear(sign_system *s)
{
    VEC_EACH (fact, &s->facts)
        linear_clear(&fact->p);
    vec_clear(&s->facts);
}

void witness_support(index_vec *facts, const witness *w)
{
    VEC_EACH (part, w)
        vec_append(facts, part->factors.data, part->factors.size);
    index_vec_normalise(facts);
}

const witness_stage *witness_schedule(uint32_t number)
{
    static const witness_stage stages[] = {
        {.method = WITNESS_LINEAR, .degree = 0, .factors = 1},
        {.method = WITNESS_PRODUCTS, .degree = 0, .factors = 2},
        {.method = WITNESS_PRODUCTS, .degree = 1, .factors = 3},
        {.method = WITNESS_TEMPLATES, .degree = 0, .factors = 2},
        {.method = WITNESS_SQUARES, .degree = 0, .factors = 2},
        {.method = WITNESS_PRODUCTS, .degree = 2, .factors = 4},
        {.method = WITNESS_SQUARES, .degree = 1, .factors = 2},
        {.method = WITNESS_TEMPLATES, .degree = 2, .factors = 2},
        {.method = WITNESS_SQUARES, .degree = 2, .factors = 1},
        {.method = WITNESS_PRODUCTS, .degree = 4, .factors = 12},
        {.method = WITNESS_SQUARES, .degree = 2, .factors = 3},
        {.method = WITNESS_SQUARES, .degree = 4, .factors = 2},
        {.method = WITNESS_SQUARES, .degree = 6, .factors = 2},
    };
    return number < LENGTH(stages) ? &stages[number] : NULL;
}

bool witness_search(witness *out, const sign_system *s, const witness_stage *r)
{
    if (r->method == WITNESS_TEMPLATES)
        return false;
    return (r->method == WITNESS_SQUARES ? witness_by_squares : witness_by_products)(out, s, r);
}

uint32_t witness_degree(const sign_system *s, const witness_stage *r)
{
    uint32_t degree = 2;
    VEC_EACH (fact, &s->facts)
        degree = MAX(degree, mpoly_degree(s->ring, &fact->p));
    return degree + r->degree;
}

static bool has_kind(const sign_system *s, const summand *part, sign_kind kind)
{
    VEC_EACH (i, &part->factors)
        if (s->facts.data[*i].kind == kind)
            return true;
    return false;
}

mpoly summand_value(const sign_system *s, const summand *part)
{
    mpoly product = mpoly_term(&part->weight, MONOMIAL_ONE);
    VEC_EACH (i, &part->factors)
        for (uint32_t k = s->facts.data[*i].kind == SIGN_NOT_ZERO ? 2 : 1; k; k--)
            mpoly_mul(&product, s->ring, &s->facts.data[*i].p);
    for (uint32_t k = has_kind(s, part, SIGN_ZERO) ? 1 : 2; k && part->extra.entries.size; k--)
        mpoly_mul(&product, s->ring, &part->extra);
    return product;
}

bool summand_is_positive(const sign_system *s, const summand *part)
{
    return rat_sign(&part->weight) > 0 && !part->extra.entries.size &&
           !has_kind(s, part, SIGN_ZERO) && !has_kind(s, part, SIGN_NOT_NEGATIVE);
}

static uint32_t fact_degree(const sign_system *s, uint32_t i)
{
    return mpoly_degree(s->ring, &s->facts.data[i].p) *
           (s->facts.data[i].kind == SIGN_NOT_ZERO ? 2 : 1);
}

bool witness_list_products(witness *out, const sign_system *s, uint32_t degree, uint32_t factors,
                           uint32_t most)
{
    index_vec degrees = {0};
    vec_push(out, (summand){.weight = RAT_INT(1)});
    vec_push(&degrees, 0);
    for (uint32_t at = 0; at < out->size && out->size <= most; at++) {
        const index_vec own = out->data[at].factors;
        for (uint32_t i = own.size ? vec_last(&own) : 0; own.size < factors && i < s->facts.size;
             i++) {
            uint32_t total = degrees.data[at] + fact_degree(s, i);
            /* A fact that is not zero may be the only positive one, so it counts even if large. */
            if (s->facts.data[i].kind == SIGN_ZERO || (total > degree && own.size))
                continue;
            summand longer = {.weight = RAT_INT(1)};
            vec_append(&longer.factors, own.data, own.size);
            vec_push(&longer.factors, i);
            vec_push(out, longer);
            vec_push(&degrees, total);
        }
        budget_spend(s->ring->budget, 10 * (uint64_t)s->facts.size);
    }
    vec_clear(&degrees);
    return out->size <= most;
}

void witness_ideal(basis *out, const sign_system *s)
{
    enum { ALLOWANCE = 1000000 };
    basis_init(out, s->ring, order_degree_reverse_lexical, NULL, true);
    out->goes_by_degree = true;
    /* Each takes room for a cofactor of every one before it. */
    VEC_EACH (fact, &s->facts)
        if (fact->kind == SIGN_ZERO && !budget_poll(s->ring->budget))
            basis_add(out, &fact->p, &(bitset){0});
    uint64_t turn = budget_narrow(s->ring->budget, ALLOWANCE);
    basis_complete(out);
    budget_restore(s->ring->budget, turn);
}

void reduce_modulo(mpoly *p, basis *ideal)
{
    if (!ideal->members.size)
        return;
    derived d = {.p = *p};
    basis_reduce(ideal, &d);
    *p = d.p;
    d.p = (mpoly){0};
    derived_clear(&d);
}

static mpoly total_of(const witness *w, const sign_system *s)
{
    mpoly total = {0};
    VEC_EACH (part, w) {
        mpoly value = summand_value(s, part);
        linear_append(&total, RAT(1), &value);
        linear_clear(&value);
    }
    linear_normalise(&total);
    return total;
}

bool witness_complete(witness *w, const sign_system *s, basis *ideal)
{
    derived rest = {.p = total_of(w, s)};
    if (ideal && rest.p.entries.size) {
        basis_reduce(ideal, &rest);
        for (uint32_t i = 0, generator = 0; i < s->facts.size && generator < rest.cofactors.size;
             i++) {
            if (s->facts.data[i].kind != SIGN_ZERO ||
                !rest.cofactors.data[generator++].entries.size)
                continue;
            vec_push(w,
                     (summand){RAT_INT(1), {0}, linear_copy(&rest.cofactors.data[generator - 1])});
            vec_push(&vec_last(w).factors, i);
        }
        mpoly_replace(&rest.p, total_of(w, s));
    }
    bool is_sound = !rest.p.entries.size && !s->ring->budget->stopped, is_strict = false;
    VEC_EACH (part, w) {
        is_sound = is_sound && (rat_sign(&part->weight) >= 0 || has_kind(s, part, SIGN_ZERO));
        is_strict = is_strict || summand_is_positive(s, part);
    }
    derived_clear(&rest);
    if (!is_sound || !is_strict)
        witness_clear(w);
    return is_sound && is_strict;
}
