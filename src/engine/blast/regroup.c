#include "engine/blast/regroup.h"

enum { LONG_COUNT = 8 };

typedef struct weights {
    map place; /* by positive wire */
    wire_vec wires;
    rat_vec of;
    rat *constant;
} weights;

static void add_weight(weights *w, wire x, const rat *amount)
{
    if (x < 0 || x == WIRE_TRUE)
        rat_addmul(w->constant, amount, RAT(x != WIRE_FALSE));
    if (abs(x) == WIRE_TRUE)
        return;
    if (map_get(&w->place, (uint32_t)abs(x)) == NONE) {
        map_put(&w->place, (uint32_t)abs(x), w->wires.size);
        vec_push(&w->wires, abs(x));
        vec_push(&w->of, RAT_INT(0));
    }
    ASSUME(w->of.data);
    rat_addmul(&w->of.data[map_get(&w->place, (uint32_t)abs(x))], amount, RAT(x < 0 ? -1 : 1));
}

/* By how many bits the sum shrinks if both inputs of a gate gain this weight. */
static int64_t saving(const weights *w, const struct gate *g, const rat *amount)
{
    int64_t saved = 0;
    rat after = {0};
    for (uint32_t i = 0; i < 2; i++) {
        uint32_t at = map_get(&w->place, (uint32_t)abs(g->inputs[i]));
        rat_set(&after, at == NONE ? RAT(0) : &w->of.data[at]);
        saved += (int64_t)rat_count_ones(&after);
        rat_addmul(&after, amount, RAT(g->inputs[i] < 0 ? -1 : 1));
        saved -= (int64_t)rat_count_ones(&after);
    }
    rat_clear(&after);
    return saved;
}

static void trade_conjunction(circuit *c, weights *w, uint32_t at, struct gate g)
{
    ASSUME(w->of.data);
    rat amount = rat_copy(&w->of.data[at]), half = {0};
    rat_div(&half, &amount, RAT(2));
    int64_t by_or = saving(w, &g, &amount), by_xor = rat_is_int(&half) ? saving(w, &g, &half) : 0;
    if (by_or > 0 || by_xor > 0) {
        if (by_xor >= by_or)
            SWAP(amount, half);
        rat_clear(&w->of.data[at]);
        add_weight(w, g.inputs[0], &amount);
        add_weight(w, g.inputs[1], &amount);
        rat_neg(&amount, &amount);
        add_weight(w, (by_xor >= by_or ? circuit_xor : circuit_or)(c, g.inputs[0], g.inputs[1]),
                   &amount);
    }
    rat_clear(&amount);
    rat_clear(&half);
}

static void list_oldest_first(index_vec *order, const weights *w)
{
    order->size = 0;
    VEC_EACH (x, &w->wires)
        vec_push(order, (uint32_t)*x);
    index_vec_normalise(order);
}

static word add_words(circuit *c, word a, word b)
{
    tally sum = {0};
    interval range = {.finite = {true, true}};
    tally_add(&sum, RAT(1), &a);
    tally_add(&sum, RAT(1), &b);
    rat_two_to(&range.end[UPPER], MAX(a.bits.size, b.bits.size) + 1, -1);
    word w = tally_word(c, &sum, &range);
    interval_clear(&range);
    vec_clear(&a.bits);
    vec_clear(&b.bits);
    return w;
}

/* Counts neighbouring bits in a balanced tree. Programs count so too, and then the search finds
 * wires that agree. */
static void count_in_pairs(circuit *c, tally *t, bool negative)
{
    uint32_t count = 0, kept = 0;
    VEC_EACH (bit, &t->bits)
        count += !bit->position && bit->negative == negative;
    if (count < LONG_COUNT)
        return;
    VEC(word) parts = {0};
    VEC_EACH (bit, &t->bits) {
        if (bit->position || bit->negative != negative)
            t->bits.data[kept++] = *bit;
        else
            vec_push(&parts, word_copy(&(word){.bits = {&bit->wire, 1, 1}}));
    }
    t->bits.size = kept;
    for (uint32_t step = 1; step < count; step *= 2)
        for (uint32_t i = 0; i + step < count; i += 2 * step)
            parts.data[i] = add_words(c, parts.data[i], parts.data[i + step]);
    tally_add(t, RAT(negative ? -1 : 1), parts.data);
    vec_clear(&parts.data[0].bits);
    vec_clear(&parts);
}

void tally_regroup(circuit *c, tally *t)
{
    weights w = {.constant = &t->constant};
    rat amount = {0};
    VEC_EACH (bit, &t->bits) {
        rat_shift(&amount, RAT(bit->negative ? -1 : 1), bit->position);
        add_weight(&w, bit->wire, &amount);
    }
    budget_spend(&c->env->budget, 30 * (uint64_t)t->bits.size);
    index_vec order = {0};
    list_oldest_first(&order, &w);
    VEC_EACH (x, &order) {
        const struct gate *g = circuit_conjunction(c, (wire)*x);
        if (g)
            trade_conjunction(c, &w, map_get(&w.place, *x), *g);
    }
    t->bits.size = 0;
    list_oldest_first(&order, &w);
    VEC_EACH (x, &order)
        tally_add(t, &w.of.data[map_get(&w.place, *x)], &(word){.bits = {&(wire){(wire)*x}, 1, 1}});
    count_in_pairs(c, t, false);
    count_in_pairs(c, t, true);
    rat_clear(&amount);
    vec_clear(&order);
    map_clear(&w.place);
    vec_clear(&w.wires);
    rat_vec_clear(&w.of);
}
