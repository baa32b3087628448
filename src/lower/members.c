#include "lower/members.h"

#include "expr/member.h"
#include "lower/axioms.h"

static uint32_t member_of(member_table *t, expr which, const real *value)
{
    uint32_t number = (uint32_t)value->rational.num;
    if (map_get(&t->index, pair_key(which, number)) == NONE) {
        map_put(&t->index, pair_key(which, number), t->members.size);
        vec_push(&t->members, (struct member){.sort = which,
                                              .number = number,
                                              .constructor = NONE,
                                              .entry = NONE,
                                              .partner = t->members.size,
                                              .part = NONE,
                                              .rest = NONE});
    }
    return map_get(&t->index, pair_key(which, number));
}

static uint32_t leader_of(member_table *t, uint32_t at)
{
    struct member *all = t->members.data;
    while (all[at].partner != at)
        at = all[at].partner = all[all[at].partner].partner;
    return at;
}

/* A leader that is a constant array stays one, as that says what the others hold elsewhere. */
static void link_arrays(member_table *t, uint32_t a, uint32_t b)
{
    a = leader_of(t, a);
    b = leader_of(t, b);
    if (t->members.data[a].entry != NONE)
        SWAP(a, b);
    t->members.data[a].partner = b;
}

static const real *values_of(const member_table *t, uint32_t entry)
{
    return &t->model->entry_values.data[t->model->entries.data[entry].values];
}

static void note_entry(member_table *t, uint32_t entry, bool links)
{
    const expr_store *s = t->lowering->exprs;
    expr function = index_vec_get(&t->lowering->origins, t->model->entries.data[entry].function);
    if (function == NONE ||
        !(expr_is(s, function, EXPR_CONSTRUCTOR) || expr_is(s, function, EXPR_AUXILIARY)))
        return;
    const expr_node *sorts = expr_signature(s, function);
    const char *name =
        expr_is(s, function, EXPR_AUXILIARY) ? expr_name_of(expr_at(s, function)) : NULL;
    const real *values = values_of(t, entry), *result = &values[sorts->arity - 1];
    if (links && name && !strcmp(name, STORE_NAME)) {
        uint32_t before = member_of(t, sorts->args[0], values);
        link_arrays(t, before, member_of(t, sorts->args[0], result));
    } else if (!links && name && !strcmp(name, SELECT_NAME)) {
        uint32_t at = member_of(t, sorts->args[0], values);
        vec_push(&t->members.data[at].entries, entry);
    } else if (!links && (!name || !strcmp(name, CONSTANT_NAME))) {
        uint32_t at = member_of(t, expr_last(sorts), result);
        t->members.data[at].entry = entry;
        t->members.data[at].constructor = function;
    }
}

void member_table_fill(member_table *t, const model *m)
{
    const lowering *l = t->lowering;
    t->model = m;
    if (t->style.separates)
        fresh_members_avoid(&t->fresh, m);
    for (uint32_t symbol = 0; symbol < l->origins.size; symbol++) {
        expr origin = l->origins.data[symbol];
        if (origin == NONE || !expr_is(l->exprs, origin, EXPR_CONSTRUCTOR) ||
            expr_signature(l->exprs, origin) || real_is_zero(model_get(m, symbol)))
            continue;
        uint32_t at = member_of(t, expr_sort(l->exprs, origin), model_get(m, symbol));
        t->members.data[at].constructor = origin;
    }
    for (int links = 0; links < 2; links++)
        for (uint32_t i = 0; i < m->entries.size; i++)
            note_entry(t, i, links);
}

void member_table_clear(member_table *t)
{
    VEC_EACH (each, &t->members)
        vec_clear(&each->entries);
    vec_clear(&t->members);
    map_clear(&t->index);
    map_clear(&t->owners);
    fresh_members_clear(&t->fresh);
    vec_clear(&t->collisions);
}

/* Appends the part for a value. If that is still to be built, it joins `pending`. A cycle, which
 * the axioms rule out unless it goes through an array, is cut by 0. */
