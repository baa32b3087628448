#include "verify/domain.h"

#include "algebra/polyhedron.h"
#include "term/build.h"

enum { MAX_VALUES = 70, MAX_WIDENINGS = 7, MAX_WIDENINGS_OF_PAIRS = 4 };

static uint32_t feature(domain *d, term t)
{
    if (map_get(&d->feature_of, t) == NONE) {
        map_put(&d->feature_of, t, d->features.size);
        vec_push(&d->features, t);
    }
    return map_get(&d->feature_of, t);
}

void domain_init(domain *d, term_store *store, const term_vec *vars, const rat_vec *thresholds)
{
    *d = (domain){.store = store, .thresholds = thresholds, .variables = vars->size};
    VEC_EACH (var, vars)
        feature(d, *var);
    vec_push(&d->views, (view){.condition = NONE, .is_empty = true});
}

void domain_clear(domain *d)
{
    VEC_EACH (v, &d->views) {
        VEC_EACH (x, &v->extents) {
            interval_clear(&x->range);
            rat_clear(&x->first);
            rat_clear(&x->modulus);
            rat_vec_clear(&x->values);
        }
        vec_clear(&v->extents);
        mpoly_vec_clear(&v->equations);
    }
    vec_clear(&d->views);
    vec_clear(&d->forms);
    vec_clear(&d->candidates);
    vec_clear(&d->features);
    map_clear(&d->feature_of);
}

void domain_add_candidate(domain *d, term formula)
{
    if (term_positive(formula) != TERM_TRUE)
        index_vec_include(&d->candidates, feature(d, formula));
}

void domain_add_form(domain *d, term t, form shape)
{
    shape.feature = feature(d, t);
    VEC_EACH (known, &d->forms)
        if (known->feature == shape.feature)
            return;
    vec_push(&d->forms, shape);
}

void domain_add_view(domain *d, term condition)
{
    vec_push(&d->views, (view){.condition = feature(d, condition), .is_empty = true});
}

static void start_view(const domain *d, view *v, const rat *values)
{
    v->is_empty = false;
    VEC_EACH (f, &d->forms) {
        extent x = {.modulus = RAT_INT(!f->has_congruence)};
        if (values) {
            interval_set_point(&x.range, &values[f->feature]);
            rat_set(&x.first, &values[f->feature]);
        } else {
            x.modulus = RAT_INT(1);
        }
        if (values && f->lists_values && v->condition == NONE)
            vec_push(&x.values, rat_copy(&x.first));
        vec_push(&v->extents, x);
    }
    for (uint32_t i = 0; values && d->has_equations && i < d->variables; i++) {
        linear equation = mpoly_term(&values[i], 0);
        linear_push(&equation, RAT(-1), i + 1);
        vec_push(&v->equations, equation);
    }
}

static void join_equations(view *v, const rat *values)
{
    rat_vec errors = vector_zero(v->equations.size);
    uint32_t pivot = NONE;
    for (uint32_t i = 0; i < errors.size; i++) {
        VEC_EACH (entry, &v->equations.data[i].entries)
            rat_addmul(&errors.data[i], &entry->coef,
                       entry->var ? &values[entry->var - 1] : RAT(1));
        pivot = pivot == NONE && !rat_is_zero(&errors.data[i]) ? i : pivot;
    }
    for (uint32_t i = pivot; pivot != NONE && i + 1 < errors.size; i++) {
        rat *factor = &errors.data[i + 1];
        rat_div(factor, factor, &errors.data[pivot]);
        rat_neg(factor, factor);
        if (!rat_is_zero(factor))
            linear_addmul(&v->equations.data[i + 1], factor, &v->equations.data[i]);
        form_shorten(&v->equations.data[i + 1]);
        SWAP(v->equations.data[i], v->equations.data[i + 1]);
    }
    if (pivot != NONE)
        linear_clear(&vec_pop(&v->equations));
    rat_vec_clear(&errors);
}

