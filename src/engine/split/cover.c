#include "engine/split/cover.h"

#include "base/heap.h"
#include "smt/closed_set.h"

#include <math.h>

typedef struct cover {
    linearisation *lin;
    term_vec products;
    VEC(term_vec) holders; /* by node, the products that have it as a factor */
    byte_vec chosen;       /* by node */
    term_vec factors;
} cover;

static void list_products(cover *c, const domains *d, const term_vec *terms)
{
    const term_store *store = c->lin->store;
    term_vec nodes = {0}, roots = {0};
    vec_append(&roots, terms->data, terms->size);
    VEC_EACH (definition, &c->lin->encoder.definitions)
        if (*definition != NONE)
            vec_push(&roots, *definition);
    term_list_nodes(&nodes, store, roots.data, roots.size);
    vec_fill(&c->holders, store->nodes.size, 0);
    VEC_EACH (t, &nodes) {
        const term_node *node = term_at(store, *t);
        if (node->kind != KIND_PRODUCT || byte_vec_get(&d->is_covered, term_id(*t)))
            continue;
        vec_push(&c->products, *t);
        for (uint32_t i = 0; i < node->arity; i++) {
            term_vec *holders = &c->holders.data[term_id(node->args[i])];
            if (!holders->size)
                vec_push(&c->factors, node->args[i]);
            vec_push(holders, *t);
            if (term_exponent(node, i) > 1)
                byte_vec_mark(&c->chosen, term_id(node->args[i]), 1);
        }
    }
    vec_clear(&nodes);
    vec_clear(&roots);
}

static uint32_t unchosen_factors(const cover *c, term product)
{
    const term_node *node = term_at(c->lin->store, product);
    uint32_t count = 0;
    for (uint32_t i = 0; i < node->arity; i++)
        count += !byte_vec_get(&c->chosen, term_id(node->args[i]));
    return count;
}

/* How many products still need a factor of theirs chosen, and have this one to offer. */
static uint32_t gain(const cover *c, term factor)
{
    uint32_t count = 0;
    VEC_EACH (product, &c->holders.data[term_id(factor)])
        count += unchosen_factors(c, *product) > 1;
    budget_spend(&c->lin->env->budget, 4 * (uint64_t)c->holders.data[term_id(factor)].size);
    return count;
}

/* About the digits of the domain. An artificial bound loses solutions, so it costs much more. */
static double cost(const cover *c, term factor)
{
    const interval *range = ranges_get(&c->lin->ranges, c->lin->store, factor);
    double digits = log2(2.0 + (double)interval_width(range, 1U << 30));
    if (!interval_is_bounded(range))
        digits = range->finite[LOWER] || range->finite[UPPER] ? 700 : 1000;
    return term_is_int(c->lin->store, factor) ? digits : 8 * digits;
}

static double worth(const cover *c, term factor)
{
    uint32_t count = byte_vec_get(&c->chosen, term_id(factor)) ? 0 : gain(c, factor);
    /* Among equals, one that is in more products leaves more ways to take them apart. */
    return count ? (count - 0.1 / c->holders.data[term_id(factor)].size) / cost(c, factor) : 0;
}

/* Greedy, with worths brought up to date only when they come to the top. */
static void choose_factors(cover *c)
{
    heap queue = {0};
    term_vec order = {0};
    for (uint32_t i = 0; i < c->factors.size; i++)
        heap_insert_with(&queue, i, worth(c, c->factors.data[i]));
    while (!heap_is_empty(&queue) && !linearisation_stopped(c->lin)) {
        uint32_t i = heap_pop(&queue);
        double now = worth(c, c->factors.data[i]);
        if (now > 0 && now < queue.score.data[i]) {
            heap_insert_with(&queue, i, now);
        } else if (now > 0) {
            byte_vec_mark(&c->chosen, term_id(c->factors.data[i]), 1);
            vec_push(&order, c->factors.data[i]);
        }
    }
    /* Later choices may have made an earlier one needless. */
    while (order.size) {
        term factor = vec_pop(&order);
        c->chosen.data[term_id(factor)] = 0;
        c->chosen.data[term_id(factor)] = gain(c, factor) > 0;
    }
    heap_clear(&queue);
    vec_clear(&order);
}

/* Splits on the chosen factor that leaves the most useful remainder, and returns that. */
static term take_apart(cover *c, domains *d, term product)
{
    const term_node *node = term_at(c->lin->store, product);
    uint32_t best = 0, best_count = 0;
    double best_merit = -1;
    for (uint32_t i = 0; i < node->arity; i++) {
        /* The whole power, or one copy where that is better. */
        uint32_t counts[] = {term_exponent(node, i), 1};
        for (int k = 0; k < 2 && byte_vec_get(&c->chosen, term_id(node->args[i])); k++) {
            double merit = closed_set_merit(c->lin, product, i, counts[k]) +
                           (1 + 0.01 * counts[k]) / cost(c, node->args[i]) / 2;
            if (merit > best_merit) {
                best = i;
                best_count = counts[k];
                best_merit = merit;
            }
        }
    }
    term rest = closed_set_remainder(c->lin, product, best, best_count);
    domain_add_case(domain_of(d, node->args[best]), product, best_count, rest);
    return rest;
}

/* Highest degree first, then newest, so that the remainders are there to be shared by the others.
 */
static void close_products(cover *c, domains *d)
{
    const term_store *store = c->lin->store;
    heap queue = {0};
    for (uint32_t queued = 0; !linearisation_stopped(c->lin);) {
        for (; queued < c->products.size; queued++) {
            term product = c->products.data[queued];
            if (term_is(store, product, KIND_PRODUCT) &&
                byte_vec_mark(&d->is_covered, term_id(product), 1))
                heap_insert_with(&queue, queued,
                                 term_at(store, product)->degree - 1.0 / (queued + 1));
        }
        if (heap_is_empty(&queue))
            break;
        vec_push(&c->products, take_apart(c, d, c->products.data[heap_pop(&queue)]));
    }
    heap_clear(&queue);
}

void cover_products(domains *d, const term_vec *terms)
{
    cover c = {.lin = d->lin};
    list_products(&c, d, terms);
    choose_factors(&c);
    close_products(&c, d);
    VEC_EACH (holders, &c.holders)
        vec_clear(holders);
    vec_clear(&c.holders);
    vec_clear(&c.products);
    vec_clear(&c.chosen);
    vec_clear(&c.factors);
}
