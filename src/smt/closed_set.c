#include "smt/closed_set.h"

#include "term/build.h"

enum { HAS_COLUMN = 1 << 30 };

static uint64_t factor_hash(term factor)
{
    return hash_mix(hash_mix(1, factor), 2);
}

/* Multiplying monomials adds their hashes, so one can be looked up without being built. */
static uint64_t monomial_hash(const term_store *store, term t)
{
    const term_node *node = term_at(store, t);
    if (node->kind != KIND_PRODUCT)
        return factor_hash(t);
    uint64_t hash = 0;
    for (uint32_t i = 0; i < node->arity; i++)
        hash += term_exponent(node, i) * factor_hash(node->args[i]);
    return hash;
}

static uint32_t votes_for(const linearisation *lin, uint64_t hash)
{
    uint32_t votes = map_get(&lin->votes, hash);
    return votes == NONE ? 0 : votes;
}

static void vote(linearisation *lin, uint64_t hash)
{
    map_put(&lin->votes, hash, votes_for(lin, hash) + 1);
}

static void index_new_products(linearisation *lin)
{
    encoder_flush(&lin->encoder);
    for (; lin->indexed < lin->encoder.products.size; lin->indexed++) {
        term product = lin->encoder.products.data[lin->indexed];
        const term_node *node = term_at(lin->store, product);
        uint64_t hash = monomial_hash(lin->store, product);
        map_put(&lin->product_by_hash, hash, product);
        for (uint32_t i = 0; i < node->arity; i++) {
            vote(lin, hash - factor_hash(node->args[i]));
            if (term_exponent(node, i) > 1)
                vote(lin, hash - term_exponent(node, i) * factor_hash(node->args[i]));
        }
        budget_spend(&lin->env->budget, 20 * (uint64_t)node->arity);
        lin->env->stats.products++;
    }
}

uint32_t closed_set_merit(linearisation *lin, term product, uint32_t i, uint32_t count)
{
    index_new_products(lin);
    const term_node *node = term_at(lin->store, product);
    uint64_t rest = monomial_hash(lin->store, product) - count * factor_hash(node->args[i]);
    uint64_t factors = 0;
    for (uint32_t j = 0; j < node->arity; j++)
        factors += term_exponent(node, j);
    budget_spend(&lin->env->budget, 10 + 4 * (uint64_t)node->arity);
    return factors <= count + 1 || map_get(&lin->product_by_hash, rest) != NONE
               ? HAS_COLUMN
               : votes_for(lin, rest);
}

bool closed_set_has_remainder(linearisation *lin, term product, uint32_t i)
{
    return closed_set_merit(lin, product, i, 1) == HAS_COLUMN;
}

term closed_set_remainder(linearisation *lin, term product, uint32_t i, uint32_t count)
{
    const term_node *node = term_at(lin->store, product);
    linear factors = {0};
    for (uint32_t j = 0; j < node->arity; j++) {
        uint32_t exponent = term_exponent(node, j) - (j == i ? count : 0);
        if (exponent)
            linear_push(&factors, RAT(exponent), node->args[j]);
    }
    term rest = term_from_factors(lin->store, &factors);
    encoder_add_columns(&lin->encoder, rest);
    return rest;
}

term closed_set_find(linearisation *lin, term a, term b)
{
    index_new_products(lin);
    budget_spend(&lin->env->budget, 15);
    term found =
        map_get(&lin->product_by_hash, monomial_hash(lin->store, a) + monomial_hash(lin->store, b));
    return found != NONE && found == term_mul_monomials(lin->store, a, b) ? found : NONE;
}