static void join_congruence(extent *x, const rat *value)
{
    if (rat_is_one(&x->modulus))
        return;
    rat distance = {0};
    rat_sub(&distance, value, &x->first);
    rat_gcd(&x->modulus, &x->modulus, &distance);
    rat_clear(&distance);
}

static void join_values(extent *x, const rat *value)
{
    VEC_EACH (known, &x->values)
        if (rat_equal(known, value))
            return;
    if (x->values.size && x->values.size < MAX_VALUES)
        vec_push(&x->values, rat_copy(value));
    else
        rat_vec_clear(&x->values);
}

static bool is_beyond(const extent *x, side s, const rat *value)
{
    return x->range.finite[s] && side_tighter(s, rat_cmp(&x->range.end[s], value));
}

void domain_absorb(domain *d, const rat *values)
{
    VEC_EACH (candidate, &d->candidates)
        if (*candidate != NONE && rat_is_zero(&values[*candidate]))
            *candidate = NONE;
    VEC_EACH (v, &d->views) {
        if (v->condition != NONE && rat_is_zero(&values[v->condition]))
            continue;
        if (v->is_empty)
            start_view(d, v, values);
        join_equations(v, values);
        for (uint32_t i = 0; i < d->forms.size; i++) {
            const rat *value = &values[d->forms.data[i].feature];
            extent *x = &v->extents.data[i];
            for (side s = LOWER; s <= UPPER; s++)
                if (is_beyond(x, s, value))
                    rat_set(&x->range.end[s], value);
            join_congruence(x, value);
            join_values(x, value);
        }
    }
}

/* To the nearest threshold that is not tighter than `value`. */
static void widen(const domain *d, extent *x, side s, const rat *value)
{
    const rat *found = NULL;
    for (uint32_t i = 0; value && !found && i < d->thresholds->size; i++) {
        const rat *t = &d->thresholds->data[s == UPPER ? i : d->thresholds->size - 1 - i];
        found = side_tighter(s, rat_cmp(t, value)) ? NULL : t;
    }
    x->range.finite[s] = found;
    rat_set(&x->range.end[s], found ? found : RAT(0));
}

void domain_round_bounds(domain *d, uint32_t first)
{
    for (uint32_t i = first; i < d->views.size; i++)
        VEC_EACH (x, &d->views.data[i].extents)
            for (side s = LOWER, is_point = interval_is_point(&x->range); !is_point && s <= UPPER;
                 s++)
                widen(d, x, s, x->range.finite[s] ? &x->range.end[s] : NULL);
}

void domain_weaken(domain *d, const item *it, const rat *values)
{
    view *v = &d->views.data[it->view];
    if (it->kind == ITEM_CANDIDATE) {
        d->candidates.data[it->index] = NONE;
    } else if (it->kind == ITEM_EMPTY) {
        start_view(d, v, values);
    } else if (it->kind == ITEM_EQUATION && values) {
        join_equations(v, values);
    } else if (it->kind == ITEM_EQUATION) {
        linear_reset(&v->equations.data[it->index]);
    } else {
        extent *x = &v->extents.data[it->index];
        const form *f = &d->forms.data[it->index];
        const rat *value = values ? &values[f->feature] : NULL;
        side s = it->kind == ITEM_LOWER ? LOWER : UPPER;
        uint32_t most = f->parts[0] == NONE && !it->view ? MAX_WIDENINGS : MAX_WIDENINGS_OF_PAIRS;
        if (it->kind == ITEM_CONGRUENCE && value)
            join_congruence(x, value);
        else if (it->kind == ITEM_CONGRUENCE)
            rat_set(&x->modulus, RAT(1));
        else if (it->kind == ITEM_VALUES && value)
            join_values(x, value);
        else if (it->kind == ITEM_VALUES)
            rat_vec_clear(&x->values);
        else
            widen(d, x, s, x->widened[s]++ < most ? value : NULL);
    }
}

