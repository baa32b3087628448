/* Which values a domain has. */
#include "engine/split/domain.h"

#include "term/build.h"

enum { SMALL_WIDTH = 2, MAX_FINENESS = 6, MAX_END_BITS = 1024 };

void domains_clear(domains *d)
{
    for (uint32_t i = 0; i < d->all.size; i++) {
        domain *dom = d->all.data[i];
        interval_clear(&dom->natural);
        interval_clear(&dom->current);
        rat_vec_clear(&dom->values);
        vec_clear(&dom->cases);
        memory_free(dom);
    }
    vec_clear(&d->all);
    vec_clear(&d->by_node);
    vec_clear(&d->is_covered);
}

static void clip(domain *dom)
{
    for (side s = LOWER; s <= UPPER; s++)
        if (dom->natural.finite[s])
            interval_tighten(&dom->current, s, &dom->natural.end[s]);
}

domain *domain_of(domains *d, term factor)
{
    if (index_vec_get(&d->by_node, term_id(factor)) != NONE)
        return d->all.data[d->by_node.data[term_id(factor)]];
    domain *dom = NEW(domain, 1);
    *dom = (domain){.factor = factor, .high = NONE, .low = NONE, .no_gaps = NONE};
    index_vec_set(&d->by_node, term_id(factor), d->all.size);
    vec_push(&d->all, dom);
    interval_set(&dom->natural, linearisation_range(d->lin, factor));
    if (interval_is_empty(&dom->natural))
        interval_clear(&dom->natural);
    if (interval_width(&dom->natural, SMALL_WIDTH + 1) <= SMALL_WIDTH) {
        interval_set(&dom->current, &dom->natural);
        return dom;
    }
    const rat *centre = RAT(0);
    if (!interval_contains(&dom->natural, centre))
        centre = &dom->natural.end[interval_sign(&dom->natural, LOWER) > 0 ? LOWER : UPPER];
    interval_set_point(&dom->current, centre);
    interval_addmul(&dom->current, RAT(1), &(interval){{RAT_INT(-1), RAT_INT(1)}, {true, true}});
    clip(dom);
    return dom;
}

void domain_add_case(domain *dom, term target, uint32_t exponent, term rest)
{
    vec_push(&dom->cases, (split_case){.target = target, .rest = rest, .exponent = exponent});
}

static bool is_natural(const domain *dom, side end)
{
    return dom->natural.finite[end] && rat_equal(&dom->natural.end[end], &dom->current.end[end]);
}

lit domain_bound(domains *d, const domain *dom, side end)
{
    if (is_natural(dom, end))
        return LIT_TRUE;
    return encoder_literal(&d->lin->encoder, term_bound(d->lin->store, dom->factor, end == UPPER,
                                                        &dom->current.end[end]));
}

static bool has_room(const domains *d, const domain *dom)
{
    return term_is_int(d->lin->store, dom->factor) ||
           dom->values.size < 4 * (uint64_t)d->lin->env->options.split_max;
}

bool domain_widen(domains *d, domain *dom, side end, const rat *reach)
{
    rat *at = &dom->current.end[end];
    if (is_natural(dom, end) || !has_room(d, dom) ||
        !env_fits(d->lin->env, rat_bits(at), MAX_END_BITS))
        return false;
    /* By half the width and then by more and more, so that 2^256 is in reach too. */
    rat step = {0};
    rat_sub(&step, &dom->current.end[UPPER], &dom->current.end[LOWER]);
    if (dom->widenings > 8)
        rat_mul(&step, &step, RAT((int64_t)1 << MIN(dom->widenings - 8, 32)));
    rat_div(&step, &step, RAT(2));
    rat_ceil(&step, &step);
    rat_addmul(at, &step, RAT(end == UPPER ? 1 : -1));
    if (reach && side_tighter(end, rat_cmp(at, reach)) && rat_bits(reach) <= MAX_END_BITS)
        (end == UPPER ? rat_ceil : rat_floor)(at, reach);
    rat_clear(&step);
    clip(dom);
    dom->widenings++;
    return true;
}

bool domain_refine(domains *d, domain *dom)
{
    if (dom->fineness == MAX_FINENESS || !has_room(d, dom))
        return false;
    dom->fineness++;
    return true;
}