static void add_part(expr_vec *parts, index_vec *pending, member_table *t, expr which,
                     const real *value)
{
    expr_store *s = t->lowering->exprs;
    if (!sort_is_compound(s, which)) {
        vec_push(parts, member_part(s, which, value));
        return;
    }
    uint32_t at = member_of(t, which, value);
    const struct member *m = &t->members.data[at];
    vec_push(parts, m->part == NONE ? member_part(s, which, REAL(RAT(0))) : m->part);
    if (m->part == NONE && !m->is_open)
        vec_push(pending, at);
}

static expr unconstrained(member_table *t, expr which, bool is_fresh)
{
    expr_store *s = t->lowering->exprs;
    return is_fresh ? fresh_member(&t->fresh, s, which) : member_part(s, which, REAL(RAT(0)));
}

/* A quantifier may well speak of all elements, and is more likely to be true of 0. */
static expr rest_of(member_table *t, uint32_t at, expr element)
{
    struct member *leader = &t->members.data[leader_of(t, at)];
    if (leader->rest == NONE)
        leader->rest = unconstrained(t, element, t->style.separates && !t->style.extends);
    return leader->rest;
}

static void list_parts(expr_vec *parts, index_vec *pending, member_table *t, uint32_t at)
{
    expr_store *s = t->lowering->exprs;
    struct member m = t->members.data[at];
    if (expr_is(s, m.sort, EXPR_ARRAY_SORT)) {
        const expr *sorts = expr_at(s, m.sort)->args;
        uint32_t constant = m.entry != NONE ? m.entry : t->members.data[leader_of(t, at)].entry;
        if (constant == NONE)
            vec_push(parts, rest_of(t, at, sorts[1]));
        else
            add_part(parts, pending, t, sorts[1], values_of(t, constant));
        VEC_EACH (entry, &m.entries)
            for (uint32_t i = 0; i < 2; i++)
                add_part(parts, pending, t, sorts[i], &values_of(t, *entry)[1 + i]);
    } else if (m.constructor == NONE) {
        real value = {0};
        member_value(&value, s, unconstrained(t, m.sort, t->style.separates));
        member_list_parts(parts, s, m.sort, &value);
        real_clear(&value);
    } else {
        const expr_node *sorts = expr_signature(s, m.constructor);
        vec_push(parts,
                 expr_number(s, RAT(datatype_locate(s, m.constructor).constructor), INT_SORT));
        for (uint32_t i = 0; sorts && i + 1 < sorts->arity; i++)
            add_part(parts, pending, t, sorts->args[i], &values_of(t, m.entry)[i]);
    }
}

/* One that has no normal form becomes 0, and the check of the model says whether that will do. */
static void settle(member_table *t, uint32_t at, expr_vec *parts)
{
    expr_store *s = t->lowering->exprs;
    struct member *m = &t->members.data[at];
    m->part = member_make(s, m->sort, parts);
    if (m->part == NONE) {
        m->part = member_part(s, m->sort, REAL(RAT(0)));
        return;
    }
    uint32_t owner = map_get(&t->owners, m->part);
    if (owner == NONE)
        map_put(&t->owners, m->part, at);
    else
        vec_append(&t->collisions,
                   ((uint32_t[]){m->sort, t->members.data[owner].number, m->number}), 3);
}

void member_table_convert(real *out, member_table *t, expr which, const real *value)
{
    if (!sort_is_compound(t->lowering->exprs, which) || real_is_zero(value)) {
        real_set(out, value);
        return;
    }
    uint32_t wanted = member_of(t, which, value);
    index_vec pending = {0};
    expr_vec parts = {0};
    vec_push(&pending, wanted);
    while (pending.size) {
        uint32_t at = vec_last(&pending), size = pending.size;
        if (t->members.data[at].part != NONE) {
            pending.size--;
            continue;
        }
        t->members.data[at].is_open = true;
        parts.size = 0;
        list_parts(&parts, &pending, t, at);
        if (pending.size == size)
            settle(t, at, &parts);
    }
    member_value(out, t->lowering->exprs, t->members.data[wanted].part);
    vec_clear(&pending);
    vec_clear(&parts);
}
