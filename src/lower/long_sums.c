#include "lower/long_sums.h"

#include "term/build.h"

enum { SHORT_SUM = 64 };

void long_sums_clear(long_sums *l)
{
    vec_clear(&l->sums);
    vec_clear(&l->operands);
}

term long_sums_settled(const long_sums *l, term t)
{
    return t & SUM_PROMISE && l->sums.data[t ^ SUM_PROMISE].value != NONE
               ? l->sums.data[t ^ SUM_PROMISE].value
               : t;
}

/* Sets `order` to the sums and terms under `root`, sorted, so that each follows its operands. */
static void list_parts(term_vec *order, const long_sums *l, term root)
{
    map seen = {0};
    vec_push(order, root);
    for (uint32_t i = 0; i < order->size; i++) {
        if (!(order->data[i] & SUM_PROMISE))
            continue;
        const struct long_sum *sum = &l->sums.data[order->data[i] ^ SUM_PROMISE];
        for (uint32_t k = 0; k < sum->count; k++) {
            term operand = long_sums_settled(l, l->operands.data[sum->first + k]);
            if (map_get(&seen, operand) == NONE)
                vec_push(order, operand);
            map_put(&seen, operand, 1);
        }
    }
    index_vec_normalise(order);
    map_clear(&seen);
}

term long_sums_force(long_sums *l, term_store *s, term t, budget *b)
{
    t = long_sums_settled(l, t);
    if (!(t & SUM_PROMISE))
        return t;
    term_vec order = {0};
    list_parts(&order, l, t);
    map place = {0};
    for (uint32_t i = 0; i < order.size; i++)
        map_put(&place, order.data[i], i);
    rat *weights = NEW(rat, order.size);
    weights[order.size - 1] = RAT_INT(1);
    linear total = {0};
    for (uint32_t i = order.size; i--; rat_clear(&weights[i])) {
        budget_spend(b, 10 * rat_words(&weights[i]));
        if (budget_stopped(b))
            continue;
        if (!(order.data[i] & SUM_PROMISE)) {
            term_collect(&total, s, &weights[i], order.data[i]);
            continue;
        }
        const struct long_sum *sum = &l->sums.data[order.data[i] ^ SUM_PROMISE];
        if (sum->factor != NONE)
            rat_mul(&weights[i], &weights[i], term_constant(s, sum->factor));
        for (uint32_t k = 0; k < sum->count; k++)
            rat_addmul(
                &weights[map_get(&place, long_sums_settled(l, l->operands.data[sum->first + k]))],
                RAT(k < sum->positives ? 1 : -1), &weights[i]);
    }
    memory_free(weights);
    map_clear(&place);
    vec_clear(&order);
    if (b->stopped) {
        linear_clear(&total);
        return NONE;
    }
    return l->sums.data[t ^ SUM_PROMISE].value = term_from_linear(s, &total);
}

bool long_sums_force_all(long_sums *l, term_store *s, term *terms, uint32_t count, budget *b)
{
    for (uint32_t i = 0; i < count; i++) {
        if (!long_sums_is_promise(terms[i]))
            continue;
        terms[i] = long_sums_force(l, s, terms[i], b);
        if (terms[i] == NONE || term_store_pay(s, b))
            return false;
    }
    return true;
}

/* Adding up whenever the length may have doubled costs a constant for each operand. */
static term put_off(long_sums *l, term_store *s, struct long_sum sum, const term *operands,
                    budget *b)
{
    sum.waiting += sum.count;
    vec_append(&l->operands, operands, sum.count);
    vec_push(&l->sums, sum);
    term result = SUM_PROMISE | (l->sums.size - 1);
    return sum.waiting > sum.longest ? long_sums_force(l, s, result, b) : result;
}

static struct long_sum measure(const long_sums *l, const term_store *s, const term *operands,
                               uint32_t count, uint32_t positives)
{
    struct long_sum sum = {l->operands.size, count, positives, .factor = NONE, .value = NONE};
    for (uint32_t i = 0; i < count; i++) {
        term t = long_sums_settled(l, operands[i]);
        const struct long_sum *inner = t & SUM_PROMISE ? &l->sums.data[t ^ SUM_PROMISE] : NULL;
        uint32_t size = inner ? inner->longest : term_as_sum(s, &t).size;
        sum.longest = MAX(sum.longest, size);
        sum.waiting = inner ? MAX(sum.waiting, inner->waiting) : sum.waiting;
    }
    return sum;
}

bool long_sums_is_long(const long_sums *l, const term_store *s, term t)
{
    return measure(l, s, &t, 1, 1).longest > SHORT_SUM;
}

term long_sums_add(long_sums *l, term_store *s, const term *operands, uint32_t count,
                   uint32_t positives, budget *b)
{
    struct long_sum sum = measure(l, s, operands, count, positives);
    if (sum.longest > SHORT_SUM)
        return put_off(l, s, sum, operands, b);
    linear total = {0};
    for (uint32_t i = 0; i < count; i++)
        term_collect(&total, s, RAT(i < positives ? 1 : -1), long_sums_settled(l, operands[i]));
    return term_from_linear(s, &total);
}

term long_sums_scale(long_sums *l, term_store *s, term factor, term t, budget *b)
{
    struct long_sum sum = measure(l, s, &t, 1, 1);
    sum.factor = factor;
    return put_off(l, s, sum, &t, b);
}