static void add_item(item_vec *out, const domain *d, item it)
{
    uint32_t condition = d->views.data[it.view].condition;
    if (condition != NONE)
        it.formula = term_or2(d->store, term_not(d->features.data[condition]), it.formula);
    if (it.formula != TERM_TRUE)
        vec_push(out, it);
}

/* Whether a bound says no more than those of its variables, or than the first view does. */
static bool is_needless(const domain *d, const view *v, uint32_t index, side s)
{
    const form *f = &d->forms.data[index];
    const rat *end = &v->extents.data[index].range.end[s];
    interval known = {0};
    if (f->parts[0] != NONE) {
        interval_set(&known, &v->extents.data[f->parts[0]].range);
        interval_addmul(&known, RAT(f->sign), &v->extents.data[f->parts[1]].range);
    }
    const interval *general =
        v->condition == NONE ? NULL : &d->views.data[0].extents.data[index].range;
    if (general && general->finite[s])
        interval_tighten(&known, s, &general->end[s]);
    bool needless = known.finite[s] && !side_tighter(s, rat_cmp(end, &known.end[s]));
    interval_clear(&known);
    return needless;
}

static void list_extent(item_vec *out, const domain *d, uint32_t at, uint32_t index)
{
    term_store *store = d->store;
    const view *v = &d->views.data[at];
    const extent *x = &v->extents.data[index];
    const form *f = &d->forms.data[index];
    term t = d->features.data[f->feature];
    for (side s = LOWER; s <= UPPER; s++)
        if (x->range.finite[s] && !is_needless(d, v, index, s))
            add_item(out, d,
                     (item){ITEM_LOWER + s, at, index,
                            term_bound(store, t, s == UPPER, &x->range.end[s])});
    bool is_known = (at && rat_equal(&x->modulus, &d->views.data[0].extents.data[index].modulus)) ||
                    (f->parts[0] != NONE && !rat_is_one(&v->extents.data[f->parts[0]].modulus) &&
                     !rat_is_one(&v->extents.data[f->parts[1]].modulus));
    term offset = term_sub(store, t, term_number(store, &x->first));
    if (!rat_is_one(&x->modulus) && !is_known)
        add_item(out, d,
                 (item){ITEM_CONGRUENCE, at, index,
                        term_eq_zero(store, rat_is_zero(&x->modulus)
                                                ? offset
                                                : term_mod(store, offset,
                                                           term_number(store, &x->modulus)))});
    term_vec cases = {0};
    VEC_EACH (value, &x->values)
        vec_push(&cases, term_equal(store, t, term_number(store, value)));
    if (cases.size)
        add_item(out, d, (item){ITEM_VALUES, at, index, term_or(store, cases.data, cases.size)});
    vec_clear(&cases);
}

void domain_list(item_vec *out, const domain *d)
{
    out->size = 0;
    for (uint32_t i = 0; i < d->candidates.size; i++)
        if (d->candidates.data[i] != NONE)
            add_item(out, d, (item){ITEM_CANDIDATE, 0, i, d->features.data[d->candidates.data[i]]});
    for (uint32_t at = 0; at < d->views.size && (!at || !d->views.data[0].is_empty); at++) {
        const view *v = &d->views.data[at];
        if (v->is_empty)
            add_item(out, d, (item){ITEM_EMPTY, at, 0, TERM_FALSE});
        for (uint32_t i = 0; i < v->equations.size; i++) {
            linear sum = {0};
            VEC_EACH (entry, &v->equations.data[i].entries)
                term_collect(&sum, d->store, &entry->coef,
                             entry->var ? d->features.data[entry->var - 1] : term_int(d->store, 1));
            add_item(out, d,
                     (item){ITEM_EQUATION, at, i,
                            term_eq_zero(d->store, term_from_linear(d->store, &sum))});
        }
        for (uint32_t i = 0; i < v->extents.size; i++)
            list_extent(out, d, at, i);
    }
}
